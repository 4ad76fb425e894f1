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
_JUST_BEFORE = 1 - 1e-6  # of the day
_MOST_JUMPS = 200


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


def days_at_jumps(vertical: Vertical, first: float, last: float) -> Array:
    """The day of each sudden change of load in the period, and the moment before it, where the ground may jump back.

    A result on the day itself is that after the change, so the turn of the curve is seen only just before it.
    """
    if not (vertical.settles_at_once and may_heave(vertical)):
        return np.empty(0)
    changes = [change for load in vertical.loads for change in load.changes]
    sudden = [np.ravel(np.where(change.duration == 0, change.start, np.nan)) for change in changes]
    days = np.unique(np.concatenate([[], *sudden]))
    days = days[(days > first) & (days <= last)]
    days = days[:: len(days) // _MOST_JUMPS + 1]
    return np.union1d(days, np.maximum(_JUST_BEFORE * days, first))


def turning_days(vertical: Vertical, first: float, last: float) -> Array:
    """Enough days to show each turn of the curve in the period."""
    if not may_heave(vertical):
        return np.array([first, last])
    return np.union1d(days_in_period(first, last, vertical.events), days_at_jumps(vertical, first, last))


def may_heave(vertical: Vertical) -> bool:
    """Whether any load comes off, or may lift the ground beside it at once."""
    return vertical.has_immediate or any(load.unloading_day(vertical) is not None for load in vertical.loads)
