"""The units in which people read results. Numbers are held, and given to programs, in m, day and kPa regardless.

Text is written through a `DisplayUnit`, such as `SETTLEMENT.text(0.3, ".3f")`. A warning or a note is
held in metric units, and passes through `displayed` when it is shown.
"""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from ..errors import InputError
from ..notices import Notice
from ..units import factor, written_unit

if TYPE_CHECKING:
    from ..arrays import Array

_Numbers = TypeVar("_Numbers", float, "Array")
_SYSTEMS = ("si", "us")
_system = ContextVar("display_units", default="si")
_MOST_DIGITS = 5  # of a converted number, which is seldom round


@contextmanager
def display_units(system: str) -> Iterator[None]:
    """Within `with display_units("us"):`, plots and reports are in ft, in, psf and pcf. The default is `"si"`.

    Attributes, summaries, CSV and stored files stay in m, day and kPa, and so do plain numbers that are given.
    """
    if (name := str(system).lower()) not in _SYSTEMS:
        raise InputError(f"{system!r} is not known; give 'si' or 'us'", "units")
    token = _system.set(name)
    try:
        yield
    finally:
        _system.reset(token)


class DisplayUnit(NamedTuple):
    """A kind of quantity: the unit that it is held in, and those that it is read in."""

    held: str
    si: str
    us: str

    @property
    def unit(self) -> str:
        return self.us if _system.get() == "us" else self.si

    @property
    def scale(self) -> float:
        return 1.0 if self.unit == self.held else factor(self.held, self.unit.replace(" per ", "/"))

    def of(self, value: _Numbers) -> _Numbers:
        """A number or an array, in `unit`."""
        return value * self.scale

    def number(self, value: float, form: str = ".4g") -> str:
        """`form` is the format for the metric unit. In another, the number keeps about the same precision."""
        flags, _, digits = form[:-1].partition(".")
        if form.endswith("f"):
            fewer = math.floor(math.log10(self.scale / self._replace(us=self.si).scale))
            return format(self.of(value), f"{flags}.{max(int(digits) - fewer, 0)}f")
        kept = int(digits or 6) if self.unit == self.si else min(int(digits or _MOST_DIGITS), _MOST_DIGITS)
        rounded = float(f"{self.of(value):.{kept}g}")
        return format(rounded, f"{flags}.{max(kept, 7)}g")  # 2090, and not 2.09e+03

    def text(self, value: float, form: str = ".4g") -> str:
        """The number with its unit."""
        return f"{self.number(value, form)} {self.unit}".rstrip()

    def span(self, low: float, high: float, form: str = ".4g") -> str:
        return f"{self.number(low, form)} to {self.text(high, form)}"

    def heading(self, name: str) -> str:
        return f"{name} ({self.unit})" if self.unit else name


LENGTH = DisplayUnit("m", "m", "ft")
SETTLEMENT = DisplayUnit("m", "m", "in")
STRESS = DisplayUnit("kPa", "kPa", "psf")
RATE = DisplayUnit("m/year", "mm/year", "in/year")
VOLUME = DisplayUnit("m3", "m3", "yd3")
VOLUME_PER_LENGTH = DisplayUnit("m3/m", "m3 per m", "yd3 per ft")
_US_UNITS = {
    "m": "ft",
    "mm": "in",
    "kPa": "psf",
    "1/kPa": "1/psf",
    "kN/m^3": "pcf",
    "kN/m³": "pcf",
    "kN/m3": "pcf",
    "m/day": "ft/day",
    "m^2/day": "ft2/day",
    "m^3/day": "ft3/day",
    "mm/year": "in/year",
}
_CUSTOMARY = re.compile(
    r"(?<![a-z])(ft|foot|feet|in|inch|inches|yd|yards?|[pkt]sf|[pk]si|[pk]cf|lb[fs]?|kips?)(?![a-z])", re.I
)


def shown(unit: str) -> DisplayUnit:
    """For an input that is held in `unit`. One with no customary counterpart, such as a time, stays as it is."""
    return DisplayUnit(unit, unit, _US_UNITS.get(unit, unit))


def at_place(x: float, y: float) -> str:
    """A vertical of a site, to follow a title, as in " at x = 0 m"."""
    across, along = (LENGTH.text(each, "z.10g") for each in (x, y))
    return f" at x = {across}, y = {along}" if y else f" at x = {across}"


def is_customary(unit: str) -> bool:
    return bool(_CUSTOMARY.search(unit))


def as_written(value: object, unit: str) -> DisplayUnit:
    """For an input that is held in `unit`: the unit that it was written in, unless that is metric and US is read."""
    if not (written := written_unit(value)[0]):
        return shown(unit)
    return DisplayUnit(unit, written, written if is_customary(written) else _US_UNITS.get(unit, written))


def is_metric() -> bool:
    return _system.get() == "si"


def displayed(text: str) -> str:
    """A warning, a note or a reason in the units that are being read. Plain text stays as it is.

    >>> with display_units("us"):
    ...     displayed(Notice("example", "in '{name}', {stress:.3g kPa}", name="top 2 m", stress=100))
    "in 'top 2 m', 2090 psf"
    """
    return text.converted(_in_display_unit) if isinstance(text, Notice) and not is_metric() else text


def _in_display_unit(number: float, form: str, unit: str) -> tuple[str, str]:
    kind = shown(unit)
    return format(number, form) if kind.unit == unit else kind.number(number, form), kind.unit
