"""The commands for field records."""

from pathlib import Path
from typing import Annotated, Any

import typer

from ..inputs.errors import InputError, located
from ..inputs.presentation.units import SETTLEMENT, as_written, shown
from .options import CaseName, Json, Plot, Plugins, Units, X, Y, check_outputs, csv_file, number_or_text, open_case
from .output import note, print_result, progress_bar, warn, write_csv
from .record_options import Listed, Reading, Siting, read_instruments, with_option_groups

RecordFile = Annotated[Path, typer.Argument(metavar="RECORD", help="A table of readings: CSV, text or xlsx.")]
Until = Annotated[str | None, typer.Option(metavar="DAY", help="Use only the readings up to this day or date.")]
_VARY = typer.Option(
    metavar="PATH[=LOW:HIGH][~PRIOR]",
    help="A parameter; layer.*.flow.cv or PATH,PATH is one factor on several. A prior is normal(MEAN,SD) or "
    "lognormal(MEDIAN,SIGMA). Repeat it for more.",
)


@with_option_groups
def compare(
    case: CaseName,
    record: RecordFile,
    reading: Reading,
    siting: Siting,
    listed: Listed = None,
    plot: Plot = None,
    x: X = None,
    y: Y = None,
    units: Units = "si",
    plugin: Plugins = None,
    as_json: Json = False,
) -> None:
    """Set a case beside settlement plates and piezometers."""
    from ..results.data.comparison import comparison_rows
    from ..studies.field.compare import compare

    check_outputs(plot=plot, inputs=[case, record, *reading.files])
    result = compare(open_case(case, plugin, x, y), *read_instruments(record, reading, siting, listed, [plot]))
    if plot:
        result.plot(plot)
    summary = result.summary()
    print_result(summary, comparison_rows(summary), as_json)


@with_option_groups
def fit(
    case: CaseName,
    record: RecordFile,
    vary: Annotated[list[str], _VARY],
    reading: Reading,
    siting: Siting,
    listed: Listed = None,
    until: Until = None,
    output: Annotated[Path | None, typer.Option("--output", "-o", metavar="FILE.toml", help="The fitted case.")] = None,
    plot: Plot = None,
    x: X = None,
    y: Y = None,
    units: Units = "si",
    plugin: Plugins = None,
    as_json: Json = False,
) -> None:
    """Fit parameters of a case to a record."""
    from ..cases.case_file import save_case
    from ..results.data.comparison import comparison_rows
    from ..studies.field.fit import fit

    check_outputs(output, plot=plot, inputs=[case, record, *reading.files])
    model = open_case(case, plugin, x, y)
    readings, sitings = read_instruments(record, reading, siting, listed, [output, plot])
    with located(case):
        result = fit(model, _until(readings, number_or_text(until)) if until else readings, vary, sitings)
    if plot:
        result.plot(plot)
    if output:
        save_case(result.case, output)
    summary = result.summary()
    rows = []
    for name, value in result.parameters.items():
        unit = result.units[name]
        kind = shown(unit) if unit == "factor" else as_written(model.value(name), unit)
        low, high = (kind.number(end) for end in result.intervals[name])
        rows.append((name, f"{kind.text(value)}  (90 %: {low} to {high})"))
    if len(rows) > 1:
        lines = ("  ".join(f"{value:+.2f}" for value in row) for row in result.correlation)
        rows += [("" if index else "Correlations", line) for index, line in enumerate(lines)]
    if summary["rmse_before_m"] is not None and not result.after._has_many:
        rows.append(("RMS error as given", SETTLEMENT.text(summary["rmse_before_m"], ".3g")))
    print_result(summary, rows + comparison_rows(summary), as_json)


def _until(readings: Any, moment: Any) -> Any:
    if not isinstance(readings, dict):
        return readings.until(moment)
    return {name: each if isinstance(each, InputError) else each.until(moment) for name, each in readings.items()}


@with_option_groups
def forecast(
    record: RecordFile,
    at: Annotated[list[str], typer.Option(metavar="DAY", help="The day, time or date. Repeat it for more.")],
    reading: Reading,
    siting: Siting,
    until: Until = None,
    case: Annotated[str | None, typer.Option("--case", metavar="CASE", help="Fit this, not a generic column.")] = None,
    vary: Annotated[list[str] | None, _VARY] = None,
    hold_from: Annotated[str | None, typer.Option(metavar="DAY", help="When the last load was complete.")] = None,
    rate: Annotated[str | None, typer.Option(metavar="'10 mm/year'", help="Say when the rate falls to this.")] = None,
    residual: Annotated[
        str | None, typer.Option(metavar="LENGTH", help="Say when only this is left before --at.")
    ] = None,
    csv: Annotated[str | None, typer.Option(metavar="FILE", help="A row for each plate and day; - prints it.")] = None,
    report: Annotated[Path | None, typer.Option(metavar="FILE.html", help="Write a report of the plates.")] = None,
    plot: Plot = None,
    x: X = None,
    y: Y = None,
    units: Units = "si",
    plugin: Plugins = None,
    as_json: Json = False,
) -> None:
    """Forecast the settlement of a plate, or of all the plates in a file, with a 90 % band."""
    from ..results.data.forecast_rows import forecast_rows
    from ..results.data.plates import plate_table
    from ..studies.forecast.plates import forecast_site

    check_outputs(csv_file(csv, as_json), report, plot=plot, inputs=[case, record, *reading.files])
    if not case and (x or y):
        raise InputError("--x and --y pick a vertical of a case; add --case")
    records, days = reading.records(record), [number_or_text(day) for day in at]
    options = {
        "until": until and number_or_text(until),
        "case": open_case(case, plugin, x, y) if case else None,
        "vary": vary,
        "instruments": siting.instruments(),
        "hold_from": hold_from and number_or_text(hold_from),
    }
    if len(records) == 1 == len(set(days)):
        site = forecast_site(records, days, progress=None, **options)
        single = site.plate(*records)
    else:
        with progress_bar("Plates") as progress:
            site, single = forecast_site(records, days, progress=progress, **options), None
    result, limits = single or site, (rate, residual and number_or_text(residual))
    with located(place="--rate or --residual"):
        summary = result.summary(*limits)
    if plot:
        result.plot(plot)
    if report:
        site.report(report, *limits)
    if csv:
        write_csv(csv, site.to_csv(*limits))
    if csv == "-":
        note(summary["notes"])
        warn(summary["warnings"])
    else:
        print_result(summary, forecast_rows(summary) if single else plate_table(summary), as_json)
