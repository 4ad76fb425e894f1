"""Time steps: a two-stage, second-order, L-stable Runge–Kutta method (Alexander's), landing on every event.

The coarsest pass chooses its steps from an error estimate and records them. A finer pass splits those same steps, so
that passes differ in space and time by one ratio. After an abrupt change the first step is backward Euler, which
cannot overshoot: soil would remember that.
"""

import math

import numpy as np

from ..compiling.kernels import compiled
from ..inputs.arrays import Array
from .fronts import add_standing_error, remember_fronts
from .interpolation import interpolate, mark
from .interrupts import heed_interrupts
from .loading import begin_interval, clear_loads
from .newton import INSTANT, solve_stage
from .profiles import clear_extremes, note_extremes, record_profiles
from .recompression import foresee_yield, make_up_for_forecast
from .recording import check_soil, fail, find_probes, record, stall
from .records import Detail, Status
from .saving import restore, save
from .secondary import follow_secondary, start_clocks
from .step_sizes import limit_step, resize_step, step_error
from .surface import bare_ground, grow, next_cell, step_end, stop_growing
from .work import MAX_STEPS, Work

GAMMA = 1.0 - math.sqrt(0.5)
_RESOLUTION = 1e-13  # of the time: a shorter step is lost in rounding
_REACH = (1.0 - GAMMA) / GAMMA  # how far the first stage's change is carried into the second
_SHORTEST = 1e-20  # days

OVERRUN = 0.1  # of a step: so much may be shared among those before a stop, to spare a further one
ACCEPTED_ERROR = 1.5
MOST_REFUSALS = 40  # in a row
NEAR_A_STOP = 1e-2  # of the time to it: an onset so near to either end gets no step of its own

# Where Newton's method fails in a finer pass, the step is quartered, and doubled again after each success.
MOST_FAILURES = 300
NEARLY_THERE = 1.01  # a step is stretched so much to end where it should


@compiled
def march(work: Work, times: Array, splits: int, readings: Array, profiles: Array) -> bool:
    """One pass through all the output times, from the seated ground. False if it fails.

    It chooses its steps if `splits` is 1, and otherwise splits those that were last chosen into so many. `profiles` is
    empty unless they are wanted.
    """
    work.time = work.settlement = work.rate = work.outflow = work.throughflow = work.peak_movement = 0.0
    work.draining, work.abrupt = False, True
    work.step_count = work.parts_done = work.output = work.outcome.steps = 0
    work.imbalance, work.standing_error, work.step_size = 0.0, 0.0, math.inf
    clear_loads(work)
    bare_ground(work)
    find_probes(work)
    clear_extremes(work)
    if work.has_secondary:
        start_clocks(work)
    event, next_event = 0, 0.0
    while work.output < len(times):
        if work.time == next_event:
            next_cell(work)
            begin_interval(work)
            while event < work.event_count and work.events[event] <= work.time:
                event += 1
            next_event = work.events[event] if event < work.event_count else math.inf
            is_seen = work.jumps or (work.closely and times[work.output] == work.time)
            if work.abrupt and is_seen and work.first < work.last and not _take_up_load(work):
                return False
            if work.has_secondary and not follow_secondary(work, True):
                return stall(work)
            mark(work)
        if times[work.output] <= work.time:
            record(work, readings)
            if profiles.size:
                record_profiles(work, profiles, len(times))
            work.output += 1
            continue
        stop = min(next_event, times[work.output] if work.lands else work.end)
        if not _advance(work, times, stop, splits, readings):
            return False
    stop_growing(work)
    return True


@compiled
def _advance(work: Work, times: Array, stop: float, splits: int, readings: Array) -> bool:
    """Step to `stop`, and read the output times before it."""
    is_moving = work.first < work.last and stop - work.time > _RESOLUTION * stop + _SHORTEST
    stop = _onset_before(work, stop) if is_moving and work.abrupt else stop
    while work.time < stop:
        after_jump = work.abrupt
        if not is_moving:
            work.time = stop
        elif not (_choose_step(work, stop, times[work.output]) if splits == 1 else _repeat_step(work, splits)):
            return False
        if work.has_secondary and not follow_secondary(work, after_jump):
            return stall(work)
        mark(work)
        if times[work.output] < work.time:
            interpolate(work, times, readings, after_jump or not is_moving)
    return True


@compiled
def _onset_before(work: Work, stop: float) -> float:
    """Stop where a sudden load starts to age, if that is not lost in the first step anyway."""
    for index in range(work.layer_count):
        onset = work.event_time + work.layers[index].onset
        margin = NEAR_A_STOP * (stop - work.time)
        if work.time + margin < onset < stop - margin:
            stop = onset
    return stop


@compiled
def _take_up_load(work: Work) -> bool:
    """The state just after an abrupt change: no time passes, so only free-draining layers compress."""
    rate, settlement = work.rate, work.settlement
    save(work)
    if work.two_cv:
        foresee_yield(work, 0.0)
    solved = solve_stage(work, work.time, INSTANT, INSTANT)
    work.rate, work.outflow = rate, work.outflow + work.settlement - settlement
    for i in range(work.first, work.last):
        work.trend[i] = 0.0
    return check_soil(work) if solved else stall(work)


@compiled
def _choose_step(work: Work, stop: float, output: float) -> bool:
    """Take one step toward `stop`, as long as its error allows. `output` is the next output time."""
    limit_step(work, stop, output)
    for refusals in range(MOST_REFUSALS + 1):
        near = step_end(work, stop)
        left = near - work.time
        size = left / np.ceil(left / work.step_size - OVERRUN) if left > work.step_size else left
        end = near if size == left else work.time + size
        error = step_error(work, size, stop, output) if _step(work, end) else math.inf
        tiny = size < _RESOLUTION * work.time or refusals == MOST_REFUSALS
        accepted = error <= ACCEPTED_ERROR or (tiny and error < math.inf)
        resize_step(work, size, error, accepted)
        if accepted:
            if work.step_count == MAX_STEPS:
                return fail(work, Status.TOO_LARGE.value, work.first)
            work.step_ends[work.step_count] = end
            work.step_count += 1
            return _complete(work, end)
        if tiny:
            break
        restore(work)
    return stall(work)


@compiled
def _repeat_step(work: Work, splits: int) -> bool:
    """Take the next part of a step that was chosen."""
    goal, parts_left = work.step_ends[work.step_count], splits - work.parts_done
    if parts_left == 1:
        work.step_count, work.parts_done = work.step_count + 1, 0
    else:
        goal, work.parts_done = work.time + (goal - work.time) / parts_left, work.parts_done + 1
    size, failures = goal - work.time, 0
    while work.time < goal:
        reach = step_end(work, goal if work.time + NEARLY_THERE * size >= goal else work.time + size)
        if _step(work, reach):
            if not _complete(work, reach):
                return False
            size *= 2.0
        elif failures == MOST_FAILURES or size < _RESOLUTION * work.time:
            return stall(work)
        else:
            restore(work)
            size, failures = (reach - work.time) / 4, failures + 1
    return True


@compiled
def _step(work: Work, end: float) -> bool:
    """Try a step. False if Newton's method fails."""
    first, last, size = work.first, work.last, end - work.time
    heed_interrupts(work)
    save(work)
    if work.abrupt:
        for i in range(first, last):
            work.trend[i] = work.strain_rate[i] = 0.0
    if work.two_cv:
        foresee_yield(work, size)
    fraction = 1.0 if work.abrupt else GAMMA
    for stage in range(2):
        time, elapsed = (end, size - fraction * size) if stage else (work.time + fraction * size, fraction * size)
        grow(work, time)
        if not solve_stage(work, time, fraction * size, elapsed):
            return False
        work.outflow += work.rate * size * (GAMMA if stage else (1.0 if work.abrupt else 1.0 - GAMMA))
        if stage or work.abrupt:
            break
        work.first_rate = work.rate
        for i in range(first, last):
            work.first_stage[i] = work.strain[i] - work.target[i]
            work.target[i] += _REACH * work.first_stage[i]
    return True


@compiled
def _complete(work: Work, end: float) -> bool:
    per_weight = 1.0 / ((1.0 if work.abrupt else GAMMA) * (end - work.time))
    for i in range(work.first, work.last):
        work.strain_rate[i] = (work.strain[i] - work.target[i]) * per_weight
    if work.two_cv and work.draining:
        make_up_for_forecast(work, end - work.time)
    if work.two_cv:
        remember_fronts(work)
        add_standing_error(work, end - work.time)
    work.time, work.abrupt = end, False
    work.outcome.steps += 1
    work.imbalance = max(work.imbalance, abs(work.outflow - work.settlement))
    if not check_soil(work):
        return False
    if work.detail != Detail.NONE or work.closely:
        note_extremes(work)
    next_cell(work)
    return True
