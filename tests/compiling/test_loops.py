"""A user's kernel in its loop, compiled and as plain Python."""

import os
import subprocess
import sys

import pytest

SCRIPT = """
import gc
import numba, numpy as np
from softground.constitutive import contract, loops

SCALE, OFFSET = 2.0, 10.0
TABLE = np.full((3, 2), 100.0)[:, 0]  # numba would read a strided array in place

@numba.njit
def helper(stress):
    return stress + OFFSET

def kernel(stress, initial_stress, c):
    return SCALE * helper(stress) + TABLE[int(stress)], 1.0

def value_at(address):
    return loops.evaluate(address, [], {"curve_stress": 1.0}, ["curve"])[0]

first = loops.address(contract.compression_loop, kernel)
SCALE, OFFSET, TABLE[:] = 3.0, 20.0, 200.0
second = loops.address(contract.compression_loop, kernel)
del kernel, helper, TABLE
gc.collect()
print(value_at(first), value_at(second))
"""


@pytest.mark.parametrize("jit_is_off", ["0", "1"])
def test_a_loop_stays_as_it_was_made(jit_is_off):
    environment = {**os.environ, "NUMBA_DISABLE_JIT": jit_is_off}
    done = subprocess.run([sys.executable, "-c", SCRIPT], env=environment, capture_output=True, text=True)
    assert done.stdout.split() == ["122.0", "263.0"], done.stderr
