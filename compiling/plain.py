"""Running the compiled code's source as plain Python, with NUMBA_DISABLE_JIT=1.

Records lie in the same memory as they do for compiled code. Their numbers are numpy's, so that a division by zero gives
an infinity here too.
"""

from collections.abc import Callable
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Result = TypeVar("Result")


class View:
    """A numpy record, or an array of them, as compiled code sees it: with its fields as attributes."""

    _records: NDArray[np.void]

    def __init__(self, records: NDArray[np.void] | np.void) -> None:
        vars(self)["_records"] = records

    def __getattr__(self, name: str) -> object:
        value = _viewed(self._records[name])
        if not isinstance(value, np.generic):  # a row or a record stays where it is, so it is looked up only once
            vars(self)[name] = value
        return value

    def __setattr__(self, name: str, value: object) -> None:
        self._records[name] = value._records if isinstance(value, View) else value

    def __getitem__(self, index: int) -> "View":
        return View(self._records[index])

    def __setitem__(self, index: int, value: "View") -> None:
        self._records[index] = value._records

    def __len__(self) -> int:
        return len(self._records)


def _viewed(value: object) -> object:
    return View(value) if isinstance(value, np.ndarray | np.void) and value.dtype.names else value


def interpreted(function: Callable[..., Result]) -> Callable[..., Result]:
    """In place of compiling a function that Python calls."""
    return np.errstate(all="ignore")(lambda *arguments: function(*map(_viewed, arguments)))


FUNCTIONS: dict[int, Callable[..., None]] = {}
"""By the numbers that stand for their addresses."""


class Addressed:
    """In place of `numba.cfunc`."""

    def __init__(self, function: Callable[..., None]) -> None:
        self.address = id(function)
        FUNCTIONS[self.address] = function
