"""One implicit stage: find the pore pressures at which each cell's strain is `target` plus `weight` times its outflow.

The last correction is applied to the strains and the flows through the same linearisation, so water is conserved to
rounding however loosely the iteration has converged.
"""

import math

from ..compiling.fastmath import choose
from ..compiling.kernels import compiled, inlined, summing
from .fronts import correct_faces, shakes_a_front, stop_on_ramps
from .loading import apply_loads
from .permeability import respond
from .sinking import submerge
from .soil import remember
from .tridiagonal import eliminate, substitute
from .work import Work

INSTANT = 1e-30  # days: a stage in which no water moves
MAX_ITERATIONS = 30
USUAL_ITERATIONS = 3  # after these the tolerance widens with two cv, since cells at yield may go back and forth
PATIENT_ITERATIONS = 10  # after these a front may still be moving
LARGEST_FALL = 0.3  # of the stress, in a first guess; it may at most double
STEEP_CHANGE = 0.1  # of a permeability's logarithm: a correction that changes one more is beyond its tangent
LARGEST_SHARE = 0.02  # of the movement so far, that the last correction may be: creep goes by ratios of early ones
KINK_WEIGHT = 6.0  # of what a correction takes past yield, either way: all of that is error, which the rate magnifies
SAME_WEIGHT = 1e-13  # stages whose weights differ by less than this share have the one matrix


@compiled
def solve_stage(work: Work, time: float, weight: float, elapsed: float) -> bool:
    """Advance the soil by `elapsed` days to `time`. Sets `work.rate`, the outflow per day. False if it fails."""
    if work.varying or not work.loaded:
        apply_loads(work, time)
        if work.buoyant and not work.sinking:
            submerge(work, time, 0.0)
    work.elapsed = elapsed
    if work.linear and not work.abrupt:
        _solve_linear(work, weight)
        _accept(work, 0.0, elapsed)
        return math.isfinite(work.settlement)
    _predict(work, elapsed)
    settlement = work.settlement + work.rate * elapsed
    for iteration in range(MAX_ITERATIONS):
        if work.sinking:
            submerge(work, time, settlement)
        _find_pressures(work)
        respond(work)
        _assemble(work, weight)
        eliminate(work)
        sinking = _correct_settlement(work, settlement) if work.sinking else 0.0
        size, moved = _correction_size(work, sinking, weight)
        if not math.isfinite(size):
            return False
        if work.linear or _is_last(work, iteration, size + abs(sinking), moved):
            _accept(work, sinking, elapsed)
            _remember(work, elapsed)
            return True
        settlement += sinking
        _correct(work, iteration, sinking)
    return False


@inlined
def _is_last(work: Work, iteration: int, size: float, moved: float) -> bool:
    """Whether a correction that moves the settlement by `size` is small enough."""
    allowed = work.newton_tolerance * (max(iteration + 1 - USUAL_ITERATIONS, 1) if work.two_cv else 1)
    is_small = size <= min(allowed, LARGEST_SHARE * moved + work.rounding)
    return is_small and not (work.two_cv and iteration < PATIENT_ITERATIONS and shakes_a_front(work))


@compiled
def _correct(work: Work, iteration: int, sinking: float) -> None:
    """To the next trial stresses. Where fronts are slow to settle, every other one is halved, to break a cycle."""
    is_slow = work.two_cv and iteration + 1 >= USUAL_ITERATIONS
    if is_slow:
        stop_on_ramps(work)
    share = 0.5 if is_slow and iteration > USUAL_ITERATIONS and iteration % 2 else 1.0
    for i in range(work.first, work.last):
        stress = work.stress[i] - share * (work.change[i] + sinking * work.relief_slope[i])
        work.stress[i] = min(max(stress, work.lowest[i]), work.highest[i])


@compiled
def _predict(work: Work, elapsed: float) -> None:
    for i in range(work.first, work.last):
        stress = work.stress_before[i] = work.stress[i]
        work.stress[i] += min(max(work.trend[i] * elapsed, -LARGEST_FALL * abs(stress)), abs(stress))


@compiled
def _find_pressures(work: Work) -> None:
    """The pore pressures at the trial stresses. In a free-draining layer, it is the pressure that is known."""
    for i in range(work.first, work.last):
        carried, stress, outlet = work.total[i] - work.relief[i], work.stress[i], work.outlet[i]
        is_free = work.free[i] != 0.0
        work.pressure[i] = choose(is_free, outlet, carried - stress)
        work.stress[i] = choose(is_free, carried - outlet, stress)


@inlined
def _find_flow(work: Work, i: int) -> None:
    """The downward flow through a cell's upper face is `flux + from_above δu[i−1] − from_below δu[i]`.

    Neither slope may be negative: in soil with almost no stress, that would send the correction the wrong way.
    """
    upper, lower = work.below[i - 1] * work.resistivity[i - 1], work.above[i] * work.resistivity[i]
    conductance = work.open[i] / (upper + lower + 1e-300)
    flux = conductance * (work.pressure[i - 1] - work.pressure[i])
    work.conductance[i], work.flux[i] = conductance, flux
    work.from_above[i] = conductance * max(1.0 + flux * upper * work.resistivity_slope[i - 1], 0.0)
    work.from_below[i] = conductance * max(1.0 - flux * lower * work.resistivity_slope[i], 0.0)


@compiled
def _assemble(work: Work, weight: float) -> None:
    first, last, per_weight = work.first, work.last, 1.0 / weight
    _find_flow(work, last)
    for i in range(first, last):
        _find_flow(work, i)
    if work.two_cv:
        correct_faces(work)
    for i in range(first, last):
        capacity, head = work.thickness[i] * per_weight, work.pressure[i] - work.outlet[i]
        outflow = work.flux[i + 1] - work.flux[i] + work.sink[i] * head
        softening = capacity * work.slope[i] - work.sink[i] * work.sink_slope[i] * head
        work.residual[i] = capacity * (work.strain[i] - work.target[i]) - outflow
        work.diagonal[i] = softening + work.sink[i]
        inflow = _flux_per_sinking(work, i) - _flux_per_sinking(work, i + 1)
        work.residual_per_sinking[i] = inflow - softening * work.relief_slope[i]
    work.factored_weight = weight


@compiled
def _solve_linear(work: Work, weight: float) -> None:
    """In linear soil the conductances never change, and the whole matrix only with the length of the step."""
    first, last, per_weight = work.first, work.last, 1.0 / weight
    if work.varying or work.time == work.event_time:
        for i in range(first, last):
            work.stress_before[i] = work.stress[i]
        _find_pressures(work)
        for i in range(first, last):
            work.strain[i] += work.slope[i] * (work.stress[i] - work.stress_before[i])
    for i in range(first, last):
        pressure, capacity = work.pressure[i], work.thickness[i] * per_weight
        down = work.conductance[i + 1] * (pressure - work.pressure[i + 1])
        up = work.conductance[i] * (pressure - work.pressure[i - 1])
        outflow = down + up + work.sink[i] * (pressure - work.outlet[i])
        work.residual[i] = capacity * (work.strain[i] - work.target[i]) - outflow
        work.diagonal[i] = capacity * work.slope[i] + work.sink[i]
    for face in (first, last):
        work.flux[face] = work.conductance[face] * (work.pressure[face - 1] - work.pressure[face])
    if abs(weight - work.factored_weight) < SAME_WEIGHT * weight:
        substitute(work)
    else:
        eliminate(work)
        work.factored_weight = weight


@summing
def _correct_settlement(work: Work, settlement: float) -> float:
    """The correction to the settlement, on which every cell's load depends; `change` is adjusted to go with it."""
    first, last = work.first, work.last
    gap, stiffness = -settlement, 1.0
    for i in range(first, last):
        gap += work.thickness[i] * (work.strain[i] - work.slope[i] * work.change[i])
        stiffness += work.thickness[i] * work.slope[i] * (work.change_per_sinking[i] + work.relief_slope[i])
    sinking = gap / stiffness
    for i in range(first, last):
        work.change[i] += sinking * work.change_per_sinking[i]
    return sinking


@inlined
def _flux_per_sinking(work: Work, face: int) -> float:
    """Through the permeability alone, which follows the effective stress."""
    upper = (work.from_above[face] - work.conductance[face]) * work.relief_slope[face - 1]
    return upper - (work.from_below[face] - work.conductance[face]) * work.relief_slope[face]


@summing
def _correction_size(work: Work, sinking: float, weight: float) -> tuple[float, float]:
    """The settlement that the correction moves, and that so far.

    Where it goes beyond a cell's tangent, it counts as too large for the usual tolerance, and none of the water by
    which that cell is out of balance counts as corrected.
    """
    moved, so_far, too_much = 0.0, 0.0, 2.0 * work.newton_tolerance
    far_too_much = MAX_ITERATIONS * work.newton_tolerance  # more than `_is_last` ever allows
    for i in range(work.first, work.last):
        change = work.change[i] + sinking * work.relief_slope[i]
        stress = work.stress[i] - change
        past_kink = KINK_WEIGHT * (max(stress - work.highest[i], 0.0) + max(work.unloads_at[i] - stress, 0.0))
        film_closes = (work.stress[i] < work.trial_stress[i]) & (stress > work.highest[i])
        is_steep = (abs(change * work.resistivity_slope[i]) > STEEP_CHANGE) | (stress < work.lowest[i])
        beyond = far_too_much if film_closes else choose(is_steep, too_much + weight * abs(work.residual[i]), 0.0)
        moved += work.thickness[i] * (work.slope[i] * abs(change) + abs(work.virgin_slope[i]) * past_kink) + beyond
        so_far += work.thickness[i] * abs(work.strain[i])
    return moved, so_far


@summing
def _accept(work: Work, sinking: float, elapsed: float) -> None:
    first, last = work.first, work.last
    settlement = drained = 0.0
    for i in range(first, last):
        change, head = work.change[i] + sinking * work.relief_slope[i], work.pressure[i] - work.outlet[i]
        work.stress[i] -= change
        work.strain[i] -= work.slope[i] * change
        work.pressure[i] = work.outlet[i] if work.free[i] else work.pressure[i] + work.change[i]
        settlement += work.thickness[i] * work.strain[i]
        drained += work.sink[i] * (head * (1.0 - work.sink_slope[i] * change) + work.change[i])
    top = work.flux[first] - work.from_below[first] * work.change[first]
    bottom = work.flux[last] + work.from_above[last] * work.change[last - 1]
    if sinking:
        top, bottom = top + sinking * _flux_per_sinking(work, first), bottom + sinking * _flux_per_sinking(work, last)
    work.settlement, work.rate = settlement, bottom - top + drained
    work.throughflow += elapsed * (abs(top) + abs(bottom))


@compiled
def _remember(work: Work, elapsed: float) -> None:
    per_day = 1.0 / elapsed
    for i in range(work.first, work.last):
        work.trend[i] = (work.stress[i] - work.stress_before[i]) * per_day
    remember(work)
