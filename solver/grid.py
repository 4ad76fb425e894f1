"""The grid: cells fixed to the soil and crowded toward the faces of each layer.

A smooth map carries equal steps to the faces and the nodes alike. Halving the steps then quarters the error, which
is what extrapolation needs. Cell 0 and the cell after the last are ghosts that hold the boundary pressures.
"""

import math

from ..compiling.fastmath import exp, log
from ..compiling.kernels import compiled, inlined
from .records import Layer, Reading
from .work import Segment, Work

# On the coarsest grid, for a layer that is the whole problem, at the default tolerance.
CELLS_TO_A_FACE = 8.0
CELLS_TO_A_LINEAR_FACE = 6.0

# Set by trial on random ground, for the least work at a given error.
CROWDING = 2.5  # toward a face, where all the movement begins
YIELDING_CROWDING, TWO_CV_CROWDING = 2.0, 1.5  # less, where a front of yielding has to cross the middle
SHARE_EXPONENT = 0.3  # cells go as this power of a layer's part in the problem
RESISTANCE_WEIGHT = 0.3  # a part in the resistance to flow, beside the same part in the settlement
QUIET_BASE_CELLS, LINEAR_QUIET_BASE_CELLS = 1.6, 1.2  # where only the top is graded, over the cells to one of two faces
SHARP_CONTRAST = 1.3  # a permeability that jumps by more e-folds at yield makes a sharp front
FRONT_CELLS = 2.0  # times as many cells there
CELLS_PER_STRETCH = 0.25  # more cells, for each e-fold by which the layer is thicker than the run or a load reaches
SKIN_REACH = 100.0  # times a layer's `skin`, which puts a node in it. Grids with none agree, and all miss its effect
MOST_STRETCH = 12.0
LEAST_STRETCH = 1e-3  # less is none

THINNEST_CUT = 1e-6  # of a layer's thickness


@compiled
def cut_segments(work: Work) -> None:
    """Split the layers at the water, the drains' tips, the loads and the probes, and give each part two cells."""
    count, top = 0, 0.0
    for index in range(work.layer_count):
        thickness = work.layers[index].thickness
        work.spans[index].top = top
        done, margin = 0.0, THINNEST_CUT * thickness
        while done < thickness:
            cut = _next_cut(work, index, top + done + margin) - top
            cut = thickness if cut > thickness - margin else cut
            segment = work.segments[count]
            segment.layer, segment.top, segment.thickness = index, top + done, cut - done
            segment.upper_cells, segment.lower_cells, segment.stretch = 1, 1, 0.0
            segment.crowding = CROWDING
            count, done = count + 1, cut
        top += thickness
    work.segment_count = count


@compiled
def _next_cut(work: Work, index: int, depth: float) -> float:
    cut = math.inf
    for candidate in (work.site.water_depth, work.layers[index].wet_from, work.site.drain_depth):
        cut = min(cut, candidate) if candidate > depth else cut
    for j in range(work.load_count):
        for candidate in (work.loads[j].depth, work.felt_from[j]):
            cut = min(cut, candidate) if candidate > depth else cut
    for j in range(work.probe_count):
        probe = work.probes[j]
        if probe.depth > depth and probe.reading != Reading.LAYER_TOP:
            cut = min(cut, probe.depth)
    return cut


@compiled
def share_cells(work: Work, fineness: float, days: float) -> int:
    """Give each segment cells by its part in the settlement or in the resistance to flow. Returns their number.

    Counts are multiples of four, so that finer passes leave nothing over in vector loops. They are crowded enough
    for what has spread from a face in so many `days`.
    """
    compression, resistance, count = 1e-300, 1e-300, 0
    work.has_fronts = False
    for index in range(work.layer_count):
        compression += work.spans[index].compression
        resistance += work.spans[index].resistance
    for j in range(work.segment_count):
        segment = work.segments[j]
        layer, span = work.layers[segment.layer], work.spans[segment.layer]
        part = max(span.compression / compression, RESISTANCE_WEIGHT * span.resistance / resistance)
        has_front = span.contrast > SHARP_CONTRAST
        segment.crowding = _crowding(layer, span.contrast)
        is_drained = segment.top < work.site.drain_depth
        work.has_fronts |= has_front or (layer.placed and layer.remembers)
        # At a drained face, the soil that has yet to yield holds back the water of all the rest.
        if not is_drained and _touches_drainage(work, segment.layer):
            part = max(part, min(span.contrast / SHARP_CONTRAST, 1.0))
        part *= segment.thickness / layer.thickness
        # Nothing happens at a sealed base alone, unless a slurry settles onto it or the soil yields there first.
        quiet_base = j == work.segment_count - 1 and not (work.site.bottom_drained or layer.placed or _is_graded(layer))
        reach = min(2.0 * math.sqrt(span.diffusivity * days), _reach_of_loads(work, segment.top)) + 1e-300
        reach = min(reach, SKIN_REACH * (span.skin + segment.top - span.top))
        graded = segment.thickness if quiet_base else segment.thickness / 2
        segment.stretch = min(log(max(graded / reach, 1.0)), MOST_STRETCH) if days else 0.0
        wanted = (CELLS_TO_A_LINEAR_FACE if work.linear else CELLS_TO_A_FACE) * fineness * part**SHARE_EXPONENT
        wanted *= 1.0 + CELLS_PER_STRETCH * segment.stretch
        wanted *= FRONT_CELLS if has_front else 1.0
        wanted *= 1.0 + (min(span.contrast, 1.0) if _is_graded(layer) else 0.0)  # it may stand at yield; see fronts.py
        if quiet_base:
            wanted *= LINEAR_QUIET_BASE_CELLS if work.linear else QUIET_BASE_CELLS
            segment.upper_cells, segment.lower_cells = 4 * max(round(wanted / 4), 1), 0
        else:
            segment.upper_cells = segment.lower_cells = 2 * max(round(wanted / 2 + 0.1), 1)
        count += segment.upper_cells + segment.lower_cells
    return count


@compiled
def _reach_of_loads(work: Work, top: float) -> float:
    """How far below this depth the stress from the narrowest load fades."""
    reach = math.inf
    for j in range(work.load_count):
        load = work.loads[j]
        if load.width and load.depth < top + load.width:
            reach = min(reach, 0.5 * load.width + abs(top - load.depth))
    return reach


@inlined
def _touches_drainage(work: Work, index: int) -> bool:
    above = work.site.top_drained if index == 0 else work.layers[index - 1].free
    return above or (work.site.bottom_drained if index == work.layer_count - 1 else work.layers[index + 1].free)


@inlined
def _crowding(layer: Layer, contrast: float) -> float:
    """With two cv, the flow out of a graded crust turns on a thin skin at its face."""
    if contrast:
        return CROWDING if _is_graded(layer) else TWO_CV_CROWDING
    is_overconsolidated = layer.ocr_top > 1.0 or layer.pop_top > 0.0 or layer.preconsolidation_top > 0.0
    return YIELDING_CROWDING if layer.remembers and is_overconsolidated else CROWDING


@inlined
def _is_graded(layer: Layer) -> bool:
    """Whether its margin to yield changes with depth in a way of its own, so that any part of it may yield alone."""
    return layer.preconsolidation_top > 0.0 or layer.ocr_top != layer.ocr_base or layer.pop_top != layer.pop_base


@compiled
def lay_cells(work: Work, refinement: int) -> None:
    """Place the cells, `refinement` to each one of the coarsest grid."""
    i, previous = 1, -1
    for j in range(work.segment_count):
        segment = work.segments[j]
        span = work.spans[segment.layer]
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
            work.depth[cell], work.above[cell], work.below[cell] = segment.top + node, node - near, far - node
            work.thickness[cell] = far - near
            if lower:
                cell = i + upper + lower - 1 - k
                work.depth[cell] = segment.top + segment.thickness - node
                work.above[cell], work.below[cell], work.thickness[cell] = far - node, node - near, far - near
            near = far
        segment.first, i = i, i + upper + lower
        span.last = segment.last = i
    work.last = i
    work.above[i] = work.below[0] = 0.0


@compiled
def _distance(position: float, segment: Segment) -> float:
    """From a face, as a fraction of the graded length."""
    graded, stretch = math.sqrt(position) ** round(2.0 * segment.crowding), segment.stretch
    return graded if stretch < LEAST_STRETCH else (exp(stretch * graded) - 1.0) / (exp(stretch) - 1.0)
