"""How functions are compiled.

With the environment variable SOFTGROUND_CHECKED=1, every index is checked, and one out of range raises IndexError.
That build is several times slower, and is cached apart. With NUMBA_DISABLE_JIT=1 nothing is compiled, so that a
debugger and a coverage tool can follow the code; see plain.py.
"""

import os
from collections.abc import Callable
from typing import TypeVar, cast

import numba
from llvmlite import ir
from numba.core.typing import Signature
from numba.extending import intrinsic

from .linking import inner

Function = TypeVar("Function", bound=Callable[..., object])
Intrinsic = tuple[Signature, Callable[..., ir.Value]]
"""What numba asks of an intrinsic function: its signature, and a function that emits its LLVM code."""

CHECKED = os.environ.get("SOFTGROUND_CHECKED", "") not in ("", "0")
PLAIN_PYTHON = bool(numba.config.DISABLE_JIT)

OPTIONS: dict[str, object] = {"error_model": "numpy", "fastmath": {"contract"}, "boundscheck": CHECKED}


def compiled(function: Function, **options: object) -> Function:
    """Compile a function that only other compiled code calls."""
    options = {**OPTIONS, "no_rewrites": True, **options}  # numba's rewrites take time, and serve only `raise` here
    return function if PLAIN_PYTHON else cast(Function, inner(function, **options))


def summing(function: Function) -> Function:
    """As `compiled`, and sums may be reordered so that their loops use vector instructions."""
    return compiled(function, fastmath={"contract", "reassoc"})


def inlined(function: Function, **options: object) -> Function:
    """Compile a small function into its callers, whose loops can then use vector instructions."""
    return compiled(function, no_rewrites=False, forceinline=True, **options)


def compiled_as(definition: Callable[..., Intrinsic]) -> Callable[[Function], Function]:
    """Put this intrinsic in the place of a function, whose own body then runs only as plain Python."""

    def replace(function: Function) -> Function:
        return function if PLAIN_PYTHON else cast(Function, intrinsic(definition))

    return replace
