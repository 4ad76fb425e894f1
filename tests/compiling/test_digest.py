import os
import subprocess
import sys
from types import ModuleType

import numba
import pytest

from softground.compiling.digest import digest_of, refresh_helpers

HEAD = "import collections, enum, functools, math, types, numba, numpy as np\n"
# Each source defines `f`, and what `f` does depends on the number put in place of @@.
SOURCES = {
    "literal": "def f(x): return @@ * x",
    "global": "A = @@\ndef f(x): return A * x",
    "closure": "def make(a):\n def f(x): return a * x\n return f\nf = make(@@)",
    "default": "def f(x, a=@@): return a * x",
    "keyword default": "def f(x, *, a=@@): return a * x",
    "inner function": "A = @@\ndef f(x):\n def g(y): return A * y\n return g(x)",
    "long array": "T = np.zeros(5000)\nT[2500] = @@\ndef f(x): return T[x]",
    "array in a tuple": "T = (1, np.array([@@.0]))\ndef f(x): return T[1][x]",
    "named tuple": "T = collections.namedtuple('T', 'a')(@@)\ndef f(x): return T.a",
    "set": "T = {'a', 'b', 'c', '@@'}\ndef f(x): return x in T",
    "enum": "class E(enum.Enum):\n A = @@\ndef f(x): return E.A.value",
    "object": "T = types.SimpleNamespace(a=@@)\ndef f(x): return T.a",
    "partial": "g = functools.partial(max, @@)\ndef f(x): return g(x)",
    "library function": "g = [0, 0, math.exp, math.log][@@]\ndef f(x): return g(x)",
    "ufunc": "g = [0, 0, np.exp, np.log][@@]\ndef f(x): return g(x)",
    "jitted kernel": "A = @@\n@numba.njit\ndef f(x): return A * x",
    "helper's helper": "A = @@\n@numba.njit\ndef h(x): return A\n@numba.njit\ndef g(x): return h(x)\nf = lambda: g(1)",
    "vectorized helper": "@numba.vectorize\ndef g(x): return @@ * x\ndef f(x): return g(x)",
    "C helper": "@numba.cfunc('f8(f8)')\ndef g(x): return @@ * x\ndef f(x): return g(x)",
    "recursion": "def g(x): return f(x - @@)\ndef f(x): return g(x) if x > 0 else 0",
    "module": "m = types.ModuleType('m')\nm.m = m\nm.A = @@\ndef f(x): return m.m.A",
    "helper in a module": "m = types.ModuleType('m')\nexec('A = @@\\ndef g(): return A', vars(m))\nf = lambda: m.g()",
}


def defined(source, number=2, name="a_script"):
    module = ModuleType(name)
    exec(compile(HEAD + source.replace("@@", str(number)), name, "exec"), vars(module))
    return module


@pytest.mark.parametrize("source", SOURCES.values(), ids=SOURCES)
def test_the_digest_follows_what_a_function_draws_on(source):
    first, again, changed = (digest_of(defined(source, number).f) for number in (2, 2, 3))
    assert first == again != changed


def test_it_ignores_files_lines_comments_and_unused_globals():
    plain = defined("A = 2\ndef f(x):\n return A * x + 1")
    dressed = defined("B = 7\n\nA = 2\n@numba.njit\ndef f(x):\n 'Twice.'\n return A * x + 1  # why", name="other")
    assert digest_of(plain.f) == digest_of(dressed.f)


def test_it_is_the_same_for_a_pickled_copy_in_another_process():
    cloudpickle = pytest.importorskip("cloudpickle")
    functions = [defined(source).f for name, source in SOURCES.items() if name not in ("C helper", "module")]
    script = "import pickle, sys; from softground.compiling.digest import digest_of; "
    script += "print(*map(digest_of, pickle.load(sys.stdin.buffer)))"
    options = {"input": cloudpickle.dumps(functions), "env": {**os.environ, "PYTHONHASHSEED": "7"}}
    there = subprocess.run([sys.executable, "-c", script], stdout=subprocess.PIPE, check=True, **options).stdout
    assert there.decode().split() == [digest_of(function) for function in functions]


def test_refreshed_helpers_forget_the_globals_that_numba_froze():
    script = defined(SOURCES["helper's helper"])
    assert script.f() == 2
    script.A = 3
    refresh_helpers(script.f)
    assert numba.njit(script.f)() == 3


LAW = """
class Mine:
    share: float = @@
    def kernel(self, x: float) -> float:
        self.last = x
        return self.share * x
"""


def test_a_class_has_one_digest_wherever_it_is_defined_and_whether_its_annotations_are_read():
    first, moved, changed = defined(LAW).Mine, defined("\n\n" + LAW, name="other").Mine, defined(LAW, 3).Mine
    before = digest_of(first)
    assert first.__annotations__ == {"share": float}
    assert before == digest_of(first) == digest_of(moved) != digest_of(changed)


@pytest.mark.parametrize("name", ["__annotate__", "__annotate_func__"])
def test_it_ignores_what_newer_pythons_add_to_a_class(name):
    plain, dressed = defined(LAW).Mine, defined(LAW).Mine
    setattr(dressed, name, defined("def __annotate__(format): return {'share': float}").__annotate__)
    dressed.__annotations_cache__, dressed.__firstlineno__, dressed.__static_attributes__ = {}, 99, ("last",)
    assert digest_of(dressed) == digest_of(plain)
    dressed.__call__ = lambda self: 1
    assert digest_of(dressed) != digest_of(plain)
