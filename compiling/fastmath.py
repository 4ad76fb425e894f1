"""Arithmetic for loops that use vector instructions.

A call to the C library would stop a loop from using them, so `exp` and `log` are in plain arithmetic here. They are
good to a few units in the last place.
"""

import math

import numpy as np
from llvmlite import ir
from numba import types

from .kernels import Intrinsic, compiled_as, inlined

LN10 = math.log(10.0)
TINY = 1e-300  # added to a divisor that may be zero

_LN2_HIGH, _LN2_LOW = 0.6931471803691238, 1.9082149292705877e-10
_ROUNDER = 1.5 * 2.0**52  # adding this leaves the nearest integer in the low bits
_ROUNDER_BITS, _ONE_BITS, _ROOT_HALF_BITS = 0x4338000000000000, 0x3FF0000000000000, 0x3FE6A09E667F3BCD
_EXPONENT_MASK, _MANTISSA_MASK = 2**11 - 1, 2**52 - 1


def _choose(typing: object, condition: types.Type, if_true: types.Type, if_false: types.Type) -> Intrinsic:
    def emit(context: object, builder: ir.IRBuilder, signature: object, given: list[ir.Value]) -> ir.Value:
        chosen = builder.select(*given)
        return builder.fadd(chosen, chosen.type(0.0))  # or else LLVM masks a store that may leave a value as it is

    return types.float64(types.boolean, types.float64, types.float64), emit


@compiled_as(_choose)
def choose(condition: bool, if_true: float, if_false: float) -> float:
    """With no branch. A store behind a branch is masked, which is very slow on some processors."""
    return if_true if condition else if_false


@inlined
def _bits(x: float) -> np.int64:
    return np.float64(x).view(np.int64)


@inlined
def _float(bits: np.int64) -> float:
    return np.int64(bits).view(np.float64)


@inlined
def exp(x: float) -> float:
    """e to the power x, with x held within ±700."""
    x = -700.0 if x < -700.0 else x
    x = 700.0 if x > 700.0 else x
    shifted = x * 1.4426950408889634 + _ROUNDER
    twos = shifted - _ROUNDER
    r = x - twos * _LN2_HIGH - twos * _LN2_LOW
    r2 = r * r
    r4 = r2 * r2
    low = (1 / 2 + r * (1 / 6)) + r2 * (1 / 24 + r * (1 / 120))
    middle = (1 / 720 + r * (1 / 5040)) + r2 * (1 / 40320 + r * (1 / 362880))
    high = (1 / 3628800 + r * (1 / 39916800)) + r2 * (1 / 479001600)
    series = 1.0 + (r + r2 * (low + r4 * (middle + r4 * high)))
    return series * _float((_bits(shifted) + 1023) << 52)


@inlined
def log(x: float) -> float:
    """The natural logarithm of a positive, finite x; otherwise NaN."""
    shifted = _bits(x) + (_ONE_BITS - _ROOT_HALF_BITS)  # so that the mantissa lies between √½ and √2
    twos = _float((shifted >> 52) & _EXPONENT_MASK | _ROUNDER_BITS) - (_ROUNDER + 1023.0)
    mantissa = _float((shifted & _MANTISSA_MASK) + _ROOT_HALF_BITS)
    s = (mantissa - 1.0) / (mantissa + 1.0)
    s2 = s * s
    s4 = s2 * s2
    s8 = s4 * s4
    low = (2 / 3 + s2 * (2 / 5)) + s4 * (2 / 7 + s2 * (2 / 9))
    high = (2 / 11 + s2 * (2 / 13)) + s4 * (2 / 15 + s2 * (2 / 17))
    whole = twos * 0.6931471805599453 + choose(x > 0.0, x - x, math.nan)  # `x − x` is NaN where x is infinite
    return whole + s * (2.0 + s2 * (low + s8 * (high + s8 * (2 / 19))))


@inlined
def box_cox(log_x: float, exponent: float) -> tuple[float, float]:
    """`(xⁿ − 1)/n`, which is ln x where the exponent n is 0; and xⁿ, its slope against ln x."""
    log_power = exponent * log_x
    power = exp(log_power)
    return (power - 1.0) / exponent if abs(log_power) > 1e-5 else log_x * (1.0 + 0.5 * log_power), power


@inlined
def hermite_cubic(start: float, change: float, first_slope: float, last_slope: float, share: float) -> float:
    """So far along the cubic that has these slopes, against the share, at its two ends."""
    bend = (1.0 - share) * (first_slope - change) - share * (last_slope - change)
    return start + share * (change + (1.0 - share) * bend)
