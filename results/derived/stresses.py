"""The stresses in the ground through a run, followed closely enough to know the largest that each depth has had."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...cases.checks.run_warnings import profile_warnings
from ...cases.problem import Problem
from ...cases.vertical import Vertical
from ...inputs.arrays import Array, Mask
from ...inputs.notices import Notice
from ...solver.records import Detail, Initial, Profile
from .profiles import Profiles

_INSTANT = 1e-9  # of the time since the start


def just_before(day: float) -> float:
    """Before day 0 it is negative, and nothing has happened."""
    return day * (1 - _INSTANT) if day else -_INSTANT


def layer_cells(vertical: Vertical, depth: Array) -> list[slice]:
    return [slice(*ends) for ends in pairwise(np.searchsorted(depth, np.array(vertical.depths)).tolist())]


def preconsolidation_of(vertical: Vertical, cells: Array) -> Array:
    """From [`Initial`, cell]. It is NaN in a layer whose law has no stress history."""
    remembers = np.zeros(cells.shape[1], bool)
    for layer, own in zip(vertical.layers, layer_cells(vertical, cells[Initial.DEPTH]), strict=True):
        remembers[own] = bool(layer.compression and layer.compression._has_history)
    return np.where(remembers, cells[Initial.PRECONSOLIDATION], np.nan)


class InitialState(NamedTuple):
    """The stresses in kPa before any load, against the depth in m."""

    depth: Array
    effective_stress: Array
    preconsolidation: Array
    """NaN in a layer whose law has no stress history."""


class Stresses(NamedTuple):
    days: Array
    """Ascending."""
    cells: Array
    """[`Initial`, cell]."""
    profiles: Array
    """[`Profile`, day, cell]."""
    largest: Array
    """[day, cell]: the largest effective stress since the start."""

    def in_place(self, vertical: Vertical, day: float) -> Mask:
        """Whether each cell has been placed, and not dug out."""
        return np.asarray(self.cells[Initial.DEPTH] > vertical.surface_depth(day))


def follow_stresses(problem: Problem, end: float) -> tuple[Stresses, list[Notice]]:
    """From just before day 0, and at the instant before each event too. With any warning about their accuracy."""
    vertical = problem.vertical
    days = np.union1d(vertical.spread_times(end), [just_before(day) for day in vertical.events if day <= end])
    solution = problem.solve(days[1:], detail=Detail.PROFILES)
    at_first = np.zeros_like(solution.profiles[:, :1])
    at_first[Profile.EFFECTIVE_STRESS] = solution.cells[Initial.INITIAL_STRESS]
    profiles = np.concatenate([at_first, solution.profiles], axis=1)
    largest = np.maximum.accumulate(profiles[Profile.EFFECTIVE_STRESS])
    return Stresses(days, solution.cells, profiles, largest), list(profile_warnings(solution))


def stresses_at_output_times(time: Array, known: Profiles) -> Stresses:
    """Without solving. What a history's own profiles do not hold is NaN, and a peak between its times is missed."""
    cells = np.full((len(Initial), len(known.depth)), np.nan)
    cells[Initial.DEPTH], cells[Initial.THICKNESS] = known.depth, known.cell_thickness
    cells[Initial.INITIAL_STRESS] = known.initial_effective_stress
    profiles = np.full((len(Profile), *known.strain.shape), np.nan)
    for row in Profile:
        if (values := getattr(known, row.name.lower())) is not None:
            profiles[row] = values
    largest = np.maximum(np.maximum.accumulate(known.effective_stress), known.initial_effective_stress)
    return Stresses(time, cells, profiles, largest)
