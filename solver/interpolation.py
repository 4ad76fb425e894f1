"""Displacements between the ends of steps, so that steps need not land on output times.

Each is a cubic through the values and the rates at a step's two ends. Its variable is the root of the time since the
last event, in which a new load's √t, t and t√t are all exact.
"""

import math

from ..compiling.kernels import compiled, inlined, summing
from ..inputs.arrays import Array
from .secondary import sum_secondary
from .work import Work

HIDDEN_BEND = 0.08  # of the step's settlement


@summing
def _sum_below(work: Work) -> None:
    """The compression below the top of each segment, and its rate."""
    value = rate = work.moved_below[work.segment_count] = work.rate_below[work.segment_count] = 0.0
    for j in range(work.segment_count - 1, -1, -1):
        for i in range(max(work.segments[j].first, work.first), work.segments[j].last):
            value += work.thickness[i] * work.strain[i]
            rate += work.thickness[i] * work.strain_rate[i]
        work.moved_below[j], work.rate_below[j] = value, rate


@compiled
def mark(work: Work) -> None:
    """Keep the present displacements and their rates, and those that were kept before."""
    work.earlier_time, work.marked_time = work.marked_time, work.time
    is_summed = False
    for j in range(work.probe_count):
        segment = work.probe_segment[j]
        if segment and not is_summed:
            _sum_below(work)
            is_summed = True
        work.earlier_value[j], work.earlier_rate[j] = work.marked_value[j], work.marked_rate[j]
        work.marked_value[j] = work.moved_below[segment] if segment else work.settlement
        work.marked_rate[j] = work.rate_below[segment] if segment else work.rate


@inlined
def displacement(work: Work, j: int, primary: float) -> float:
    """A probe's, with the secondary compression that was last summed."""
    return primary + work.secondary_below[work.probe_segment[j]] if work.has_secondary else primary


@compiled
def interpolate(work: Work, times: Array, readings: Array, after_jump: bool) -> None:
    """Read the displacements at the output times that lie between the last two marks, short of the later one."""
    start, days = work.earlier_time, work.marked_time - work.earlier_time
    early, late = math.sqrt(start - work.event_time), math.sqrt(work.marked_time - work.event_time)
    early_span, late_span = _spans(early, late, days)
    while work.output < len(times) and times[work.output] < work.marked_time:
        time = times[work.output]
        share = (time - start) * (early + late) / (days * (early + math.sqrt(time - work.event_time)) + 1e-300)
        if work.has_secondary:
            sum_secondary(work, time)
        for j in range(work.probe_count):
            change = work.marked_value[j] - work.earlier_value[j]
            # After a jump the curve may start as √t or as t. The step is so short that either will do.
            first = 0.5 * change if after_jump else early_span * work.earlier_rate[j]
            last = 1.5 * change if after_jump else late_span * work.marked_rate[j]
            bend = (1.0 - share) * (first - change) - share * (last - change)
            primary = work.earlier_value[j] + share * (change + (1.0 - share) * bend)
            readings[work.output, j] = displacement(work, j, primary)
        work.output += 1


@inlined
def _spans(early: float, late: float, days: float) -> tuple[float, float]:
    """The days by which a rate at each end is multiplied, to give the slope against the share of the step."""
    scale = 2.0 * days / (early + late)
    return scale * early, scale * late


@compiled
def interpolation_doubt(work: Work, days: float) -> float:
    """In metres: by how much the settlement in the step just tried is not a plain curve in that variable."""
    since, change = work.time - work.event_time, work.settlement - work.old_settlement
    early_span, late_span = _spans(math.sqrt(since), math.sqrt(since + days), days)
    if since:
        return abs(early_span * work.old_rate + late_span * work.rate - 2.0 * change)
    # The first step's cubic does not use the rate at the event. It may also hide a bend that neither end shows.
    return abs(days * work.old_rate + late_span * work.rate - 3.0 * change) + HIDDEN_BEND * abs(change)
