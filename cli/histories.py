"""The commands that make and show a history."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..inputs.errors import located
from ..inputs.presentation.rows.history import strength_rows, summary_rows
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
    load_plugins,
    open_case,
    period,
)
from .output import note, print_result, print_rows, warn, write_csv
from .report import sections_of, write_report
from .site import show_site
from .sweep import Limit, show_sweep

if TYPE_CHECKING:
    from ..results.history import History

Csv = Annotated[str | None, typer.Option(metavar="FILE", help="Write settlement against time; - is standard output.")]


def run(
    case: CaseName,
    output: Annotated[Path | None, typer.Option("--output", "-o", metavar="FILE.h5", help="Store the history.")] = None,
    csv: Csv = None,
    plot: Plot = None,
    residual: Residual = None,
    report: Annotated[Path | None, typer.Option(metavar="FILE.html", help="Write the report too.")] = None,
    tolerance: Annotated[float | None, typer.Option(help="In place of the case's own.")] = None,
    x: X = None,
    y: Y = None,
    units: Units = "si",
    plugin: Plugins = None,
    as_json: Json = False,
) -> None:
    """Solve a case and print how much it settles, and when."""
    from ..cases.problem import problem_of
    from ..studies.run import run

    check_outputs(output, report, csv_file(csv, as_json), plot=plot, inputs=[case])
    model = open_case(case, plugin, x, y)
    with located(case):
        if tolerance is not None:
            model = model.with_values({"analysis.tolerance": tolerance})
        if output:
            problem_of(model).check_profiles_fit(model.output_times)
        history = run(model, residual=period(residual))
        if report:
            write_report(history, report, None, sections_of(history, None))
        _present(history, output, csv, plot, None, as_json)


def show(
    file: Annotated[Path, typer.Argument(metavar="FILE.h5")],
    csv: Csv = None,
    plot: Plot = None,
    residual: Residual = None,
    limit: Limit = None,
    case: Annotated[bool, typer.Option("--case", help="Print the stored case, to run it again.")] = False,
    units: Units = "si",
    plugin: Plugins = None,
    as_json: Json = False,
) -> None:
    """Print the summary of a stored history, sweep, section or plan."""
    from ..results.history import load_history
    from ..results.stored.netcdf import kind_of

    check_outputs(csv_file(csv, as_json), plot=plot, inputs=[file])
    load_plugins(plugin)
    kind = kind_of(file)
    if kind in ("section", "plan"):
        show_site(file, kind, csv, plot, period(residual), case, as_json)
        return
    if kind == "sweep":
        show_sweep(file, csv, plot, period(residual), limit, case, as_json)
        return
    history = load_history(file)
    if case:
        print(history._case, end="")
        return
    with located(file):
        _present(history, None, csv, plot, residual, as_json)


def _present(
    history: "History",
    output: Path | None,
    csv: str | None,
    plot: Path | None,
    residual: tuple[str, str] | None,
    as_json: bool,
) -> None:
    history.summary(period(residual))  # a bad period is refused before anything is written
    if plot:
        history.plot(plot)
    if output:
        history.save(output)
    if csv:
        write_csv(csv, history.to_csv())
    summary = history.summary(period(residual))  # the profiles may have added a warning
    if as_json:
        print_result(summary, [], as_json)
        return
    stream = sys.stderr if csv == "-" else sys.stdout
    print_rows(summary_rows(summary), summary["title"], stream)
    if table := strength_rows(summary):
        print(file=stream)
        print_rows(table, "The strength below is no stability check.", stream)
    stream.flush()
    note(summary["notes"])
    warn(summary["warnings"])
