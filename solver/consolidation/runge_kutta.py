"""One time step: a two-stage, second-order, L-stable Runge–Kutta method (Alexander's).

After an abrupt change the first step is backward Euler, which cannot overshoot: soil would remember that.
"""

import math

from ...compiling.kernels import compiled, inlined
from ..grid.surface import flows_radially
from ..loads.total_stress import follow_series
from ..resolution.estimates import INSTANT
from ..soil.history import restore_history, save_history
from . import Model, State
from .checks import check_interrupts, check_soil, stall
from .events import grow
from .fronts import remember_fronts
from .newton import solve_stage
from .recompression import correct_for_yield, predict_yield

GAMMA = 1.0 - math.sqrt(0.5)
_CARRIED = (1.0 - GAMMA) / GAMMA  # how far the first stage's change is carried into the second


@compiled
def save(model: Model) -> None:
    """The state before a step, which also is the target of its first stage."""
    grid, state = model.grid, model.state
    state.old_settlement, state.old_rate, state.old_outflow = state.settlement, state.rate, state.outflow
    for i in range(grid.first, grid.last):
        state.old_strain[i] = state.target[i] = state.strain[i]
        state.old_stress[i], state.old_pressure[i] = state.stress[i], state.pressure[i]
        state.old_trend[i] = state.trend[i]
    if not model.problem.linear:
        save_history(model.soil, grid)


@compiled
def restore(model: Model) -> None:
    grid, state = model.grid, model.state
    grow(model, state.time)
    state.settlement, state.rate, state.outflow = state.old_settlement, state.old_rate, state.old_outflow
    for i in range(grid.first, grid.last):
        state.strain[i], state.stress[i] = state.old_strain[i], state.old_stress[i]
        state.pressure[i], state.trend[i] = state.old_pressure[i], state.old_trend[i]
    if not model.problem.linear:
        restore_history(model.soil, grid)


@compiled
def take_up_load(model: Model) -> bool:
    """The state just after an abrupt change: no time passes, so only free-draining layers compress."""
    state = model.state
    save(model)
    predict_yield(model, 0.0)
    solved = solve_stage(model, state.time, INSTANT, INSTANT, model.resolution.newton_tolerance)
    state.rate, state.outflow = state.old_rate, state.outflow + state.settlement - state.old_settlement
    for i in range(model.grid.first, model.grid.last):
        state.trend[i] = 0.0
    return check_soil(model) if solved else stall(model)


@compiled
def try_step(model: Model, end: float) -> bool:
    """False if Newton's method fails. Either `accept_step` or `restore` must follow."""
    state, first, last, size = model.state, model.grid.first, model.grid.last, end - model.state.time
    check_interrupts(model)
    if model.loads.series_count:
        follow_series(model.loads, model.problem, model.grid, state.time, end)
    save(model)
    if state.abrupt:
        for i in range(first, last):
            state.trend[i] = state.strain_rate[i] = 0.0
    predict_yield(model, size)
    weight, tolerance = size if state.abrupt else GAMMA * size, model.resolution.newton_tolerance
    grow(model, state.time + weight)
    is_solved = solve_stage(model, state.time + weight, weight, weight, tolerance)
    state.outflow += state.rate * size * (1.0 if state.abrupt else 1.0 - GAMMA)
    if is_solved and not state.abrupt:
        state.first_rate = state.rate
        for i in range(first, last):
            state.first_stage[i] = state.strain[i] - state.target[i]
            state.target[i] += _CARRIED * state.first_stage[i]
        grow(model, end)
        is_solved = solve_stage(model, end, weight, size - weight, tolerance)
        state.outflow += state.rate * size * GAMMA
    return is_solved


@compiled
def accept_step(model: Model, end: float) -> None:
    grid, state, size = model.grid, model.state, end - model.state.time
    per_weight = 1.0 / ((1.0 if state.abrupt else GAMMA) * size)
    for i in range(grid.first, grid.last):
        state.strain_rate[i] = (state.strain[i] - state.target[i]) * per_weight
    if model.problem.two_cv:
        if flows_radially(grid, model.problem):
            correct_for_yield(model, size)
        remember_fronts(model, size)
    state.time, state.abrupt = end, False
    state.imbalance = max(state.imbalance, abs(state.outflow - state.settlement))


@inlined
def skip_to(state: State, time: float) -> None:
    """In place of a step in which nothing can move."""
    state.time = time


@inlined
def add_secondary(state: State, i: int, strain: float) -> None:
    """It drives out no water, so nothing else changes."""
    state.secondary[i] += strain
