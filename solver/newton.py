"""One implicit stage: find the pore pressures at which each cell's strain is `target` plus `weight` times its outflow.

The last correction is applied to the strains and the flows through the same linearisation, so water is conserved to
rounding however loosely the iteration has converged.
"""

import math

from ..constitutive.compiling import compiled, summing
from .layout import Work
from .loading import apply_loads, submerge
from .soil import remember, respond

MAX_ITERATIONS = 25


@compiled
def solve_stage(work: Work, time: float, weight: float, elapsed: float) -> bool:
    """Advance the soil by `elapsed` days to `time`. Sets `work.rate`, the outflow per day. False if it fails."""
    apply_loads(work, time)
    work.elapsed = elapsed
    if not work.linear:
        _predict(work, elapsed)
    settlement = work.settlement + work.rate * elapsed
    for _ in range(MAX_ITERATIONS):
        if work.sinking:
            submerge(work, time, settlement)
        _evaluate(work, time)
        _assemble(work, weight)
        _eliminate(work)
        sinking = _couple_sinking(work, settlement, weight) if work.sinking else 0.0
        settlement += sinking
        size = 0.0 if work.linear else _correction_size(work, sinking)
        if not math.isfinite(size + work.change[work.first]):
            return False
        if size + abs(sinking) <= work.newton_tolerance:
            _accept(work, sinking, elapsed)
            return True
        for i in range(work.first, work.last):
            stress = work.stress[i] - work.change[i] - sinking * work.relief_slope[i]
            work.stress[i] = min(max(stress, work.lowest[i]), work.highest[i])
    return False


@compiled
def _predict(work: Work, elapsed: float) -> None:
    for i in range(work.first, work.last):
        stress = work.first_guess[i] = work.stress[i]
        work.stress[i] += min(max(work.trend[i] * elapsed, -0.3 * abs(stress)), abs(stress))


@compiled
def _evaluate(work: Work, time: float) -> None:
    """The strains, pore pressures and drain pressures at the trial stresses."""
    for index in range(work.top_layer, work.layer_count):
        span = work.spans[index]
        first, last, outlet = span.first, span.last, work.pressure[work.first - 1]
        if work.layers[index].free:
            outlet = -(span.suction + span.suction_rate * (time - work.event_time))
            for i in range(first, last):
                work.pressure[i], work.stress[i] = outlet, work.total[i] - work.relief[i] - outlet
        else:
            for i in range(first, last):
                work.pressure[i] = work.total[i] - work.relief[i] - work.stress[i]
        for i in range(first, last):
            work.head[i] = work.pressure[i] - outlet
        if work.linear and not work.abrupt:
            for i in range(first, last):
                work.strain[i] = work.slope[i] * (work.stress[i] - work.initial_stress[i])
        else:
            respond(work, index)


@compiled
def _assemble(work: Work, weight: float) -> None:
    """The downward flow through each cell's upper face is `flux + from_above δu[i−1] − from_below δu[i]`."""
    for i in range(work.first, work.last + 1):
        upper, lower = work.below[i - 1] * work.resistivity[i - 1], work.above[i] * work.resistivity[i]
        conductance = work.open[i] / (upper + lower + 1e-300)
        flux = conductance * (work.pressure[i - 1] - work.pressure[i])
        work.conductance[i], work.flux[i] = conductance, flux
        work.from_above[i] = conductance * (1.0 + flux * upper * work.resistivity_slope[i - 1])
        work.from_below[i] = conductance * (1.0 - flux * lower * work.resistivity_slope[i])
    per_weight = 1.0 / weight
    for i in range(work.first, work.last):
        capacity = work.thickness[i] * per_weight
        outflow = work.flux[i + 1] - work.flux[i] + work.sink[i] * work.head[i]
        work.change[i] = capacity * (work.strain[i] - work.target[i]) - outflow
        work.diagonal[i] = capacity * work.slope[i] + work.sink[i] * (1.0 - work.sink_slope[i] * work.head[i])


@compiled
def _eliminate(work: Work) -> None:
    """Solve the tridiagonal system in place in `change`; the number of cells is even.

    It sweeps from both ends at once, so that two chains of divisions overlap. `diagonal` leaves out the conductances
    and nothing is subtracted, so a small storage is not lost beside a large conductance.
    """
    first, last = work.first, work.last
    middle = (first + last) // 2
    upper_leak, upper_rest, lower_leak, lower_rest = work.from_below[first], 0.0, work.from_above[last], 0.0
    for i in range(first, middle):
        leak, rest = work.diagonal[i] + upper_leak, work.change[i] + upper_rest
        per_pivot = 1.0 / (leak + work.from_above[i + 1])
        work.change[i], work.coupling[i] = rest * per_pivot, work.from_below[i + 1] * per_pivot
        upper_leak, upper_rest = (
            (work.from_below[i + 1] * leak) * per_pivot,
            (work.from_above[i + 1] * rest) * per_pivot,
        )
        j = first + last - 1 - i
        leak, rest = work.diagonal[j] + lower_leak, work.change[j] + lower_rest
        if j == middle:
            work.change[j] = (rest + upper_rest) / (leak + upper_leak)
            break
        per_pivot = 1.0 / (leak + work.from_below[j])
        work.change[j], work.coupling[j] = rest * per_pivot, work.from_above[j] * per_pivot
        lower_leak, lower_rest = (work.from_above[j] * leak) * per_pivot, (work.from_below[j] * rest) * per_pivot
    upper = lower = work.change[middle]
    for k in range(1, middle - first + 1):
        i = middle - k
        upper = work.change[i] = work.change[i] + work.coupling[i] * upper
        if middle + k < last:
            lower = work.change[middle + k] = work.change[middle + k] + work.coupling[middle + k] * lower


@compiled
def _couple_sinking(work: Work, settlement: float, weight: float) -> float:
    """The correction to the settlement, on which every cell's load depends; `change` is adjusted to go with it."""
    first, last = work.first, work.last
    for i in range(first, last):
        work.spare[i] = work.change[i]
        softening = work.thickness[i] * work.slope[i] / weight - work.sink[i] * work.sink_slope[i] * work.head[i]
        work.change[i] = _flux_per_sinking(work, i) - _flux_per_sinking(work, i + 1) - softening * work.relief_slope[i]
    _eliminate(work)
    gap, stiffness = -settlement, 1.0
    for i in range(first, last):
        gap += work.thickness[i] * (work.strain[i] - work.slope[i] * work.spare[i])
        stiffness += work.thickness[i] * work.slope[i] * (work.change[i] + work.relief_slope[i])
    sinking = gap / stiffness
    for i in range(first, last):
        work.change[i] = work.spare[i] + sinking * work.change[i]
    return float(sinking)


@compiled
def _flux_per_sinking(work: Work, face: int) -> float:
    """Through the permeability alone, which follows the effective stress."""
    upper = (work.from_above[face] - work.conductance[face]) * work.relief_slope[face - 1]
    return float(upper - (work.from_below[face] - work.conductance[face]) * work.relief_slope[face])


@summing
def _correction_size(work: Work, sinking: float) -> float:
    """The settlement that the correction moves, or more where it changes a permeability much."""
    moved, steep = 0.0, 0.0
    for i in range(work.first, work.last):
        change = work.change[i] + sinking * work.relief_slope[i]
        stress = work.stress[i] - change
        past_kink = max(stress - work.highest[i], 0.0)
        moved += work.thickness[i] * (work.slope[i] * abs(change) + abs(work.virgin_slope[i]) * past_kink)
        steep += (abs(change * work.resistivity_slope[i]) > 0.1) | (stress < work.lowest[i])
    return float(moved + steep * work.newton_tolerance)


@summing
def _accept(work: Work, sinking: float, elapsed: float) -> None:
    first, last = work.first, work.last
    settlement = drained = 0.0
    for i in range(first, last):
        change = work.change[i] + sinking * work.relief_slope[i]
        work.stress[i] -= change
        work.strain[i] -= work.slope[i] * change
        work.pressure[i] += work.change[i]
        settlement += work.thickness[i] * work.strain[i]
        drained += work.sink[i] * (work.head[i] * (1.0 - work.sink_slope[i] * change) + work.change[i])
    top = work.flux[first] - work.from_below[first] * work.change[first]
    bottom = work.flux[last] + work.from_above[last] * work.change[last - 1]
    if sinking:
        top, bottom = top + sinking * _flux_per_sinking(work, first), bottom + sinking * _flux_per_sinking(work, last)
    work.settlement, work.rate = settlement, bottom - top + drained
    work.throughflow += elapsed * (abs(top) + abs(bottom))
    if not work.linear:
        per_day = 1.0 / elapsed
        for i in range(first, last):
            work.trend[i] = (work.stress[i] - work.first_guess[i]) * per_day
        for index in range(work.top_layer, work.layer_count):
            remember(work, index)
