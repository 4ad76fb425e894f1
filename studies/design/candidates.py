"""Solving candidates as ensembles, and keeping what each gave."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from ...cases.parameters import paths
from ...inputs.arrays import Array, Indices
from ...inputs.notices import Notice
from ...results.design import Question
from ..ensemble import reasons
from .targets import outcomes
from .uncertainty import UncertainSoil

_NO_DEGREE = Notice("no_degree", "the loads then in place give no settlement, so there is no degree of consolidation")


class Candidates:
    """Values of one parameter, each on a curve. There is a curve for each of `for_values`; or, without those, one."""

    def __init__(self, question: Question, for_values: Array, soil: UncertainSoil | None) -> None:
        self.question, self.for_values, self.soil = question, for_values, soil
        self.curves = len(for_values) if question.given else 1
        self._margins: list[dict[float, float]] = [{} for _ in range(self.curves)]
        self.noise = np.zeros(self.curves)
        """The most by which the solver's tolerance lets each curve be off."""
        self.unsolved: dict[tuple[int, float], float] = {}
        """By curve and value, the probability of the runs that could not be solved, if there are any."""
        self._problems = Counter[int]()

    def add(self, asked: Iterable[tuple[int, float]]) -> None:
        """Solve these pairs of a curve and a value together. None is solved twice."""
        if new := sorted({(curve, value) for curve, value in asked if value not in self._margins[curve]}):
            on, at = np.transpose(new)
            for (curve, value), margin in zip(new, self.solve(at, on.astype(np.intp)).tolist(), strict=True):
                self._margins[curve][value] = margin

    def margins(self, values: Array, curves: Indices) -> Array:
        """By how much each passes; NaN if it cannot be solved."""
        asked = list(zip(curves.tolist(), values.tolist(), strict=True))
        self.add(asked)
        return np.array([self._margins[curve][value] for curve, value in asked])

    def curve(self, index: int) -> Array:
        """[(value, margin), candidate] of all that were tried on it, ascending."""
        return np.transpose(sorted(self._margins[index].items()))

    def solve(self, values: Array, curves: Indices, as_run: bool = False) -> Array:
        case, target = self.question.case, self.question.target
        count = self.soil.count if self.soil else 1
        found = outcomes(case, target, self._runs(values, curves), as_run)
        margins = np.reshape(target.margin_of(found.value), (len(values), count))
        np.fmax.at(self.noise, np.repeat(curves, count), found.noise)
        self._problems.update(found.reason[np.isnan(found.value)].tolist())
        for curve, value, failed in zip(curves.tolist(), values.tolist(), np.isnan(margins), strict=True):
            if failed.any():
                self.unsolved[curve, value] = self.soil.share(failed) if self.soil else 1.0
        return self.soil.quantile(margins) if self.soil else margins[:, 0]

    def problem(self) -> Notice:
        """Why most of the runs that could not be solved were not."""
        if not (code := self._problems.most_common(1)[0][0]):
            return _NO_DEGREE
        return reasons(self.question.case, self._runs(np.ones(1), np.zeros(1, np.intp)))[code]

    def _runs(self, values: Array, curves: Indices) -> dict[paths.Steps, Array]:
        """What the candidates change in the case, with a run for each realisation of the soil."""
        runs = self.question.found.by_steps(values)
        if self.question.given:
            runs |= self.question.given.by_steps(self.for_values[curves])
        if not self.soil:
            return runs
        samples = {steps: np.tile(each, len(values)) for steps, each in self.soil.values.items()}
        return {steps: np.repeat(each, self.soil.count) for steps, each in runs.items()} | samples
