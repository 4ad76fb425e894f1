"""Many members of one case, solved in the compiled kernels with no Python work for each."""

import os
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..cases import paths
from ..cases.case import Case
from ..cases.packing import pack
from ..cases.solving import failure
from ..solver.column import Columns, solve

Array = NDArray[np.float64]


class Members(NamedTuple):
    readings: Array
    """[member, time, probe]; NaN for a member that is invalid or failed."""
    error: Array
    reasons: dict[int, str]
    """Why, for each such member."""


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@cache
def pool(workers: int, process: int) -> ThreadPoolExecutor:
    """The threads live on, each with its work space. A forked process needs its own."""
    return ThreadPoolExecutor(workers, "softground")


def solve_members(case: Case, values: Mapping[paths.Steps, Array], times: Array, probes: NDArray[np.void]) -> Members:
    """On this thread. Each array in `values` has one number for each member."""
    count = len(next(iter(values.values())))
    reasons: dict[int, str] = {}
    valid = np.ones(count, bool)
    with np.errstate(all="ignore"):
        varied = paths.with_arrays(case, values)
        for holds, key, mend in paths.member_rules(varied, values):
            if holds is not True and not np.all(holds):
                reasons |= dict.fromkeys(np.flatnonzero(valid & np.logical_not(holds)).tolist(), f"{key}: {mend}")
                valid &= holds
                if not valid.any():
                    return Members(np.full((count, len(times), len(probes)), np.nan), np.full(count, np.nan), reasons)
        columns = pack(varied, count)
    kept = np.flatnonzero(valid)
    solution = solve(Columns(*(part[kept] for part in columns)) if reasons else columns, times, probes)
    readings, error = np.full((count, len(times), len(probes)), np.nan), np.full(count, np.nan)
    readings[kept], error[kept] = solution.readings, solution.outcomes["error"]
    for index in np.flatnonzero(solution.outcomes["status"]):
        reasons[int(kept[index])], error[kept[index]] = str(failure(case, solution.outcomes[index])), np.nan
    return Members(readings, error, reasons)


def solve_on_all_cores(
    case: Case, values: Mapping[paths.Steps, Array], times: Array, probes: NDArray[np.void]
) -> Array:
    """The readings only."""
    count = len(next(iter(values.values())))
    if count < 4:
        return solve_members(case, values, times, probes).readings

    def share(members: NDArray[np.intp]) -> Array:
        return solve_members(case, {steps: each[members] for steps, each in values.items()}, times, probes).readings

    shares = np.array_split(np.arange(count), min(cores(), count // 2))
    return np.concatenate(list(pool(cores(), os.getpid()).map(share, shares)))
