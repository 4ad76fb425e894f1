"""A logger's readings as a few hundred medians, so that the work on them does not grow with their number."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from ..arrays import Array
from ..notices import Notice
from .loading import corners
from .record import LOADS, READINGS, Record, series_of, with_series

MOST_READINGS = 1000  # nearly three years of daily readings, which are used as they are
_BINS = 250  # equal spans of time
_MOST_CHANGES = 40  # of load, that get bins of their own
_LOAD_TOLERANCE = 0.005  # of the largest load: a smaller bend is no change
_AFTER_CHANGE = np.array([0, 1 / 16, 1 / 4])  # in bins: the ground settles fastest just after a change
_LAST_KEPT = 3
_NEIGHBOURS, _SPIKE = 15, 9  # a reading this many median deviations (6 σ) from that many neighbours is a spike


def thinned(record: Record, changes: Iterable[float] = (), until: float | None = None) -> Record:
    """The record, if it is short. No bin spans one of its changes of load, or one of the days in `changes`.

    What follows `until` has no effect on what comes before it.
    """
    series = series_of(record)
    if max((np.isfinite(values).sum() for values in series.values()), default=0) <= MOST_READINGS:
        return record
    past, days = record.time <= (np.inf if until is None else until), np.array(list(changes), float)
    parts = [
        _thinned(record.time[part], {key: values[part] for key, values in series.items()}, days)
        for part in (past, ~past)
        if part.any()
    ]
    joined = {key: np.concatenate([part[key] for part in parts]) for key in ("time", *series)}
    note = Notice(
        "thinned",
        "{rows:,} rows are thinned to {kept}: medians over spans of time that end at each change of load, and the "
        "first and last readings as they are",
        rows=len(record.time),
        kept=len(joined["time"]),
    )
    return with_series(record, joined["time"], joined, note)


def _thinned(time: Array, series: dict[str, Array], changes: Array) -> dict[str, Array]:
    known = {key: (time[np.isfinite(values)], values[np.isfinite(values)]) for key, values in series.items()}
    loads = {key: _despiked(*known[key]) for key in LOADS if key in known and len(known[key][0])}
    bends = [
        days[corners(days, load, _LOAD_TOLERANCE * np.abs(load).max(), _MOST_CHANGES)] for days, load in loads.values()
    ]
    changes = np.unique(np.concatenate([time[:1], changes, *bends]))
    changes = changes[(changes >= time[0]) & (changes <= time[-1])]
    readings = {key: _medians(*known[key], changes) for key in READINGS if key in known}
    kept = np.unique(np.concatenate([time[[0, -1]], *bends, *(days for days, _ in readings.values())]))
    result = {key: np.full(len(kept), np.nan) for key in series}
    for key, (days, values) in readings.items():
        result[key][np.searchsorted(kept, days)] = values
    for key, (days, load) in loads.items():
        result[key] = np.interp(kept, days, load, np.nan, np.nan)
    return {"time": kept, **result}


def _despiked(time: Array, load: Array) -> tuple[Array, Array]:
    """A running median, which leaves steps and ramps as they are."""
    if len(time) <= MOST_READINGS:
        return time, load
    from scipy.ndimage import median_filter

    return time, median_filter(load, _NEIGHBOURS, mode="nearest")


def _medians(time: Array, values: Array, changes: Array) -> tuple[Array, Array]:
    """The median reading at the median time lies on any curve that runs one way, however it bends."""
    if len(time) <= MOST_READINGS:
        return time, values
    even = np.linspace(time[0], time[-1], _BINS + 1)
    close = changes[:, None] + (even[1] - even[0]) * _AFTER_CHANGE[: 1 if len(changes) > _MOST_CHANGES else None]
    end = len(time) - _LAST_KEPT
    cuts = np.unique(np.clip(np.searchsorted(time, [*even, *close.ravel()], "right"), 1, end))
    bins = [slice(start, stop) for start, stop in pairwise(cuts)]
    first = [] if values[0] != 0 and _is_spike(values[0], values[:_NEIGHBOURS]) else [0]
    last = [index for index in range(end, len(time)) if not _is_spike(values[index], values[-_NEIGHBOURS:])]
    days, medians = (np.array([*x[first], *(np.median(x[each]) for each in bins), *x[last]]) for x in (time, values))
    return days, medians


def _is_spike(value: float, neighbours: Array) -> bool:
    middle = np.median(neighbours)
    return bool(abs(value - middle) > _SPIKE * np.median(np.abs(neighbours - middle)))
