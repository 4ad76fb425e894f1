"""The percentage passing each sieve, from the percentages or the masses that a table gives."""

import re

import numpy as np

from ...inputs.arrays import Array
from ...inputs.languages.vocabulary import terms
from ...inputs.notices import Notice
from ...inputs.tables.cells import split_unit
from ...inputs.tables.numerals import readings
from ...inputs.tables.table import Choices, Column, Role, Table

PASSING = Role("passing", terms("passing"), unless=terms("retained", "mass"))
RETAINED = Role("retained", terms("retained"), unless=terms("mass"))
MASS = Role("mass", (*terms("mass"), *terms("retained")), unless=terms("passing"))
TARE = Role("tare", ())
SHARES = (PASSING, RETAINED, MASS)
WHOLE = (99.0, 101.0)  # what rounded percentages add up to
_USUAL_LOSS = 0.01  # of the mass, in sieving
_MOST_WASHED_OUT = 100.0  # times what is left on the sieves
_LIGHTEST_SIEVE = 0.25  # of the heaviest. The soil that they hold differs far more.


def read_passing(table: Table, chosen: Choices, role: Role, size: Array) -> Array:
    column = table.require(role, chosen)
    if role is MASS:
        return _from_masses(table, column, size, _tare(table, chosen, column))
    percent = table.plain(column)
    if "%" not in column.heading + column.under and abs(_whole(percent, role, column) - 1) < _USUAL_LOSS:
        text = "{column} comes to 1, so it is read as fractions and not as percentages"
        table.note(Notice("fractions", text, column=str(column)))
        percent = 100 * percent
    return percent if role is PASSING else _from_retained(table, column, size, percent)


def _whole(shares: Array, role: Role, column: Column) -> float:
    return float(np.nan_to_num(shares).max() if role is PASSING or is_cumulative(column) else np.nansum(shares))


def mass_columns(table: Table, chosen: Choices) -> list[Column]:
    """The soil's own masses; or else, if there are none, those of the sieves with the soil."""
    if MASS.key in chosen:
        return table.matches(MASS, chosen)
    weighed = _weighed(table, chosen)
    tares = _tares(table, chosen)
    gross = [column for column in weighed if any(_outweighs(table, column, tare) for tare in tares)]
    return [column for column in weighed if column not in tares + gross] or gross


def _weighed(table: Table, chosen: Choices) -> list[Column]:
    named = table.matches(MASS, {key: choice for key, choice in chosen.items() if key != MASS.key})
    in_grams = [column for column in table.numeric if {"g", "kg"} & set(column.units)]
    in_grams = [column for column in in_grams if not column.mentions(*MASS.unless)]
    return sorted({*named, *in_grams}, key=lambda column: column.index)


def _outweighs(table: Table, column: Column, other: Column) -> bool:
    more = table.view().plain(column) - table.view().plain(other)
    return bool((more > 0).any() and not (more < 0).any())


def _weighs_like_sieves(table: Table, column: Column) -> bool:
    mass = (mass := table.view().plain(column))[~np.isnan(mass)]
    return len(mass) > 3 and bool(mass.min() > _LIGHTEST_SIEVE * mass.max())


def _tares(table: Table, chosen: Choices) -> list[Column]:
    """The masses of the empty sieves: they are all much alike, and another column outweighs them in every row."""
    if TARE.key in chosen:
        return table.matches(TARE, chosen)
    weighed = [column for column in _weighed(table, chosen) if column in table.numeric]
    alike = [column for column in weighed if _weighs_like_sieves(table, column)]
    lightest = [column for column in alike if not any(_outweighs(table, column, other) for other in alike)]
    return [tare for tare in lightest if any(_outweighs(table, column, tare) for column in weighed)]


def _tare(table: Table, chosen: Choices, column: Column) -> Column | None:
    """The masses to take from this column's, if it includes the sieves."""
    if TARE.key in chosen:
        return table.find(TARE, chosen)
    tares = [tare for tare in _tares(table, chosen) if _outweighs(table, column, tare)]
    tare = min(tares, key=lambda each: (abs(each.index - column.index), each.index), default=None)
    if tare and tare.mentions(*terms("sieve")):
        return tare
    says_gross = "+" in column.heading or column.mentions("gross", "plus", "including")
    if tare or says_gross or (_weighs_like_sieves(table, column) and column.mentions(*terms("sieve"))):
        fix = f"pass --columns mass={column.index + 1},tare=NUMBER for the empty sieves, or tare=none if it does not"
        raise table.error(f"may include the sieves' own mass; {fix}", None, column)
    return None


def is_cumulative(column: Column) -> bool:
    return column.mentions(*terms("cumulative"))


def _running(size: Array, shares: Array) -> Array:
    """What each sieve and the coarser ones hold."""
    order, total = np.argsort(-size), np.empty_like(shares)
    total[order] = np.nancumsum(shares[order])
    return total


def never_falls(size: Array, shares: Array) -> bool:
    known = ~np.isnan(shares)
    return bool((np.diff(shares[known][np.argsort(-size[known])]) >= 0).all())


def _from_retained(table: Table, column: Column, size: Array, retained: Array) -> Array:
    """From the percentages retained: their running total, or each sieve's own where they cannot be one."""
    total = np.nansum(retained)
    if not is_cumulative(column) and total <= WHOLE[1]:
        whole_with_pan = (size == 0).any() and total >= WHOLE[0]
        if never_falls(size, retained) and not whole_with_pan:
            fix = "head it 'cumulative retained', or give the percentage passing"
            raise table.error(f"may be each sieve's own share or the running total; {fix}", None, column)
        table.note(Notice("retained_on_each", "{column} is taken as each sieve's own share", column=str(column)))
        retained = _running(size, retained)
    elif not is_cumulative(column):
        text = "{column} adds up to over 100 %, so it is taken as the running total"
        table.note(Notice("retained_cumulative", text, column=str(column)))
    if (retained > WHOLE[1]).any():
        raise table.error("is over 100 %; if it holds masses, pass --columns mass=NUMBER", None, column)
    return np.maximum(100 - retained, 0)


def _dry_masses(table: Table, column: Column, has_tare: bool) -> list[float]:
    """The totals under the column, and any in the titles of a table of one sample, the largest first."""

    def names_whole(text: str) -> bool:
        label = Column(0, text)  # A total under the sieves with their soil includes the sieves.
        is_whole = label.mentions(*terms("dry_mass")) or (label.mentions(*terms("total")) and not has_tare)
        return is_whole and not label.mentions("wet", "after", *terms("sieve"))

    cells = [row.at(column.index) for row in table.skipped if names_whole(row.text)]
    if len(mass_columns(table, {})) == 1:
        for match in filter(None, (re.fullmatch(r"(.*?)([\d.]+)(?: ?g)?", title) for title in table.titles)):
            label = Column(0, match[1])
            if names_whole(match[1]) and (label.mentions(*terms("mass")) or label.name in terms("total")):
                cells.append(match[2])
    return sorted((min(found.values()) for cell in cells if (found := readings(split_unit(cell)[0]))), reverse=True)


def _from_masses(table: Table, column: Column, size: Array, tare: Column | None) -> Array:
    """From the masses retained. The whole is their sum with the pan, or a larger total under them, as after washing."""
    mass = table.plain(column)
    if tare:
        mass = mass - table.plain(tare)
        table.note(Notice("tare_subtracted", "the soil's mass is {column} less {tare}", column=column, tare=tare))
    elif not column.mentions(*terms("retained")) and any(each.mentions(*terms("retained")) for each in table.columns):
        text = "{column} is taken as the soil's mass alone, without the sieve's"
        table.note(Notice("net_mass", text, column=str(column)))
    if (mass < 0).any():
        raise table.error("a mass is negative; correct it", int(np.argmax(mass < 0)), column)
    totals = _dry_masses(table, column, has_tare=tare is not None)
    if not is_cumulative(column) and not totals and never_falls(size, mass):
        fix = "head it 'cumulative mass retained', or add a row for the total"
        raise table.error(f"may be each sieve's own mass or the running total; {fix}", None, column)
    held = mass if is_cumulative(column) else _running(size, mass)
    whole = float(np.nan_to_num(held).max())
    if totals and not (1 - _USUAL_LOSS) * whole <= totals[0] <= _MOST_WASHED_OUT * whole:
        raise table.error(f"adds up to {whole:g}, and its total says {totals[0]:g}; correct one", None, column)
    if totals:
        whole = max(whole, totals[0])
        text = "the percentages are of the total that is given for {column}, {mass:g}"
        table.note(Notice("mass_from_total", text, column=str(column), mass=whole))
    elif whole > 0 and not np.isnan(mass[size == 0]).all():
        text = "the percentages are of the sum with the pan, {mass:g}; if fines were washed out, add a row 'Total'"
        table.note(Notice("mass_from_sum", text, mass=whole))
    else:
        raise table.error("gives masses, but not the whole; add a row for the pan, or for the total", None, column)
    return np.asarray(100 * (1 - held / whole))
