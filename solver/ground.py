"""The ground before anything happens: its stresses and its void ratios."""

import math

from ..compiling.fastmath import LN10, log
from ..compiling.kernels import compiled, inlined
from .footprints import influence
from .records import Layer
from .soil import DEFAULT_SWELLING, ask_curve, join_alike
from .work import Work

MOST_ROUNDS = 50
WEIGHT_ERROR = 1e-3  # of the tolerance

LOWEST_FLOOR = 1e-3  # kPa: it holds a fraction of a millimetre of clay
LEAST_STRESS = 0.01  # of the floor
ROOM_USED = 0.8  # of its room, by the soil at the floor under all the loads
PLACED_STRESSES = (1e-9, 1e5)  # kPa: where a placed void ratio is looked for
FLOOR_HALVINGS, PLACED_HALVINGS = 10, 45  # of the logarithm's range


@compiled
def seat_ground(work: Work) -> int:
    """Set every cell at its initial stress. A placed layer is uniform, and is no load yet on those below.

    Returns the first cell that the water below it would lift, or 0.
    """
    overburden, at_rest, lifted = work.site.preload, not work.layers[work.layer_count - 1].placed, 0
    _spread_resting_loads(work)
    join_alike(work)
    for index in range(work.layer_count):
        layer, span = work.layers[index], work.spans[index]
        for i in range(span.first, span.last):
            work.artesian[i] = artesian_pressure(work, layer, work.depth[i])
        if layer.placed:
            seating = 0.0 if at_rest or layer.placed_void_ratio else overburden
            span.floor = _placed_stress(work, index) if layer.placed_void_ratio else layer.floor
            _seat_layer(work, index, max(seating, span.floor), 0.0, span.last)
            continue
        overburden = max(overburden, layer.floor) if layer.starts_at_floor else overburden
        span.floor = _lower_bound(work, index, overburden)
        span.top_stress = max(overburden, span.floor)
        overburden += _seat_under_own_weight(work, index, overburden)
        if not lifted and (layer.remembers or layer.unit_weight or layer.specific_gravity):
            for i in range(span.last - 1, span.first - 1, -1):
                lifted = i if work.floor_gap[i] > span.floor and work.artesian[i] > 0.0 else lifted
    work.shortfall = 0.0
    for i in range(1, work.last):
        work.shortfall = max(work.shortfall, work.rest_stress[i] - work.initial_stress[i])
    return lifted


@compiled
def _spread_resting_loads(work: Work) -> None:
    for i in range(1, work.last):
        work.resting[i] = 0.0
    for j in range(work.load_count):
        load = work.loads[j]
        if load.resting:
            for i in range(1, work.last):
                if work.depth[i] > load.depth:
                    work.resting[i] += load.resting * influence(work, load, work.depth[i] - load.depth)


@inlined
def artesian_pressure(work: Work, layer: Layer, depth: float) -> float:
    """The pore pressure at rest, less the hydrostatic one."""
    under_table = depth - work.site.water_depth
    at_rest = under_table + (layer.head + layer.head_gradient * depth) if depth >= layer.wet_from else 0.0
    return work.site.water_weight * (at_rest - max(under_table, 0.0))


@compiled
def _seat_under_own_weight(work: Work, index: int, top_stress: float) -> float:
    """Returns that weight. It may depend on the void ratio, and that on the weight, so go round until they agree."""
    layer, span, weight = work.layers[index], work.spans[index], 0.0
    if layer.specific_gravity:
        _seat_layer(work, index, top_stress, 0.0, span.last)
    for _ in range(MOST_ROUNDS):
        before, weight = weight, weigh(work, index)
        _seat_layer(work, index, top_stress, 1.0, span.last)
        agree = abs(weight - before) <= WEIGHT_ERROR * work.site.tolerance * (top_stress + weight)
        if agree or not layer.specific_gravity:
            break
    return weight


@compiled
def weigh(work: Work, index: int) -> float:
    """Set a layer's effective weight in each cell and down to each node. Returns it at the layer's base."""
    layer, span, site, stress = work.layers[index], work.spans[index], work.site, 0.0
    for i in range(span.first, span.last):
        saturated = layer.unit_weight
        if layer.specific_gravity:
            saturated = ((layer.specific_gravity - 1.0) / work.initial_volume[i] + 1.0) * site.water_weight
        work.wetting[i] = max(saturated - layer.moist_unit_weight, 0.0) if layer.moist_unit_weight else 0.0
        weight = saturated - (work.wetting[i] if work.depth[i] < layer.wet_from else 0.0)
        weight -= site.water_weight if saturated and work.depth[i] >= site.water_depth else 0.0
        work.weight[i], work.own_weight[i] = weight, stress + weight * work.above[i]
        stress += weight * work.thickness[i]
    return stress


@compiled
def _lower_bound(work: Work, index: int, top_stress: float) -> float:
    """The least initial stress: too small to matter, unless the soil that starts there would run out of room.

    That could seal the surface or leave a cell no volume, so then it is raised, up to the law's own floor.
    """
    layer, i = work.layers[index], work.spans[index].first
    weightless = not (top_stress or layer.unit_weight or layer.specific_gravity)
    if layer.starts_at_floor or weightless or not layer.remembers:
        return layer.floor
    fixes_voids = layer.on_void_ratio and not layer.void_ratio  # so where it starts does not change where it ends
    harmless = fixes_voids or not (work.site.finite or could_seal(layer))
    low, high = LOWEST_FLOOR, layer.floor
    if harmless or top_stress - work.artesian[i] >= high or _has_room(work, index, low):
        return low
    for _ in range(FLOOR_HALVINGS):
        middle = math.sqrt(low * high)
        low, high = (low, middle) if _has_room(work, index, middle) else (middle, high)
    return high


@inlined
def could_seal(layer: Layer) -> bool:
    """Whether its permeability may fall without limit as it compresses."""
    return not (layer.free or layer.needs_storage or layer.fixed_permeability)


@compiled
def _has_room(work: Work, index: int, floor: float) -> bool:
    """Whether the layer's top cell, starting at `floor`, keeps enough room under all the loads."""
    layer, span = work.layers[index], work.spans[index]
    i, span.floor = span.first, floor
    _seat_layer(work, index, 0.0, 0.0, i + 1)
    work.curve_stress[i] = max(floor + work.load_scale, work.peak[i])
    ask_curve(work, layer, i, i + 1)
    strain = (work.curve[i] - work.origin[i]) * work.scale[i]
    strain = 1.0 - math.exp(-strain) if layer.natural else strain
    needs_voids = could_seal(layer) and work.initial_volume[i] != 1.0
    return strain <= ROOM_USED * (1.0 - 1.0 / work.initial_volume[i] if needs_voids else 1.0)


@compiled
def _placed_stress(work: Work, index: int) -> float:
    """The stress at which the layer's curve gives its placed void ratio."""
    layer, i = work.layers[index], work.spans[index].first
    wanted = math.log(1.0 + layer.placed_void_ratio) if layer.natural else layer.placed_void_ratio
    low, high = PLACED_STRESSES
    for _ in range(PLACED_HALVINGS):
        middle = work.curve_stress[i] = work.initial_stress[i] = math.sqrt(low * high)
        ask_curve(work, layer, i, i + 1)
        low, high = (middle, high) if work.curve[i] > wanted else (low, middle)
    return high if low > PLACED_STRESSES[0] and high < PLACED_STRESSES[1] else math.nan


@compiled
def _seat_layer(work: Work, index: int, top_stress: float, weighed: float, last: int) -> None:
    """Put each cell on the line of unloading from its preconsolidation stress, at zero strain.

    `weighed` is 1 to add the layer's own weight to `top_stress`, and 0 not to.
    """
    layer, span = work.layers[index], work.spans[index]
    first = span.first
    for i in range(first, last):
        down = (work.depth[i] - span.top) / layer.thickness
        ocr = layer.ocr_top + down * (layer.ocr_base - layer.ocr_top)
        pop = layer.pop_top + down * (layer.pop_base - layer.pop_top)
        given = layer.preconsolidation_top + down * (layer.preconsolidation_base - layer.preconsolidation_top)
        rest = top_stress + (work.own_weight[i] + work.resting[i] - work.artesian[i] if weighed else 0.0)
        stress = rest * min(ocr, 1.0)
        stress = work.initial_stress[i] = stress if stress > span.floor else span.floor
        work.rest_stress[i], work.floor_gap[i] = max(rest, stress), max(stress - rest, 0.0)
        work.unloads_at[i] = -math.inf
        work.least_stress[i] = LEAST_STRESS * span.floor if layer.remembers else -math.inf
        peak = max(stress * max(ocr, 1.0) + pop, given)
        work.curve_stress[i] = work.peak[i] = work.preconsolidation[i] = peak
        work.outlet[i], work.free[i], work.load_factor[i], work.permeability[i] = 0.0, layer.free, 1.0, 1.0
    ask_curve(work, layer, first, last)
    sign, natural_voids = -1.0 if layer.on_void_ratio else 1.0, layer.on_void_ratio and layer.natural
    for i in range(first, last):
        virgin = sign * work.curve_slope[i] * work.peak[i]
        swelling = layer.recompression / LN10 * (math.exp(-work.curve[i]) if natural_voids else 1.0)
        swelling = swelling if swelling else DEFAULT_SWELLING * virgin
        rebound = swelling * log(work.peak[i] / work.initial_stress[i]) if layer.remembers else 0.0
        work.origin[i] = work.curve[i] - sign * rebound
        volume = 1.0 + (work.origin[i] if layer.on_void_ratio and not layer.void_ratio else layer.void_ratio)
        volume = math.exp(work.origin[i]) if natural_voids else volume
        per_volume = 1.0 / volume if layer.on_void_ratio and not layer.natural else 1.0
        work.initial_volume[i], work.scale[i] = volume, sign * per_volume
        work.peak_strain[i] = work.first_yield_strain[i] = rebound * per_volume
        work.initial_virgin[i] = work.peak_virgin[i] = virgin * per_volume
        work.swelling[i] = work.initial_swelling[i] = swelling * per_volume
        work.stress[i], work.strain[i], work.trend[i], work.pressure[i] = work.initial_stress[i], 0.0, 0.0, 0.0
        work.secondary[i] = work.strain_rate[i] = work.relief[i] = work.relief_slope[i] = 0.0
    if layer.viscous:
        for i in range(first, last):
            work.curve_stress[i] = work.stress[i]
        ask_curve(work, layer, first, last)
        for i in range(first, last):
            work.excess_before[i] = (work.curve[i] - work.origin[i]) * work.scale[i]
