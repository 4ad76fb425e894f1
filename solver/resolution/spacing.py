"""How many cells each segment gets on the coarsest grid, and how they are crowded."""

import math

from ...compiling.fastmath import TINY, log
from ...compiling.kernels import compiled, inlined
from ...inputs.arrays import Array
from ..grid import Grid
from ..grid.cells import divide
from ..problem import Problem, has_history
from ..records import Layer, LoadKind
from . import Resolution

CELLS_TO_A_FACE, CELLS_TO_A_LINEAR_FACE = 8.0, 6.0  # for a layer that is the whole problem, at the usual tolerance

# Set by trial on random ground, for the least work at a given error.
CROWDING = 2.5  # toward a face, where all the movement begins
YIELDING_CROWDING, TWO_CV_CROWDING = 2.0, 1.5  # less, where a front of yielding has to cross the middle
SHARE_EXPONENT = 0.3  # cells go as this power of a layer's part in the problem
RESISTANCE_WEIGHT = 0.3  # a part in the resistance to flow, beside the same part in the settlement
QUIET_BASE_CELLS, LINEAR_QUIET_BASE_CELLS = 1.6, 1.2  # where only the top is graded, over the cells to one of two faces
SHARP_CONTRAST = 1.3  # a permeability that jumps by more e-folds at yield makes a sharp front
FRONT_CELLS = 2.0  # times as many cells there
CELLS_PER_STRETCH = 0.25  # more cells, for each e-fold by which the layer is thicker than the run or a load reaches
MOST_STRETCH = 12.0  # of those e-folds, that are counted
SKIN_REACH = 100.0  # times a layer's `skin`, which puts a node in it. Grids with none agree, and all miss its effect
ROUNDING_UP = 0.1  # of a pair of cells: the count for two faces is rounded up a little more often than down

# In the passes for the pore pressures.
WAITS = 30.0  # cells are crowded for so many times the shortest wait from a change of load to an output time
USUAL_WAIT = 1e-5  # of the run: the wait that the profiles' own grid is crowded for
RAMP_WAIT = 0.05  # of a ramp: before that, too little of its load is on to matter


@compiled
def share_cells(resolution: Resolution, problem: Problem, grid: Grid, days: float) -> int:
    """Give each segment cells by its part in the settlement or in the resistance to flow. Returns their number.

    Counts are multiples of four, so that finer passes leave nothing over in vector loops. They are crowded enough
    for what has spread from a face in so many `days`.
    """
    site, compression, resistance, count = problem.site, TINY, TINY, 0
    to_a_face = (CELLS_TO_A_LINEAR_FACE if problem.linear else CELLS_TO_A_FACE) * resolution.fineness
    resolution.has_fronts = False
    for index in range(problem.layer_count):
        compression += resolution.estimates[index].compression
        resistance += resolution.estimates[index].resistance
    for j in range(grid.segment_count):
        segment = grid.segments[j]
        layer, estimate = problem.layers[segment.layer], resolution.estimates[segment.layer]
        part = max(estimate.compression / compression, RESISTANCE_WEIGHT * estimate.resistance / resistance)
        has_front = estimate.contrast > SHARP_CONTRAST
        resolution.has_fronts |= has_front or (layer.placed and layer.remembers)
        # At a drained face, the soil that has yet to yield holds back the water of all the rest.
        if segment.top >= problem.radial_depth and _touches_drainage(problem, segment.layer):
            part = max(part, min(estimate.contrast / SHARP_CONTRAST, 1.0))
        part *= segment.thickness / layer.thickness
        # Nothing happens at a sealed base alone, unless a slurry settles onto it or the soil yields there first.
        quiet_base = j == grid.segment_count - 1 and not (site.bottom_drained or layer.placed or _is_graded(layer))
        reach = min(2.0 * math.sqrt(estimate.diffusivity * days), _reach_of_loads(problem, segment.top)) + TINY
        reach = min(reach, SKIN_REACH * (estimate.skin + segment.top - problem.top[segment.layer]))
        graded = segment.thickness if quiet_base else segment.thickness / 2
        stretch = min(log(max(graded / reach, 1.0)), MOST_STRETCH) if days else 0.0
        wanted = to_a_face * part**SHARE_EXPONENT
        wanted *= 1.0 + CELLS_PER_STRETCH * stretch
        wanted *= FRONT_CELLS if has_front else 1.0
        wanted *= 1.0 + (min(estimate.contrast, 1.0) if _is_graded(layer) else 0.0)  # it may stand at yield
        if quiet_base:
            wanted *= LINEAR_QUIET_BASE_CELLS if problem.linear else QUIET_BASE_CELLS
            upper, lower = 4 * max(round(wanted / 4), 1), 0
        else:
            upper = lower = 2 * max(round(wanted / 2 + ROUNDING_UP), 1)
        divide(segment, upper, lower, _crowding(layer, estimate.contrast), stretch)
        count += upper + lower
    return count


@compiled
def _reach_of_loads(problem: Problem, top: float) -> float:
    """How far below this depth the stress from the narrowest load fades."""
    reach = math.inf
    for j in range(problem.load_count):
        load = problem.loads[j]
        if load.width and load.depth < top + load.width:
            reach = min(reach, 0.5 * load.width + abs(top - load.depth))
    return reach


@inlined
def _touches_drainage(problem: Problem, index: int) -> bool:
    site, is_lowest = problem.site, index == problem.layer_count - 1
    above = site.top_drained if index == 0 else problem.layers[index - 1].free
    return above or (site.bottom_drained if is_lowest else problem.layers[index + 1].free)


@inlined
def _crowding(layer: Layer, contrast: float) -> float:
    """With two cv, the flow out of a graded crust turns on a thin skin at its face."""
    if contrast:
        return CROWDING if _is_graded(layer) else TWO_CV_CROWDING
    is_overconsolidated = layer.ocr_top > 1.0 or layer.pop_top > 0.0 or layer.preconsolidation_top > 0.0
    return YIELDING_CROWDING if has_history(layer) and is_overconsolidated else CROWDING


@inlined
def _is_graded(layer: Layer) -> bool:
    """Whether its margin to yield changes with depth in a way of its own, so that any part of it may yield alone."""
    return layer.preconsolidation_top > 0.0 or layer.ocr_top != layer.ocr_base or layer.pop_top != layer.pop_base


@compiled
def days_to_resolve(problem: Problem, is_underconsolidated: bool, times: Array) -> float:
    """For the pore pressures, cells should resolve what spreads from a face in so many days.

    It is for the usual wait, or for any shorter one from a load's start to one of the `times`, which may be empty.
    """
    output, usual = 0, USUAL_WAIT * problem.end
    wait = usual if is_underconsolidated else problem.end
    for j in range(problem.load_count):
        load = problem.loads[j]
        while output < len(times) and times[output] <= load.start:
            output += 1
        if load.start < problem.end:
            ramp = 0.0 if load.kind == LoadKind.EXCAVATION else RAMP_WAIT * load.duration / max(load.point_count - 1, 1)
            to_output = times[output] - load.start if len(times) else math.inf
            wait = min(wait, max(min(to_output, usual), ramp))
    return min(WAITS * wait, problem.end)
