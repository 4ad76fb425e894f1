"""The numeric types of a model's fields: a unit and a range each."""

import math
import re
from dataclasses import dataclass
from datetime import date, datetime
from numbers import Real
from typing import TYPE_CHECKING, Annotated, Any, SupportsFloat, Union, cast

from pydantic_core import core_schema

from . import limits
from .errors import InputError
from .units import SECONDS_PER_DAY, magnitude, quantity, tidy

if TYPE_CHECKING:
    import numpy as np

    from .arrays import Condition, PerRun

Given = str | SupportsFloat
"""A value as a user gives it: a number in m, day and kPa, text with a unit such as `"9 m"`, or a pint quantity."""

When = Union[Given, date, "np.datetime64"]
"""A time as a user gives it: a day, text such as `"20 year"`, or a date."""

Interval = tuple[When, When]
"""The start and the end of a period, such as that of the residual settlement."""

_DATE = re.compile(r"(\d{4}) ?[-/.年] ?(\d{1,2}) ?[-/.月] ?(\d{1,2})日?(?:[ T](\d\d?):(\d\d)(?::(\d\d))?)?")


def as_date(value: object) -> date | None:
    """The date that `value` is, or spells with the year first; None if it is something else."""
    if type(value).__name__ == "datetime64":  # numpy's, which is not imported here
        value = cast("np.datetime64", value).astype("datetime64[s]").item()
    if isinstance(value, datetime):
        return value.replace(tzinfo=None)
    if isinstance(value, date):
        return value
    if not (match := isinstance(value, str) and _DATE.fullmatch(tidy(value))):
        return None
    year, month, day, hour, minute, second = (int(part or 0) for part in match.groups())
    try:
        return datetime(year, month, day, hour, minute, second) if match[4] else date(year, month, day)
    except ValueError:
        raise InputError(f"{value!r} is not in the calendar; write year-month-day") from None


def midnight(day: date) -> datetime:
    """A date as a moment. A moment stays as it is."""
    return day if isinstance(day, datetime) else datetime(day.year, day.month, day.day)


def days_between(start: date, end: date) -> float:
    return (midnight(end) - midnight(start)).total_seconds() / SECONDS_PER_DAY


def day_of(moment: When, start_date: date | None) -> float:
    """Days from the start. An ensemble's array of days is returned as it is."""
    if isinstance(moment, float) or type(moment).__name__ == "ndarray":
        return cast(float, moment)
    if not (day := as_date(moment)):
        return magnitude(moment, "day")
    if start_date is None:
        raise InputError(f"{day} is a date, but the case has no start_date; add one, or give days")
    return days_between(start_date, day)


@dataclass(frozen=True)
class Measure:
    """Marks a field as a number: `Annotated[float, Measure("kPa", above=0)]`.

    The value is held in `unit`, which is made of m, day and kPa (or kN). Without a unit it is a plain number.
    """

    unit: str = ""
    above: float = -math.inf
    at_least: float = -math.inf
    below: float = math.inf
    at_most: float = math.inf
    dates: bool = False
    """Whether a calendar date may stand for the number."""

    def admits(self, value: "PerRun") -> "Condition":
        """Whether a number, or each of an array, is finite and in range."""
        return (value > self.above) & (value >= self.at_least) & (value < self.below) & (value <= self.at_most)

    @property
    def bounds(self) -> tuple[float, float]:
        return max(self.above, self.at_least), min(self.below, self.at_most)

    @property
    def _limits(self) -> str:
        sides = {"above": self.above, "at least": self.at_least, "below": self.below, "at most": self.at_most}
        words = [f"{side} {limit:g} {self.unit}".strip() for side, limit in sides.items() if math.isfinite(limit)]
        return " and ".join(words)

    @property
    def demand(self) -> str:
        """The range in words."""
        return f"must be {self._limits or 'finite'}"

    @property
    def accepts(self) -> str:
        """What may be given, for `help`."""
        return (self._limits or "any number") + (", or a date" if self.dates else "")

    def read(self, value: object) -> Any:
        """The value as the field holds it: a float, or with `dates` perhaps a date."""
        return (self.dates and as_date(value)) or self._number(value)

    def _number(self, value: object) -> float:
        if isinstance(value, list | tuple):
            raise InputError("takes one value, not a list; where a soil's constant varies with depth, split the layer")
        number = quantity(value, self.unit) if self.unit else _plain(value)
        if not self.admits(number):
            raise InputError(f"{self.demand}, not {getattr(number, 'text', number)}")
        return number

    def _validate(self, value: object) -> object:
        """What pydantic calls. A subclass overrides it for a field that holds several such numbers."""
        return self.read(value)

    def __get_pydantic_core_schema__(self, source: object, handler: object) -> core_schema.CoreSchema:
        return core_schema.no_info_plain_validator_function(self._validate)


def _plain(value: object) -> float:
    try:
        if isinstance(value, str):
            return float(tidy(value))
        if isinstance(value, Real) and not isinstance(value, bool):
            return float(value)
    except (ValueError, OverflowError):
        pass
    raise InputError(f"{str(value)[:40]!r} is not a plain number; write one like 0.25, with no unit")


Positive = Annotated[float, Measure(above=0)]
Length = Annotated[float, Measure("m", above=0, at_most=1e5)]
Distance = Annotated[float, Measure("m", at_least=-1e5, at_most=1e5)]
Stress = Annotated[float, Measure("kPa", above=0, at_most=1e7)]
Pressure = Annotated[float, Measure("kPa", at_least=-1e7, at_most=1e7)]
UnitWeight = Annotated[float, Measure("kN/m^3", above=0, at_most=100)]
SpecificGravity = Annotated[float, Measure(at_least=1, at_most=10)]
Permeability = Annotated[float, Measure("m/day", above=0)]
Diffusivity = Annotated[float, Measure("m^2/day", above=0)]
Percent = Annotated[float, Measure("%", above=0)]
Period = Annotated[float, Measure("day", above=0, at_most=limits.LATEST_DAY)]
MOMENT = Measure("day", at_least=0, at_most=limits.LATEST_DAY, dates=True)
Moment = Annotated[float | date, MOMENT]
