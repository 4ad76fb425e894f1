"""What changes the state other than flow: the start of a pass, and soil that is placed or dug out."""

import math

from ...compiling.kernels import compiled
from ..grid.surface import end_growth, is_full, open_drains, resize_top_cell, set_surface, start_growth
from ..loads.total_stress import begin_loads, follow_surface
from ..records import LoadKind
from ..soil.permeability import clear_ghost_cells
from . import Model


@compiled
def start_at_rest(model: Model) -> None:
    """On day 0, before any layer is placed."""
    problem, grid, soil, state = model.problem, model.grid, model.soil, model.state
    state.time = state.settlement = state.rate = state.ultimate_settlement = state.standing_error = 0.0
    state.outflow = state.throughflow = state.imbalance = state.peak_movement = 0.0
    state.abrupt = True
    for i in range(1, grid.last):
        state.stress[i] = state.ultimate_stress[i] = soil.initial_stress[i]
        state.secondary[i] = soil.secondary[i]
        state.strain[i] = state.strain_rate[i] = state.trend[i] = state.pressure[i] = state.uncarried[i] = 0.0
        if problem.two_cv:
            state.furthest_share[i] = state.stood[i] = model.newton.front_share[i] = 0.0
    index = 0
    while index < problem.layer_count and problem.layers[index].placed:
        index += 1
    _move_surface(model, grid.spans[index].first if index < problem.layer_count else grid.last)


@compiled
def begin_interval(model: Model) -> None:
    """At an event: begin the loads that are due, place and dig, and open the drains."""
    problem, state, begun = model.problem, model.state, model.loads.started
    next_cell(model)
    begin_loads(model.loads, problem, model.grid, state.time)
    for j in range(begun, model.loads.started):
        load = problem.loads[j]
        state.abrupt |= load.duration == 0.0 or load.kind == LoadKind.EXCAVATION
        if load.kind == LoadKind.PLACEMENT:
            _place(model, j)
        elif load.digs:
            _dig(model, load.depth)
    state.abrupt |= open_drains(model.grid, problem, state.time)


@compiled
def _move_surface(model: Model, first: int) -> None:
    set_surface(model.grid, model.problem, first)
    clear_ghost_cells(model.soil, model.grid)
    follow_surface(model.loads, model.grid)


@compiled
def _dig(model: Model, depth: float) -> None:
    """The soil that leaves takes its compression with it."""
    grid, state, first = model.grid, model.state, model.grid.first
    while first < grid.last - 1 and grid.depth[first] < depth:
        taken = grid.thickness[first] * state.strain[first]
        state.settlement, state.outflow = state.settlement - taken, state.outflow - taken
        state.strain[first] = state.stress[first] = state.secondary[first] = 0.0
        first += 1
    _move_surface(model, first)


@compiled
def _place(model: Model, j: int) -> None:
    load = model.problem.loads[j]
    span = model.grid.spans[load.layer]
    stop_growing(model)
    if load.duration == 0.0:
        _move_surface(model, span.first)
    else:
        _begin_cell(model, j, span.last - 1)


@compiled
def _begin_cell(model: Model, j: int, i: int) -> None:
    _move_surface(model, i)
    start_growth(model.grid, model.problem, j, model.state.time)
    model.state.pressure[i] = 0.0
    grow(model, model.state.time)


@compiled
def grow(model: Model, time: float) -> float:
    """Give a growing top cell its size at this time. Returns its thickness before, over that now.

    Fresh soil comes into it with no strain. What it has compressed stays the same, and so is a smaller strain.
    """
    grid, state = model.grid, model.state
    if grid.growing < 0:
        return 1.0
    ratio = resize_top_cell(grid, time)
    state.target[grid.first] *= ratio
    state.first_stage[grid.first] *= ratio
    state.secondary[grid.first] *= ratio
    follow_surface(model.loads, grid)
    return ratio


@compiled
def stop_growing(model: Model) -> None:
    """Give the top cell its full size."""
    model.state.strain[model.grid.first] *= grow(model, math.inf)
    end_growth(model.grid)


@compiled
def next_cell(model: Model) -> None:
    """After a step: if the top cell is full, begin the one above it."""
    grid = model.grid
    while grid.growing >= 0 and is_full(grid, model.state.time):
        j, i = grid.growing, grid.first
        stop_growing(model)
        if i > grid.spans[model.problem.loads[j].layer].first:
            _begin_cell(model, j, i - 1)
