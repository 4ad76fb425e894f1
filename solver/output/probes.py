"""Reading the probes at an output time on which a step has landed."""

import math

from ...compiling.kernels import compiled, summing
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
from .interpolation import displacement
from .profiles import clear_extremes, record_profiles

FIRST_HOLD = 0.05  # of the time since the last event, or of a day: the first stage toward the ultimate state
LEAST_HOLD = 1e-3  # days added to that time, so that the stage has a length at the event itself


@compiled
def start_output(output: Output, problem: Problem, grid: Grid, soil: Soil) -> None:
    """Before a pass. Finds the segment at whose top each probe lies."""
    output.next_output, output.ultimate_found, output.pressure_change = 0, -1.0, 0.0
    clear_extremes(output, grid, soil)
    for j in range(problem.probe_count):
        probe, low, high = problem.probes[j], 0, grid.segment_count
        while low < high:
            middle = (low + high) >> 1
            segment = grid.segments[middle]
            is_above = segment.top + 0.5 * segment.thickness < probe.depth
            is_above = segment.layer < probe.layer if probe.reading == Reading.LAYER_TOP else is_above
            low, high = (middle + 1, high) if is_above else (low, middle)
        output.probe_segment[j] = low


@compiled
def record(output: Output, secondary: Secondary, model: Model, readings: Array, profiles: Array) -> None:
    """At the next output time, which is now."""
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
            value = displacement(secondary, problem, segment, output.later_value[j])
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
