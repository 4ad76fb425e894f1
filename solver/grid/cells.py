"""Laying the cells, crowded toward the faces of each layer.

A smooth map carries equal steps to the faces and the nodes alike. Halving the steps then quarters the error, which
is what extrapolation needs.
"""

import math

from ...compiling.fastmath import exp
from ...compiling.kernels import compiled, inlined
from ..problem import Problem
from ..problem.footprints import first_felt
from ..records import Reading
from . import Grid, Segment

THINNEST_CUT = 1e-6  # of a layer's thickness: a cut so near to another is left out
LEAST_STRETCH = 1e-3  # less is taken as none, at which the map is 0/0


@compiled
def cut_segments(grid: Grid, problem: Problem) -> None:
    """Split the layers at the water, the tips of drains and columns, the loads and the probes."""
    for j in range(problem.load_count):
        grid.felt_from[j] = first_felt(problem, problem.loads[j])
    count = 0
    for index in range(problem.layer_count):
        top, thickness = problem.top[index], problem.layers[index].thickness
        done, margin = 0.0, THINNEST_CUT * thickness
        while done < thickness:
            cut = _next_cut(grid, problem, index, top + done + margin) - top
            cut = thickness if cut > thickness - margin else cut
            segment = grid.segments[count]
            segment.layer, segment.top, segment.thickness = index, top + done, cut - done
            count, done = count + 1, cut
    grid.segment_count = count


@compiled
def _next_cut(grid: Grid, problem: Problem, index: int, depth: float) -> float:
    site, cut = problem.site, math.inf
    for candidate in (site.water_depth, problem.layers[index].wet_from, site.drain_depth, site.column_depth):
        cut = min(cut, candidate) if candidate > depth else cut
    for j in range(problem.load_count):
        for candidate in (problem.loads[j].depth, grid.felt_from[j]):
            cut = min(cut, candidate) if candidate > depth else cut
    for j in range(problem.probe_count):
        probe = problem.probes[j]
        if probe.depth > depth and probe.reading != Reading.LAYER_TOP:
            cut = min(cut, probe.depth)
    return cut


@inlined
def divide(segment: Segment, upper_cells: int, lower_cells: int, crowding: float, stretch: float) -> None:
    segment.upper_cells, segment.lower_cells = upper_cells, lower_cells
    segment.crowding, segment.stretch = crowding, stretch


@compiled
def lay_cells(grid: Grid, refinement: int) -> None:
    """Place the cells, `refinement` to each one of the coarsest grid. All are in place, and no drains work."""
    i, previous = 1, -1
    for j in range(grid.segment_count):
        segment = grid.segments[j]
        span = grid.spans[segment.layer]
        if segment.layer != previous:
            span.first = span.present = i
            previous = segment.layer
        upper, lower = segment.upper_cells * refinement, segment.lower_cells * refinement
        graded = segment.thickness / 2 if lower else segment.thickness
        near = 0.0
        for k in range(upper):
            node = graded * _distance((k + 0.5) / upper, segment)
            far = graded * _distance((k + 1.0) / upper, segment)
            cell = i + k
            grid.depth[cell], grid.above[cell], grid.below[cell] = segment.top + node, node - near, far - node
            grid.thickness[cell] = far - near
            if lower:
                cell = i + upper + lower - 1 - k
                grid.depth[cell] = segment.top + segment.thickness - node
                grid.above[cell], grid.below[cell], grid.thickness[cell] = far - node, node - near, far - near
            near = far
        segment.first, i = i, i + upper + lower
        span.last = segment.last = i
    grid.above[i] = grid.below[0] = 0.0
    grid.first, grid.last, grid.top_layer, grid.draining = 1, i, 0, False
    grid.growing, grid.cell_full, grid.below_columns = -1, math.inf, 1


@compiled
def _distance(position: float, segment: Segment) -> float:
    """From a face, as a fraction of the graded length."""
    graded, stretch = math.sqrt(position) ** round(2.0 * segment.crowding), segment.stretch
    return graded if stretch < LEAST_STRETCH else (exp(stretch * graded) - 1.0) / (exp(stretch) - 1.0)
