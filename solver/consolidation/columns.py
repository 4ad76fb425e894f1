"""The pore pressure between columns, and the stress that a correction leaves there. See soil/columns.py."""

from ...compiling.kernels import compiled, inlined
from ..soil.columns import column_stress, drain_to_columns, shift_trial, stiffen
from ..soil.unloading import JUST_BELOW
from . import Model

YIELD_WEIGHT = 6.0  # of a shift in a free-draining cell, which may take it past yield unseen


@compiled
def share_load(model: Model) -> float:
    """After the soil has responded to a trial stress: set the pore pressures that go with it.

    In a free-draining cell the pressure is known, so it is the stress that is corrected at once. Returns about how far
    that moves the settlement.
    """
    problem, grid, soil, loads, state = model.problem, model.grid, model.soil, model.loads, model.state
    site, moved = problem.site, 0.0
    if site.column_intake:
        drain_to_columns(soil, problem, grid)
    stiffen(soil, problem, grid)
    for i in range(grid.first, grid.below_columns):
        load = loads.total[i] - loads.relief[i] - soil.rest_stress[i]
        in_columns = column_stress(soil, site, i) + (loads.outlet[i] if site.column_intake else 0.0)
        on_soil = (load - site.column_share * in_columns) / (1.0 - site.column_share)
        state.pressure[i] = soil.rest_stress[i] + on_soil - soil.stress[i]
        if soil.free[i]:
            change, state.pressure[i] = state.pressure[i] - loads.outlet[i], loads.outlet[i]
            state.stress[i] += change
            shift_trial(soil, i, change)
            steepest = max(soil.slope[i], soil.virgin_slope[i] / soil.stiffening[i])
            moved += YIELD_WEIGHT * grid.thickness[i] * steepest * abs(change)
    return moved


@inlined
def correct_between_columns(model: Model) -> None:
    """After a correction: of what it has added to the trial stress, the soil takes only its share.

    Columns with a modulus may take all the load off the soil. Its stress then stops where water starts to collect.
    """
    soil, state = model.soil, model.state
    for i in range(model.grid.first, model.grid.below_columns):
        stress = soil.stress[i] + (state.stress[i] - soil.stress[i]) / soil.stiffening[i]
        least = JUST_BELOW * soil.least_stress[i]
        state.stress[i] = max(stress, least) if soil.stress[i] >= soil.least_stress[i] else stress
