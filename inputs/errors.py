"""The errors that softground raises on purpose."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class SoftgroundError(Exception):
    """The base of every error that softground raises on purpose."""


class InputError(SoftgroundError, ValueError):
    """Bad input. `problem` says what is wrong and how to fix it; `file` and `place` say where."""

    def __init__(self, problem: str, place: str = "", file: object = "") -> None:
        super().__init__(problem, place, str(file))
        self.problem, self.place, self.file = str(problem), place, str(file)  # `args` keeps a notice

    def __str__(self) -> str:
        return ": ".join(part for part in (self.file, self.place, self.problem) if part)


class SolveError(SoftgroundError, RuntimeError):
    """A valid case that cannot be solved, with the `time` (days) and the `layer` at which it stopped."""

    def __init__(self, problem: str, time: float, layer: str) -> None:
        super().__init__(problem, time, layer)
        self.problem, self.time, self.layer = str(problem), time, layer

    def __str__(self) -> str:
        return f"at day {self.time:.6g}, in layer '{self.layer}': {self.problem}"


class RangeWarning(UserWarning):
    """A correlation is used outside the range that it was fitted on."""


@contextmanager
def located(file: object = "", place: str = "") -> Iterator[None]:
    """Give a file and a place to any `InputError` from the block that lacks them."""
    try:
        yield
    except InputError as error:
        raise InputError(error.args[0], error.place or place, error.file or file) from None


def expect(value: object, kind: type, name: str, reader: str) -> None:
    """Refuse a value of the wrong class, such as a file's name in place of what `reader` makes of it."""
    if not isinstance(value, kind):
        raise InputError(f"must be a {kind.__name__}, not {type(value).__name__}; softground.{reader} gives one", name)


def first_few(items: Iterable[object], most: int) -> list[str]:
    """The items as text for a message, with dots in place of any beyond `most`."""
    texts = list(map(str, items))
    return texts if len(texts) <= most else [*texts[:most], "..."]


def suggestion(word: object, known: Iterable[str]) -> str:
    """How to fix an unknown name: the nearest known one, or else all of them."""
    names, text = list(known), str(word)
    nearest = difflib.get_close_matches(text, names, n=1)
    # The nearest to "undrained" is its opposite.
    if nearest and not (text.startswith(("un", "non", "not")) and nearest[0] in text):
        return f"did you mean '{nearest[0]}'?"
    return f"use one of: {', '.join(names)}"
