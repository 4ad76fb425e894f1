"""The soil before anything happens: its stresses and its void ratios."""

import math

from ...compiling.fastmath import LN10, box_cox, exp, log
from ...compiling.kernels import compiled, inlined
from ..grid import Grid
from ..problem import Problem, call_law, has_two_cv
from ..problem.aquifers import artesian_pressure
from ..problem.footprints import influence
from ..records import Layer
from . import Soil
from .curve import DEFAULT_SWELLING, evaluate_curve, join_alike, plastic_slope_at_yield, virgin_strain

WEIGHT_ITERATIONS = 50  # at most, between a layer's weight and its void ratio
WEIGHT_ERROR = 1e-3  # of the tolerance: the change in the weight at which those stop

LOWEST_FLOOR = 1e-3  # kPa: the weight of a fraction of a millimetre of clay
LEAST_STRESS = 0.01  # of the floor: soil swells no further
PORE_VOLUME_USED = 0.8  # the most that the soil at the floor may lose under all the loads
PLACED_STRESSES = (1e-9, 1e5)  # kPa: where a placed void ratio is looked for
FLOOR_BISECTIONS, PLACED_BISECTIONS = 10, 45  # of the logarithm's range: to within 1 %, and nearly to rounding

YIELD_MARGIN = 0.02  # of the loads, times the tolerance: soil so little below its yield stress counts as yielded
LARGEST_MARGIN = 0.01  # of the yield stress, where that is next to nothing
LEAST_MARGIN = 1e-12  # of the yield stress, against rounding where there is no load


@compiled
def initialise_soil(soil: Soil, problem: Problem, grid: Grid) -> int:
    """Give every cell its initial stress. A placed layer is uniform, and is no load yet on those below.

    Returns the first cell that the water below it would lift, or 0.
    """
    overburden, has_ground, lifted = problem.site.preload, not problem.layers[problem.layer_count - 1].placed, 0
    _spread_resting_loads(soil, problem, grid)
    join_alike(soil, problem, grid)
    for index in range(problem.layer_count):
        layer, span = problem.layers[index], grid.spans[index]
        for i in range(span.first, span.last):
            soil.artesian[i] = artesian_pressure(problem.site, layer, grid.depth[i])
        if layer.placed:
            preload = 0.0 if has_ground or layer.placed_void_ratio else overburden
            floor = _placed_stress(soil, problem, layer, span.first) if layer.placed_void_ratio else layer.floor
            soil.floor[index] = floor
            _set_stresses(soil, problem, grid, index, max(preload, floor), False, span.last)
            _weigh(soil, problem, grid, index)
            continue
        overburden = max(overburden, layer.floor) if layer.starts_at_floor else overburden
        floor = soil.floor[index] = _lower_bound(soil, problem, grid, index, overburden)
        soil.top_stress[index] = max(overburden, floor)
        overburden += _apply_own_weight(soil, problem, grid, index, overburden)
        if not lifted and (layer.remembers or layer.unit_weight or layer.specific_gravity):
            for i in range(span.last - 1, span.first - 1, -1):
                lifted = i if soil.floor_gap[i] > floor and soil.artesian[i] > 0.0 else lifted
    soil.shortfall = 0.0
    for i in range(1, grid.last):
        soil.shortfall = max(soil.shortfall, soil.rest_stress[i] - soil.initial_stress[i])
    return lifted


@compiled
def _spread_resting_loads(soil: Soil, problem: Problem, grid: Grid) -> None:
    for i in range(1, grid.last):
        soil.resting[i] = 0.0
    for j in range(problem.load_count):
        load = problem.loads[j]
        if load.resting:
            for i in range(1, grid.last):
                if grid.depth[i] > load.depth:
                    soil.resting[i] += load.resting * influence(problem, load, grid.depth[i] - load.depth)


@compiled
def _apply_own_weight(soil: Soil, problem: Problem, grid: Grid, index: int, top_stress: float) -> float:
    """Returns that weight. It may depend on the void ratio, and that on the weight, so iterate until they agree."""
    layer, last, weight = problem.layers[index], grid.spans[index].last, 0.0
    if layer.specific_gravity:
        _set_stresses(soil, problem, grid, index, top_stress, False, last)
    for _ in range(WEIGHT_ITERATIONS):
        before, weight = weight, _weigh(soil, problem, grid, index)
        _set_stresses(soil, problem, grid, index, top_stress, True, last)
        agree = abs(weight - before) <= WEIGHT_ERROR * problem.site.tolerance * (top_stress + weight)
        if agree or not layer.specific_gravity:
            break
    return weight


@compiled
def _weigh(soil: Soil, problem: Problem, grid: Grid, index: int) -> float:
    """Set a layer's effective weight in each cell and down to each node. Returns it at the layer's base."""
    layer, span, site, stress = problem.layers[index], grid.spans[index], problem.site, 0.0
    for i in range(span.first, span.last):
        saturated = layer.unit_weight
        if layer.specific_gravity:
            saturated = ((layer.specific_gravity - 1.0) / soil.initial_volume[i] + 1.0) * site.water_weight
        soil.wetting[i] = max(saturated - layer.moist_unit_weight, 0.0) if layer.moist_unit_weight else 0.0
        weight = saturated - (soil.wetting[i] if grid.depth[i] < layer.wet_from else 0.0)
        weight -= site.water_weight if saturated and grid.depth[i] >= site.water_depth else 0.0
        soil.weight[i], soil.own_weight[i] = weight, stress + weight * grid.above[i]
        stress += weight * grid.thickness[i]
    soil.layer_weight[index] = stress
    return stress


@compiled
def _lower_bound(soil: Soil, problem: Problem, grid: Grid, index: int, top_stress: float) -> float:
    """The least initial stress: too small to matter, unless the soil that starts there would lose its pore volume.

    That could seal the surface or leave a cell no volume, so then it is raised, up to the law's own floor.
    """
    layer, i = problem.layers[index], grid.spans[index].first
    weightless = not (top_stress or layer.unit_weight or layer.specific_gravity)
    if layer.starts_at_floor or weightless or not layer.remembers:
        return layer.floor
    fixes_voids = layer.on_void_ratio and not layer.void_ratio  # so where it starts does not change where it ends
    harmless = fixes_voids or not (problem.site.finite or could_seal(layer))
    low, high = LOWEST_FLOOR, layer.floor
    if harmless or top_stress - soil.artesian[i] >= high or _keeps_pores(soil, problem, grid, index, low):
        return low
    for _ in range(FLOOR_BISECTIONS):
        middle = math.sqrt(low * high)
        low, high = (low, middle) if _keeps_pores(soil, problem, grid, index, middle) else (middle, high)
    return high


@inlined
def could_seal(layer: Layer) -> bool:
    """Whether its permeability may fall without limit as it compresses."""
    return not (layer.free or layer.needs_storage or layer.fixed_permeability)


@compiled
def _keeps_pores(soil: Soil, problem: Problem, grid: Grid, index: int, floor: float) -> bool:
    """Whether the layer's top cell, starting at `floor`, keeps enough pore volume under all the loads."""
    layer, i, soil.floor[index] = problem.layers[index], grid.spans[index].first, floor
    _set_stresses(soil, problem, grid, index, 0.0, False, i + 1)
    soil.curve_stress[i] = max(floor + problem.load_scale, soil.preconsolidation[i])
    evaluate_curve(soil, problem, layer, i, i + 1)
    strain = 1.0 - math.exp(-virgin_strain(soil, i)) if layer.natural else virgin_strain(soil, i)
    needs_voids = could_seal(layer) and soil.initial_volume[i] != 1.0
    return strain <= PORE_VOLUME_USED * (1.0 - 1.0 / soil.initial_volume[i] if needs_voids else 1.0)


@compiled
def _placed_stress(soil: Soil, problem: Problem, layer: Layer, i: int) -> float:
    """The stress at which the layer's curve gives its placed void ratio. `i` is any of its cells."""
    wanted = math.log(1.0 + layer.placed_void_ratio) if layer.natural else layer.placed_void_ratio
    low, high = PLACED_STRESSES
    for _ in range(PLACED_BISECTIONS):
        middle = soil.curve_stress[i] = soil.initial_stress[i] = math.sqrt(low * high)
        evaluate_curve(soil, problem, layer, i, i + 1)
        low, high = (middle, high) if soil.curve[i] > wanted else (low, middle)
    return high if low > PLACED_STRESSES[0] and high < PLACED_STRESSES[1] else math.nan


@compiled
def _set_stresses(
    soil: Soil, problem: Problem, grid: Grid, index: int, top_stress: float, with_weight: bool, last: int
) -> None:
    """In a layer's cells before `last`: the initial and the preconsolidation stress, and all that follows from them."""
    layer, first, floor = problem.layers[index], grid.spans[index].first, soil.floor[index]
    for i in range(first, last):
        down = (grid.depth[i] - problem.top[index]) / layer.thickness
        ocr = layer.ocr_top + down * (layer.ocr_base - layer.ocr_top)
        pop = layer.pop_top + down * (layer.pop_base - layer.pop_top)
        given = layer.preconsolidation_top + down * (layer.preconsolidation_base - layer.preconsolidation_top)
        rest = top_stress + (soil.own_weight[i] + soil.resting[i] - soil.artesian[i] if with_weight else 0.0)
        stress = rest * min(ocr, 1.0)
        stress = soil.initial_stress[i] = stress if stress > floor else floor
        soil.rest_stress[i], soil.floor_gap[i] = max(rest, stress), max(stress - rest, 0.0)
        soil.least_stress[i] = LEAST_STRESS * floor if layer.remembers else -math.inf
        soil.curve_stress[i] = soil.peak[i] = soil.preconsolidation[i] = max(stress * max(ocr, 1.0) + pop, given)
        soil.unloads_at[i], soil.free[i], soil.permeability[i], soil.secondary[i] = -math.inf, layer.free, 1.0, 0.0
    _set_origin(soil, problem, layer, first, last)
    if layer.viscous and layer.first_loading:
        for i in range(first, last):
            soil.excess_before[i] = plastic_slope_at_yield(soil, i) * log(soil.initial_stress[i] / soil.peak[i])
    elif layer.viscous:
        for i in range(first, last):
            soil.curve_stress[i] = soil.initial_stress[i]
        evaluate_curve(soil, problem, layer, first, last)
        for i in range(first, last):
            soil.excess_before[i] = virgin_strain(soil, i)
    if layer.secondary:
        soil.lateness = 1.0
        call_law(soil, problem, layer.secondary, layer.creep_at, first, last)
    if has_two_cv(layer):
        _set_yield(soil, problem, layer, first, last)
    if layer.first_loading:
        _start_on_curve(soil, problem, layer, first, last)


@compiled
def _start_on_curve(soil: Soil, problem: Problem, layer: Layer, first: int, last: int) -> None:
    """Soil follows its curve beyond the largest stress so far, which for a measured curve is the initial one."""
    for i in range(first, last):
        soil.curve_stress[i] = soil.peak[i] = soil.initial_stress[i]
    evaluate_curve(soil, problem, layer, first, last)
    for i in range(first, last):
        soil.peak_strain[i] = soil.measured_strain[i] = 0.0
        soil.peak_virgin[i] = soil.curve_slope[i] * soil.scale[i] * soil.peak[i]


@compiled
def _set_origin(soil: Soil, problem: Problem, layer: Layer, first: int, last: int) -> None:
    """Put each cell on the line of unloading from its yield stress, or on the measured curve, at zero strain."""
    if layer.first_loading:
        for i in range(first, last):
            soil.curve_stress[i] = soil.initial_stress[i]
        evaluate_curve(soil, problem, layer, first, last)
        for i in range(first, last):
            soil.origin[i], soil.curve_stress[i] = soil.curve[i], soil.peak[i]
    evaluate_curve(soil, problem, layer, first, last)
    sign, natural_voids = -1.0 if layer.on_void_ratio else 1.0, layer.on_void_ratio and layer.natural
    exponent = layer.unloading_exponent
    for i in range(first, last):
        virgin = sign * soil.curve_slope[i] * soil.peak[i]
        swelling = layer.recompression / LN10 * (math.exp(-soil.curve[i]) if natural_voids else 1.0)
        swelling *= soil.peak[i] ** exponent if exponent else 1.0
        swelling = swelling if swelling else DEFAULT_SWELLING * virgin
        rebound = swelling * log(soil.peak[i] / soil.initial_stress[i]) if layer.remembers else 0.0
        if exponent:
            rebound = -swelling * box_cox(log(soil.initial_stress[i] / soil.peak[i]), exponent)[0]
        if layer.recompression_mv:
            virgin, swelling = soil.curve_slope[i], layer.recompression_mv
            rebound = swelling * (soil.peak[i] - soil.initial_stress[i])
        rebound = sign * (soil.curve[i] - soil.origin[i]) if layer.first_loading else rebound
        soil.origin[i] = soil.curve[i] - sign * rebound
        volume = 1.0 + (soil.origin[i] if layer.on_void_ratio and not layer.void_ratio else layer.void_ratio)
        volume = math.exp(soil.origin[i]) if natural_voids else volume
        per_volume = 1.0 / volume if layer.on_void_ratio and not layer.natural else 1.0
        soil.initial_volume[i], soil.scale[i] = volume, sign * per_volume
        soil.peak_strain[i] = soil.first_yield_strain[i] = rebound * per_volume
        soil.initial_virgin[i] = soil.peak_virgin[i] = virgin * per_volume
        soil.swelling[i] = soil.initial_swelling[i] = swelling * per_volume


@compiled
def _set_yield(soil: Soil, problem: Problem, layer: Layer, first: int, last: int) -> None:
    """Where the permeability jumps. Normally consolidated soil starts there, so a margin keeps rounding out of it."""
    stress_margin = YIELD_MARGIN * problem.site.tolerance * problem.load_scale
    for i in range(first, last):
        if layer.recompression_mv:
            margin = stress_margin + LEAST_MARGIN * (1.0 + soil.preconsolidation[i])
            soil.yield_strain[i] = soil.peak_strain[i] - margin * layer.recompression_mv
            soil.yield_stress[i] = soil.preconsolidation[i] - margin
            continue
        margin = min(stress_margin / soil.preconsolidation[i], LARGEST_MARGIN) + LEAST_MARGIN
        strain = soil.peak_strain[i] - margin * soil.initial_swelling[i]
        soil.yield_strain[i] = 1.0 - exp(-strain) if layer.natural else strain
        soil.yield_stress[i] = soil.preconsolidation[i] * exp(-margin)
        soil.elastic_stiffness[i] = 1.0 / (soil.initial_virgin[i] if layer.first_loading else soil.initial_swelling[i])
