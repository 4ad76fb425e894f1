"""The command for reports, and the studies that go into one."""

import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..inputs.errors import InputError, SoftgroundError, located
from ..inputs.notices import Notice
from .options import Plugins, Residual, Units, check_outputs, load_plugins, number_or_text, option, period
from .output import note, warn
from .record_options import Reading, Siting

if TYPE_CHECKING:
    from ..inputs.measures import Interval
    from ..inputs.records.record import Record
    from ..results.history import History
    from ..results.plan import Plan
    from ..results.report.chapter import HasChapters
    from ..results.section import Section
    from ..studies.field.observations import Instruments


def report(
    file: Annotated[Path, typer.Argument(metavar="FILE.h5")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE.html")],
    reading: Reading,
    siting: Siting,
    record: Annotated[Path | None, option("RECORD", "Compare with this, and forecast from it.", "--record")] = None,
    at: Annotated[str | None, option("DAY", "The record's day or date to forecast for; by default the end.")] = None,
    residual: Residual = None,
    units: Units = "si",
    plugin: Plugins = None,
) -> None:
    """Write the report of a stored history, section or plan, as one HTML file."""
    from ..results.history import History
    from ..results.loading import load_result
    from ..results.sweep import Sweep

    check_outputs(output)
    if at and not record:
        raise InputError("--at is the day of a forecast; add --record")
    load_plugins(plugin)
    studies: list[HasChapters]
    result, between = load_result(file), period(residual)
    with located(file):
        if isinstance(result, Sweep):
            raise InputError("is a softground sweep, which has no report; give a history, a section or a plan")
        if isinstance(result, History):
            history, studies = result, sections_of(result, between)
        else:
            site = _solved_again(result, between) if between else result
            history, studies = _deepest_vertical(site), [site]
        field = _field_studies(history, reading.record(record), siting.instruments(), at) if record else []
        write_report(history, output, between, [*studies, *field])


def write_report(
    history: "History", output: Path, between: "Interval | None", studies: Iterable["HasChapters"]
) -> None:
    history.report(output, residual=between, include=studies)
    print(f"Wrote {output}", file=sys.stderr)


def sections_of(history: "History", between: "Interval | None") -> list["HasChapters"]:
    """The section, if the case lists its verticals, with the history's residual period."""
    from ..studies.site.section import section

    if not (history.case.section and history.case.section.x):
        return []
    summary = history.summary(between)
    return [section(history.case, residual=(summary["residual_from_day"], summary["residual_to_day"]))]


def _solved_again(site: "Section | Plan", between: "Interval") -> "Section | Plan":
    """For another residual period, whose days it may lack."""
    from ..results.plan import Plan
    from ..studies.site.plan import plan
    from ..studies.site.section import section

    if isinstance(site, Plan):
        return plan(site.case, site.x, site.y, residual=between)
    return section(site.case, site.x if site.along == "x" else site.x[0], site.y, residual=between)


def _deepest_vertical(site: "Section | Plan") -> "History":
    from ..studies.run import run

    summary = site.summary()
    case = site.case.at(summary["largest_settlement_x_m"], summary["largest_settlement_y_m"])
    return run(case, residual=site.period)


def _field_studies(
    history: "History", record: "Record", siting: "Instruments | None", at: str | None
) -> list["HasChapters"]:
    """The comparison; and a forecast, if it is asked for or the plate's readings stop before the run does."""
    from ..studies.field.compare import compare
    from ..studies.field.observations import Observations
    from ..studies.forecast.forecast import forecast

    case, end = history.case, float(history.time[-1])
    comparison = compare(case, record, siting)
    note(comparison.notes)
    if not (at or (comparison.settlement and comparison.settlement.time[-1] < end)):
        return [comparison]
    day = number_or_text(at) if at else end - Observations(case, record, siting).offset
    try:
        return [comparison, forecast(record, day, case=case, instruments=siting)]
    except SoftgroundError as error:
        if at:
            raise
        warn([Notice("report_lacks_forecast", "the report has no forecast: {reason}", reason=str(error))])
        return [comparison]
