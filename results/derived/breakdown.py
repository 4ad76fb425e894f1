"""Primary consolidation and creep, told apart by solving the same ground again without creep."""

from dataclasses import dataclass

import numpy as np

from ...cases.problem import Problem
from ...cases.vertical import Vertical
from ...inputs.arrays import Array
from ...inputs.errors import SolveError

_NOTHING = 1e-8  # of the column's depth
_FOREVER = 1e9  # days
# The whole course of primary consolidation is read at so many days between two events, and between all of them.
_MOST_DAYS_BETWEEN, _DAYS_BETWEEN_ALL = 200, 6000
_WAITS = np.geomspace(1e-6, _FOREVER, 751)  # after the last event; a line between two is within 0.1 % of the time
_NEARLY_ALL = 0.8  # of the final settlement: a run that reaches this has about the same tolerance


@dataclass(frozen=True)
class Breakdown:
    """Settlements are in m and times in days. A number is NaN where the ground does not settle, or never stops."""

    primary: Array
    """The settlement of the same case without creep or immediate settlement, at the history's times."""
    creep_without_load: Array | None
    """What isotache ground would have settled with no load on it. It is part of the creep."""
    final_primary: float
    """The largest primary settlement, however long it takes."""
    t50: float
    t90: float
    ultimate: float = np.nan
    """The primary settlement in the end, under all the loads."""


def break_down(problem: Problem, time: Array, settlement: Array) -> Breakdown:
    try:
        unloaded = problem.creep_without_load(time) if problem.vertical.loads else None
    except SolveError:
        unloaded = np.full(len(time), np.nan)
    days = _days_of_course(problem.vertical, time if problem.has_creep else time[:0])
    curve = problem.primary_settlement(days)
    primary = np.interp(time, days, curve)
    if not (problem.has_creep and abs(primary).max() >= _NEARLY_ALL * abs(curve).max()):
        primary = primary_part(problem, time, settlement)
    return Breakdown(primary, unloaded, *_course(problem.vertical, days, curve), float(curve[-1]))


def primary_part(problem: Problem, time: Array, settlement: Array) -> Array:
    """Where the case has no creep, it is `settlement` less the immediate part."""
    return problem.primary_settlement(time) if problem.has_creep else settlement - problem.immediate(time)


def degree_of_consolidation(problem: Problem, time: Array) -> Array:
    """Primary settlement so far, over what the loads then in place would give in the end; 0 before there is any."""
    return share_of_final(problem.vertical, *problem.primary_and_ultimate(time))


def share_of_final(vertical: Vertical, primary: Array, final: Array) -> Array:
    is_nothing = np.abs(final) <= _NOTHING * vertical.base
    unloaded = np.where(np.abs(primary) <= _NOTHING * vertical.base, 0.0, np.nan)
    return np.divide(primary, final, out=unloaded, where=~is_nothing)


def _days_of_course(vertical: Vertical, others: Array) -> Array:
    """Close together after each event, where the curve is steep, and up to the instant before the next."""
    events = np.array(vertical.events)
    count = min(max(_DAYS_BETWEEN_ALL // len(events), 2), _MOST_DAYS_BETWEEN)
    shares = np.linspace(0, 1 - 1e-6, count) ** 2
    between = events[:-1, None] + np.diff(events)[:, None] * shares
    return np.unique(np.concatenate([between.ravel(), events[-1:], events[-1] + _WAITS, others]))


def _course(vertical: Vertical, days: Array, curve: Array) -> tuple[float, float, float]:
    """The largest settlement, and when half and nine tenths of it are first reached."""
    lately = curve[-1] - np.interp(days[-1] / 2, days, curve)
    if not curve.max() > _NOTHING * vertical.base or lately > 1e-3 * curve.max():
        return np.nan, np.nan, np.nan
    final, curve = float(curve.max()), np.maximum.accumulate(curve)
    goals = np.array([0.5, 0.9]) * final
    after = np.argmax(curve >= goals[:, None], axis=1)
    t50, t90 = (
        float(np.interp(goal, curve[max(at - 1, 0) : at + 1], days[max(at - 1, 0) : at + 1]))
        for goal, at in zip(goals, after, strict=True)
    )
    return final, t50, t90


def placed_thickness(vertical: Vertical, time: Array, compression: Array) -> Array | None:
    """The present thickness of the placed layers, from their compression; None if there are none."""
    count = sum(layer.is_placed for layer in vertical.layers)
    return vertical.depths[count] - vertical.surface_depth(time) - compression if count else None
