"""What a history's plot and report show, beyond its own arrays. Its file stores these too, so they never solve."""

from typing import Annotated, NamedTuple

import numpy as np

from ...cases.problem import Problem
from ...cases.vertical import Vertical
from ...inputs.arrays import Array
from ...inputs.presentation.labelled import Along
from ...solver.records import Initial, Profile
from .course import Course, course_at_output_times, solve_course
from .profiles import Profiles
from .stages import Curves, Stages, solve_curves, solve_stages, stages_at_output_times
from .strength import Strength, strength_of
from .stresses import Stresses, preconsolidation_of, stresses_at_output_times
from .sublayers import Sublayers, read_sublayers, solve_sublayers

_SHARES = np.array([0.05, 0.2, 0.4, 0.6, 0.8, 0.95])  # of the primary settlement: when isochrones are drawn


class DepthCurves(NamedTuple):
    """Against the initial depth. They are NaN where soil is not in place, or where a value is not known."""

    depth: Annotated[Array, Along("depth", "m", "initial depth")]
    day: Annotated[Array, Along("day", "day", "day of each isochrone")]
    isochrones: Annotated[Array, Along("day depth", "kPa", "excess pore pressure")]
    initial_stress: Annotated[Array, Along("depth", "kPa", "initial effective stress")]
    preconsolidation: Annotated[Array, Along("depth", "kPa", "initial preconsolidation stress")]
    largest_stress: Annotated[Array, Along("depth", "kPa", "largest effective stress during the run")]
    final_stress: Annotated[Array, Along("depth", "kPa", "effective stress at the end")]
    final_strain: Annotated[Array, Along("depth", "1", "strain at the end")]


class Details(NamedTuple):
    curves: Curves
    course: Course
    stages: Stages
    depth_curves: DepthCurves
    sublayers: Sublayers
    strength: Strength | None
    is_complete: bool = True
    """False if they were read off the output times, as for a file from 0.2.0 or before."""


def solve_details(
    problem: Problem, stresses: Stresses, time: Array, settlement: Array, primary: Array, layer_settlement: Array
) -> Details:
    """The last four arguments are the history's. `layer_settlement` is that at the end, less the immediate part."""
    vertical, curves = problem.vertical, solve_curves(problem, time)
    return Details(
        curves,
        solve_course(problem, time, settlement, primary),
        solve_stages(problem, float(time[-1]), settlement[-1], primary[-1]),
        _depth_curves(vertical, stresses, curves),
        solve_sublayers(problem, stresses, layer_settlement),
        strength_of(vertical, stresses),
    )


def read_details(
    vertical: Vertical, curves: Curves, profiles: Profiles, degree: Array, layer_settlement: Array
) -> Details:
    """Without solving, from a history's own arrays. `layer_settlement` is as above."""
    stresses = stresses_at_output_times(curves.time, profiles)
    return Details(
        curves,
        course_at_output_times(curves, degree),
        stages_at_output_times(vertical, curves, degree),
        _depth_curves(vertical, stresses, curves),
        read_sublayers(vertical, stresses, layer_settlement),
        strength=None,
        is_complete=False,
    )


def _depth_curves(vertical: Vertical, stresses: Stresses, curves: Curves) -> DepthCurves:
    """The isochrones are at times spread through the consolidation."""
    progress = np.maximum.accumulate(abs(curves.primary if np.isfinite(curves.primary).all() else curves.settlement))
    reached = curves.time[np.searchsorted(progress, _SHARES * progress[-1])]
    last = len(stresses.days) - 1
    rows = np.unique(np.append(np.minimum(np.searchsorted(stresses.days, reached), last), last))
    rows = rows[np.append(~np.isclose(stresses.days[rows[:-1]], stresses.days[rows[1:]]), True)]
    in_place = np.array([stresses.in_place(vertical, day) for day in stresses.days[rows]])
    return DepthCurves(
        depth=stresses.cells[Initial.DEPTH],
        day=stresses.days[rows],
        isochrones=np.where(in_place, stresses.profiles[Profile.EXCESS_PORE_PRESSURE, rows], np.nan),
        initial_stress=stresses.cells[Initial.INITIAL_STRESS],
        preconsolidation=preconsolidation_of(vertical, stresses.cells),
        largest_stress=np.where(in_place[-1], stresses.largest[-1], np.nan),
        final_stress=np.where(in_place[-1], stresses.profiles[Profile.EFFECTIVE_STRESS, -1], np.nan),
        final_strain=stresses.profiles[Profile.STRAIN, -1],
    )
