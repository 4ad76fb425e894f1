"""How long a step may be. The numbers were set by trial on random ground, for the least work at a given error."""

import math

from ..compiling.kernels import compiled, inlined, summing
from .interpolation import interpolation_doubt
from .recompression import check_forecast
from .secondary import creep_reach
from .work import Work

FIRST_STEP = 0.15  # after an abrupt change: of the step before it, or at the very start of the time to the first output
LEAST_FIRST_STEP = 1e-3  # the step before it counts as at least this share of the time to the next stop
MOST_GROWTH = 6.0
SAFETY, MOST_SHRINKING = 0.9, 0.2  # after a refused step
EULER_SAFETY, EULER_MOST_SHRINKING = 0.8, 0.02
AFTER_EULER = 0.5  # the next step's error, over backward Euler's

LONG_STEP = 0.1  # of the time since the last event
OVERSHOOT_WEIGHT = 12.0

# Late in primary consolidation, a small error in its degree moves the start of secondary compression a long way.
SECONDARY_WEIGHT, NEAR_THE_DEGREE = 60.0, 0.15
YOUNG_CREEP_WEIGHT = 4.0

# A step from which an output time is read counts its doubt so many times.
EULER_READ_WEIGHT, FIRST_READ_WEIGHT, READ_WEIGHT = 20.0, 5.0, 2.5

# The rate is held at each output time in the passes for the pressures, and at the last one in the others.
LONGEST_CLOSE_STEP, LONGEST_LAST_STEP = 1.2, 0.3  # of the time from the last event to that output, at a refinement of 1
RATE_WEIGHT = 8.0
SHORTEST_FOR_RATE = 0.01  # of the time since the last event: a rate that still jumps in a shorter step is noise
LEAST_RATE = 1e-3  # of the movement over the time since the last event: a slower rate is held only to that


@compiled
def limit_step(work: Work, stop: float, output: float) -> None:
    """Set `step_size` for a first try toward `stop`. `output` is the next output time."""
    if work.abrupt:
        left = stop - work.time
        before = output - work.time if work.step_size == math.inf else work.step_size
        work.step_size = FIRST_STEP * min(left, max(before, LEAST_FIRST_STEP * left))
    if work.closely:
        longest = LONGEST_CLOSE_STEP * (output - work.event_time) / (work.fineness * work.refinement)
        work.step_size = min(work.step_size, longest)
    elif _holds_last_rate(work, stop):
        work.step_size = min(work.step_size, LONGEST_LAST_STEP * (stop - work.event_time) / work.fineness)


@compiled
def resize_step(work: Work, size: float, error: float, accepted: bool) -> None:
    """Set `step_size` from the error of the step just tried, before that is completed."""
    if accepted:
        error *= AFTER_EULER if work.abrupt else 1.0
        work.step_size = min(size / math.sqrt(error + 1e-9), max(MOST_GROWTH * size, work.step_size))
    elif work.abrupt:  # after an abrupt change the error may fall only as the square root of the step
        work.step_size = size * max(EULER_SAFETY / error**2, EULER_MOST_SHRINKING)
    else:
        work.step_size = size * max(SAFETY / math.sqrt(error), MOST_SHRINKING)


@compiled
def step_error(work: Work, size: float, stop: float, output: float) -> float:
    """Of the step just tried, over what is allowed."""
    error = SECONDARY_WEIGHT * _secondary_gap(work) if work.has_secondary else 0.0
    if work.has_secondary and work.varying:
        error += YOUNG_CREEP_WEIGHT * _young_creep(work, size)
    if work.abrupt:
        return (error + _euler_error(work, min(size / (output - work.time), 1.0))) / work.step_tolerance
    error += _gap(work, size)
    if work.two_cv and work.draining:
        error += check_forecast(work, size)
    if work.closely:
        return max(error / work.step_tolerance, RATE_WEIGHT * work.refinement**2 * _rate_error(work, size, output))
    if output < work.time + size:
        weight = READ_WEIGHT if work.time > work.event_time else FIRST_READ_WEIGHT
        error = max(error, weight * interpolation_doubt(work, size))
    return max(error / work.step_tolerance, RATE_WEIGHT * _rate_error(work, size, stop) * _holds_last_rate(work, stop))


@inlined
def _holds_last_rate(work: Work, stop: float) -> bool:
    """Not in linear ground, where that would take a third of the steps, and a pass for the rate alone is cheap."""
    return stop == work.end and not work.linear


@compiled
def _rate_error(work: Work, size: float, output: float) -> float:
    """A dying rate gathers the cube of its change in each step. Long before an output time, that is forgotten."""
    since = work.time + size - work.event_time
    if size < SHORTEST_FOR_RATE * since / work.fineness:
        return 0.0
    change = abs(work.rate - work.first_rate) / (abs(work.rate) + LEAST_RATE * work.movement / since)
    return change**3 * (since / size) * (work.fineness * since / (output - work.event_time)) ** 2


@summing
def _euler_error(work: Work, nearness: float) -> float:
    """In metres: half of the step. That fades, so it counts for more as the step nears an output time."""
    moved = draining = 0.0
    for i in range(work.first, work.last):
        change = work.thickness[i] * abs(work.strain[i] - work.target[i])
        moved += change
        draining += change if work.resistivity[i] else 0.0  # in a free-draining layer the step's end is exact
    return 0.5 * max(draining, EULER_READ_WEIGHT * nearness * math.sqrt(nearness) * moved)


@summing
def _gap(work: Work, size: float) -> float:
    """In metres, between the step just taken and a first-order one."""
    error = 0.0
    # In a long step, a second stage that turns back has overshot. Soil remembers that, and finer passes may repeat it.
    turning_back = 0.0 if work.linear or size < LONG_STEP * (work.time - work.event_time) else OVERSHOOT_WEIGHT
    for i in range(work.first, work.last):
        first, second = work.first_stage[i], work.strain[i] - work.target[i]
        error += work.thickness[i] * (abs(second - first) + (turning_back * abs(second) if first * second < 0 else 0.0))
    return error


@summing
def _secondary_gap(work: Work) -> float:
    """In metres: the creep that turns on the step's error, in the layers that may start or stop creeping in it."""
    error, is_euler = 0.0, work.abrupt
    for index in range(work.top_layer, work.layer_count):
        layer, span, clock = work.layers[index], work.spans[index], work.clocks[index]
        to_go = layer.primary_degree * clock.ultimate - clock.compression
        if layer.secondary and not layer.primary_time and (work.varying or to_go > 0.0):
            gap = moved = 0.0
            for i in range(span.present, span.last):
                change = work.strain[i] - work.target[i]
                gap += work.thickness[i] * abs(0.5 * change if is_euler else change - work.first_stage[i])
                moved += work.thickness[i] * (work.strain[i] - work.old_strain[i])
            gained = moved if is_euler or not work.varying else 0.0  # on a ramp, the goal moves on as well
            if gap and to_go - gained < NEAR_THE_DEGREE * clock.ultimate:
                error += gap * clock.share * work.layer_slope[index] / (clock.compression + abs(moved))
    return error


@summing
def _young_creep(work: Work, size: float) -> float:
    """In metres: the creep that turns on how `w` grows within the step, in a layer whose age is hardly longer.

    A quick layer creeps from its first day under a ramp that makes up for an excavation. Its stress keeps up with the
    load, and so stands for the ultimate one, which is not yet known.
    """
    error = 0.0
    for index in range(work.top_layer, work.layer_count):
        layer, span, clock = work.layers[index], work.spans[index], work.clocks[index]
        is_quick = clock.compression >= (layer.primary_degree - NEAR_THE_DEGREE) * clock.ultimate
        if layer.secondary and not layer.primary_time and is_quick:
            growth = 0.0
            for i in range(span.present, span.last):
                before, after = creep_reach(work, i, work.old_stress[i]), creep_reach(work, i, work.stress[i])
                change = min(max(after, 0.0), 1.0) - min(max(before, 0.0), 1.0)
                growth += work.thickness[i] * work.secondary_slope[i] * abs(change)
            error += growth * (size / (size + clock.primary_age + clock.secondary_age)) ** 2
    return error
