"""The flow between two nodes that have a front of yielding between them.

The soil on each side of the front resists with its own permeability, in series. The front is where steady flow between
the nodes would put it, so the error still falls with the square of the cell. When load comes off, the plastic strain
keeps it near the furthest place that it reached.

Where the margin to yield changes with depth, a whole zone may stand just at yield, and pass any flow between those of
the two permeabilities. Steady flow then jumps as one of the nodes yields: the one that the water goes to, if yield
raises the permeability. That jump is spread over a ramp, below yield so that it leaves no plastic strain.
"""

import math

from ...compiling.fastmath import TINY, choose
from ...compiling.kernels import compiled, inlined
from ..problem import has_two_cv
from ..soil import Soil
from . import Model

RAMP = 0.3  # of the change in the margin to yield between the nodes. A wider one is less accurate
DISTURBANCE = 1.5  # times the fall of pore pressure between them: a correction that alters it more is not the last
NUDGE = 1e-6  # of the stresses in play, for the slopes
LEAST_STRESS = 1e-100  # kPa, in place of none
LEAST_SHARE = 1e-4  # of the way between two nodes: a shorter reach of plastic strain is none

# The ramp's error falls only with the size of a cell, and two coarse grids may share it. These weights, set on
# realistic jobs, turn the water that the jump decides in such soil into an estimate: toward the drains, and vertically.
DRAINED_ERROR, VERTICAL_ERROR = 2.0, 0.01

Face = tuple[float, float, float]
"""Its resistances after and before yield, and its `furthest_share`."""
Node = tuple[float, float]
"""Its `over_yield` and its `past_yield`."""


@inlined
def two_cv_cells(model: Model, index: int) -> tuple[int, int]:
    """The range of a layer's cells that are in place, or an empty one if it has a single cv."""
    span = model.grid.spans[index]
    return span.present, span.last if has_two_cv(model.problem.layers[index]) else 0


@compiled
def correct_faces(model: Model) -> None:
    """Work out again the flow between such nodes. The cells at a layer's faces are too thin to matter."""
    soil, state, newton = model.soil, model.state, model.newton
    for index in range(model.grid.top_layer, model.problem.layer_count):
        first, last = two_cv_cells(model, index)
        newton.standing[first] = 0.0
        for i in range(first + 1, last):
            above, below = soil.past_yield[i - 1], soil.past_yield[i]
            drop = state.pressure[i - 1] - state.pressure[i]
            apart = above - below if state.furthest_share[i] == 1.0 else soil.over_yield[i - 1] - soil.over_yield[i]
            standing_drop = drop + apart
            ramp = newton.ramp[i] = RAMP * abs(standing_drop) + LEAST_STRESS
            newton.may_stand[i], newton.standing[i] = 1 if drop * standing_drop > 0.0 else 0, 0.0
            yielded = state.yielded[i - 1] + state.yielded[i]
            is_past = (min(above, below) >= 0.0) & (yielded == 2.0)
            is_short = (max(above, below) < -ramp) & (yielded == 0.0)
            newton.is_front[i] = 0 if is_past | is_short else 1
        for i in range(first + 1, last):
            if newton.is_front[i]:
                _correct_face(model, i, not model.problem.layers[index].viscous)


@compiled
def disturbs_a_front(model: Model) -> bool:
    """Whether the correction much alters a gradient where soil may stand at yield.

    Such soil stores too little water for the correction's size to show it, but an overshoot there is remembered.
    """
    state, newton, disturbs = model.state, model.newton, False
    for index in range(model.grid.top_layer, model.problem.layer_count):
        first, last = two_cv_cells(model, index)
        for i in range(first + 1, last):
            trusted = DISTURBANCE * (newton.ramp[i] + abs(state.pressure[i] - state.pressure[i - 1]))
            is_far = abs(newton.change[i] - newton.change[i - 1]) > trusted
            disturbs |= is_far & (newton.is_front[i] * newton.may_stand[i] != 0)
    return disturbs


@compiled
def stop_on_ramps(model: Model) -> None:
    """Let no correction carry a node past the middle of its ramp: Newton's method could jump across it for ever."""
    soil, state, newton = model.soil, model.state, model.newton
    for index in range(model.grid.top_layer, model.problem.layer_count):
        first, last = two_cv_cells(model, index)
        for i in range(first + 1, last):
            past, ramp, may_stand = soil.past_yield[i], newton.ramp[i], newton.may_stand[i] != 0
            middle = soil.stress[i] - past / soil.past_slope[i] - 0.5 * ramp
            highest = min(soil.highest[i], choose(may_stand & (past <= -ramp), middle, math.inf))
            state.stress[i] = min(max(state.stress[i], choose(may_stand & (past >= 0.0), middle, -math.inf)), highest)


@compiled
def _correct_face(model: Model, i: int, is_plastic: bool) -> None:
    grid, soil, state, newton = model.grid, model.soil, model.state, model.newton
    upper, lower = grid.below[i - 1] * soil.resistivity[i - 1], grid.above[i] * soil.resistivity[i]
    virgin = upper * soil.virgin_resistance[i - 1] + lower * soil.virgin_resistance[i]
    elastic = upper * soil.elastic_resistance[i - 1] + lower * soil.elastic_resistance[i]
    face, drop = (virgin, elastic, state.furthest_share[i]), state.pressure[i - 1] - state.pressure[i]
    above, below = _node(soil, i - 1, 0.0), _node(soil, i, 0.0)
    nudge = NUDGE * (abs(above[0] - below[0]) + abs(drop)) + LEAST_STRESS
    conductance, share, standing = _conductance(face, drop, above, below)
    by_above = _conductance(face, drop + nudge, _node(soil, i - 1, -nudge), below)[0]
    by_below = _conductance(face, drop + nudge, above, _node(soil, i, nudge))[0]
    from_above = conductance * (1.0 + newton.flux[i] * upper * soil.resistivity_slope[i - 1])
    from_below = conductance * (1.0 - newton.flux[i] * lower * soil.resistivity_slope[i])
    newton.from_above[i] = max(from_above + drop / nudge * (by_above - conductance), 0.0)
    newton.from_below[i] = max(from_below + drop / nudge * (by_below - conductance), 0.0)
    newton.conductance[i], newton.flux[i] = conductance, conductance * drop
    newton.front_share[i] = share if is_plastic else 0.0
    if standing:
        newton.standing[i if _lower_decides(face, drop) else i - 1] = standing


@inlined
def _node(soil: Soil, i: int, more_stress: float) -> Node:
    return soil.over_yield[i] + more_stress, soil.past_yield[i] + more_stress * soil.past_slope[i]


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
        before = _in_series(virgin, elastic, _steady_share(virgin, elastic, fall, other - deciding, -LEAST_STRESS))
        after = _in_series(virgin, elastic, _steady_share(virgin, elastic, fall, other - deciding, 0.0))
        gain = (1.0 + deciding / ramp) * (after - before)
    return _in_series(virgin, elastic, share) + gain, share, gain * virgin * elastic / (elastic - virgin + TINY)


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
    return 2.0 * behind / (total + root) if total > 0.0 else (total - root) / (2.0 * drive - TINY)


@compiled
def remember_fronts(model: Model, days: float) -> None:
    """After a step is accepted: how far plastic strain has spread between each two nodes, and `standing_error`.

    That counts water which only seeps through too, since the jump decides how much head it loses on the way.
    """
    soil, state, newton = model.soil, model.state, model.newton
    drained = vertical = 0.0
    for index in range(model.grid.top_layer, model.problem.layer_count):
        first, last = two_cv_cells(model, index)
        for i in range(first + 1, last):
            above, below = soil.peak[i - 1] > soil.preconsolidation[i - 1], soil.peak[i] > soil.preconsolidation[i]
            share = choose(above | below, max(state.furthest_share[i], newton.front_share[i]), 0.0)
            state.furthest_share[i] = choose(above & below, 1.0, share)
        for i in range(first + 1, last):
            if newton.standing[i] > 0.0:
                virgin, elastic = soil.virgin_resistance[i], soil.elastic_resistance[i]
                jump = abs(elastic - virgin) / max(elastic, virgin)
                drained += jump * abs(soil.sink[i] * (state.pressure[i] - model.loads.outlet[i]))
                vertical = max(vertical, jump * abs(newton.flux[i]))
    state.standing_error += days * (DRAINED_ERROR * drained + VERTICAL_ERROR * vertical)
