"""An initial estimate of each layer's compression and cv, from two cells to a segment."""

import math

from ...compiling.kernels import compiled
from ...compiling.records import Row
from ..grid import Grid
from ..grid.cells import divide, lay_cells
from ..loads import Loads
from ..problem import Problem, has_two_cv
from ..records import LoadKind, Status
from ..soil import Soil
from ..soil.initial import could_seal, initialise_soil
from ..soil.permeability import find_permeabilities, find_resistances
from ..soil.strains import find_strains, try_stress
from . import Resolution
from .spacing import CROWDING

INSTANT = 1e-30  # days: a time in which no water moves
LARGEST_STRAIN = 0.5  # that is counted: a law may give anything under the sum of all the loads
ROUNDING = 1e-9  # of the column's depth: a smaller movement is none


@compiled
def lay_coarse_cells(problem: Problem, grid: Grid, soil: Soil) -> None:
    for j in range(grid.segment_count):
        divide(grid.segments[j], 1, 1, CROWDING, 0.0)
    lay_cells(grid, 1)
    initialise_soil(soil, problem, grid)


@compiled
def _respond(problem: Problem, grid: Grid, soil: Soil, stress: Row[float]) -> None:
    try_stress(soil, grid, stress)
    find_strains(soil, problem, grid, problem.end + INSTANT)
    find_permeabilities(soil, problem, grid)
    find_resistances(soil, problem, grid)


@compiled
def check_laws(problem: Problem, grid: Grid, soil: Soil) -> tuple[int, int]:
    """At the initial stress. Returns a `Status`, and the cell in which a law fails."""
    _respond(problem, grid, soil, soil.initial_stress)
    for index in range(problem.layer_count):
        layer = problem.layers[index]
        for i in range(grid.spans[index].first, grid.spans[index].last):
            if (layer.on_void_ratio or layer.void_ratio) and soil.initial_volume[i] <= 1.0:
                return Status.NO_VOIDS.value, i
            if not (0.0 < soil.slope[i] < math.inf and 0.0 <= soil.resistivity[i] < math.inf):
                return Status.BAD_LAW.value, i
    return Status.SOLVED.value, 0


@compiled
def estimate_layers(resolution: Resolution, problem: Problem, grid: Grid, soil: Soil, loads: Loads) -> None:
    """Drained, under all the loads at once. A layer's cv is that after yield.

    Where more load comes off than goes on, the ground is taken to move as far as it would under that much load.
    """
    added, removed, end = 0.0, 0.0, problem.end
    for j in range(problem.load_count):
        load = problem.loads[j]
        counts = loads.amount[j] > 0.0 or load.kind == LoadKind.DRAWDOWN or load.kind == LoadKind.EXCAVATION
        size = abs(loads.amount[j]) if load.start <= end else 0.0
        added, removed = (added + size, removed) if counts else (added, removed + size)
    total = resolution.total_load = max(added, removed)
    for i in range(1, grid.last):
        resolution.loaded_stress[i] = soil.rest_stress[i] + total + max(soil.artesian[i], 0.0)
    _respond(problem, grid, soil, resolution.loaded_stress)
    resolution.movement = resolution.rounding = ROUNDING * (grid.depth[grid.last - 1] + grid.below[grid.last - 1])
    resolution.compresses_at_once = False
    for index in range(problem.layer_count):
        layer, span, estimate = problem.layers[index], grid.spans[index], resolution.estimates[index]
        estimate.compression, estimate.resistance, estimate.diffusivity = 0.0, 0.0, math.inf
        slowing = layer.recompression_cv_ratio * soil.initial_swelling[span.first] / soil.initial_virgin[span.first]
        estimate.contrast = abs(math.log(slowing)) if has_two_cv(layer) else 0.0
        estimate.skin = _skin(problem, soil, index, span.first)
        for i in range(span.first, span.last):
            strain = abs(soil.strain[i]) if abs(soil.strain[i]) < LARGEST_STRAIN else LARGEST_STRAIN
            estimate.compression += grid.thickness[i] * strain
            if 0.0 < soil.resistivity[i] * soil.slope[i] < math.inf:
                estimate.resistance += grid.thickness[i] * soil.resistivity[i]
                estimate.diffusivity = min(estimate.diffusivity, 1.0 / (soil.resistivity[i] * soil.slope[i]))
        resolution.compresses_at_once |= layer.free and estimate.compression > resolution.rounding
        reached = 2.0 * math.sqrt(estimate.diffusivity * end) / layer.thickness if end else 1.0
        resolution.movement += estimate.compression * (1.0 if problem.radial_depth else min(reached, 1.0))


@compiled
def _skin(problem: Problem, soil: Soil, index: int, top_cell: int) -> float:
    """The depth over which the preconsolidation stress doubles, in soil that may seal as it compresses."""
    layer = problem.layers[index]
    if layer.placed or not (layer.remembers and could_seal(layer) and soil.weight[top_cell] > 0.0):
        return math.inf
    peak = max(soil.top_stress[index] * max(layer.ocr_top, 1.0) + layer.pop_top, layer.preconsolidation_top)
    return peak / soil.weight[top_cell]
