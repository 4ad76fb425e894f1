"""A sweep's runs from a table: a row for each, and a column for each parameter."""

import re

from ...cases.case import Case
from ...cases.parameters.links import FACTOR, link
from ...inputs.errors import InputError, located
from ...inputs.files import PathLike
from ...inputs.measures import Measure, as_date
from ...inputs.notices import Notice
from ...inputs.tables.cells import Row, Sheet, is_value
from ...inputs.tables.numerals import Cell, is_gap, number, proven_marks, readings
from ...inputs.tables.omissions import sheet_left_out, skipped
from ...inputs.tables.regions import without_columns
from ...inputs.tables.row_kinds import is_summary
from ...inputs.tables.sheets import read_sheets
from ...inputs.units import factor, magnitude

_HEADING = re.compile(r"((?:layer|load|drains|column|ground|analysis)s?\..*?) ?(?:[(\[](.*)[)\]])?", re.IGNORECASE)


def read_runs(case: Case, path: PathLike) -> tuple[dict[str, list[float]], list[Notice]]:
    """The runs' values by path, and notes that count what was left out.

    A heading is a path, with its unit after it, under it or in each cell. Other columns are labels.
    """
    (header, *runs), notes = _shown_table(path)
    is_units = not any(is_value(cell) or re.match(r"[-+.]?\d[^/]* \S", str(cell)) for cell in runs[0].cells)
    units = runs.pop(0) if is_units else Row(0, [])
    if runs and is_summary(runs[-1]):
        fix = "delete it, or if it is a run, give it another name"
        raise InputError(f"looks like a total or a mean; {fix}", f"row {runs[-1].number}", path)
    for row in runs:
        if any(map(is_value, row.cells[len(header.cells) :])):
            raise InputError("has more cells than there are headings; write a decimal point", f"row {row.number}", path)
    marks = proven_marks(cell for row in runs[:2000] for cell in row.cells)
    usual = marks.pop() if len(marks) == 1 else "."
    columns: dict[str, list[float]] = {}
    for index, heading in enumerate(map(str, header.cells)):
        with located(path, f"column {index + 1} ({heading!r})"):
            if not (match := _HEADING.fullmatch(heading)):
                if "." in heading and runs and is_value(runs[0].at(index)):
                    raise InputError("is not a path like layer.peat.thickness; correct it, or remove the column")
                continue
            name, unit = match[1], (match[2] or str(units.at(index))).strip("()[] -").removeprefix(FACTOR)
            if name in columns:
                raise InputError("is there twice; keep one")
            measure, columns[name] = link(case, name).measure, []
        for row in runs:
            with located(path, f"row {row.number}, column {index + 1}"):
                columns[name].append(_value(case, row.at(index), unit, measure, usual))
    return columns, notes


def _shown_table(path: PathLike) -> tuple[list[Row], list[Notice]]:
    """The row of headings and those under it, as the user sees them, with notes on the rest."""
    sheets = read_sheets(path)
    headers = [
        (sheet, row)
        for sheet in sheets
        for row in _shown(sheet)
        if not sheet.hidden and any(_HEADING.fullmatch(str(cell)) for cell in row.cells)
    ]
    needs = "needs one row of headings like 'layer.peat.thickness (m)', and runs below it"
    if len(headers) != 1:
        raise InputError(needs, file=path)
    sheet, header = headers[0]
    rows = [row for row in _shown(sheet) if row.number >= header.number]
    if len(rows) == 1:
        raise InputError(needs, file=path)
    left_out = {
        "lines above the headings": [row for row in _shown(sheet) if row.number < header.number],
        "comments": [row for row in sheet.rows if row.comment and not row.hidden],
        "hidden rows": [row for row in sheet.rows if row.hidden],
    }
    notes = [*sheet.notes, *skipped(sheet, left_out)]
    others = (other for other in sheets if other is not sheet and other.rows)
    notes += [sheet_left_out(other, "has no headings that are paths") for other in others]
    return rows, [note.about(str(path)) for note in notes]


def _shown(sheet: Sheet) -> list[Row]:
    rows = [without_columns(row, sheet.hidden_columns) for row in sheet.rows if not (row.hidden or row.comment)]
    return [row for row in rows if row.text]


def _value(case: Case, cell: Cell, unit: str, measure: Measure, decimal: str) -> float:
    if is_gap(cell):
        raise InputError("is empty; give every run a value")
    if measure.dates and as_date(cell):
        return float(case.day(cell))
    if not readings(cell):
        return magnitude(cell, measure.unit or "m/m")
    if measure.unit and not unit:
        raise InputError(f"has no unit; write it after the heading, like ({measure.unit})")
    return number(cell, None, decimal) * (factor(unit, measure.unit or "m/m") if unit else 1.0)
