"""Solving a sweep a chunk of runs at a time, on this machine's threads or on a cluster."""

import os
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent import futures
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

from ...cases.case import Case
from ...cases.packing.columns import pack, probes
from ...cases.parameters.paths import Steps
from ...inputs.arrays import Array
from ...results.runs import Runs
from ...solver.column import solve
from ...solver.interrupts import Stop
from ..ensemble import pool, solve_runs
from .fingerprint import check_code

if TYPE_CHECKING:
    from .cluster import Cluster

Values = dict[Steps, Array]
"""What some runs change in the case."""

_CHUNKS_PER_THREAD = 3  # submitted at once, so that no thread waits while a result is written


class Job(NamedTuple):
    """What all of a sweep's chunks share."""

    case: Case
    days: Array
    code: dict[str, str]
    """As `code_of` gave it when the sweep began."""

    def compile(self) -> None:
        solve(pack(self.case, 0), self.days, probes())

    def solve(self, values: Values) -> Runs:
        runs = solve_runs(self.case, values, self.days, probes())
        check_code(self.case, self.code)  # afterwards, so that a law changed meanwhile is caught too
        return runs


class Threads:
    """Solves chunks on this machine. `Cluster` has the same methods. `start` is the number of a chunk's first run."""

    def __init__(self, job: Job, workers: int) -> None:
        job.compile()  # on this thread, where Ctrl-C reaches
        self._job, self._workers, self._stop = job, workers, Stop()
        self.running: dict[futures.Future[Runs], int] = {}

    def threads(self) -> int:
        return self._workers

    def submit(self, start: int, values: Values) -> None:
        self.running[pool(self._workers, os.getpid()).submit(self._stop.run, self._job.solve, values)] = start

    def finished(self) -> Iterator[tuple[int, Runs]]:
        """Wait for at least one chunk."""
        for future in futures.wait(self.running, return_when="FIRST_COMPLETED").done:
            yield self.running.pop(future), future.result()

    def cancel(self) -> None:
        for future in self.running:
            future.cancel()
        self._stop.set()


def solve_chunks(
    starts: Iterable[int], values: Callable[[int], Values], solver: "Threads | Cluster"
) -> Generator[tuple[int, Runs], None, None]:
    """Chunks as they finish. Only a few are submitted at once, so memory does not grow with the sweep."""
    waiting = iter(starts)
    try:
        while True:
            wanted = _CHUNKS_PER_THREAD * max(solver.threads(), 1)
            for start in islice(waiting, max(wanted - len(solver.running), 0)):
                solver.submit(start, values(start))
            if not solver.running:
                return
            yield from solver.finished()
    finally:
        solver.cancel()
