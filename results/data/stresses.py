"""The stresses in the ground through a run, followed closely enough to know the largest that each depth has had."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...cases.case import Case
from ...cases.findings import pressure_findings
from ...cases.packing import probes
from ...cases.solving import solve_case
from ...inputs.arrays import Array
from ...solver.records import Detail, Profile, Seated

_INSTANT = 1e-9  # of the time since the start


def just_before(day: float) -> float:
    """Before day 0 it is negative, and nothing has happened."""
    return day * (1 - _INSTANT) if day else -_INSTANT


def layer_cells(case: Case, depth: Array) -> list[slice]:
    return [slice(*ends) for ends in pairwise(np.searchsorted(depth, case.depths).tolist())]


class Stresses(NamedTuple):
    days: Array
    """Ascending, from just before day 0. The instant before each event is among them."""
    cells: Array
    """[`Seated`, cell]."""
    profiles: Array
    """[`Profile`, day, cell]."""
    largest: Array
    """[day, cell]: the largest effective stress since the start."""
    warnings: tuple[str, ...]

    def present(self, case: Case, day: float) -> NDArray[np.bool_]:
        """Whether each cell has been placed, and not dug out."""
        return np.asarray(self.cells[Seated.DEPTH] > case._surface(day))


def follow_stresses(case: Case, end: float) -> Stresses:
    days = np.union1d(case.spread_times(end), [just_before(day) for day in case.events if day <= end])
    solution = solve_case(case, days[1:], probes(), Detail.PROFILES)
    at_first = np.zeros_like(solution.profiles[:, :1])
    at_first[Profile.EFFECTIVE_STRESS] = solution.cells[Seated.INITIAL_STRESS]
    profiles = np.concatenate([at_first, solution.profiles], axis=1)
    largest = np.maximum.accumulate(profiles[Profile.EFFECTIVE_STRESS])
    return Stresses(days, solution.cells, profiles, largest, tuple(pressure_findings(solution)))
