"""The textbook constructions on one stage's readings: minutes since loading, and compression in m.

Each picks its own straight part unless it is given a window, and raises `InputError` if the readings do not allow it.
"""

from typing import NamedTuple

import numpy as np
from scipy.interpolate import PchipInterpolator

from ...inputs.arrays import Array, Mask
from ...inputs.errors import InputError
from ...inputs.notices import Notice
from .line import Line

Window = tuple[float, float]
T50, T90 = 0.197, 0.848  # Terzaghi's time factors
TAYLOR = 1.15
_BINS_PER_DECADE = 20
_STRAIGHT = (0.2, 0.6)  # degrees of consolidation: clear of the seating, and within Terzaghi's parabola
_NEARLY_STRAIGHT = 0.65  # the parabola is 1 % off here
_UNFINISHED = "the stage does not reach the end of primary consolidation; hold the load for longer"


class Readings(NamedTuple):
    time: Array
    compression: Array

    @classmethod
    def thinned(cls, time: Array, compression: Array) -> "Readings":
        """Means over short spans of log time, so that a logger's many late readings weigh no more than its early."""
        _, bins, counts = np.unique(
            np.round(_BINS_PER_DECADE * np.log10(time)), return_inverse=True, return_counts=True
        )
        return cls(np.exp(np.bincount(bins, np.log(time)) / counts), np.bincount(bins, compression) / counts)

    def smooth(self) -> "Readings":
        """A monotone cubic curve through the readings, against log time."""
        time = np.geomspace(self.time[0], self.time[-1], 3000)
        return Readings(time, PchipInterpolator(np.log(self.time), self.compression)(np.log(time)))

    def within(self, window: Window) -> Mask:
        return (self.time >= window[0] * (1 - 1e-9)) & (self.time <= window[1] * (1 + 1e-9))

    def span(self, used: Mask) -> Window:
        return float(self.time[used][0]), float(self.time[used][-1])

    def __repr__(self) -> str:
        return f"<Readings: {len(self.time)} of time and compression>"


class RootTime(NamedTuple):
    line: Line
    """Compression against the root of time. Its intercept is the corrected zero."""
    window: Window
    t90: float

    @property
    def primary(self) -> float:
        return self.line.slope / TAYLOR * float(np.sqrt(self.t90)) / 0.9


class Secondary(NamedTuple):
    line: Line
    """Compression against log time."""
    window: Window


class LogTime(NamedTuple):
    tangent: Line
    end_of_primary: float
    """As a compression."""
    t50: float


def root_time(readings: Readings, window: Window | None) -> RootTime:
    """Taylor's construction. It is repeated until its straight part is 20 to 60 % of the primary that it implies."""
    time, compression = readings
    curve = readings.smooth()
    if window:
        return _taylor(readings, curve, _in_window(readings, window, "--root-window"))
    used = np.arange(len(time)) < max(3, int(np.argmax(compression > (compression[0] + compression[-1]) / 2)))
    tried = set()
    while True:
        found = _taylor(readings, curve, used)
        degree = np.maximum.accumulate(compression - found.line.intercept) / found.primary
        if degree[2] > _NEARLY_STRAIGHT and used.sum() == 3:
            return _from_first_two(readings, curve)
        tried.add(used.tobytes())
        end = max(3, int((degree <= _STRAIGHT[1]).sum()))
        start = min(int((degree < _STRAIGHT[0]).sum()), max(end - 4, 0))
        used = np.isin(time, time[start:end])
        if used.tobytes() in tried:
            return found


def _in_window(readings: Readings, window: Window, option: str) -> Mask:
    if (used := readings.within(window)).sum() < 2:
        raise InputError("holds fewer than two readings; widen it", option)
    return used


def _from_first_two(readings: Readings, curve: Readings) -> RootTime:
    """For a sparse schedule, such as 1, 4, 9 and 16 minutes, whose third reading is already off the parabola."""
    found = _taylor(readings, curve, np.arange(len(readings.time)) < 2)
    if readings.compression[1] - found.line.intercept > _NEARLY_STRAIGHT * found.primary:
        raise InputError("fewer than two readings fall before 60 % consolidation; read sooner and more often")
    return found


def _taylor(readings: Readings, curve: Readings, used: Mask) -> RootTime:
    x = np.sqrt(readings.time[used])
    # Each reading weighs as the length of the plot that it covers, so the schedule does not tilt the line.
    line = Line(*map(float, np.polyfit(x, readings.compression[used], 1, w=np.sqrt(np.gradient(x)))))
    ahead = curve.compression > line.intercept + line.slope / TAYLOR * np.sqrt(curve.time)
    if line.slope <= 0 or not ahead.any():
        raise InputError("the early readings do not grow with the root of time; check them, or give --root-window")
    if ahead[-1]:
        raise InputError(_UNFINISHED)
    return RootTime(line, readings.span(used), float(curve.time[np.flatnonzero(ahead)[-1]]))


def steepest_tangent(readings: Readings) -> Line:
    """The steepest chord over a doubling of time, against log time."""
    curve = readings.smooth()
    x, y = np.log10(curve.time), curve.compression
    reach = min(int(np.searchsorted(x, x[0] + np.log10(2))), len(x) - 1)
    start = int(np.argmax(y[reach:] - y[:-reach]))
    return Line.through(x[[start, start + reach]], y[[start, start + reach]])


def check_flattening(readings: Readings, root: RootTime) -> None:
    """Taylor's lines cross on any curve that bends, even on pure creep. Consolidation also flattens in log time."""
    curve = readings.smooth()
    end = min(float(curve.time[-1]), 30 * root.t90)
    before, last = np.interp([end / 2, end], *curve)
    if (last - before) / np.log10(2) > 0.8 * steepest_tangent(readings).slope:
        raise InputError(f"the readings never flatten against log time: {_UNFINISHED}")


def secondary(readings: Readings, root: RootTime, window: Window | None) -> Secondary:
    """The line through the last decade of time, or as much of it as is clear of primary consolidation."""
    time, compression = readings
    if window:
        used = _in_window(readings, window, "--secondary-window")
    else:
        used = time >= min(max(3.5 * root.t90, time[-1] / 10), time[time <= time[-1] / 1.8].max(initial=0))
        if time[used][0] < 2 * root.t90:
            text = "the readings must span a doubling of time after {start:.3g} min (2 t90); hold the load for longer"
            raise InputError(Notice("stage_too_short", text, start=2 * root.t90))
    return Secondary(Line.through(np.log10(time[used]), compression[used]), readings.span(used))


def log_time(readings: Readings, zero: float, late: Secondary) -> LogTime:
    """Casagrande's construction. `zero` is from the early parabola, of which his 1:4 rule takes two points."""
    tangent = steepest_tangent(readings)
    if late.line.slope > 0.7 * tangent.slope:
        raise InputError(Notice("no_inflection", "the curve has no clear inflection against log time"))
    end = float(tangent.at(tangent.meets(late.line)))
    curve = readings.smooth()
    half = int(np.argmax(curve.compression >= (zero + end) / 2))
    if half == 0:
        raise InputError(Notice("t50_outside_readings", "half of primary consolidation is not within the readings"))
    return LogTime(tangent, end, float(curve.time[half]))
