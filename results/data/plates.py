"""The forecasts of a site's plates, as numbers and as a table."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ...inputs.presentation.labelled import Contents, Variable
from ...inputs.presentation.units import RATE, SETTLEMENT
from .forecast import ForecastData
from .table import csv_text

_FIGURES = {
    "last_reading_day": ("day", "time of the last reading used"),
    "last_reading_m": ("m", "last reading used"),
    "settlement_m": ("m", "likeliest settlement"),
    "low_m": ("m", "lower end of the 90 % band"),
    "high_m": ("m", "upper end of the 90 % band"),
    "residual_m": ("m", "likeliest settlement still to come"),
    "residual_low_m": ("m", "lower end of its 90 % band"),
    "residual_high_m": ("m", "upper end of its 90 % band"),
    "rate_m_per_year": ("m/year", "rate at the last reading"),
}
_REACHED = {"rate_reached": "Rate reached", "residual_reached": "Residual reached"}


class Entry(NamedTuple):
    """One plate on one of the days asked for: its forecast, or why there is none."""

    plate: str
    forecast: ForecastData | str


@dataclass(frozen=True, eq=False)
class SiteForecastData:
    """The numbers of a `SiteForecast`: for each plate in turn, an entry for each day asked for."""

    _entries: tuple[Entry, ...]
    at: tuple[Any, ...]
    """The days or dates, as they were asked for."""

    def summary(self, rate: Any = None, residual: Any = None) -> dict[str, Any]:
        """As `softground forecast --json` prints it for several plates or days. See `Forecast.summary`."""
        found = [None if isinstance(each, str) else each.summary(rate, residual) for _, each in self._entries]
        blank = dict.fromkeys(next(filter(None, found), _FIGURES))
        plates = []
        for (name, forecast), own in zip(self._entries, found, strict=True):
            if isinstance(forecast, str) or own is None:
                own = {**blank, "methods": {}, "notes": [], "warnings": [f"no forecast: {forecast}"]}
                own |= {"last_reading_m": None, "reason": forecast}
            else:
                reason = None if own["settlement_m"] is not None else own["warnings"][-1]
                own |= {"last_reading_m": _last_reading(forecast), "reason": reason}
            plates.append({"plate": name, **own})
        return {"plates": plates, **{kind: _remarks(plates, kind) for kind in ("notes", "warnings")}}

    def to_csv(self, rate: Any = None, residual: Any = None) -> str:
        """A row for each plate and day, in m and days."""
        plates = self.summary(rate, residual)["plates"]

        def numbers(values: Any) -> Any:
            return np.array(list(values), float)

        columns: dict[str, Any] = {
            "plate": [_inert(each["plate"]) for each in plates],
            "at_day": numbers(each.get("at_day") for each in plates),
            "at_date": [each.get("at_date") for each in plates],
            **{key: numbers(each[key] for each in plates) for key in _FIGURES},
        }
        for key in _REACHED:
            if any(each.get(key) for each in plates):
                columns[f"{key}_day"] = numbers((each[key] or {}).get("day") for each in plates)
                columns[f"{key}_date"] = [(each[key] or {}).get("date") for each in plates]
        for name in dict.fromkeys(name for each in plates for name in list(each["methods"])[1:]):
            columns[f"{name}_m"] = numbers(each["methods"].get(name, {}).get("settlement_m") for each in plates)
        columns["reason"] = [_inert(each["reason"] or "") for each in plates]
        columns["warnings"] = [_inert(" | ".join(each["warnings"])) for each in plates]
        return csv_text(columns)

    def _contents(self) -> Contents:
        summary, along, days = self.summary(), ("plate", "at"), len(self.at)
        plates = summary["plates"]
        variables = {
            "plate": Variable(("plate",), "", "name of the plate", [each["plate"] for each in plates[::days]]),
            "at": Variable(("at",), "", "day or date asked for", list(map(str, self.at))),
        }
        for key, (unit, meaning) in _FIGURES.items():
            values = np.array([each[key] for each in plates], float).reshape(-1, days)
            variables[key.removesuffix("_m")] = Variable(along, unit, meaning, values)
        reasons = np.reshape([each["reason"] or "" for each in plates], (-1, days))
        variables["reason"] = Variable(along, "", "why there is no forecast", reasons)
        return Contents(variables, along, {"warnings": "\n".join(summary["warnings"])})


def _last_reading(forecast: ForecastData) -> float:
    record = forecast.record
    assert record.settlement is not None
    known = np.isfinite(record.settlement)
    return float(np.interp(forecast.now, record.time[known], record.settlement[known]))


def _inert(text: str) -> str:
    """Text that a spreadsheet will not take for a formula."""
    return "'" * text.startswith(("=", "+", "-", "@")) + text


def _remarks(plates: list[dict[str, Any]], kind: str) -> list[str]:
    """Each once, after the names of its plates unless it holds for them all."""
    owners: dict[str, dict[str, None]] = {}
    for each in plates:
        for text in each[kind]:
            owners.setdefault(text, {})[each["plate"]] = None
    count = len({each["plate"] for each in plates})
    return [text if len(names) == count else f"{', '.join(names)}: {text}" for text, names in owners.items()]


def plate_table(summary: dict[str, Any]) -> list[list[str]]:
    """The headings, and a row for each plate and day, for the terminal and the report."""
    plates = summary["plates"]
    reached = [key for key in _REACHED if any(each.get(key) for each in plates)]

    def length(value: float | None) -> str:
        return "-" if value is None else SETTLEMENT.number(value, "z.3f")

    def when(day: float | None, date: str | None, otherwise: str) -> str:
        return otherwise if day is None else date or f"day {day:.0f}"

    lengths = map(SETTLEMENT.heading, ("Last read", "Forecast", "90 % band", "To come"))
    rows = [["Plate", "At", *lengths, RATE.heading("Rate"), *(_REACHED[key] for key in reached), "Warnings"]]
    for each in plates:
        rate, has_number = each["rate_m_per_year"], each["settlement_m"] is not None
        row = [each["plate"], when(each.get("at_day"), each.get("at_date"), "-"), length(each["last_reading_m"])]
        row += [
            length(each["settlement_m"]),
            f"{length(each['low_m'])} to {length(each['high_m'])}" * has_number or "-",
        ]
        row += [length(each["residual_m"]), "-" if rate is None else RATE.number(rate, "z.0f")]
        row += [when(each[key]["day"], each[key]["date"], "not in sight") if each[key] else "-" for key in reached]
        rows.append([*row, str(len(each["warnings"]) or "") if has_number else "no forecast"])
    return rows
