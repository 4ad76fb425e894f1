"""Telling a sheet's title, header, units, readings and footer apart."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cache
from itertools import groupby

from ..errors import InputError
from .across import rows_across, transposed
from .cells import Row, Sheet, is_text, is_value
from .dates import is_date
from .header import details, named_columns, split_header
from .headings import Column, has_words
from .numerals import ONES, Cell, as_text
from .row_kinds import Count, Numeric, count, is_far, is_reading, is_summary, numeric_columns

_MOST_TITLE_NUMBERS = 6  # rows of numbers in a title block
_MOST_HEADER_ROWS = 200  # with the titles
_MOST_RESULT_ROWS = 2  # of numbers, under headings of their own below the table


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
    series, read = rows_across([row for row in shown if not row.comment])
    if series and (layout := _down_columns(transposed(series), delimited=False)):
        titles = [row for row in shown if row.number < series[0].number]
        others = [row for row in shown if row not in titles + read]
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
    if not (numeric := numeric_columns(uncommented)):
        return None
    described = details(uncommented, numeric)
    uncommented = [row for row in uncommented if row not in described]
    plain = _plain_readings(uncommented, numeric)
    clean = [row for row in uncommented if row.number in plain or count(row, numeric).only_values]
    start = next((row for row in clean if count(row, numeric).values > 1), None)
    if start is None:
        return None
    above = [row for row in every if row.number < start.number and row not in described]
    titles, header = split_header(above, numeric, described)
    if header:
        first = header[-1].number + 1
    else:  # Without a header, a mistyped first reading must not pass for a title.
        first = next((row for row in above if not row.comment and is_reading(row, numeric)), start).number
        titles = [row for row in above if row.number < first]
    between = [row for row in above if row.number < first and row not in titles + header]
    left_out = {
        "titles": titles + between,
        "coordinates or other details": described,
        "comments": [row for row in every if row.comment and row.number >= first],
    }

    body = [row for row in uncommented if row.number >= first]
    results = _results(body, {row.number for row in clean}, header, numeric)
    rows, skipped = [], []
    for row in body:
        if row.number in plain and row.number not in results:
            rows.append(row)
            continue
        values, texts = count(row, numeric)
        reasons = {
            "totals or means": is_summary(row),
            "repeated headers": _repeats(row, header, numeric),
            "results or a second table": row.number in results,
            "footers": row.number > clean[-1].number and not is_reading(row, numeric),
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
    return Layout(titles, named_columns(header, width, numeric), rows, skipped, left_out)


def _repeats(row: Row, header: list[Row], numeric: Numeric) -> bool:
    """Whether a row is the header's again, perhaps with more words, as in `Unloading stress (kPa)`."""

    def is_like(line: Row, index: int) -> bool:
        old, new = (Column(0, as_text(each.at(index))) for each in (line, row))
        return old.units == new.units and (old == new or has_words(new.name, old.name))

    return any(row.cells == line.cells or all(is_like(line, index) for index in numeric) for line in header)


def _heads_other_table(body: list[Row], at: int, clean: set[int], header: list[Row], numeric: Numeric) -> bool:
    """Whether a row follows a blank one and names other things than the header, over rows that do not continue."""
    row, key = body[at], min(numeric)
    if row.number in clean or row.number == body[at - 1].number + 1 or not header or at + 1 == len(body):
        return False
    if count(row, numeric).texts < 2 or count(row, numeric).values or is_date(body[at + 1].at(key)):
        return False
    old = [Column(0, as_text(line.at(index))).name for line in header for index in numeric if index != key]
    new = [Column(0, as_text(row.at(index))).name for index in numeric if index != key]
    return not any(has_words(one, other) or has_words(other, one) for one in new for other in old if one and other)


def _results(body: list[Row], clean: set[int], header: list[Row], numeric: Numeric) -> set[int]:
    """The numbers of the rows of results under a table, and of any other table after them.

    Words among readings that then go on are a fault, and are left to be refused.
    """
    key, found = min(numeric), set[int]()
    if other := next((at for at in range(3, len(body)) if _heads_other_table(body, at, clean, header, numeric)), None):
        body, found = body[:other], {row.number for row in body[other:]}
    runs = [(is_clean, list(run)) for is_clean, run in groupby(body, lambda row: row.number in clean)]
    seen: set[Cell] = set()
    for position, (is_clean, run) in enumerate(runs):
        if is_clean:
            seen.update(row.at(key) for row in run)
            continue
        if len(seen) < 3 or position + 1 == len(runs) or any(is_reading(row, numeric) for row in run):
            continue
        others = [row for row in run if not is_summary(row) and not _repeats(row, header, numeric)]
        labelled = [row for row in others if count(row, numeric).values]
        following = runs[position + 1][1]
        starts_again = following[0].at(key) in seen
        if starts_again and any(_repeats(row, header, numeric) for row in run):  # The next specimen follows.
            found.update(row.number for row in labelled)
            continue
        is_last = sum(len(rows) for is_clean, rows in runs[position:] if is_clean) <= _MOST_RESULT_ROWS
        is_headed = run[-1] in others and run[-1] not in labelled and count(run[-1], numeric).texts > 1
        if (starts_again and len(labelled) > 1) or (is_headed and is_last):
            return found | {row.number for row in body if row.number >= run[0].number}
    return found


def _plain_readings(rows: list[Row], numeric: Numeric) -> set[int]:
    """The numbers of a long table's rows whose shape alone shows them to be readings."""

    @cache
    def is_plain(shape: str) -> bool:
        row = Row(0, list(shape.split("\0")))
        return count(row, numeric).only_values and not is_summary(row)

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
            numeric = numeric_columns(below)
            if len(numeric) < 2 or count(row, numeric).texts < max(2, len(numeric) - 1):
                continue
            readings_below = [each for each in below if count(each, numeric) > Count(values=1, texts=0)]
            repeated = any(row.cells == each.cells for each in rows[:position])
            like_readings = [each for each in numbered if _could_be_reading(each, readings_below, numeric)]
            # A small table of its own, such as a job and a sheet number, has names and ends in a blank row.
            set_apart = len(numbered) == 1 and numbered[0] is not rows[0] and row.number > rows[position - 1].number + 1
            if not repeated and (set_apart or not like_readings) and len(readings_below) > len(numbered):
                return position
    return 0


def _could_be_reading(row: Row, others: list[Row], numeric: Numeric) -> bool:
    """Whether a row starts as the others do, with a date or with a number, and has values of their size."""
    key = min(numeric)
    alike = is_value(row.at(key)) and is_date(row.at(key)) == is_date(others[0].at(key)) if others else True
    return alike and count(row, numeric).values > 1 and not is_far(row, others, numeric)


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
