"""Distributions, for a sweep's samples and a fit's priors and bounds."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..inputs.arrays import Array
from ..inputs.errors import InputError
from ..inputs.measures import Given, Measure, as_date
from ..inputs.units import magnitude, split_unit, tidy


def number(value: object, unit: str) -> float:
    """A plain number, which is in m, day and kPa, or a quantity; either may be text."""
    try:
        return magnitude(float(tidy(value)) if isinstance(value, str) else value, unit)
    except InputError:
        raise
    except (ValueError, TypeError):
        return magnitude(str(value), unit) if unit else float(Measure().read(value))


def with_shared_unit(values: Sequence[object]) -> list[object]:
    """In `1,2,4 m2/yr` the unit is meant for all. Only text is changed: Python's numbers stay in m, day and kPa."""
    parts = [split_unit(value) if isinstance(value, str) and not as_date(value) else ("", "") for value in values]
    units = {unit for _, unit in parts if unit}
    bare = [bool(digits) and not unit for digits, unit in parts]
    if len(units) > 1 and any(bare):
        raise InputError("some values have no unit, and the others differ in theirs; give each its unit")
    return [f"{value} {''.join(units)}" if alone else value for value, alone in zip(values, bare, strict=True)]


@dataclass(frozen=True)
class Uniform:
    """Equally likely from `low` to `high`. In a fit these are bounds."""

    low: Given
    high: Given

    def in_unit(self, unit: str) -> "Uniform":
        low, high = (number(each, unit) for each in with_shared_unit([self.low, self.high]))
        if not low < high:
            raise InputError(f"the range {low:g} to {high:g} is empty; give the lower end first")
        return Uniform(low, high)

    def from_score(self, score: Array) -> Array:
        """The value at the same quantile as a standard normal score."""
        from scipy.special import ndtr

        low, high = float(self.low), float(self.high)
        return np.asarray(low + (high - low) * ndtr(score))


@dataclass(frozen=True)
class Normal:
    """With its `mean` and its standard deviation `sd`."""

    mean: Given
    sd: Given

    def in_unit(self, unit: str) -> "Normal":
        mean, sd = (number(each, unit) for each in with_shared_unit([self.mean, self.sd]))
        if not sd > 0:
            raise InputError("the standard deviation must be above 0")
        return Normal(mean, sd)

    def from_score(self, score: Array) -> Array:
        return np.asarray(float(self.mean) + float(self.sd) * score)

    def score(self, value: Array) -> Array:
        return np.asarray((value - float(self.mean)) / float(self.sd))


@dataclass(frozen=True)
class LogNormal:
    """`sigma` is the standard deviation of the natural logarithm: 0.3 is about ±30 %."""

    median: Given
    sigma: Given

    def in_unit(self, unit: str) -> "LogNormal":
        median, sigma = number(self.median, unit), number(self.sigma, "")
        if not (median > 0 and sigma > 0):
            raise InputError("the median and sigma must be above 0")
        return LogNormal(median, sigma)

    def from_score(self, score: Array) -> Array:
        return np.asarray(float(self.median) * np.exp(float(self.sigma) * score))

    def score(self, value: Array) -> Array:
        return np.asarray(np.log(np.maximum(value, 1e-300) / float(self.median)) / float(self.sigma))


Distribution = Uniform | Normal | LogNormal
_NAMED: dict[str, type[Distribution]] = {"uniform": Uniform, "normal": Normal, "lognormal": LogNormal}


def parse_distribution(text: str) -> Distribution | None:
    """`normal(MEAN, SD)`, `lognormal(MEDIAN, SIGMA)`, `uniform(LOW, HIGH)` or `LOW:HIGH`; None for other text."""
    text = tidy(text)
    if match := re.fullmatch(r"([A-Za-z]+) ?(?:\((.*)\)|:(.*))", text):
        arguments = re.split("[,:]", match[2] or match[3] or "")
        if match[1].lower() not in _NAMED or len(arguments) != 2:
            raise InputError(
                f"'{text}' is not known; use normal(MEAN,SD), lognormal(MEDIAN,SIGMA) or uniform(LOW,HIGH)"
            )
        return _NAMED[match[1].lower()](*arguments)
    return Uniform(*text.split(":")) if text.count(":") == 1 else None
