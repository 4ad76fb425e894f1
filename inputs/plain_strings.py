"""A user's program gets each warning and note as an exact `str`, since h5py and PyYAML refuse a subclass.

A case or a result holds notices. It gives them as they are only within `keeping_notices()`, and elsewhere as plain
strings, which have no code and no quantities.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import TYPE_CHECKING, ParamSpec, TypeVar, cast

from .notices import Notice

_Value = TypeVar("_Value")
_Arguments = ParamSpec("_Arguments")

_ATTRIBUTES = {"warnings", "notes", "reason", "reasons", "skipped", "flags"}  # those that may hold notices
_keeps_notices = ContextVar("keeps_notices", default=False)


@contextmanager
def keeping_notices() -> Iterator[None]:
    """Decorate with this any function that passes one result's notices on to another, or to a report or a file.

    It has no effect on a generator, so decorate the function that takes the generator's items.
    """
    token = _keeps_notices.set(True)
    try:
        yield
    finally:
        _keeps_notices.reset(token)


def returns_plain_strings(function: Callable[_Arguments, _Value]) -> Callable[_Arguments, _Value]:
    """Decorates a public function that reads notices and returns them, as each result's `summary` does."""

    @wraps(function)
    def plain(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> _Value:
        with keeping_notices():
            found = function(*arguments, **options)
        return _plain_unless_kept(found)

    return plain


class PlainAttributes:
    """Gives the notices in `_ATTRIBUTES` as plain strings. A result inherits it through `Summarised`."""

    if not TYPE_CHECKING:  # or mypy would allow any attribute

        def __getattribute__(self, name: str) -> object:
            value = object.__getattribute__(self, name)
            return _plain_unless_kept(value) if name in _ATTRIBUTES else value


def _plain_unless_kept(value: _Value) -> _Value:
    return value if _keeps_notices.get() else cast(_Value, _plain(value))


def _plain(value: object) -> object:
    if isinstance(value, dict):
        return {_plain(key): _plain(item) for key, item in value.items()}
    if type(value) is list or type(value) is tuple:
        return type(value)(map(_plain, value))
    if isinstance(value, Iterator):
        return map(_plain, value)
    return str(value) if isinstance(value, Notice) else value
