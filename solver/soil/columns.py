"""Soil between stone or soil–cement columns, which strain as it does.

With `a` the columns' share of the area, the load is `(1 − a)(Δσ′ + u) + a Δσc`. So for each kPa that the soil's stress
gains, its pore pressure falls by more: by `stiffening`, which is `1 + a/(1 − a) · dσc/dσ′`. Newton's method takes the
two to change alike. So here the soil's response is given against the fall of pore pressure, about the trial stress, and
consolidation/columns.py turns each correction back into a stress.
"""

from ...compiling.fastmath import TINY
from ...compiling.kernels import compiled, inlined
from ..grid import Grid
from ..problem import Problem, has_two_cv
from ..records import Site
from . import Soil
from .curve import LEAST_VOLUME


@inlined
def column_stress(soil: Soil, site: Site, i: int) -> float:
    """What the columns have gained at the trial stress. One of the two constants is 0."""
    return site.column_stress_ratio * (soil.stress[i] - soil.initial_stress[i]) + site.column_modulus * soil.strain[i]


@inlined
def creep_restraint(soil: Soil, site: Site, i: int) -> float:
    """The share of its secondary compression that the soil can have.

    That compression shifts its virgin curve. Columns with a modulus then take load from it, and it goes back along that
    curve.
    """
    return 1.0 / (1.0 + site.column_share / (1.0 - site.column_share) * site.column_modulus * soil.yield_mv[i])


@compiled
def drain_to_columns(soil: Soil, problem: Problem, grid: Grid) -> None:
    """They are ideal drains, whose intake adds to that of any others."""
    site = problem.site
    finite, intake = 1.0 if site.finite else 0.0, site.column_intake / site.water_weight
    for index in range(grid.top_layer, problem.layer_count):
        layer, span = problem.layers[index], grid.spans[index]
        for i in range(span.present, 0 if layer.free else min(span.last, grid.below_columns)):
            volume, k = max(1.0 - finite * soil.strain[i], LEAST_VOLUME), soil.permeability[i]
            sink = intake * layer.anisotropy * grid.thickness[i] * volume * k
            slope = soil.permeability_slope[i] / k - finite * soil.slope[i] / volume
            soil.sink_slope[i] = (soil.sink[i] * soil.sink_slope[i] + sink * slope) / (soil.sink[i] + sink + TINY)
            soil.sink[i] += sink


@compiled
def stiffen(soil: Soil, problem: Problem, grid: Grid) -> None:
    """Set `stiffening`, and give the slopes and the limits of the trial against the fall of pore pressure."""
    site = problem.site
    area_ratio = site.column_share / (1.0 - site.column_share)
    by_stress, by_strain = 1.0 + area_ratio * site.column_stress_ratio, area_ratio * site.column_modulus
    for index in range(grid.top_layer, problem.layer_count):
        span, two_cv = grid.spans[index], has_two_cv(problem.layers[index])
        for i in range(span.present, min(span.last, grid.below_columns)):
            stress, stiffening = soil.stress[i], by_stress + by_strain * soil.slope[i]
            if two_cv:
                in_columns = by_strain * (soil.strain[i] - soil.yield_strain[i])
                soil.past_yield[i] = by_stress * soil.past_yield[i] + in_columns
                soil.over_yield[i] = by_stress * soil.over_yield[i] + in_columns
                soil.past_slope[i] = (by_stress * soil.past_slope[i] + by_strain * soil.slope[i]) / stiffening
            soil.stiffening[i] = stiffening
            soil.slope[i] /= stiffening
            soil.resistivity_slope[i] /= stiffening
            soil.sink_slope[i] /= stiffening
            soil.lowest[i] = stress + stiffening * (soil.lowest[i] - stress)
            soil.highest[i] = stress + stiffening * (soil.highest[i] - stress)
            soil.unloads_at[i] = stress + stiffening * (soil.unloads_at[i] - stress)


@inlined
def shift_trial(soil: Soil, i: int, change: float) -> None:
    """Along its tangent, by this fall of pore pressure."""
    soil.strain[i] += soil.slope[i] * change
