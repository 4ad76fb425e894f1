"""Telling a sheet's title, header, units, readings and footer apart."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

from ..errors import InputError
from .across import rows_across, transposed
from .cells import Row, Sheet, is_text, is_value, split_unit
from .dates import duration, is_date
from .headings import Column, is_unit
from .numerals import ONES, as_text, readings

_SUMMARY = re.compile(r"(?:totals?|sum|mean|average|max(?:imum)?|min(?:imum)?|合計|平均|最大値?|最小値?):?", re.I)
_DETAIL = re.compile(
    r"(?:[xyzen]|east(?:ing)?|north(?:ing)?|lat(?:itude)?|lon(?:g|gitude)?|co-?ord\w*|chainage|offset)\b|.*[座坐][標标]",
    re.I,
)
_MOST_TITLE_NUMBERS = 6  # rows of numbers in a title block
_MOST_HEADER_ROWS = 200  # with the titles
_SAMPLE = 2000  # rows, evenly spaced, that stand for a long table
_FAR = 100  # times a column's largest reading: a number beyond that, in a row with no time, is a coordinate

_Numeric = dict[int, bool]
"""The columns of values, each with whether its cells usually carry a unit."""


class _Count(NamedTuple):
    values: int
    texts: int

    @property
    def only_values(self) -> bool:
        return self.values > 0 and not self.texts


@dataclass(frozen=True)
class Layout:
    titles: list[Row]
    columns: list[Column]
    rows: list[Row]
    """The readings."""
    skipped: list[Row]
    """Remarks and repeated headers among the readings, and the footer."""
    left_out: dict[str, list[Row]]
    """Every row that is neither header nor reading, by the reason."""
    across: bool = False
    """Whether the readings run along the file's rows, so that `rows` are its columns."""


def find_layout(sheet: Sheet) -> Layout | None:
    """The parts of a sheet; None if it holds no table."""
    shown = [without_columns(row, sheet.hidden_columns) for row in sheet.rows if not row.hidden]
    shown = [row for row in shown if not row.is_blank]
    series = rows_across([row for row in shown if not row.comment])
    if series and (layout := _down_columns(transposed(series), delimited=False)):
        titles = [row for row in shown if row.number < series[0].number]
        others = [row for row in shown if row not in titles + series]
        left_out = {f"columns of {reason}": rows for reason, rows in layout.left_out.items()}
        layout = replace(layout, titles=titles, left_out={"titles": titles, "remarks": others, **left_out}, across=True)
    else:
        layout = _down_columns(shown, delimited=bool(sheet.delimiter))
    hidden = [row for row in sheet.rows if row.hidden]
    return layout and replace(layout, left_out={**layout.left_out, "hidden rows": hidden})


def without_columns(row: Row, columns: frozenset[int]) -> Row:
    if not columns:
        return row
    return row._replace(cells=["" if index in columns else cell for index, cell in enumerate(row.cells)])


def _down_columns(every: list[Row], delimited: bool) -> Layout | None:
    uncommented = [row for row in every if not row.comment]
    uncommented = uncommented[_title_block(uncommented) :]
    if not (numeric := _numeric_columns(uncommented)):
        return None
    details = _details(uncommented, numeric)
    uncommented = [row for row in uncommented if row not in details]
    plain = _plain_readings(uncommented, numeric)
    clean = [row for row in uncommented if row.number in plain or _count(row, numeric).only_values]
    start = next((row for row in clean if _count(row, numeric).values > 1), None)
    if start is None:
        return None
    above = [row for row in every if row.number < start.number and row not in details]
    titles, header = _header(above, numeric)
    if header:
        first = header[-1].number + 1
    else:  # Without a header, a mistyped first reading must not pass for a title.
        first = next((row for row in above if not row.comment and _is_reading(row, numeric)), start).number
        titles = [row for row in above if row.number < first]
    between = [row for row in above if row.number < first and row not in titles + header]
    left_out = {
        "titles": titles + between,
        "coordinates or other details": details,
        "comments": [row for row in every if row.comment and row.number >= first],
    }

    rows, skipped = [], []
    for row in uncommented:
        if row.number < first:
            continue
        if row.number in plain:
            rows.append(row)
            continue
        values, texts = _count(row, numeric)
        reasons = {
            "totals or means": is_summary(row),
            "repeated headers": any(row.cells == line.cells for line in header),
            "footers": row.number > clean[-1].number and not _is_reading(row, numeric),
            "remarks": not values and texts < 2,
        }
        if reason := next((reason for reason, holds in reasons.items() if holds), None):
            skipped.append(row)
            left_out.setdefault(reason, []).append(row)
        else:
            rows.append(row)
    if not rows:
        return None
    width = max(len(row.cells) for row in rows + header)
    if delimited:
        _check_widths(rows, header)
    return Layout(titles, _columns(header, width), rows, skipped, left_out)


def _plain_readings(rows: list[Row], numeric: _Numeric) -> set[int]:
    """The numbers of a long table's rows whose shape alone shows them to be readings."""

    @cache
    def is_plain(shape: str) -> bool:
        row = Row(0, list(shape.split("\0")))
        return _count(row, numeric).only_values and not is_summary(row)

    later = rows[_MOST_HEADER_ROWS:]
    return {row.number for row in later if is_plain("\0".join(map(str, row.cells)).translate(ONES))}


def _title_block(rows: list[Row]) -> int:
    """How many rows stand above the header, where they hold numbers that could pass for the first readings."""
    numbered: list[Row] = []
    for position, row in enumerate(rows):
        if sum(map(is_value, row.cells)) > 1:
            numbered.append(row)
            if len(numbered) > _MOST_TITLE_NUMBERS:
                break
        elif numbered and sum(map(is_text, row.cells)) > 1:
            below = rows[position + 1 : position + 200]
            numeric = _numeric_columns(below)
            if len(numeric) < 2 or _count(row, numeric).texts < max(2, len(numeric) - 1):
                continue
            readings_below = [each for each in below if _count(each, numeric) > _Count(values=1, texts=0)]
            repeated = any(row.cells == each.cells for each in rows[:position])
            like_readings = [each for each in numbered if _could_be_reading(each, readings_below, numeric)]
            # A small table of its own, such as a job and a sheet number, has names and ends in a blank row.
            set_apart = len(numbered) == 1 and numbered[0] is not rows[0] and row.number > rows[position - 1].number + 1
            if not repeated and (set_apart or not like_readings) and len(readings_below) > len(numbered):
                return position
    return 0


def _could_be_reading(row: Row, others: list[Row], numeric: _Numeric) -> bool:
    """Whether a row starts as the others do, with a date or with a number, and has values of their size."""
    key = min(numeric)
    alike = is_value(row.at(key)) and is_date(row.at(key)) == is_date(others[0].at(key)) if others else True
    return alike and _count(row, numeric).values > 1 and not _is_far(row, others, numeric)


def _is_far(row: Row, others: list[Row], numeric: _Numeric) -> bool:
    """Whether a row has a number far beyond those of the others in its column, or a date among their numbers."""
    for index in numeric:
        sizes = [abs(value) for other in others for value in readings(split_unit(other.at(index))[0]).values()]
        own = [abs(value) for value in readings(row.at(index)).values()]
        if sizes and (is_date(row.at(index)) or min(own, default=0) > _FAR * max(*sizes, 1)):
            return True
    return False


def _details(rows: list[Row], numeric: _Numeric) -> list[Row]:
    """The rows between the header and the first reading that describe each column, as its coordinates do."""
    key = min(numeric)
    start = next((i for i, row in enumerate(rows) if is_value(row.at(key)) and _count(row, numeric).values > 1), 0)
    header = next((i for i in reversed(range(start)) if _is_names(rows[i], numeric)), start)
    others = [row for row in rows[start :: len(rows) // _SAMPLE + 1] if is_value(row.at(key))]
    return [
        row
        for row in rows[header:start]
        if _count(row, numeric).values and (_DETAIL.match(row.text) or _is_far(row, others, numeric))
        if not (is_text(row.at(key)) and _is_reading(row, numeric))
    ]


def _is_names(row: Row, numeric: _Numeric) -> bool:
    values, texts = _count(row, numeric)
    return not values and texts >= max(1, len(numeric) / 2)


def is_summary(row: Row) -> bool:
    """Whether a row is a total or a mean of the others."""
    return bool(_SUMMARY.fullmatch(str(next(cell for cell in row.cells if cell != ""))))


def _numeric_columns(rows: list[Row]) -> _Numeric:
    """The columns that hold mostly values, judged on the rows that have at least two."""
    values, texts, units = Counter[int](), Counter[int](), Counter[int]()
    for row in rows[:: len(rows) // _SAMPLE + 1]:
        found = [index for index, cell in enumerate(row.cells) if is_value(cell)]
        if len(found) > 1:
            values.update(found)
            units.update(index for index in found if split_unit(row.cells[index])[1])
            texts.update(index for index, cell in enumerate(row.cells) if is_text(cell))
    with_units = {index for index in units if units[index] > 1 or values[index] <= 2}
    # Sieves are named 2in, 1in, 3/4in, #4: cells with units among several words are names too.
    names = {index for index in with_units if texts[index] > 1 and values[index] < 4 * texts[index]}
    return {index: index in with_units for index in sorted(values.keys() - names) if values[index] > texts[index]}


def _count(row: Row, numeric: _Numeric) -> _Count:
    """How many values, and how many words, stand in the numeric columns. Over plain numbers, `50 kPa` is a word."""
    values = texts = 0
    for index, with_units in numeric.items():
        cell = row.at(index)
        if not is_value(cell):
            texts += is_text(cell)
        elif not with_units and split_unit(cell)[1] and duration(cell) is None:
            texts += 1
        else:
            values += 1
    return _Count(values, texts)


def _is_reading(row: Row, numeric: _Numeric) -> bool:
    """Whether a row with a fault is a reading. `Total, 1.5` is not; `12 Jna 2024, 1.5` is."""
    key = str(row.at(min(numeric)))
    return _count(row, numeric).values > 0 and (key == "" or bool(re.match(r"\W*\d|\w{3,9}\W+\d+\W+\d", key)))


def _header(above: list[Row], numeric: _Numeric) -> tuple[list[Row], list[Row]]:
    """The titles, and the header's rows: any names that span columns, the names, and the units if they have a row."""

    def is_heading(row: Row) -> bool:
        values, texts = _count(row, numeric)
        if values:  # plates may be named by numbers
            first_has_digit = re.search(r"\d", str(row.at(min(numeric))))
            return len(numeric) > 2 and texts == 1 and row is above[-1] and not first_has_digit
        under_names = any(other.number == row.number - 1 and _count(other, numeric).texts > 1 for other in above)
        return texts > 1 or (texts == 1 and (not is_text(row.at(min(numeric))) or (under_names and all_units(row))))

    def all_units(row: Row) -> bool:
        return all(is_unit(str(cell)) for cell in row.cells if cell != "")

    found = [row for row in above if is_heading(row)]
    found = [row for row in found if not row.comment] or [row for row in found if len(row.cells) == max(numeric) + 1]
    if not found:
        return above, []
    header = found[-2:] if len(found) > 1 and all_units(found[-1]) else found[-1:]
    if len(found) > len(header):
        upper, lower = found[-len(header) - 1], header[0]
        names = [lower.at(index) for index in numeric if lower.at(index) != ""]
        spanned = lower.at(min(numeric)) == "" != upper.at(min(numeric))
        grouped = len(set(names)) < len(names) and _count(upper, numeric).texts > 1
        if upper.number + 1 == lower.number and (spanned or grouped):
            header = [upper, *header]
    return [row for row in above if row.number < header[0].number], header


def _columns(header: list[Row], width: int) -> list[Column]:
    """Each lower row holds units, or the names that a merged cell above them spans."""
    columns, spanning = [], ""
    for index in range(width):
        name, *lower = [as_text(row.at(index)) for row in header] or [""]
        spanning = name or spanning
        unit = lower.pop() if lower and (not lower[-1] or is_unit(lower[-1])) else ""
        heading = " ".join(filter(None, [spanning, *lower])) if any(lower) else name
        columns.append(Column(index, heading, unit))
    return columns


def _check_widths(rows: list[Row], header: list[Row]) -> None:
    """A number beyond the last column is the sign of one that a delimiter has cut in two."""
    usual = Counter(len(row.cells) for row in rows).most_common(1)[0][0]
    width = max((len(row.cells) for row in header), default=usual)
    for row in rows:
        if len(row.cells) > width and any(map(is_value, row.cells[width:])):
            raise InputError(
                f"has {len(row.cells)} cells where the table has {width} columns; "
                "give each column a heading, and put quotes around a number that holds a comma",
                f"row {row.number}",
            )
