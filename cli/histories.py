"""The commands that make and show a history."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..inputs.errors import located
from ..inputs.presentation.rows.history import depth_rows, strength_rows, summary_rows
from .options import (
    CaseAtVertical,
    Json,
    Plot,
    Plugins,
    Residual,
    Units,
    check_outputs,
    csv_file,
    load_plugins,
    number_or_text,
    period,
)
from .output import note, print_result, print_rows, warn, write_csv
from .report import sections_of, write_report
from .site import SlopeLength, present_site
from .sweep import Limit, present_sweep

if TYPE_CHECKING:
    from ..inputs.measures import Interval
    from ..results.history import History

Csv = Annotated[str | None, typer.Option(metavar="FILE", help="Write settlement against time; - is standard output.")]
_DEPTH = "Give the settlement at these depths too: A,B,C or START:STOP:COUNT, in m unless a unit follows."


def run(
    case: CaseAtVertical,
    output: Annotated[Path | None, typer.Option("--output", "-o", metavar="FILE.h5", help="Store the history.")] = None,
    csv: Csv = None,
    plot: Plot = None,
    residual: Residual = None,
    depth: Annotated[str | None, typer.Option(metavar="LIST", help=_DEPTH)] = None,
    report: Annotated[Path | None, typer.Option(metavar="FILE.html", help="Write the report too.")] = None,
    tolerance: Annotated[float | None, typer.Option(help="In place of the case's own.")] = None,
    as_json: Json = False,
) -> None:
    """Solve a case and print how much it settles, and when."""
    from ..cases.problem import problem_of
    from ..studies.run import run

    check_outputs(output, report, csv_file(csv, as_json), plot=plot)
    model = case.open()
    with located(case.name):
        if tolerance is not None:
            model = model.with_values({"analysis.tolerance": tolerance})
        if output:
            problem_of(model).check_profiles_fit(model.output_times)
        history = run(model, residual=period(residual), depths=depth)
        if report:
            write_report(history, report, None, sections_of(history, None))
        _present(history, output, csv, plot, None, as_json)


def show(
    file: Annotated[Path, typer.Argument(metavar="FILE.h5")],
    csv: Csv = None,
    plot: Plot = None,
    residual: Residual = None,
    limit: Limit = None,
    slope_length: SlopeLength = None,
    case: Annotated[bool, typer.Option("--case", help="Print the stored case, to run it again.")] = False,
    units: Units = "si",
    plugin: Plugins = None,
    as_json: Json = False,
) -> None:
    """Print the summary of a stored history, sweep, section or plan."""
    from ..results.history import History
    from ..results.loading import load_result
    from ..results.stored import netcdf
    from ..results.sweep import Sweep

    check_outputs(csv_file(csv, as_json), plot=plot)
    load_plugins(plugin)
    result, between = load_result(file), period(residual)
    if case:
        print(netcdf.case_text(file), end="")
        return
    with located(file):
        if isinstance(result, History):
            _present(result, None, csv, plot, between, as_json)
        elif isinstance(result, Sweep):
            present_sweep(result, csv, plot, between, limit and number_or_text(limit), as_json)
        else:
            present_site(result, None, csv, plot, between, slope_length, as_json)


def _present(
    history: "History",
    output: Path | None,
    csv: str | None,
    plot: Path | None,
    between: "Interval | None",
    as_json: bool,
) -> None:
    history.summary(between)  # a bad period is refused before anything is written
    if plot:
        history.plot(plot)
    if output:
        history.save(output)
    if csv:
        write_csv(csv, history.to_csv())
    summary = history.summary(between)  # the profiles may have added a warning
    if as_json:
        print_result(summary, [], as_json)
        return
    stream = sys.stderr if csv == "-" else sys.stdout
    print_rows(summary_rows(summary), summary["title"], stream)
    if table := depth_rows(summary):
        print(file=stream)
        print_rows(table, "Settlement with depth", stream)
    if table := strength_rows(summary):
        print(file=stream)
        print_rows(table, "The strength below is no stability check.", stream)
    stream.flush()
    note(summary["notes"])
    warn(summary["warnings"])
