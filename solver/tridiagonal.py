"""The tridiagonal system of a stage, from `work.residual` to `work.change`.

Row i is `(diagonal + from_below[i] + from_above[i+1]) x[i] − from_above[i] x[i−1] − from_below[i+1] x[i+1]`. The
sweeps come from both ends at once, so that two chains of divisions overlap. Nothing is subtracted in a pivot, so a
small storage is not lost beside a large conductance.
"""

from ..compiling.kernels import compiled, inlined
from .work import Work

Behind = tuple[float, float, float]
"""Of the cells that are eliminated: how easily water escapes through them, and what they add to each right side."""


@compiled
def eliminate(work: Work) -> None:
    """Factor the matrix and solve, for `residual_per_sinking` too: that is done while the divisions are awaited."""
    first, last = work.first, work.last
    middle = (first + last) >> 1
    upper, lower = (work.from_below[first], 0.0, 0.0), (work.from_above[last], 0.0, 0.0)
    for i in range(first, middle):
        upper = _pivot(work, i, upper, work.from_above[i + 1], work.from_below[i + 1])
        j = first + last - 1 - i
        if j > middle:
            lower = _pivot(work, j, lower, work.from_below[j], work.from_above[j])
    per_pivot = work.per_pivot[middle] = 1.0 / (work.diagonal[middle] + upper[0] + lower[0])
    up = down = work.change[middle] = (work.residual[middle] + (upper[1] + lower[1])) * per_pivot
    sunk_up = sunk_down = (work.residual_per_sinking[middle] + (upper[2] + lower[2])) * per_pivot
    work.change_per_sinking[middle] = sunk_up
    for k in range(1, middle - first + 1):
        up, sunk_up = _go_back(work, middle - k, up, sunk_up)
        if middle + k < last:
            down, sunk_down = _go_back(work, middle + k, down, sunk_down)


@inlined
def _pivot(work: Work, i: int, behind: Behind, onward: float, back: float) -> Behind:
    per_pivot = 1.0 / (behind[0] + (work.diagonal[i] + onward))
    leak = behind[0] + work.diagonal[i]
    change = work.change[i] = (behind[1] + work.residual[i]) * per_pivot
    per_sinking = work.change_per_sinking[i] = (behind[2] + work.residual_per_sinking[i]) * per_pivot
    work.per_pivot[i], work.coupling[i] = per_pivot, back * per_pivot
    return (back * leak) * per_pivot, onward * change, onward * per_sinking


@inlined
def _go_back(work: Work, i: int, change: float, per_sinking: float) -> tuple[float, float]:
    """Complete a cell's solutions from those of its neighbour toward the middle."""
    change = work.change[i] + work.coupling[i] * change
    per_sinking = work.change_per_sinking[i] + work.coupling[i] * per_sinking
    work.change[i], work.change_per_sinking[i] = change, per_sinking
    return change, per_sinking


@compiled
def substitute(work: Work) -> None:
    """Solve again with the last factors, where the matrix is symmetric."""
    first, last = work.first, work.last
    middle = (first + last) >> 1
    upper = lower = 0.0
    for i in range(first, middle):
        work.change[i] = (upper + work.residual[i]) * work.per_pivot[i]
        upper = upper * work.coupling[i] + work.residual[i] * work.coupling[i]
        j = first + last - 1 - i
        if j > middle:
            work.change[j] = (lower + work.residual[j]) * work.per_pivot[j]
            lower = lower * work.coupling[j] + work.residual[j] * work.coupling[j]
    upper = lower = work.change[middle] = (work.residual[middle] + (upper + lower)) * work.per_pivot[middle]
    for k in range(1, middle - first + 1):
        i, j = middle - k, middle + k
        upper = work.change[i] = work.change[i] + work.coupling[i] * upper
        if j < last:
            lower = work.change[j] = work.change[j] + work.coupling[j] * lower
