"""An attribute of a result that is computed when it is first read, and that a reader cannot change."""

from collections.abc import Callable
from typing import Any, Generic, Self, TypeVar, overload

import numpy as np

_Value = TypeVar("_Value")


class Held(Generic[_Value]):
    """A dataclass field, or a decorator in place of `property`. `compute` gives the value, unless the constructor does.

    An array is handed out as a copy, so that `time /= 365.25` changes nothing that the result later computes, draws or
    saves. A `large` one is copied only once, since a loop may read it many times.
    """

    def __init__(self, compute: Callable[[Any], _Value] | None = None, *, large: bool = False) -> None:
        self._compute, self._large = compute, large
        self.__doc__ = compute and compute.__doc__

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __set__(self, result: object, value: _Value) -> None:
        if not isinstance(value, Held):  # a dataclass passes the descriptor itself for an argument that is left out
            vars(result)[self._name] = value
        elif self._compute is None:
            raise TypeError(f"{type(result).__name__}() needs the argument '{self._name}'")

    @overload
    def __get__(self, result: None, owner: type | None = None) -> Self: ...
    @overload
    def __get__(self, result: object, owner: type | None = None) -> _Value: ...
    def __get__(self, result: object, owner: type | None = None) -> object:
        if result is None:
            return self
        if not isinstance(value := self.original(result), np.ndarray):
            return value
        if not self._large:
            return value.copy()
        if (key := f"_copy_of_{self._name}") not in vars(result):
            vars(result)[key] = value.copy()
        return vars(result)[key]

    def original(self, result: object) -> _Value:
        """The result's own value, which is not to be changed."""
        values: dict[str, _Value] = vars(result)
        if self._name not in values and self._compute:
            values[self._name] = self._compute(result)
        return values[self._name]


def original(result: object, name: str) -> Any:
    """An attribute without the copy, if it is `Held`. It is not to be changed."""
    held = getattr(type(result), name, None)
    return held.original(result) if isinstance(held, Held) else getattr(result, name)
