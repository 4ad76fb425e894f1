"""The command for sweeps."""

import sys
from collections.abc import Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..inputs.errors import InputError, located
from ..inputs.presentation.units import SETTLEMENT, reworded, shown
from ..inputs.units import magnitude
from .options import (
    CaseName,
    Json,
    Plot,
    Plugins,
    Residual,
    Units,
    X,
    Y,
    check_outputs,
    csv_file,
    number_or_text,
    open_case,
    option,
    pairs,
    period,
)
from .output import print_result, print_rows, progress_bar, warn, write_csv

if TYPE_CHECKING:
    from ..results.sweep import Sweep

INTERRUPTED = 130
_FEW = 30  # members that are worth listing

Limit = Annotated[
    str | None, typer.Option(metavar="LENGTH", help="Give the share of a sweep's members that exceed this.")
]
_VARY = typer.Option(
    metavar="PATH=SPEC",
    help="SPEC is A,B,C; START:STOP:COUNT[:log]; normal(MEAN,SD); lognormal(MEDIAN,SIGMA) or uniform(LOW,HIGH). "
    "Bare numbers are in m, day and kPa; for PATH,PATH and layer.*.KEY they are factors. Repeat it for more.",
)


def sweep(
    case: CaseName,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE.h5")],
    vary: Annotated[list[str] | None, _VARY] = None,
    table: Annotated[Path | None, typer.Option(metavar="FILE", help="A row for each member, headed by paths.")] = None,
    samples: Annotated[int | None, typer.Option(help="How many to draw from the distributions.")] = None,
    seed: int = 0,
    sampler: Annotated[str, typer.Option(metavar="sobol|lhs")] = "sobol",
    correlate: Annotated[list[str] | None, typer.Option(metavar="PATH,PATH=R")] = None,
    sensitivity: Annotated[bool, typer.Option("--sensitivity", help="Give Sobol's indices.")] = False,
    residual: Residual = None,
    limit: Limit = None,
    resume: Annotated[bool, typer.Option("--resume", help="Finish an interrupted sweep.")] = False,
    workers: Annotated[int | None, typer.Option(help="Threads; by default one for each core.")] = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")] = None,
    csv: Annotated[str | None, option("FILE", "Write a row for each member; - is standard output.")] = None,
    plot: Plot = None,
    x: X = None,
    y: Y = None,
    units: Units = "si",
    plugin: Plugins = None,
    as_json: Json = False,
) -> None:
    """Solve a case for many values of its parameters."""
    from ..studies.sweep.cluster import connected
    from ..studies.sweep.member_table import read_members
    from ..studies.sweep.members import Sampling
    from ..studies.sweep.sweep import sweep

    check_outputs(output, csv_file(csv, as_json), plot=plot, inputs=[case, table])
    model = open_case(case, plugin, x, y)
    specs: dict[str, Any] = dict(pairs(vary, "--vary", "PATH=SPEC"))
    correlations: Any = {
        tuple(pair.replace(" ", "").split(",")): magnitude(number_or_text(value), "m/m")
        for pair, value in pairs(correlate, "--correlate", "PATH,PATH=R").items()
    }
    if samples is None and (sensitivity or correlations):
        raise InputError("--sensitivity and --correlate need --samples; add it")
    sampling = None if samples is None else Sampling(samples, seed, sampler.lower(), correlations, sensitivity)  # type: ignore[arg-type]
    with located(place="--limit"):
        most = None if limit is None else magnitude(number_or_text(limit), "m")
    between = period(residual)
    cluster = nullcontext() if scheduler is None else connected(scheduler, plugin or ())
    try:
        with located(case), cluster as client, progress_bar("Members") as progress:
            members, notes = read_members(model, table) if table else ({}, [])
            result = sweep(
                model,
                {**members, **specs},
                samples=sampling,
                paired=table is not None,
                times=between and [*model.output_times, *between],
                output=output,
                resume=resume,
                workers=workers,
                client=client,
                progress=progress,
            )
    except KeyboardInterrupt:
        print("Interrupted. The finished chunks are kept: repeat the command with --resume.", file=sys.stderr)
        raise typer.Exit(INTERRUPTED) from None
    _present(result, csv, plot, between, most, as_json, notes)


def show_sweep(
    file: Path, csv: str | None, plot: Path | None, between: Any, limit: str | None, case: bool, as_json: bool
) -> None:
    from ..results.sweep import load_sweep

    result = load_sweep(file)
    if case:
        print(result._plan.case, end="")
        return
    with located(file):
        _present(result, csv, plot, between, limit and number_or_text(limit), as_json)


def _present(
    result: "Sweep",
    csv: str | None,
    plot: Path | None,
    between: Any,
    limit: Any,
    as_json: bool,
    notes: Sequence[str] = (),
) -> None:
    summary = result.summary(between, limit)
    if notes:
        summary["notes"] = [*notes, *summary.get("notes", ())]
    if plot:
        result.plot(plot, between, limit)
    rows = [("Members", f"{summary['runs']}"), ("Failed", f"{summary['failed']}")]
    rows += [(f"  {count}", reworded(reason)) for reason, count in summary["failures"].items()]
    rows += [
        (path, shown(each["unit"]).span(each["min"], each["max"]))
        for path, each in summary["parameters"].items()
        if None not in each.values()
    ]
    if summary["settlement_m"]:
        rows.append((f"Settlement at day {summary['end_day']:g}", _spread(summary["settlement_m"])))
    if summary["residual_m"]:
        rows.append(("Residual, day {:g} to {:g}".format(*summary["residual_days"]), _spread(summary["residual_m"])))
    if summary["probability"] is not None:
        what = "Residual" if between else "Settlement"
        rows.append(
            (
                f"{what} over {SETTLEMENT.text(summary['limit_m'], 'g')}",
                f"{100 * summary['probability']:.3g} % of the solved members",
            )
        )
    for path, index in (summary["sensitivity"] or {}).items():
        rows.append((f"Sobol index of {path}", "{first_order:.2f} alone, {total:.2f} in all".format(**index)))
    if summary["passing"] is not None:
        rows.append(("Members that pass", f"{len(summary['passing'])}"))
    if csv:
        write_csv(csv, result.to_csv(between, limit))
    if csv == "-":
        print_rows(rows, file=sys.stderr)
        warn(summary["warnings"])
        return
    is_list = summary["passing"] is not None and not result._plan.design["sampling"]
    if (len(result) <= _FEW or is_list) and not as_json:
        print_rows(_member_rows(result, between, limit))
        print()
    print_result(summary, rows, as_json)


def _spread(of: dict[str, float]) -> str:
    return f"median {SETTLEMENT.text(of['p50'])}; 5 to 95 %: {SETTLEMENT.span(of['p5'], of['p95'])}"


def _member_rows(result: "Sweep", between: Any, limit: Any) -> list[list[str]]:
    columns = [
        (shown(unit).heading(path), shown(unit), values)
        for (path, values), unit in zip(result.parameters.items(), result._plan.units, strict=True)
    ]
    columns.append((SETTLEMENT.heading("Settlement"), SETTLEMENT, result.outcome()))
    if between:
        columns.append((SETTLEMENT.heading("Residual"), SETTLEMENT, result.outcome(between)))
    cells = {
        name: [kind.number(each) if each == each else "failed" for each in values] for name, kind, values in columns
    }
    if limit is not None:
        cells["Passes"] = ["yes" if passes else "no" for passes in result.passes(limit, between)]
    return [list(cells), *map(list, zip(*cells.values(), strict=True))]
