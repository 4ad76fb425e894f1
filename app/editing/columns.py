"""The columns of the tables of layers, loads and boreholes, and the headings that a spreadsheet may give them."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from ...cases.case import Case
from ...inputs.errors import InputError
from ...inputs.model import keyword
from ...inputs.units import factor, tidy
from .changes import LAW_KINDS, USUAL_LAWS
from .entries import unit_of
from .schema import Key, Path, Table, child, keys_of, law_of, laws, rows_of, value_at

_OTHER_HEADINGS = {
    "name": "layer soil stratum material description load stage lift",
    "thickness": "h layer_thickness",
    "unit_weight": "γ gamma γsat γ_sat gamma_sat bulk_unit_weight weight",
    "preconsolidation": "pc σ′p σ'p σp' p'c",
    "cr": "cs swelling_index",
    "c_alpha": "cα ca calpha cαe",
    "e0": "void_ratio eo",
    "fill": "height thickness fill_height fill_thickness",
    "start": "start_day start_date day date",
    "until": "removed removal removed_at off",
    "width": "base_width bottom_width toe_width",
    "crest_width": "crest top_width",
}
_UNIT_IN_BRACKETS = re.compile(r"(.*?)\s*[(\[]([^()\[\]]*)[)\]]")
_LAST_WORD = re.compile(r"(.*?)[, ]+(\S+)")


class Column(NamedTuple):
    path: Path
    """Within a row."""
    key: Key
    unit: str = ""
    """Of a bare number."""


@cache
def possible_columns(name: str) -> dict[Path, Key]:
    """Every key of a row that holds one value or two, with those of its footprint and of any law."""
    model = keys_of(Case)[name].model
    assert model is not None
    found: dict[Path, Key] = {}
    for key in keys_of(model).values():
        if key.kind == "law":
            for law in sorted(laws(key.name).values(), key=lambda law: law.name not in USUAL_LAWS):
                for own in keys_of(law).values():
                    found.setdefault((key.name, own.name), replace(own, default=None, required=False))
        elif key.name == "footprint" and key.model:
            found |= {(key.name, own.name): own for own in keys_of(key.model).values()}
        else:
            found[key.name,] = key
    single = ("number", "text", "switch", "choice")
    return {path: key for path, key in found.items() if key.kind in single or (key.kind == "list" and key.takes_one)}


def column_at(case: Table, name: str, path: Path) -> Column:
    key = possible_columns(name)[path]
    return Column(path, key, unit_of(key, [value_at(row, path) for row in rows_of(case, name)]))


def key_in_row(row: object, column: Column) -> Key | None:
    """The key as this row's own law has it; None if the law has no such key."""
    kind = str(column.path[0])
    if kind in LAW_KINDS and (law := law_of(kind, child(row, kind))):
        return keys_of(law).get(str(column.path[1]))
    return column.key


def read_heading(case: Table, name: str, heading: str) -> tuple[Path | None, str]:
    """The column that a heading names, if any, and the unit that it gives, if any."""
    if not heading:
        return None, ""
    if bracketed := _UNIT_IN_BRACKETS.fullmatch(heading):
        return next(_named(case, name, bracketed[1]), None), bracketed[2]
    if path := next(_named(case, name, heading), None):
        return path, ""
    if parts := _LAST_WORD.fullmatch(heading):
        paths = _named(case, name, parts[1])
        if path := next((each for each in paths if is_unit_of(parts[2], possible_columns(name)[each])), None):
            return path, parts[2]
    return None, ""


def _named(case: Table, name: str, words: str) -> Iterator[Path]:
    """A symbol's letter case counts first, since CR is not Cr. A key that the case has comes before another."""
    possible = possible_columns(name)
    by_symbol = [path for path, key in possible.items() if tidy(key.symbol) == words]
    by_key = [path for path, key in possible.items() if keyword(words) == key.name]
    by_words = [path for path, key in possible.items() if keyword(words) in _other_headings(key)]
    paths = by_symbol or by_key or by_words
    return iter(sorted(paths, key=lambda path: all(value_at(row, path) is None for row in rows_of(case, name))))


def _other_headings(key: Key) -> list[str]:
    own = (key.symbol, key.label, key.label.partition(", ")[0])
    return [*map(keyword, own), *_OTHER_HEADINGS.get(key.name, "").split()]


def is_unit_of(text: str, key: Key) -> bool:
    try:
        return bool(key.unit and factor(text, key.unit))
    except InputError:
        return False
