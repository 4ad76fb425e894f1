"""A first look at the ground, from which the grid and the tolerances are sized."""

import math

from ..compiling.kernels import compiled
from .grid import lay_cells
from .ground import could_seal, seat_ground
from .loading import spread_loads
from .newton import INSTANT
from .permeability import respond
from .recompression import has_two_cv
from .recording import fail
from .records import LoadKind, Status
from .work import Work

LARGEST_STRAIN = 0.5  # that is counted: a law may give anything under the sum of all the loads
ROUNDING = 1e-9  # of the column's depth


@compiled
def survey(work: Work, end: float) -> bool:
    """Load two cells a layer, drained, to learn each layer's compression and pace. False if a law misbehaves."""
    lay_cells(work, 1)
    seat_ground(work)
    spread_loads(work)
    work.first, work.top_layer, work.two_cv, two_cv = 1, 0, False, work.two_cv  # a layer's cv is that after yield
    load, work.jumps, work.draining, work.elapsed = 0.0, False, False, end + INSTANT
    for j in range(work.load_count):
        each = work.loads[j]
        counts = each.amount > 0.0 or each.kind == LoadKind.DRAWDOWN or each.kind == LoadKind.EXCAVATION
        load += abs(each.amount) if counts and each.start <= end else 0.0
    respond(work)
    for index in range(work.layer_count):
        layer, span = work.layers[index], work.spans[index]
        for i in range(span.first, span.last):
            if (layer.on_void_ratio or layer.void_ratio) and work.initial_volume[i] <= 1.0:
                return fail(work, Status.NO_VOIDS.value, i)
            if not (0.0 < work.slope[i] < math.inf and 0.0 <= work.resistivity[i] < math.inf):
                return fail(work, Status.BAD_LAW.value, i)
            work.stress[i] = work.rest_stress[i] + load + max(work.artesian[i], 0.0)
    respond(work)
    work.movement = work.rounding = ROUNDING * (work.depth[work.last - 1] + work.below[work.last - 1])
    work.two_cv = two_cv
    for index in range(work.layer_count):
        layer, span = work.layers[index], work.spans[index]
        span.compression, span.resistance, span.diffusivity = 0.0, 0.0, math.inf
        slowing = layer.recompression_pace * work.initial_swelling[span.first] / work.initial_virgin[span.first]
        span.contrast = abs(math.log(slowing)) if has_two_cv(layer) else 0.0
        span.skin = _skin(work, index)
        for i in range(span.first, span.last):
            strain = abs(work.strain[i]) if abs(work.strain[i]) < LARGEST_STRAIN else LARGEST_STRAIN
            span.compression += work.thickness[i] * strain
            if 0.0 < work.resistivity[i] * work.slope[i] < math.inf:
                span.resistance += work.thickness[i] * work.resistivity[i]
                span.diffusivity = min(span.diffusivity, 1.0 / (work.resistivity[i] * work.slope[i]))
        work.jumps |= layer.free and span.compression > work.rounding
        reached = 2.0 * math.sqrt(span.diffusivity * end) / layer.thickness if end else 1.0
        work.movement += span.compression * (1.0 if work.site.drain_depth else min(reached, 1.0))
    return True


@compiled
def _skin(work: Work, index: int) -> float:
    """The depth over which the preconsolidation stress doubles, in soil that closes as it compresses."""
    layer, span = work.layers[index], work.spans[index]
    if layer.placed or not (layer.remembers and could_seal(layer) and work.weight[span.first] > 0.0):
        return math.inf
    peak = max(span.top_stress * max(layer.ocr_top, 1.0) + layer.pop_top, layer.preconsolidation_top)
    return peak / work.weight[span.first]
