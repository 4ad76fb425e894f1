"""The numbers of a design, and the words for them."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, Self

import numpy as np

from ...cases.case import Case
from ...cases.links import FACTOR, Link, as_written
from ...inputs.arrays import Array
from ...inputs.errors import InputError
from ...inputs.presentation.units import LENGTH, SETTLEMENT, DisplayUnit, reworded, shown
from ...inputs.units import written_unit
from .summary import iso_date, number
from .table import csv_text

DIGITS = 5  # of a designed value
_PERCENT = DisplayUnit("m/m", "%", "%")
_OUTCOMES = {
    "residual": ("Residual settlement", "residual_m", SETTLEMENT),
    "degree": ("Degree of consolidation", "degree", _PERCENT),
    "level": ("Level of the surface", "level_m", LENGTH),
}


class Target(NamedTuple):
    """At most so much residual settlement between two days; or at least a degree or a level on one."""

    kind: Literal["residual", "degree", "level"]
    days: tuple[float, ...]
    required: float
    probability: float | None = None
    """With which it must be met, where the soil is uncertain."""

    def margin(self, outcome: Any) -> Any:
        """By how much an outcome passes; negative if it does not."""
        return self.required - outcome if self.kind == "residual" else outcome - self.required

    def outcome(self, margin: Any) -> Any:
        return self.required - margin if self.kind == "residual" else self.required + margin

    @property
    def name(self) -> str:
        return _OUTCOMES[self.kind][0]

    @property
    def key(self) -> str:
        return _OUTCOMES[self.kind][1]

    @property
    def shown(self) -> DisplayUnit:
        return _OUTCOMES[self.kind][2]

    def words(self, case: Case) -> str:
        moments = [iso_date(case, day) or f"day {day:g}" for day in self.days]
        when = "from {} to {}".format(*moments) if self.kind == "residual" else f"on {moments[0]}"
        side = "at most" if self.kind == "residual" else "at least"
        chance = "" if self.probability is None else f", with a probability of {100 * self.probability:g} %"
        return f"{self.name} {side} {self.shown.text(self.required)} {when}{chance}"


@dataclass(frozen=True, eq=False, repr=False)
class DesignData:
    """The numbers of a `Design`, in m, day and kPa."""

    _case: Case
    _found: Link
    _target: Target
    value: float | None = None
    """That which just meets the target. None if no one value does, or with `for_each`."""
    reason: str | None = None
    """Why there is no value."""
    passing: tuple[tuple[float, float], ...] = ()
    """The parts of the range that meet the target."""
    achieved: float | None = None
    """The outcome at `value`. With a probability, the outcome that is bettered so often."""
    designs: tuple[Self, ...] = ()
    """With `for_each`, one for each of its values."""
    for_value: float | None = None
    """In each of `designs`, that value."""
    warnings: tuple[str, ...] = ()
    _for: Link | None = None
    _tried: Array = field(default_factory=lambda: np.empty((2, 0)))
    """[(value, outcome), candidate], ascending by value."""

    @property
    def case(self) -> Case:
        """The designed case."""
        if self.value is None:
            why = self.reason or "there is one for each of `designs`"
            raise InputError(f"there is no designed case: {why}", self._found.name)
        values = self._values().items()
        return self._case.with_values({path: as_written(self._case, path, value, DIGITS + 2) for path, value in values})

    def _values(self) -> dict[str, float]:
        given = self._for.by_path(self.for_value) if self._for and self.for_value is not None else {}
        return given | (self._found.by_path(self.value) if self.value is not None else {})

    def summary(self) -> dict[str, Any]:
        """As `softground design --json` prints it."""
        target = self._target
        return {
            "title": self._case.title,
            "path": self._found.name,
            "unit": self._found.unit,
            "target": {**target._asdict(), "days": list(target.days)},
            **self._answer(),
            "for_path": self._for and self._for.name,
            "for_unit": self._for and self._for.unit,
            "designs": [{"for_value": each.for_value, **each._answer()} for each in self.designs],
            "warnings": list(self.warnings),
        }

    def _answer(self) -> dict[str, Any]:
        is_day = self.value is not None and self._found.measure.dates
        return {
            "value": self.value,
            "date": iso_date(self._case, self.value or 0.0) if is_day else None,
            "reason": self.reason,
            "passing": [list(part) for part in self.passing],
            "achieved": number(self.achieved),
        }

    def _headline(self) -> str:
        if self._for and self.designs:
            return f"{self._found.name} for {len(self.designs)} values of {self._for.name}"
        return self._found.name + (
            " has no value" if self.value is None else f" = {self._text(self._found, self.value)}"
        )

    def _columns(self) -> dict[str, Any]:
        designs = self.designs or (self,)
        given = {self._for.name: [each.for_value for each in designs]} if self._for else {}
        return {
            **given,
            self._found.name: np.array([each.value for each in designs], float),
            self._target.key: np.array([each.achieved for each in designs], float),
            "reason": [each.reason for each in designs],
        }

    def to_csv(self) -> str:
        """A row for each design."""
        return csv_text(self._columns())

    def _shown(self, varied: Link) -> DisplayUnit:
        """In the case's own unit, where that is metric."""
        if varied.is_factor:
            return shown("")
        written = written_unit(self._case.value(varied.name))[0]
        usual = shown(varied.unit)
        return usual._replace(si=written, us=written if usual.us == usual.si else usual.us) if written else usual

    def _text(self, varied: Link, value: float) -> str:
        date = iso_date(self._case, value) if varied.measure.dates else None
        text = self._shown(varied).text(value) + f" ({FACTOR})" * varied.is_factor
        return f"day {value:.4g} ({date})" if date else text

    def _passes_text(self) -> str:
        kind = self._shown(self._found)
        return "; ".join(kind.span(*part) for part in self.passing) or "none"


def design_rows(design: DesignData) -> list[tuple[str, str]]:
    """The design in words, for the terminal and the report."""
    target, found = design._target, design._found
    rows = [("Target", target.words(design._case))]
    if design.designs:
        return rows
    if design.value is None:
        return [*rows, (found.name, f"none: {reworded(design.reason or '')}")]
    rows.append((found.name, design._text(found, design.value)))
    if found.is_factor:
        for path, value in found.by_path(design.value).items():
            rows.append((f"  {path}", reworded(str(as_written(design._case, path, value, 4)))))
    rows.append(("Values that pass", design._passes_text()))
    return [*rows, (f"{target.name} there", target.shown.text(design.achieved or 0.0, "z.4g"))]


def design_table(design: DesignData) -> list[list[str]]:
    """A row for each of `designs`, under headings."""
    if not (design._for and design.designs):
        return []
    rows = [[design._for.name, design._found.name, "Values that pass"]]
    for each in design.designs:
        given = design._text(design._for, each.for_value or 0.0)
        if each.value is None:
            rows.append([given, "none", reworded(each.reason or "")])
        else:
            rows.append([given, design._text(design._found, each.value), each._passes_text()])
    return rows
