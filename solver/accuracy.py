"""Meeting the tolerance: solve again with shorter cells and steps, extrapolate, and stop when passes agree."""

import math

from ..compiling.kernels import compiled, summing
from ..inputs.arrays import Array
from .grid import cut_segments, share_cells
from .loading import plan_loads
from .passes import FAILURES_BELIEVED, USUAL_TOLERANCE, fits, prepare
from .pressures import converge_pressures, wants_pressures
from .profiles import choose_depths
from .recompression import largest_jump
from .records import PROFILE_COUNT, Detail, Reading, Status
from .stepping import march
from .survey import survey
from .work import Work

FINENESS_RANGE = (0.7, 4.0)  # by which another tolerance may scale the coarsest grid and its steps
STEP_ERROR = 0.004  # of the expected movement, in the coarsest pass at the usual tolerance
LINEAR_STEP_ERROR, TWO_CV_STEP_ERROR = 0.016, 0.0028
NEWTON_ERROR = 2.0  # the last correction, over the tolerance; what is left after it is of its square
TWO_CV_NEWTON_ERROR = 1.0  # where it moves a front, what is left is of its own size, and must fall as the error does

FREE_PASSES = 3  # that are made however long they take
CELL_STEPS, MOST_CELL_STEPS = 20_000_000, 500_000_000  # in a later pass: at the usual tolerance, and at any. 25 ns each
FINER_AFTER_FAILURE = 1.5
OVERESTIMATE = 3.0  # of the movement, beyond which the steps are chosen again
LEAST_SCALE = 0.01  # of the ground's largest movement, where it comes back to nearly nothing

# The error of the extrapolated result, from how far the last two passes moved it. These were set on random ground;
# docs/verification.md says how often they fall short.
LINEAR_ESTIMATE, NONLINEAR_ESTIMATE = 0.375, 0.8  # times the second pass's move, which is mostly the first one's error
TWO_CV_ESTIMATE, SHARP_FRONT_ESTIMATE = 1.2, 2.5  # the same where there are fronts, whose error falls more slowly
LAYERS_WEIGHT = 1.2  # of the layers' own moves, which are known only at the last output time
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
def solve_member(work: Work, times: Array, best: Array, passes: Array, room: Array) -> int:
    """Fill `best[time, probe]` and `work.outcome`; probe 0 is the settlement.

    Any profiles are left in `room`. Returns 0, or how much room they would need.
    """
    outcome, end = work.outcome, work.end
    outcome.status, outcome.error, outcome.time, outcome.layer, work.time = Status.SOLVED.value, math.inf, end, 0, 0.0
    outcome.steps, outcome.pressure_error, work.closely, work.lands = 0, 0.0, False, False
    for j in range(work.probe_count):
        work.lands |= work.probes[j].reading == Reading.ULTIMATE
    plan_loads(work)
    cut_segments(work)
    if not _affordable(work, 2 * work.segment_count, 0) or not survey(work, end):
        return 0
    work.fineness = min(max((USUAL_TOLERANCE / work.site.tolerance) ** 0.25, FINENESS_RANGE[0]), FINENESS_RANGE[1])
    outcome.depths = choose_depths(work, times) if work.detail == Detail.PROFILES else 0
    needed = PROFILE_COUNT * len(times) * outcome.depths
    if outcome.status or needed > len(room):
        return needed
    _converge(work, times, best, passes, room[:0])
    outcome.rate = math.nan if work.linear else outcome.rate
    status = outcome.status
    if status in (Status.SOLVED.value, Status.INACCURATE.value) and wants_pressures(work):
        converge_pressures(work, times, best, passes[0], room[:needed])
        outcome.status = outcome.status or status
    return 0


@compiled
def _converge(work: Work, times: Array, best: Array, passes: Array, no_profiles: Array) -> None:
    """The displacements, to the tolerance. The profiles' own passes need only the size of the movement from here."""
    outcome = work.outcome
    step_error = _step_error(work)
    cells, refinement, solved, failed = share_cells(work, work.fineness, work.end), 1, 0, 0
    change = gap = coarser_rate = 0.0
    while _affordable(work, cells * refinement, solved):
        newton_error = TWO_CV_NEWTON_ERROR / refinement**2 if work.two_cv else NEWTON_ERROR / refinement
        if not prepare(work, refinement, step_error, newton_error):
            break
        readings, coarser = passes[solved % 2], passes[1 - solved % 2]
        if not march(work, times, refinement, readings, no_profiles):
            failed, work.fineness, outcome.error = failed + 1, FINER_AFTER_FAILURE * work.fineness, math.inf
            if failed == FAILURES_BELIEVED:
                break
            cells, refinement, solved = share_cells(work, work.fineness, work.end), 1, 0
            continue
        scale, outcome.status = _scale(work, readings), Status.SOLVED.value
        if refinement == 1 and work.movement > OVERESTIMATE * scale:
            work.movement = scale
            continue
        solved += 1
        outcome.water_balance = work.imbalance / max(work.peak_movement, work.throughflow, scale)
        earlier_gap, gap = gap, _largest_gap(readings, coarser)
        fall = min(max(earlier_gap / (gap + 1e-300), LEAST_FALL), SMOOTH_FALL) if solved > 2 else SMOOTH_FALL
        # Richardson's extrapolation goes on by so much of the way from the coarser pass to this one.
        reach = 1.0 / (fall - 1.0) if solved > 1 else 0.0
        earlier, change = change, _extrapolate(work, readings, coarser, best, reach)
        by_layer = (1.0 + reach) * _layers_gap(work)
        outcome.rate = work.recorded_rate + reach * (work.recorded_rate - coarser_rate)
        outcome.error = _estimate(work, solved, change, earlier, by_layer, reach * gap) / scale
        if refinement < UNSTABLE_REFINEMENT and work.standing_error > UNSTABLE_STANDING * scale:
            outcome.error = max(outcome.error, work.standing_error / scale)
        coarser_rate = work.recorded_rate
        if outcome.error <= work.site.tolerance or work.detail == Detail.PROFILES:
            work.movement = scale
            break
        refinement *= 2


@compiled
def _step_error(work: Work) -> float:
    """With drains, recompression.py follows the time of yield itself, so the jump there need not shorten the steps."""
    if not work.two_cv:
        return LINEAR_STEP_ERROR if work.linear else STEP_ERROR
    return TWO_CV_STEP_ERROR / (1.0 if work.site.drain_depth else largest_jump(work))


@compiled
def _affordable(work: Work, cells: int, solved: int) -> bool:
    """Whether another pass fits, and would not take too long. If not, the outcome says so."""
    outcome = work.outcome
    allowed = min(CELL_STEPS * max(USUAL_TOLERANCE / work.site.tolerance, 1.0), MOST_CELL_STEPS)
    if fits(work, cells) and (solved <= FREE_PASSES or 2 * cells * outcome.steps <= allowed):
        return True
    if not outcome.status:
        outcome.status = Status.INACCURATE.value if solved > 1 else Status.TOO_LARGE.value
    return False


@compiled
def _scale(work: Work, readings: Array) -> float:
    """The largest settlement at an output time, unless the ground moved far more than that and came back."""
    scale = max(LEAST_SCALE * work.peak_movement, work.rounding)
    for output in range(len(readings)):
        scale = max(scale, abs(readings[output, 0]))
    return scale


@compiled
def _largest_gap(readings: Array, coarser: Array) -> float:
    gap = 0.0
    for output in range(len(readings)):
        gap = max(gap, abs(readings[output, 0] - coarser[output, 0]))
    return gap


@summing
def _layers_gap(work: Work) -> float:
    """Between the layers' last settlements and those of the pass before, where the errors of two layers may cancel."""
    gap = 0.0
    for index in range(work.layer_count):
        settled = 0.0
        for i in range(work.spans[index].first, work.spans[index].last):
            settled += work.thickness[i] * (work.strain[i] + work.secondary[i])
        gap += abs(settled - work.layer_settled[index])
        work.layer_settled[index] = settled
    return gap


@compiled
def _extrapolate(work: Work, readings: Array, coarser: Array, best: Array, reach: float) -> float:
    """Into `best`. Returns how far that moves its settlement, in metres."""
    largest = 0.0
    for output in range(len(best)):
        before = best[output, 0]
        for j in range(work.probe_count):
            value = readings[output, j]
            best[output, j] = value + (value - coarser[output, j]) * reach if reach else value
        largest = max(largest, abs(best[output, 0] - before))
    return largest


@compiled
def _estimate(work: Work, solved: int, change: float, earlier: float, by_layer: float, extrapolated: float) -> float:
    """The error in metres, from how far this pass and the one before it moved the result."""
    if solved < 2:
        return math.inf
    if solved > 2:
        return max(change, earlier / FASTEST_FALL, EXTRAPOLATION_ERROR * extrapolated)
    if work.has_fronts:
        estimate = SHARP_FRONT_ESTIMATE
    elif work.two_cv:
        estimate = TWO_CV_ESTIMATE
    else:
        estimate = LINEAR_ESTIMATE if work.linear else NONLINEAR_ESTIMATE
    return estimate * max(change, LAYERS_WEIGHT * by_layer) + work.standing_error
