"""The state that the ground would reach in the end, if the loads stayed as they are now."""

from ...compiling.fastmath import TINY
from ...compiling.kernels import compiled
from ..grid import Grid
from ..loads import Loads
from ..soil.strains import try_stress
from . import Model
from .checks import check_interrupts
from .newton import solve_stage, update_loads
from .recompression import predict_yield
from .runge_kutta import restore, save

FOREVER = 1e12  # days: a stage so long that all the excess pore pressure goes
CREEP_TIME = 1.0  # days of viscous creep that a stage is given, however long it is
STAGE_MOVEMENT = 0.15  # of the compression under all the loads, in each stage on the way there, on the coarsest grid
STAGE_GROWTH, AFTER_FAILURE = 5.0, 0.03  # a stage's length over the last one's: at most, and if that one failed
LEAST_GUESS = 0.5  # of the present stress, in the first guess at the ultimate one
TIGHTER = 0.1  # of Newton's usual tolerance: a thin layer's own degree of consolidation is wanted
MOST_FAILURES = 30  # of stages, before it is given up


@compiled
def find_ultimate(model: Model, first_stage: float) -> bool:
    """Set the `ultimate_` fields, and leave the state as it was. False if it cannot be solved to the end.

    The loads are held through stages of backward Euler, the first of so many days, until one lasts for ever. Soil may
    pass its final stress on the way, and remember that. A first stage of `FOREVER` leaves this small part out.
    """
    grid, loads, state, throughflow = model.grid, model.loads, model.state, model.state.throughflow
    save(model)
    update_loads(model, state.time)
    if first_stage == FOREVER and not model.problem.linear:
        state.settlement = state.ultimate_settlement
        for i in range(grid.first, grid.last):
            # Columns take much of any new load. Given to the soil, it would strain them far beyond the whole load.
            guess = state.ultimate_stress[i] if i < grid.below_columns else loads.total[i] - state.uncarried[i]
            state.stress[i] = max(guess, LEAST_GUESS * state.stress[i])
    solved = _hold_loads(model, first_stage)
    state.ultimate_settlement = state.settlement
    for i in range(grid.first, grid.last):
        state.ultimate_strain[i], state.ultimate_stress[i] = state.strain[i], state.stress[i]
        state.uncarried[i] = loads.total[i] - state.stress[i]
    restore(model)
    state.throughflow = throughflow
    return solved


@compiled
def _hold_loads(model: Model, days: float) -> bool:
    grid, resolution, state = model.grid, model.resolution, model.state
    failures, allowed, finer = 0, resolution.rounding, resolution.refinement * resolution.fineness
    for index in range(model.problem.layer_count):
        allowed += STAGE_MOVEMENT * resolution.estimates[index].compression / finer**2
    while failures < MOST_FAILURES:
        check_interrupts(model)
        before, state.rate = state.settlement, 0.0
        for i in range(grid.first, grid.last):
            state.trend[i] = 0.0
        predict_yield(model, 0.0)
        if not solve_stage(model, state.time, days, CREEP_TIME, TIGHTER * resolution.newton_tolerance):
            failures, days = failures + 1, AFTER_FAILURE * days
            for i in range(grid.first, grid.last):
                state.stress[i], state.strain[i] = model.newton.stress_before[i], state.target[i]
            continue
        if days == FOREVER:
            return True
        if would_float(grid, model.loads) and try_stress(model.soil, grid, state.stress):
            return False  # the water interlayer would grow for millions of stages
        days = min(days * min(allowed / (abs(state.settlement - before) + TINY), STAGE_GROWTH), FOREVER)
        for i in range(grid.first, grid.last):
            state.target[i] = state.strain[i]
    return False


@compiled
def would_float(grid: Grid, loads: Loads) -> bool:
    """Whether the water would lift some soil, if these loads stayed."""
    floats = False
    for i in range(grid.first, grid.last):
        floats |= loads.total[i] <= loads.relief[i]
    return floats
