"""The numbers of a case that a slider, a design, a fit or a sweep can vary."""

import math
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, timedelta
from typing import NamedTuple

from ...constitutive.law import FlowLaw
from ...inputs.errors import InputError
from ...inputs.measures import Measure, as_date, days_between
from ...inputs.presentation.html import clipped
from ...inputs.units import factor
from .entries import text_of, unit_of
from .schema import Entry, Key, Path, Table, child, every_group, row_name, value_at

_LONGEST_LIST = 20  # of numbers that are offered one by one
_SIGNS = frozenset(",*=~")  # these mean something in a path, so a row with one in its name goes by its number
_FIXED = ("end", "times", "tolerance")  # all runs of a study share these


class Parameter(NamedTuple):
    name: str
    """Its path in a script, such as `layer.peat.creep.a`."""
    label: str
    path: Path
    key: Key
    unit: str
    number: float
    """In `unit`; for a date, in days from the start."""
    origin: date | None = None
    """The case's start, where the value is written as a date."""

    def written(self, number: float) -> object:
        """Another value for it, as a case file holds it."""
        if self.origin:
            return self.origin + timedelta(days=round(number))
        return f"{number:.6g} {self.unit}" if self.unit else float(f"{number:.6g}")

    def at_least(self, held: float) -> object:
        """A value in m, day and kPa as the file would hold it. A date is the next whole day."""
        return self.written(
            math.ceil(held) if self.origin else held * (factor(self.key.unit, self.unit) if self.unit else 1)
        )

    def usual_range(self) -> tuple[float, float]:
        """From half of it to twice as much, as far as the key allows."""
        size = factor(self.key.unit, self.unit) if self.unit else 1.0
        least, most = (bound * size for bound in (self.key.measure or Measure()).bounds)
        reach = (100.0 if self.key.unit == "day" else 10.0) * (size if self.key.unit == "day" else 1.0)
        low, high = sorted((self.number / 2, self.number * 2)) if self.number else (-reach, reach)
        return float(f"{max(low, least):.3g}"), float(f"{min(high, most):.3g}")


def parameters_of(case: Table) -> dict[str, Parameter]:
    """Those that have a value or a default, by name."""
    found = {}
    for group in every_group(case):
        if value_at(case, group.path) is not None or group.path == ("ground",):
            for entry in (each for own in group.entries for each in _numbers(own)):
                with suppress(InputError, TypeError, ValueError):  # a bad value is marked at its field
                    parameter = _parameter(case, entry)
                    found[parameter.name] = parameter
    return found


def _numbers(entry: Entry) -> Iterator[Entry]:
    path, key, value = entry
    if key.kind in ("number", "list") and key.measure and not isinstance(value, list):
        yield entry
    elif key.kind == "list" and key.measure and len(value) <= _LONGEST_LIST:
        yield from (Entry((*path, index), key, item) for index, item in enumerate(value))


def _parameter(case: Table, entry: Entry) -> Parameter:
    path, key, value = entry
    assert key.measure is not None
    words, label = [str(step) for step in path], _label(case, entry)
    own = value_at(case, (*path[:2], "name")) if isinstance(path[1], int) else None
    if own and not _SIGNS.intersection(str(own)):
        words[1] = str(own)
    if value is None and type(key.default) is not float:
        raise InputError("has no value")
    held, unit = key.default if value is None else key.measure.read(value), unit_of(key, [value])
    if not isinstance(held, date):
        number = float(held) * (factor(key.unit, unit) if unit else 1.0)  # type: ignore[arg-type]
        return Parameter(".".join(words), label, path, key, unit, float(f"{number:.10g}"))
    if (origin := as_date(child(case, "start_date"))) is None:
        raise InputError("the case has no start_date")
    return Parameter(".".join(words), label, path, key, "day", days_between(origin, held), origin)


def _label(case: Table, entry: Entry) -> str:
    """Such as "clay: Cc, compression index"."""
    path, key, _ = entry
    owner = (
        row_name(case, str(path[0]), path[1]) if path[1:] and isinstance(path[1], int) else str(path[0]).capitalize()
    )
    owner += f", {path[-2]}" if path[-1] == "law" else ""
    which = f" (value {path[-1] + 1})" if isinstance(path[-1], int) else ""
    is_by_layer = path[0] == "borehole" and len(path) > 3
    return f"{owner}: {str(path[2]).replace('_', ' ') + ' of ' if is_by_layer else ''}{_short_first(key)}{which}"


def _short_first(key: Key) -> str:
    """The symbol leads, since a list may have no space for the words."""
    words, _, symbol = key.label.rpartition(", ")
    return f"{key.symbol}, {words[:1].lower()}{words[1:]}" if words and symbol.startswith(key.symbol) else key.label


def differences(one: Table, other: Table) -> Iterator[list[str]]:
    """Each value in which two cases differ: its label, and its text in each."""
    entries = {e.path: (case, e) for case in (other, one) for group in every_group(case) for e in group.entries}
    for path, (case, entry) in entries.items():
        values = [value_at(one, path), value_at(other, path)]
        if path[1:] and values[0] != values[1]:
            yield [_label(case, entry), *(_text(entry.key, value) for value in values)]


def _text(key: Key, value: object) -> str:
    return clipped(text_of(key, value, ""), 60) or "none"


def study_parameters(case: Table) -> dict[str, Parameter]:
    """What a study can vary. A soil constant that several layers have is also offered as one factor on them all."""
    single = {name: each for name, each in parameters_of(case).items() if each.key.name not in _FIXED}
    given = [each for each in single.values() if each.path[0] == "layer" and value_at(case, each.path)]
    counts = Counter(each.path[2:] for each in given)
    labels = {
        _every_layer(each): f"Factor on every {_short_first(each.key)}"
        for each in given
        if counts[each.path[2:]] > 1 and not isinstance(each.path[-1], int)
    }
    flows = dict.fromkeys(_every_layer(e) for e in given if e.path[2] == "flow" and e.path[-1] in FlowLaw.scale_keys)
    if len(flows) > 1:
        labels = {",".join(flows): "Factor on every cv, ch and k together", **labels}
    factor_key = Key("factor", "Factor", "number", Measure())
    return single | {name: Parameter(name, label, (), factor_key, "", 1.0) for name, label in labels.items()}


def _every_layer(parameter: Parameter) -> str:
    return ".".join(map(str, ("layer", "*", *parameter.path[2:])))
