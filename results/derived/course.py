"""The settlement on a few days that are round numbers, for the report's table."""

from typing import Annotated, NamedTuple

import numpy as np

from ...cases.problem import Problem
from ...inputs.arrays import Array, Indices
from ...inputs.presentation.labelled import Along
from .breakdown import degree_of_consolidation, primary_part
from .stages import Curves

_FEW = 25  # output times, which are then all listed
_ROUND = (1, 2, 3, 5)
_EARLIEST = 5e-4  # of the run


class Course(NamedTuple):
    day: Annotated[Array, Along("day", "day", "time since the start")]
    settlement: Annotated[Array, Along("day", "m", "settlement of the surface")]
    primary: Annotated[Array, Along("day", "m", "settlement of the same case without creep")]
    degree: Annotated[Array, Along("day", "1", "degree of consolidation")]
    immediate: Annotated[Array, Along("day", "m", "immediate settlement")]


def solve_course(problem: Problem, time: Array, settlement: Array, primary: Array) -> Course:
    """From the history's own arrays. Its last figures are kept, so that the two agree to the last digit."""
    if len(time) <= _FEW:
        return Course(time, settlement, primary, degree_of_consolidation(problem, time), problem.immediate(time))
    days = _round_days(float(time[-1]))
    solved = problem.settlement_at(days)
    own = np.append(solved[:-1], settlement[-1]), np.append(primary_part(problem, days, solved)[:-1], primary[-1])
    return Course(days, *own, degree_of_consolidation(problem, days), problem.immediate(days))


def course_at_output_times(curves: Curves, degree: Array) -> Course:
    """Without solving: at the output times that are nearest to the round days."""
    time = curves.time
    rows: Indices = np.arange(len(time))
    if len(time) > _FEW:
        rows = np.unique(abs(time[:, None] - _round_days(float(time[-1]))).argmin(axis=0))
    return Course(time[rows], curves.settlement[rows], curves.primary[rows], degree[rows], curves.immediate[rows])


def _round_days(end: float) -> Array:
    days = np.outer(10.0 ** (np.floor(np.log10(end)) - np.arange(4, -1, -1)), _ROUND).ravel()
    return np.append(days[(days > _EARLIEST * end) & (days < 0.95 * end)], end)
