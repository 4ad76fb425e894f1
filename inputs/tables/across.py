"""Readings that run along rows, with each row's heading at its left."""

from .. import limits
from .cells import Row, is_text, is_value
from .headings import Column
from .numerals import is_gap

_FEWEST_READINGS = 3


def rows_across(rows: list[Row]) -> list[Row]:
    """The rows that are each one series; none if the readings run down the columns."""
    if len(rows) > limits.TABLE_COLUMNS:  # transposed, they would be too many columns
        return []
    series = [row for row in rows if sum(map(is_value, row.cells)) >= _FEWEST_READINGS]
    if len(series) < 2 or not all(is_text(next(cell for cell in row.cells if cell != "")) for row in series):
        return []
    start = min(next(index for index, cell in enumerate(row.cells) if is_value(cell)) for row in series)
    names = [" ".join(map(str, row.cells[:start])).strip() for row in series]
    if not all(names) or len(set(names)) < len(set(map(tuple, (row.cells for row in series)))) / 2 + 1:
        return []
    length = max(sum(not is_gap(cell) for cell in row.cells[start:]) for row in series)
    if any(sum(map(is_value, row.cells)) > 1 for row in rows if row.number > series[0].number and row not in series):
        return []
    words_above = [
        row for row in rows if row.number < series[0].number and 2 * sum(map(is_text, row.cells[start:])) > length
    ]
    # Units show which side holds the headings. Without them, a table is longer than it is wide.
    units_at_left = any(Column(0, name).units for name in names)
    if words_above:
        names_above = map(str, words_above[-1].cells[start:])
        units_above = any(Column(0, name).units for name in names_above if name[:1].isalpha())
        return series if units_at_left and not units_above and length > len(series) else []
    return series if units_at_left or length > len(series) else []


def transposed(series: list[Row]) -> list[Row]:
    """The columns as rows, each numbered as its column."""
    width = max(len(row.cells) for row in series)
    rows = [Row(index + 1, [row.at(index) for row in series]) for index in range(width)]
    return [row for row in rows if row.text]
