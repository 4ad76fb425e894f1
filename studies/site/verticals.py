"""Solving verticals as the runs of one ensemble, and saying what became of them."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from ...cases.case import Case
from ...cases.checks.case_warnings import case_warnings
from ...cases.checks.column_warnings import column_warnings
from ...cases.layout import at_point, position_values
from ...cases.packing.columns import probes
from ...cases.problem import IMMEDIATE, distinct_days, problem_of
from ...cases.vertical import vertical_of
from ...inputs import limits
from ...inputs.arrays import Array
from ...inputs.errors import InputError, SolveError, located
from ...inputs.measures import Interval, Measure, When
from ...inputs.notices import Notice
from ...results.derived.residual import days_at_jumps, largest_settlement, may_heave, turning_days
from ...results.runs import Runs, inaccurate_runs
from ..ensemble import Progress, reasons, solve_all, solved_warnings
from ..sweep.values import read_spec

_NAMED = 5  # failed verticals that a warning lists
_MISSED = 0.02  # of the residual settlement
_FARTHEST = 1e8  # m


def positions(case: Case, given: object, name: str) -> Array:
    """From a list, a quantity, or text such as `-10,0,10 m` or `-30:30:13`."""
    with located(place=name):
        values = read_spec(case, given, Measure("m"), limits.VERTICALS)
        if not isinstance(values, np.ndarray):
            raise InputError("give a list such as -10,0,10, or a range START:STOP:COUNT such as -30:30:13")
        if not (abs(values) <= _FARTHEST).all():
            raise InputError(f"must be numbers within {_FARTHEST:g} m of the origin")
    return values


def depth_of_ground(case: Case, y: float) -> float:
    """At the deepest borehole. The trough reaches about this far beyond a load."""
    places = [(hole.x, hole.y) for hole in case.boreholes] or [(0.0, y)]
    return float(np.max(sum(vertical_of(case).strata_at(*np.transpose(places)).thicknesses)))


class Verticals:
    """The verticals of a case that have been solved so far, in the order in which they were added."""

    def __init__(self, case: Case, times: Iterable[When] | None, residual: Interval | None) -> None:
        self.case = case
        days = case.output_times if times is None else distinct_days([case.day(time) for time in times])[0]
        self.end, self._are_listed = float(days[-1]), times is not None or case.analysis.times is not None
        last_change = vertical_of(case).last_change(self.end)
        with located(place="residual"):
            first, last = (float(case.day(moment)) for moment in residual or (last_change, self.end))
            if last < first:
                raise InputError("the period ends before it starts; give the earlier time first")
            jumps = () if self._are_listed else days_at_jumps(vertical_of(case), first, last)
            self.period, self.time = (first, last), distinct_days([*days, first, last, *jumps])[0]
        self.x, self.y = np.empty(0), np.empty(0)
        self._probes = probes(IMMEDIATE) if vertical_of(case).has_immediate else probes()
        self._runs = Runs.empty(0, (len(self.time), len(self._probes)))

    def add(self, x: Array, y: Array, progress: Progress | None = None) -> None:
        check_size(len(self.x) + len(x), self.time)
        start = at_point(self.case, x[0], y[0])
        solved = solve_all(start, position_values(x, y), self.time, self._probes, progress)
        self._runs = Runs(*(np.concatenate([getattr(self._runs, key), getattr(solved, key)]) for key in Runs._fields))
        self.x, self.y = np.append(self.x, x), np.append(self.y, y)
        if self._runs.reason.all():  # raise what a run there would
            problem_of(self.case.at(float(x[0]), float(y[0]))).solve(self.time)
            raise InputError(self._reason(0))

    @property
    def settlement(self) -> Array:
        """[vertical, time]."""
        return self._runs.readings[:, :, 0]

    @property
    def immediate(self) -> Array:
        """At the end."""
        at_end = self._runs.readings[:, np.searchsorted(self.time, self.end)]
        return at_end[:, 1] if len(self._probes) > 1 else np.abs(0 * at_end[:, 0])

    def on(self, day: float) -> Array:
        return self.settlement[:, np.searchsorted(self.time, day)]

    def common_fields(self) -> dict[str, Any]:
        """Those of `SiteResult` that do not depend on how the verticals are arranged."""
        size = abs(self.settlement).max(axis=1)
        error = np.nanmax(self._runs.error_estimate * size) / (np.nanmax(size) or 1.0)
        inaccurate = inaccurate_runs(self._runs.error_estimate, self.case.analysis.tolerance)
        return {
            "time": self.time,
            "title": self.case.title,
            "end": self.end,
            "period": self.period,
            "error_estimate": float(error),
            "warnings": (*self._failures(), *inaccurate, *self._where_it_settles_most(int(np.nanargmax(size)))),
            "_case": self.case,
        }

    def _place(self, index: int) -> Notice:
        text = "x = {x:z.10g m}, y = {y:z.10g m}" if np.ptp(self.y) else "x = {x:z.10g m}"
        return Notice("place", text, x=self.x[index], y=self.y[index])

    def _reason(self, index: int) -> str:
        runs, here = self._runs, at_point(self.case, self.x[0], self.y[0])
        problem = reasons(here, position_values(self.x, self.y))[runs.reason[index]]
        if (layer := runs.failure_layer[index]) < 0:
            return str(problem)
        return str(SolveError(problem, runs.failure_time[index], self.case.layers[layer].name))

    def _failures(self) -> Iterator[Notice]:
        codes = self._runs.reason
        for code in np.unique(codes[codes != 0]):
            failed = np.flatnonzero(codes == code)
            places = [Notice("place", "({place})", place=self._place(index)) for index in failed[:_NAMED]]
            yield Notice(
                "verticals_failed",
                "{failed} of {count} verticals failed: {places}. They are left out of the largest settlement and the "
                "slopes, and may be the worst ones. The first: {reason}",
                failed=len(failed),
                count=len(codes),
                places=[*places, "and more"] if len(failed) > _NAMED else places,
                reason=self._reason(failed[0]),
            )

    def _among_columns(self) -> Iterator[Notice]:
        """The vertical that settles most is seldom one of those that have columns."""
        if self.case.columns and (inside := np.flatnonzero(self.case.columns._covers(self.x, self.y))).size:
            middle = inside[len(inside) // 2]
            yield from column_warnings(vertical_of(at_point(self.case, self.x[middle], self.y[middle])))

    def _where_it_settles_most(self, index: int) -> Iterator[Notice]:
        case = at_point(self.case, self.x[index], self.y[index])
        yield from dict.fromkeys([*case_warnings(vertical_of(case)), *self._among_columns()])
        place = Notice("place", "at {place}, which settles most", place=self._place(index))
        yield from (warning.about(place) for warning in solved_warnings(case, self.time))
        yield from (warning.about(place) for warning in self._missed_turns(case, self.settlement[index]))

    def _missed_turns(self, case: Case, settlement: Array) -> Iterator[Notice]:
        """Ground that heaves and settles within the period may do so between the times that the user has listed."""
        (first, last), vertical = self.period, vertical_of(case)
        if not (self._are_listed and may_heave(vertical)):
            return
        seen = largest_settlement(settlement[(self.time >= first) & (self.time <= last)])
        try:
            whole = largest_settlement(problem_of(case).settlement_at(turning_days(vertical, first, last)))
        except SolveError:  # the listed times were solved, and their results stand
            return
        if whole - seen > np.maximum(_MISSED * whole, 2 * case.analysis.tolerance * abs(settlement).max()):
            yield Notice(
                "times_miss_residual",
                "the ground turns between the listed times, so the residual settlement is {whole:.3f m} and not "
                "{seen:.3f m}; give the analysis an end in place of its times",
                whole=float(whole),
                seen=float(seen),
            )


def check_size(count: float, time: Array) -> None:
    if count > limits.VERTICALS or count * len(time) > limits.SETTLEMENTS:
        problem = f"{count:,.0f} verticals at {len(time):,} times are too many to hold"
        raise InputError(f"{problem}; ask for fewer verticals, or list a few times in [analysis]")
