"""The labelled arrays of the results that have no file, and what every result says beside its arrays."""

import tomllib
from collections.abc import Sequence
from datetime import date

import numpy as np

from ...cases.case import Case
from ...inputs.measures import as_date
from ...inputs.presentation.labelled import Contents, Variable
from .comparison import ComparisonData, Series
from .forecast import ForecastData

_SERIES = {"plate": ("m", "settlement"), "piezometer": ("kPa", "pore pressure")}


def heading(case: Case | str, warnings: Sequence[str]) -> tuple[dict[str, str], date | None]:
    """The attributes and the start date. A stored case is only read as TOML, so that its laws are not needed."""
    written = tomllib.loads(case) if isinstance(case, str) else vars(case)
    return {"title": written.get("title", ""), "warnings": "\n".join(warnings)}, as_date(written.get("start_date"))


def comparison_contents(
    comparison: ComparisonData, warnings: Sequence[str] = (), before: ComparisonData | None = None
) -> Contents:
    """On the days of all readings, with NaN where an instrument has none."""
    present = _by_variable(comparison)
    time = np.unique(np.concatenate([series.time for series in present.values()]))
    variables = {"time": Variable(("time",), "day", "time since the start", time)}
    for name, series in present.items():
        units, words = _SERIES[series.kind]
        columns = {
            f"measured_{name}": (f"measured {words}", series.time, series.measured),
            name: (f"computed {words}", series.time, series.computed),
            f"{name}_error": (f"computed less measured {words}", series.time, series.error),
        }
        if before is not None:
            first = _by_variable(before)[name]
            columns[f"{name}_before"] = (f"computed {words}, before the fit", first.time, first.computed)
        for key, (meaning, days, values) in columns.items():
            spread = np.full(len(time), np.nan)
            spread[np.isin(time, days)] = values[np.isin(days, time)]
            variables[key] = Variable(("time",), units, meaning, spread)
    return Contents(variables, ("time",), *heading(comparison.case, [*comparison.warnings, *warnings]))


def _by_variable(comparison: ComparisonData) -> dict[str, Series]:
    """Among many instruments, each variable ends in its instrument's name."""
    return {
        _SERIES[series.kind][1].replace(" ", "_") + f"_{name}" * comparison._has_many: series
        for name, series in comparison.instruments.items()
    }


def forecast_contents(forecast: ForecastData) -> Contents:
    """From the first reading to `at`. It is interpolated to the readings' days, and NaN if they support none."""
    record, found = forecast.record, forecast._prediction
    time = np.union1d(record.time, [forecast.at])
    band = np.full((3, len(time)), np.nan)
    if not isinstance(found, str):
        time = np.union1d(time, found.days[found.days <= forecast.at])
        band = np.array([np.interp(time, found.days, each, np.nan, np.nan) for each in found.settlement])
    measured = np.full(len(time), np.nan)
    measured[np.searchsorted(time, record.time)] = record.settlement
    variables = {
        "time": Variable(("time",), "day", "time in the record", time),
        "measured_settlement": Variable(("time",), "m", "measured settlement", measured),
        "settlement": Variable(("time",), "m", "likeliest settlement", band[1]),
        "low": Variable(("time",), "m", "lower end of the 90 % band", band[0]),
        "high": Variable(("time",), "m", "upper end of the 90 % band", band[2]),
    }
    attributes = {"title": record.name, "warnings": "\n".join(forecast.summary()["warnings"])}
    return Contents(variables, ("time",), attributes, record.start_date)
