"""A line of unloading that is curved against ln σ′, as in soil that is described by its moduli.

Its strain for each e-fold of stress is `swelling · (σ′/peak)ⁿ`, where n is the layer's `unloading_exponent`. So n = 1
is a constant modulus. The loops in strains.py take n as 0, and these correct their results where it is not.
"""

from ...compiling.fastmath import box_cox, choose, exp, log
from ...compiling.kernels import compiled, inlined
from ..records import Layer
from . import Soil

LEAST_POWER = 1e-30  # of (σ′/peak)ⁿ, where the line never reaches a strain
JUST_BELOW = 1.0 - 1e-9


@inlined
def swelling_growth(soil: Soil, layer: Layer, i: int, stress: float) -> float:
    """The line's slope against ln σ′ at this stress, over that at the peak."""
    return exp(layer.unloading_exponent * log(stress / soil.peak[i]))


@inlined
def log_step_along(exponent: float, strain_over_swelling: float) -> float:
    """How far ln σ′ rises along such a line for this strain, which is over the slope where it starts."""
    power = exponent * strain_over_swelling
    return log(max(1.0 + power, LEAST_POWER)) / exponent if abs(power) > 1e-8 else strain_over_swelling


@compiled
def bend_unloading(soil: Soil, layer: Layer, first: int, last: int) -> None:
    """The strain and its slope at the trial stress. Viscous soil is on the line at any stress, until it creeps."""
    exponent, is_viscous = layer.unloading_exponent, layer.viscous != 0
    for i in range(first, last):
        stress, swelling = soil.trial_stress[i], soil.swelling[i]
        span, growth = box_cox(log(stress / soil.peak[i]), exponent)
        is_elastic = is_viscous | (stress < soil.peak[i])
        soil.strain[i] = choose(is_elastic, soil.peak_strain[i] + swelling * span, soil.strain[i])
        soil.slope[i] = choose(is_elastic, swelling * growth / stress, soil.slope[i])
        # The tangent to a constant modulus holds all the way down, to just where water starts to collect.
        is_straight = is_elastic & (exponent == 1.0)
        soil.lowest[i] = choose(is_straight, min(JUST_BELOW * soil.least_stress[i], soil.lowest[i]), soil.lowest[i])


@compiled
def follow_peak(soil: Soil, layer: Layer, first: int, last: int) -> None:
    """`swelling` is the slope at the peak, and so changes as that rises."""
    exponent = layer.unloading_exponent
    for i in range(first, last):
        soil.swelling[i] = soil.initial_swelling[i] * exp(exponent * log(soil.peak[i] / soil.preconsolidation[i]))
