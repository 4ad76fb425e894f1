"""Compiling a law's kernel into its loop, and running that from Python.

A loop is made once, and is kept as it is until the process ends. So its address is all that a packed problem needs.
"""

import inspect
import math
import traceback
from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from pathlib import Path
from types import FunctionType
from typing import Any

import numba
import numpy as np
from numba import types
from numpy.typing import ArrayLike

from ..compiling.block import Block
from ..compiling.caching import cached, deferring_signals
from ..compiling.calling import call_loop_from_python, floats_at
from ..compiling.digest import digest_of, frozen, refresh_helpers
from ..compiling.kernels import OPTIONS, PLAIN_PYTHON, inlined
from ..compiling.plain import Addressed
from ..inputs.arrays import Array, PerRun
from . import contract
from .contract import CAPACITY, Cells, Constants, Loop

Kernel = Callable[..., float | tuple[float, float]]

_SOURCES = [Path(__file__), Path(contract.__file__), Path(__file__).with_name("interpolation.py")]
_SIGNATURE = types.void(Block("Cells", Cells.dtype()), types.int64, types.int64, types.CPointer(types.float64))
_COMPILER = partial(numba.cfunc, _SIGNATURE, **OPTIONS)
_OWN_MODULES = f"{__package__}."
_MOST_ARGUMENTS = 4  # of any kernel, before `c`


def is_own(law: object) -> bool:
    """Whether a law or a kernel is this package's, and not a user's."""
    return law.__module__.startswith(_OWN_MODULES)


def with_count(constants: Sequence[PerRun]) -> list[PerRun]:
    """A law's constants as they are stored. `c` points just past their count."""
    return [len(constants), *constants]


def address(loop: Loop, kernel: Kernel) -> int:
    """Where `loop` is, compiled with this kernel."""
    return (_own_loop(loop, kernel) if is_own(kernel) else _users_loop(loop, kernel).compiled).address


def raised(loop: Loop, kernel: Kernel, constants: Sequence[PerRun]) -> str:
    """In words, what a user's kernel has raised since this was last asked; empty if nothing."""
    return "" if is_own(kernel) else _users_loop(loop, kernel).explain(constants)


def _with_kernel(loop: Loop, kernel: Kernel) -> Loop:
    return inlined(FunctionType(loop.__code__, {**vars(contract), "kernel": kernel}, loop.__name__))


@cache
def _own_loop(loop: Loop, kernel: Kernel) -> Addressed:
    source = Path(inspect.getfile(kernel))
    names = {"_loop_with_kernel": _with_kernel(loop, inlined(kernel)), "__name__": __name__}
    entry = FunctionType(_entry.__code__, names, loop.__name__)
    return Addressed(entry) if PLAIN_PYTHON else cached(_COMPILER, entry, source.stem, [*_SOURCES, source])


_loop_with_kernel: Loop  # each compiled copy of `_entry` gets its own


def _entry(cells: Cells, first: int, last: int, c: Constants) -> None:
    """The loop is an inner function, since only those are compiled for short loops."""
    _loop_with_kernel(cells, first, last, c)  # noqa: F821


class _GuardedLoop:
    """A user's kernel in its loop. `c` is an array whose indices are checked, and a call that raises gives NaN.

    The solver takes NaN as a step that was too long, so only an error that it cannot get round stops the run. The
    arguments of the last such call are kept, to repeat it in Python and learn what it raised.
    """

    def __init__(self, loop: Loop, function: FunctionType) -> None:
        self._function = function = frozen(function)
        self._drawn_on = refresh_helpers(function)
        self._arguments = np.full(_MOST_ARGUMENTS, np.nan)
        kernel, kept = inlined(function, boundscheck=True), self._arguments.ctypes.data
        nothing = math.nan if loop is contract.flow_loop else (math.nan, math.nan)
        as_floats: Kernel = _one if loop is contract.flow_loop else _pair
        count = function.__code__.co_argcount - 1

        @inlined
        def guarded(*arguments: float) -> float | tuple[float, float]:
            try:
                return as_floats(kernel(*arguments))
            except Exception:
                keep, numbers = floats_at(kept), arguments[:-1]
                for k in range(count):
                    keep[k] = numbers[k]
                return nothing

        inner = _with_kernel(loop, guarded)

        def with_array(cells: Cells, first: int, last: int, c: Constants) -> None:
            inner(cells, first, last, numba.carray(c, int(c[-1])))

        self.compiled: Addressed = Addressed(with_array) if PLAIN_PYTHON else _COMPILER()(with_array)

    def explain(self, constants: Sequence[PerRun]) -> str:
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
            held = f"; c holds {len(constants)} numbers" if isinstance(error, IndexError) else ""
            where = f"{Path(place.filename).name}, line {place.lineno}"
            return f"raises {type(error).__name__} ({error}) in {where}, with {given}{held}"
        return ""


@inlined
def _one(result: float) -> float:
    return float(result)


@inlined
def _pair(result: tuple[float, float]) -> tuple[float, float]:
    value, slope = result
    return float(value), float(slope)


_guarded: dict[tuple[Loop, str], _GuardedLoop] = {}


def _users_loop(loop: Loop, kernel: Kernel) -> _GuardedLoop:
    """Found by what the kernel does: a copy sent to a worker is the same law, and one whose global changed is not."""
    function: Any = getattr(kernel, "py_func", kernel)  # it may have @numba.njit on it
    if (key := (loop, digest_of(function))) not in _guarded:
        with deferring_signals():
            _guarded.setdefault(key, _GuardedLoop(loop, function))
    return _guarded[key]


def evaluate(
    address: int, constants: Sequence[PerRun], inputs: Mapping[str, ArrayLike], outputs: Sequence[str]
) -> list[Array]:
    """Run a compiled loop from Python, on arrays that broadcast together."""
    arrays = np.broadcast_arrays(*(np.asarray(value, float) for value in inputs.values()))
    cells, stored = np.zeros(1, Cells.dtype()), np.array(with_count(constants), float)
    results = [np.empty(arrays[0].size) for _ in outputs]
    for start in range(0, arrays[0].size, CAPACITY):
        count = min(CAPACITY, arrays[0].size - start)
        for name, array in zip(inputs, arrays, strict=True):
            cells[name].flat[:count] = array.flat[start : start + count]
        call_loop_from_python(address, cells, 0, count, stored.ctypes.data + stored.itemsize)
        for name, result in zip(outputs, results, strict=True):
            result[start : start + count] = cells[name][0, :count]
    return [result.reshape(arrays[0].shape)[()] for result in results]
