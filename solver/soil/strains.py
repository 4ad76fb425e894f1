"""The soil's strain at a trial stress, and the stress history that it keeps.

Each part of the work is done for all the layers before the next part begins. A layer's loop is too short to keep the
processor busy, but those of different layers do not wait for each other.
"""

import math

from ...compiling.fastmath import box_cox, choose, exp, log
from ...compiling.kernels import compiled, inlined, summing
from ...compiling.records import Row
from ..grid import Grid
from ..problem import Problem, call_law
from ..records import Layer
from . import INTERLAYER_COMPLIANCE, Soil
from .unloading import bend_unloading, follow_peak, log_step_along, swelling_growth

DEFAULT_SWELLING = 0.1  # of the virgin slope, where a law gives no slope of unloading
LEAST_VOLUME = 1e-3  # of the initial one, for an iterate that strays

# How far a logarithmic curve's tangent is trusted in one iteration, as multiples of the stress.
TRUSTED_FALL, TRUSTED_RISE = 0.7, 8.0
TRUSTED_ELASTIC_RISE, TRUSTED_CREEPING_RISE = 1.3, 6.0  # the second is added as the stage's strain turns to creep
JUST_PAST = 1.0 + 1e-9  # so that the next iterate is on the virgin curve
REMEMBERED_RISE = 1.1  # of the last trial stress: the tangent there is good for no more

# Finding a creeping soil's preconsolidation stress.
PEAK_ITERATIONS = 3  # one is exact on a straight virgin line
BENT_PEAK_ITERATIONS = 12  # where the line of unloading is bent, and the virgin curve may not be
PEAK_ERROR = 0.1  # of that stress, times the tolerance
FLATTENED_PLASTIC_SLOPE, LEAST_PLASTIC_SLOPE = 0.5, 0.02  # of the virgin slope; see `_plastic_slope`
LARGEST_LOG_STEP = 8.0  # in ln σ′, where the two lines are nearly parallel

NUDGE = 1e-5  # of the stress, for the curvature of the virgin curve


@compiled
def evaluate_curve(soil: Soil, problem: Problem, layer: Layer, first: int, last: int) -> None:
    """The virgin curve at `curve_stress`. In natural strain a void ratio is given as ln(1 + e)."""
    call_law(soil, problem, layer.compression, layer.compression_at, first, last)
    if layer.natural and layer.on_void_ratio:
        for i in range(first, last):
            volume = max(1.0 + soil.curve[i], LEAST_VOLUME)
            soil.curve[i], soil.curve_slope[i] = log(volume), soil.curve_slope[i] / volume


@inlined
def virgin_strain(soil: Soil, i: int) -> float:
    """Where the curve was last evaluated, in the law's own strain."""
    return (soil.curve[i] - soil.origin[i]) * soil.scale[i]


@inlined
def _is_straight(layer: Layer) -> bool:
    """Whether the virgin curve, as `evaluate_curve` gives it, is a straight line against ln σ′."""
    return layer.straight and not (layer.natural and layer.on_void_ratio)


@compiled
def join_alike(soil: Soil, problem: Problem, grid: Grid) -> None:
    """Set each layer's `alike_last`, so that touching layers which remember in the same way share their loops."""
    for index in range(problem.layer_count - 1, -1, -1):
        below = min(index + 1, problem.layer_count - 1)
        layer, other = problem.layers[index], problem.layers[below]
        is_alike = (layer.viscous != 0) == (other.viscous != 0) and layer.remembers == other.remembers
        is_alike &= (layer.recompression == 0.0) == (other.recompression == 0.0)
        is_alike &= (layer.recompression_mv == 0.0) == (other.recompression_mv == 0.0)
        is_alike &= _is_straight(layer) == _is_straight(other) and layer.unloading_exponent == other.unloading_exponent
        soil.alike_last[index] = soil.alike_last[below] if is_alike and below > index else grid.spans[index].last


@inlined
def _leads(soil: Soil, grid: Grid, index: int) -> bool:
    """Whether it is the top one of such layers."""
    return index == grid.top_layer or soil.alike_last[index - 1] != soil.alike_last[index]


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
        if not _leads(soil, grid, index):
            continue
        if layer.viscous:
            _strain_before_creep(soil, first, last, _is_straight(layer))
        elif layer.remembers:
            _yield(soil, first, last, _is_straight(layer))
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
        if layer.viscous and _leads(soil, grid, index):
            _add_creep(soil, span.present, soil.alike_last[index])
        if layer.viscous and layer.needs_storage:
            _find_preconsolidation(soil, problem, layer, span.present, span.last)
        if layer.natural:
            _make_nominal(soil, span.present, span.last)
    if problem.has_moduli:
        _correct_peak_slopes(soil, problem, grid)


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


@inlined
def plastic_slope_at_yield(soil: Soil, i: int) -> float:
    return max(soil.initial_virgin[i] - soil.initial_swelling[i], LEAST_PLASTIC_SLOPE * soil.initial_virgin[i])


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


@summing
def _find_preconsolidation(soil: Soil, problem: Problem, layer: Layer, first: int, last: int) -> None:
    """Where the line of unloading meets the virgin curve: Newton's method in ln σ′."""
    close_enough = PEAK_ERROR * problem.site.tolerance
    for i in range(first, last):
        soil.unloading[i] = soil.strain[i]
    for iteration in range(BENT_PEAK_ITERATIONS if layer.unloading_exponent else PEAK_ITERATIONS):
        is_far = not iteration
        if layer.unloading_exponent:
            for i in range(first, last):
                growth = swelling_growth(soil, layer, i, soil.curve_stress[i])
                is_far |= _step_toward_peak(soil, i, layer.unloading_exponent, growth) > close_enough
        else:
            for i in range(first, last):
                is_far |= _step_toward_peak(soil, i, 0.0, 1.0) > close_enough
        if not is_far:
            return
        _move_to_peak(soil, first, last)
        if _is_straight(layer):
            return
        evaluate_curve(soil, problem, layer, first, last)


@inlined
def _step_toward_peak(soil: Soil, i: int, exponent: float, growth: float) -> float:
    """Set `log_step`, taking both lines to bend with this exponent. Returns its size."""
    gap = soil.unloading[i] - virgin_strain(soil, i)
    soil.yield_mv[i] = soil.curve_slope[i] * soil.scale[i]
    virgin = soil.yield_mv[i] * soil.curve_stress[i]
    plastic = _plastic_slope(soil, i, virgin, growth)
    per_plastic = 1.0 / plastic
    step = log_step_along(exponent, gap * per_plastic) if exponent else gap * per_plastic
    step = soil.log_step[i] = min(max(step, -LARGEST_LOG_STEP), LARGEST_LOG_STEP)
    soil.unloading[i] += (virgin - plastic) * (box_cox(step, exponent)[0] if exponent else step)
    soil.peak_slope[i] = soil.creep_slope[i] * soil.excess_slope[i] * per_plastic
    return abs(step)


@inlined
def _plastic_slope(soil: Soil, i: int, virgin: float, growth: float) -> float:
    """The virgin slope less that of unloading, each against ln σ′. The second is `growth` times its slope at the peak.

    A curve may flatten until the line of unloading never meets it. σp would then grow without bound, and soil with a
    constant cv would seal itself. So where the curve has flattened, the line is taken to flatten with it.
    """
    swelling = soil.swelling[i] * growth
    flattened = min(FLATTENED_PLASTIC_SLOPE * virgin, soil.initial_virgin[i] * growth - swelling)
    return max(virgin - swelling, flattened, LEAST_PLASTIC_SLOPE * virgin)


@compiled
def _move_to_peak(soil: Soil, first: int, last: int) -> None:
    for i in range(first, last):
        ratio = exp(soil.log_step[i])
        soil.curve_stress[i] *= ratio
        soil.yield_mv[i] /= ratio


@compiled
def _correct_peak_slopes(soil: Soil, problem: Problem, grid: Grid) -> None:
    for index in range(grid.top_layer, problem.layer_count):
        layer, span = problem.layers[index], grid.spans[index]
        if layer.unloading_exponent and layer.needs_storage:
            _correct_peak_slope(soil, problem, layer, span.present, span.last)


@compiled
def _correct_peak_slope(soil: Soil, problem: Problem, layer: Layer, first: int, last: int) -> None:
    """By the power of σp that the virgin mv really goes as."""
    for i in range(first, last):
        soil.kept_curve[i], soil.kept_curve_slope[i] = soil.curve[i], soil.curve_slope[i]
        soil.curve_stress[i] *= 1.0 + NUDGE
    evaluate_curve(soil, problem, layer, first, last)
    for i in range(first, last):
        soil.peak_slope[i] *= (1.0 - soil.curve_slope[i] / soil.kept_curve_slope[i]) / NUDGE
        soil.curve[i], soil.curve_slope[i] = soil.kept_curve[i], soil.kept_curve_slope[i]
        soil.curve_stress[i] /= 1.0 + NUDGE


@compiled
def update_history(soil: Soil, problem: Problem, grid: Grid, final_stress: Row[float]) -> None:
    """Keep what a converged stage has done to the soil. It ends at a stress near to the last trial."""
    for index in range(grid.top_layer, problem.layer_count):
        layer, first, last = problem.layers[index], grid.spans[index].present, soil.alike_last[index]
        if layer.viscous and layer.first_loading:
            _keep_measured(soil, first, grid.spans[index].last)
        if not _leads(soil, grid, index):
            continue
        if layer.viscous:
            _keep_creep(soil, final_stress, first, last)
        elif layer.remembers:
            _keep_peak(soil, final_stress, first, last, layer.recompression == 0.0)
        elif layer.recompression_mv:
            _keep_peak_of_straight_line(soil, final_stress, first, last)
        if layer.unloading_exponent and layer.recompression and not layer.viscous:
            follow_peak(soil, layer, first, last)


@compiled
def _keep_measured(soil: Soil, first: int, last: int) -> None:
    for i in range(first, last):
        if soil.trial_stress[i] > soil.peak[i]:
            soil.peak[i] = min(soil.trial_stress[i], soil.preconsolidation[i])
            soil.peak_strain[i] += soil.trial_measured_strain[i] - soil.measured_strain[i]
            soil.measured_strain[i] = soil.trial_measured_strain[i]


@compiled
def _keep_creep(soil: Soil, final_stress: Row[float], first: int, last: int) -> None:
    for i in range(first, last):
        trial = soil.trial_stress[i]
        excess_change = soil.excess_slope[i] * max(final_stress[i] - trial, -TRUSTED_FALL * trial)
        creep = max(soil.creep[i] + soil.creep_slope[i] * excess_change, 0.0)
        soil.peak_strain[i] += creep
        soil.excess_before[i] = soil.excess[i] + excess_change - creep


@compiled
def _keep_peak(soil: Soil, final_stress: Row[float], first: int, last: int, swells_by_default: bool) -> None:
    for i in range(first, last):
        trial, peak, peak_strain = soil.trial_stress[i], soil.peak[i], soil.peak_strain[i]
        stress, per_log = min(final_stress[i], REMEMBERED_RISE * trial), soil.virgin_slope[i] * trial
        # Along the virgin curve from the last trial, with a rational form of the logarithm.
        virgin = virgin_strain(soil, i) + per_log * 2.0 * (stress - trial) / (stress + trial)
        yields = min(stress, trial) > peak
        soil.peak[i], soil.peak_strain[i] = choose(yields, stress, peak), choose(yields, virgin, peak_strain)
        soil.peak_virgin[i] = choose(yields, per_log, soil.peak_virgin[i])
        is_virgin = yields & (stress > soil.preconsolidation[i])  # A measured curve is followed below that too.
        soil.swelling[i] = choose(is_virgin & swells_by_default, DEFAULT_SWELLING * per_log, soil.swelling[i])


@compiled
def _keep_peak_of_straight_line(soil: Soil, final_stress: Row[float], first: int, last: int) -> None:
    for i in range(first, last):
        trial, stress, slope = soil.trial_stress[i], final_stress[i], soil.virgin_slope[i]
        yields = (trial >= soil.peak[i]) & (stress > soil.peak[i])
        soil.peak_strain[i] = choose(yields, virgin_strain(soil, i) + slope * (stress - trial), soil.peak_strain[i])
        soil.peak[i] = choose(yields, stress, soil.peak[i])
        soil.peak_virgin[i] = choose(yields, slope, soil.peak_virgin[i])


@compiled
def save_history(soil: Soil, grid: Grid) -> None:
    for i in range(grid.first, grid.last):
        soil.old_peak[i], soil.old_peak_strain[i] = soil.peak[i], soil.peak_strain[i]
        soil.old_swelling[i], soil.old_peak_virgin[i] = soil.swelling[i], soil.peak_virgin[i]
        soil.old_excess[i], soil.old_measured_strain[i] = soil.excess_before[i], soil.measured_strain[i]


@compiled
def restore_history(soil: Soil, grid: Grid) -> None:
    for i in range(grid.first, grid.last):
        soil.peak[i], soil.peak_strain[i] = soil.old_peak[i], soil.old_peak_strain[i]
        soil.swelling[i], soil.peak_virgin[i] = soil.old_swelling[i], soil.old_peak_virgin[i]
        soil.excess_before[i], soil.measured_strain[i] = soil.old_excess[i], soil.old_measured_strain[i]
