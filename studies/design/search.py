"""Finding where each curve of margins crosses zero. Every step solves all the curves' candidates together."""

import math
from collections import Counter
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...inputs.arrays import Array, Indices
from ...inputs.notices import Notice
from ...results.design import DIGITS, Question
from ..ensemble import Progress, Values, reasons
from .targets import outcomes
from .uncertainty import Realisations, Soils

_SCAN, _SCAN_OF_A_CHART = 17, 6  # candidates across the range, in which a turn of the trend is looked for
_GEOMETRIC = 4  # a range of more than so many times its low end is scanned in equal ratios
_HALVINGS = 5  # of the step around the nearest miss, where the scan finds no crossing
_PRECISION = 1e-4  # of the value
_SAMPLED_PRECISION = 2e-3  # the same on a calibrated case, whose samples fix it no better
_NEAR_ZERO = 5e-5  # of the change of margin across the scan's step
_MOST_STEPS_TO_PASS = 10
_NO_DEGREE = Notice("no_degree", "the loads then in place give no settlement, so there is no degree of consolidation")
_NO_PERIOD = Notice("no_period", "the period would end before it starts, or start before the case does")
_FURTHER_PROBABILITIES, _PROBABILITY_STEP = 5, 0.2  # candidates that are added for the plot, where it has such a step


class Candidates:
    """Values of one parameter, each on a curve. There is a curve for each of `for_values`; or, without those, one."""

    def __init__(self, question: Question, for_values: Array, soil: Realisations, progress: Progress | None) -> None:
        self.question, self.for_values, self.soil = question, for_values, soil
        self._progress, self._solved = progress, 0
        self.curves = len(for_values) if question.given else 1
        self._margins: list[dict[float, float]] = [{} for _ in range(self.curves)]
        self.noise = np.zeros(self.curves)
        """The most by which the solver's tolerance lets each curve be off."""
        self.unsolved: dict[tuple[int, float], float] = {}
        """By curve and value, the probability of the runs that could not be solved, if there are any."""
        self.probabilities: dict[tuple[int, float], float] = {}
        """By curve and value, the probability of passing, where the soil is uncertain."""
        self._problems = Counter[tuple[int, int]]()  # by the part of the soil, and the reason

    def margins(self, asked: list[tuple[int, float]]) -> Array:
        """By how much each pair of a curve and a value passes; NaN if it cannot be solved. None is solved twice."""
        if new := sorted({(curve, value) for curve, value in asked if value not in self._margins[curve]}):
            on, at = np.transpose(new)
            for (curve, value), margin in zip(new, self.solve(at, on.astype(np.intp)).tolist(), strict=True):
                self._margins[curve][value] = margin
        return np.array([self._margins[curve][value] for curve, value in asked])

    def curve(self, index: int) -> Array:
        """[(value, margin), candidate] of all that were tried on it, ascending."""
        return np.transpose(sorted(self._margins[index].items()))

    def solve(self, values: Array, curves: Indices, as_run: bool = False) -> Array:
        target, by_part = self.question.target, []
        self._report(solved=0, waiting=len(values))
        for index, part in enumerate(self.soil.parts):
            found = outcomes(part, target, self._runs(values, curves, part), as_run)
            by_part.append(np.reshape(target.margin_of(found.value), (len(values), part.size)))
            np.fmax.at(self.noise, np.repeat(curves, part.size), self.question.case.analysis.tolerance * found.size)
            self._problems.update((index, code) for code in found.reason[np.isnan(found.value)].tolist())
        margins = np.hstack(by_part)
        for curve, value, failed in zip(curves.tolist(), values.tolist(), np.isnan(margins), strict=True):
            if failed.any():
                self.unsolved[curve, value] = self.soil.share(failed)
        if self.soil.probability:
            asked = zip(curves.tolist(), values.tolist(), strict=True)
            self.probabilities.update(zip(asked, self.soil.passing(margins).tolist(), strict=True))
        self._report(solved=len(values), waiting=0)
        return self.soil.quantile(margins)

    def _report(self, solved: int, waiting: int) -> None:
        self._solved += solved
        if self._progress:
            self._progress(self._solved, self._solved + waiting)

    def problem(self) -> Notice:
        """Why most of the runs that could not be solved were not."""
        index, code = self._problems.most_common(1)[0][0]
        if not code:
            return _NO_DEGREE if self.question.target.kind == "degree" else _NO_PERIOD
        part = self.soil.parts[index]
        return reasons(part.case, self._runs(np.ones(1), np.zeros(1, np.intp), part))[code]

    def _runs(self, values: Array, curves: Indices, part: Soils) -> Values:
        """What the candidates change in the case, with a run for each realisation of the soil."""
        runs = self.question.found.by_steps(values)
        if self.question.given:
            runs |= self.question.given.by_steps(self.for_values[curves])
        samples = {steps: np.tile(each, len(values)) for steps, each in part.values.items()}
        return {steps: np.repeat(each, part.size) for steps, each in runs.items()} | samples


class Crossing(NamedTuple):
    curve: int
    value: float
    """On the side that passes. NaN if the candidates around it could not be solved."""
    margin: float


def search(candidates: Candidates, low: float, high: float) -> list[Crossing]:
    """In order of curve and of value."""
    from scipy.optimize.elementwise import find_root

    is_uncertain = candidates.question.target.probability is not None
    _scan(candidates, low, high)
    brackets = [bracket for curve in range(candidates.curves) for bracket in _brackets(candidates, curve)]
    if not brackets:
        return []
    on, left, right, rise = np.transpose(brackets)
    curves = on.astype(np.intp)

    def scaled(values: Array, on: Array, rise: Array) -> Array:
        return candidates.margins(list(zip(map(int, on), values.tolist(), strict=True))) / abs(rise)

    coarser = _SAMPLED_PRECISION / _PRECISION if is_uncertain and candidates.question.calibrated else 1.0
    tolerances = {"xrtol": coarser * _PRECISION, "xatol": 1e-7 * (high - low), "fatol": coarser * _NEAR_ZERO}
    roots = find_root(scaled, (left, right), args=(on, rise), tolerances=tolerances)
    values, margins = np.where(roots.success, roots.x, np.nan), np.full(len(curves), np.nan)

    # The root may fall just short, and a run solves for other times too. So step to where a run passes.
    step = np.sign(rise) * coarser * np.maximum(_PRECISION * abs(values), _NEAR_ZERO * (right - left))
    pending = np.flatnonzero(roots.success)
    for _ in range(_MOST_STEPS_TO_PASS):
        if not len(pending):
            break
        moved = np.clip(values[pending] + step[pending], low, high)
        values[pending] = [float(f"{value:.{DIGITS}g}") for value in moved]
        margins[pending] = candidates.solve(values[pending], curves[pending], as_run=not is_uncertain)
        step = 2 * step + np.nan_to_num(-margins) * (right - left) / rise
        pending = pending[margins[pending] < 0]
    values[~(margins >= 0)] = np.nan
    return list(map(Crossing, curves.tolist(), values.tolist(), margins.tolist()))


def fill_in_probabilities(candidates: Candidates) -> None:
    """Solve a few more candidates where a single curve's probability is steep, so that it can be drawn."""
    for _ in range(_FURTHER_PROBABILITIES):
        values, chances = np.transpose(sorted((value, each) for (_, value), each in candidates.probabilities.items()))
        if (steps := np.abs(np.diff(chances))).max() < _PROBABILITY_STEP:
            return
        candidates.margins([(0, float(values[steps.argmax() : steps.argmax() + 2].mean()))])


def _scan(candidates: Candidates, low: float, high: float) -> None:
    spread = np.geomspace if 0 < _GEOMETRIC * low < high else np.linspace
    values = spread(
        low, high, _SCAN if candidates.curves == 1 and not candidates.question.target.probability else _SCAN_OF_A_CHART
    )
    curves = range(candidates.curves)
    candidates.margins([(curve, value) for curve in curves for value in values.tolist()])
    for _ in range(_HALVINGS):
        candidates.margins([(curve, value) for curve in curves for value in _around_nearest_miss(candidates, curve)])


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
