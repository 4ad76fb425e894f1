"""The virgin compression curve, and the runs of layers that are alike enough to share the loops over it."""

from ...compiling.fastmath import log
from ...compiling.kernels import compiled, inlined
from ..grid import Grid
from ..problem import Problem, call_law
from ..records import Layer
from . import Soil

DEFAULT_SWELLING = 0.1  # of the virgin slope, where a law gives no slope of unloading
LEAST_PLASTIC_SLOPE = 0.02  # of the virgin slope
LEAST_VOLUME = 1e-3  # of the initial one, for an iterate that strays

# How far a logarithmic curve's tangent is trusted in one iteration, as multiples of the stress.
TRUSTED_FALL, TRUSTED_RISE = 0.7, 8.0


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
def plastic_slope_at_yield(soil: Soil, i: int) -> float:
    return max(soil.initial_virgin[i] - soil.initial_swelling[i], LEAST_PLASTIC_SLOPE * soil.initial_virgin[i])


@inlined
def has_straight_curve(layer: Layer) -> bool:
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
        is_alike &= (
            has_straight_curve(layer) == has_straight_curve(other)
            and layer.unloading_exponent == other.unloading_exponent
        )
        soil.alike_last[index] = soil.alike_last[below] if is_alike and below > index else grid.spans[index].last


@inlined
def leads_alike(soil: Soil, grid: Grid, index: int) -> bool:
    """Whether it is the top one of such layers."""
    return index == grid.top_layer or soil.alike_last[index - 1] != soil.alike_last[index]
