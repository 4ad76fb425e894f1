"""Solving a case for many values of its parameters, on this machine's cores or on a Dask cluster."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import closing
from typing import TYPE_CHECKING

import numpy as np

from ...cases.case import Case
from ...cases.parameters.paths import time_at
from ...cases.problem import distinct_days
from ...cases.vertical import vertical_of
from ...inputs.errors import InputError, expect, located
from ...inputs.files import PathLike
from ...inputs.measures import Given, Interval, When
from ...inputs.outputs import check_place, is_stream, replacing, reserved
from ...inputs.units import magnitude
from ...results.derived.residual import turning_days
from ...results.runs import Runs, SweepPlan
from ...results.sweep import Sweep, load_sweep
from ..ensemble import Progress, Values, cores, on_threads, reasons, warnings_of
from .cluster import Cluster, Connection
from .job import Job, fingerprint
from .sampling import Sampling, SweepDesign

if TYPE_CHECKING:
    from distributed import Client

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
    residual: Interval | None = None,
    limit: Given | None = None,
) -> Sweep:
    """Solve the case for many values of its parameters. A run that is invalid or fails is recorded, not raised.

    `vary` maps paths to lists of values (in m, day and kPa unless they carry units) or to distributions. For
    `PATH,PATH` and `layer.*.…` the values are factors on the case's own. Lists make a
    full grid, or with `paired` one run for each row. `samples` is a number to draw with `seed`, or a `Sampling`.
    With `output`, results stream to that file, and `resume` finishes an interrupted one. They are solved on `workers`
    threads (all cores), or on a dask.distributed `client`. `progress` gets the runs done and their total.
    `residual` is the period of the residual settlement, and `limit` the most that may settle in it; or, without a
    period, by the end. The result and its file keep both.
    """
    expect(case, Case, "case", "load_case")
    if output is not None:
        check_place(output)
    sampling = samples if isinstance(samples, Sampling | None) else Sampling(samples, seed)
    design = SweepDesign(case, vary, sampling, paired)
    days = case.output_times if times is None else distinct_days([case.day(time) for time in times])[0]
    described = design.describe()
    if residual:
        described["residual_days"] = first, last = _period(design, residual)
        days = distinct_days(np.concatenate([days, turning_days(vertical_of(case), first, last)]))[0]
    if limit is not None:
        with located(place="limit"):
            described["limit_m"] = magnitude(limit, "m")
    if ("analysis", "tolerance") not in design.steps:
        described["tolerance"] = case.analysis.tolerance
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
        design=described,
        count=design.count,
        chunk=max(chunk, 4),
        reasons=reasons(case, design.steps),
        warnings=(*warnings_of(case, [{}, *design.extremes()], days), *design.warnings()),
    )

    def values(start: int) -> Values:
        return design.by_steps(design.values(start, start + plan.chunk))

    def solve(starts: Sequence[int], store: Callable[[slice, Runs], None]) -> None:
        job = Job(case, days)
        if client is None:
            job.compile()  # on this thread, where Ctrl-C reaches
            finished = on_threads(lambda start: job.solve(values(start)), starts, threads)
        else:
            finished = Cluster(client, output).solve(job, values, starts)
        done = plan.count - sum(min(plan.chunk, plan.count - start) for start in starts)
        with closing(finished):
            for start, runs in finished:
                store(slice(start, start + plan.chunk), runs)
                done += len(runs.reason)
                if progress:
                    progress(done, plan.count)

    if output is None:
        results = Runs.empty(plan.count, (len(days), 1))
        solve(range(0, plan.count, plan.chunk), results.put)
        return Sweep(plan, {**results.as_variables(), "parameter_value": design.values(0, plan.count)})

    from ...results.stored.sweep import SweepFile, read_sweep

    def stream_to(path: PathLike) -> Sweep:
        with reserved(path):
            with closing(SweepFile(path, plan, design.values, fingerprint(plan, design), resume)) as file:
                solve(file.pending, file.put)
            file.move_into_place()
            return load_sweep(path)

    if not is_stream(output):
        return stream_to(output)
    with replacing(output) as temporary:  # A pipe cannot be read back, so the results are kept in memory.
        stream_to(temporary)
        return Sweep(plan, {name: values[:] for name, values in read_sweep(temporary)[1].items()})


def _period(design: SweepDesign, residual: Interval) -> tuple[float, float]:
    with located(place="residual"):
        for moment in residual:
            if (timed := time_at(design.case, moment)) and timed.steps in design.steps:
                raise InputError(f"{moment} is varied, and all runs share their times; give a day, or use `design`")
        first, last = (float(design.case.day(moment)) for moment in residual)
        if last < first:
            raise InputError("the period ends before it starts; give the earlier time first")
    return first, last
