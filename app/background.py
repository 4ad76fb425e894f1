"""Work that is done on another thread, so that the page stays alive."""

import asyncio
import logging
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

import softground as sg

from ..inputs.plain_strings import keeping_notices
from ..solver.interrupts import Stop

_Result = TypeVar("_Result")
Progress = Callable[[int, int], None]

THREADS = ThreadPoolExecutor(16, "workbench")
DRAWING = threading.Lock()
"""matplotlib's style is global, so one figure or report is drawn at a time."""
solver_ready = threading.Event()
_GRACE = 0.25  # s: work that is out of date may still finish in this time, so that a curve follows a moving slider


def prepare_solver() -> None:
    """Load the solver, or compile it, before it is needed. Stopping the workbench does not wait for that."""

    def prepare() -> None:
        try:
            sg.run(sg.load_case("template")).summary()
        finally:
            solver_ready.set()

    threading.Thread(target=prepare, daemon=True).start()


@dataclass
class _Attempt(Generic[_Result]):
    question: object
    work: Callable[[Progress], _Result]
    stop: Stop = field(default_factory=Stop)
    started: float = 0.0
    progress: tuple[int, int] | None = None

    def run(self, delay: float) -> _Result:
        time.sleep(delay)
        if self.stop.is_set:
            raise InterruptedError
        with keeping_notices():  # so that warnings can be shown in either system of units
            return self.stop.run(self.work, self._report)

    def _report(self, done: int, total: int) -> None:
        if self.stop.is_set:
            raise InterruptedError
        self.progress = done, total


class Computation(Generic[_Result]):
    """The answer to the latest question that was asked of it. It is used only from the page's own thread.

    One question is worked on at a time, and in order, so an old answer never replaces a newer one. The last good
    `result` stays when a later question fails.
    """

    def __init__(self, on_change: Callable[[], None], delay: float = 0.0) -> None:
        """With a `delay` in seconds, work waits for a pause in the typing."""
        self.result: _Result | None = None
        self.answered: object = None
        """The question that `result` answers."""
        self.error: Exception | None = None
        """Why the latest question has no answer."""
        self.was_cancelled = False
        self._asked: object = None
        self._running: _Attempt[_Result] | None = None
        self._waiting: _Attempt[_Result] | None = None
        self._on_change, self._delay = on_change, delay

    def ask(self, question: object, work: Callable[[Progress], _Result], again: bool = False) -> None:
        """`question` holds all that the answer depends on. Asking the same one does nothing, unless `again`."""
        if question == self._asked and not again:
            return
        self._asked, self._work = question, work
        self.was_cancelled, self._waiting = False, _Attempt(question, work)
        if again:
            self.error = None
            self._on_change()
        if self._running:
            grace = max(self._running.started + _GRACE - time.monotonic(), 0)
            asyncio.get_running_loop().call_later(grace, self._running.stop.set)
        else:
            self._start()

    def start_again(self) -> None:
        self.ask(self._asked, self._work, again=True)

    def answers(self, question: object) -> bool:
        return self.result is not None and self.answered == question

    @property
    def is_busy(self) -> bool:
        return self._running is not None and not self.was_cancelled

    @property
    def progress(self) -> tuple[int, int] | None:
        return self._running.progress if self._running else None

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._running.started if self._running else 0.0

    def cancel(self) -> None:
        if self._running:
            self._waiting, self.was_cancelled, self.error = None, True, None
            self._running.stop.set()
            self._on_change()

    def forget(self) -> None:
        """For when its result is no longer about the same thing, or is no longer wanted."""
        self.cancel()
        self.result = self.answered = self._asked = self.error = None
        self.was_cancelled = False

    def _start(self) -> None:
        self._running, self._waiting = self._waiting, None
        if attempt := self._running:
            attempt.started = time.monotonic()
            asyncio.get_running_loop().run_in_executor(THREADS, attempt.run, self._delay).add_done_callback(
                self._finish
            )

    def _finish(self, future: "asyncio.Future[Any]") -> None:
        attempt, error = self._running, future.exception()
        assert attempt is not None
        if attempt.stop.is_set:
            pass
        elif error is None:
            self.result, self.answered, self.error = future.result(), attempt.question, None
        elif isinstance(error, Exception) and not self._waiting:
            self.error = error
            if not isinstance(error, sg.SoftgroundError):
                logging.getLogger("softground").error("The workbench met a fault in softground:", exc_info=error)
        self._start()
        self._on_change()
