"""A digest of what a function does, with everything that it draws on.

It follows globals, closures, defaults and the attributes of modules, and so on through every function that these
reach. It leaves out files, line numbers, comments and docstrings, so it is the same in another process and for a copy
that was pickled. It reads today's values, whereas numba freezes them as it compiles: see `refresh_helpers`
and `frozen`.
"""

import copyreg
import dis
import hashlib
import inspect
import sys
from collections.abc import Iterator, Mapping
from functools import cached_property, lru_cache
from types import CellType, CodeType, FunctionType, ModuleType

import numpy as np
from numba.core.dispatcher import Dispatcher

from .kernels import PLAIN_PYTHON

# Their code, like Python's own, is known by its name. All other code is read, since a law may come in a package.
_LIBRARIES = {"numba", "numpy", "pandas", "pint", "pydantic", "scipy", "softground"}
_PLAIN = (type(None), type(...), bool, int, float, complex, str, bytes)
_PICKLE_PROTOCOL = 4


def digest_of(function: object) -> str:
    """Of a function, with or without `numba.njit` on it. Any other value may be given too."""
    return _Reader().digest(getattr(function, "py_func", function))


def refresh_helpers(function: object) -> object:
    """Call this before compiling `function`, so that the machine code does what its digest says.

    A helper that numba has already compiled keeps the globals of that moment, so it is compiled again. Keep what
    this returns as long as the machine code: it holds the arrays to which that points.
    """
    reader = _Reader()
    reader.digest(getattr(function, "py_func", function))
    for helper in reader.jitted:
        if helper.signatures:
            helper.recompile()
    return reader


def frozen(function: FunctionType, copies: dict[FunctionType, FunctionType] | None = None) -> FunctionType:
    """A copy that keeps the present values of the function's globals and closure, whatever becomes of them.

    numba does that itself, except for large or strided arrays. As plain Python, the function's helpers are copied too.
    """
    known = {} if copies is None else copies

    def kept(value: object) -> object:
        if PLAIN_PYTHON and isinstance(value, FunctionType) and not _is_library(value.__module__):
            return known.get(value) or frozen(value, known)
        return value.copy() if isinstance(value, np.ndarray) else value

    names, closure = dict(function.__globals__), function.__closure__ or ()
    cells = tuple(CellType() for _ in closure)
    copy = known[function] = FunctionType(function.__code__, names, function.__name__, function.__defaults__, cells)
    copy.__kwdefaults__ = function.__kwdefaults__
    names.update({name: kept(names[name]) for name in _names_in(function.__code__)[0] if name in names})
    for cell, original in zip(cells, closure, strict=True):
        cell.cell_contents = kept(_content(original))
    return copy


class _Reader:
    """One walk through all that a value draws on."""

    def __init__(self) -> None:
        self.jitted: list[Dispatcher] = []
        """The numba functions that were met, each after those that it calls."""
        self._open: list[int] = []  # the values that are being read, outermost first
        self._known: dict[tuple[int, tuple[str, ...]], tuple[object, str]] = {}  # holds each value, so its id is kept
        self._modules: list[tuple[ModuleType, tuple[str, ...]]] = []

    def digest(self, value: object, attributes: tuple[str, ...] = ()) -> str:
        """`attributes` are the names that the code at hand could look up in a module."""
        if type(value) in _PLAIN:
            return repr(value)
        key = id(value), () if isinstance(value, FunctionType) else attributes
        if key in self._known:
            return self._known[key][1]
        if id(value) in self._open and not isinstance(value, ModuleType):  # other code reads other attributes
            return f"circle of {len(self._open) - self._open.index(id(value))}"
        self._open.append(id(value))
        digest = hashlib.sha256(repr(self._parts(value, attributes)).encode()).hexdigest()
        self._open.pop()
        self._known[key] = value, digest
        return digest

    def _parts(self, value: object, attributes: tuple[str, ...]) -> list[object]:
        if isinstance(value, np.ndarray | np.generic):
            if value.dtype.hasobject:
                return ["array", self.digest(value.tolist())]
            return ["array", str(value.dtype), value.shape, hashlib.sha256(value.tobytes()).hexdigest()]
        if isinstance(value, tuple | list):
            kind = getattr(value, "_fields", type(value).__name__)
            return [kind, *(self.digest(item, attributes) for item in value)]
        if isinstance(value, set | frozenset):
            return ["set", *sorted(self.digest(item) for item in value)]
        if isinstance(value, Mapping):
            return ["mapping", *((self.digest(key), self.digest(item, attributes)) for key, item in value.items())]
        if isinstance(value, ModuleType):
            return self._module(value, attributes)
        if isinstance(value, CodeType):
            return self._code(value)
        if isinstance(value, Dispatcher):
            code = self.digest(value.py_func)
            if value not in self.jitted:
                self.jitted.append(value)
            return ["jitted", code, self.digest(sorted(value.targetoptions.items()))]
        if isinstance(value, property):
            return ["property", self.digest(value.fget)]
        if isinstance(value, cached_property):
            return ["property", self.digest(value.func)]
        if isinstance(value, FunctionType) and not _is_library(value.__globals__.get("__name__")):
            return self._function(value)
        if isinstance(value, type) and not _is_library(value.__module__):
            written = sorted((name, each) for name, each in vars(value).items() if _is_written(name, each))
            return ["class", self.digest(value.__bases__), self.digest(written)]
        if callable(value) or isinstance(value, classmethod):
            if wrapped := _wrapped_by(value):
                return ["wrapped", self.digest(wrapped)]
            if isinstance(value, type | FunctionType | np.ufunc):
                return ["library", getattr(value, "__module__", ""), getattr(value, "__qualname__", value.__name__)]
        return self._object(value)

    def _function(self, function: FunctionType) -> list[object]:
        names, attributes = _names_in(function.__code__)
        drawn_on = [
            {name: function.__globals__[name] for name in names if name in function.__globals__},
            [_content(cell) for cell in function.__closure__ or ()],
            function.__defaults__,
            function.__kwdefaults__,
        ]
        return ["function", self.digest(function.__code__), self.digest(drawn_on, attributes)]

    def _code(self, code: CodeType) -> list[object]:
        arguments = code.co_argcount, code.co_kwonlyargcount
        return ["code", arguments, *((step, self.digest(operand)) for step, operand in _steps_of(code))]

    def _module(self, module: ModuleType, attributes: tuple[str, ...]) -> list[object]:
        if _is_library(module.__name__):
            return ["library", module.__name__]
        if (module, attributes) in self._modules:  # modules may import each other
            return ["module", self._modules.index((module, attributes))]
        self._modules.append((module, attributes))
        used = {name: vars(module)[name] for name in attributes if name in vars(module)}
        return ["module", self.digest(used, attributes)]

    def _object(self, value: object) -> list[object]:
        """By what pickle would keep of it, or by its type alone if it is something like an open file."""
        try:
            reducer = copyreg.dispatch_table.get(type(value))
            state = reducer(value) if reducer else value.__reduce_ex__(_PICKLE_PROTOCOL)
        except Exception:
            return ["object", self.digest(type(value))]
        if isinstance(state, str):
            return ["library", getattr(value, "__module__", ""), state]
        return ["object", self.digest([list(part) if isinstance(part, Iterator) else part for part in state])]


def _is_library(module: str | None) -> bool:
    """A user's own file may be named like a module of Python's, such as `profile`, so its folder is looked at."""
    package = (module or "").partition(".")[0]
    if package in sys.stdlib_module_names:
        file = getattr(sys.modules.get(package), "__file__", None)
        return file is None or file.startswith((sys.base_prefix, sys.base_exec_prefix))
    return package in _LIBRARIES


def _is_written(name: str, attribute: object) -> bool:
    """Whether a class's author wrote this attribute, and not Python or pydantic.

    Each version of Python adds special attributes of its own, such as `__firstlineno__`, so of those only methods
    count. The function that Python 3.14 makes from the annotations, under whichever name, is not one.
    """
    if name.startswith("__"):
        return inspect.isfunction(attribute) and attribute.__code__.co_name != "__annotate__"
    return name not in ("_abc_impl", "model_config")


def _wrapped_by(value: object) -> object:
    """The function under a decorator, if there is one. `numba.vectorize` loses `__wrapped__` when it is pickled."""
    vectorized = getattr(getattr(value, "_dispatcher", None), "py_func", None)
    return getattr(value, "__wrapped__", vectorized)


def _content(cell: CellType) -> object:
    try:
        return cell.cell_contents
    except ValueError:  # not yet assigned
        return None


@lru_cache(maxsize=1024)
def _steps_of(code: CodeType) -> tuple[tuple[str, object], ...]:
    """Each instruction with its operand's value, so that a docstring among the constants changes nothing."""
    return tuple((each.opname, each.argval) for each in dis.get_instructions(code))


def _names_in(code: CodeType) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The globals and the attributes that the code reads, with those of the functions inside it."""
    names: list[str] = []
    attributes: list[str] = []
    for step, operand in _steps_of(code):
        if step in ("LOAD_GLOBAL", "LOAD_NAME"):
            names.append(str(operand))
        elif step in ("LOAD_ATTR", "LOAD_METHOD"):
            attributes.append(str(operand))
        elif isinstance(operand, CodeType):
            inner_names, inner_attributes = _names_in(operand)
            names += inner_names
            attributes += inner_attributes
    return tuple(names), tuple(attributes)
