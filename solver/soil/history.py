"""The stress history that the soil keeps from one stage of a time step to the next."""

from ...compiling.fastmath import choose
from ...compiling.kernels import compiled
from ...compiling.records import Row
from ..grid import Grid
from ..problem import Problem
from . import Soil
from .curve import DEFAULT_SWELLING, TRUSTED_FALL, leads_alike, virgin_strain
from .unloading import follow_peak

REMEMBERED_RISE = 1.1  # of the last trial stress: the tangent there is good for no more


@compiled
def update_history(soil: Soil, problem: Problem, grid: Grid, final_stress: Row[float]) -> None:
    """Keep what a converged stage has done to the soil. It ends at a stress near to the last trial."""
    for index in range(grid.top_layer, problem.layer_count):
        layer, first, last = problem.layers[index], grid.spans[index].present, soil.alike_last[index]
        if layer.viscous and layer.first_loading:
            _keep_measured(soil, first, grid.spans[index].last)
        if not leads_alike(soil, grid, index):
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
