"""Displacements between the ends of steps, so that steps need not land on output times.

Each is a cubic through the values and the rates at a step's two ends. Its variable is the root of the time since the
last event, in which a new load's √t, t and t√t are all exact.
"""

import math

from ...compiling.fastmath import TINY, hermite_cubic
from ...compiling.kernels import compiled, inlined, summing
from ...inputs.arrays import Array
from ..consolidation import Model, State
from ..grid import Grid
from ..problem import Problem
from ..secondary import Secondary
from ..secondary.creep import sum_secondary
from . import Output

HIDDEN_BEND = 0.08  # of the first step's settlement: the error from a bend that neither of its ends shows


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
def displacement(secondary: Secondary, problem: Problem, segment: int, primary: float) -> float:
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
            readings[output.next_output, j] = displacement(secondary, problem, output.probe_segment[j], primary)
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
