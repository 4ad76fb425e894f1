"""The soil's resistance to flow at its trial strain: vertically, and toward the drains."""

from ...compiling.fastmath import exp, log
from ...compiling.kernels import compiled, inlined
from ...compiling.records import Row
from ..grid import Grid
from ..problem import Problem, call_law, has_history
from ..records import Layer, Site
from . import Soil
from .curve import LEAST_VOLUME
from .preconsolidation import LARGEST_LOG_STEP
from .unloading import log_step_along, swelling_growth

FREE_SINK = 1e60  # so large that it holds a free-draining cell at its aquifer's pressure
LEAST_STRESS_SHARE = 0.005  # of σp. Below it k grows no more, where mv would grow without bound
STIFFNESS_STRESS = 0.5  # of σp: the least stress whose stiffness turns the strain past yield into a stress


@compiled
def find_permeabilities(soil: Soil, problem: Problem, grid: Grid) -> None:
    """From the flow laws. Where there are two cv, it is that after yield."""
    if problem.needs_storage:
        _find_storage(soil, problem.site, grid)
    for index in range(grid.top_layer, problem.layer_count):
        layer, span = problem.layers[index], grid.spans[index]
        if layer.needs_stress:
            _find_flow_stress(soil, layer, span.present, span.last)
        if not layer.free:
            call_law(soil, problem, layer.flow, layer.flow_at, span.present, span.last)


@compiled
def _find_flow_stress(soil: Soil, layer: Layer, first: int, last: int) -> None:
    """Where cv is read: at the present stress until the soil yields, and from then on at its preconsolidation stress.

    So that this never jumps, it is the stress at which the first line of recompression has the soil's strain, within
    those two.
    """
    for i in range(first, last):
        stress = soil.flow_stress[i] = soil.trial_stress[i]
        soil.flow_stress_slope[i] = 1.0
        if not (layer.viscous or (has_history(layer) and stress < soil.peak[i])):
            continue
        peak = max(soil.curve_stress[i] if layer.viscous else soil.peak[i], stress)
        on_line, line_mv = _on_first_line(soil, layer, i)
        if on_line >= peak or layer.first_loading:
            soil.flow_stress[i] = peak
            soil.flow_stress_slope[i] = soil.creep_slope[i] * soil.slope[i] / soil.yield_mv[i] if layer.viscous else 0.0
        elif on_line > stress:
            soil.flow_stress[i], soil.flow_stress_slope[i] = on_line, soil.slope[i] / line_mv


@inlined
def _on_first_line(soil: Soil, layer: Layer, i: int) -> tuple[float, float]:
    """The stress at which the line of recompression that the soil started on has its strain, and the line's mv."""
    strain = -log(max(1.0 - soil.strain[i], LEAST_VOLUME)) if layer.natural else soil.strain[i]
    swelling, exponent = soil.initial_swelling[i], layer.unloading_exponent
    past_yield = (strain - soil.first_yield_strain[i]) / swelling
    if layer.recompression_mv:
        return soil.preconsolidation[i] + past_yield, swelling
    step = min(log_step_along(exponent, past_yield), 2.0 * LARGEST_LOG_STEP)
    stress = soil.preconsolidation[i] * exp(step)
    return stress, swelling * exp(exponent * step) / stress


@compiled
def _find_storage(soil: Soil, site: Site, grid: Grid) -> None:
    """γw mv, from the virgin slope at the preconsolidation stress."""
    water, finite = site.water_weight, 1.0 if site.finite else 0.0
    for i in range(grid.first, grid.last):
        per_volume = 1.0 / max(1.0 - soil.strain[i], LEAST_VOLUME) if finite else 1.0
        soil.storage[i] = water * soil.yield_mv[i] * per_volume
        soil.storage_slope[i] = soil.storage[i] * (finite * soil.slope[i] * per_volume - soil.peak_slope[i])


@compiled
def mix_permeabilities(soil: Soil, layer: Layer, yielded_share: Row[float], first: int, last: int) -> None:
    """In a layer with two cv: the mean permeability over a step, of which each cell spends this share past yield."""
    cv_ratio, natural, viscous = layer.recompression_cv_ratio, 1.0 if layer.natural else 0.0, layer.viscous != 0
    if layer.recompression_mv or layer.unloading_exponent:
        _mix_by_moduli(soil, layer, yielded_share, first, last)
        return
    for i in range(first, last):
        # The recompression part of a measured curve has the mv of recompression already.
        is_measured = layer.first_loading & (soil.initial_stress[i] < soil.preconsolidation[i])
        strain, mv, yielded = soil.strain[i], soil.yield_mv[i], yielded_share[i]
        least = LEAST_STRESS_SHARE * soil.initial_virgin[i]
        is_held = soil.trial_stress[i] * mv < least
        virgin, elastic = max(soil.trial_stress[i] * mv, least), cv_ratio * soil.swelling[i] * (1.0 - natural * strain)
        elastic = cv_ratio * virgin if is_measured else elastic
        per_both = 1.0 / (virgin * elastic)
        slowed, k = (1.0 - yielded) * elastic * elastic * per_both, soil.permeability[i]
        slowing_slope = soil.peak_slope[i] - mv * elastic * per_both
        mean, mean_slope = yielded + slowed, 0.0 if is_held | is_measured else slowed * slowing_slope
        soil.permeability[i], soil.permeability_slope[i] = k * mean, soil.permeability_slope[i] * mean + k * mean_slope
        soil.virgin_resistance[i], soil.elastic_resistance[i] = mean, mean * virgin * virgin * per_both
    for i in range(first, last):
        stiffness = soil.elastic_stiffness[i] * max(soil.trial_stress[i], STIFFNESS_STRESS * soil.preconsolidation[i])
        stiffness = 1.0 / soil.slope[i] if viscous else stiffness
        past, slope = (soil.strain[i] - soil.yield_strain[i]) * stiffness, soil.slope[i] * stiffness
        soil.past_yield[i], soil.past_slope[i] = past, slope
        soil.over_yield[i] = past if viscous else soil.trial_stress[i] - soil.yield_stress[i]


@compiled
def _mix_by_moduli(soil: Soil, layer: Layer, yielded_share: Row[float], first: int, last: int) -> None:
    """The same where the soil unloads on one mv, or on one that goes as a power of the stress."""
    for i in range(first, last):
        stress, yielded, k = soil.trial_stress[i], yielded_share[i], soil.permeability[i]
        elastic_mv = stiffest_mv = layer.recompression_mv
        slowing_slope = 0.0
        if layer.unloading_exponent:
            least = LEAST_STRESS_SHARE * soil.peak[i]
            elastic_mv = _unloading_mv(soil, layer, i, max(stress, least))
            stiffest_mv = _unloading_mv(soil, layer, i, max(stress, STIFFNESS_STRESS * soil.preconsolidation[i]))
            slowing_slope = soil.peak_slope[i] - ((1.0 - layer.unloading_exponent) / stress if stress > least else 0.0)
        slowing = layer.recompression_cv_ratio * elastic_mv / soil.yield_mv[i]
        mean, mean_slope = yielded + (1.0 - yielded) * slowing, (1.0 - yielded) * slowing * slowing_slope
        soil.permeability[i], soil.permeability_slope[i] = k * mean, soil.permeability_slope[i] * mean + k * mean_slope
        soil.virgin_resistance[i], soil.elastic_resistance[i] = mean, mean / slowing
        mv = soil.slope[i] if layer.viscous else stiffest_mv
        soil.past_yield[i], soil.past_slope[i] = (soil.strain[i] - soil.yield_strain[i]) / mv, soil.slope[i] / mv
        soil.over_yield[i] = soil.past_yield[i] if layer.viscous else stress - soil.yield_stress[i]


@inlined
def _unloading_mv(soil: Soil, layer: Layer, i: int, stress: float) -> float:
    return soil.swelling[i] * swelling_growth(soil, layer, i, stress) / stress


@compiled
def find_resistances(soil: Soil, problem: Problem, grid: Grid) -> None:
    """`volume` is J: the present volume over the initial one in finite strain, and 1 in small strain."""
    site, draining = problem.site, grid.draining
    water, finite, mu = site.water_weight, 1.0 if site.finite else 0.0, site.drain_mu
    for i in range(grid.first, grid.last):
        volume, k = max(1.0 - finite * soil.strain[i], LEAST_VOLUME), soil.permeability[i]
        per_both = 1.0 / (volume * k)
        growth, shrinking = soil.permeability_slope[i] * volume * per_both, finite * soil.slope[i] * k * per_both
        soil.resistivity[i], soil.resistivity_slope[i] = water * volume * volume * per_both, -shrinking - growth
        if draining:
            per_mu = 1.0 / (mu + grid.well[i] * k)
            soil.sink[i], soil.sink_slope[i] = grid.drain[i] * volume * k * per_mu, growth * mu * per_mu - shrinking
        else:
            soil.sink[i] = soil.sink_slope[i] = 0.0
    for index in range(grid.top_layer, problem.layer_count):
        if problem.layers[index].free:
            for i in range(grid.spans[index].present, grid.spans[index].last):
                soil.resistivity[i] = soil.resistivity_slope[i] = soil.sink_slope[i] = 0.0
                soil.sink[i] = FREE_SINK


@inlined
def clear_ghost_cells(soil: Soil, grid: Grid) -> None:
    """They do not resist flow."""
    for ghost in (grid.first - 1, grid.last):
        soil.resistivity[ghost] = soil.resistivity_slope[ghost] = 0.0
