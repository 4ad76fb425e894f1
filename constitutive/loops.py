"""Compiling a law's kernel into its loop, and running that from Python."""

import ctypes
import inspect
import math
import traceback
from collections.abc import Mapping, Sequence
from functools import cache, partial
from pathlib import Path
from types import FunctionType
from typing import Any

import numba
import numpy as np
from numba import types
from numpy.typing import ArrayLike, NDArray

from ..compiling.block import Block
from ..compiling.caching import cached
from ..compiling.calling import floats_at
from ..compiling.digest import digest_of, refresh_helpers
from ..compiling.kernels import OPTIONS, inlined
from . import contract
from .contract import CAPACITY, Cells, Loop

SOURCES = [Path(__file__), Path(contract.__file__), Path(__file__).with_name("interpolation.py")]

_SIGNATURE = types.void(Block(Cells), types.int64, types.int64, types.CPointer(types.float64))
_OWN_MODULES = f"{__package__}."
_MOST_ARGUMENTS = 4  # of any kernel, before `c`


def is_own(law: Any) -> bool:
    """Whether a law or a kernel is this package's, and not a user's."""
    return bool(law.__module__.startswith(_OWN_MODULES))


def with_count(constants: Sequence[Any]) -> list[Any]:
    """A law's constants as they are stored. `c` points just past their count."""
    return [len(constants), *constants]


def address(loop: Loop, kernel: Any) -> int:
    """Where `loop` is, compiled with this kernel."""
    return int(_own_loop(loop, kernel).address if is_own(kernel) else _users_loop(loop, kernel).compiled.address)


def raised(loop: Loop, kernel: Any, constants: Sequence[float]) -> str:
    """In words, what a user's kernel has raised since this was last asked; empty if nothing."""
    return "" if is_own(kernel) else _users_loop(loop, kernel).explain(constants)


def _with_kernel(loop: Loop, kernel: Any) -> Any:
    return FunctionType(loop.__code__, {**vars(contract), "kernel": kernel}, loop.__name__)


@cache
def _own_loop(loop: Loop, kernel: Any) -> Any:
    source = Path(inspect.getfile(kernel))
    compiler = partial(numba.cfunc, _SIGNATURE, **OPTIONS)
    names = {"_loop_with_kernel": inlined(_with_kernel(loop, inlined(kernel))), "__name__": __name__}
    entry = FunctionType(_entry.__code__, names, loop.__name__)
    return cached(compiler, entry, source.stem, [*SOURCES, source])


_loop_with_kernel: Any = None  # each compiled copy of `_entry` gets its own


def _entry(cells: Cells, first: int, last: int, c: Any) -> None:
    """The loop is an inner function, since only those are compiled for short loops."""
    _loop_with_kernel(cells, first, last, c)


class _GuardedLoop:
    """A user's kernel in its loop. `c` is an array whose indices are checked, and a call that raises gives NaN.

    The solver takes NaN as a step that was too long, so only an error that it cannot get round stops the run. The
    arguments of the last such call are kept, to repeat it in Python and learn what it raised.
    """

    def __init__(self, loop: Loop, function: Any) -> None:
        self._function = function
        refresh_helpers(function)
        self._arguments = np.full(_MOST_ARGUMENTS, np.nan)
        kernel, kept = inlined(function, boundscheck=True), self._arguments.ctypes.data
        nothing = math.nan if loop is contract.flow_loop else (math.nan, math.nan)
        count, as_floats = function.__code__.co_argcount - 1, _one if loop is contract.flow_loop else _pair

        @inlined
        def guarded(*arguments: Any) -> Any:
            try:
                return as_floats(kernel(*arguments))
            except Exception:
                keep, numbers = numba.carray(floats_at(kept), _MOST_ARGUMENTS), arguments[:-1]
                for k in range(count):
                    keep[k] = numbers[k]
                return nothing

        inner = inlined(_with_kernel(loop, guarded))

        def with_array(cells: Cells, first: int, last: int, c: Any) -> None:
            inner(cells, first, last, numba.carray(c, int(c[-1])))

        self.compiled = numba.cfunc(_SIGNATURE, **OPTIONS)(with_array)

    def explain(self, constants: Sequence[float]) -> str:
        names = self._function.__code__.co_varnames[: self._function.__code__.co_argcount - 1]
        arguments = self._arguments[: len(names)].tolist()
        self._arguments[:] = np.nan
        if np.isnan(arguments).all():
            return ""
        try:
            self._function(*arguments, np.array(constants, float))
        except Exception as error:
            place = traceback.extract_tb(error.__traceback__)[-1]
            given = ", ".join(f"{name} = {value:.4g}" for name, value in zip(names, arguments, strict=True))
            held = f"; c holds {len(constants)} numbers" * isinstance(error, IndexError)
            where = f"{Path(place.filename).name}, line {place.lineno}"
            return f"raises {type(error).__name__} ({error}) in {where}, with {given}{held}"
        return ""


@inlined
def _one(result: Any) -> float:
    return float(result)


@inlined
def _pair(result: Any) -> tuple[float, float]:
    value, slope = result
    return float(value), float(slope)


_guarded: dict[tuple[Loop, str], _GuardedLoop] = {}


def _users_loop(loop: Loop, kernel: Any) -> _GuardedLoop:
    """Found by what the kernel does: a copy sent to a worker is the same law, and one whose global changed is not."""
    function = getattr(kernel, "py_func", kernel)  # it may have @numba.njit on it
    if (key := (loop, digest_of(function))) not in _guarded:
        return _guarded.setdefault(key, _GuardedLoop(loop, function))
    return _guarded[key]


def evaluate(
    address: int, constants: Sequence[float], inputs: Mapping[str, ArrayLike], outputs: Sequence[str]
) -> list[NDArray[np.float64]]:
    """Run a compiled loop from Python, on arrays that broadcast together."""
    call = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_int64, ctypes.c_int64, ctypes.c_void_p)(address)
    arrays = np.broadcast_arrays(*(np.asarray(value, float) for value in inputs.values()))
    cells, stored = np.zeros(1, Cells.dtype()), np.array(with_count(constants), float)
    results = [np.empty(arrays[0].size) for _ in outputs]
    for start in range(0, arrays[0].size, CAPACITY):
        count = min(CAPACITY, arrays[0].size - start)
        for name, array in zip(inputs, arrays, strict=True):
            cells[name].flat[:count] = array.flat[start : start + count]
        call(cells.ctypes.data, 0, count, stored.ctypes.data + stored.itemsize)
        for name, result in zip(outputs, results, strict=True):
            result[start : start + count] = cells[name][0, :count]
    return [result.reshape(arrays[0].shape)[()] for result in results]
