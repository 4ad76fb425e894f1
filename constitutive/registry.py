"""Finding a law by its name."""

import importlib
import importlib.util
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..inputs.claims import check_input
from ..inputs.errors import InputError, suggestion
from ..inputs.files import PathLike
from ..inputs.model import keyword
from .loops import is_own

ENTRY_POINTS = "softground.laws"
_PLUGIN_MODULES = "softground_plugin_"  # and then the stem of the file

_registered: dict[str, dict[str, Any]] = {"compression": {}, "flow": {}, "creep": {}}


def register(kind: str, name: str, law: type) -> None:
    if not is_own(law) and _import_own(kind, name):
        raise InputError(f"'{name}' is the name of one of softground's own {kind} laws; choose another", law.__name__)
    _registered[kind][keyword(name)] = law


def find(kind: str, name: object) -> Any:
    """The law's class: from the user's script, from this package or from an installed entry point."""
    name = keyword(str(name))
    if name not in _registered[kind] and not _import_own(kind, name):
        load_installed(name)
    if name not in _registered[kind]:
        fix = suggestion(name, sorted(every(kind)))
        raise InputError(f"'{name}' is not a {kind} law; {fix} (A law of your own needs --plugin FILE.py.)", "law")
    return _registered[kind][name]


def every(kind: str) -> dict[str, Any]:
    """Every law of a kind in this package, and those that the user has loaded, by name."""
    for name in _own_names(kind):
        _import_own(kind, name)
    return dict(_registered[kind])


def load_installed(name: str | None = None) -> None:
    """Import the laws that installed packages offer: all of them, or the one with a `name`."""
    from importlib.metadata import entry_points

    for entry in entry_points(group=ENTRY_POINTS):
        if name in (None, entry.name):
            entry.load()


def load_plugin(path: PathLike) -> None:
    """Run a user's Python file, which registers its laws by defining them."""
    file = Path(path)
    spec = importlib.util.spec_from_file_location(_PLUGIN_MODULES + file.stem, file)
    if not file.is_file() or spec is None or spec.loader is None:
        raise InputError("is not a Python file; give the path of the .py file that defines the law", file=path)
    check_input(file)
    known = set(sys.modules)
    sys.modules[spec.name] = module = importlib.util.module_from_spec(spec)
    try:
        spec.loader.exec_module(module)
    except Exception as error:
        raise InputError(f"the plug-in failed with {type(error).__name__}: {error}", file=path) from error
    for name in set(sys.modules) - known:  # What it imports is input too.
        if imported := getattr(sys.modules[name], "__file__", None):
            check_input(imported)


@contextmanager
def plugins_forgotten() -> Iterator[None]:
    """The modules and the laws of plug-ins that are loaded inside the block can be found by name only there."""
    tables = [(table, dict(table)) for table in (sys.modules, *_registered.values())]
    try:
        yield
    finally:
        for table, before in tables:
            for name, entry in list(table.items()):
                if (name if table is sys.modules else entry.__module__).startswith(_PLUGIN_MODULES):
                    if name in before:
                        table[name] = before[name]
                    else:
                        del table[name]


def _own_names(kind: str) -> list[str]:
    return sorted(file.stem for file in Path(__file__).with_name(kind).glob("[a-z]*.py"))


def _import_own(kind: str, name: str) -> bool:
    """A law's file is `KIND/NAME.py`."""
    if name in _own_names(kind):
        importlib.import_module(f".{kind}.{name}", __package__)
    return name in _registered[kind] and is_own(_registered[kind][name])
