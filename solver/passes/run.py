"""Solving one run: the initial estimate, the passes for the settlement, and any for the pore pressures."""

import math

from ...compiling.kernels import compiled
from ...inputs.arrays import Array
from ..capacities import MAX_CELLS
from ..grid.cells import cut_segments, lay_cells
from ..loads.spreading import plan_loads, spread_loads
from ..output.immediate import add_immediate
from ..output.profiles import keep_depths
from ..records import PROFILE_COUNT, Detail, Outcome, Status
from ..resolution.estimates import check_laws, estimate_layers, lay_coarse_cells
from ..resolution.spacing import days_to_resolve, share_cells
from ..resolution.tolerances import choose_fineness
from ..soil.initial import initialise_soil
from ..steps import Work
from . import fits, report_failure
from .pressures import converge_pressures
from .settlement import converge_settlement

PROFILE_REFINEMENT = 6  # of the profiles' grid, where that fits
MAX_PROFILE_VALUES = 20_000_000  # in each profile: 800 MB for all five


@compiled
def solve_run(outcome: Outcome, work: Work, times: Array, best: Array, passes: Array, buffer: Array) -> int:
    """Fill `best[time, probe]` and the outcome; probe 0 is the settlement. `passes` is space for two more like `best`.

    Any profiles are left in `buffer`, and their initial state in the cells. Returns 0, or the size that a buffer needs.
    """
    problem = work.problem
    outcome.status, outcome.error = Status.SOLVED.value, math.inf
    outcome.time, outcome.layer = problem.end, problem.given_index[0]
    if not _make_initial_estimate(outcome, work):
        return 0
    days = days_to_resolve(problem, work.soil.shortfall > 0.0, times[:0])
    if problem.detail == Detail.PROFILES:
        if not _lay_profile_cells(work, days, len(times)):
            outcome.status = Status.TOO_MANY_VALUES.value
            return 0
        keep_depths(work.output, work.grid)
        outcome.depths = work.output.depth_count
    needed = PROFILE_COUNT * len(times) * outcome.depths
    if needed > len(buffer):
        return needed
    converge_settlement(outcome, work, times, best, passes, buffer[:0])
    status, outcome.rate = outcome.status, math.nan if problem.linear else outcome.rate
    if status in (Status.SOLVED.value, Status.INACCURATE.value) and problem.wants_pressures:
        converge_pressures(outcome, work, times, best, passes[0], buffer[:needed])
        if needed and not outcome.status:
            _lay_profile_cells(work, days, len(times))
            initialise_soil(work.soil, problem, work.grid)
        outcome.status = outcome.status or status
    if problem.has_immediate and outcome.status in (Status.SOLVED.value, Status.INACCURATE.value):
        outcome.rate += add_immediate(work.output, work, times, best, buffer[:needed])
    return 0


@compiled
def _make_initial_estimate(outcome: Outcome, work: Work) -> bool:
    """False if even that does not fit, or if a law misbehaves."""
    problem, grid, soil, loads, resolution = work.problem, work.grid, work.soil, work.loads, work.resolution
    plan_loads(loads, problem)
    cut_segments(grid, problem)
    if not fits(loads, 2 * grid.segment_count):
        outcome.status = Status.TOO_LARGE.value
        return False
    lay_coarse_cells(problem, grid, soil)
    spread_loads(loads, problem, grid, soil)
    status, cell = check_laws(problem, grid, soil)
    if status:
        return report_failure(outcome, work, status, cell, 0.0)
    estimate_layers(resolution, problem, grid, soil, loads)
    choose_fineness(resolution, problem.site.tolerance, 0)
    return True


@compiled
def _lay_profile_cells(work: Work, days: float, time_count: int) -> bool:
    """The grid at whose nodes the profiles are given. False if even the coarsest would not fit."""
    choose_fineness(work.resolution, work.problem.site.tolerance, 0)  # the same grid, even after passes have failed
    cells = share_cells(work.resolution, work.problem, work.grid, days)
    refinement = min(PROFILE_REFINEMENT, MAX_CELLS // cells, MAX_PROFILE_VALUES // (cells * time_count))
    if refinement:
        lay_cells(work.grid, refinement)
    return refinement > 0
