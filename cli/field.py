"""The commands for field records."""

from collections.abc import Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import Annotated

import typer

from ..inputs.errors import InputError, located
from ..inputs.notices import Remarks
from ..inputs.presentation.rows.comparison import comparison_rows, fit_rows
from ..inputs.presentation.rows.forecast import forecast_rows, plate_table
from .options import CaseAtVertical, Json, Plot, Plugins, Units, X, Y, check_outputs, csv_file, number_or_text, period
from .output import print_result, progress_bar, write_csv
from .record_options import Listed, Reading, Siting, Until, read_instruments

RecordFile = Annotated[Path, typer.Argument(metavar="RECORD", help="A table of readings: CSV, text or xlsx.")]
_VARY = typer.Option(
    metavar="PATH[=LOW:HIGH][~PRIOR]",
    help="A parameter; layer.*.flow.cv or PATH,PATH is one factor on several. A prior is normal(MEAN,SD) or "
    "lognormal(MEDIAN,SIGMA). Repeat it for more.",
)


def compare(
    case: CaseAtVertical,
    record: RecordFile,
    reading: Reading,
    siting: Siting,
    listed: Listed = None,
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """Set a case beside settlement plates and piezometers."""
    from ..studies.field.compare import compare

    check_outputs(plot=plot)
    result = compare(case.open(), *read_instruments(record, reading, siting, listed))
    if plot:
        result.plot(plot)
    print_result(result.summary(), comparison_rows(result), as_json)


def fit(
    case: CaseAtVertical,
    record: RecordFile,
    reading: Reading,
    siting: Siting,
    vary: Annotated[list[str] | None, _VARY] = None,
    listed: Listed = None,
    until: Until = None,
    output: Annotated[Path | None, typer.Option("--output", "-o", metavar="FILE.toml", help="The fitted case.")] = None,
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """Fit parameters of a case to a record; by default, a factor on each kind of constant."""
    from ..cases.case_file import save_case
    from ..studies.field.fit import fit
    from ..studies.field.observations import records_until

    check_outputs(output, plot=plot)
    model = case.open()
    records, instruments = read_instruments(record, reading, siting, listed)
    with located(case.name):
        result = fit(
            model, records_until(records, number_or_text(until)) if until else records, vary or None, instruments
        )
    if plot:
        result.plot(plot)
    if output:
        save_case(result.case, output)
    print_result(result.summary(), fit_rows(result), as_json)


def forecast(
    record: RecordFile,
    reading: Reading,
    siting: Siting,
    at: Annotated[
        list[str] | None, typer.Option(metavar="DAY", help="The day, time or date. Repeat it for more.")
    ] = None,
    between: Annotated[
        tuple[str, str] | None, typer.Option(metavar="FROM TO", help="Give the settlement in this period too.")
    ] = None,
    until: Until = None,
    case: Annotated[str | None, typer.Option("--case", metavar="CASE", help="Fit this, not a generic column.")] = None,
    vary: Annotated[list[str] | None, _VARY] = None,
    hold_from: Annotated[str | None, typer.Option(metavar="DAY", help="When the last load was complete.")] = None,
    rate: Annotated[str | None, typer.Option(metavar="'10 mm/year'", help="Say when the rate falls to this.")] = None,
    residual: Annotated[
        str | None, typer.Option(metavar="LENGTH", help="Say when only this is left to settle before --at.")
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
    """Forecast the settlement of a plate, or of all the plates in a file, with a 90 % prediction interval."""
    from ..studies.forecast.plates import ForecastOptions, forecast_site

    check_outputs(csv_file(csv, as_json), report, plot=plot)
    if not case and (x or y):
        raise InputError("--x and --y pick a vertical of a case; add --case")
    if not (at := at or (list(between[1:]) if between else [])):
        raise InputError("give the day to forecast for (--at), or a period (--between)")
    records, days = reading.records(record), [number_or_text(day) for day in at]
    options: ForecastOptions = {
        "until": until and number_or_text(until),
        "case": CaseAtVertical(case, units, plugin, x, y).open() if case else None,
        "vary": vary,
        "instruments": siting.instruments(),
        "hold_from": hold_from and number_or_text(hold_from),
        "between": period(between),
    }
    is_single = len(records) == 1 == len(set(days))
    with nullcontext() if is_single else progress_bar("Plates") as progress:
        site = forecast_site(records, days, progress=progress, **options)
    single = site.plate(*records) if is_single else None
    limits = rate, residual and number_or_text(residual)
    summary: Remarks
    with located(place="--rate or --residual"):
        if single:
            summary = single.summary(*limits)
            rows: Sequence[Sequence[str]] = forecast_rows(single, summary)
        else:
            summary = site.summary(*limits)
            rows = plate_table(summary)
    if plot:
        (single or site).plot(plot)
    if report:
        site.report(report, *limits)
    if csv:
        write_csv(csv, site.to_csv(*limits))
    print_result(summary, () if csv == "-" else rows, as_json)
