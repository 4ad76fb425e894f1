"""Keeping compiled code on disk.

numba checks only a cached function's own file for edits. Here a digest of every file that a function draws on is
part of its cached name, so stale machine code is never loaded. Nor is damaged code, which could crash the process:
a checksum is kept beside numba's files.
"""

import hashlib
import logging
import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import TypeVar

import numba
from numba.core.compiler import Compiler

from .kernels import CHECKED

Compiled = TypeVar("Compiled")
Source = Callable[..., object]


def cached(
    compiler: Callable[..., Callable[[Source], Compiled]], function: Source, label: str, sources: Iterable[Path]
) -> Compiled:
    """`compiler(cache=True)(function)`, which must compile at once. It does without a cache that cannot be used."""
    digest = _checksum([*sorted(Path(__file__).parent.glob("*.py")), *sources])[:12]
    function.__qualname__ = name = f"{label}_{digest}_checked" if CHECKED else f"{label}_{digest}"
    with deferring_signals():
        if folder := _cache_folder(function):
            with suppress(OSError), _checking(folder, name):
                return compiler(cache=True)(function)
        _warn_of_no_cache()
        return compiler(cache=False)(function)


def _cache_folder(function: Source) -> Path | None:
    try:
        return Path(numba.njit(cache=True)(function).stats.cache_path)
    except RuntimeError:  # numba has found none that it may write in
        return None


def _checksum(files: Iterable[Path]) -> str:
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()


@contextmanager
def _checking(folder: Path, name: str) -> Iterator[None]:
    """Remove a function's cached files if they are not as they were written, and note those that the block writes."""
    pattern, note = f"*.{name}-*.nb[ic]", folder / f"{name}.sha256"
    files = sorted(folder.glob(pattern))
    checksum = _checksum(files)
    if not (note.exists() and note.read_bytes() == checksum.encode()):
        checksum = ""
        for file in files:
            file.unlink(missing_ok=True)
    yield
    with suppress(FileNotFoundError):  # another process has just found the files without their note
        if (written := _checksum(sorted(folder.glob(pattern)))) != checksum:
            note.write_text(written)


@cache
def _warn_of_no_cache() -> None:
    logging.getLogger("softground").warning(
        "Compiled code cannot be saved, so each run compiles it again; set NUMBA_CACHE_DIR to a folder with free space."
    )


@contextmanager
def deferring_signals() -> Iterator[None]:
    """Hold back a program's own signal handlers until the block ends.

    A handler may run a case, and numba cannot start to compile a function in the middle of compiling it. Ctrl-C still
    raises KeyboardInterrupt at once.
    """
    with ExitStack() as afterwards:
        deferred = afterwards.enter_context(ExitStack())  # the last to be left, when the handlers are back
        if threading.current_thread() is threading.main_thread():
            for number in signal.valid_signals():
                handler = signal.getsignal(number)
                if callable(handler) and handler is not signal.default_int_handler:
                    afterwards.callback(signal.signal, number, handler)
                    signal.signal(number, lambda *given, handler=handler: deferred.callback(handler, *given))
        yield


def announcing_compiler(message: str, *arguments: object) -> Compiler:
    """With the message bound, a `pipeline_class` that logs it. numba calls that only if its cache lacks the code."""
    logging.getLogger("softground").warning(message)
    return Compiler(*arguments)
