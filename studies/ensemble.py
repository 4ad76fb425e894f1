"""Many runs of one case, solved in the compiled kernels with no Python work for each."""

import math
import os
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import closing, contextmanager, suppress
from functools import cache
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from ..cases.case import Case
from ..cases.checks.case_warnings import case_warnings
from ..cases.checks.run_warnings import run_warnings
from ..cases.packing.columns import pack
from ..cases.parameters import paths
from ..cases.problem import is_usable, problem_of
from ..cases.vertical import vertical_of
from ..inputs.arrays import Array
from ..inputs.errors import InputError, SolveError
from ..inputs.notices import Notice
from ..results.runs import Runs
from ..solver.column import PROBLEMS, Packed, solve
from ..solver.interrupts import Stop
from ..solver.records import Detail, Status

Progress = Callable[[int, int], None]
"""Called with the runs done and their total."""
Packer = Callable[[Case, int], Packed]
"""`pack`, or one that first changes what is solved, such as by leaving out creep."""
Values = Mapping[paths.Steps, Array]
"""What some runs change in the case. Each array has one number for each run."""
Finished = Generator[tuple[int, Runs], None, None]
"""Chunks as they finish, each with the number of its first run. Closing it stops the others."""

CHUNKS_PER_THREAD = 3  # submitted at once: no thread waits while a result is stored, and memory stays small
_LARGEST_CHUNK = 128  # runs, so that memory stays small and progress is steady


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@cache
def _pool(workers: int, process: int) -> ThreadPoolExecutor:
    """The threads live on, each with its work space. A forked process needs its own."""
    return ThreadPoolExecutor(workers, "softground")


def on_threads(solve_chunk: Callable[[int], Runs], starts: Iterable[int], workers: int) -> Finished:
    """Solve the chunks that start at these runs."""
    waiting, stop = iter(starts), Stop.within_current()
    running: dict[Future[Runs], int] = {}
    try:
        while True:
            for start in islice(waiting, CHUNKS_PER_THREAD * workers - len(running)):
                running[_pool(workers, os.getpid()).submit(stop.run, solve_chunk, start)] = start
            if not running:
                return
            for future in wait(running, return_when="FIRST_COMPLETED").done:
                yield running.pop(future), future.result()
    finally:
        for future in running:
            future.cancel()
        stop.set()


@contextmanager
def _on_arrays() -> Iterator[None]:
    """Invalid runs may make NaN, and a user's law may have been written for single numbers."""
    try:
        with np.errstate(all="ignore"):
            yield
    except InputError:
        raise
    except (TypeError, ValueError) as error:
        fix = "write a law's constants() and rules() with numpy's functions, & and |"
        raise InputError(f"the parameters cannot be varied as arrays ({error}); {fix}") from error


def reasons(case: Case, varied: Iterable[paths.Steps]) -> list[Notice]:
    """What each of `Runs.reason` means: the solver's statuses, and then the rules that these values could break."""
    values = {steps: np.ones(2) for steps in varied}
    texts = [Notice.of(PROBLEMS.get(status, ""), status.name.lower()) for status in Status]
    with _on_arrays():
        ensemble = paths.with_arrays(case, values)
        pack(ensemble, 2)
        for holds, key, fix in paths.ensemble_rules(ensemble, values):
            if holds is False:  # whatever the values are
                raise InputError(fix, key)
            if holds is not True:
                texts.append(Notice.of(fix, "invalid_value").about(key))
    return texts


def warnings_of(case: Case, runs: Iterable[Mapping[str, float]], days: Array) -> Iterator[Notice]:
    """Each kind of warning that one of these runs would give, from the first that gives it."""
    general, seen = list(case_warnings(vertical_of(case))), set[tuple[str, str]]()
    for values in runs:
        with suppress(InputError):
            varied = case.with_values(values) if values else case
            found = [*case_warnings(vertical_of(varied)), *solved_warnings(varied, days)]
            given = ", ".join(f"{path} = {value:.4g}" for path, value in values.items())
            for warning in dict.fromkeys(each for each in found if (each.code, each.subject) not in seen):
                yield warning.about(f"with {given}") if values and warning not in general else warning
            seen |= {(each.code, each.subject) for each in found}


def solved_warnings(case: Case, days: Array) -> Iterator[Notice]:
    """Those that need a solution; none if the case cannot be solved."""
    with suppress(SolveError):
        problem = problem_of(case)
        yield from run_warnings(problem, days, problem.solve(days, detail=Detail.EXTREMES))


def solve_runs(case: Case, values: Values, times: Array, probes: NDArray[np.void], packer: Packer = pack) -> Runs:
    """On this thread."""
    count = len(next(iter(values.values())))
    runs = Runs.empty(count, (len(times), len(probes)))
    with _on_arrays():
        varied = paths.with_arrays(case, values)
        checks = (rule.holds for rule in paths.ensemble_rules(varied, values) if rule.holds is not True)
        for code, holds in enumerate(checks, len(Status)):
            runs.reason[(runs.reason == 0) & np.logical_not(holds)] = code
        columns = packer(varied, count)
    valid = runs.reason == 0
    solution = solve(columns if valid.all() else columns.of_runs(valid), times, probes)
    outcomes = solution.outcomes
    failed = np.logical_not(is_usable(outcomes))
    solution.readings[failed] = np.nan
    runs.readings[valid], runs.reason[valid] = solution.readings, np.where(failed, outcomes["status"], 0)
    runs.error_estimate[valid] = np.where(failed, np.nan, outcomes["error"])
    runs.failure_time[valid] = np.where(failed, outcomes["time"], np.nan)
    runs.failure_layer[valid] = np.where(failed, outcomes["layer"], -1)
    return runs


def solve_all(
    case: Case,
    values: Values,
    times: Array,
    probes: NDArray[np.void],
    progress: Progress | None = None,
    packer: Packer = pack,
) -> Runs:
    """On all cores, in chunks. Neighbours go to different chunks, since they tend to cost the same."""
    count = len(next(iter(values.values())))
    if count < 4:
        return solve_runs(case, values, times, probes, packer)
    chunks = max(min(cores(), count // 2), math.ceil(count / _LARGEST_CHUNK))

    def chunk(first: int) -> Runs:
        share = {steps: each[first::chunks] for steps, each in values.items()}
        return solve_runs(case, share, times, probes, packer)

    runs, done = Runs.empty(count, (len(times), len(probes))), 0
    with closing(on_threads(chunk, range(chunks), cores())) as finished:
        for first, solved in finished:
            runs.put(np.s_[first::chunks], solved)
            done += len(solved.reason)
            if progress:
                progress(done, count)
    return runs
