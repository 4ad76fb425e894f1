"""Which columns can be a settlement or a fill, by their readings as well as their headings."""

import re
from collections.abc import Iterable

import numpy as np

from ..arrays import Array
from ..languages.vocabulary import terms
from ..notices import Notice
from ..tables.cells import split_unit
from ..tables.headings import best_fitting, without_symbols
from ..tables.numerals import UNCOMPUTED, readings
from ..tables.table import Choices, Column, Table
from .roles import (
    FILL,
    HEIGHT,
    LEVEL,
    PLATE,
    PORE_PRESSURE,
    SETTLEMENT,
    THICKNESS,
    is_something_else,
)

_SAMPLE = 2000  # rows, that show how a column runs


def settlement_columns(table: Table, chosen: Choices, taken: list[Column], may_guess: bool) -> list[Column]:
    """One column, or one for each plate."""
    if "settlement" in chosen:
        return table.matches(SETTLEMENT, chosen)
    for role in (SETTLEMENT, LEVEL):
        found = [column for column in table.matches(role, chosen) if column not in taken]
        if role is LEVEL:
            found = [column for column in found if changes(table, column) and not _may_be_water_level(table, column)]
        if found := [column for column in found if column in table.numeric] or found:
            best = best_fitting(found, role)
            if len(best) == 1 and len(found) > 1:
                table.note_choice(best[0], SETTLEMENT)
            return _with_similar_columns(table, best, taken)
    rest = [column for column in table.numeric if column not in taken and not is_something_else(column)]
    rest = [column for column in rest if changes(table, column) and column.rank(LEVEL) is None]
    if not may_guess or _is_about_water(table) or (not table.has_header and len(table.numeric) > 2):
        return []
    if len(rest) == 1:
        if any(column.mentions(*terms("ground")) for column in table.numeric if column not in taken):
            return []  # beside the ground's level, an unnamed column may be the rod's, the plate's or the fill
        table.note_choice(rest[0], SETTLEMENT)
    return _with_similar_columns(table, rest, taken)


def _with_similar_columns(table: Table, plates: list[Column], taken: list[Column]) -> list[Column]:
    """Among several plates, a column that is headed as they are is one too, though it is empty or holds words."""
    forms = {re.sub("[0-9]+", "1", column.heading) for column in plates if column.heading and plates[1:]}
    alike = [c for c in table.columns if re.sub("[0-9]+", "1", c.heading) in forms and c not in taken]
    return sorted({*plates, *alike}, key=lambda column: column.index)


def _is_about_water(table: Table, headings: Iterable[str] = ()) -> bool:
    """Whether the titles, the labels of the rows and these headings speak of water, and not of settlement."""
    worded = [column for column in table.columns if column not in table.numeric]
    labels = [texts[0] for column in worded if len(set(texts := table.texts(column)[:_SAMPLE]) - {""}) == 1]
    said = Column(0, " ".join([table.sheet, *table.titles, *labels, *headings]))
    plate_words = without_symbols((*terms("settlement", "fill"), "plate"))
    return said.mentions(*terms("water"), *without_symbols(PORE_PRESSURE.names)) and not said.mentions(*plate_words)


def _may_be_water_level(table: Table, column: Column) -> bool:
    """A dip sheet gives the water's reduced level beside its depth."""
    return not column.mentions(*PLATE.names) and _is_about_water(table, (each.heading for each in table.numeric))


def changes(table: Table, column: Column) -> bool:
    """A column with one reading, or always the same one, describes the instrument. Zeros may be a plate at rest."""
    known = (values := rough_values(table, column))[~np.isnan(values)]
    return UNCOMPUTED in table.cells(column)[:_SAMPLE] or (len(known) > 1 and bool(np.ptp(known) or not known[0]))


def running_total(table: Table, column: Column, unused: list[Column]) -> Column:
    """The column that adds this one up, if this one holds only the steps; else this one."""

    def values(each: Column) -> Array:
        return np.array([next(iter(readings(cell).values()), np.nan) for cell in table.cells(each)[:_SAMPLE]])

    steps = values(column)[1:]
    for other in unused:
        rises = np.diff(values(other))
        both = ~np.isnan(rises - steps)
        if both.sum() > 3 and np.abs(rises - steps)[both].sum() < 0.1 * np.abs(rises[both]).sum():
            template = "{total} is taken as the settlement, since it adds up {steps}"
            table.note(Notice("running_total", template, total=other, steps=column, option="--columns changes that"))
            return other
    return column


def bare_fill_columns(table: Table, chosen: Choices, times: list[Column]) -> list[Column]:
    """Columns headed only as a thickness or a height. One that does not grow may be the clay's, or a level."""
    if FILL.key in chosen:
        return []
    found = []
    # With no column headed as the settlement, a height may be the plate's level.
    for role in (THICKNESS, HEIGHT) if table.matches(SETTLEMENT, chosen) else (THICKNESS,):
        for column in table.matches(role, chosen):
            known = (values := rough_values(table, column))[~np.isnan(values)]
            most_at_first = 0.9 if role is THICKNESS else 0.5
            is_bare = role is THICKNESS or column.rank(role) == 0
            if is_bare and column not in times and len(known) and 0 <= known[0] < most_at_first * known.max():
                found.append(column)
    return found


def rough_values(table: Table, column: Column) -> Array:
    """An even sample of the numbers as they are written, with NaN for anything else."""
    cells = table.cells(column)[:: len(table.rows) // _SAMPLE + 1]
    return np.array([next(iter(readings(split_unit(cell)[0]).values()), np.nan) for cell in cells])
