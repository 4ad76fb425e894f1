"""How long a step may be. The numbers were set by trial on random ground, for the least work at a given error."""

import math

from ...compiling.kernels import compiled, inlined, summing
from ..consolidation import Model, State
from ..consolidation.recompression import yield_error
from ..grid import Grid
from ..grid.surface import flows_radially
from ..output.probes import interpolation_error
from ..problem import Problem
from ..secondary import Secondary
from ..secondary.creep import load_ratio
from ..soil import Soil
from . import Steps, Work

FIRST_STEP = 0.15  # after an abrupt change: of the step before it, or at the very start of the time to the first output
LEAST_FIRST_STEP = 1e-3  # the step before it counts as at least this share of the time to the next stop
MOST_GROWTH = 6.0  # from one step to the next
LEAST_ERROR = 1e-9  # added to the error, which may be none, before dividing by it
SAFETY, MOST_SHRINKING = 0.9, 0.2  # after a refused step: of the size that its error suggests, and at least of its own
EULER_SAFETY, EULER_MOST_SHRINKING = 0.8, 0.02  # the same after an abrupt change
AFTER_EULER = 0.5  # the next step's error, over backward Euler's

# In a long step, a second stage that turns back has overshot. Soil remembers that, and finer passes may repeat it.
LONG_STEP = 0.1  # of the time since the last event
OVERSHOOT_WEIGHT = 12.0

# Late in primary consolidation, a small error in its degree moves the start of secondary compression a long way.
SECONDARY_WEIGHT, NEAR_THE_DEGREE = 60.0, 0.15
YOUNG_CREEP_WEIGHT = 4.0  # of the creep that turns on how `w` grows within the step

# A step from which an output time is read counts its interpolation error so many times.
EULER_READ_WEIGHT, FIRST_READ_WEIGHT, READ_WEIGHT = 20.0, 5.0, 2.5

# The rate is held at each output time in the passes for the pressures, and at the last one in the others.
LONGEST_PRESSURES_STEP = 1.2  # of the time from the last event to that output, at a refinement of 1
LONGEST_LAST_STEP = 0.3  # the same before the last one
RATE_WEIGHT = 8.0  # of the rate's relative error, beside the step's own
SHORTEST_FOR_RATE = 0.01  # of the time since the last event: a rate that still jumps in a shorter step is noise
LEAST_RATE = 1e-3  # of the movement over the time since the last event: a slower rate is held only to that


@compiled
def limit_step(steps: Steps, model: Model, stop: float, output_time: float) -> None:
    """Set `next_size` for a first try toward `stop`."""
    resolution, now, event_time = model.resolution, model.state.time, model.loads.event_time
    if model.state.abrupt:
        before = output_time - now if steps.next_size == math.inf else steps.next_size
        steps.next_size = FIRST_STEP * min(stop - now, max(before, LEAST_FIRST_STEP * (stop - now)))
    if resolution.for_pressures:
        longest = LONGEST_PRESSURES_STEP * (output_time - event_time) / (resolution.fineness * resolution.refinement)
        steps.next_size = min(steps.next_size, longest)
    elif _holds_last_rate(model.problem, stop):
        steps.next_size = min(steps.next_size, LONGEST_LAST_STEP * (stop - event_time) / resolution.fineness)


@compiled
def resize_step(steps: Steps, size: float, error: float, accepted: bool, is_euler: bool) -> None:
    """Set `next_size` from the error of the step just tried."""
    if accepted:
        error *= AFTER_EULER if is_euler else 1.0
        steps.next_size = min(size / math.sqrt(error + LEAST_ERROR), max(MOST_GROWTH * size, steps.next_size))
    elif is_euler:  # after an abrupt change the error may fall only as the square root of the step
        steps.next_size = size * max(EULER_SAFETY / error**2, EULER_MOST_SHRINKING)
    else:
        steps.next_size = size * max(SAFETY / math.sqrt(error), MOST_SHRINKING)


@compiled
def step_error(work: Work, size: float, stop: float, output_time: float) -> float:
    """Of the step just tried, over what is allowed."""
    problem, grid, resolution, state = work.problem, work.grid, work.resolution, work.state
    allowed, since = resolution.step_tolerance, state.time - work.loads.event_time
    error = _secondary_error(work.secondary, work, size) if problem.has_secondary else 0.0
    if state.abrupt:
        return (error + _euler_error(grid, work.soil, state, min(size / (output_time - state.time), 1.0))) / allowed
    error += _stage_error(grid, state, 0.0 if problem.linear or size < LONG_STEP * since else OVERSHOOT_WEIGHT)
    if problem.two_cv and flows_radially(grid, problem):
        error += yield_error(work, size)
    if resolution.for_pressures:
        return max(error / allowed, RATE_WEIGHT * resolution.refinement**2 * _rate_error(work, size, output_time))
    if output_time < state.time + size:
        weight = READ_WEIGHT if since else FIRST_READ_WEIGHT
        error = max(error, weight * interpolation_error(state, since, size))
    return max(error / allowed, RATE_WEIGHT * _rate_error(work, size, stop) if _holds_last_rate(problem, stop) else 0.0)


@inlined
def _holds_last_rate(problem: Problem, stop: float) -> bool:
    """Not in linear ground, where that would take a third of the steps, and a pass for the rate alone is cheap."""
    return stop == problem.end and not problem.linear


@compiled
def _rate_error(model: Model, size: float, output_time: float) -> float:
    """A dying rate gathers the cube of its change in each step. Long before an output time, that is forgotten."""
    resolution, state, event_time = model.resolution, model.state, model.loads.event_time
    since = state.time + size - event_time
    if size < SHORTEST_FOR_RATE * since / resolution.fineness:
        return 0.0
    change = abs(state.rate - state.first_rate) / (abs(state.rate) + LEAST_RATE * resolution.movement / since)
    return change**3 * (since / size) * (resolution.fineness * since / (output_time - event_time)) ** 2


@summing
def _euler_error(grid: Grid, soil: Soil, state: State, nearness: float) -> float:
    """In metres: half of the step. That fades, so it counts for more as the step nears an output time."""
    moved = draining = 0.0
    for i in range(grid.first, grid.last):
        change = grid.thickness[i] * abs(state.strain[i] - state.target[i])
        moved += change
        draining += change if soil.resistivity[i] else 0.0  # in a free-draining layer the step's end is exact
    return 0.5 * max(draining, EULER_READ_WEIGHT * nearness * math.sqrt(nearness) * moved)


@summing
def _stage_error(grid: Grid, state: State, overshoot: float) -> float:
    """In metres, between the step just taken and a first-order one. `overshoot` weighs a stage that turns back."""
    error = 0.0
    for i in range(grid.first, grid.last):
        first, second = state.first_stage[i], state.strain[i] - state.target[i]
        error += grid.thickness[i] * (abs(second - first) + (overshoot * abs(second) if first * second < 0 else 0.0))
    return error


@summing
def _secondary_error(secondary: Secondary, model: Model, size: float) -> float:
    """In metres, in the layers that creep from a degree of consolidation.

    One part is the creep that turns on the step's error, where a layer may start or stop creeping in it. The other
    turns on how `w` grows within the step, in a layer whose age is hardly longer: a quick layer creeps from its first
    day under a ramp that makes up for an excavation. Its stress keeps up with the load, and so stands for the ultimate
    one, which is not yet known.
    """
    grid, soil, state, varying = model.grid, model.soil, model.state, model.loads.varying
    late, young, is_euler = 0.0, 0.0, state.abrupt
    for index in range(grid.top_layer, model.problem.layer_count):
        layer, span, clock = model.problem.layers[index], grid.spans[index], secondary.clocks[index]
        to_go = layer.primary_degree * clock.ultimate - clock.compression
        if not layer.secondary or layer.primary_time or not (varying or to_go > 0.0):
            continue
        gap = moved = growth = 0.0
        for i in range(span.present, span.last):
            change = state.strain[i] - state.target[i]
            gap += grid.thickness[i] * abs(0.5 * change if is_euler else change - state.first_stage[i])
            moved += grid.thickness[i] * (state.strain[i] - state.old_strain[i])
        gained = moved if is_euler or not varying else 0.0  # on a ramp, the goal moves on as well
        if gap and to_go - gained < NEAR_THE_DEGREE * clock.ultimate:
            late += gap * clock.share * secondary.layer_slope[index] / (clock.compression + abs(moved))
        if varying and clock.compression >= (layer.primary_degree - NEAR_THE_DEGREE) * clock.ultimate:
            for i in range(span.present, span.last):
                before, after = load_ratio(soil, i, state.old_stress[i]), load_ratio(soil, i, state.stress[i])
                change = min(max(after, 0.0), 1.0) - min(max(before, 0.0), 1.0)
                growth += grid.thickness[i] * soil.secondary_slope[i] * abs(change)
            young += growth * (size / (size + clock.primary_age + clock.secondary_age)) ** 2
    return SECONDARY_WEIGHT * late + YOUNG_CREEP_WEIGHT * young
