"""Running many members of a case, on this machine's cores or on a Dask cluster."""

import os
from collections.abc import Callable, Generator, Iterable, Mapping
from concurrent import futures
from contextlib import closing, nullcontext
from itertools import islice
from typing import Any

from ...cases.case import Case
from ...cases.packing import pack, probes
from ...cases.solving import distinct_days
from ...inputs.errors import InputError, expect
from ...inputs.files import PathLike
from ...results.data.sweep import Members, Plan
from ...results.sweep import Sweep
from ...solver.column import solve
from ...solver.interrupts import Stop
from ..ensemble import cores, pool, reasons, solve_members, warnings_of
from .cluster import Cluster
from .fingerprint import check_code, code_of, fingerprint
from .members import Sampling, SweepDesign

_MOST_IN_MEMORY = 250_000_000  # settlements
_CHUNK_IN_MEMORY = 16  # members, at least
_CHUNKS_PER_THREAD = 3  # in hand at once, so that no thread waits while a result is written


def sweep(
    case: Case,
    vary: Mapping[str, Any],
    *,
    samples: int | Sampling | None = None,
    seed: int = 0,
    paired: bool = False,
    times: Iterable[Any] | None = None,
    output: PathLike | None = None,
    resume: bool = False,
    workers: int | None = None,
    client: Any = None,
    progress: Callable[[int, int], None] | None = None,
) -> Sweep:
    """Solve the case for many values of its parameters. A member that is invalid or fails is recorded, not raised.

    `vary` maps paths to lists of values (in m, day and kPa unless they carry units) or to distributions. For
    `PATH,PATH` and `layer.*.…` the values are factors on the case's own. Lists make a
    full grid, or with `paired` one member for each row. `samples` is a number to draw with `seed`, or a `Sampling`.
    With `output`, results stream to that file, and `resume` finishes an interrupted one. They run on `workers` threads
    (all cores), or on a dask.distributed `client`. `progress` is called with the members done and their total.
    """
    expect(case, Case, "case", "load_case")
    sampling = samples if isinstance(samples, Sampling | None) else Sampling(samples, seed)
    design = SweepDesign(case, vary, sampling, paired)
    days = case.output_times if times is None else distinct_days([case.day(time) for time in times])[0]
    # Small enough to share out evenly and to lose little at an interruption.
    chunk = min(design.count // 32, 4096 // (len(case.layers) + len(case.loads)), 200_000 // len(days))
    threads = workers or cores()
    if output is None and client is None:  # nothing can be lost, and each chunk costs as much as a run to pack
        chunk = max(chunk, min(design.count // max(threads, 1), _CHUNK_IN_MEMORY))
    plan = Plan(
        case,
        days,
        design.paths,
        design.units,
        design.describe(),
        design.count,
        max(chunk, 4),
        reasons(case, design.steps),
        (*warnings_of(case, [{}, *design.extremes()], days), *design.cautions(case)),
    )
    if workers is not None and workers < 1:
        raise InputError("must be 1 or more", "workers")
    if output is None and (resume or design.count * len(days) > _MOST_IN_MEMORY):
        raise InputError("a sweep that is resumed, or is too large for memory, needs an output file (-o FILE.h5)")

    if output is None:
        store: Any = _Memory(plan, design)
    else:
        from ...results.stored.sweep import SweepFile

        store = SweepFile(output, plan, design.values, fingerprint(plan, design), resume)
    with nullcontext() if output is None else closing(store):
        pending, code = store.pending(), code_of(case)
        done = design.count - sum(min(plan.chunk, design.count - start) for start in pending)

        def task(start: int) -> tuple[Any, ...]:
            values = design.values(start, min(start + plan.chunk, design.count))
            return code, case, design.by_steps(values), days, probes()

        if client is None:  # compile here, where Ctrl-C reaches
            solve(pack(case, 0), days, probes())
        runner = _Threads(threads) if client is None else Cluster(client, output)
        with closing(_results(pending, task, runner)) as results:
            for start, members in results:
                store.write(start, members)
                done += len(members.reason)
                if progress:
                    progress(done, design.count)
    result: Sweep = store.finish(Sweep)
    return result


def _solve_chunk(code: dict[str, str], case: Case, *arguments: Any) -> Members:
    members = solve_members(case, *arguments)
    check_code(case, code)  # afterwards, so that a law changed meanwhile is caught too
    return members


class _Threads:
    """Where chunks run on this machine. `Cluster` has the same methods."""

    def __init__(self, workers: int) -> None:
        self._workers, self._stop = workers, Stop()

    def threads(self) -> int:
        return self._workers

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Any:
        return pool(self._workers, os.getpid()).submit(self._stop.run, function, *arguments)

    def finished(self, running: list[Any]) -> Iterable[Any]:
        return futures.wait(running, return_when="FIRST_COMPLETED").done

    def result(self, future: Any) -> Any:
        return future.result()

    def cancel(self, running: list[Any]) -> None:
        for future in running:
            future.cancel()
        self._stop.set()


def _results(
    starts: Iterable[int], task: Callable[[int], tuple[Any, ...]], runner: _Threads | Cluster
) -> Generator[tuple[int, Members], None, None]:
    """Chunks as they finish. Only a few are in hand at once, so memory does not grow with the sweep."""
    queue, running = iter(starts), dict[Any, int]()
    try:
        while True:
            room = _CHUNKS_PER_THREAD * max(runner.threads(), 1) - len(running)
            for start in islice(queue, max(room, 0)):
                running[runner.submit(_solve_chunk, *task(start))] = start
            if not running:
                return
            for future in runner.finished(list(running)):
                yield running.pop(future), runner.result(future)
    finally:
        runner.cancel(list(running))


class _Memory:
    """Where a sweep with no file is kept."""

    def __init__(self, plan: Plan, design: SweepDesign) -> None:
        self.plan, self.values = plan, design.values(0, plan.count)
        self.arrays = Members.empty(plan.count, (len(plan.time), 1)).as_variables()

    def pending(self) -> range:
        return range(0, self.plan.count, self.plan.chunk)

    def write(self, start: int, members: Members) -> None:
        for name, values in members.as_variables().items():
            self.arrays[name][start : start + len(values)] = values

    def finish(self, kind: type[Sweep]) -> Sweep:
        return kind(self.plan, {**self.arrays, "parameter_value": self.values})
