"""Finding where each curve of margins crosses zero. Every step solves all the curves' candidates together."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...inputs.arrays import Array
from ...results.design import DIGITS
from .candidates import Candidates

_SCAN, _SCAN_OF_A_CHART = 17, 6  # candidates across the range, in which a turn of the trend is looked for
_GEOMETRIC = 4  # a range of more than so many times its low end is scanned in equal ratios
_HALVINGS = 5  # of the step around the nearest miss, where the scan finds no crossing
_PRECISION = 1e-4  # of the value
_NEAR_ZERO = 5e-5  # of the change of margin across the scan's step
_MOST_STEPS_TO_PASS = 10


class Crossing(NamedTuple):
    curve: int
    value: float
    """On the side that passes. NaN if the candidates around it could not be solved."""
    margin: float


def search(candidates: Candidates, low: float, high: float) -> list[Crossing]:
    """In order of curve and of value."""
    from scipy.optimize.elementwise import find_root

    _scan(candidates, low, high)
    brackets = [bracket for curve in range(candidates.curves) for bracket in _brackets(candidates, curve)]
    if not brackets:
        return []
    on, left, right, rise = np.transpose(brackets)
    curves = on.astype(np.intp)

    def scaled(values: Array, on: Array, rise: Array) -> Array:
        return candidates.margins(values, on.astype(np.intp)) / abs(rise)

    tolerances = {"xrtol": _PRECISION, "xatol": 1e-7 * (high - low), "fatol": _NEAR_ZERO}
    roots = find_root(scaled, (left, right), args=(on, rise), tolerances=tolerances)
    values, margins = np.where(roots.success, roots.x, np.nan), np.full(len(curves), np.nan)

    # The root may fall just short, and a run solves for other times too. So step to where a run passes.
    step = np.sign(rise) * np.maximum(_PRECISION * abs(values), _NEAR_ZERO * (right - left))
    pending = np.flatnonzero(roots.success)
    for _ in range(_MOST_STEPS_TO_PASS):
        if not len(pending):
            break
        moved = np.clip(values[pending] + step[pending], low, high)
        values[pending] = [float(f"{value:.{DIGITS}g}") for value in moved]
        margins[pending] = candidates.solve(values[pending], curves[pending], as_run=not candidates.soil)
        step = 2 * step + np.nan_to_num(-margins) * (right - left) / rise
        pending = pending[margins[pending] < 0]
    values[~(margins >= 0)] = np.nan
    return list(map(Crossing, curves.tolist(), values.tolist(), margins.tolist()))


def _scan(candidates: Candidates, low: float, high: float) -> None:
    spread = np.geomspace if 0 < _GEOMETRIC * low < high else np.linspace
    values = spread(low, high, _SCAN if candidates.curves == 1 and not candidates.soil else _SCAN_OF_A_CHART)
    curves = range(candidates.curves)
    candidates.add((curve, value) for curve in curves for value in values.tolist())
    for _ in range(_HALVINGS):
        candidates.add((curve, value) for curve in curves for value in _around_nearest_miss(candidates, curve))


def _around_nearest_miss(candidates: Candidates, curve: int) -> list[float]:
    """A crossing may hide at a turn of the trend, or beside a candidate that cannot be solved."""
    values, margins = candidates.curve(curve)
    if np.isnan(margins).all() or _brackets(candidates, curve):
        return []
    nearest = int(np.nanargmin(abs(margins)))
    if nearest in (0, len(values) - 1):
        return []
    return [float(values[nearest] + values[nearest + side]) / 2 for side in (-1, 1)]


def _brackets(candidates: Candidates, curve: int) -> list[tuple[int, float, float, float]]:
    """The curve, the two values, and the margin's rise from one to the other."""
    solved = [(value, margin) for value, margin in candidates.curve(curve).T.tolist() if not math.isnan(margin)]
    pairs = pairwise(solved)
    return [(curve, x0, x1, after - before) for (x0, before), (x1, after) in pairs if (before < 0) != (after < 0)]


def turning_point(values: Array, margins: Array, noise: float) -> float | None:
    """About where the trend turns, if it goes both ways by more than the noise."""
    values, margins = values[np.isfinite(margins)], margins[np.isfinite(margins)]
    if len(values) < 3:
        return None
    for signed in (margins, -margins):
        before, after = np.minimum.accumulate(signed), np.minimum.accumulate(signed[::-1])[::-1]
        if (height := signed - np.maximum(before, after)).max() > noise:
            return float(values[height.argmax()])
    return None
