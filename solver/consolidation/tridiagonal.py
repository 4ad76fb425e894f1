"""The tridiagonal system of a stage, from `residual` to `change`.

Row i is `(diagonal + from_below[i] + from_above[i+1]) x[i] − from_above[i] x[i−1] − from_below[i+1] x[i+1]`. The
sweeps come from both ends at once, so that two chains of divisions overlap. Nothing is subtracted in a pivot, so a
small storage is not lost beside a large conductance.
"""

from ...compiling.kernels import compiled, inlined
from . import Newton

Behind = tuple[float, float, float]
"""Of the cells that are eliminated: how easily water escapes through them, and what they add to each right side."""


@compiled
def eliminate(newton: Newton, first: int, last: int) -> None:
    """Factor the matrix and solve, for `residual_per_sinking` too: that is done while the divisions are awaited."""
    middle = (first + last) >> 1
    upper, lower = (newton.from_below[first], 0.0, 0.0), (newton.from_above[last], 0.0, 0.0)
    for i in range(first, middle):
        upper = _pivot(newton, i, upper, newton.from_above[i + 1], newton.from_below[i + 1])
        j = first + last - 1 - i
        if j > middle:
            lower = _pivot(newton, j, lower, newton.from_below[j], newton.from_above[j])
    per_pivot = newton.per_pivot[middle] = 1.0 / (newton.diagonal[middle] + upper[0] + lower[0])
    up = down = newton.change[middle] = (newton.residual[middle] + (upper[1] + lower[1])) * per_pivot
    sunk_up = sunk_down = (newton.residual_per_sinking[middle] + (upper[2] + lower[2])) * per_pivot
    newton.change_per_sinking[middle] = sunk_up
    for k in range(1, middle - first + 1):
        up, sunk_up = _go_back(newton, middle - k, up, sunk_up)
        if middle + k < last:
            down, sunk_down = _go_back(newton, middle + k, down, sunk_down)


@inlined
def _pivot(newton: Newton, i: int, behind: Behind, onward: float, back: float) -> Behind:
    per_pivot = 1.0 / (behind[0] + (newton.diagonal[i] + onward))
    leak = behind[0] + newton.diagonal[i]
    change = newton.change[i] = (behind[1] + newton.residual[i]) * per_pivot
    per_sinking = newton.change_per_sinking[i] = (behind[2] + newton.residual_per_sinking[i]) * per_pivot
    newton.per_pivot[i], newton.coupling[i] = per_pivot, back * per_pivot
    return (back * leak) * per_pivot, onward * change, onward * per_sinking


@inlined
def _go_back(newton: Newton, i: int, change: float, per_sinking: float) -> tuple[float, float]:
    """Complete a cell's solutions from those of its neighbour toward the middle."""
    change = newton.change[i] + newton.coupling[i] * change
    per_sinking = newton.change_per_sinking[i] + newton.coupling[i] * per_sinking
    newton.change[i], newton.change_per_sinking[i] = change, per_sinking
    return change, per_sinking


@compiled
def substitute(newton: Newton, first: int, last: int) -> None:
    """Solve again with the last factors, where the matrix is symmetric."""
    middle = (first + last) >> 1
    upper = lower = 0.0
    for i in range(first, middle):
        newton.change[i] = (upper + newton.residual[i]) * newton.per_pivot[i]
        upper = upper * newton.coupling[i] + newton.residual[i] * newton.coupling[i]
        j = first + last - 1 - i
        if j > middle:
            newton.change[j] = (lower + newton.residual[j]) * newton.per_pivot[j]
            lower = lower * newton.coupling[j] + newton.residual[j] * newton.coupling[j]
    upper = lower = newton.change[middle] = (newton.residual[middle] + (upper + lower)) * newton.per_pivot[middle]
    for k in range(1, middle - first + 1):
        i, j = middle - k, middle + k
        upper = newton.change[i] = newton.change[i] + newton.coupling[i] * upper
        if j < last:
            lower = newton.change[j] = newton.change[j] + newton.coupling[j] * lower
