"""Cells that are pasted from a spreadsheet into a table of the case."""

import csv
import io
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from ...cases.case_file import parse_table
from ...inputs import limits
from ...inputs.errors import InputError
from ...inputs.tables.row_kinds import SUMMARY
from ...inputs.units import split_unit, tidy
from .changes import LAW_KINDS, law_with, set_value
from .columns import Column, column_at, is_unit_of, possible_columns, read_heading
from .document import with_rows, with_value
from .entries import value_of
from .schema import Path, Table, rows_of

_NO_VALUE = ("", "-", "–", "—", "n/a", "na")
_SHAPES = {"crest_width": "embankment", "diameter": "circle", "length": "rectangle", "width": "strip"}


class Headed(NamedTuple):
    """Cells under headings."""

    headings: list[str]
    paths: list[Path | None]
    """Where each column goes; None if it is left out."""
    units: list[str]
    rows: list[list[str]]
    creep_law: str | None = None
    """For its constants of creep, if the user has chosen one."""


class Pasted(NamedTuple):
    text: str
    remarks: list[str]
    """What was assumed or left out."""


def read_cells(clipboard: str) -> list[list[str]]:
    try:
        rows = [[tidy(cell) for cell in line] for line in csv.reader(io.StringIO(clipboard), delimiter="\t")]
    except csv.Error:
        raise InputError("this is not a table; copy the cells from a spreadsheet") from None
    rows = [line for line in rows if any(line)]
    if not 0 < len(rows) <= limits.LAYERS:
        raise InputError(f"there are {len(rows)} rows to paste; copy from 1 to {limits.LAYERS}")
    return rows


def find_headings(case: Table, name: str, cells: list[list[str]]) -> Headed | None:
    """Of the rows above the first number, the one that names most keys. So a title above it is passed over."""
    first = next((at for at, row in enumerate(cells) if any(split_unit(cell)[0] for cell in row)), 0)
    read = [[read_heading(case, name, cell) for cell in row] for row in cells[:first]]
    if not read:
        return None
    at = max(range(first), key=lambda row: sum(path is not None for path, _ in read[row]))
    headings, found, rows = cells[at], read[at], cells[at + 1 :]
    paths = [None if path in dict(found[:index]) else path for index, (path, _) in enumerate(found)]
    if not any(paths) and len(headings) == 1:
        return None
    units, keys = [unit for _, unit in found], possible_columns(name)
    under = [cell.strip("()[]") for cell in rows[0]] + [""] * len(units)
    if any(path and is_unit_of(cell, keys[path]) for path, cell in zip(paths, under, strict=False)):
        units, rows = [cell or unit for cell, unit in zip(under, units, strict=False)], rows[1:]
    return Headed(headings, paths, units, rows)


def paste_cells(text: str, name: str, cells: list[list[str]], row: int, columns: Sequence[Column]) -> Pasted:
    """Into `columns`, from `row` down."""
    beyond = max(map(len, cells)) - len(columns)
    remarks = [f"The last {beyond} of the columns did not fit, and were left out."] if beyond > 0 else []
    return Pasted(_filled(text, name, row, columns, cells), remarks)


def paste_headed(text: str, name: str, headed: Headed) -> Pasted:
    """If it has the rows' names it replaces all the rows, so that no value is left from the old ones."""
    case = parse_table(text)
    columns, remarks = _columns(case, name, headed)
    if ("name",) not in headed.paths:
        filling = f"There is no column of names, so these values go into the first {len(headed.rows)} rows."
        return Pasted(_filled(text, name, 0, columns, headed.rows), [filling, *remarks])
    tables = [_row(case, columns, row) for row in headed.rows]
    if SUMMARY.fullmatch(str(tables[-1].get("name", ""))):
        remarks.append(f"The row “{tables.pop()['name']}” is left out.")
    remarks.insert(0, f"These {len(tables)} rows replace the {len(rows_of(case, name))} that the table has.")
    for table in tables:
        if headed.creep_law and "creep" in table:
            table["creep"]["law"] = headed.creep_law
        if any("flow" in each for each in tables) and not table.keys() & {"flow", "free_draining"}:
            table["free_draining"] = True
            rigid = "" if "compression" in table else ", and not to compress"
            remarks.append(
                f"“{table.get('name', '')}” has no cv or permeability, so it is taken to drain freely{rigid}."
            )
    return Pasted(with_rows(text, name, tables), remarks)


def _columns(case: Table, name: str, headed: Headed) -> tuple[list[Column | None], list[str]]:
    columns, remarks = list[Column | None](), []
    for index, (heading, path, unit) in enumerate(zip(headed.headings, headed.paths, headed.units, strict=True)):
        column = column_at(case, name, path) if path else None
        has_bare_number = any(split_unit(cell)[0] == cell != "" for row in headed.rows for cell in row[index:][:1])
        if column is None:
            remarks.append(f"“{heading}” is left out.")
        elif headed.paths.count(path) > 1:
            raise InputError(f"two columns are each the {column.key.label.lower()}; leave one out")
        elif column.key.unit and unit not in _NO_VALUE:
            column = column._replace(unit=unit)
        elif column.key.unit and has_bare_number:
            remarks.append(f"“{heading}” has no unit, so it is taken to be in {column.unit}.")
        elif unit == "%":
            raise InputError(f"“{heading}” is in %, but {column.key.name} is a ratio; divide it by 100")
        columns.append(column)
    return columns, remarks


def _values(columns: Sequence[Column | None], row: list[str]) -> Iterator[tuple[Column, Any]]:
    for column, cell in zip(columns, row, strict=False):
        if column:
            yield column, None if cell.lower() in _NO_VALUE else value_of(column.key, cell, column.unit)


def _row(case: Table, columns: Sequence[Column | None], row: list[str]) -> dict[str, Any]:
    """The laws and the footprint's shape are those that the values imply. A void ratio alone implies no law."""
    table: dict[str, Any] = {}
    for column, value in _values(columns, row):
        if value is not None:
            (table.setdefault(str(column.path[0]), {}) if column.path[1:] else table)[str(column.path[-1])] = value
    if list(table.get("compression", ())) == ["e0"]:
        del table["compression"]
    if shape := next((shape for key, shape in _SHAPES.items() if key in table.get("footprint", ())), None):
        table["footprint"] = {"shape": shape, **table["footprint"]}
    return table | {kind: law_with(case, kind, table[kind]) for kind in LAW_KINDS if kind in table}


def _filled(text: str, name: str, first: int, columns: Sequence[Column | None], rows: list[list[str]]) -> str:
    case = parse_table(text)
    count = len(rows_of(case, name))
    for index, row in enumerate(rows[: count - first], first):
        for column, value in _values(columns, row):
            write = with_value if value is None else set_value
            text = write(text, (name, index, *column.path), value)
    return with_rows(text, name, [*range(count), *(_row(case, columns, row) for row in rows[count - first :])])
