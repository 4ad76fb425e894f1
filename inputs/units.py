"""Quantities with units, converted to m, day and kPa.

The everyday units are in a table, because loading pint takes longer than a whole run. Any other goes to pint.
A mass stands for its weight under standard gravity, as in `t/m2` and `g/cm3`.
"""

import math
import re
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import accumulate
from typing import TYPE_CHECKING, Self, SupportsFloat

from .errors import InputError
from .languages.vocabulary import unit_spellings

if TYPE_CHECKING:
    from pint import UnitRegistry

DAYS_PER_YEAR = 365.25
MINUTES_PER_DAY = 1440.0
SECONDS_PER_DAY = 86400.0
KPA_PER_KGF_CM2 = 98.0665
WATER_UNIT_WEIGHT = 9.81  # kN/m³

_Dimension = tuple[int, int, int]  # powers of length, time and force
_LENGTH, _TIME, _FORCE, _PRESSURE, _UNIT_WEIGHT = (1, 0, 0), (0, 1, 0), (0, 0, 1), (-2, 0, 1), (-3, 0, 1)
_POUND, _FOOT, _GRAVITY = 4.4482216152605e-3, 0.3048, 9.80665

# pint's name: (size in m, day and kN; dimension; other spellings). Spellings match in any letter case.
_EVERYDAY: dict[str, tuple[float, _Dimension, str]] = {
    "m": (1.0, _LENGTH, "metre metres meter meters"),
    "cm": (1e-2, _LENGTH, ""),
    "mm": (1e-3, _LENGTH, ""),
    "um": (1e-6, _LENGTH, "μm micron microns micrometre micrometres micrometer micrometers"),
    "ft": (_FOOT, _LENGTH, "foot feet"),
    "yard": (3 * _FOOT, _LENGTH, "yd yards"),
    "inch": (0.0254, _LENGTH, "in inches"),
    "s": (1 / SECONDS_PER_DAY, _TIME, "sec secs second seconds"),
    "min": (1 / MINUTES_PER_DAY, _TIME, "mins minute minutes"),
    "hour": (1 / 24, _TIME, "h hr hrs hours"),
    "day": (1.0, _TIME, "d days"),
    "week": (7.0, _TIME, "weeks"),
    "month": (DAYS_PER_YEAR / 12, _TIME, "months"),
    "year": (DAYS_PER_YEAR, _TIME, "y a yr yrs years"),
    "N": (1e-3, _FORCE, ""),
    "kN": (1.0, _FORCE, ""),
    "MN": (1e3, _FORCE, ""),
    "gf": (_GRAVITY * 1e-6, _FORCE, "g"),
    "kgf": (_GRAVITY * 1e-3, _FORCE, "kg"),
    "tf": (_GRAVITY, _FORCE, "t tonne tonnes mt Mg"),
    "lbf": (_POUND, _FORCE, "lb lbs"),
    "kip": (1e3 * _POUND, _FORCE, "kips"),
    "force_ton": (2e3 * _POUND, _FORCE, "ton tons tonf"),
    "Pa": (1e-3, _PRESSURE, ""),
    "kPa": (1.0, _PRESSURE, ""),
    "MPa": (1e3, _PRESSURE, ""),
    "psf": (_POUND / _FOOT**2, _PRESSURE, ""),
    "ksf": (1e3 * _POUND / _FOOT**2, _PRESSURE, ""),
    "tsf": (2e3 * _POUND / _FOOT**2, _PRESSURE, ""),
    "psi": (_POUND / 0.0254**2, _PRESSURE, ""),
    "bar": (100.0, _PRESSURE, ""),
    "ksc": (KPA_PER_KGF_CM2, _PRESSURE, ""),
    "pcf": (_POUND / _FOOT**3, _UNIT_WEIGHT, ""),
    "water_weight": (_GRAVITY, _UNIT_WEIGHT, "water"),  # pint's own `water` is a density
    "percent": (1e-2, (0, 0, 0), "%"),
}
_SPELLINGS = {word.lower(): name for name, (_, _, others) in _EVERYDAY.items() for word in (name, *others.split())}

_NUMBER = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)\s*(.*)", re.DOTALL)
_IDIOMS = {
    r"^([a-z]+?)[ _]?(?:h2o|aq|w\.?[cs]\.?)$": r"\1*water",  # a head of water
    r" per ": "/",
    r"\bsq\.? ?(ft|in|cm|m)\b\.?": r"\g<1>2",
}
_TONS = ("t", "tf", "ton", "tons", "tonf", "ton_force")
_TERM = re.compile(r"([^\W\d_]+(?:_[^\W\d_]+)*|%)(?:\^?(-?[1-9]))?")
_EXPRESSION = re.compile(r"(?:1?/)?\(*T\)*(?:[*/]\(*T\)*)*")  # with each term written as T


class Quantity(float):
    """A number in m, day and kPa that remembers how it was written."""

    __slots__ = ("text", "unit")
    text: str
    unit: str

    def __new__(cls, value: float, unit: str, text: str = "") -> Self:
        self = super().__new__(cls, value)
        self.unit, self.text = unit, text or f"{float(value)!r} {unit}"
        return self

    def __reduce__(self) -> tuple[type[Self], tuple[float, str, str]]:
        return type(self), (float(self), self.unit, self.text)


def tidy(text: str) -> str:
    """Text with full-width characters, superscripts, minus signs and stray spaces made plain."""
    return " ".join(unicodedata.normalize("NFKC", text).replace("−", "-").split())


def quantity(value: object, unit: str) -> Quantity:
    """Read `"3.8 m"` or a pint quantity, as a number in `unit`. A bare number is refused.

    >>> quantity("1 kgf/cm²", "kPa")
    98.0665
    """
    if isinstance(value, Quantity):
        value = value.text
    elif hasattr(value, "magnitude") and hasattr(value, "units"):
        value = f"{float(value.magnitude)!r} {value.units:C}"
    text = tidy(str(value))
    match = _NUMBER.fullmatch(text) if len(text) <= 100 else None
    if not match:
        raise InputError(f'{text[:40]!r} is not a finite number with a unit; write it like "2.5 {unit}"')
    number, written = match.groups()
    if not written:
        raise InputError(f'{number} has no unit; write it in quotes, as "{number} UNIT", with a unit such as {unit}')
    if written.startswith(","):
        raise InputError(f"{text!r} has a comma; write a decimal point, and no thousands separator")
    result = float(number) * factor(written, unit)
    if not math.isfinite(result):
        raise InputError(f"{text!r} is not finite; give a real value")
    return Quantity(result, unit, text)


def written_unit(value: object) -> tuple[str, float]:
    """The unit that a value was written in, and its size; none for a plain number."""
    if isinstance(value, Quantity) and (unit := split_unit(value.text)[1]):
        return unit, factor(unit, value.unit)
    return "", 1.0


def split_unit(text: str) -> tuple[str, str]:
    """The number that the text starts with, and the rest; both empty if it starts with none."""
    match = _NUMBER.fullmatch(tidy(text))
    return (match[1], match[2]) if match else ("", "")


def magnitude(value: object, unit: str) -> float:
    """A value from Python in `unit`: a plain number is taken to be in it already."""
    if isinstance(value, str) or hasattr(value, "magnitude"):
        return float(quantity(value, unit))
    try:
        number = float(value) if isinstance(value, SupportsFloat) else None
    except (TypeError, ValueError):  # an array of several numbers
        number = None
    if number is None:
        raise InputError(f"{str(value)[:40]!r} is not one number; give one, in {unit} or with its unit")
    if not math.isfinite(number):
        raise InputError(f"{value} is not finite; give a real value")
    return number


@lru_cache(maxsize=1024)
def factor(written: str, unit: str) -> float:
    """How many of `unit` make one of `written`."""
    (size, dimension), (base, wanted) = _parse(written), _parse(unit)
    if dimension != wanted:
        raise InputError(f"the unit {written!r} is of the wrong kind; use one like {unit!r}")
    return size / base


def _name(word: str) -> str:
    """pint's name for a unit that is spelled in any of the languages; an unknown word stays as it is."""
    return _SPELLINGS.get(word.lower()) or unit_spellings().get(word.lower(), word)


def _parse(written: str) -> tuple[float, _Dimension | None]:
    text = tidy(written)[:100].replace("**", "^").replace("·", "*")
    for idiom, meaning in _IDIOMS.items():
        text = re.sub(idiom, meaning, text, flags=re.IGNORECASE)
    text = re.sub(r" ?([*/^()]) ?", r"\1", text).replace(" ", "*")
    # Only names, one-digit powers and brackets pass, so pint never evaluates arithmetic.
    depths = [0, *accumulate((sign == "(") - (sign == ")") for sign in text)]
    if len(text) > 60 or min(depths) < 0 or depths[-1] or not _EXPRESSION.fullmatch(_TERM.sub("T", text)):
        raise InputError(f"{written[:40]!r} is not a unit; write one like 'm', 'kN/m2' or 'cm^2/min'")
    terms = list(_powers(text))
    if any(name not in _EVERYDAY for name, _ in terms):
        return _parse_with_pint(text)
    size, length, time, force = 1.0, 0, 0, 0
    for name, power in terms:
        one, (a, b, c), _ = _EVERYDAY[name]
        size, length, time, force = size * one**power, length + a * power, time + b * power, force + c * power
    return size, (length, time, force)


def _powers(text: str) -> Iterator[tuple[str, int]]:
    """Each term's name, and its power in the whole unit. A ton is metric beside metres, and short beside feet."""
    names = {_name(term[1]) for term in _TERM.finditer(text)}
    ton = "tf" if names & {"m", "cm", "mm"} else "force_ton" if names & {"yard", "ft", "inch"} else ""
    signs, sign = [1], 1  # of each open bracket, and of what comes next
    for token in re.finditer(rf"[*/()]|{_TERM.pattern}", text):
        match token[0]:
            case "*" | "/":
                sign = signs[-1] * (-1 if token[0] == "/" else 1)
            case "(":
                signs.append(sign)
            case ")":
                signs.pop()
            case _:
                yield ton if ton and token[1].lower() in _TONS else _name(token[1]), sign * int(token[2] or 1)


def _parse_with_pint(text: str) -> tuple[float, _Dimension | None]:
    spelled = "*".join(f"{name}**{power}" for name, power in _powers(text))
    try:
        one = _registry().Quantity(1.0, spelled)
        dimensions = one.dimensionality
    except Exception:  # pint's parser raises many kinds
        raise InputError(f"the unit {text!r} is not known; write one like 'm', 'day', 'kPa' or 'm2/year'") from None
    if any(power.real % 1 for power in dimensions.values()):  # as in the Gaussian units Fr and Mx
        return 1.0, None
    if "[mass]" in dimensions and "[time]" not in dimensions:
        one = one * _registry().Quantity(_GRAVITY, "m/s**2") ** dimensions["[mass]"]
    powers = {name: int(power.real) for name, power in one.dimensionality.items()}
    force = powers.pop("[mass]", 0)
    length, time = powers.pop("[length]", 0) - force, powers.pop("[time]", 0) + 2 * force
    if powers:
        return 1.0, None
    try:
        return float(one.to(f"m**{length} * day**{time} * kN**{force}").magnitude), (length, time, force)
    except TypeError:  # pint's own kind, for a logarithmic unit such as dB
        return 1.0, None


@cache
def _registry() -> "UnitRegistry[float]":
    from pint import UnitRegistry

    registry: UnitRegistry[float] = UnitRegistry()
    for definition in ("psf = lbf/ft**2", "ksf = 1000 psf", "tsf = 2000 psf", "pcf = lbf/ft**3", "ksc = kgf/cm**2"):
        registry.define(definition)
    registry.define("water_weight = 1000 kgf/m**3")
    return registry
