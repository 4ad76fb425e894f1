"""Solving a case for many values of its parameters, on this machine's cores or on a Dask cluster."""

from collections.abc import Iterable, Mapping
from contextlib import closing
from typing import TYPE_CHECKING

from ...cases.case import Case
from ...cases.problem import distinct_days
from ...inputs.errors import InputError, expect
from ...inputs.files import PathLike
from ...inputs.measures import When
from ...results.runs import Indexable, Runs, SweepPlan
from ...results.sweep import Sweep
from ..ensemble import Progress, cores, reasons, warnings_of
from .chunks import Job, Threads, Values, solve_chunks
from .cluster import Cluster, Connection
from .fingerprint import code_of, fingerprint
from .sampling import Sampling, SweepDesign

if TYPE_CHECKING:
    from distributed import Client

    from ...results.stored.sweep import SweepFile

_MOST_IN_MEMORY = 250_000_000  # settlements
_CHUNK_IN_MEMORY = 16  # runs, at least


def sweep(
    case: Case,
    vary: Mapping[str, object],
    *,
    samples: int | Sampling | None = None,
    seed: int = 0,
    paired: bool = False,
    times: Iterable[When] | None = None,
    output: PathLike | None = None,
    resume: bool = False,
    workers: int | None = None,
    client: "Client | Connection | None" = None,
    progress: Progress | None = None,
) -> Sweep:
    """Solve the case for many values of its parameters. A run that is invalid or fails is recorded, not raised.

    `vary` maps paths to lists of values (in m, day and kPa unless they carry units) or to distributions. For
    `PATH,PATH` and `layer.*.…` the values are factors on the case's own. Lists make a
    full grid, or with `paired` one run for each row. `samples` is a number to draw with `seed`, or a `Sampling`.
    With `output`, results stream to that file, and `resume` finishes an interrupted one. They are solved on `workers`
    threads (all cores), or on a dask.distributed `client`. `progress` gets the runs done and their total.
    """
    expect(case, Case, "case", "load_case")
    sampling = samples if isinstance(samples, Sampling | None) else Sampling(samples, seed)
    design = SweepDesign(case, vary, sampling, paired)
    days = case.output_times if times is None else distinct_days([case.day(time) for time in times])[0]
    if workers is not None and workers < 1:
        raise InputError("must be 1 or more", "workers")
    if output is None and (resume or design.count * len(days) > _MOST_IN_MEMORY):
        raise InputError("a sweep that is resumed, or is too large for memory, needs an output file (-o FILE.h5)")

    # Small enough to share out evenly and to lose little at an interruption.
    chunk = min(design.count // 32, 4096 // (len(case.layers) + len(case.loads)), 200_000 // len(days))
    threads = workers or cores()
    if output is None and client is None:  # nothing can be lost, and each chunk costs as much as a run to pack
        chunk = max(chunk, min(design.count // threads, _CHUNK_IN_MEMORY))
    plan = SweepPlan(
        case=case,
        time=days,
        paths=design.paths,
        units=design.units,
        design=design.describe(),
        count=design.count,
        chunk=max(chunk, 4),
        reasons=reasons(case, design.steps),
        warnings=(
            *warnings_of(case, [{}, *design.extremes()], days),
            *design.warnings(),
        ),
    )

    def values(start: int) -> Values:
        return design.by_steps(design.values(start, start + plan.chunk))

    with closing(_store(plan, design, output, resume)) as store:
        pending, job = store.pending(), Job(case, days, code_of(case))
        done = plan.count - sum(min(plan.chunk, plan.count - start) for start in pending)
        solver = Threads(job, threads) if client is None else Cluster(job, client, output)
        with closing(solve_chunks(pending, values, solver)) as chunks:
            for start, runs in chunks:
                store.write(start, runs)
                done += len(runs.reason)
                if progress:
                    progress(done, plan.count)
    return Sweep(*store.finish())


def _store(plan: SweepPlan, design: SweepDesign, output: PathLike | None, resume: bool) -> "_Memory | SweepFile":
    if output is None:
        return _Memory(plan, design)
    from ...results.stored.sweep import SweepFile

    return SweepFile(output, plan, design.values, fingerprint(plan, design), resume)


class _Memory:
    """Where a sweep with no file is kept. It has the methods of `SweepFile`."""

    def __init__(self, plan: SweepPlan, design: SweepDesign) -> None:
        self._plan, self._values = plan, design.values(0, plan.count)
        self._results = Runs.empty(plan.count, (len(plan.time), 1)).as_variables()

    def pending(self) -> range:
        return range(0, self._plan.count, self._plan.chunk)

    def write(self, start: int, runs: Runs) -> None:
        for name, values in runs.as_variables().items():
            self._results[name][start : start + len(values)] = values

    def close(self) -> None:
        pass

    def finish(self) -> tuple[SweepPlan, Mapping[str, Indexable]]:
        return self._plan, {**self._results, "parameter_value": self._values}
