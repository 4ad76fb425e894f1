"""The flow between two nodes that have a front of yielding between them.

The soil on each side of the front resists with its own permeability, in series. The front is where steady flow between
the nodes would put it, so the error still falls with the square of the cell.
"""

import math

from ..compiling.kernels import compiled, inlined
from .recompression import BLUR_DEPTH, has_two_cv
from .work import Work

RAMP = 0.4  # of the fall of pore pressure between the nodes; see `_at_sharp_front`. A wider one is less accurate
NUDGE = 1e-6  # of the stresses in play, for the slopes
TINY = 1e-100  # kPa

Face = tuple[float, float, float, float]
"""Its resistances after and before yield, its `blur`, and from 0 to 1 how far the grid resolves that."""


@compiled
def correct_faces(work: Work) -> None:
    """Work out again the flow between such nodes. The cells at a layer's faces are too thin to matter."""
    for index in range(work.top_layer, work.layer_count):
        if has_two_cv(work.layers[index]):
            first, last = work.spans[index].present + 1, work.spans[index].last
            for i in range(first, last):
                above, below, blurred = work.past_yield[i - 1], work.past_yield[i], 0.5 * work.blur[i]
                ramp = max(RAMP * abs(work.pressure[i - 1] - work.pressure[i]), blurred)
                yielded = work.yielded[i - 1] + work.yielded[i]
                is_past = (min(above, below) >= blurred) & (yielded == 2.0)
                is_short = (max(above, below) < -ramp) & (yielded == 0.0)
                work.is_front[i] = 0 if is_past | is_short else 1
            for i in range(first, last):
                if work.is_front[i]:
                    _correct_face(work, i)


@compiled
def _correct_face(work: Work, i: int) -> None:
    upper, lower = work.below[i - 1] * work.resistivity[i - 1], work.above[i] * work.resistivity[i]
    virgin = upper * work.virgin_resistance[i - 1] + lower * work.virgin_resistance[i]
    elastic = upper * work.elastic_resistance[i - 1] + lower * work.elastic_resistance[i]
    above, below, drop = work.past_yield[i - 1], work.past_yield[i], work.pressure[i - 1] - work.pressure[i]
    nudge = NUDGE * (abs(above - below) + abs(drop)) + TINY
    face = virgin, elastic, work.blur[i], min(max(2.0 - (work.depth[i] - work.depth[i - 1]) / BLUR_DEPTH, 0.0), 1.0)
    conductance = _conductance(face, drop, above, below)
    by_above = _conductance(face, drop + nudge, above - nudge * work.past_slope[i - 1], below)
    by_below = _conductance(face, drop + nudge, above, below + nudge * work.past_slope[i])
    from_above = conductance * (1.0 + work.flux[i] * upper * work.resistivity_slope[i - 1])
    from_below = conductance * (1.0 - work.flux[i] * lower * work.resistivity_slope[i])
    work.from_above[i] = max(from_above + drop / nudge * (by_above - conductance), 0.0)
    work.from_below[i] = max(from_below + drop / nudge * (by_below - conductance), 0.0)
    work.conductance[i], work.flux[i] = conductance, conductance * drop


@inlined
def _conductance(face: Face, drop: float, above: float, below: float) -> float:
    """From the fall of pore pressure, and how far each node is past yield.

    Where the nodes are close enough to see the jump's blur, k is its mean between them.
    """
    virgin, elastic, blur, closeness = face
    conductance, apart = _at_sharp_front(virgin, elastic, drop, above, below), abs(above - below)
    if closeness and apart < 2.0 * blur:
        yielded = min(max(0.5 + 0.5 * (above + below) / max(apart, blur), 0.0), 1.0)
        blurred = yielded / virgin + (1.0 - yielded) / elastic
        conductance += closeness * min(2.0 - apart / blur, 1.0) * (blurred - conductance)
    return conductance


@inlined
def _at_sharp_front(virgin: float, elastic: float, drop: float, above: float, below: float) -> float:
    """Where the margin to yield changes with depth, a whole zone may stand just at yield, and pass any flow between
    the two permeabilities. Steady flow then jumps as one of the nodes yields: the one that the water goes to, if yield
    raises the permeability. That jump is spread over a ramp, below yield so that it leaves no plastic strain.
    """
    is_below = (elastic - virgin) * drop > 0.0
    deciding, other, fall = (below, above, drop) if is_below else (above, below, -drop)
    conductance, ramp = _steady(virgin, elastic, fall, other, deciding), RAMP * abs(drop)
    if -ramp < deciding < 0.0:
        jump = _steady(virgin, elastic, fall, other, 0.0) - _steady(virgin, elastic, fall, other, -TINY)
        conductance += (1.0 + deciding / ramp) * jump
    return conductance


@inlined
def _steady(virgin: float, elastic: float, fall: float, one: float, other: float) -> float:
    """The conductance for a fall of pore pressure from `one` node to the `other`.

    The stress is linear on each side of the front, and the two flows are equal. So the yielded share s of the way is
    the root of `drive · s (1 − s) − behind · (1 − s) + ahead · s`.
    """
    high, low = max(one, other), min(one, other)
    if low >= 0.0 or high < 0.0:
        return 1.0 / (virgin if low >= 0.0 else elastic)
    behind, ahead = elastic * high, -virgin * low
    drive = (elastic - virgin) * ((fall if one > other else -fall) + high - low)
    total = drive + behind + ahead
    root = math.sqrt(max(total * total - 4.0 * drive * behind, 0.0))
    share = 2.0 * behind / (total + root) if total > 0.0 else (total - root) / (2.0 * drive - 1e-300)
    return 1.0 / (elastic + share * (virgin - elastic))
