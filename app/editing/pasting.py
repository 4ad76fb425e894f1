"""The columns of the tables of layers and loads, and cells that are pasted into them from a spreadsheet."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

from ...cases.case import Case
from ...cases.case_file import parse_table
from ...inputs import limits
from ...inputs.errors import InputError
from ...inputs.model import keyword
from ...inputs.units import factor, split_unit, tidy
from .changes import LAW_KINDS, law_with, set_value
from .document import with_rows, with_value
from .entries import unit_of, value_of
from .schema import Key, Path, Table, child, keys_of, law_of, laws, rows_of, value_at

_OTHER_HEADINGS = {
    "name": "layer soil stratum material description load stage lift",
    "thickness": "h layer_thickness",
    "unit_weight": "γ gamma γsat γ_sat gamma_sat bulk_unit_weight weight",
    "preconsolidation": "pc σ′p σ'p σp' p'c",
    "c_alpha": "cα ca calpha cαe",
    "e0": "void_ratio eo",
    "fill": "height thickness fill_height fill_thickness",
    "start": "start_day start_date day date",
}
_UNIT_IN_HEADING = re.compile(r"(.*?)\s*[(\[]([^()\[\]]*)[)\]]")
_NO_VALUE = ("", "-", "–", "—", "n/a", "na")


class Column(NamedTuple):
    path: Path
    """Within a row."""
    key: Key
    unit: str = ""
    """Of a bare number."""


class Pasted(NamedTuple):
    text: str
    remarks: list[str]
    """What was assumed or left out."""


@cache
def possible_columns(name: str) -> dict[Path, Key]:
    """Every key of a row that holds one value or two, with those of its footprint and of any law."""
    model = keys_of(Case)[name].model
    assert model is not None
    found: dict[Path, Key] = {}
    for key in keys_of(model).values():
        if key.kind == "law":
            every = laws(key.name)
            for law in sorted(every.values(), key=lambda law: law.name not in ("e_log_p", "constant_cv", "secondary")):
                for own in keys_of(law).values():
                    found.setdefault((key.name, own.name), replace(own, default=None, required=False))
        elif key.name == "footprint" and key.model:
            found |= {(key.name, own.name): own for own in keys_of(key.model).values()}
        else:
            found[key.name,] = key
    single = ("number", "text", "switch", "choice")
    return {path: key for path, key in found.items() if key.kind in single or (key.kind == "list" and key.takes_one)}


def key_in_row(row: object, column: Column) -> Key | None:
    """The key as this row's own law has it; None if the law has no such key."""
    kind = str(column.path[0])
    if kind in LAW_KINDS and (law := law_of(kind, child(row, kind))):
        return keys_of(law).get(str(column.path[1]))
    return column.key


def paste(text: str, name: str, cells: str, row: int, columns: Sequence[Column]) -> Pasted:
    """Cells without headings go into `columns`, from `row` down. Those with headings go where the headings say.

    A table with headings that has the rows' names replaces all the rows, so that no value is left from the old ones.
    """
    rows = [[tidy(cell) for cell in line] for line in csv.reader(io.StringIO(cells), delimiter="\t")]
    rows = [line for line in rows if any(line)]
    if not 0 < len(rows) <= limits.LAYERS:
        raise InputError(f"there are {len(rows)} rows to paste; copy from 1 to {limits.LAYERS}")
    case = parse_table(text)
    keys = [_heading(case, name, cell) for cell in rows[0]]
    if sum(key is not None for key in keys) < 2 - (len(keys) == 1) or any(split_unit(cell)[0] for cell in rows[0]):
        beyond = max(map(len, rows)) - len(columns)
        remarks = [f"The last {beyond} of the columns did not fit, and were left out."] if beyond > 0 else []
        return Pasted(_filled(text, name, row, columns, rows), remarks)
    headings, *rows = rows
    units = [match[2] if (match := _UNIT_IN_HEADING.fullmatch(cell)) else "" for cell in headings]
    if rows and _is_row_of_units(rows[0], keys):
        units = [cell.strip("()[]") or unit for cell, unit in zip(rows.pop(0) + [""] * len(units), units, strict=False)]
    if not rows:
        raise InputError("these are only headings; copy the rows under them too")
    return _paste_under_headings(text, name, headings, keys, units, rows)


def _paste_under_headings(
    text: str, name: str, headings: list[str], found: list[Column | None], units: list[str], rows: list[list[str]]
) -> Pasted:
    remarks, columns = [], list[Column | None]()
    for index, (heading, column, unit) in enumerate(zip(headings, found, units, strict=True)):
        if column is None or column.path in [each.path for each in columns if each]:
            column = None
            remarks += [f"The column “{heading}” is not a key of a {name}, or is repeated, so it was left out."]
        elif column.key.unit and unit not in _NO_VALUE:
            column = column._replace(unit=unit)
        elif column.key.unit and any(split_unit(cell)[0] == cell != "" for row in rows for cell in row[index:][:1]):
            remarks.append(f"The column “{heading}” has no unit, so it was taken to be in {column.unit}.")
        elif unit == "%":
            raise InputError(f"the column “{heading}” is in %, but {column.key.name} is a ratio; divide it by 100")
        columns.append(column)
    if not any(column and column.path == ("name",) for column in columns):
        return Pasted(_filled(text, name, 0, columns, rows), remarks)
    case = parse_table(text)
    tables = [_row(case, columns, row) for row in rows]
    for kind in LAW_KINDS:
        if used := sorted({table[kind]["law"] for table in tables if kind in table}):
            remarks.append(f"The {kind} law was taken to be {' or '.join(used)}.")
    replaced = f"These {len(rows)} rows replace the {len(rows_of(case, name))} that the table had."
    return Pasted(with_rows(text, name, tables), [replaced, *remarks])


def _heading(case: Table, name: str, cell: str) -> Column | None:
    """A symbol's letter case counts first, since CR is not Cr."""
    words = match[1] if (match := _UNIT_IN_HEADING.fullmatch(cell)) else cell
    possible = possible_columns(name)
    by_symbol = [path for path, key in possible.items() if tidy(key.symbol) == words]
    by_key = [path for path, key in possible.items() if keyword(words) == key.name]
    by_words = [path for path, key in possible.items() if keyword(words) in _other_headings(key)]
    if not (paths := by_symbol or by_key or by_words):
        return None
    values = {path: [value_at(row, path) for row in rows_of(case, name)] for path in paths}
    path = max(paths, key=lambda path: any(value is not None for value in values[path]))
    return Column(path, possible[path], unit_of(possible[path], values[path]))


def _other_headings(key: Key) -> list[str]:
    own = (key.symbol, key.label, key.label.partition(", ")[0])
    return [*map(keyword, own), *_OTHER_HEADINGS.get(key.name, "").split()]


def _is_row_of_units(row: list[str], columns: list[Column | None]) -> bool:
    for cell, column in zip(row, columns, strict=False):
        try:
            if column and column.key.unit and factor(cell.strip("()[]"), column.key.unit):
                return True
        except InputError:
            continue
    return False


def _values(columns: Sequence[Column | None], row: list[str]) -> Iterator[tuple[Column, Any]]:
    for column, cell in zip(columns, row, strict=False):
        if column:
            yield column, None if cell.lower() in _NO_VALUE else value_of(column.key, cell, column.unit)


def _row(case: Table, columns: Sequence[Column | None], row: list[str]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for column, value in _values(columns, row):
        if value is not None:
            (table.setdefault(str(column.path[0]), {}) if column.path[1:] else table)[str(column.path[-1])] = value
    return table | {kind: law_with(case, kind, table[kind]) for kind in LAW_KINDS if kind in table}


def _filled(text: str, name: str, first: int, columns: Sequence[Column | None], rows: list[list[str]]) -> str:
    case = parse_table(text)
    count = len(rows_of(case, name))
    for index, row in enumerate(rows[: count - first], first):
        for column, value in _values(columns, row):
            write = with_value if value is None else set_value
            text = write(text, (name, index, *column.path), value)
    return with_rows(text, name, [*range(count), *(_row(case, columns, row) for row in rows[count - first :])])
