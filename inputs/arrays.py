"""Arrays, and numbers that have one value for each run of an ensemble."""

from collections.abc import Iterable
from typing import TypeVar, cast

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]

PerRun = float | Array
"""A number, or one for each run of an ensemble."""

Condition = bool | np.bool_ | Mask
"""Whether something holds, or whether it does in each run of an ensemble."""

_Scalar = TypeVar("_Scalar", bound=np.generic)


def or_else(value: PerRun | None, default: PerRun = 0.0) -> PerRun:
    return default if value is None else value


def only_where(condition: Condition, value: PerRun) -> PerRun:
    """`value` in the runs where the condition holds, and 0 in the others. A number stays a number."""
    return cast(PerRun, value * condition)


def by_run(values: Iterable[PerRun]) -> Array:
    """Several numbers as one array, [number, run]."""
    return np.array(np.broadcast_arrays(*map(np.atleast_1d, values)), float)


def per_run(values: NDArray[_Scalar] | _Scalar) -> NDArray[_Scalar]:
    """An array over the runs, reduced to a scalar where there is only one run."""
    values = np.asarray(values)
    return cast(NDArray[_Scalar], values[0] if len(values) == 1 else values)
