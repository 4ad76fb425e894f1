"""The present preconsolidation stress, at which a flow law on cv takes the soil's compressibility.

Creep raises it above any stress that the soil has carried, so in creeping soil it is found by iteration.
"""

from ...compiling.fastmath import box_cox, exp
from ...compiling.kernels import compiled, inlined, summing
from ..grid import Grid
from ..problem import Problem
from ..records import Layer
from . import Soil
from .curve import LEAST_PLASTIC_SLOPE, evaluate_curve, has_straight_curve, virgin_strain
from .unloading import log_step_along, swelling_growth

PEAK_ITERATIONS = 3  # one is exact on a straight virgin line
BENT_PEAK_ITERATIONS = 12  # where the line of unloading is bent, and the virgin curve may not be
PEAK_ERROR = 0.1  # of that stress, times the tolerance
FLATTENED_PLASTIC_SLOPE = 0.5  # of the virgin slope; see `_plastic_slope`
LARGEST_LOG_STEP = 8.0  # in ln σ′, where the two lines are nearly parallel
NUDGE = 1e-5  # of the stress, for the curvature of the virgin curve


@summing
def find_preconsolidation(soil: Soil, problem: Problem, layer: Layer, first: int, last: int) -> None:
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
        if has_straight_curve(layer):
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
def correct_peak_slopes(soil: Soil, problem: Problem, grid: Grid) -> None:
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
