"""The displacements: extrapolate from each two passes (Richardson), and stop when the results agree."""

import math

from ...compiling.fastmath import TINY
from ...compiling.kernels import compiled
from ...inputs.arrays import Array
from ..output.probes import record_layers
from ..records import Detail, Outcome, Status
from ..resolution.spacing import share_cells
from ..resolution.tolerances import USUAL_TOLERANCE, choose_fineness, expect_movement
from ..steps import Work
from . import MOST_FAILED_PASSES, fits, make_pass, prepare_pass

FREE_PASSES = 3  # that are made however long they take
CELL_STEPS, MOST_CELL_STEPS = 20_000_000, 500_000_000  # in a later pass: at the usual tolerance, and at any. 25 ns each
OVERESTIMATE = 3.0  # of the movement, beyond which the steps are chosen again
LEAST_SCALE = 0.01  # of the ground's largest movement, where it comes back to nearly nothing

# The error of the extrapolated result, from how far the last two passes moved it. These were set on random ground;
# docs/verification.md says how often they fall short.
LINEAR_ESTIMATE, NONLINEAR_ESTIMATE = 0.375, 0.8  # times the second pass's move, which is mostly the first one's error
TWO_CV_ESTIMATE, SHARP_FRONT_ESTIMATE = 1.2, 2.5  # the same where there are fronts, whose error falls more slowly
LAYERS_WEIGHT = 1.2  # of the layers' own moves at the last output time, where the errors of two layers may cancel
FASTEST_FALL = 16.0  # of the move, from one pass to the next; a faster one is luck
EXTRAPOLATION_ERROR = 0.5  # of how far a later pass is extrapolated, which is far where the error falls slowly

# Much soil that stands at yield may give way on a fine grid, after three coarse ones agree. Its `standing_error` hardly
# falls with the cells, so it counts only until that grid has been tried.
UNSTABLE_STANDING = 0.0025  # of the settlement
UNSTABLE_REFINEMENT = 16

# When cells and steps are halved, a pass's own error falls fourfold. At a front that is thinner than the cells it may
# only halve, so from the third pass the fall is measured.
SMOOTH_FALL, LEAST_FALL = 4.0, 2.0


@compiled
def converge_settlement(outcome: Outcome, work: Work, times: Array, best: Array, passes: Array, empty: Array) -> None:
    """To the tolerance. The profiles' own passes need only the size of the movement from here."""
    problem, grid, resolution, state = work.problem, work.grid, work.resolution, work.state
    cells = share_cells(resolution, problem, grid, problem.end)
    refinement, solved, failed = 1, 0, 0
    change = gap = coarser_rate = 0.0
    while _affordable(outcome, work, cells * refinement, solved) and prepare_pass(outcome, work, refinement, False):
        readings, coarser = passes[solved % 2], passes[1 - solved % 2]
        if not make_pass(outcome, work, times, readings, empty):
            failed, outcome.error = failed + 1, math.inf
            if failed == MOST_FAILED_PASSES:
                break
            choose_fineness(resolution, problem.site.tolerance, failed)
            cells, refinement, solved = share_cells(resolution, problem, grid, problem.end), 1, 0
            continue
        largest, new_gap = _compare(readings, coarser)
        scale = max(LEAST_SCALE * state.peak_movement, resolution.rounding, largest)
        if refinement == 1 and resolution.movement > OVERESTIMATE * scale:
            expect_movement(resolution, scale)
            continue
        solved += 1
        outcome.water_balance = state.imbalance / max(state.peak_movement, state.throughflow, scale)
        earlier_gap, gap = gap, new_gap
        fall = min(max(earlier_gap / (gap + TINY), LEAST_FALL), SMOOTH_FALL) if solved > 2 else SMOOTH_FALL
        # The extrapolation goes on by so much of the way from the coarser pass to this one.
        onward = 1.0 / (fall - 1.0) if solved > 1 else 0.0
        earlier, change = change, _extrapolate(best, readings, coarser, onward)
        by_layer = (1.0 + onward) * record_layers(work.output, problem, grid, state)
        outcome.rate, coarser_rate = work.output.rate + onward * (work.output.rate - coarser_rate), work.output.rate
        outcome.error = _estimate(work, solved, change, earlier, by_layer, onward * gap, scale)
        if outcome.error <= problem.site.tolerance or problem.detail == Detail.PROFILES:
            expect_movement(resolution, scale)
            break
        refinement *= 2


@compiled
def _affordable(outcome: Outcome, work: Work, cells: int, solved: int) -> bool:
    """Whether another pass fits, and would not take too long. If not, the outcome says so."""
    allowed = min(CELL_STEPS * max(USUAL_TOLERANCE / work.problem.site.tolerance, 1.0), MOST_CELL_STEPS)
    if fits(work.loads, cells) and (solved <= FREE_PASSES or 2 * cells * outcome.steps <= allowed):
        return True
    if not outcome.status:
        outcome.status = Status.INACCURATE.value if solved > 1 else Status.TOO_LARGE.value
    return False


@compiled
def _compare(readings: Array, coarser: Array) -> tuple[float, float]:
    """The largest settlement at an output time, and the largest gap from the coarser pass's."""
    largest = gap = 0.0
    for output in range(len(readings)):
        largest = max(largest, abs(readings[output, 0]))
        gap = max(gap, abs(readings[output, 0] - coarser[output, 0]))
    return largest, gap


@compiled
def _extrapolate(best: Array, readings: Array, coarser: Array, onward: float) -> float:
    """Returns how far that moves the best settlement, in metres."""
    largest = 0.0
    for output in range(len(best)):
        before = best[output, 0]
        for j in range(best.shape[1]):
            value = readings[output, j]
            best[output, j] = value + (value - coarser[output, j]) * onward if onward else value
        largest = max(largest, abs(best[output, 0] - before))
    return largest


@compiled
def _estimate(
    work: Work, solved: int, change: float, earlier: float, by_layer: float, extrapolated: float, scale: float
) -> float:
    """The error over `scale`, from how far this pass and the one before it moved the result."""
    problem, standing = work.problem, work.state.standing_error
    if solved < 2:
        return math.inf
    if solved > 2:
        is_unstable = work.resolution.refinement < UNSTABLE_REFINEMENT and standing > UNSTABLE_STANDING * scale
        error = max(change, earlier / FASTEST_FALL, EXTRAPOLATION_ERROR * extrapolated)
        return (max(error, standing) if is_unstable else error) / scale
    if work.resolution.has_fronts:
        estimate = SHARP_FRONT_ESTIMATE
    elif problem.two_cv:
        estimate = TWO_CV_ESTIMATE
    else:
        estimate = LINEAR_ESTIMATE if problem.linear else NONLINEAR_ESTIMATE
    return (estimate * max(change, LAYERS_WEIGHT * by_layer) + standing) / scale
