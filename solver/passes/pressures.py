"""Passes for what the tolerance on the settlement does not hold: the profiles, the pore pressures and the rate.

Their steps land on the output times. Each has twice the cells of the one before, until the pore pressures agree. They
leave the displacements as they are, so a single run has the same settlement as that case has in a sweep.
"""

import math

from ...compiling.kernels import compiled
from ...inputs.arrays import Array
from ..grid import Grid
from ..output import Output
from ..output.profiles import start_profiles
from ..problem import Problem, is_read_with_pressures
from ..records import Outcome, Reading, Status
from ..resolution.spacing import days_to_resolve, share_cells
from ..resolution.tolerances import USUAL_TOLERANCE
from ..steps import Work
from . import MOST_FAILED_PASSES, fits, make_pass, prepare_pass

PRESSURE_ERROR = 0.005  # of the load, at the usual tolerance. It goes as the square root of the tolerance
FIRST_REFINEMENT = 3  # so that the second pass is on the profiles' own grid, unless an output time needs a finer one
ESTIMATE, TWO_CV_ESTIMATE = 0.6, 1.2  # of the change between passes, which a thin front may leave as its error
LEAST_LOAD = 1e-6  # kPa, that the error is measured against
MAX_CELL_STEPS = 100_000_000  # in a pass after the first two: some ten seconds, for a thin front of yielding


@compiled
def converge_pressures(
    outcome: Outcome, work: Work, times: Array, best: Array, readings: Array, profiles: Array
) -> None:
    """`outcome.pressure_error` says how well they agree in the end, which on the finest grid may not be enough."""
    problem, grid, loads = work.problem, work.grid, work.loads
    outcome.pressure_tolerance = PRESSURE_ERROR * math.sqrt(problem.site.tolerance / USUAL_TOLERANCE)
    days = days_to_resolve(problem, work.soil.shortfall > 0.0, times)
    cells = share_cells(work.resolution, problem, grid, days)
    refinement = FIRST_REFINEMENT if fits(loads, 2 * cells * FIRST_REFINEMENT) else 1
    solved, failed, outcome.status = 0, 0, Status.TOO_LARGE.value
    while fits(loads, cells * refinement) and failed < MOST_FAILED_PASSES:
        if not prepare_pass(outcome, work, refinement, True):
            break
        if profiles.size:
            start_profiles(work.output, grid, solved > 0 or not fits(loads, 2 * cells * refinement))
        if make_pass(outcome, work, times, readings, profiles):
            solved, change = solved + 1, max(work.output.pressure_change, _take_readings(best, readings, problem))
            error = (TWO_CV_ESTIMATE if problem.two_cv else ESTIMATE) * change / _largest_load(work.output, grid)
            outcome.pressure_error = error if solved > 1 else math.inf
            too_long = solved > 1 and 4 * outcome.cells * outcome.steps > MAX_CELL_STEPS
            if too_long or outcome.pressure_error <= outcome.pressure_tolerance:
                break
        else:
            solved, failed = 0, failed + 1
        refinement *= 2


@compiled
def _take_readings(best: Array, readings: Array, problem: Problem) -> float:
    """Returns the largest change in a pore pressure."""
    change = 0.0
    for j in range(problem.probe_count):
        if not is_read_with_pressures(problem, j):
            continue
        for output in range(len(best)):
            if problem.probes[j].reading == Reading.PORE_PRESSURE:
                change = max(change, abs(readings[output, j] - best[output, j]))
            best[output, j] = readings[output, j]
    return change


@compiled
def _largest_load(output: Output, grid: Grid) -> float:
    load = LEAST_LOAD
    for i in range(1, grid.last):
        load = max(load, output.most_load[i])
    return load
