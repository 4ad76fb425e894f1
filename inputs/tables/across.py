"""Readings that run along rows, with each row's heading at its left."""

from .. import limits
from ..errors import InputError
from .cells import Row, is_text, is_value, names_unit
from .headings import Column
from .numerals import is_gap

_FEWEST_READINGS = 3


def rows_across(rows: list[Row]) -> tuple[list[Row], list[Row]]:
    """The series, and the rows that they come from; none if the readings run down the columns.

    A form may repeat its rows in a second block, as for unloading. Each series then runs on through the blocks.
    """
    if len(rows) > limits.TABLE_COLUMNS:  # transposed, they would be too many columns
        return [], []
    first, later = _blocks(rows)
    if not later or not (series := _series([row for row in rows if row not in later])):
        series = _series(rows)
        return [_with_unit_in_name(row) for row in series], series
    joined = {_name(row): _with_unit_in_name(row) for row in first}
    for row in later:
        if _name(row) == _name(later[0]):  # A block starts, so the series are made equally long.
            width = max(len(each.cells) for each in joined.values())
            joined = {name: each._replace(cells=[*map(each.at, range(width))]) for name, each in joined.items()}
        own, before = _with_unit_in_name(row), joined[_name(row)]
        if Column(0, _heading(own)).units not in ([], Column(0, _heading(before)).units):
            raise InputError(f"has another unit than row {before.number}; give both the same", f"row {row.number}")
        joined[_name(row)] = before._replace(cells=before.cells + own.cells[min(map(_start, first)) :])
    return list(joined.values()), series + later


def _start(row: Row) -> int:
    return next((index for index, cell in enumerate(row.cells) if is_value(cell)), 0)


def _heading(row: Row) -> str:
    return " ".join(map(str, row.cells[: _start(row)])).strip()


def _name(row: Row) -> str:
    return Column(0, _heading(row)).name


def _is_long(row: Row) -> bool:
    return sum(map(is_value, row.cells)) >= _FEWEST_READINGS


def _blocks(rows: list[Row]) -> tuple[list[Row], list[Row]]:
    """The first block's rows, and those that repeat their names after a blank row or a subheading."""
    first: list[Row] = []
    for row in filter(_is_long, rows):
        if _name(row) in map(_name, first):
            break
        first.append(row)
    names = set(map(_name, first)) - {""}
    later = [row for row in rows if first and row.number > first[-1].number and _name(row) in names]
    return first, later if len(names) == len(first) and later and later[0].number > first[-1].number + 1 else []


def _with_unit_in_name(row: Row) -> Row:
    """A form may write a row's unit after its last reading."""
    cells = row.cells[: max(index for index, cell in enumerate(row.cells) if cell != "") + 1]
    if is_text(cells[-1]) and names_unit(str(cells[-1])):
        cells[_start(row) - 1] = f"{cells[_start(row) - 1]} ({cells[-1]})".strip()
        cells.pop()
    return row._replace(cells=cells)


def _series(rows: list[Row]) -> list[Row]:
    series = list(filter(_is_long, rows))
    if len(series) < 2 or not all(is_text(next(cell for cell in row.cells if cell != "")) for row in series):
        return []
    start = min(next(index for index, cell in enumerate(row.cells) if is_value(cell)) for row in series)
    names = [" ".join(map(str, row.cells[:start])).strip() for row in series]
    if not all(names) or len(set(names)) < len(set(map(tuple, (row.cells for row in series)))) / 2 + 1:
        return []
    length = max(sum(not is_gap(cell) for cell in row.cells[start:]) for row in series)
    below = [row for row in rows if row.number > series[0].number and row not in series]
    if any(sum(map(is_value, row.cells)) > max(sum(map(is_text, row.cells)), 1) for row in below):
        return []
    words_above = [
        row for row in rows if row.number < series[0].number and 2 * sum(map(is_text, row.cells[start:])) > length
    ]
    # Units show which side holds the headings. Without them, a table is longer than it is wide.
    units_at_left = any(Column(0, _heading(_with_unit_in_name(row))).units for row in series)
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
