"""The pore pressures that are held: beyond the two faces, in aquifers and in drains. All are over those at rest.

A drawdown in the aquifer that holds the water table moves the table, and changes the weight of the soil that it passes.
Anywhere else it only lowers the pressure. Drains hold the level of the water at the surface, unless given their own.
"""

from ..compiling.kernels import compiled, inlined
from .ground import artesian_pressure
from .records import BASE, DRAINS, EVERY_AQUIFER, TOP, Load, LoadKind
from .work import Work


@compiled
def find_aquifers(work: Work) -> None:
    """Join the free-draining layers that touch, and find those that hold the water table."""
    table, top = work.site.water_depth, 0.0
    work.table_aquifer, work.table_base, work.table_moves = -1, 0.0, False
    for index in range(work.layer_count):
        layer, span = work.layers[index], work.spans[index]
        joined = index > 0 and work.layers[index - 1].free
        span.aquifer = (work.spans[index - 1].aquifer if joined else index) if layer.free else -1
        if layer.free and not layer.head and (top <= table or index == 0) and table <= top + layer.thickness:
            work.table_aquifer = span.aquifer
        top += layer.thickness
        work.table_base = top if layer.free and span.aquifer == work.table_aquifer else work.table_base
    for j in range(work.load_count):
        work.table_moves |= work.loads[j].kind == LoadKind.DRAWDOWN and _moves_table(work, work.loads[j].layer)


@inlined
def _acts_in(work: Work, where: int, aquifer: int) -> bool:
    """Whether a drawdown at `where` acts in this aquifer."""
    if where == EVERY_AQUIFER:
        return aquifer > 0
    index = work.layer_count - 1 if where == BASE else max(where, 0)
    return where != DRAINS and aquifer >= 0 and work.spans[index].aquifer == aquifer


@inlined
def _moves_table(work: Work, where: int) -> bool:
    return where == TOP or _acts_in(work, where, work.table_aquifer)


@compiled
def clear_suctions(work: Work) -> None:
    work.vacuum = work.vacuum_rate = work.base_suction = work.base_suction_rate = work.fall = work.fall_rate = 0.0
    work.drain_suction = work.drain_suction_rate = work.drain_fall = work.drain_fall_rate = 0.0
    for index in range(work.layer_count):
        work.spans[index].suction = work.spans[index].suction_rate = 0.0


@compiled
def add_suction(work: Work, load: Load, amount: float, rate: float) -> None:
    """A vacuum or a drawdown, as it stands at an event."""
    where, water = load.layer, work.site.water_weight
    if where == DRAINS and load.kind == LoadKind.VACUUM:
        work.drain_suction, work.drain_suction_rate = work.drain_suction + amount, work.drain_suction_rate + rate
        return
    if where == DRAINS:
        work.drain_fall, work.drain_fall_rate = work.drain_fall + amount / water, work.drain_fall_rate + rate / water
        return
    if load.kind == LoadKind.VACUUM:
        work.vacuum, work.vacuum_rate = work.vacuum + amount, work.vacuum_rate + rate
        return
    if where in (BASE, EVERY_AQUIFER):
        work.base_suction, work.base_suction_rate = work.base_suction + amount, work.base_suction_rate + rate
    if _moves_table(work, where):
        work.fall, work.fall_rate = work.fall + amount / water, work.fall_rate + rate / water
    for index in range(work.layer_count):
        span = work.spans[index]
        if span.aquifer != work.table_aquifer and _acts_in(work, where, span.aquifer):
            # Sand that lies wholly above the water has none to lose.
            wet = work.layers[index].wet_from < span.top + work.layers[index].thickness
            if wet or (index + 1 < work.layer_count and work.layers[index + 1].free):
                span.suction, span.suction_rate = span.suction + amount, span.suction_rate + rate


@compiled
def hold_pressures(work: Work, since: float) -> None:
    """Set the ghosts and the outlets, so many days after the last event, and add the table's share to `total`."""
    site, vacuum = work.site, work.vacuum + work.vacuum_rate * since
    lowest = max(work.table_base, work.surface, site.water_depth)
    work.table = min(site.water_depth + work.fall + work.fall_rate * since, lowest)
    table_at_top = work.table_aquifer < 0 or work.table_aquifer <= work.top_layer
    top_level = work.table if table_at_top else site.water_depth
    at_surface = artesian_pressure(work, work.layers[work.top_layer], work.surface) if work.surface else 0.0
    work.pressure[work.first - 1] = _moved(work, work.surface, top_level) - at_surface - vacuum
    work.pressure[work.last] = -(work.base_suction + work.base_suction_rate * since)
    drain_level = (site.water_depth if site.drain_level_held else top_level) + work.drain_fall
    drain_level += work.drain_fall_rate * since
    in_drains = vacuum + work.drain_suction + work.drain_suction_rate * since
    blanket = site.top_drained  # sand under a drained top shares its vacuum
    for index in range(work.top_layer, work.layer_count):
        span, free = work.spans[index], work.layers[index].free
        blanket &= free
        if free:
            level = work.table if span.aquifer == work.table_aquifer else site.water_depth
            suction = span.suction + span.suction_rate * since + blanket * vacuum
            for i in range(span.present, span.last):
                work.outlet[i] = _moved(work, work.depth[i], level) - suction
        else:
            for i in range(span.present, span.last):
                work.outlet[i] = _moved(work, work.depth[i], drain_level) - work.artesian[i] - in_drains
    work.wetted_to_table = wetted_down_to(work, max(work.table, work.surface))
    if work.table != site.water_depth:
        was, now = wetted_down_to(work, site.water_depth), wetted_down_to(work, work.table)
        for i in range(work.first, work.last):
            wetted = work.wetted[i]
            before = was if site.water_depth < work.depth[i] else wetted
            work.total[i] += before - (now if work.table < work.depth[i] else wetted)


@inlined
def _moved(work: Work, depth: float, level: float) -> float:
    """The change of pore pressure at a depth, where the water has moved from the table at rest to `level`."""
    return work.site.water_weight * (max(depth - level, 0.0) - max(depth - work.site.water_depth, 0.0))


@compiled
def sum_wetting(work: Work) -> None:
    """Set `wetted`, from the present surface."""
    wetted = 0.0
    for i in range(work.first, work.last):
        work.wetted[i] = wetted + work.wetting[i] * work.above[i]
        wetted += work.wetting[i] * work.thickness[i]


@compiled
def wetted_down_to(work: Work, depth: float) -> float:
    """The weight lost in drying from the surface to this depth. Above the surface, that is open water's."""
    if depth <= work.surface:
        return work.site.water_weight * (depth - work.surface)
    i = cell_at(work, depth)
    return work.wetted[i] + work.wetting[i] * (depth - work.depth[i])


@inlined
def cell_at(work: Work, depth: float) -> int:
    i = min(max(work.table_cell, work.first), work.last - 1)
    while i > work.first and work.depth[i - 1] + work.below[i - 1] >= depth:
        i -= 1
    while i < work.last - 1 and work.depth[i] + work.below[i] < depth:
        i += 1
    work.table_cell = i
    return i
