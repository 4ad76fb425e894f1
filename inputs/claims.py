"""The outputs that the running command has named. Every reader checks that it is not about to read one of them."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from .errors import InputError

_outputs: ContextVar[list[Path] | None] = ContextVar("outputs", default=None)


@contextmanager
def one_command() -> Iterator[None]:
    token = _outputs.set([])
    try:
        yield
    finally:
        _outputs.reset(token)


def claim_output(path: Path) -> None:
    """A command names its outputs before it reads anything."""
    if (outputs := _outputs.get()) is not None:
        _refuse_if_claimed(path, "another output")
        outputs.append(path)


def check_input(path: str | os.PathLike[str]) -> None:
    _refuse_if_claimed(Path(path), "an input")


def _refuse_if_claimed(path: Path, role: str) -> None:
    for output in _outputs.get() or ():
        if _is_same_file(output, path):
            raise InputError(f"is also {role} of this command; give the output another name", file=output)


def _is_same_file(output: Path, path: Path) -> bool:
    """A pipe or a device may serve several times over."""
    try:
        return output.is_file() and output.samefile(path) if output.exists() else output.resolve() == path.resolve()
    except (OSError, ValueError, RuntimeError):  # Whoever opens the path says what is wrong with it.
        return False
