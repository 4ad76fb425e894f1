"""Which columns of a sheet hold values, and what kind of row each one is by its cells in them."""

import re
from collections import Counter
from typing import NamedTuple

from .cells import Row, is_text, is_value, split_unit
from .dates import duration, is_date
from .numerals import readings

SUMMARY = re.compile(r"(?:totals?|sum|mean|average|max(?:imum)?|min(?:imum)?|合計|平均|最大値?|最小値?):?", re.I)
SAMPLE = 2000  # rows, evenly spaced, that stand for a long table
_FAR = 100  # times a column's largest reading: a number beyond that, in a row with no time, is a coordinate

Numeric = dict[int, bool]
"""The columns of values, each with whether its cells usually carry a unit."""


class Count(NamedTuple):
    values: int
    texts: int

    @property
    def only_values(self) -> bool:
        return self.values > 0 and not self.texts


def is_summary(row: Row) -> bool:
    """Whether a row is a total or a mean of the others."""
    return bool(SUMMARY.fullmatch(str(next(cell for cell in row.cells if cell != ""))))


def numeric_columns(rows: list[Row]) -> Numeric:
    """The columns that hold mostly values, judged on the rows that have at least two."""
    values, texts, units = Counter[int](), Counter[int](), Counter[int]()
    sample = [row for row in rows[:: len(rows) // SAMPLE + 1] if sum(map(is_value, row.cells)) > 1]
    for row in _without_labelled_ends(sample):
        found = [index for index, cell in enumerate(row.cells) if is_value(cell)]
        values.update(found)
        units.update(index for index in found if split_unit(row.cells[index])[1])
        texts.update(index for index, cell in enumerate(row.cells) if is_text(cell))
    with_units = {index for index in units if units[index] > 1 or values[index] <= 2}
    # Sieves are named 2in, 1in, 3/4in, #4: cells with units among several words are names too.
    names = {index for index in with_units if texts[index] > 1 and values[index] < 4 * texts[index]}
    return {index: index in with_units for index in sorted(values.keys() - names) if values[index] > texts[index]}


def _without_labelled_ends(rows: list[Row]) -> list[Row]:
    """Details above the readings and results below them each have a label of their own, and may outnumber them."""
    starts = [next(cell for cell in row.cells if cell != "") for row in rows]
    plain = [position for position, cell in enumerate(starts) if is_value(cell)]
    labels = [cell for cell in starts if not is_value(cell)]
    is_one_run = len(plain) > 3 and plain[-1] - plain[0] < len(plain)
    return rows[plain[0] : plain[-1] + 1] if is_one_run and len(set(labels)) == len(labels) else rows


def count(row: Row, numeric: Numeric) -> Count:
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
    return Count(values, texts)


def is_reading(row: Row, numeric: Numeric) -> bool:
    """Whether a row with a fault is a reading. `Total, 1.5` is not; `12 Jna 2024, 1.5` is."""
    key = str(row.at(min(numeric)))
    first = next((row.at(index) for index in numeric if row.at(index) != ""), "")
    return count(row, numeric).values > 0 and (
        (key == "" and not is_text(first)) or bool(re.match(r"\W*\d|\w{3,9}\W+\d+\W+\d", key))
    )


def is_far(row: Row, others: list[Row], numeric: Numeric) -> bool:
    """Whether a row has a number far beyond those of the others in its column, or a date among their numbers."""
    for index in numeric:
        sizes = [abs(value) for other in others for value in readings(split_unit(other.at(index))[0]).values()]
        own = [abs(value) for value in readings(row.at(index)).values()]
        if sizes and (is_date(row.at(index)) or min(own, default=0) > _FAR * max(*sizes, 1)):
            return True
    return False
