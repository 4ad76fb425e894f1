"""Secondary compression, which drives out no water, and so follows the primary consolidation without changing it.

A cell creeps by `w Cα/(1 + e0)` for each tenfold of its layer's age, while the layer's degree of consolidation is at
least `primary_degree`. `w` is the share of the creep that the cell's load is large enough to cause, and the age grows
at the layer's mean `w`. A further load takes back the age that was spent creeping, by Bjerrum's rule. docs/laws.md
gives the rule in full. Nothing in it jumps with the size or the day of a load.
"""

import math

from ..compiling.kernels import compiled, inlined, summing
from .loading import shape_start
from .records import LoadKind
from .strata import share_with_like_layers
from .ultimate import FOREVER, find_ultimate, would_float
from .work import Clock, Work, call_law

FULL_CREEP_LOAD = 0.1  # of the initial effective stress: a load from which `w` is 1
LEAST_INITIAL_STRESS = 1.0  # kPa, that is counted there
LEAST_AGE = 1e-6  # days
NEAR_THE_END = 0.03  # of the degree of consolidation: under steady loads, the ultimate state drifts by less
LARGEST_SECANT = 2.0  # of the virgin slope: a larger rise in the ultimate strain is such drift, and not a load's
CROSSING_HALVINGS = 24


@compiled
def start_clocks(work: Work) -> None:
    """Before any load."""
    work.lateness, work.looked_at, work.ultimate_settlement, work.counted = 1.0, 0.0, 0.0, 0
    for i in range(1, work.last):
        work.uncarried[i] = work.reach[i] = work.loaded_strain[i] = 0.0
        work.loaded_stress[i] = work.initial_stress[i]
    for index in range(work.layer_count):
        layer, span, clock = work.layers[index], work.spans[index], work.clocks[index]
        clock.primary_age = clock.secondary_age = clock.begun = clock.share = clock.gained = 0.0
        clock.compression = clock.rate = clock.ultimate = clock.creeps_from = clock.creeps_until = 0.0
        if layer.secondary:
            call_law(work, layer.secondary, layer.creep_at, span.first, span.last)
    for j in range(work.segment_count):
        work.segments[j].secondary = work.segments[j].secondary_per_log = 0.0


@compiled
def follow_secondary(work: Work, after_jump: bool) -> bool:
    """After a step or an event: bring the creep up to now. False if the ultimate state cannot be solved.

    Where these loads would float the soil, the last state before that stands for the end.
    """
    _sum_progress(work)
    is_event = work.time == work.looked_at
    may_change = work.varying or is_event or (not work.linear and _nears_the_end(work))
    if may_change and work.first < work.last and not (find_ultimate(work, FOREVER) or would_float(work)):
        return False
    _sum_loading(work, may_change)
    if is_event:
        _sum_begun(work)
    for index in range(work.top_layer, work.layer_count):
        if work.layers[index].secondary:
            _advance_clock(work, index, after_jump)
    for j in range(work.segment_count):
        if work.layers[work.segments[j].layer].secondary:
            _creep(work, j, is_event)
    work.looked_at = work.time
    return True


@summing
def _sum_progress(work: Work) -> None:
    """Each layer's compression and its rate. Soil that has swelled is left out."""
    for index in range(work.layer_count):
        compression = rate = 0.0
        for i in range(max(work.spans[index].first, work.first), work.spans[index].last):
            thickness = work.thickness[i] if work.strain[i] > 0.0 else 0.0
            compression += thickness * work.strain[i]
            rate += thickness * work.strain_rate[i]
        work.layer_compression[index], work.layer_rate[index] = compression, rate
    share_with_like_layers(work, work.layer_compression)
    share_with_like_layers(work, work.layer_rate)


@compiled
def _nears_the_end(work: Work) -> bool:
    """Whether any layer may end its primary consolidation in the step just taken."""
    for index in range(work.top_layer, work.layer_count):
        layer, clock = work.layers[index], work.clocks[index]
        if layer.secondary and not layer.primary_time and clock.compression < layer.primary_degree * clock.ultimate:  # noqa: SIM102
            if work.layer_compression[index] > (layer.primary_degree - NEAR_THE_END) * clock.ultimate:
                return True
    return False


@compiled
def _sum_loading(work: Work, changed: bool) -> None:
    """Over the step: each layer's mean `w`, and by how many e-folds new load has taken back its age."""
    if not (changed or work.loading_changed):
        return
    work.loading_changed = changed
    for index in range(work.layer_count):
        _sum_layer_loading(work, index)
    share_with_like_layers(work, work.layer_thickness)
    share_with_like_layers(work, work.layer_ultimate)
    share_with_like_layers(work, work.layer_share)
    share_with_like_layers(work, work.layer_rise)
    share_with_like_layers(work, work.layer_slope)


@summing
def _sum_layer_loading(work: Work, index: int) -> None:
    total = ultimate = share = rise = slope = 0.0
    first, last = max(work.spans[index].first, work.first), work.spans[index].last
    for i in range(first, last if work.layers[index].secondary else 0):
        thickness, strain, stress = work.thickness[i], work.ultimate_strain[i], work.ultimate_stress[i]
        reach = creep_reach(work, i, stress)
        work.creep_share[i], work.reach[i] = _mean_share(work.reach[i], reach), reach
        by_load = LARGEST_SECANT * work.virgin_slope[i] * (stress - work.loaded_stress[i])
        rise += thickness * max(min(strain - work.loaded_strain[i], by_load), 0.0)
        work.loaded_strain[i], work.loaded_stress[i] = strain, stress
        total += thickness
        ultimate += thickness * max(strain, 0.0)
        share += thickness * work.creep_share[i]
        slope += thickness * work.secondary_slope[i]
    work.layer_thickness[index], work.layer_ultimate[index], work.layer_share[index] = total, ultimate, share
    work.layer_rise[index], work.layer_slope[index] = rise, slope


@compiled
def _sum_begun(work: Work) -> None:
    """For a `start`, which counts from when a load begins, and not from when it has grown large enough."""
    for index in range(work.layer_count):
        span, begun, full_load = work.spans[index], 0.0, 0.0
        for i in range(span.first, span.last if work.layers[index].primary_time else 0):
            stress = 0.0 if work.time else work.rest_stress[i] - work.initial_stress[i]
            for j in range(work.counted, work.started):
                is_on_ground = work.loads[j].kind < LoadKind.VACUUM
                share = work.shapes[shape_start(work, work.shape_of[j]) + i] if is_on_ground else 1.0
                stress += max(share * (work.loads[j].amount - work.loads[j].resting), 0.0)
            begun += work.thickness[i] * stress
            full_load += work.thickness[i] * FULL_CREEP_LOAD * max(work.initial_stress[i], LEAST_INITIAL_STRESS)
        work.clocks[index].begun += begun
        work.layer_begun[index], work.layer_full_load[index] = work.clocks[index].begun, full_load
    share_with_like_layers(work, work.layer_begun)
    share_with_like_layers(work, work.layer_full_load)
    work.counted = work.started


@inlined
def creep_reach(work: Work, i: int, stress: float) -> float:
    """A cell's `w` under this stress, before it is held between 0 and 1."""
    initial = work.initial_stress[i]
    return (stress - initial) / (FULL_CREEP_LOAD * max(initial, LEAST_INITIAL_STRESS))


@inlined
def _mean_share(before: float, after: float) -> float:
    """The mean of a number that is held between 0 and 1, as it goes steadily from `before` to `after`."""
    low, high = min(before, after) - 1e-12, max(before, after) + 1e-12
    start, end = min(max(low, 0.0), 1.0), min(max(high, 0.0), 1.0)
    area = 0.5 * (start + end) * (end - start) + (max(high, 1.0) - max(low, 1.0))
    return area / (high - low + 1e-300)


@compiled
def _advance_clock(work: Work, index: int, after_jump: bool) -> None:
    """Find the part of the step in which the layer creeps, and its ages when that begins and when the step ends."""
    layer, clock, start, end = work.layers[index], work.clocks[index], work.looked_at, work.time
    if layer.primary_time:
        clock.share, taken_back = min(work.layer_begun[index] / work.layer_full_load[index], 1.0), 0.0
    else:
        clock.share = work.layer_share[index] / (work.layer_thickness[index] + 1e-300)
        taken_back = work.layer_rise[index] / (work.layer_slope[index] + 1e-300)
    if end == start:
        clock.secondary_age *= math.exp(-taken_back)
    else:
        clock.decay = taken_back / (end - start)
        begins, ends = _creeping_part(work, index, after_jump)
        clock.creeps_from, clock.creeps_until = start + begins * (end - start), start + ends * (end - start)
        clock.first_primary_age = clock.primary_age + clock.share * (clock.creeps_from - start)
        clock.first_secondary_age = clock.secondary_age * (math.exp(-begins * taken_back) if taken_back else 1.0)
        clock.gained, clock.secondary_age = _creep_until(clock, end)
        clock.primary_age = clock.first_primary_age + clock.share * (end - clock.creeps_until)
        clock.secondary_age *= math.exp((ends - 1.0) * taken_back) if taken_back else 1.0
    clock.compression, clock.rate = work.layer_compression[index], work.layer_rate[index]
    clock.ultimate = work.layer_ultimate[index]


@compiled
def _creeping_part(work: Work, index: int, after_jump: bool) -> tuple[float, float]:
    """As shares of the step. The compression is a cubic in time, and the ultimate one a straight line."""
    layer, clock, days = work.layers[index], work.clocks[index], work.time - work.looked_at
    if layer.primary_time:
        age_to_go = layer.primary_time * clock.share - clock.primary_age - clock.secondary_age
        return min(max(age_to_go / (clock.share * days + 1e-300), 0.0), 1.0), 1.0
    goal, change = layer.primary_degree * work.layer_ultimate[index], work.layer_compression[index] - clock.compression
    first_goal = layer.primary_degree * clock.ultimate if work.varying else goal
    creeps_at_first, creeps_at_last = clock.compression > first_goal, work.layer_compression[index] > goal
    if creeps_at_first == creeps_at_last:
        return 0.0 if creeps_at_last else 1.0, 1.0
    first_slope, last_slope = change if after_jump else clock.rate * days, work.layer_rate[index] * days
    low, high = 0.0, 1.0
    for _ in range(CROSSING_HALVINGS):
        share = 0.5 * (low + high)
        bend = (1.0 - share) * (first_slope - change) - share * (last_slope - change)
        creeps = clock.compression + share * (change + (1.0 - share) * bend) > first_goal + share * (goal - first_goal)
        low, high = (share, high) if creeps == creeps_at_first else (low, share)
    return (high, 1.0) if creeps_at_last else (0.0, high)


@compiled
def _creep_until(clock: Clock, time: float) -> tuple[float, float]:
    """The e-folds of age spent creeping from the start of the last step to a time in it, and the secondary age then.

    That age grows at `share` and decays at `decay`, so both have closed forms.
    """
    days = min(time, clock.creeps_until) - clock.creeps_from
    if days <= 0.0:
        return 0.0, clock.first_secondary_age
    primary, secondary = max(clock.first_primary_age, LEAST_AGE * clock.share), clock.first_secondary_age
    decayed = clock.decay * days
    lost = -math.expm1(-decayed) if decayed else 0.0
    gain = clock.share * days * (lost / decayed if decayed else 1.0) - secondary * lost
    folds = decayed + math.log(max(1.0 + gain / (primary + secondary + 1e-300), 1e-300))
    return folds * clock.share / (clock.decay * primary + clock.share + 1e-300), secondary + gain


@summing
def _creep(work: Work, j: int, is_event: bool) -> None:
    """Add the step's creep to a segment's cells. At an event there is none, but soil may have been dug out."""
    segment = work.segments[j]
    gained, crept, per_log = 0.0 if is_event else work.clocks[segment.layer].gained, 0.0, 0.0
    for i in range(max(segment.first, work.first), segment.last):
        slope = work.creep_share[i] * work.secondary_slope[i]
        work.secondary[i] += slope * gained
        crept += work.thickness[i] * work.secondary[i]
        per_log += work.thickness[i] * slope
    segment.secondary, segment.secondary_per_log = crept, segment.secondary_per_log if is_event else per_log


@compiled
def sum_secondary(work: Work, time: float) -> None:
    """Set `secondary_below` for each segment, at a time in the last step."""
    total = work.secondary_below[work.segment_count] = 0.0
    for j in range(work.segment_count - 1, -1, -1):
        segment = work.segments[j]
        clock = work.clocks[segment.layer]
        total += segment.secondary
        if clock.gained and time < clock.creeps_until:
            total -= segment.secondary_per_log * (clock.gained - _creep_until(clock, time)[0])
        work.secondary_below[j] = total


@compiled
def secondary_rate(work: Work) -> float:
    """What the creep adds to the rate of settlement, at the end of the last step."""
    rate = 0.0
    for j in range(work.segment_count):
        clock = work.clocks[work.segments[j].layer]
        if clock.gained and clock.creeps_until >= work.time * (1.0 - 1e-12):
            rate += work.segments[j].secondary_per_log * clock.share / (clock.primary_age + clock.secondary_age)
    return rate
