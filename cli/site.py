"""The commands for many verticals of a site."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..inputs.errors import located
from ..inputs.presentation.rows.site import plan_rows, section_rows, vertical_rows
from .options import CaseFile, Json, Plot, Residual, check_outputs, csv_file, number_or_text, option, period
from .output import print_result, progress_bar, write_csv

if TYPE_CHECKING:
    from ..inputs.measures import Interval
    from ..results.plan import Plan
    from ..results.section import Section

_LIST = "A,B,C or START:STOP:COUNT, in m unless a unit follows"
Output = Annotated[Path | None, option("FILE.h5", "Store the result.", "--output", "-o")]
Csv = Annotated[str | None, option("FILE", "Write a row for each vertical; - is standard output.")]


def _checked_length(text: str | None) -> str | None:
    if text is not None:
        from ..results.site import length_of_slope

        length_of_slope(number_or_text(text))
    return text


_SLOPE_LENGTH = "Slopes are measured over this; 5 m by default."
SlopeLength = Annotated[str | None, typer.Option(metavar="LENGTH", help=_SLOPE_LENGTH, callback=_checked_length)]
_FEW = 60  # verticals that are worth listing


def section(
    case: CaseFile,
    x: Annotated[str | None, option("LIST", f"The verticals: {_LIST}.", "--x")] = None,
    y: Annotated[
        str | None, option("LIST", "Where the section's line lies; or several, to run along y at one x.", "--y")
    ] = None,
    output: Output = None,
    csv: Csv = None,
    plot: Plot = None,
    residual: Residual = None,
    slope_length: SlopeLength = None,
    as_json: Json = False,
) -> None:
    """Solve the verticals of a cross-section, for the trough."""
    from ..studies.site.section import section

    check_outputs(output, csv_file(csv, as_json), plot=plot)
    model = case.open()
    with located(case.name):
        with progress_bar("Verticals", logged=True) as progress:
            result = section(model, x, y, residual=period(residual), progress=progress)
        present_site(result, output, csv, plot, None, slope_length, as_json)


def plan(
    case: CaseFile,
    x: Annotated[str | None, option("LIST", f"The grid's x: {_LIST}.", "--x")] = None,
    y: Annotated[str | None, option("LIST", "The grid's y, likewise.", "--y")] = None,
    spacing: Annotated[str | None, option("LENGTH", "The step along an axis that is not given.")] = None,
    output: Output = None,
    csv: Csv = None,
    plot: Plot = None,
    residual: Residual = None,
    slope_length: SlopeLength = None,
    as_json: Json = False,
) -> None:
    """Solve a grid of verticals, for a contour map."""
    from ..studies.site.plan import plan

    check_outputs(output, csv_file(csv, as_json), plot=plot)
    model = case.open()
    with located(case.name):
        with progress_bar("Verticals", logged=True) as progress:
            result = plan(model, x, y, spacing=spacing, residual=period(residual), progress=progress)
        present_site(result, output, csv, plot, None, slope_length, as_json)


def present_site(
    result: "Section | Plan",
    output: Path | None,
    csv: str | None,
    plot: Path | None,
    between: "Interval | None",
    slope_length: str | None,
    as_json: bool,
) -> None:
    from ..results.plan import Plan
    from ..results.site import SiteSummary

    summary: SiteSummary
    length = slope_length and number_or_text(slope_length)
    if isinstance(result, Plan):
        summary = grid = result.summary(between, slope_length=length)
        rows, table = plan_rows(grid), []
        draw: Callable[[Path, Interval | None], object] = result.plot
    else:
        summary = line = result.summary(between, slope_length=length)
        rows, table = section_rows(line), vertical_rows(line)
        draw = partial(result.plot, slope_length=length)
    if plot:
        draw(plot, between)
    if output:
        result.save(output)
    if csv:
        write_csv(csv, result.to_csv(between))
    print_result(summary, rows, as_json, result.title, above=table if len(result.x) <= _FEW else (), csv=csv)
