"""The flow between two nodes that have a front of yielding between them.

The soil on each side of the front resists with its own permeability, in series. The front is where steady flow between
the nodes would put it, so the error still falls with the square of the cell. When load comes off, the plastic strain
keeps it near the furthest place that it reached.

Where the margin to yield changes with depth, a whole zone may stand just at yield, and pass any flow between those of
the two permeabilities. Steady flow then jumps as one of the nodes yields: the one that the water goes to, if yield
raises the permeability. That jump is spread over a ramp, below yield so that it leaves no plastic strain.
"""

import math

from ..compiling.fastmath import choose
from ..compiling.kernels import compiled, inlined
from .recompression import has_two_cv
from .work import Work

RAMP = 0.3  # of the change in the margin to yield between the nodes. A wider one is less accurate
SHAKING = 1.5  # times the fall of pore pressure between them
NUDGE = 1e-6  # of the stresses in play, for the slopes
TINY = 1e-100  # kPa
LEAST_SHARE = 1e-4  # of the way between two nodes: a shorter reach of plastic strain is none

# The ramp's error falls only with the size of a cell, and two coarse grids may share it. These weights, set on
# realistic jobs, turn the water that the jump decides in such soil into an estimate: toward the drains, and vertically.
DRAINED_ERROR, VERTICAL_ERROR = 2.0, 0.01

Face = tuple[float, float, float]
"""Its resistances after and before yield, and its `furthest_share`."""
Node = tuple[float, float]
"""Its `over_yield` and its `past_yield`."""


@compiled
def correct_faces(work: Work) -> None:
    """Work out again the flow between such nodes. The cells at a layer's faces are too thin to matter."""
    for index in range(work.top_layer, work.layer_count):
        if has_two_cv(work.layers[index]):
            first, last = work.spans[index].present + 1, work.spans[index].last
            for i in range(first, last):
                above, below = work.past_yield[i - 1], work.past_yield[i]
                drop = work.pressure[i - 1] - work.pressure[i]
                apart = above - below if work.furthest_share[i] == 1.0 else work.over_yield[i - 1] - work.over_yield[i]
                standing_drop = drop + apart
                ramp = work.ramp[i] = RAMP * abs(standing_drop) + TINY
                work.may_stand[i] = 1 if drop * standing_drop > 0.0 else 0
                yielded = work.yielded[i - 1] + work.yielded[i]
                is_past = (min(above, below) >= 0.0) & (yielded == 2.0)
                is_short = (max(above, below) < -ramp) & (yielded == 0.0)
                work.is_front[i] = 0 if is_past | is_short else 1
            for i in range(first, last):
                if work.is_front[i]:
                    _correct_face(work, i, not work.layers[index].viscous)


@compiled
def shakes_a_front(work: Work) -> bool:
    """Whether the correction much alters a gradient where soil may stand at yield.

    Such soil stores too little water for the correction's size to show it, but an overshoot there is remembered.
    """
    shakes = False
    for index in range(work.top_layer, work.layer_count):
        if has_two_cv(work.layers[index]):
            for i in range(work.spans[index].present + 1, work.spans[index].last):
                trusted = SHAKING * (work.ramp[i] + abs(work.pressure[i] - work.pressure[i - 1]))
                is_far = abs(work.change[i] - work.change[i - 1]) > trusted
                shakes |= is_far & (work.is_front[i] * work.may_stand[i] != 0)
    return shakes


@compiled
def stop_on_ramps(work: Work) -> None:
    """Let no correction carry a node past the middle of its ramp: Newton's method could jump across it for ever."""
    for index in range(work.top_layer, work.layer_count):
        if has_two_cv(work.layers[index]):
            for i in range(work.spans[index].present + 1, work.spans[index].last):
                past, ramp, may_stand = work.past_yield[i], work.ramp[i], work.may_stand[i] != 0
                middle = work.stress[i] - past / work.past_slope[i] - 0.5 * ramp
                work.lowest[i] = max(work.lowest[i], choose(may_stand & (past >= 0.0), middle, -math.inf))
                work.highest[i] = min(work.highest[i], choose(may_stand & (past <= -ramp), middle, math.inf))


@compiled
def _correct_face(work: Work, i: int, is_plastic: bool) -> None:
    upper, lower = work.below[i - 1] * work.resistivity[i - 1], work.above[i] * work.resistivity[i]
    virgin = upper * work.virgin_resistance[i - 1] + lower * work.virgin_resistance[i]
    elastic = upper * work.elastic_resistance[i - 1] + lower * work.elastic_resistance[i]
    face, drop = (virgin, elastic, work.furthest_share[i]), work.pressure[i - 1] - work.pressure[i]
    above, below = _node(work, i - 1, 0.0), _node(work, i, 0.0)
    nudge = NUDGE * (abs(above[0] - below[0]) + abs(drop)) + TINY
    conductance, share, standing = _conductance(face, drop, above, below)
    by_above = _conductance(face, drop + nudge, _node(work, i - 1, -nudge), below)[0]
    by_below = _conductance(face, drop + nudge, above, _node(work, i, nudge))[0]
    from_above = conductance * (1.0 + work.flux[i] * upper * work.resistivity_slope[i - 1])
    from_below = conductance * (1.0 - work.flux[i] * lower * work.resistivity_slope[i])
    work.from_above[i] = max(from_above + drop / nudge * (by_above - conductance), 0.0)
    work.from_below[i] = max(from_below + drop / nudge * (by_below - conductance), 0.0)
    work.conductance[i], work.flux[i] = conductance, conductance * drop
    work.front_share[i] = share if is_plastic else 0.0
    if standing:
        work.standing[i if _lower_decides(face, drop) else i - 1] = standing


@inlined
def _node(work: Work, i: int, more_stress: float) -> Node:
    return work.over_yield[i] + more_stress, work.past_yield[i] + more_stress * work.past_slope[i]


@inlined
def _lower_decides(face: Face, drop: float) -> bool:
    return (face[1] - face[0]) * drop > 0.0


@inlined
def _conductance(face: Face, drop: float, above: Node, below: Node) -> tuple[float, float, float]:
    """From the fall of pore pressure. Then the share of the way that is loaded past yield, and `standing`.

    Plastic strain falls in a straight line to nothing at the furthest front. The soil is past yield wherever the stress
    alone takes it there, or the stress and that line together.
    """
    virgin, elastic, furthest = face
    if furthest == 1.0:
        return _with_ramp(face, drop, above[1], below[1])
    by_stress = _with_ramp(face, drop, above[0], below[0])
    if furthest < LEAST_SHARE:
        return by_stress
    plastic_above, plastic_below, beyond = above[1] - above[0], below[1] - below[0], 1.0 / furthest - 1.0
    if plastic_above > plastic_below:
        by_strain = _with_ramp(face, drop, above[1], below[0] - beyond * plastic_above)
    else:
        by_strain = _with_ramp(face, drop, above[0] - beyond * plastic_below, below[1])
    yields_more = (by_strain[0] > by_stress[0]) == (elastic > virgin)
    return (by_strain[0], by_stress[1], by_strain[2]) if yields_more else by_stress


@compiled
def _with_ramp(face: Face, drop: float, above: float, below: float) -> tuple[float, float, float]:
    """The same, from how far each node is past yield."""
    virgin, elastic, ramp = face[0], face[1], RAMP * abs(drop + above - below)
    deciding, other, fall = (below, above, drop) if _lower_decides(face, drop) else (above, below, -drop)
    share, gain = _steady_share(virgin, elastic, fall, other, deciding), 0.0
    if -ramp < deciding < 0.0:
        before = _in_series(virgin, elastic, _steady_share(virgin, elastic, fall, other - deciding, -TINY))
        after = _in_series(virgin, elastic, _steady_share(virgin, elastic, fall, other - deciding, 0.0))
        gain = (1.0 + deciding / ramp) * (after - before)
    return _in_series(virgin, elastic, share) + gain, share, gain * virgin * elastic / (elastic - virgin + 1e-300)


@inlined
def _in_series(virgin: float, elastic: float, share: float) -> float:
    return 1.0 / (elastic + share * (virgin - elastic))


@inlined
def _steady_share(virgin: float, elastic: float, fall: float, one: float, other: float) -> float:
    """The yielded share s of the way, for a fall of pore pressure from `one` node to the `other`.

    The stress is linear on each side of the front, and the two flows are equal. So s is the root of
    `drive · s (1 − s) − behind · (1 − s) + ahead · s`.
    """
    high, low = max(one, other), min(one, other)
    if low >= 0.0 or high < 0.0:
        return 1.0 if low >= 0.0 else 0.0
    behind, ahead = elastic * high, -virgin * low
    drive = (elastic - virgin) * ((fall if one > other else -fall) + high - low)
    total = drive + behind + ahead
    root = math.sqrt(max(total * total - 4.0 * drive * behind, 0.0))
    return 2.0 * behind / (total + root) if total > 0.0 else (total - root) / (2.0 * drive - 1e-300)


@compiled
def remember_fronts(work: Work) -> None:
    """After a step is accepted: how far plastic strain has spread between each two nodes."""
    for index in range(work.top_layer, work.layer_count):
        if has_two_cv(work.layers[index]):
            for i in range(work.spans[index].present + 1, work.spans[index].last):
                above, below = work.peak[i - 1] > work.preconsolidation[i - 1], work.peak[i] > work.preconsolidation[i]
                share = choose(above | below, max(work.furthest_share[i], work.front_share[i]), 0.0)
                work.furthest_share[i] = choose(above & below, 1.0, share)


@compiled
def add_standing_error(work: Work, days: float) -> None:
    """After a step is accepted: add to `standing_error`."""
    drained = vertical = 0.0
    for index in range(work.top_layer, work.layer_count):
        span = work.spans[index]
        for i in range(span.present + 1, span.last if has_two_cv(work.layers[index]) else 0):
            if work.standing[i] > 0.0:
                virgin, elastic = work.virgin_resistance[i], work.elastic_resistance[i]
                jump = abs(elastic - virgin) / max(elastic, virgin)
                drained += jump * abs(work.sink[i] * (work.pressure[i] - work.outlet[i]))
                vertical = max(vertical, jump * abs(work.flux[i]))
    work.standing_error += days * (DRAINED_ERROR * drained + VERTICAL_ERROR * vertical)
