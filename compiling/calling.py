"""Calls out of compiled code: to loops and numbers by their addresses, and to Python for its signals."""

import ctypes

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numpy.typing import NDArray

from . import plain
from .kernels import PLAIN_PYTHON, Intrinsic, compiled_as
from .records import Record, Row

_FLOATS = ir.DoubleType().as_pointer()
_LOOP = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_int64, ctypes.c_int64, ctypes.c_void_p)


def _floats_at(typing: object, address: types.Type) -> Intrinsic:
    return types.CPointer(types.float64)(types.int64), lambda _, builder, __, given: builder.inttoptr(given[0], _FLOATS)


@compiled_as(_floats_at)
def floats_at(address: int) -> Row[float]:
    """An address as a pointer to floats."""
    return ctypes.cast(int(address), ctypes.POINTER(ctypes.c_double))


def _call_loop(
    typing: object, address: types.Type, record: types.Type, first: types.Type, last: types.Type, constants: types.Type
) -> Intrinsic:
    def emit(context: BaseContext, builder: ir.IRBuilder, signature: object, given: list[ir.Value]) -> ir.Value:
        address, record, first, last, constants = given
        loop = ir.FunctionType(ir.VoidType(), [record.type, first.type, last.type, _FLOATS])
        arguments = [record, first, last, builder.inttoptr(constants, _FLOATS)]
        builder.call(builder.inttoptr(address, loop.as_pointer()), arguments)
        return context.get_dummy_value()

    return types.void(types.int64, record, types.int64, types.int64, types.int64), emit


@compiled_as(_call_loop)
def call_loop(address: int, record: Record, first: int, last: int, constants: int) -> None:
    """Call the C function `(record, first, last, constants)` at an address. `constants` is an address too."""
    plain.FUNCTIONS[address](record, first, last, floats_at(constants))


def call_loop_from_python(address: int, record: NDArray[np.void], first: int, last: int, constants: int) -> None:
    """The same, with an array of one record."""
    if PLAIN_PYTHON:
        plain.interpreted(call_loop)(address, record[0], first, last, constants)
    else:
        _LOOP(address)(record.ctypes.data, first, last, constants)


def _handle_signals(typing: object) -> Intrinsic:
    def emit(context: BaseContext, builder: ir.IRBuilder, signature: object, given: list[ir.Value]) -> ir.Value:
        python = context.get_python_api(builder)
        returns_int = ir.FunctionType(ir.IntType(32), [])
        check = cgutils.get_or_insert_function(builder.module, returns_int, "PyErr_CheckSignals")
        lock = python.gil_ensure()
        failed = builder.call(check, [])
        python.gil_release(lock)
        with cgutils.if_unlikely(builder, cgutils.is_not_null(builder, failed)):
            context.call_conv.return_exc(builder)
        return context.get_dummy_value()

    return types.void(), emit


@compiled_as(_handle_signals)
def handle_signals() -> None:
    """Let Python run its signal handlers. What one raises, such as KeyboardInterrupt, is raised from here."""
