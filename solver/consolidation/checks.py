"""Why a pass may have to stop: soil that is not physical, an iteration that stalls, or an interrupt."""

import math

from ...compiling.calling import floats_at, handle_signals
from ...compiling.kernels import compiled, inlined, summing
from ..records import Status
from . import Model, State

CELL_STEPS_BETWEEN_CHECKS = 500_000  # some 50 ms, beside which taking Python's lock costs nothing

# A logarithmic law overshoots at a surface with no stress on it. That is allowed while it adds next to nothing.
OVERSHOOT_STRESS = 1.0  # kPa: the initial stress below which it is
OVERSHOOT_ERROR = 0.02  # of the expected movement: the most that it may add
OVERSHOOT_STRAIN = 0.99  # in finite strain, a cell with no volume left cannot be solved

LIFTED = 0.01  # of the expected movement: a heave that shows that the water lifts the surface


@inlined
def check_interrupts(model: Model) -> None:
    """To be called at every step."""
    state, loads = model.state, model.loads
    state.unchecked += model.grid.last + loads.open_count + loads.increment_count + loads.lift_count
    if state.unchecked > CELL_STEPS_BETWEEN_CHECKS:
        state.unchecked = 0
        handle_signals()
        if floats_at(model.problem.stop_flag)[0]:
            raise InterruptedError


@inlined
def _floats(model: Model, i: int, is_lifted: bool) -> bool:
    """Water may collect under a tighter layer. But if it lifts the surface, or nothing weighs on it, it floats."""
    is_weightless = model.loads.total[i] <= model.loads.relief[i]
    return (is_lifted | is_weightless) & (model.state.stress[i] <= 0.0) & (model.soil.lowest[i] > -math.inf)


@inlined
def _may_overshoot(model: Model, i: int) -> bool:
    has_volume = not model.problem.site.finite or model.state.strain[i] < OVERSHOOT_STRAIN
    return model.soil.lowest[i] > -math.inf and has_volume and model.soil.initial_stress[i] < OVERSHOOT_STRESS


@summing
def check_soil(model: Model) -> bool:
    """Note how far the soil has moved, and fail if it has no volume, no voids or no stress left."""
    grid, soil, state, expected = model.grid, model.soil, model.state, model.resolution.movement
    movement, suspects, is_lifted = 0.0, False, state.settlement < -LIFTED * expected
    for i in range(grid.first, grid.last):
        strain, volume = state.strain[i], soil.initial_volume[i]
        movement += grid.thickness[i] * abs(strain)
        suspects |= (strain >= 1.0) | ((volume != 1.0) & (volume * (1.0 - strain) <= 1.0))
        suspects |= _floats(model, i, is_lifted)
    state.peak_movement = max(state.peak_movement, movement)
    if not suspects:
        return True
    overshoot = 0.0
    for i in range(grid.first, grid.last):
        has_voids = soil.initial_volume[i] != 1.0
        beyond = state.strain[i] - (1.0 - 1.0 / soil.initial_volume[i] if has_voids else 1.0)
        if beyond >= 0.0:
            overshoot += grid.thickness[i] * beyond
            if overshoot > OVERSHOOT_ERROR * expected or not _may_overshoot(model, i):
                return fail(state, Status.NO_VOIDS.value if has_voids else Status.FULL_STRAIN.value, i)
        if _floats(model, i, is_lifted):
            return fail(state, Status.NO_STRESS.value, i)
    return True


@compiled
def stall(model: Model) -> bool:
    """Fail where Newton's method was furthest from converging."""
    worst, largest = model.grid.first, 0.0
    for i in range(model.grid.first, model.grid.last):
        if not math.isfinite(model.state.strain[i] + model.soil.resistivity[i] + model.loads.total[i]):
            return fail(model.state, Status.BAD_LAW.value, i)
        change = abs(model.newton.change[i] * model.soil.slope[i])
        if change > largest:
            worst, largest = i, change
    return fail(model.state, Status.STALLED.value, worst)


@inlined
def fail(state: State, status: int, cell: int) -> bool:
    """Say what went wrong, and where. Always False."""
    state.failure, state.failed_cell = status, cell
    return False
