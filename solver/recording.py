"""Reading the present state: the probes, and whether the soil is still physical."""

import math

from ..compiling.kernels import compiled, inlined, summing
from ..inputs.arrays import Array
from .interpolation import displacement
from .records import Reading, Status
from .secondary import secondary_rate, sum_secondary
from .ultimate import find_ultimate
from .work import Work

SLIVER_STRESS, SLIVER_ERROR = 1.0, 0.02  # kPa, and a share of the expected movement
SLIVER_STRAIN = 0.99  # in finite strain, a cell with no room left cannot be solved
LIFTED = 0.01  # of the expected movement
FIRST_HOLD = 0.05  # of the time since the last event, or of a day: the first stage toward the ultimate state


@compiled
def find_probes(work: Work) -> None:
    """The segment at whose top each probe lies."""
    for j in range(work.probe_count):
        probe, low, high = work.probes[j], 0, work.segment_count
        while low < high:
            middle = (low + high) >> 1
            segment = work.segments[middle]
            is_above = segment.top + 0.5 * segment.thickness < probe.depth
            is_above = segment.layer < probe.layer if probe.reading == Reading.LAYER_TOP else is_above
            low, high = (middle + 1, high) if is_above else (low, middle)
        work.probe_segment[j] = low
    work.ultimate_found = -1.0


@compiled
def record(work: Work, readings: Array) -> None:
    """At the next output time, which is now."""
    work.recorded_rate = work.rate
    if work.has_secondary:
        sum_secondary(work, work.time)
        work.recorded_rate += secondary_rate(work)
    for j in range(work.probe_count):
        reading, segment = work.probes[j].reading, work.probe_segment[j]
        if reading == Reading.RATE:
            value = work.recorded_rate
        elif reading == Reading.PORE_PRESSURE:
            value = _pressure_at(work, work.segments[segment].first if segment < work.segment_count else work.last)
        elif reading == Reading.ULTIMATE:
            value = _ultimate_settlement(work)
        else:
            value = displacement(work, j, work.marked_value[j])
        readings[work.output, j] = value


@compiled
def _ultimate_settlement(work: Work) -> float:
    """It is found again only if the loads have changed; NaN if it cannot be."""
    if work.first == work.last:
        return 0.0
    if work.varying or work.ultimate_found < work.event_time:
        is_solved = find_ultimate(work, FIRST_HOLD * min(work.time - work.event_time + 1e-3, 1.0))
        work.recorded_ultimate, work.ultimate_found = work.ultimate_settlement if is_solved else math.nan, work.time
    return work.recorded_ultimate


@compiled
def _pressure_at(work: Work, face: int) -> float:
    if face < work.first or work.first == work.last:
        return 0.0
    if not work.open[face]:
        return work.pressure[min(face, work.last - 1)]
    upper, lower = work.below[face - 1] * work.resistivity[face - 1], work.above[face] * work.resistivity[face]
    return (work.pressure[face - 1] * lower + work.pressure[face] * upper) / (upper + lower)


@inlined
def _floats(work: Work, i: int, is_lifted: bool) -> bool:
    """Water may collect under a tighter layer. But if it lifts the surface, or nothing weighs on it, it floats."""
    return (is_lifted | (work.total[i] <= work.relief[i])) & (work.stress[i] <= 0.0) & (work.lowest[i] > -math.inf)


@inlined
def _in_sliver(work: Work, i: int) -> bool:
    """A logarithmic law overshoots at a surface with no stress on it. That is borne while it adds next to nothing."""
    logarithmic, has_room = work.lowest[i] > -math.inf, not work.site.finite or work.strain[i] < SLIVER_STRAIN
    return logarithmic and has_room and work.initial_stress[i] < SLIVER_STRESS


@summing
def check_soil(work: Work) -> bool:
    """Note how far the soil has moved, and fail if it has no room, no voids or no stress left."""
    movement, suspects, is_lifted = 0.0, False, work.settlement < -LIFTED * work.movement
    for i in range(work.first, work.last):
        strain, volume = work.strain[i], work.initial_volume[i]
        movement += work.thickness[i] * abs(strain)
        suspects |= (strain >= 1.0) | ((volume != 1.0) & (volume * (1.0 - strain) <= 1.0))
        suspects |= _floats(work, i, is_lifted)
    work.peak_movement = max(work.peak_movement, movement)
    if not suspects:
        return True
    overshoot = 0.0
    for i in range(work.first, work.last):
        has_voids = work.initial_volume[i] != 1.0
        beyond = work.strain[i] - (1.0 - 1.0 / work.initial_volume[i] if has_voids else 1.0)
        if beyond >= 0.0:
            overshoot += work.thickness[i] * beyond
            if overshoot > SLIVER_ERROR * work.movement or not _in_sliver(work, i):
                return fail(work, Status.NO_VOIDS.value if has_voids else Status.FULL_STRAIN.value, i)
        if _floats(work, i, is_lifted):
            return fail(work, Status.NO_STRESS.value, i)
    return True


@compiled
def stall(work: Work) -> bool:
    """Fail where Newton's method was furthest from converging."""
    worst, largest = work.first, 0.0
    for i in range(work.first, work.last):
        if not math.isfinite(work.strain[i] + work.resistivity[i] + work.total[i]):
            return fail(work, Status.BAD_LAW.value, i)
        if abs(work.change[i] * work.slope[i]) > largest:
            worst, largest = i, abs(work.change[i] * work.slope[i])
    return fail(work, Status.STALLED.value, worst)


@compiled
def fail(work: Work, status: int, cell: int) -> bool:
    """Say what went wrong, when and in which layer. Always False."""
    outcome = work.outcome
    outcome.status, outcome.time, outcome.layer = status, work.time, 0
    while outcome.layer < work.layer_count - 1 and work.spans[outcome.layer].last <= cell:
        outcome.layer += 1
    return False
