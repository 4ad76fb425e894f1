"""Loads that age, each from its own start.

Seen from long afterwards, two increments act as one ramp with the same mean and spread in time. Old ones are so merged,
and the number that is summed at each stage grows only as the logarithm of the number of loads.
"""

import math

from ...compiling.kernels import compiled, inlined
from ..grid import Grid
from ..problem import Problem, call_law
from ..records import Layer, Load, LoadKind
from ..soil import Soil
from . import Increment, Loads, shape_start

MERGED_SPAN = 3.0  # times the tolerance's cube root: their span over their age. The error goes as the cube of that
LOOK_BACK = 4  # increments, among which one of the same shape and sign is looked for


@compiled
def add_increment(loads: Loads, load: Load, j: int) -> None:
    """Load `j` has just begun. If a pit's aged, more would come off than the soil weighed."""
    if load.kind != LoadKind.EXCAVATION:
        new = loads.increments[loads.increment_count]
        new.shape, new.amount = loads.shape_of[j], loads.amount[j] - load.resting
        new.start, new.duration = load.start, load.duration
        loads.increment_count += 1


@compiled
def merge_increments(loads: Loads, problem: Problem) -> None:
    """At an event."""
    widest, kink, count = MERGED_SPAN * problem.site.tolerance ** (1 / 3), 0.0, 0
    for index in range(problem.layer_count):
        kink = max(kink, problem.layers[index].onset)
    for j in range(loads.increment_count):
        late, merged = loads.increments[j], False
        for k in range(count - 1, max(count - 1 - LOOK_BACK, -1), -1):
            early = loads.increments[k]
            if early.shape == late.shape and early.amount * late.amount > 0.0:
                end = max(early.start + early.duration, late.start + late.duration)
                merged = end - min(early.start, late.start) < widest * (loads.event_time - kink - end)
                if merged:
                    _absorb(early, late)
                break
        if not merged:
            loads.increments[count] = late
            count += 1
    loads.increment_count = count


@inlined
def _absorb(one: Increment, other: Increment) -> None:
    share = other.amount / (one.amount + other.amount)
    apart = (other.start + 0.5 * other.duration) - (one.start + 0.5 * one.duration)
    middle = one.start + 0.5 * one.duration + share * apart
    # A ramp's variance in time is a twelfth of its duration squared.
    squared = (1.0 - share) * one.duration**2 + share * other.duration**2 + 12.0 * share * (1.0 - share) * apart**2
    one.amount, one.duration = one.amount + other.amount, math.sqrt(squared)
    one.start = middle - 0.5 * one.duration


@compiled
def add_ageing(loads: Loads, problem: Problem, grid: Grid, soil: Soil, time: float) -> None:
    """Put the equivalent loads in place of the real ones, in each layer that has an ageing law.

    What the soil had yet to carry is a load from time zero, but no more than an excavation has left on it.
    """
    for index in range(grid.top_layer, problem.layer_count):
        layer, first, last = problem.layers[index], grid.spans[index].present, grid.spans[index].last
        if not layer.ageing:
            continue
        mean_factor, first_factor = _age_loads(loads, problem, layer, soil.shortfall, time)
        for i in range(first, last):
            loads.total[i] += (first_factor - 1.0) * min(soil.rest_stress[i] - soil.initial_stress[i], loads.total[i])
            loads.load_factor[i] = mean_factor
        for number in range(loads.shape_count):
            amount, shape = loads.added_by_age[number], shape_start(grid, number)
            if amount:
                for i in range(first, last):
                    loads.total[i] += amount * loads.shapes[shape + i]


@compiled
def _age_loads(loads: Loads, problem: Problem, layer: Layer, shortfall: float, time: float) -> tuple[float, float]:
    """Sum what age adds to the loads by shape. Returns their mean factor, and that of a load from time zero."""
    count = loads.increment_count
    for j in range(count):
        loads.age[j], loads.duration[j] = time - loads.increments[j].start, loads.increments[j].duration
    loads.age[count], loads.duration[count] = time, 0.0
    call_law(loads, problem, layer.ageing, layer.creep_at, 0, count + 1)
    for number in range(loads.shape_count):
        loads.added_by_age[number] = 0.0
    equivalent, actual = shortfall * loads.share[count], shortfall
    for j in range(count):
        amount = loads.increments[j].amount
        applied = loads.age[j] / loads.duration[j] if loads.age[j] < loads.duration[j] else 1.0
        loads.added_by_age[loads.increments[j].shape] += amount * (loads.share[j] - applied)
        equivalent += max(amount, 0.0) * loads.share[j]
        actual += max(amount, 0.0) * applied
    return equivalent / actual if actual else 1.0, loads.share[count]
