"""A table's header, which a logger may spread over many rows, and the columns that it names."""

import re

from ..languages.vocabulary import terms
from .cells import Row, is_text, is_value, names_unit
from .headings import Column, is_unit, size_of
from .numerals import Cell, as_text, readings
from .row_kinds import SAMPLE, Numeric, count, is_far, is_reading

_DETAIL = re.compile(
    r"(?:[xyzen]|east(?:ing)?|north(?:ing)?|lat(?:itude)?|lon(?:g|gitude)?|co-?ord\w*|chainage|offset|depth|serial|"
    r"channel|range|alarm|trigger|threshold|install\w*|(?:\w+ )?factor)\b|.*[座坐][標标]",
    re.I,
)
_ROW_LABEL = re.compile(r"(?:sensor|instrument|gauge|channel|name|type|quantity|parameter|description|units?):?", re.I)


def details(rows: list[Row], numeric: Numeric) -> list[Row]:
    """The rows of numbers among and under the headings, which describe each column as its coordinates do."""
    key = min(numeric)
    start = next((i for i, row in enumerate(rows) if is_value(row.at(key)) and count(row, numeric).values > 1), 0)
    names = [i for i in range(start) if _is_names(rows[i], numeric)]
    if not names:
        return []
    # The header starts with the first names after the last blank row above it.
    top = next((i for i in range(names[-1], 0, -1) if rows[i].number > rows[i - 1].number + 1), 0)
    others = [row for row in rows[start :: len(rows) // SAMPLE + 1] if is_value(row.at(key))]
    labelled = [row for row in rows[names[-1] : start] if is_text(row.at(key)) and not is_reading(row, numeric)]
    found = []
    for position in range(min(i for i in names if i >= top), start):
        row = rows[position]
        label = Column(0, as_text(row.at(key)))
        is_mistyped = is_text(row.at(key)) and is_reading(row, numeric)
        if not count(row, numeric).values or is_mistyped or label.name in terms("date", "time", "days"):
            continue
        # An initial reading that lacks its time is left to be refused, unless it adds nothing to the first.
        adds = any(_numbers(row.at(index)) - _numbers(rows[start].at(index)) - {0} for index in numeric)
        among_others = not adds if _is_initial(label) else len(labelled) > 2 and row in labelled
        if position < names[-1] or among_others or _DETAIL.match(row.text) or is_far(row, others, numeric):
            found.append(row)
    return found


def _is_initial(label: Column) -> bool:
    return label.mentions(*terms("initial", "zero"))


def _numbers(cell: Cell) -> set[float]:
    return set(readings(cell).values())


def _is_names(row: Row, numeric: Numeric) -> bool:
    values, texts = count(row, numeric)
    return not values and texts >= max(1, len(numeric) / 2)


def split_header(above: list[Row], numeric: Numeric, described: list[Row]) -> tuple[list[Row], list[Row]]:
    """The titles, and the header's rows. The `described` rows are the details, which may stand between those."""

    def is_heading(row: Row) -> bool:
        values, texts = count(row, numeric)
        if values:  # plates may be named by numbers
            first = Column(0, as_text(row.at(min(numeric))))
            may_be_reading = re.search(r"\d", first.heading) or _is_initial(first)
            return len(numeric) > 2 and texts == 1 and row is above[-1] and not may_be_reading
        under_names = any(other.number == row.number - 1 and count(other, numeric).texts > 1 for other in above)
        return texts > 1 or (texts == 1 and (not is_text(row.at(min(numeric))) or (under_names and _only_units(row))))

    found = [row for row in above if is_heading(row)]
    found = [row for row in found if not row.comment] or [row for row in found if len(row.cells) == max(numeric) + 1]
    if not found:
        return above, []
    header = [found.pop()]
    if found and _only_units(header[0]):
        header.insert(0, found.pop())
    passed = {row.number for row in described} | {row.number for row in above if count(row, numeric).values}
    while found and passed.issuperset(range(found[-1].number + 1, header[0].number)):
        if not _needs_row_above(header, found, numeric):
            break
        header.insert(0, found.pop())
    return [row for row in above if row.number < header[0].number], header


def _needs_row_above(header: list[Row], above: list[Row], numeric: Numeric) -> bool:
    """Whether the header so far lacks the first column's name, the units, or names that tell the columns apart."""
    key, upper = min(numeric), above[-1]
    if all(row.at(key) == "" for row in header) and any(row.at(key) != "" for row in above):
        return True
    if count(upper, numeric).texts < 2:
        return False
    names = [column.heading for column in named_columns(header, max(numeric) + 1, numeric) if column.index in numeric]
    names = list(filter(None, names))
    return len(set(names)) < len(names) or _gives_units(header[0], numeric) or _gives_units(upper, numeric, every=True)


def _only_units(row: Row) -> bool:
    return all(is_unit(str(cell)) for cell in row.cells if cell != "")


def _gives_units(row: Row, numeric: Numeric, every: bool = False) -> bool:
    """Whether a unit stands over any, or `every`, column after the first. `Days` and `s` may as well be names."""
    cells = [as_text(row.at(index)).strip("()[]") for index in numeric if index > min(numeric)]
    found = [names_unit(cell) and not size_of(cell, "day") and (len(cell) > 1 or cell in "m%") for cell in cells]
    return any(found) and (all(found) or not every)


def named_columns(header: list[Row], width: int, numeric: Numeric) -> list[Column]:
    """Each column's cells, joined from the top down but for its unit. A name in the top row may span columns."""
    with_units = [row for row in header if len(header) > 1 and _gives_units(row, numeric)]
    unit_rows = [*with_units, *header[1:][-1:]]
    columns, spanning = [], ""
    for index in range(width):
        cells = {row.number: as_text(row.at(index)) for row in header}
        if index == min(numeric) and len(header) > 1:
            cells = {number: "" if _ROW_LABEL.fullmatch(cell) else cell for number, cell in cells.items()}
        with_unit = next((row.number for row in unit_rows if cells[row.number] and is_unit(cells[row.number])), None)
        name, *lower = ["" if number == with_unit else cell for number, cell in cells.items()] or [""]
        spanning = name or spanning
        heading = " ".join(filter(None, [spanning, *lower])) if any(lower) else name
        columns.append(Column(index, heading, cells[with_unit] if with_unit else ""))
    return columns
