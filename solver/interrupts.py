"""Stopping a long solve from another thread. On the main thread, Ctrl-C does that."""

import ctypes
from collections.abc import Callable
from contextvars import ContextVar
from typing import TypeVar

Result = TypeVar("Result")


class Stop:
    """Once this is set, any solve that another thread is making through `run` ends with InterruptedError."""

    def __init__(self) -> None:
        self._flag = ctypes.c_double(0.0)  # a float, which compiled code can read by its address
        self.address = ctypes.addressof(self._flag)

    def run(self, function: Callable[..., Result], *arguments: object) -> Result:
        before = _current.set(self)
        try:
            return function(*arguments)
        finally:
            _current.reset(before)

    def set(self) -> None:
        self._flag.value = 1.0


_NEVER = Stop()
_current = ContextVar("stop", default=_NEVER)


def stop_flag() -> int:
    """The address of this thread's flag."""
    return _current.get().address
