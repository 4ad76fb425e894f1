"""The top of the column, which moves as soil is placed or dug out, and the drains that start there.

A layer that arrives steadily grows one cell at a time. The top cell thickens from nothing, and steps land on the moment
at which it is full.
"""

import math

from ...compiling.fastmath import TINY
from ...compiling.kernels import compiled, inlined
from ..problem import Problem
from . import Grid

THINNEST_CELL = 1e-9  # of its full size: a growing cell is never thinner, so that it has a strain
NEARLY_FULL = 1e-6  # of the time that it takes to fill: so little is not worth a step


@compiled
def set_surface(grid: Grid, problem: Problem, first: int) -> None:
    """Make this the top cell, open the faces that water crosses, and start the drains there."""
    grid.first, grid.top_layer = first, 0
    grid.surface = grid.depth[first] - grid.above[first] if first < grid.last else 0.0
    while grid.top_layer < problem.layer_count and grid.spans[grid.top_layer].last <= first:
        grid.top_layer += 1
    free_above = True
    for index in range(grid.top_layer, problem.layer_count):
        free, span = problem.layers[index].free, grid.spans[index]
        span.present = max(span.first, first)
        for i in range(span.present, span.last):
            grid.open[i] = not free
        grid.open[span.present], free_above = not (free and free_above), free
    grid.open[first] *= problem.site.top_drained
    grid.open[grid.last] = problem.site.bottom_drained and not free_above
    if problem.site.drain_depth > 0.0:
        _install_drains(grid, problem)
    grid.below_columns = first
    while grid.below_columns < grid.last and grid.depth[grid.below_columns] < problem.site.column_depth:
        grid.below_columns += 1


@compiled
def _install_drains(grid: Grid, problem: Problem) -> None:
    """Hansbo's factors in each cell."""
    site, top = problem.site, grid.surface
    reach = site.drain_reach * (site.drain_depth - top) / site.drain_depth
    intake = 2.0 / (site.water_weight * site.drain_radius**2)
    for index in range(grid.top_layer, problem.layer_count):
        anisotropy = problem.layers[index].anisotropy
        for i in range(grid.spans[index].present, grid.spans[index].last):
            depth = grid.depth[i]
            served = anisotropy if depth < site.drain_depth else 0.0
            grid.drain[i] = served * intake * grid.thickness[i]
            grid.well[i] = served * site.drain_well * max(depth - top, 0.0) * (reach - depth + top)


@compiled
def open_drains(grid: Grid, problem: Problem, time: float) -> bool:
    """If their day has come. Returns whether they open just now."""
    opens = problem.site.drain_depth > 0.0 and not grid.draining and time >= problem.site.drain_start
    grid.draining |= opens
    return opens


@inlined
def flows_radially(grid: Grid, problem: Problem) -> bool:
    """Whether drains work, or columns drain."""
    return grid.draining or (problem.site.column_intake > 0.0 and problem.site.column_depth > 0.0)


@compiled
def start_growth(grid: Grid, problem: Problem, j: int, time: float) -> None:
    """The top cell is part of the layer that load `j` places."""
    load, i = problem.loads[j], grid.first
    left = (grid.surface - problem.top[load.layer]) / problem.layers[load.layer].thickness
    left = 0.0 if i == grid.spans[load.layer].first else left
    grid.growing, grid.cell_begun, grid.cell_full = j, time, load.start + load.duration * (1.0 - left)
    grid.full_above, grid.full_below = grid.above[i], grid.below[i]


@compiled
def resize_top_cell(grid: Grid, time: float) -> float:
    """Give it its size at this time. Returns its thickness before, over that now."""
    i, before = grid.first, grid.thickness[grid.first]
    share = min(max((time - grid.cell_begun) / max(grid.cell_full - grid.cell_begun, TINY), THINNEST_CELL), 1.0)
    grid.above[i], grid.below[i] = share * grid.full_above, share * grid.full_below
    grid.thickness[i] = grid.above[i] + grid.below[i]
    grid.surface = grid.depth[i] + grid.full_below - grid.thickness[i]
    grid.drain[i] *= grid.thickness[i] / before
    return before / grid.thickness[i]


@inlined
def end_growth(grid: Grid) -> None:
    grid.growing, grid.cell_full = -1, math.inf


@inlined
def is_full(grid: Grid, time: float) -> bool:
    return grid.cell_full - time <= NEARLY_FULL * (grid.cell_full - grid.cell_begun)


@inlined
def step_end(grid: Grid, end: float) -> float:
    """`end`, or sooner if the top cell is full well before it."""
    overruns = end - grid.cell_full > NEARLY_FULL * (grid.cell_full - grid.cell_begun)
    return grid.cell_full if overruns else end
