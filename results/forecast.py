"""The result of a forecast."""

from collections.abc import Callable, Sequence
from copy import deepcopy
from dataclasses import dataclass
from datetime import timedelta
from typing import TYPE_CHECKING, NamedTuple, TypedDict, cast

import numpy as np

from ..cases.case import Case
from ..inputs.arrays import Array
from ..inputs.errors import InputError
from ..inputs.files import PathLike
from ..inputs.measures import Given, midnight
from ..inputs.notices import Notice, Remarks, remarks
from ..inputs.presentation.labelled import Contents, Labelled, Variable
from ..inputs.presentation.rows.forecast import forecast_rows
from ..inputs.records.record import Record
from ..inputs.units import DAYS_PER_YEAR, magnitude
from .derived.residual import largest_heave, largest_settlement, settlement_to_come
from .report.chapter import Chapter

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LAST_DATED_DAY = 2e6  # the calendar ends in the year 9999


class Construction(NamedTuple):
    """A classical method's points, its line through them, and the settlement that follows."""

    x: Array
    y: Array
    slope: float
    intercept: float
    labels: tuple[str, str]
    """`{unit}` stands for that of settlement."""
    powers: tuple[int, int]
    """Of settlement, in x and in y."""
    final: float | None
    curve: Callable[[Array], Array]


class ModelSummary(TypedDict):
    weight: float
    settlement_m: float | None
    reason: str | None


class Prediction(NamedTuple):
    """The recommended method's curves, from the first reading to the far future, each as [low, likeliest, high]."""

    days: Array
    now: int
    """The index of the last reading's day."""
    settlement: Array
    gained: Array
    """Since the last reading, and from then on."""
    creep: Array
    """The part of the likeliest `gained` that is assumed."""
    rmse: float
    models: dict[str, ModelSummary]
    between: tuple[Array, Array] | None = None
    """The days of the period that was asked about, and what is gained on them since its start."""

    def at(self, day: float) -> Array:
        """The low, likeliest and high settlement on one of `days`."""
        return self.settlement[:, np.searchsorted(self.days, day)]


class ForecastCurve(NamedTuple):
    """The likeliest settlement and its 90 % prediction interval, in m, against the record's days."""

    time: Array
    low: Array
    settlement: Array
    high: Array


class Workings(NamedTuple):
    """How a forecast was reached. A `Notice` in place of an answer says why there is none."""

    prediction: Prediction | Notice
    model: str
    """The name of the one that is fitted to the whole history."""
    classical: dict[str, Construction | Notice]
    last_reading: float
    load_changes: bool
    """Whether it does so before the day that is forecast."""
    case: Case | None
    offset: float
    """The case's day at the record's day 0."""


class MethodSummary(TypedDict):
    settlement_m: float | None
    final_m: float | None
    reason: str | None
    if_load_stayed: bool


class Reached(TypedDict):
    day: float | None
    earliest_day: float | None
    latest_day: float | None
    date: str | None
    earliest_date: str | None
    latest_date: str | None


class Between(TypedDict):
    from_day: float
    to_day: float
    from_date: str | None
    to_date: str | None
    settlement_m: float
    low_m: float
    high_m: float
    heave_m: float
    net_m: float


class ForecastSummary(Remarks):
    at_day: float | None
    at_date: str | None
    settlement_m: float | None
    low_m: float | None
    high_m: float | None
    method: str | None
    last_reading_day: float | None
    hold_from_day: float | None
    residual_m: float | None
    residual_low_m: float | None
    residual_high_m: float | None
    residual_settlement_m: float | None
    residual_heave_m: float | None
    between: Between | None
    rate_m_per_year: float | None
    rmse_m: float | None
    assumed_creep_m: float | None
    reach_days: float | None
    reach_over_hold: float | None
    rate_reached: Reached | None
    residual_reached: Reached | None
    methods: dict[str, MethodSummary]
    models: dict[str, ModelSummary] | None


def blank_summary(reason: Notice | None, notes: Sequence[str] = (), warnings: Sequence[str] = ()) -> ForecastSummary:
    """A summary with no figures yet. `reason` says why there is no forecast, if there is none."""
    if reason:
        warnings = [*warnings, Notice("no_forecast", "no forecast: {reason}", reason=reason)]
    figures = dict.fromkeys(key for key in ForecastSummary.__annotations__ if key not in Remarks.__annotations__)
    return cast(ForecastSummary, {**figures, "methods": {}, **remarks(notes, warnings)})


@dataclass(frozen=True, eq=False)
class Forecast(Labelled):
    """Settlements are in m, on the plate's own datum; times are the record's days.

    `low` and `high` are the ends of the 90 % prediction interval.
    """

    record: Record
    at: float
    now: float
    """The last reading that was used."""
    hold_from: float
    method: str
    _workings: Workings
    _earlier: "Callable[[], Sequence[Forecast]]"
    """Gives the same forecast from fewer readings, on a few earlier days."""
    notes: tuple[str, ...]
    warnings: tuple[str, ...]

    @property
    def settlement(self) -> float | None:
        """At `at`; None if the readings do not support a forecast."""
        return self._value(1)

    @property
    def low(self) -> float | None:
        return self._value(0)

    @property
    def high(self) -> float | None:
        return self._value(2)

    @property
    def curve(self) -> ForecastCurve:
        """From the first reading to `at`. It is interpolated to the readings' days, and NaN if they support none."""
        found, time = self._workings.prediction, np.union1d(self.record.time, [self.at])
        if isinstance(found, Notice):
            return ForecastCurve(time, *np.full((3, len(time)), np.nan))
        time = np.union1d(time, found.days[found.days <= self.at])
        return ForecastCurve(time, *(np.interp(time, found.days, each, np.nan, np.nan) for each in found.settlement))

    def summary(self, rate: Given | None = None, residual: Given | None = None) -> ForecastSummary:
        """As `softground forecast --json` prints it.

        With `rate` (m/day, or like `"10 mm/year"`) it says when the rate falls to that. With `residual` (m) it says
        from when no more than that remains to settle before `at`; heave is not taken off it.
        """
        found, reach, held = self._workings.prediction, max(self.at - self.now, 0.0), self.now - self.hold_from
        summary = blank_summary(found if isinstance(found, Notice) else None, self.notes, self.warnings)
        summary |= {
            "at_day": self.at,
            "at_date": self._date(self.at),
            "settlement_m": self.settlement,
            "low_m": self.low,
            "high_m": self.high,
            "method": self.method,
            "last_reading_day": self.now,
            "hold_from_day": self.hold_from,
            "reach_days": reach,
            "reach_over_hold": reach / held if held > 0 else None,
            "methods": self._methods(),
            "models": {} if isinstance(found, Notice) else deepcopy(found.models),
        }
        if isinstance(found, Notice):
            return summary
        days, gained = found.days[found.now :], found.gained
        at = int(np.searchsorted(days, self.at))
        apart = np.diff(days) > 1e-6 * (days[1:] - found.days[0])
        middles, rates = (days[:-1] + np.diff(days) / 2)[apart], (np.diff(gained) / np.diff(days))[:, apart]
        middles[0] = self.now
        summary["residual_low_m"], summary["residual_m"], summary["residual_high_m"] = gained[:, at].tolist()
        summary["residual_settlement_m"] = float(largest_settlement(gained[1, : at + 1]))
        summary["residual_heave_m"] = float(largest_heave(gained[1, : at + 1]))
        summary["between"] = found.between and self._between(*found.between)
        summary["assumed_creep_m"] = float(found.creep[at])
        summary["rmse_m"] = found.rmse
        summary["rate_m_per_year"] = float(rates[1, 0]) * DAYS_PER_YEAR
        if rate is not None:
            summary["rate_reached"] = self._reached(middles, _speeds(rates), _limit(rate, "m/day", "rate"))
        if residual is not None:
            remaining = settlement_to_come(gained[:, : at + 1])
            summary["residual_reached"] = self._reached(days[: at + 1], remaining, _limit(residual, "m", "residual"))
        return summary

    def plot(self, path: PathLike | None = None) -> "Figure":
        """Draw the forecast with its interval, how it moved as readings came in, and the classical constructions."""
        from .plots.figures import finish
        from .plots.forecast import draw_forecast

        return finish(draw_forecast(self, self._workings, self._earlier()), path)

    def _value(self, curve: int) -> float | None:
        found = self._workings.prediction
        return None if isinstance(found, Notice) else float(found.at(self.at)[curve])

    def _methods(self) -> dict[str, MethodSummary]:
        """The model of the whole history, and then the classical methods."""
        workings = self._workings
        blank = MethodSummary(settlement_m=None, final_m=None, reason=None, if_load_stayed=False)
        methods = {name: blank.copy() for name in (workings.model, *workings.classical)}
        if isinstance(workings.prediction, Notice):
            methods[workings.model]["reason"] = workings.prediction
        else:
            model = workings.prediction.models[workings.model]
            methods[workings.model] |= {"settlement_m": model["settlement_m"], "reason": model["reason"]}
        for name, found in workings.classical.items():
            if isinstance(found, Notice):
                methods[name]["reason"] = found
            elif self.at < self.hold_from:
                methods[name]["reason"] = Notice("before_hold", "the day asked for is before the hold")
            else:
                value, stayed = float(found.curve(np.array(self.at))), workings.load_changes
                methods[name] |= {"settlement_m": value, "final_m": found.final, "if_load_stayed": stayed}
        return methods

    def _between(self, days: Array, band: Array) -> Between:
        """The low side is taken on the day by which the likeliest curve has settled most."""
        _, likeliest, high = largest_settlement(band).tolist()
        deepest = int((band[1] - np.minimum.accumulate(band[1])).argmax())
        low = max(likeliest - float(band[1, deepest] - band[0, deepest]), 0.0)
        return {
            "from_day": float(days[0]),
            "to_day": float(days[-1]),
            "from_date": self._date(days[0]),
            "to_date": self._date(days[-1]),
            "settlement_m": likeliest,
            "low_m": min(low, likeliest),
            "high_m": max(high, likeliest),
            "heave_m": float(largest_heave(band[1])),
            "net_m": float(band[1, -1]),
        }

    def _reached(self, days: Array, band: Array, limit: float) -> Reached:
        ordered = np.minimum(band[0], band[1]), band[1], np.maximum(band[2], band[1])
        earliest, likeliest, latest = (_first_below(days, values, limit) for values in ordered)
        return {
            "day": likeliest,
            "earliest_day": earliest,
            "latest_day": latest,
            "date": self._date(likeliest),
            "earliest_date": self._date(earliest),
            "latest_date": self._date(latest),
        }

    def _date(self, day: float | None) -> str | None:
        if day is None or self.record.start_date is None or day > _LAST_DATED_DAY:
            return None
        return (midnight(self.record.start_date) + timedelta(days=day)).date().isoformat()

    def _chapters(self) -> list[Chapter]:
        summary = self.summary()
        return [Chapter("Forecast", forecast_rows(self, summary), summary["warnings"], self.plot(), notes=self.notes)]

    def _contents(self) -> Contents:
        record, (time, *band) = self.record, self.curve
        measured = np.full(len(time), np.nan)
        measured[np.searchsorted(time, record.time)] = record.settlement
        variables = {
            "time": Variable(("time",), "day", "time in the record", time),
            "measured_settlement": Variable(("time",), "m", "measured settlement", measured),
            "settlement": Variable(("time",), "m", "likeliest settlement", band[1]),
            "low": Variable(("time",), "m", "lower end of the 90 % prediction interval", band[0]),
            "high": Variable(("time",), "m", "upper end of the 90 % prediction interval", band[2]),
        }
        attributes = {"title": record.name, "warnings": "\n".join(self.summary()["warnings"])}
        return Contents(variables, ("time",), attributes, record.start_date)

    def _headline(self) -> str:
        if self.settlement is None:
            return f"none for day {self.at:g}: {self._workings.prediction}"
        return f"{self.settlement:.4g} m at day {self.at:g} (90 %: {self.low:.4g} to {self.high:.4g} m)"


def _first_below(days: Array, values: Array, limit: float) -> float | None:
    """From when the values stay under the limit."""
    above = np.flatnonzero(values > limit)
    if not len(above):
        return float(days[0])
    if above[-1] == len(days) - 1:
        return None
    pair = [above[-1] + 1, above[-1]]
    return float(np.interp(limit, values[pair], days[pair]))


def _speeds(rates: Array) -> Array:
    """Ground that rebounds is still moving, so a rate counts by its size. `rates` are [low, likeliest, high]."""
    sizes = np.abs(rates)
    return np.array([np.where(rates[1] < 0, sizes[1], np.maximum(rates[0], 0)), sizes[1], sizes[1:].max(axis=0)])


def _limit(value: Given, unit: str, key: str) -> float:
    if not (limit := magnitude(value, unit)) > 0:
        raise InputError("must be above 0", key)
    return limit
