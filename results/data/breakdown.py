"""Primary consolidation and creep, told apart by solving the same ground again without creep."""

from dataclasses import dataclass

import numpy as np

from ...cases.case import Case
from ...cases.solving import FOREVER, creep_without_load, has_creep, primary_and_ultimate, primary_settlement
from ...inputs.arrays import Array
from ...inputs.errors import SolveError

_NOTHING = 1e-8  # of the column's depth
_MOST_DAYS_BETWEEN, _DAYS_BETWEEN_ALL = 200, 6000  # at which the course is read: between two events, and between all
_WAITS = np.geomspace(
    1e-6, FOREVER, 751
)  # and after the last. A straight line between them is within 0.1 % of the time
_NEARLY_ALL = 0.8  # of the final settlement: a run that reaches this has about the same tolerance


@dataclass(frozen=True)
class Breakdown:
    """Settlements are in m and times in days. A number is NaN where the ground does not settle, or never stops."""

    primary: Array
    """The settlement of the same case without creep, at the history's times."""
    creep_without_load: Array | None
    """What isotache ground would have settled with no load on it. It is part of the creep."""
    final_primary: float
    """The largest primary settlement, however long it takes."""
    t50: float
    t90: float
    ultimate: float = np.nan
    """The primary settlement in the end, under all the loads."""


def break_down(case: Case, time: Array, settlement: Array) -> Breakdown:
    try:
        unloaded = creep_without_load(case, time) if case.loads else None
    except SolveError:
        unloaded = np.full(len(time), np.nan)
    days = _days_of_course(case, time if has_creep(case) else time[:0])
    curve = primary_settlement(case, days)
    primary = np.interp(time, days, curve)
    if not (has_creep(case) and abs(primary).max() >= _NEARLY_ALL * abs(curve).max()):
        primary = primary_part(case, time, settlement)
    return Breakdown(primary, unloaded, *_course(case, days, curve), float(curve[-1]))


def primary_part(case: Case, time: Array, settlement: Array) -> Array:
    """`settlement` itself where the case has no creep."""
    return primary_settlement(case, time) if has_creep(case) else settlement


def degree_of_consolidation(case: Case, time: Array) -> Array:
    """Primary settlement so far, over what the loads then in place would give in the end; 0 before there is any."""
    return share_of_final(case, *primary_and_ultimate(case, time))


def share_of_final(case: Case, primary: Array, final: Array) -> Array:
    is_nothing = np.abs(final) <= _NOTHING * case.depths[-1]
    unloaded = np.where(np.abs(primary) <= _NOTHING * case.depths[-1], 0.0, np.nan)
    return np.divide(primary, final, out=unloaded, where=~is_nothing)


def _days_of_course(case: Case, others: Array) -> Array:
    """Close together after each event, where the curve is steep, and up to the instant before the next."""
    events = np.array(case.events)
    count = min(max(_DAYS_BETWEEN_ALL // len(events), 2), _MOST_DAYS_BETWEEN)
    shares = np.linspace(0, 1 - 1e-6, count) ** 2
    between = events[:-1, None] + np.diff(events)[:, None] * shares
    return np.unique(np.concatenate([between.ravel(), events[-1:], events[-1] + _WAITS, others]))


def _course(case: Case, days: Array, curve: Array) -> tuple[float, float, float]:
    """The largest settlement, and when half and nine tenths of it are first reached."""
    lately = curve[-1] - np.interp(days[-1] / 2, days, curve)
    if not curve.max() > _NOTHING * case.depths[-1] or lately > 1e-3 * curve.max():
        return np.nan, np.nan, np.nan
    final, curve = float(curve.max()), np.maximum.accumulate(curve)
    goals = np.array([0.5, 0.9]) * final
    after = np.argmax(curve >= goals[:, None], axis=1)
    t50, t90 = (
        float(np.interp(goal, curve[max(at - 1, 0) : at + 1], days[max(at - 1, 0) : at + 1]))
        for goal, at in zip(goals, after, strict=True)
    )
    return final, t50, t90


def placed_thickness(case: Case, time: Array, layer_settlement: Array) -> Array | None:
    """The present thickness of the placed layers; None if there are none."""
    count = sum(layer.is_placed for layer in case.layers)
    return case.depths[count] - case._surface(time) - layer_settlement[:, :count].sum(axis=1) if count else None
