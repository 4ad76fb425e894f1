"""The last hold, which is the time under the present load, as the readings show it."""

from typing import NamedTuple

import numpy as np

from ...inputs.arrays import Array
from ..field.screening import LEAST_READINGS, scatter
from .fill_history import FillHistory, implied_fill

MOST_READINGS, _MOST_HELD = 80, 40  # that are fitted, of the whole history and of a hold; more are averaged
_LEAST_FOR_HINDCAST = 3  # readings
_LEAST_SCATTER = 5e-4  # of the largest reading: no curve is trusted to follow real ground more closely
_SURGE = 1.5  # a rate this many times an earlier one, beyond their scatter, is a new load
_STOPPED = 0.4  # of the rate before a removal: consolidation alone seldom falls below this in as long again
_NEAR_PEAK = 0.8  # of the fastest rate since that load; the hold begins when the rate leaves it


class Hold(NamedTuple):
    """The readings under the last load, and what came before them."""

    time: Array
    settlement: Array
    scatter: float
    """Of one reading, in m."""
    loading: FillHistory
    first: tuple[float, float]
    """The day and the value of the record's first reading."""
    unloaded: bool
    unrecorded: bool
    """Whether it begins at a surge that no recorded load explains."""

    @property
    def cuts(self) -> list[int]:
        """How many of the readings each hindcast is given: those of the first third, half and two thirds."""
        counts = np.searchsorted(self.time, self.time[0] + np.ptp(self.time) * np.array([1 / 3, 1 / 2, 2 / 3]), "right")
        return sorted({int(count) for count in counts if _LEAST_FOR_HINDCAST <= count < len(self.time)})


def assumed_hold(time: Array, settlement: Array) -> float:
    """The day on which it began, where no load was recorded."""
    return _last_surge(*averaged(time, settlement, 2 * MOST_READINGS), _noise(settlement))[0]


def last_hold(time: Array, settlement: Array, start: float, loading: FillHistory, may_move: bool) -> Hold:
    """From `start`; or from a later surge, which is taken for a load that was not recorded."""
    noise, first, unloaded = _noise(settlement), (float(time[0]), float(settlement[0])), loading.unloaded()
    held = time >= min(start, time[-1])
    if held.sum() >= 2 * LEAST_READINGS:
        noise = max(_noise(settlement[held]), _LEAST_SCATTER * float(np.abs(settlement).max()))
    surge, rose = _last_surge(*averaged(time[held], settlement[held], 2 * _MOST_HELD), noise)
    if rose and may_move:
        held, loading = time >= surge, implied_fill(time, settlement, loading.time[0], surge)
    days, readings = averaged(time[held], settlement[held], _MOST_HELD)
    if days[-1] < time[-1]:  # the last mean lags the last reading, so it is carried on at the late rate
        late = np.polyfit(days[-LEAST_READINGS:], readings[-LEAST_READINGS:], 1)[0]
        readings[-1], days[-1] = readings[-1] + late * (time[-1] - days[-1]), time[-1]
    return Hold(days, readings, noise, loading, first, unloaded, rose and may_move)


def has_stopped(time: Array, settlement: Array, began: float, ended: float) -> bool:
    """Whether the plate is clearly much slower since a removal, between these days, than it was just before."""
    after = time >= ended
    before = np.flatnonzero(time <= began)[-max(int(after.sum()), LEAST_READINGS) :]
    if min(int(after.sum()), len(before)) < _LEAST_FOR_HINDCAST:
        return False
    earlier, later = (np.polyfit(time[part], settlement[part], 1)[0] for part in (before, after))
    error = _noise(settlement) / np.sqrt(after.sum() * np.var(time[after]))
    return bool(later + error < _STOPPED * earlier)


def averaged(time: Array, settlement: Array, most: int) -> tuple[Array, Array]:
    """Means of neighbouring readings, where they are so many that their errors cannot be independent."""
    if len(time) <= most:
        return time, settlement
    starts = np.arange(most) * len(time) // most
    counts = np.diff(starts, append=len(time))
    return np.add.reduceat(time, starts) / counts, np.add.reduceat(settlement, starts) / counts


def _noise(settlement: Array) -> float:
    """The scatter of one reading. Readings that are rounded have some, even where they stand still."""
    steps = np.abs(np.diff(settlement))
    rounding = steps[steps > 1e-9].min() / np.sqrt(12) if (steps <= 1e-9).any() and (steps > 1e-9).any() else 0.0
    return float(max(scatter(settlement), rounding, _LEAST_SCATTER * np.abs(settlement).max(), 1e-6))


def _last_surge(time: Array, settlement: Array, noise: float) -> tuple[float, bool]:
    """The day from which the rate has only fallen, and whether it clearly rose before that."""
    span = max(1, min(len(time) // 10, 4))
    rate = (settlement[span:] - settlement[:-span]) / (time[span:] - time[:-span])
    if not len(rate):
        return float(time[-1]), False
    error = 3 * noise / (time[span:] - time[:-span])  # about two standard deviations
    start, slowest, rose = 0, np.inf, False
    for index, (least, most) in enumerate(zip(rate - error, np.maximum(rate, 0) + error, strict=True)):
        if least > _SURGE * slowest and least > 0.1 * rate.max():
            start, slowest, rose = index, np.inf, True
        slowest = min(slowest, most)
    peak = (rate - error / 2)[start:].max()
    fast = start + np.flatnonzero((rate - error / 2)[start:] >= min(_NEAR_PEAK * peak, peak))[-1]
    return float(time[fast + span // 2]), rose
