"""The sizes in a sieve table, in mm: from millimetres, microns, both together, phi, or sieves' numbers."""

import numpy as np

from ...inputs.arrays import Array
from ...inputs.languages.vocabulary import terms
from ...inputs.notices import Notice
from ...inputs.tables.cells import split_unit
from ...inputs.tables.table import Column, Role, Table
from .sieves import BY_NUMBER

SIZE = Role("size", terms("size"), "mm", default="mm", option="--size-unit", unless=terms("number", "mass"))
_LARGEST_SIEVE = 300.0  # mm
_PHI = ("phi", "φ", "ϕ", "ф")
_PHI_RANGE = (-9.0, 15.0)
_FINEST_IN_MICRONS = 20.0


def read_sizes(table: Table, column: Column, unit: str | None) -> Array:
    """The pan's size is zero."""
    stated = unit or table.stated_unit(column, SIZE)
    if unit.lower() in _PHI if unit else column.mentions(*_PHI) and not stated:
        return _from_phi(table, column)
    if not stated and column.mentions(*terms("number")):
        openings = {"0": 0.0, "": np.nan, **BY_NUMBER}
        if unknown := [text for text in table.texts(column) if text not in openings]:
            raise table.error(f"{unknown[0]!r} is no ASTM sieve's number; for sizes, pass --size-unit", None, column)
        text = "{column} is read as the numbers of ASTM E11's sieves"
        table.note(Notice("sieve_numbers", text, column=str(column), option="for sizes, pass --size-unit"))
        return np.array([openings[text] / 1000 for text in table.texts(column)])
    if (mixed := _millimetres_then_microns(table, column, stated)) is not None:
        return mixed
    written = np.zeros(0) if stated or column.units else table.plain(column)
    if _may_be_phi(written):
        if np.nanmin(written) >= 0:
            raise table.error("goes in equal steps, as phi does; pass --size-unit phi or --size-unit mm", None, column)
        table.note(Notice("sizes_in_phi", "{column} is read in phi, since no size is negative", column=str(column)))
        return _from_phi(table, column)
    if len(written := written[written > 0]) and written.min() >= 1:
        if written.max() <= _LARGEST_SIEVE:
            raise table.error("may be in mm or in µm; pass --size-unit mm or --size-unit um", None, column)
        text = "{column} has no unit and is read in µm, as no sieve is {largest:g} mm"
        table.note(Notice("sizes_in_microns", text, column=str(column), largest=written.max()))
        unit = "um"
    return table.numbers(column, SIZE, unit)


def _may_be_phi(written: Array) -> bool:
    """Sieves grow by a ratio, so their sizes go in equal steps only as phi."""
    known = np.unique(written[~np.isnan(written)])
    if len(known) < 4 or known[0] < _PHI_RANGE[0] or known[-1] > _PHI_RANGE[1]:
        return False
    return bool(known[0] < 0 or np.ptp(np.diff(known[known > 0])) < 1e-9)


def _from_phi(table: Table, column: Column) -> Array:
    """The size is 2^-phi mm. A 0 beyond the finest sieve is the pan."""
    phi = table.plain(column)
    if not (np.isnan(phi) | ((_PHI_RANGE[0] <= phi) & (phi <= _PHI_RANGE[1]))).all():
        raise table.error("is beyond the range of phi; give its unit with --size-unit", None, column)
    size = 2.0**-phi
    for end, before, third in ((-1, -2, -3), (0, 1, 2)):
        if len(phi) > 2 and phi[end] == 0 and phi[before] > max(phi[third], 0):
            size[end] = 0.0
    return size


def _millimetres_then_microns(table: Table, column: Column, stated: str | None) -> Array | None:
    """Sizes with no units of their own that run 4.75, 2.36, 1.18, 600, 300, as on forms to Indian standards."""
    if stated not in (None, "mm") or any(split_unit(cell)[1] for cell in table.cells(column)):
        return None
    size = table.plain(column)
    rows = np.flatnonzero(size > 0)
    rows = rows[::-1] if 2 * (np.diff(size[rows]) > 0).sum() > len(rows) else rows
    if len(jumps := np.flatnonzero(np.diff(size[rows]) > 0)) != 1 or len(fine := rows[jumps[0] + 1 :]) < 2:
        return None
    if size[fine].min() < _FINEST_IN_MICRONS or not 1 < 1000 * size[rows[jumps[0]]] / size[fine[0]] < 10:
        return None
    text = "{column} is read in µm from {size:g} on, since the sieves are then in order"
    table.note(Notice("sizes_in_microns", text, column=str(column), size=size[fine[0]]))
    size[fine] /= 1000
    return size
