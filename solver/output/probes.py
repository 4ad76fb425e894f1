"""Reading the probes at the output times.

Steps need not land on those for the displacements. Between the ends of a step, each is a cubic through the values and
the rates there. Its variable is the root of the time since the last event, in which a new load's √t, t and t√t are all
exact.
"""

import math

from ...compiling.fastmath import TINY, hermite_cubic
from ...compiling.kernels import compiled, inlined, summing
from ...inputs.arrays import Array
from ..consolidation import Model, State
from ..consolidation.ultimate import find_ultimate
from ..grid import Grid
from ..problem import Problem
from ..records import Reading
from ..secondary import Secondary
from ..secondary.creep import secondary_rate, sum_secondary
from ..soil import Soil
from . import Output
from .profiles import clear_extremes, record_profiles

FIRST_HOLD = 0.05  # of the time since the last event, or of a day: the first stage toward the ultimate state
LEAST_HOLD = 1e-3  # days added to that time, so that the stage has a length at the event itself
HIDDEN_BEND = 0.08  # of the first step's settlement: the error from a bend that neither of its ends shows


@compiled
def start_output(output: Output, problem: Problem, grid: Grid, soil: Soil) -> None:
    """Before a pass. Finds the segment at whose top each probe lies."""
    output.next_output, output.ultimate_found, output.pressure_change = 0, -1.0, 0.0
    clear_extremes(output, grid, soil)
    for j in range(problem.probe_count):
        probe, low, high = problem.probes[j], 0, grid.segment_count
        by_layer = probe.reading == Reading.LAYER_TOP or probe.reading == Reading.IMMEDIATE
        while low < high:
            middle = (low + high) >> 1
            segment = grid.segments[middle]
            is_above = segment.top + 0.5 * segment.thickness < probe.depth
            is_above = segment.layer < probe.layer if by_layer else is_above
            low, high = (middle + 1, high) if is_above else (low, middle)
        output.probe_segment[j] = low


@compiled
def record(output: Output, secondary: Secondary, model: Model, readings: Array, profiles: Array) -> None:
    """At the next output time, which is now: a step has landed on it."""
    problem, grid, state = model.problem, model.grid, model.state
    output.rate = state.rate
    if problem.has_secondary:
        sum_secondary(secondary, grid, state.time)
        output.rate += secondary_rate(secondary, grid)
    for j in range(problem.probe_count):
        reading, segment = problem.probes[j].reading, output.probe_segment[j]
        if reading == Reading.RATE:
            value = output.rate
        elif reading == Reading.PORE_PRESSURE:
            face = grid.segments[segment].first if segment < grid.segment_count else grid.last
            value = _pressure_at(grid, model.soil, state, face)
        elif reading == Reading.ULTIMATE:
            value = _ultimate_settlement(output, model)
        else:
            value = _displacement(secondary, problem, segment, output.later_value[j])
        readings[output.next_output, j] = value
    if profiles.size:
        record_profiles(output, model, profiles, len(readings))
    output.next_output += 1


@compiled
def _ultimate_settlement(output: Output, model: Model) -> float:
    """It is found again only if the loads have changed; NaN if it cannot be."""
    loads, state = model.loads, model.state
    if model.grid.first == model.grid.last:
        return 0.0
    if loads.varying or output.ultimate_found < loads.event_time:
        is_solved = find_ultimate(model, FIRST_HOLD * min(state.time - loads.event_time + LEAST_HOLD, 1.0))
        output.ultimate, output.ultimate_found = state.ultimate_settlement if is_solved else math.nan, state.time
    return output.ultimate


@compiled
def _pressure_at(grid: Grid, soil: Soil, state: State, face: int) -> float:
    if face < grid.first or grid.first == grid.last:
        return 0.0
    if not grid.open[face]:
        return state.pressure[min(face, grid.last - 1)]
    upper, lower = grid.below[face - 1] * soil.resistivity[face - 1], grid.above[face] * soil.resistivity[face]
    return (state.pressure[face - 1] * lower + state.pressure[face] * upper) / (upper + lower)


@summing
def _sum_below(output: Output, grid: Grid, state: State) -> None:
    """The compression below the top of each segment, and its rate."""
    value = rate = output.moved_below[grid.segment_count] = output.rate_below[grid.segment_count] = 0.0
    for j in range(grid.segment_count - 1, -1, -1):
        for i in range(max(grid.segments[j].first, grid.first), grid.segments[j].last):
            value += grid.thickness[i] * state.strain[i]
            rate += grid.thickness[i] * state.strain_rate[i]
        output.moved_below[j], output.rate_below[j] = value, rate


@compiled
def note_displacements(output: Output, problem: Problem, grid: Grid, state: State) -> None:
    """After a step or an event: keep the present ones and their rates, and those that were kept before."""
    output.earlier_time, output.later_time = output.later_time, state.time
    is_summed = False
    for j in range(problem.probe_count):
        segment = output.probe_segment[j]
        if segment and not is_summed:
            _sum_below(output, grid, state)
            is_summed = True
        output.earlier_value[j], output.earlier_rate[j] = output.later_value[j], output.later_rate[j]
        output.later_value[j] = output.moved_below[segment] if segment else state.settlement
        output.later_rate[j] = output.rate_below[segment] if segment else state.rate


@inlined
def _displacement(secondary: Secondary, problem: Problem, segment: int, primary: float) -> float:
    """Of a segment's top, with the secondary compression that was last summed."""
    return primary + secondary.crept_below[segment] if problem.has_secondary else primary


@compiled
def interpolate(
    output: Output, secondary: Secondary, model: Model, times: Array, readings: Array, after_jump: bool
) -> None:
    """Read the displacements at the output times in the last step, short of its end."""
    problem, event_time = model.problem, model.loads.event_time
    start, days = output.earlier_time, output.later_time - output.earlier_time
    early, late = math.sqrt(start - event_time), math.sqrt(output.later_time - event_time)
    early_span, late_span = _spans(early, late, days)
    while output.next_output < len(times) and times[output.next_output] < output.later_time:
        time = times[output.next_output]
        share = (time - start) * (early + late) / (days * (early + math.sqrt(time - event_time)) + TINY)
        if problem.has_secondary:
            sum_secondary(secondary, model.grid, time)
        for j in range(problem.probe_count):
            change = output.later_value[j] - output.earlier_value[j]
            # After a jump the curve may start as √t or as t. The step is so short that either will do.
            first = 0.5 * change if after_jump else early_span * output.earlier_rate[j]
            last = 1.5 * change if after_jump else late_span * output.later_rate[j]
            primary = hermite_cubic(output.earlier_value[j], change, first, last, share)
            readings[output.next_output, j] = _displacement(secondary, problem, output.probe_segment[j], primary)
        output.next_output += 1


@inlined
def _spans(early: float, late: float, days: float) -> tuple[float, float]:
    """The days by which a rate at each end is multiplied, to give the slope against the share of the step."""
    scale = 2.0 * days / (early + late)
    return scale * early, scale * late


@compiled
def interpolation_error(state: State, since: float, days: float) -> float:
    """In metres: how far the step just tried, so many days after the event, is from a plain curve in that variable."""
    change = state.settlement - state.old_settlement
    early_span, late_span = _spans(math.sqrt(since), math.sqrt(since + days), days)
    if since:
        return abs(early_span * state.old_rate + late_span * state.rate - 2.0 * change)
    # The first step's cubic does not use the rate at the event.
    return abs(days * state.old_rate + late_span * state.rate - 3.0 * change) + HIDDEN_BEND * abs(change)


@summing
def record_layers(output: Output, problem: Problem, grid: Grid, state: State) -> float:
    """After a pass: each layer's last settlement. Returns the sum of their changes from the pass before."""
    change = 0.0
    for index in range(problem.layer_count):
        settled = 0.0
        for i in range(grid.spans[index].first, grid.spans[index].last):
            settled += grid.thickness[i] * (state.strain[i] + state.secondary[i])
        change += abs(settled - output.layer_settled[index])
        output.layer_settled[index] = settled
    return change
