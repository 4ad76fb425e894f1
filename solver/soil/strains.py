"""The soil's strain at a trial stress.

Each part of the work is done for all the layers before the next part begins. A layer's loop is too short to keep the
processor busy, but those of different layers do not wait for each other.
"""

import math

from ...compiling.fastmath import choose, exp, log
from ...compiling.kernels import compiled, inlined
from ...compiling.records import Row
from ..grid import Grid
from ..problem import Problem, call_law
from . import INTERLAYER_COMPLIANCE, Soil
from .curve import (
    TRUSTED_FALL,
    TRUSTED_RISE,
    evaluate_curve,
    has_straight_curve,
    leads_alike,
    plastic_slope_at_yield,
    virgin_strain,
)
from .preconsolidation import correct_peak_slopes, find_preconsolidation
from .unloading import bend_unloading

# How far creeping soil's tangent is trusted in one iteration, as multiples of the stress.
TRUSTED_ELASTIC_RISE, TRUSTED_CREEPING_RISE = 1.3, 6.0  # the second is added as the stage's strain turns to creep
JUST_PAST = 1.0 + 1e-9  # so that the next iterate is on the virgin curve


@compiled
def try_stress(soil: Soil, grid: Grid, stress: Row[float]) -> bool:
    """Take the stress that the soil is to respond to. Returns whether it opens a water interlayer in any cell."""
    has_interlayers = False
    for i in range(grid.first, grid.last):
        tried, least = stress[i], soil.least_stress[i]
        soil.stress[i] = tried
        soil.trial_stress[i] = soil.curve_stress[i] = max(tried, least)
        has_interlayers |= tried < least
    return has_interlayers


@compiled
def find_strains(soil: Soil, problem: Problem, grid: Grid, elapsed: float) -> None:
    """Each cell's strain at the trial stress, with its slope, after so many days of creep."""
    layers, soil.elapsed = range(grid.top_layer, problem.layer_count), elapsed
    for index in layers:
        evaluate_curve(soil, problem, problem.layers[index], grid.spans[index].present, grid.spans[index].last)
    for index in layers:
        layer, first, last = problem.layers[index], grid.spans[index].present, soil.alike_last[index]
        if not leads_alike(soil, grid, index):
            continue
        if layer.viscous:
            _strain_before_creep(soil, first, last, has_straight_curve(layer))
        elif layer.remembers:
            _yield(soil, first, last, has_straight_curve(layer))
        elif layer.recompression_mv:
            _yield_from_straight_line(soil, first, last)
        else:
            _deform(soil, first, last)
    if problem.has_moduli:
        _bend_lines(soil, problem, grid)
    for index in layers:
        layer, span = problem.layers[index], grid.spans[index]
        if layer.viscous and layer.first_loading:
            _recompress_as_measured(soil, span.present, span.last)
        if layer.viscous:
            call_law(soil, problem, layer.viscous, layer.creep_at, span.present, span.last)
    for index in layers:
        layer, span = problem.layers[index], grid.spans[index]
        if layer.viscous and leads_alike(soil, grid, index):
            _add_creep(soil, span.present, soil.alike_last[index])
        if layer.viscous and layer.needs_storage:
            find_preconsolidation(soil, problem, layer, span.present, span.last)
        if layer.natural:
            _make_nominal(soil, span.present, span.last)
    if problem.has_moduli:
        correct_peak_slopes(soil, problem, grid)


@compiled
def add_interlayers(soil: Soil, grid: Grid) -> None:
    """Free water takes up volume in its cell, and does not change the soil's resistance to flow."""
    for i in range(grid.first, grid.last):
        least = soil.least_stress[i]
        if soil.stress[i] < least:
            soil.slope[i] = INTERLAYER_COMPLIANCE / grid.thickness[i]
            soil.strain[i] += soil.slope[i] * (soil.stress[i] - least)
            soil.resistivity_slope[i] = soil.sink_slope[i] = soil.past_slope[i] = 0.0
            soil.highest[i] = least * JUST_PAST


@compiled
def _deform(soil: Soil, first: int, last: int) -> None:
    """Up and down the one curve."""
    for i in range(first, last):
        soil.strain[i] = virgin_strain(soil, i)
        soil.slope[i] = soil.virgin_slope[i] = soil.yield_mv[i] = soil.curve_slope[i] * soil.scale[i]
        soil.lowest[i], soil.highest[i], soil.peak_slope[i] = -math.inf, math.inf, 0.0


@inlined
def _log_over_peak(soil: Soil, i: int, virgin_rise: float, is_straight: bool) -> float:
    """ln(σ′/peak). A straight virgin line gives it for less than a logarithm costs, from its rise in strain."""
    return virgin_rise / soil.peak_virgin[i] if is_straight else log(soil.trial_stress[i] / soil.peak[i])


@compiled
def _yield(soil: Soil, first: int, last: int, is_straight: bool) -> None:
    """On the virgin curve beyond the largest past stress, and on the line of unloading below it."""
    for i in range(first, last):
        stress, peak, swelling = soil.trial_stress[i], soil.peak[i], soil.swelling[i]
        per_both = 1.0 / (stress * peak)
        per_stress, per_peak, yields = peak * per_both, stress * per_both, stress >= peak
        virgin = virgin_strain(soil, i)
        virgin_slope, at_peak = soil.curve_slope[i] * soil.scale[i], soil.peak_virgin[i] * per_peak
        elastic = soil.peak_strain[i] + swelling * _log_over_peak(soil, i, virgin - soil.peak_strain[i], is_straight)
        soil.strain[i] = choose(yields, virgin, elastic)
        soil.slope[i], soil.virgin_slope[i] = choose(yields, virgin_slope, swelling * per_stress), virgin_slope
        soil.yield_mv[i], soil.peak_slope[i] = choose(yields, virgin_slope, at_peak), choose(yields, per_stress, 0.0)
        soil.lowest[i], soil.unloads_at[i] = soil.stress[i] - TRUSTED_FALL * stress, choose(yields, peak, -math.inf)
        soil.highest[i] = choose(yields, TRUSTED_RISE * stress, peak * JUST_PAST)


@compiled
def _yield_from_straight_line(soil: Soil, first: int, last: int) -> None:
    """The same where the line of unloading is straight against the stress, which may then fall to zero or below."""
    for i in range(first, last):
        stress, peak, virgin_slope = soil.trial_stress[i], soil.peak[i], soil.curve_slope[i] * soil.scale[i]
        yields, elastic = stress >= peak, soil.peak_strain[i] + soil.swelling[i] * (stress - peak)
        soil.strain[i] = choose(yields, virgin_strain(soil, i), elastic)
        soil.slope[i], soil.virgin_slope[i] = choose(yields, virgin_slope, soil.swelling[i]), virgin_slope
        soil.yield_mv[i], soil.peak_slope[i] = choose(yields, virgin_slope, soil.peak_virgin[i]), 0.0
        soil.lowest[i], soil.unloads_at[i] = -math.inf, choose(yields, peak, -math.inf)
        soil.highest[i] = choose(yields, math.inf, peak * JUST_PAST)


@compiled
def _strain_before_creep(soil: Soil, first: int, last: int, is_straight: bool) -> None:
    """On the line of unloading, where the last stage's creep has left it."""
    for i in range(first, last):
        stress, virgin = soil.trial_stress[i], virgin_strain(soil, i)
        log_ratio = _log_over_peak(soil, i, virgin - soil.first_yield_strain[i], is_straight)
        soil.strain[i] = soil.peak_strain[i] + soil.swelling[i] * log_ratio
        soil.slope[i], soil.virgin_slope[i] = soil.swelling[i] / stress, soil.curve_slope[i] * soil.scale[i]
        soil.excess[i] = virgin - soil.strain[i]
        soil.excess_slope[i] = soil.virgin_slope[i] - soil.slope[i]


@compiled
def _bend_lines(soil: Soil, problem: Problem, grid: Grid) -> None:
    """In the layers with an `unloading_exponent`. The excess that drives creep changes with the strain."""
    for index in range(grid.top_layer, problem.layer_count):
        layer, span = problem.layers[index], grid.spans[index]
        if not layer.unloading_exponent:
            continue
        bend_unloading(soil, layer, span.present, span.last)
        for i in range(span.present, span.last if layer.viscous else 0):
            soil.excess[i] = virgin_strain(soil, i) - soil.strain[i]
            soil.excess_slope[i] = soil.virgin_slope[i] - soil.slope[i]


@compiled
def _recompress_as_measured(soil: Soil, first: int, last: int) -> None:
    """Creeping soil follows a measured curve at once, from its largest stress up to its preconsolidation stress.

    The curve is no virgin line there, so the excess that drives creep is from its tangent at the second stress.
    """
    for i in range(first, last):
        stress, yield_stress, virgin = soil.trial_stress[i], soil.preconsolidation[i], virgin_strain(soil, i)
        creep = soil.peak_strain[i] - soil.measured_strain[i]
        if stress >= yield_stress:
            soil.trial_measured_strain[i] = soil.first_yield_strain[i]
            soil.strain[i] = soil.first_yield_strain[i] + creep + soil.swelling[i] * log(stress / yield_stress)
            soil.excess[i] = virgin - soil.strain[i]
            continue
        plastic = plastic_slope_at_yield(soil, i)
        soil.excess[i], soil.excess_slope[i] = plastic * log(stress / yield_stress) - creep, plastic / stress
        if stress >= soil.peak[i]:
            soil.trial_measured_strain[i] = virgin
            soil.strain[i], soil.slope[i] = virgin + creep, soil.virgin_slope[i]


@compiled
def _add_creep(soil: Soil, first: int, last: int) -> None:
    for i in range(first, last):
        stress = soil.trial_stress[i]
        soil.slope[i] += soil.creep_slope[i] * soil.excess_slope[i]
        soil.strain[i] += soil.creep[i]
        to_virgin_line = max(-soil.excess[i], 0.0) / soil.virgin_slope[i]
        soil.lowest[i] = soil.stress[i] - TRUSTED_FALL * stress
        soil.highest[i] = stress * (TRUSTED_ELASTIC_RISE + TRUSTED_CREEPING_RISE * soil.creep_slope[i]) + to_virgin_line


@compiled
def _make_nominal(soil: Soil, first: int, last: int) -> None:
    for i in range(first, last):
        volume = exp(-soil.strain[i])
        soil.peak_slope[i] += soil.slope[i]
        soil.strain[i], soil.slope[i] = 1.0 - volume, soil.slope[i] * volume
        soil.yield_mv[i] *= volume
