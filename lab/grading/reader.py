"""Reading sieve tables: sizes in mm against the percentage passing, however the table gives them."""

import numpy as np

from ...inputs.arrays import Array
from ...inputs.files import PathLike
from ...inputs.languages.vocabulary import terms
from ...inputs.notices import Notice
from ...inputs.tables.numerals import readings
from ...inputs.tables.table import Choices, Column, Role, Table, parse_columns
from ..specimen_tables import SPECIMEN, SpecimenTable, best_matches, open_tables, sheets_with, split
from .sieves import BY_NUMBER, with_openings

_SIZE = Role("size", terms("size"), "mm", default="mm", option="--size-unit", unless=terms("number", "mass"))
_SIEVE = Role("size", terms("size"), unless=terms("mass"))
_PASSING = Role("passing", terms("passing"), unless=terms("retained", "mass"))
_RETAINED = Role("retained", terms("retained"), unless=terms("mass"))
_MASS = Role("mass", (*terms("mass"), *terms("retained")), unless=terms("passing"))
_SHARES = (_PASSING, _RETAINED, _MASS)
_WHOLE = (99.0, 101.0)  # what rounded percentages add up to
_LARGEST_SIEVE = 300.0  # mm
_USUAL_LOSS = 0.01  # of the mass, in sieving


def find_gradings(
    path: PathLike, columns: Choices | str | None, sheet: str | None, decimal: str | None, encoding: str | None
) -> list[SpecimenTable]:
    """Each grading of a file, whether they are in sheets, in rows or side by side."""
    chosen = parse_columns(columns, [role.key for role in (_SIZE, *_SHARES, SPECIMEN)])
    tables = open_tables(path, sheet, decimal, encoding, with_openings)
    sheets, notes = sheets_with(tables, chosen, [[_SIEVE]], (_SIZE, _PASSING))
    parts = []
    for name, table, own in sheets:
        table.notes += notes
        own = _with_sieves(table, own)
        role, shares = _shares(table, own)
        own = {**own, role.key: shares[0].index + 1} if len(shares) == 1 else own
        parts += split(SpecimenTable(name, table, own), _SIZE, role, shares)
    return parts


def read_points(part: SpecimenTable, size_unit: str | None) -> tuple[Array, Array]:
    """The sizes in mm and the percentages passing. The pan's size is zero."""
    _, table, chosen = part
    size = _sizes(table, table.require(_SIZE, chosen), size_unit)
    role, _ = _shares(table, chosen)
    column = table.require(role, chosen)
    if role is _MASS:
        return size, _from_masses(table, column, size)
    percent = table.plain(column)
    if "%" not in column.heading + column.under and abs(_whole(percent, role, column) - 1) < _USUAL_LOSS:
        text = "{column} comes to 1, so it is read as fractions and not as percentages"
        table.note(Notice("fractions", text, column=str(column)))
        percent = 100 * percent
    return size, percent if role is _PASSING else _from_retained(table, column, size, percent)


def _whole(shares: Array, role: Role, column: Column) -> float:
    return float(np.nan_to_num(shares).max() if role is _PASSING or _is_cumulative(column) else np.nansum(shares))


def _with_sieves(table: Table, chosen: Choices) -> Choices:
    """The choice of columns with the size's added, where a column of sieves' names stands beside it or for it."""
    sizes = best_matches(table, _SIZE, chosen)
    named = [column for column in table.columns if any(text.endswith(" μm") for text in table.texts(column))]
    found = [column for column in sizes if column not in named] or sizes or named or table.matches(_SIEVE, chosen)
    return {**chosen, _SIZE.key: found[0].index + 1} if len(found) == 1 else chosen


def _shares(table: Table, chosen: Choices) -> tuple[Role, list[Column]]:
    """What the table gives, and its columns: the percentage passing if it is there, or else retained, or masses."""
    for role in [role for role in _SHARES if role.key in chosen] or _SHARES:
        if found := table.matches(role, chosen):
            if role is not _PASSING:
                found = [column for column in found if column.mentions(*terms("retained"))] or found
                found = [column for column in found if _is_cumulative(column) == (role is _RETAINED)] or found
            return role, found
    sizes = table.matches(_SIZE, chosen)
    others = [column for column in table.numeric if column not in sizes + table.matches(SPECIMEN, chosen)]
    others = others or [column for column in table.numeric if column not in sizes]
    if len(sizes) == 1 and len(others) > 1:  # a curve that falls with size is refused later, as retained
        text = "no heading says what the columns hold, so each is read as a soil's percentage passing"
        table.note(Notice("passing_assumed", text))
        return _PASSING, others
    return _PASSING, []


def _sizes(table: Table, column: Column, unit: str | None) -> Array:
    stated = unit or table.stated_unit(column, _SIZE)
    if not stated and column.mentions(*terms("number")):
        openings = {"0": 0.0, "": np.nan, **BY_NUMBER}
        if unknown := [text for text in table.texts(column) if text not in openings]:
            raise table.error(f"{unknown[0]!r} is no ASTM sieve's number; for sizes, pass --size-unit", None, column)
        text = "{column} is read as the numbers of ASTM E11's sieves"
        table.note(Notice("sieve_numbers", text, column=str(column), option="for sizes, pass --size-unit"))
        return np.array([openings[text] / 1000 for text in table.texts(column)])
    written = np.zeros(0) if stated or column.units else table.plain(column)
    if len(written := written[written > 0]) and written.min() >= 1:
        if written.max() <= _LARGEST_SIEVE:
            raise table.error("may be in mm or in µm; pass --size-unit mm or --size-unit um", None, column)
        text = "{column} has no unit and is read in µm, as no sieve is {largest:g} mm"
        table.note(Notice("sizes_in_microns", text, column=str(column), largest=written.max()))
        unit = "um"
    return table.numbers(column, _SIZE, unit)


def _is_cumulative(column: Column) -> bool:
    return column.mentions(*terms("cumulative"))


def _running(size: Array, shares: Array) -> Array:
    """What each sieve and the coarser ones hold."""
    order, total = np.argsort(-size), np.empty_like(shares)
    total[order] = np.nancumsum(shares[order])
    return total


def _never_falls(size: Array, shares: Array) -> bool:
    known = ~np.isnan(shares)
    return bool((np.diff(shares[known][np.argsort(-size[known])]) >= 0).all())


def _from_retained(table: Table, column: Column, size: Array, retained: Array) -> Array:
    """From the percentages retained: their running total, or each sieve's own where they cannot be one."""
    total = np.nansum(retained)
    if not _is_cumulative(column) and total <= _WHOLE[1]:
        whole_with_pan = (size == 0).any() and total >= _WHOLE[0]
        if _never_falls(size, retained) and not whole_with_pan:
            fix = "head it 'cumulative retained', or give the percentage passing"
            raise table.error(f"may be each sieve's own share or the running total; {fix}", None, column)
        table.note(Notice("retained_on_each", "{column} is taken as each sieve's own share", column=str(column)))
        retained = _running(size, retained)
    elif not _is_cumulative(column):
        text = "{column} adds up to over 100 %, so it is taken as the running total"
        table.note(Notice("retained_cumulative", text, column=str(column)))
    if (retained > _WHOLE[1]).any():
        raise table.error("is over 100 %; if it holds masses, pass --columns mass=NUMBER", None, column)
    return np.maximum(100 - retained, 0)


def _from_masses(table: Table, column: Column, size: Array) -> Array:
    """From the masses retained. The whole is their sum with the pan, or a larger total under them, as after washing."""
    mass = table.plain(column)
    if (mass < 0).any():
        raise table.error("a mass is negative; correct it", int(np.argmax(mass < 0)), column)
    if not column.mentions(*terms("retained")) and any(each.mentions(*terms("retained")) for each in table.columns):
        text = "{column} is taken as the soil's mass alone, without the sieve's"
        table.note(Notice("net_mass", text, column=str(column)))
    totals = [
        min(found.values())
        for row in table.skipped
        if Column(0, row.text).mentions(*terms("total")) and (found := readings(row.at(column.index)))
    ]
    if not _is_cumulative(column) and not totals and _never_falls(size, mass):
        fix = "head it 'cumulative mass retained', or add a row for the total"
        raise table.error(f"may be each sieve's own mass or the running total; {fix}", None, column)
    held = mass if _is_cumulative(column) else _running(size, mass)
    whole = float(np.nan_to_num(held).max())
    if totals and (len(totals) > 1 or totals[0] < (1 - _USUAL_LOSS) * whole):
        raise table.error(f"adds up to {whole:g}, and its total says {totals[0]:g}; correct one", None, column)
    if totals:
        whole = max(whole, totals[0])
        text = "the percentages are of the total under {column}, {mass:g}"
        table.note(Notice("mass_from_total", text, column=str(column), mass=whole))
    elif whole > 0 and not np.isnan(mass[size == 0]).all():
        text = "the percentages are of the sum with the pan, {mass:g}; if fines were washed out, add a row 'Total'"
        table.note(Notice("mass_from_sum", text, mass=whole))
    else:
        raise table.error("gives masses, but not the whole; add a row for the pan, or for the total", None, column)
    return np.asarray(100 * (1 - held / whole))
