"""Declared records, the checked build, and a version of numba that has changed inside."""

import os
import subprocess
import sys

import pytest

from softground.compiling.records import Record

INDEXING = """
from typing import Annotated
import numba, numpy as np
from softground.compiling.block import opener
from softground.compiling.records import Record, Row

class Pair(Record):
    one: Annotated[Row[float], 4]
    other: Annotated[Row[float], 4]

open_pair, pair = opener(Pair), np.zeros(1, Pair.dtype())

@numba.njit
def write(address, index):
    open_pair(address).other[index] = 7.0

for index in (3, -1, 4):
    try:
        write(pair.ctypes.data, index)
    except IndexError as error:
        print(index, error)
print(pair["one"].sum(), pair["other"].sum())
"""


def python(script, **environment):
    result = subprocess.run(
        [sys.executable, "-c", script], env={**os.environ, **environment}, capture_output=True, text=True
    )
    assert result.returncode == 0, result.stderr
    return result.stdout.splitlines()


def test_the_checked_build_refuses_an_index_past_either_end():
    assert python(INDEXING, SOFTGROUND_CHECKED="1") == [
        "-1 an index is outside other[4]",
        "4 an index is outside other[4]",
        "0.0 7.0",
    ]


def test_two_bases_cannot_declare_one_name():
    class One(Record):
        depth: float

    class Other(Record):
        depth: float

    class Both(One, Other):
        pass

    with pytest.raises(ValueError, match="depth"):
        Both.dtype()


INNER = """
import numba
from numba.core import codegen
{change}
from softground.compiling.kernels import compiled

@compiled
def add_squares(count):
    return sum([k * k for k in range(count)])

print(numba.njit(lambda count: add_squares(count))(10))
print(type(add_squares.overloads[(numba.int64,)].library).__name__)
"""
RENAMED = """
class Changed(codegen.JITCodeLibrary):
    {}
codegen.JITCodeLibrary = Changed
"""


@pytest.mark.parametrize(
    ("change", "library"),
    [
        ("", "Unfinished"),
        ("del codegen.JITCodeLibrary", "JITCodeLibrary"),
        ("codegen.JITCodeLibrary = object", "JITCodeLibrary"),
        (RENAMED.format("_finalize_dynamic_globals = None"), "JITCodeLibrary"),
        (RENAMED.format("def __init__(self, codegen, name, another): pass"), "JITCodeLibrary"),
    ],
    ids=["as it is", "class moved", "methods renamed", "method removed", "other arguments"],
)
def test_inner_functions_compile_whatever_becomes_of_numbas_private_methods(change, library):
    assert python(INNER.format(change=change)) == ["285", library]
