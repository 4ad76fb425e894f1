"""One implicit stage: find the pore pressures at which each cell's strain is `target` plus `weight` times its outflow.

The last correction is applied to the strains and the flows through the same linearisation, so water is conserved to
rounding however loosely the iteration has converged.
"""

import math

from ...compiling.fastmath import TINY, choose
from ...compiling.kernels import compiled, inlined, summing
from ..grid import Grid
from ..loads import Loads
from ..loads.sinking import submerge
from ..loads.total_stress import apply_loads
from ..soil import Soil
from ..soil.history import update_history
from ..soil.permeability import find_permeabilities, find_resistances, mix_permeabilities
from ..soil.strains import add_interlayers, find_strains, try_stress
from . import Model, Newton, State
from .columns import correct_between_columns, share_load
from .fronts import correct_faces, disturbs_a_front, stop_on_ramps, two_cv_cells
from .tridiagonal import eliminate, substitute

MAX_ITERATIONS = 30  # after these the stage fails, and a shorter step is tried
USUAL_ITERATIONS = 3  # after these the tolerance widens with two cv, since cells at yield may go back and forth
FRONT_ITERATIONS = 10  # after these a front may still be moving
LARGEST_FALL = 0.3  # of the stress, in a first guess; it may at most double
STEEP_CHANGE = 0.1  # of a permeability's logarithm: a correction that changes one more is beyond its tangent
STEEP_PENALTY = 2.0  # times the tolerance: what such a correction counts as, so that it is not the last at first
LARGEST_SHARE = 0.02  # of the movement so far, that the last correction may be: creep goes by ratios of early ones
KINK_WEIGHT = 6.0  # of what a correction takes past yield, either way: all of that is error, which the rate magnifies
SAME_WEIGHT = 1e-13  # stages whose weights differ by less than this share have the one matrix


@compiled
def solve_stage(model: Model, time: float, weight: float, elapsed: float, tolerance: float) -> bool:
    """Advance the soil by `elapsed` days to `time`, and set the rate of outflow. False if it fails."""
    problem, grid, soil = model.problem, model.grid, model.soil
    loads, state, newton = model.loads, model.state, model.newton
    update_loads(model, time)
    if problem.linear and not state.abrupt:
        _solve_linear(model, weight)
        _accept(model, 0.0, elapsed)
        return math.isfinite(state.settlement)
    _predict(state, newton, grid, elapsed)
    settlement = state.settlement + state.rate * elapsed
    for iteration in range(MAX_ITERATIONS):
        if problem.sinking:
            submerge(loads, problem, grid, soil, time, settlement)
        _find_pressures(state, grid, soil, loads)
        shifted = _respond(model, elapsed)
        _assemble(model, weight)
        eliminate(newton, grid.first, grid.last)
        sinking = _correct_settlement(newton, grid, soil, loads, settlement) if problem.sinking else 0.0
        size, moved = _correction_size(model, sinking, weight, tolerance)
        if not math.isfinite(size):
            return False
        if problem.linear or _is_last(model, iteration, size + abs(sinking) + shifted, moved, tolerance):
            _accept(model, sinking, elapsed)
            correct_between_columns(model)
            _find_trend(state, newton, grid, elapsed)
            update_history(soil, problem, grid, state.stress)
            return True
        settlement += sinking
        _correct(model, iteration, sinking)
        correct_between_columns(model)
    return False


@inlined
def update_loads(model: Model, time: float) -> None:
    grid, loads, state = model.grid, model.loads, model.state
    if loads.varying or not loads.is_current:
        apply_loads(loads, model.problem, grid, model.soil, time)
        state.pressure[grid.first - 1], state.pressure[grid.last] = loads.top_pressure, loads.base_pressure


@compiled
def _predict(state: State, newton: Newton, grid: Grid, elapsed: float) -> None:
    for i in range(grid.first, grid.last):
        stress = newton.stress_before[i] = state.stress[i]
        state.stress[i] += min(max(state.trend[i] * elapsed, -LARGEST_FALL * abs(stress)), abs(stress))


@compiled
def _find_trend(state: State, newton: Newton, grid: Grid, elapsed: float) -> None:
    per_day = 1.0 / elapsed
    for i in range(grid.first, grid.last):
        state.trend[i] = (state.stress[i] - newton.stress_before[i]) * per_day


@compiled
def _find_pressures(state: State, grid: Grid, soil: Soil, loads: Loads) -> None:
    """The pore pressures at the trial stresses. In a free-draining layer, it is the pressure that is known.

    Those between columns depend on the strain, and are found later.
    """
    for i in range(grid.below_columns, grid.last):
        carried, stress, outlet = loads.total[i] - loads.relief[i], state.stress[i], loads.outlet[i]
        is_free = soil.free[i] != 0.0
        state.pressure[i] = choose(is_free, outlet, carried - stress)
        state.stress[i] = choose(is_free, carried - outlet, stress)


@compiled
def _respond(model: Model, elapsed: float) -> float:
    """The soil's strain and resistance to flow at the trial stresses, with their slopes. Returns as `share_load`."""
    problem, grid, soil = model.problem, model.grid, model.soil
    has_interlayers = try_stress(soil, grid, model.state.stress)
    find_strains(soil, problem, grid, elapsed)
    find_permeabilities(soil, problem, grid)
    if problem.two_cv:
        for index in range(grid.top_layer, problem.layer_count):
            first, last = two_cv_cells(model, index)
            mix_permeabilities(soil, problem.layers[index], model.state.yielded, first, last)
    find_resistances(soil, problem, grid)
    if has_interlayers:
        add_interlayers(soil, grid)
    return share_load(model) if grid.below_columns > grid.first else 0.0


@inlined
def _find_flow(newton: Newton, grid: Grid, soil: Soil, state: State, i: int) -> None:
    """The downward flow through a cell's upper face is `flux + from_above δu[i−1] − from_below δu[i]`.

    Neither slope may be negative: in soil with almost no stress, that would send the correction the wrong way.
    """
    upper, lower = grid.below[i - 1] * soil.resistivity[i - 1], grid.above[i] * soil.resistivity[i]
    conductance = grid.open[i] / (upper + lower + TINY)
    flux = conductance * (state.pressure[i - 1] - state.pressure[i])
    newton.conductance[i], newton.flux[i] = conductance, flux
    newton.from_above[i] = conductance * max(1.0 + flux * upper * soil.resistivity_slope[i - 1], 0.0)
    newton.from_below[i] = conductance * max(1.0 - flux * lower * soil.resistivity_slope[i], 0.0)


@compiled
def _assemble(model: Model, weight: float) -> None:
    grid, soil, loads, state, newton = model.grid, model.soil, model.loads, model.state, model.newton
    first, last, per_weight, is_sinking = grid.first, grid.last, 1.0 / weight, model.problem.sinking
    _find_flow(newton, grid, soil, state, last)
    for i in range(first, last):
        _find_flow(newton, grid, soil, state, i)
    if model.problem.two_cv:
        correct_faces(model)
    for i in range(first, last):
        state.strain[i] = soil.strain[i]
        capacity, head = grid.thickness[i] * per_weight, state.pressure[i] - loads.outlet[i]
        outflow = newton.flux[i + 1] - newton.flux[i] + soil.sink[i] * head
        softening = capacity * soil.slope[i] - soil.sink[i] * soil.sink_slope[i] * head
        newton.residual[i] = capacity * (state.strain[i] - state.target[i]) - outflow
        newton.diagonal[i] = softening + soil.sink[i]
        per_sinking = 0.0
        if is_sinking:
            inflow = _flux_per_sinking(newton, loads, i) - _flux_per_sinking(newton, loads, i + 1)
            per_sinking = inflow - softening * loads.relief_slope[i]
        newton.residual_per_sinking[i] = per_sinking
    newton.factored_weight = weight


@inlined
def _flux_per_sinking(newton: Newton, loads: Loads, face: int) -> float:
    """Through the permeability alone, which follows the effective stress."""
    upper = (newton.from_above[face] - newton.conductance[face]) * loads.relief_slope[face - 1]
    return upper - (newton.from_below[face] - newton.conductance[face]) * loads.relief_slope[face]


@compiled
def _solve_linear(model: Model, weight: float) -> None:
    """In linear soil the conductances never change, and the whole matrix only with the length of the step."""
    grid, soil, loads, state, newton = model.grid, model.soil, model.loads, model.state, model.newton
    first, last, per_weight = grid.first, grid.last, 1.0 / weight
    if loads.varying or state.time == loads.event_time:
        for i in range(first, last):
            newton.stress_before[i] = state.stress[i]
        _find_pressures(state, grid, soil, loads)
        for i in range(first, last):
            state.strain[i] += soil.slope[i] * (state.stress[i] - newton.stress_before[i])
    for i in range(first, last):
        pressure, capacity = state.pressure[i], grid.thickness[i] * per_weight
        down = newton.conductance[i + 1] * (pressure - state.pressure[i + 1])
        up = newton.conductance[i] * (pressure - state.pressure[i - 1])
        outflow = down + up + soil.sink[i] * (pressure - loads.outlet[i])
        newton.residual[i] = capacity * (state.strain[i] - state.target[i]) - outflow
        newton.diagonal[i] = capacity * soil.slope[i] + soil.sink[i]
    for face in (first, last):
        newton.flux[face] = newton.conductance[face] * (state.pressure[face - 1] - state.pressure[face])
    if abs(weight - newton.factored_weight) < SAME_WEIGHT * weight:
        substitute(newton, first, last)
    else:
        eliminate(newton, first, last)
        newton.factored_weight = weight


@summing
def _correct_settlement(newton: Newton, grid: Grid, soil: Soil, loads: Loads, settlement: float) -> float:
    """The correction to the settlement, on which every cell's load depends; `change` is adjusted to go with it."""
    gap, stiffness = -settlement, 1.0
    for i in range(grid.first, grid.last):
        gap += grid.thickness[i] * (soil.strain[i] - soil.slope[i] * newton.change[i])
        stiffness += grid.thickness[i] * soil.slope[i] * (newton.change_per_sinking[i] + loads.relief_slope[i])
    sinking = gap / stiffness
    for i in range(grid.first, grid.last):
        newton.change[i] += sinking * newton.change_per_sinking[i]
    return sinking


@summing
def _correction_size(model: Model, sinking: float, weight: float, tolerance: float) -> tuple[float, float]:
    """The settlement that the correction moves, and that so far.

    Where it goes beyond a cell's tangent, it counts as too large for the usual tolerance, and none of the water by
    which that cell is out of balance counts as corrected.
    """
    grid, soil, newton = model.grid, model.soil, model.newton
    moved, so_far, too_much = 0.0, 0.0, STEEP_PENALTY * tolerance
    far_too_much = MAX_ITERATIONS * tolerance  # more than `_is_last` ever allows
    for i in range(grid.first, grid.last):
        change = newton.change[i] + sinking * model.loads.relief_slope[i]
        stress = soil.stress[i] - change
        past_kink = KINK_WEIGHT * (max(stress - soil.highest[i], 0.0) + max(soil.unloads_at[i] - stress, 0.0))
        interlayer_closes = (soil.stress[i] < soil.trial_stress[i]) & (stress > soil.highest[i])
        is_steep = (abs(change * soil.resistivity_slope[i]) > STEEP_CHANGE) | (stress < soil.lowest[i])
        beyond = choose(is_steep, too_much + weight * abs(newton.residual[i]), 0.0)
        beyond = far_too_much if interlayer_closes else beyond
        moved += grid.thickness[i] * (soil.slope[i] * abs(change) + abs(soil.virgin_slope[i]) * past_kink) + beyond
        so_far += grid.thickness[i] * abs(soil.strain[i])
    return moved, so_far


@inlined
def _is_last(model: Model, iteration: int, size: float, moved: float, tolerance: float) -> bool:
    """Whether a correction that moves the settlement by `size` is small enough."""
    two_cv = model.problem.two_cv
    allowed = tolerance * (max(iteration + 1 - USUAL_ITERATIONS, 1) if two_cv else 1)
    is_small = size <= min(allowed, LARGEST_SHARE * moved + model.resolution.rounding)
    return is_small and not (two_cv and iteration < FRONT_ITERATIONS and disturbs_a_front(model))


@compiled
def _correct(model: Model, iteration: int, sinking: float) -> None:
    """To the next trial stresses. Where fronts are slow to settle, every other one is halved, to break a cycle."""
    grid, soil, state = model.grid, model.soil, model.state
    is_slow = model.problem.two_cv and iteration + 1 >= USUAL_ITERATIONS
    share = 0.5 if is_slow and iteration > USUAL_ITERATIONS and iteration % 2 else 1.0
    for i in range(grid.first, grid.last):
        stress = state.stress[i] - share * (model.newton.change[i] + sinking * model.loads.relief_slope[i])
        state.stress[i] = min(max(stress, soil.lowest[i]), soil.highest[i])
    if is_slow:
        stop_on_ramps(model)


@summing
def _accept(model: Model, sinking: float, elapsed: float) -> None:
    grid, soil, loads, state, newton = model.grid, model.soil, model.loads, model.state, model.newton
    first, last = grid.first, grid.last
    settlement = drained = 0.0
    for i in range(first, last):
        change, head = newton.change[i] + sinking * loads.relief_slope[i], state.pressure[i] - loads.outlet[i]
        state.stress[i] -= change
        state.strain[i] -= soil.slope[i] * change
        state.pressure[i] = loads.outlet[i] if soil.free[i] else state.pressure[i] + newton.change[i]
        settlement += grid.thickness[i] * state.strain[i]
        drained += soil.sink[i] * (head * (1.0 - soil.sink_slope[i] * change) + newton.change[i])
    top = newton.flux[first] - newton.from_below[first] * newton.change[first]
    bottom = newton.flux[last] + newton.from_above[last] * newton.change[last - 1]
    if sinking:
        top += sinking * _flux_per_sinking(newton, loads, first)
        bottom += sinking * _flux_per_sinking(newton, loads, last)
    state.settlement, state.rate = settlement, bottom - top + drained
    state.throughflow += elapsed * (abs(top) + abs(bottom))
