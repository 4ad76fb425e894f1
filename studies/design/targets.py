"""What a design must meet: reading it, and solving an ensemble for its outcome."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...cases.case import Case
from ...cases.layout import built_level
from ...cases.packing.columns import pack, pack_without_creep, probes
from ...cases.parameters import paths
from ...cases.problem import ULTIMATE, distinct_days
from ...cases.vertical import vertical_of
from ...inputs.arrays import Array
from ...inputs.errors import InputError, located
from ...inputs.measures import Given, Interval, When
from ...results.derived.breakdown import share_of_final
from ...results.design import Target
from ..distributions import number
from ..ensemble import Values, solve_all

_ONE_TARGET = "give one target: --residual FROM TO --limit Q, --degree U --at WHEN, or --level Q --at WHEN"
_LEAST_PERCENT = 2.0  # a bare number from here up is a percentage


def read_target(
    case: Case,
    residual: Interval | None,
    limit: Given | None,
    degree: Given | None,
    level: Given | None,
    at: When | None,
    probability: Given | None,
) -> Target:
    named = {"residual": residual, "limit": limit, "degree": degree, "level": level, "at": at}
    given = {name for name, value in named.items() if value is not None}
    if given not in ({"residual", "limit"}, {"degree", "at"}, {"level", "at"}):
        raise InputError(_ONE_TARGET)
    with located(place="residual" if residual else "at"):
        days = tuple(float(case.day(moment)) for moment in residual or [at] if moment is not None)
        distinct_days(days)
        if residual and not days[0] < days[1]:
            raise InputError("the period must end after it starts; give the earlier time first")
    chance = None if probability is None else _share(probability, "probability")
    if degree is not None:
        return Target("degree", days, _share(degree, "degree"), chance)
    with located(place="limit" if residual else "level"):
        required = number(limit if residual else level, "m")
    return Target("residual" if residual else "level", days, required, chance)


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
    noise: Array
    """How far the solver's tolerance lets that be off."""
    reason: NDArray[np.int32]
    """As `Runs.reason`."""


def outcomes(case: Case, target: Target, values: Values, as_run: bool = False) -> Outcomes:
    """With `as_run`, the case's own output times are solved for too, as a run would."""
    times = np.union1d(target.days, case.output_times if as_run else ())
    where, packer = (probes(ULTIMATE), pack_without_creep) if target.kind == "degree" else (probes(), pack)
    runs = solve_all(case, values, times, where, packer=packer)
    settlement = runs.readings[:, :, 0]
    on_days = settlement[:, np.searchsorted(times, target.days)].T
    noise = case.analysis.tolerance * np.abs(settlement).max(axis=1)
    if target.kind == "residual":
        return Outcomes(on_days[1] - on_days[0], noise, runs.reason)
    (day,) = target.days
    if target.kind == "level":
        with np.errstate(all="ignore"):  # of invalid runs
            varied = paths.with_arrays(case, values)
            x, y = (place + np.zeros(len(noise)) for place in (vertical_of(varied).x, vertical_of(varied).y))
            return Outcomes(built_level(varied, x, y, day) - on_days[0], noise, runs.reason)
    degree = share_of_final(vertical_of(case), on_days[0], runs.readings[:, np.searchsorted(times, day), 1])
    return Outcomes(degree, np.full(len(degree), case.analysis.tolerance), runs.reason)
