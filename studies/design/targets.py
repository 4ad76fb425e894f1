"""What a design must meet: reading it, and solving an ensemble for its outcome."""

from collections.abc import Container
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...cases.case import Case
from ...cases.layout import built_level
from ...cases.packing.columns import pack, pack_primary, probes
from ...cases.parameters import paths
from ...cases.problem import ULTIMATE, distinct_days
from ...cases.vertical import vertical_of
from ...inputs.arrays import Array
from ...inputs.errors import InputError, located
from ...inputs.measures import Given, Interval, When
from ...results.derived.breakdown import share_of_final
from ...results.derived.residual import days_at_jumps, days_in_period, largest_settlement, may_heave
from ...results.design import Target
from ..distributions import number
from ..ensemble import Values, solve_all
from .uncertainty import Soils

_ONE_TARGET = "give one target: --residual FROM TO --limit Q, --degree U --at WHEN, or --level Q --at WHEN"
_MOST_VARIED_DAYS = 200  # on which some run's load changes
_LEAST_PERCENT = 2.0  # a bare number from here up is a percentage


def read_target(
    case: Case,
    residual: Interval | None,
    limit: Given | None,
    degree: Given | None,
    level: Given | None,
    at: When | None,
    probability: Given | None,
    designed: Container[paths.Steps],
) -> Target:
    """A time may be the path of one of the case's own. If that is `designed`, the case need not give it."""
    named = {"residual": residual, "limit": limit, "degree": degree, "level": level, "at": at}
    given = {name for name, value in named.items() if value is not None}
    if given not in ({"residual", "limit"}, {"degree", "at"}, {"level", "at"}):
        raise InputError(_ONE_TARGET)
    with located(place="residual" if residual else "at"):
        moments = [moment for moment in residual or [at] if moment is not None]
        timed = [paths.time_at(case, moment) for moment in moments]
        moving = tuple(each.steps if each and each.steps in designed else None for each in timed)
        days = tuple(np.nan if steps else float(case.day(each)) for each, steps in zip(moments, moving, strict=True))
        distinct_days(np.nan_to_num(days))
        if residual and days[0] >= days[1]:
            raise InputError("the period must end after it starts; give the earlier time first")
    named_times = tuple(str(moment) if steps else None for moment, steps in zip(moments, moving, strict=True))
    chance = None if probability is None else _share(probability, "probability")
    if degree is not None:
        return Target("degree", days, _share(degree, "degree"), chance, named_times)
    with located(place="limit" if residual else "level"):
        required = number(limit if residual else level, "m")
    return Target("residual" if residual else "level", days, required, chance, named_times)


def _share(value: Given, name: str) -> float:
    """From 0.9, 90 or "90 %"."""
    with located(place=name):
        if isinstance(value, str) and value.strip().endswith("%"):
            share = number(value.strip()[:-1], "") / 100
        elif (share := number(value, "")) >= _LEAST_PERCENT:
            share /= 100
        if not 0 < share < 1:
            raise InputError('must be above 0 and below 1; write it like 0.9 or "90 %"')
    return share


class Outcomes(NamedTuple):
    """For each run."""

    value: Array
    """NaN where it is invalid, cannot be solved, or has no degree of consolidation."""
    size: Array
    """What the solver's tolerance on that is a share of."""
    reason: NDArray[np.int32]
    """As `Runs.reason`."""


def outcomes(soils: Soils, target: Target, values: Values, as_run: bool = False) -> Outcomes:
    """`values` has whole sets of the realisations. Runs whose target has the same days are solved together.

    With `as_run`, the case's own output times are solved for too, as a run would.
    """
    count = len(next(iter(values.values())))
    own_days = [
        values[paths.resolve(soils.case, path).steps] if path else np.full(count, day)
        for day, path in zip(target.days, target.paths, strict=True)
    ]
    distinct, group = np.unique(np.transpose(own_days), axis=0, return_inverse=True)
    found = Outcomes(np.full(count, np.nan), np.zeros(count), np.zeros(count, np.int32))
    for index, days in enumerate(distinct):
        if days[0] >= 0 and (len(days) == 1 or days[0] < days[1]):
            chosen = np.flatnonzero(group.ravel() == index)
            own = {steps: each[chosen] for steps, each in values.items()}
            solved = _on_days(soils, target._replace(days=tuple(days.tolist())), own, as_run)
            found.value[chosen], found.size[chosen], found.reason[chosen] = solved
    return found


def _on_days(soils: Soils, target: Target, values: Values, as_run: bool) -> Outcomes:
    case, first, last = soils.case, target.days[0], target.days[-1]
    known = min(soils.now or last, last)
    wanted = _days_of_period(case, first, last, values) if target.kind == "residual" else np.array([known, last])
    times = np.union1d(wanted, case.output_times if as_run else ())
    where, packer = (probes(ULTIMATE), pack_primary) if target.kind == "degree" else (probes(), pack)
    runs = solve_all(case, values, times, where, packer=packer)
    settlement, end = runs.readings[:, :, 0], int(np.searchsorted(times, last))
    size, by_candidate = np.abs(settlement).max(axis=1), (-1, soils.size)
    if target.kind == "residual":
        residual = largest_settlement(settlement[:, (times >= first) & (times <= last)]).reshape(by_candidate)
        return Outcomes(np.maximum(residual + soils.error(residual, first, last), 0.0).ravel(), size, runs.reason)
    if target.kind == "level":
        to_come = (settlement[:, end] - settlement[:, np.searchsorted(times, known)]).reshape(by_candidate)
        settled = settlement[:, end] + (soils.drift + soils.error(to_come, known, last)).ravel()
        with np.errstate(all="ignore"):  # of invalid runs
            varied = paths.with_arrays(case, values)
            x, y = (place + np.zeros(len(size)) for place in (vertical_of(varied).x, vertical_of(varied).y))
            return Outcomes(built_level(varied, x, y, last) - settled, size, runs.reason)
    degree = share_of_final(vertical_of(case), settlement[:, end], runs.readings[:, end, 1])
    return Outcomes(degree, np.ones(len(degree)), runs.reason)


def _days_of_period(case: Case, first: float, last: float, values: Values) -> Array:
    """Its two ends; and, if any run's ground may heave, days between that show where it turns."""
    with np.errstate(all="ignore"):  # of invalid runs
        vertical = vertical_of(paths.with_arrays(case, values))
        if not (may_heave(vertical_of(case)) or any(load.until is not None for load in vertical.loads)):
            return np.array([first, last])
        days = [np.unique(day) for load in vertical.loads for day in load.events]
        jumps = days_at_jumps(vertical, first, last)
    shared = [float(each[0]) for each in days if len(each) == 1]
    varied = np.unique(np.concatenate([[], *(each for each in days if len(each) > 1)]))
    between = varied[:: len(varied) // _MOST_VARIED_DAYS + 1]
    return np.unique([*days_in_period(first, last, shared), *between[(between > first) & (between < last)], *jumps])
