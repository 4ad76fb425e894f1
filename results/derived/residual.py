"""The settlement and the heave within a period, apart.

Ground heaves when a surcharge comes off, and then settles again. The net movement may be nothing while a pavement that
is laid between the two still sinks. So the settlement of a period is the largest fall from any day in it to a later
one, and its heave is the largest rise.
"""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from ...cases.vertical import Vertical
from ...inputs.arrays import Array

_AFTER_EVENT = np.geomspace(1e-4, 1, 25)[:-1]  # of the time to the next; the turn of a curve between two is within 1 %
_MOST_EVENTS = 40  # that each get such days


def largest_settlement(curves: Array) -> Array:
    """Of each curve, whose last axis is time."""
    return np.asarray((curves - np.minimum.accumulate(curves, axis=-1)).max(axis=-1))


def largest_heave(curves: Array) -> Array:
    """The same upward, as a positive number."""
    return largest_settlement(-curves)


def settlement_to_come(curves: Array) -> Array:
    """From each day on, the largest settlement before the last day."""
    backward = curves[..., ::-1]
    return np.maximum.accumulate(np.maximum.accumulate(backward, axis=-1) - backward, axis=-1)[..., ::-1]


def days_in_period(first: float, last: float, events: Iterable[float] = ()) -> Array:
    """Ascending, and close together after the period's start and each event in it, where the ground may turn."""
    edges = np.unique([first, last, *(day for day in events if first < day < last)])
    shares = _AFTER_EVENT if len(edges) <= _MOST_EVENTS else _AFTER_EVENT[-2:]
    return np.unique(np.concatenate([edges, *(start + shares * (end - start) for start, end in pairwise(edges))]))


def may_heave(vertical: Vertical) -> bool:
    """Whether any load comes off, or may lift the ground beside it at once."""
    return vertical.has_immediate or any(load.unloading_day(vertical) is not None for load in vertical.loads)
