"""What a table's reader leaves out, put into words for its notes."""

import re
from collections.abc import Mapping

from ..errors import first_few
from ..notices import Notice
from .cells import Row, Sheet
from .headings import Column
from .numerals import Cell, readings

_COUNTER = re.compile(
    r"|#|(?:s[./l]? ?|sr\.? |row |serial |reading )?(?:n|no|nr|n[o°]|num|number)\.?|row|index|番号|序[号號]|번호"
)
_MOST_LISTED = 8


def skipped(sheet: Sheet, left_out: Mapping[str, list[Row]]) -> list[Notice]:
    """A note for the rows left out for each reason, and one for the sheet's hidden columns."""
    notes = [_skipped_rows(reason, rows) for reason, rows in left_out.items() if rows]
    if hidden := [i + 1 for i in sorted(sheet.hidden_columns) if any(row.at(i) != "" for row in sheet.rows)]:
        notes.append(Notice("hidden_columns", "skipped as hidden columns: {columns}", columns=hidden))
    return notes


def sheet_left_out(sheet: Sheet, reason: str) -> Notice:
    """`reason` is given unless the sheet is hidden."""
    template = "the sheet {sheet!r} {reason}, and is left out"
    return Notice("sheet_left_out", template, sheet=sheet.name, reason="is hidden" if sheet.hidden else reason)


def counts_rows(column: Column, cells: list[Cell]) -> bool:
    """Whether a column is headed like `No.`, or not at all, and only counts up from 0 or 1."""
    if column.under or not _COUNTER.fullmatch(column.heading.lower()):
        return False
    numbers = [readings(cell).get(".") for cell in cells]
    return any(numbers == list(range(first, first + len(cells))) for first in (0, 1))


def _skipped_rows(reason: str, rows: list[Row]) -> Notice:
    first, *others = rows
    template = "skipped as {reason}: row {row} ({text!r})" + (" and {more} more ({others})" if others else "")
    numbers = first_few((row.number for row in others), _MOST_LISTED)
    number, text = first.number, first.text[:40]
    return Notice("skipped_rows", template, reason=reason, row=number, text=text, more=len(others), others=numbers)
