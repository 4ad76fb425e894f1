"""What a user does to a case, each as a function from its text to its new text."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from ...cases.case import Case
from ...cases.case_file import parse_table
from ...inputs.errors import InputError
from ...inputs.model import keyword
from ...inputs.units import quantity, split_unit, written_unit
from .document import row_texts, with_rows, with_value
from .schema import Path, Table, child, keys_of, law_of, laws, rows_of, value_at

LAW_KINDS = ("compression", "flow", "creep")
EXAMPLES: dict[str, Table] = {
    "layer": {
        "name": "clay",
        "thickness": "5 m",
        "unit_weight": "16 kN/m3",
        "compression": {"law": "e_log_p"},
        "flow": {"law": "constant_cv"},
    },
    "load": {"name": "fill", "start": "0 day", "duration": "30 day", "fill": "1 m", "unit_weight": "19 kN/m3"},
    "borehole": {"name": "BH", "x": "0 m"},
    "drains": {"pattern": "triangular", "spacing": "1.5 m", "width": "100 mm", "thickness": "4 mm"},
    "columns": {"pattern": "triangular", "spacing": "2 m", "diameter": "0.8 m", "stress_ratio": 4},
}
"""What a new row or table starts with. A layer has no constants, which might be left in by mistake."""
USUAL_LAWS = ("e_log_p", "linear", "constant_cv", "constant_k", "secondary")
_ALTERNATIVES = (("ocr", "pop", "preconsolidation"), ("unit_weight", "specific_gravity"))
_FITTED_DIGITS = 7


def set_value(text: str, path: Path, value: object) -> str:
    """A value, with what follows from it: a law's keys, a layer's name elsewhere, or the keys that it replaces."""
    case = parse_table(text)
    match path:
        case (*parent, int(index)):
            items = [value if at == index else each for at, each in enumerate(value_at(case, tuple(parent)))]
            return with_value(text, tuple(parent), items)
        case ("layer", int(), str(kind), "law") if kind in LAW_KINDS:
            return with_value(text, path[:-1], _with_law(kind, value_at(case, path[:-1]), value))
        case ("layer", int(), str(kind), str(key)) if kind in LAW_KINDS and value_at(case, path[:-1]) is None:
            return with_value(text, path[:-1], None if value is None else law_with(case, kind, {key: value}))
        case ("layer", int(), "name") if value is not None:
            text = _renamed(text, case, str(value_at(case, path)), str(value))
        case ("layer", int(row), str(key)) if value is not None:
            for other in (each for keys in _ALTERNATIVES if key in keys for each in keys if each != key):
                text = with_value(text, ("layer", row, other), None)
    return with_value(text, path, value)


def _with_law(kind: str, table: object, name: object) -> Table | None:
    """The values that the new law has keys for are kept."""
    if (law := law_of(kind, {"law": name})) is None:
        return None
    return {"law": name, **{key: child(table, key) for key in keys_of(law) if child(table, key) is not None}}


def law_with(case: Table, kind: str, values: Table) -> Table:
    """A law that has these keys: that of another layer if it will do, and otherwise the most usual one."""
    known = laws(kind)
    in_use = [keyword(str(value_at(layer, (kind, "law")))) for layer in rows_of(case, "layer")]
    names = [name for name in (*in_use, *USUAL_LAWS, *known) if name in known]
    return {"law": max(names, key=lambda name: len(values.keys() & keys_of(known[name]))), **values}


def _renamed(text: str, case: Table, old: str, new: str) -> str:
    if any(keyword(str(child(layer, "name"))) == keyword(new) for layer in rows_of(case, "layer")):
        return text
    for row, borehole in enumerate(rows_of(case, "borehole")):
        for key in ("thickness", "top_head", "bottom_head"):
            if child(by_layer := child(borehole, key), old) is not None:
                renamed = {new if keyword(name) == keyword(old) else name: each for name, each in by_layer.items()}
                text = with_value(text, ("borehole", row, key), renamed)
    for row, load in enumerate(rows_of(case, "load")):
        places = at if isinstance(at := child(load, "at"), list) else [at]
        if (found := [new if keyword(str(place)) == keyword(old) else place for place in places]) != places:
            text = with_value(text, ("load", row, "at"), found if isinstance(at, list) else new)
    return text


def add_row(text: str, name: str, at: int, row: int | str | Table) -> str:
    """A new row, or a copy of the one with that number, under a name that no other has."""
    present = rows_of(parse_table(text), name)
    rows: list[int | str | Table] = [*range(at), row, *range(at, len(present))]
    text = with_rows(text, name, rows)
    taken = {keyword(str(child(each, "name"))) for each in present}
    if (own := value_at(parse_table(text), (name, at, "name"))) is None or keyword(str(own)) not in taken:
        return text
    stem = str(own).rstrip(" 0123456789")
    free = next(each for number in range(2, len(taken) + 3) if keyword(each := f"{stem} {number}") not in taken)
    return with_value(text, (name, at, "name"), free)


def remove_row(text: str, name: str, row: int) -> str:
    return with_rows(text, name, [each for each in range(len(row_texts(text, name))) if each != row])


def move_row(text: str, name: str, row: int, to: int) -> str:
    order = list(range(len(row_texts(text, name))))
    order.insert(to, order.pop(row))
    return with_rows(text, name, order)


def add_warning(text: str, warning: str) -> str:
    """Every run of the case then repeats it."""
    return with_value(text, ("warnings",), [*rows_of(parse_table(text), "warnings"), warning])


def adopt(text: str, before: Case, after: Case) -> str:
    """Write what a design or a fit has changed, in the units that the file has for it."""
    for path, value in _differences((), before.as_table(), after.as_table()):
        text = with_value(text, path, value)
    return text


def _differences(path: Path, old: Any, new: Any) -> Iterator[tuple[Path, object]]:
    if isinstance(old, Mapping) and isinstance(new, Mapping):
        for key in {**old, **new}:
            yield from _differences((*path, key), old.get(key), new.get(key))
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from _differences((*path, index), *pair)
    elif old != new:
        yield path, _like(old, new)


def _like(old: object, new: object) -> object:
    if isinstance(new, float):
        return float(f"{new:.{_FITTED_DIGITS}g}")
    if isinstance(old, str) and isinstance(new, str) and split_unit(old)[1] and (held := split_unit(new)[1]):
        with suppress(InputError):  # it is text that starts with a number
            unit, size = written_unit(quantity(old, held))
            return f"{quantity(new, held) / size:.{_FITTED_DIGITS}g} {unit}"
    return new
