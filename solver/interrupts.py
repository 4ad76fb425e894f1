"""Stopping a long solve from another thread. On the main thread, Ctrl-C does that."""

import ctypes
from collections.abc import Callable
from contextvars import ContextVar
from typing import TypeVar

Result = TypeVar("Result")


class Stop:
    """Once this is set, any solve that another thread is making through `run` ends with InterruptedError.

    So do the solves under any stop that was made by `within_current` there, such as those of an ensemble's threads.
    """

    def __init__(self) -> None:
        self._flag = ctypes.c_double(0.0)  # a float, which compiled code can read by its address
        self.address = ctypes.addressof(self._flag)
        self._inner: list[Stop] = []

    @staticmethod
    def within_current() -> "Stop":
        """A stop that is also set when this thread's is. Its maker sets it when the work is over."""
        inner, outer = Stop(), _current.get()
        if outer is not _NEVER:
            outer._inner = [*(each for each in outer._inner if not each.is_set), inner]
        if outer.is_set:
            raise InterruptedError
        return inner

    @property
    def is_set(self) -> bool:
        return bool(self._flag.value)

    def run(self, function: Callable[..., Result], *arguments: object) -> Result:
        before = _current.set(self)
        try:
            return function(*arguments)
        finally:
            _current.reset(before)

    def set(self) -> None:
        self._flag.value = 1.0
        for inner in self._inner:
            inner.set()


_NEVER = Stop()
_current = ContextVar("stop", default=_NEVER)


def stop_flag() -> int:
    """The address of this thread's flag."""
    return _current.get().address
