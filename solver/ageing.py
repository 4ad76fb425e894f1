"""Loads that age, each on its own clock.

Seen from long afterwards, two increments act as one ramp with the same mean and spread in time. Old ones are so merged,
and the number that is summed at each stage grows only as the logarithm of the number of loads.
"""

import math

from ..compiling.kernels import compiled, inlined
from .records import Layer, Load, LoadKind
from .work import Work, call_law

MERGED_SPAN = 3.0  # times the tolerance's cube root: their span over their age. The error goes as the cube of that
LOOK_BACK = 4  # increments, among which a partner is looked for


@compiled
def add_increment(work: Work, load: Load, shape: int) -> None:
    """A load that has just begun. If a pit's aged, more would come off than the soil weighed."""
    if load.kind != LoadKind.EXCAVATION:
        new = work.increments[work.increment_count]
        new.shape, new.start, new.duration, new.amount = shape, load.start, load.duration, load.amount - load.resting
        work.increment_count += 1


@compiled
def merge_increments(work: Work) -> None:
    """At an event."""
    widest, kink, count = MERGED_SPAN * work.site.tolerance ** (1 / 3), 0.0, 0
    for index in range(work.layer_count):
        kink = max(kink, work.layers[index].onset)
    for j in range(work.increment_count):
        late, merged = work.increments[j], False
        for k in range(count - 1, max(count - 1 - LOOK_BACK, -1), -1):
            early = work.increments[k]
            if early.shape == late.shape and early.amount * late.amount > 0.0:
                end = max(early.start + early.duration, late.start + late.duration)
                merged = end - min(early.start, late.start) < widest * (work.time - kink - end)
                if merged:
                    _merge(work, k, j)
                break
        if not merged:
            work.increments[count] = late
            count += 1
    work.increment_count = count


@inlined
def _merge(work: Work, into: int, other: int) -> None:
    one, two = work.increments[into], work.increments[other]
    share = two.amount / (one.amount + two.amount)
    apart = (two.start + 0.5 * two.duration) - (one.start + 0.5 * one.duration)
    middle = one.start + 0.5 * one.duration + share * apart
    # A ramp's variance in time is a twelfth of its duration squared.
    squared = (1.0 - share) * one.duration**2 + share * two.duration**2 + 12.0 * share * (1.0 - share) * apart**2
    one.amount, one.duration = one.amount + two.amount, math.sqrt(squared)
    one.start = middle - 0.5 * one.duration


@compiled
def age_loads(work: Work, layer: Layer, time: float) -> tuple[float, float]:
    """Sum what age adds to the loads by shape. Returns their mean factor, and that of a load from time zero."""
    count = work.increment_count
    for j in range(count):
        work.age[j], work.duration[j] = time - work.increments[j].start, work.increments[j].duration
    work.age[count], work.duration[count] = time, 0.0
    call_law(work, layer.ageing, layer.creep_at, 0, count + 1)
    for number in range(work.shape_count):
        work.added_by_age[number] = 0.0
    equivalent, actual = work.shortfall * work.share[count], work.shortfall
    for j in range(count):
        amount = work.increments[j].amount
        applied = work.age[j] / work.duration[j] if work.age[j] < work.duration[j] else 1.0
        work.added_by_age[work.increments[j].shape] += amount * (work.share[j] - applied)
        equivalent += max(amount, 0.0) * work.share[j]
        actual += max(amount, 0.0) * applied
    return equivalent / actual if actual else 1.0, work.share[count]
