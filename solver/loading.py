"""Loads in time and with depth: the total stress.

Between two events every load is steady or on a ramp, so the loads are summed at each event, and not at every stage.
"""

from ..compiling.kernels import compiled, inlined
from .ageing import add_increment, age_loads, merge_increments
from .footprints import cover, first_felt, influence
from .ground import weigh
from .recompression import has_two_cv
from .records import Footprint, Load, LoadKind
from .strata import find_likeness
from .surface import dig, place
from .water import add_suction, clear_suctions, find_aquifers, hold_pressures, sum_wetting
from .work import Work

PLACED_WEIGHT = 8.0  # kN/m³, buoyant: enough for a rough size of the loads


@compiled
def plan_loads(work: Work) -> None:
    """List the events, and find the loads that spread alike. The loads are in order of their start."""
    site = work.site
    work.event_count = work.shape_count = 0
    work.ageing = work.two_cv = work.needs_storage = work.moves_water = work.has_secondary = False
    work.load_scale = 0.0
    find_aquifers(work)
    find_likeness(work)
    has_fill = reshaped = False
    base = 0.0
    for index in range(work.layer_count):
        base += work.layers[index].thickness
    _add_event(work, site.drain_start)
    for j in range(work.load_count):
        load = work.loads[j]
        _add_event(work, load.start)
        _add_event(work, load.start + load.duration)
        has_fill |= load.kind == LoadKind.FILL
        work.moves_water |= load.kind >= LoadKind.VACUUM
        is_placed = load.kind == LoadKind.PLACEMENT
        reshaped |= is_placed and load.duration > 0.0
        work.load_scale += PLACED_WEIGHT * work.layers[load.layer].thickness if is_placed else max(load.amount, 0.0)
        work.shape_of[j], work.pile_of[j] = -1, _pile(work, j)
        work.felt_from[j] = first_felt(work, load, base)
        for earlier in range(j - 1, -1, -1):
            if _spread_alike(load, work.loads[earlier]):
                work.shape_of[j] = work.shape_of[earlier]
                break
        if work.shape_of[j] < 0 and load.kind < LoadKind.VACUUM:
            work.shape_of[j] = work.shape_count
            work.shape_count += 1
    work.sinking = site.submergence and (has_fill or site.water_depth > 0.0 or work.table_moves)
    work.buoyant = work.sinking or has_fill
    work.linear = not (site.finite or work.sinking or reshaped)
    for index in range(work.layer_count):
        layer = work.layers[index]
        work.ageing |= layer.ageing != 0
        work.two_cv |= has_two_cv(layer)
        work.needs_storage |= layer.needs_storage
        work.has_secondary |= layer.secondary != 0
        work.linear &= layer.proportional and (layer.fixed_permeability or layer.needs_storage or layer.free)


@compiled
def _add_event(work: Work, time: float) -> None:
    at = work.event_count
    while at > 0 and work.events[at - 1] > time:
        at -= 1
    if at > 0 and work.events[at - 1] == time:
        return
    for j in range(work.event_count, at, -1):
        work.events[j] = work.events[j - 1]
    work.events[at] = time
    work.event_count += 1


@compiled
def _pile(work: Work, j: int) -> int:
    """The first load with the same centre as this one."""
    load, first = work.loads[j], 0
    while work.loads[first].offset != load.offset or work.loads[first].offset_along != load.offset_along:
        first += 1
    return first


@compiled
def _spread_alike(one: Load, other: Load) -> bool:
    alike = max(one.kind, other.kind) <= LoadKind.FILL and one.footprint == other.footprint and one.depth == other.depth
    alike &= one.width == other.width and one.first_piece == other.first_piece and one.raised == other.raised
    return alike and one.offset == other.offset and one.offset_along == other.offset_along


@inlined
def shape_start(work: Work, number: int) -> int:
    """Where in `work.shapes` a shape's cell 0 is."""
    return number * (work.last + 1)


@compiled
def spread_loads(work: Work) -> None:
    """Each shape's value in each cell. A load is not felt above its depth."""
    done = 0
    for j in range(work.load_count):
        load = work.loads[j]
        if work.shape_of[j] != done:
            continue
        shape, done = shape_start(work, done), done + 1
        work.shape_cover[done - 1] = cover(work, load)
        for i in range(1, work.last):
            below = work.depth[i] - load.depth
            work.shapes[shape + i] = influence(work, load, below) if below > 0.0 else 0.0
        if load.kind == LoadKind.PLACEMENT:
            _spread_placed(work, load, shape)
        elif load.kind == LoadKind.EXCAVATION:
            _spread_dug(work, j, shape)


@compiled
def _spread_placed(work: Work, load: Load, shape: int) -> None:
    """A layer's weight. While the layer grows, `_add_growing_weight` corrects this."""
    span = work.spans[load.layer]
    load.amount = max(weigh(work, load.layer), 1e-300)
    for i in range(span.first, span.last):
        work.shapes[shape + i] = work.own_weight[i] / load.amount


@compiled
def _spread_dug(work: Work, j: int, shape: int) -> None:
    """The soil's effective weight comes off, but leaves the new surface at its floor."""
    load, weight = work.loads[j], 0.0
    for i in range(1, work.last):
        if load.depth - load.height < work.depth[i] < load.depth:
            weight += work.weight[i] * work.thickness[i]
    weight = -load.amount if load.footprint == Footprint.OUTLINE else weight
    load.amount = -weight
    for index in range(work.layer_count):
        span = work.spans[index]
        for i in range(span.first, span.last):
            if weight > 0.0 and work.layers[index].remembers and work.depth[i] > load.depth:
                spare = work.rest_stress[i] + work.artesian[i] - span.floor - _dug_before(work, j, i)
                work.shapes[shape + i] = min(work.shapes[shape + i], max(spare, 0.0) / weight)


@inlined
def _dug_before(work: Work, own: int, i: int) -> float:
    """The stress that shallower or earlier excavations have taken from a cell."""
    load, taken = work.loads[own], 0.0
    for j in range(work.load_count):
        other = work.loads[j]
        if other.kind == LoadKind.EXCAVATION and (other.depth < load.depth or (other.depth == load.depth and j < own)):
            taken -= other.amount * work.shapes[shape_start(work, work.shape_of[j]) + i]
    return taken


@inlined
def applied(load: Load, time: float) -> float:
    """The fraction of a load that has begun."""
    return 1.0 if time >= load.start + load.duration else (time - load.start) / load.duration


@compiled
def clear_loads(work: Work) -> None:
    """Before any has begun."""
    work.started = work.open_count = work.increment_count = work.lift_count = 0
    for i in range(1, work.last):
        work.finished_total[i] = work.rest_stress[i]


@compiled
def begin_interval(work: Work) -> None:
    """At an event: place and dig, open the drains, and sum the loads and their rates until the next event."""
    now = work.time
    work.event_time, work.varying, work.loaded = now, work.ageing, False
    while work.started < work.load_count and work.loads[work.started].start <= now:
        load = work.loads[work.started]
        work.abrupt |= load.duration == 0.0 or load.kind == LoadKind.EXCAVATION
        if load.kind == LoadKind.PLACEMENT:
            place(work, work.started)
        elif load.digs:
            dig(work, load)
        if load.kind == LoadKind.FILL:
            work.lifts[work.lift_count].load, work.lifts[work.lift_count].height = work.started, load.height
            work.lift_count += 1
        if work.ageing and load.kind < LoadKind.VACUUM:
            add_increment(work, load, work.shape_of[work.started])
        work.open_loads[work.open_count] = work.started
        work.started, work.open_count = work.started + 1, work.open_count + 1
    if work.site.drain_depth > 0.0 and not work.draining and now >= work.site.drain_start:
        work.draining = work.abrupt = True
    if work.ageing:
        merge_increments(work)
    _merge_lifts(work)
    _sum_loads(work)


@compiled
def _sum_loads(work: Work) -> None:
    """A load on the ground that is complete is added to the stress for good, and is not looked at again."""
    now, count = work.time, 0
    clear_suctions(work)
    for i in range(1, work.last):
        work.event_total[i], work.total_rate[i] = work.finished_total[i], 0.0
    for k in range(work.open_count):
        j = work.open_loads[k]
        load, shape = work.loads[j], shape_start(work, work.shape_of[j])
        amount = load.amount * applied(load, now) - load.resting
        rate = load.amount / load.duration if now < load.start + load.duration else 0.0
        work.varying |= rate != 0.0
        if load.kind >= LoadKind.VACUUM:
            add_suction(work, load, amount, rate)
        else:
            for i in range(1, work.last):
                work.event_total[i] += amount * work.shapes[shape + i]
                work.total_rate[i] += rate * work.shapes[shape + i]
                work.finished_total[i] += 0.0 if rate else amount * work.shapes[shape + i]
        if rate or load.kind >= LoadKind.VACUUM:
            work.open_loads[count], count = j, count + 1
    work.open_count = count


@compiled
def _merge_lifts(work: Work) -> None:
    """Two complete lifts of one shape and weight, the one on the other, sink as one."""
    count = min(work.lift_count, 1)
    for k in range(1, work.lift_count):
        lower, upper = work.lifts[count - 1], work.lifts[k]
        one, other = work.loads[lower.load], work.loads[upper.load]
        alike = work.shape_of[lower.load] == work.shape_of[upper.load] and one.relief == other.relief
        complete = min(applied(one, work.time), applied(other, work.time)) == 1.0
        if alike and complete and one.footprint != Footprint.OUTLINE:
            lower.height += upper.height
        else:
            work.lifts[count], count = upper, count + 1
    work.lift_count = count


@compiled
def apply_loads(work: Work, time: float) -> None:
    """The total stress in each cell, and the pore pressures that are held."""
    since = time - work.event_time
    for i in range(work.first, work.last):
        work.total[i] = work.event_total[i] + work.total_rate[i] * since
    for index in range(work.top_layer, work.layer_count if work.ageing else 0):
        if work.layers[index].ageing:
            _add_ageing(work, index, time)
    if work.growing >= 0:
        _add_growing_weight(work, time)
    if not work.loaded and (work.table_moves or work.site.water_depth > 0.0):
        sum_wetting(work)
    if work.moves_water or not work.loaded:
        hold_pressures(work, since)
    work.loaded = True


@compiled
def _add_ageing(work: Work, index: int, time: float) -> None:
    """Put the equivalent loads in place of the real ones.

    What the soil had yet to carry is a load from time zero, but no more than an excavation has left on it.
    """
    first, last = work.spans[index].present, work.spans[index].last
    mean_factor, first_factor = age_loads(work, work.layers[index], time)
    for i in range(first, last):
        work.total[i] += (first_factor - 1.0) * min(work.rest_stress[i] - work.initial_stress[i], work.total[i])
        work.load_factor[i] = mean_factor
    for number in range(work.shape_count):
        amount, shape = work.added_by_age[number], shape_start(work, number)
        for i in range(first, last if amount else 0):
            work.total[i] += amount * work.shapes[shape + i]


@compiled
def _add_growing_weight(work: Work, time: float) -> None:
    """Put the weight that has really arrived in place of the growing layer's ramp."""
    load, top = work.loads[work.growing], work.first
    last = work.spans[load.layer].last
    to_come = work.own_weight[top] + work.weight[top] * (work.surface - work.depth[top])
    for i in range(top + 1, last):
        work.total[i] = work.rest_stress[i] + work.own_weight[i] - to_come
    work.total[top] = work.rest_stress[top] + work.weight[top] * work.above[top]
    beyond_ramp = load.amount * (1.0 - applied(load, time)) - to_come
    for i in range(last, work.last):
        work.total[i] += beyond_ramp * work.load_factor[i]
