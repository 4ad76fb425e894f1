"""How much of the column is in place: layers that arrive at once or at a steady rate, and soil that is dug out.

A layer that arrives steadily grows one cell at a time. The top cell thickens from nothing, fresh soil comes into it
with no strain, and steps land on the moment at which it is full.
"""

import math

from ..compiling.kernels import compiled, inlined
from .records import Load
from .work import Work

SEED = 1e-9  # of a growing cell: it is never thinner
NEARLY_FULL = 1e-6  # of the time that it takes to fill


@compiled
def bare_ground(work: Work) -> None:
    """The column before any layer is placed."""
    index = 0
    while index < work.layer_count and work.layers[index].placed:
        index += 1
    work.growing, work.cell_full = -1, math.inf
    _set_surface(work, work.spans[index].first if index < work.layer_count else work.last)


@compiled
def place(work: Work, j: int) -> None:
    load = work.loads[j]
    span = work.spans[load.layer]
    stop_growing(work)
    if load.duration == 0.0:
        _set_surface(work, span.first)
    else:
        work.growing = j
        _begin_cell(work, span.last - 1)


@compiled
def dig(work: Work, load: Load) -> None:
    """The soil that leaves takes its compression with it."""
    first = work.first
    while first < work.last - 1 and work.depth[first] < load.depth:
        taken = work.thickness[first] * work.strain[first]
        work.settlement, work.outflow = work.settlement - taken, work.outflow - taken
        work.strain[first] = work.stress[first] = work.secondary[first] = 0.0
        first += 1
    _set_surface(work, first)


@compiled
def _set_surface(work: Work, first: int) -> None:
    """Make this the top cell, open the faces that water crosses, and start the drains there."""
    work.first, work.top_layer, work.loaded = first, 0, False
    work.surface = work.depth[first] - work.above[first] if first < work.last else 0.0
    while work.top_layer < work.layer_count and work.spans[work.top_layer].last <= first:
        work.top_layer += 1
    free_above = True
    for index in range(work.top_layer, work.layer_count):
        free, span = work.layers[index].free, work.spans[index]
        span.present = max(span.first, first)
        for i in range(span.present, span.last):
            work.open[i] = not free
        work.open[span.present], free_above = not (free and free_above), free
    work.open[first] *= work.site.top_drained
    work.open[work.last] = work.site.bottom_drained and not free_above
    for ghost in (first - 1, work.last):
        work.resistivity[ghost] = work.resistivity_slope[ghost] = work.relief_slope[ghost] = 0.0
    if work.site.drain_depth > 0.0:
        _install_drains(work)


@compiled
def _install_drains(work: Work) -> None:
    """Hansbo's factors in each cell."""
    site, top = work.site, work.surface
    reach = site.drain_reach * (site.drain_depth - top) / site.drain_depth
    intake = 2.0 / (site.water_weight * site.drain_radius**2)
    for index in range(work.top_layer, work.layer_count):
        anisotropy = work.layers[index].anisotropy
        for i in range(work.spans[index].present, work.spans[index].last):
            depth = work.depth[i]
            served = anisotropy if depth < site.drain_depth else 0.0
            work.drain[i] = served * intake * work.thickness[i]
            work.well[i] = served * site.drain_well * max(depth - top, 0.0) * (reach - depth + top)


@compiled
def _begin_cell(work: Work, i: int) -> None:
    load = work.loads[work.growing]
    span, thickness = work.spans[load.layer], work.layers[load.layer].thickness
    _set_surface(work, i)
    left = 0.0 if i == span.first else (work.surface - span.top) / thickness
    work.cell_begun, work.cell_full = work.time, load.start + load.duration * (1.0 - left)
    work.full_above, work.full_below = work.above[i], work.below[i]
    work.pressure[i] = 0.0
    grow(work, work.time)


@compiled
def grow(work: Work, time: float) -> None:
    """Give the top cell its size at this time."""
    if work.growing >= 0:
        taken = time - work.cell_begun
        _resize(work, min(max(taken / max(work.cell_full - work.cell_begun, 1e-300), SEED), 1.0))


@inlined
def _resize(work: Work, share: float) -> None:
    """What it has compressed stays the same, and so is a smaller strain."""
    i, before = work.first, work.thickness[work.first]
    work.above[i], work.below[i] = share * work.full_above, share * work.full_below
    work.thickness[i] = work.above[i] + work.below[i]
    work.surface, work.loaded = work.depth[i] + work.full_below - work.thickness[i], False
    work.target[i] *= before / work.thickness[i]
    work.first_stage[i] *= before / work.thickness[i]
    work.secondary[i] *= before / work.thickness[i]
    work.drain[i] *= work.thickness[i] / before


@inlined
def step_end(work: Work, end: float) -> float:
    """`end`, or sooner if the top cell is full well before it."""
    overruns = end - work.cell_full > NEARLY_FULL * (work.cell_full - work.cell_begun)
    return work.cell_full if overruns else end


@compiled
def next_cell(work: Work) -> None:
    """After a step: if the top cell is full, begin the one above it."""
    while work.growing >= 0:
        to_go = work.cell_full - work.time
        if to_go > NEARLY_FULL * (work.cell_full - work.cell_begun):
            return
        j, i = work.growing, work.first
        stop_growing(work)
        if i > work.spans[work.loads[j].layer].first:
            work.growing = j
            _begin_cell(work, i - 1)


@compiled
def stop_growing(work: Work) -> None:
    """Give the top cell its full size."""
    if work.growing >= 0:
        before = work.thickness[work.first]
        _resize(work, 1.0)
        work.strain[work.first] *= before / work.thickness[work.first]
        work.growing, work.cell_full = -1, math.inf
