"""Passes for what the tolerance on the settlement does not hold: the profiles, the pore pressures and the rate.

Their steps land on the output times. Each has twice the cells of the one before, until the pore pressures agree. They
leave the displacements as they are, so a run has the same settlement as that case has in a sweep.
"""

import math

from ..compiling.kernels import compiled, inlined
from ..inputs.arrays import Array
from .grid import share_cells
from .passes import FAILURES_BELIEVED, USUAL_TOLERANCE, fits, prepare
from .profiles import days_to_resolve, locate_depths, seat_at_depths
from .recompression import largest_jump
from .records import Detail, Reading, Status
from .stepping import march
from .work import Work

PRESSURE_ERROR = 0.005  # of the load, at the usual tolerance. It goes as the square root of the tolerance
FIRST_REFINEMENT = 3  # so that the second pass is on the profiles' own grid, unless an output time needs a finer one
STEP_ERROR, NEWTON_ERROR = 0.04, 0.3  # as in accuracy.py, for a refinement of 1
ESTIMATE, TWO_CV_ESTIMATE = 0.6, 1.2  # of the change between passes, which a thin front may leave as its error
LEAST_LOAD = 1e-6  # kPa
MAX_CELL_STEPS = 100_000_000  # in a pass after the first two: some ten seconds, for a thin front of yielding


@inlined
def _is_inner(work: Work, j: int) -> bool:
    """Whether a probe is read from these passes. With profiles, all are."""
    reading = work.probes[j].reading
    return reading == Reading.RATE or reading == Reading.PORE_PRESSURE or work.detail == Detail.PROFILES


@compiled
def wants_pressures(work: Work) -> bool:
    is_wanted = False
    for j in range(work.probe_count):
        is_wanted |= _is_inner(work, j)
    return is_wanted


@compiled
def converge_pressures(work: Work, times: Array, best: Array, readings: Array, profiles: Array) -> None:
    """`outcome.pressure_error` says how well they agree in the end, which on the finest grid may not be enough."""
    outcome = work.outcome
    outcome.pressure_tolerance = PRESSURE_ERROR * math.sqrt(work.site.tolerance / USUAL_TOLERANCE)
    work.closely = work.lands = True
    cells = share_cells(work, work.fineness, min(days_to_resolve(work, times), days_to_resolve(work, times[:0])))
    refinement, solved, failed, outcome.status = FIRST_REFINEMENT, 0, 0, Status.TOO_LARGE.value
    refinement = refinement if fits(work, 2 * cells * refinement) else 1
    while fits(work, cells * refinement) and failed < FAILURES_BELIEVED:
        if not prepare(work, refinement, STEP_ERROR / (largest_jump(work) * refinement**2), NEWTON_ERROR / refinement):
            break
        locate_depths(work)
        work.pressure_change, work.may_be_last = 0.0, solved > 0 or not fits(work, 2 * cells * refinement)
        if march(work, times, 1, readings, profiles):
            outcome.status, solved = Status.SOLVED.value, solved + 1
            change = max(work.pressure_change, _take_readings(work, readings, best))
            outcome.pressure_error = (
                (TWO_CV_ESTIMATE if work.two_cv else ESTIMATE) * change / _largest_load(work)
                if solved > 1
                else math.inf
            )
            too_long = solved > 1 and 4 * outcome.cells * outcome.steps > MAX_CELL_STEPS
            if too_long or outcome.pressure_error <= outcome.pressure_tolerance:
                break
        else:
            solved, failed = 0, failed + 1
        refinement *= 2
    if profiles.size and not outcome.status:
        seat_at_depths(work)


@compiled
def _take_readings(work: Work, readings: Array, best: Array) -> float:
    """Returns the largest change in a pore pressure."""
    change = 0.0
    for j in range(work.probe_count):
        for output in range(len(best) if _is_inner(work, j) else 0):
            if work.probes[j].reading == Reading.PORE_PRESSURE:
                change = max(change, abs(readings[output, j] - best[output, j]))
            best[output, j] = readings[output, j]
    return change


@compiled
def _largest_load(work: Work) -> float:
    load = LEAST_LOAD
    for i in range(1, work.last):
        load = max(load, work.most_load[i])
    return load
