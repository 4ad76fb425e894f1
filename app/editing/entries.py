"""From a value in a case file to the text of its field, and back.

A field shows a unit beside its number, and a bare number that is typed there is in that unit. Text that makes no sense
is written to the file as it is, so that it is kept, and the case's own check says what is wrong with it.
"""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import date
from typing import Any

from ...inputs.errors import InputError
from ...inputs.measures import Measure, as_date
from ...inputs.presentation.units import as_written, is_metric, shown
from ...inputs.units import quantity, split_unit, tidy
from .schema import Key

_USUAL_UNITS = {"m^2/day": "m2/year", "m^3/day": "m3/year", "m/day": "m/s", "1/kPa": "m2/MN", "kN/m^3": "kN/m3"}
_WITH_COMMA = re.compile(r"([+-]?\d+),(\d+)([^,]*)")
_TRUTHS = {"true": True, "yes": True, "false": False, "no": False}


def unit_of(key: Key, values: Iterable[object]) -> str:
    """The unit to show beside these values: the one that most are written in, or else the usual one."""
    written = Counter(unit for value in values for item in _flat(value) if (unit := _reading(item, key.measure)[1]))
    if written:
        return written.most_common(1)[0][0]
    return _USUAL_UNITS.get(key.unit, key.unit) if is_metric() else shown(key.unit).unit


def _flat(value: object) -> list[object]:
    return [each for item in value for each in _flat(item)] if isinstance(value, list | tuple) else [value]


def _reading(value: object, measure: Measure | None) -> tuple[str, str]:
    """The digits and the unit in which a value is read. What is not a quantity is all digits."""
    if isinstance(value, str) and measure and measure.unit:
        with suppress(InputError):
            number = quantity(value, measure.unit)
            (digits, written), kind = split_unit(value), as_written(number, measure.unit)
            return digits if kind.unit == written else kind.number(number, ".5g"), kind.unit
    return str(value).lower() if isinstance(value, bool) else str(value), ""


def text_of(key: Key, value: object, unit: str) -> str:
    """What the field shows, with `unit` beside it."""

    def one(item: object, measure: Measure | None = key.measure) -> str:
        digits, own = _reading(item, measure)
        return digits if own in ("", unit) else f"{digits} {own}"

    def row(item: object) -> str:
        is_pair = isinstance(item, list) and len(item) == 2
        return f"{one(item[0])}, {one(item[1], key.second)}" if isinstance(item, list) and is_pair else one(item)

    if isinstance(value, Mapping):
        return "\n".join(f"{name} = {item}" for name, item in value.items())
    if isinstance(value, list | tuple):
        return "\n".join(map(str, value)) if key.kind == "lines" else "; ".join(map(row, value))
    return "" if value is None else one(value)


def default_text(key: Key, unit: str) -> str:
    """What applies while the field is empty."""
    default = key.default
    if isinstance(default, float):
        return text_of(key, f"{default:g} {key.unit}".strip(), unit) if default else "0"
    return "" if isinstance(default, bool) else text_of(key, default, unit)


def value_of(key: Key, text: str, unit: str) -> Any:
    """What the file is to hold for this text; None if the key is to be left out."""
    if not text.strip():
        return None
    match key.kind:
        case "number":
            return _item(text, key.measure, unit)
        case "list":
            items = [_item(each, key.measure, unit) for each in _split(text)]
            return items[0] if key.takes_one and len(items) == 1 else items
        case "pairs":
            rows = [_split(row) for row in re.split(r"[;\n]", text) if row.strip()]
            return [[_item(each, key.second if at else key.measure, unit) for at, each in enumerate(r)] for r in rows]
        case "lines":
            return [line for line in text.splitlines() if line.strip()]
        case "named":
            pairs = (line.partition("=") for line in text.splitlines() if line.strip())
            return {name.strip(): item.strip() for name, _, item in pairs}
        case "switch":
            return _TRUTHS.get(text.strip().lower(), text)
    return text if key.kind == "paragraph" else text.strip()


def _split(text: str) -> list[str]:
    """A comma between two digits parts a list only where nothing else does, and it cannot be a decimal mark."""
    items = [item for item in re.split(r"[;\n\t]|, ", text) if item.strip()]
    return items if items[1:] or _WITH_COMMA.fullmatch(text.strip()) else [each for each in text.split(",") if each]


def _item(text: str, measure: Measure | None, unit: str) -> str | float | bool | date:
    text = tidy(text).removesuffix(";")
    with suppress(InputError):
        if day := as_date(text):
            return day
    comma = _WITH_COMMA.fullmatch(text)
    if comma and (len(comma[2]) != 3 or not int(comma[1])):  # 1,500 might be either, and is refused
        text = f"{comma[1]}.{comma[2]}{comma[3]}"
    digits, written = split_unit(text)
    if not digits or written:
        return _TRUTHS.get(text.lower(), text)
    if measure and measure.unit:
        return f"{digits} {unit}"
    return int(digits) if digits.lstrip("+-").isdecimal() and len(digits) < 16 else float(digits)


def problem_with(key: Key, value: object) -> str:
    """What is wrong with a number by itself, if anything. The case's own check stops at its first fault."""
    if key.kind not in ("number", "list") or key.measure is None or value is None or isinstance(value, bool):
        return ""
    try:
        for item in _flat(value) if key.kind == "list" else [value]:
            key.measure.read(item)
    except InputError as error:
        return error.problem
    return ""
