"""Reading sieve tables: sizes in mm against the percentage passing, however the table gives them."""

import numpy as np

from ...inputs.arrays import Array
from ...inputs.files import PathLike
from ...inputs.languages.vocabulary import terms
from ...inputs.notices import Notice
from ...inputs.tables.headings import is_unit
from ...inputs.tables.table import Choices, Column, Role, Table, parse_columns
from ..specimen_tables import SPECIMEN, SpecimenTable, best_matches, open_tables, sheets_with, split
from .shares import MASS, PASSING, RETAINED, SHARES, TARE, WHOLE, is_cumulative, mass_columns, read_passing
from .sieves import with_openings
from .size_column import SIZE, read_sizes

_SIEVE = Role("size", (*terms("size"), "phi", "φ"), unless=terms("mass"))
_LARGEST_DIP = 0.3  # of the largest step, in a curve of percentage passing


def find_gradings(
    path: PathLike,
    columns: Choices | str | None,
    sheet: str | None,
    decimal: str | None,
    encoding: str | None,
    size_unit: str | None,
) -> list[SpecimenTable]:
    """Each grading of a file, whether they are in sheets, in rows or side by side."""
    chosen = parse_columns(columns, [role.key for role in (SIZE, *SHARES, TARE, SPECIMEN)])
    tables = open_tables(path, sheet, decimal, encoding, with_openings)
    sheets, notes = sheets_with(tables, chosen, [[_SIEVE]], (SIZE, PASSING))
    parts = []
    for name, table, own in sheets:
        table.notes += notes
        own = _with_sieves(table, own)
        role, shares = _shares(table, own, size_unit)
        own = {**own, role.key: shares[0].index + 1} if len(shares) == 1 else own
        parts += split(SpecimenTable(name, table, own), SIZE, role, shares)
    return parts


def read_points(part: SpecimenTable, size_unit: str | None) -> tuple[Array, Array]:
    """The sizes in mm and the percentages passing. The pan's size is zero."""
    _, table, chosen = part
    size = read_sizes(table, table.require(SIZE, chosen), size_unit)
    return size, read_passing(table, chosen, _shares(table, chosen, size_unit)[0], size)


def _with_sieves(table: Table, chosen: Choices) -> Choices:
    """The choice of columns with the size's added, where a column of sieves' names stands beside it or for it."""
    sizes = best_matches(table, SIZE, chosen)
    named = [column for column in table.columns if any(text.endswith(" μm") for text in table.texts(column))]
    found = [column for column in sizes if column not in named] or sizes or named or table.matches(_SIEVE, chosen)
    if not found and SIZE.key not in chosen and len(table.numeric) > 1 and _may_be_sizes(table, table.numeric[0]):
        table.note_choice(table.numeric[0], SIZE)
        found = table.numeric[:1]
    return {**chosen, SIZE.key: found[0].index + 1} if len(found) == 1 else chosen


def _may_be_sizes(table: Table, column: Column) -> bool:
    """Whether a first column is headed by nothing, a unit or the corner of a table of samples, and is in order."""
    steps = np.diff(table.view().plain(column))
    is_in_order = min((steps <= 0).sum(), (steps >= 0).sum()) <= 1 < len(steps)
    is_corner = not column.name or column.mentions(*terms("specimen", "location", "label")) or is_unit(column.heading)
    return table.has_header and is_corner and bool(is_in_order)


def _shares(table: Table, chosen: Choices, size_unit: str | None) -> tuple[Role, list[Column]]:
    """What the table gives, and its columns: the percentage passing if it is there, or else retained, or masses."""
    for role in [role for role in SHARES if role.key in chosen] or SHARES:
        if found := mass_columns(table, chosen) if role is MASS else table.matches(role, chosen):
            if role is not PASSING:
                found = [column for column in found if column.mentions(*terms("retained"))] or found
                found = [column for column in found if is_cumulative(column) == (role is RETAINED)] or found
            return role, found
    sizes = table.matches(SIZE, chosen)
    others = [column for column in table.numeric if column not in sizes + table.matches(SPECIMEN, chosen)]
    others = others or [column for column in table.numeric if column not in sizes]
    if len(sizes) != 1 or not others:
        return PASSING, []
    if weighed := [column for column in others if column.mentions(*terms("passing"))]:
        raise table.error("gives the mass that passes; give the percentage, or the mass retained", None, weighed[0])
    role, meaning = _by_values(table, read_sizes(table, sizes[0], size_unit), others)
    text = "no heading says what the columns hold, so each is read as a soil's {meaning}"
    table.note(Notice(f"{role.key}_assumed", text, meaning=meaning, option="--columns changes that"))
    return role, others


def _by_values(table: Table, size: Array, columns: list[Column]) -> tuple[Role, str]:
    """Shares that rise and fall are those on each sieve. A curve that only falls with size is refused later."""
    shares = [table.view().plain(column) for column in columns]
    rises = [np.diff(each[~np.isnan(each)][np.argsort(size[~np.isnan(each)])]) for each in shares]
    if not all(each.max(initial=0) > 0 and -each.min(initial=0) > _LARGEST_DIP * np.abs(each).max() for each in rises):
        return PASSING, "percentage passing"
    if all(WHOLE[0] <= np.nansum(each) <= WHOLE[1] for each in shares):
        return RETAINED, "percentage retained on each sieve"
    if (size == 0).any():
        return MASS, "mass retained on each sieve"
    fix = "head it as the mass or the percentage retained, or pass --columns mass=NUMBER or retained=NUMBER"
    raise table.error(f"rises and falls, so it is not the percentage passing; {fix}", None, columns[0])
