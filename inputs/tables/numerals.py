"""Numbers as people type them in tables: decimal commas, grouped thousands, and marks for a gap."""

import math
import re
from collections.abc import Iterable

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..languages.vocabulary import terms

Cell = str | float
"""Tidied text, or a workbook's own number."""

UNCOMPUTED = "=formula"
"""A workbook's formula that has no stored value. No tidied text starts with an equals sign."""

_GAPS = {"", *terms("gap")}
_NO_READING = {-999.0, -9999.0, -99999.0, -999.9, -999.99, -9999.9, -9999.99}
_PLAIN = re.compile(r"-?\d+(\.(?:\d\d?|\d{4,}))?")  # the common case, in which the point cannot group thousands
_NEGATIVE = re.compile(r"[-–▲△] ?(.*)|\((.*)\)|(.*)-")
_WRITTEN = {
    mark: re.compile(rf"(?=[{mark}]?\d)(?:\d*|[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+)(?:[{mark}]\d*)?(?:[eE][+-]?\d+)?")
    for mark, group in (".,", ",.")
}
ONES = str.maketrans("0123456789", "1111111111")
ZEROS_AND_ONES = str.maketrans("0123456789", "0111111111")  # a leading zero shows that a mark is the decimal one


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def is_gap(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.strip("-–—―ー*").lower() in _GAPS


def shapes(cells: Iterable[Cell], digits: dict[int, int] = ONES) -> set[str]:
    """The cells of text with their digits made alike. A logger's rows have few shapes, so each is examined only once.

    >>> sorted(shapes(["2024-03-05", "2025-11-30", "7.5", 2.0]))
    ['1.1', '1111-11-11']
    """
    texts = [cell for cell in cells if isinstance(cell, str)]
    return set("\0".join(texts).translate(digits).split("\0")) if texts else set()


def readings(cell: Cell) -> dict[str, float]:
    """The cell's value under each decimal mark with which it can be read.

    >>> readings("1,234")
    {'.': 1234.0, ',': 1.234}
    """
    if not isinstance(cell, str):
        return {".": cell, ",": cell}
    if plain := _PLAIN.fullmatch(cell):
        return dict.fromkeys("." if plain[1] else ".,", float(cell))
    negative = _NEGATIVE.fullmatch(cell)
    sign, digits = (-1, "".join(negative.groups(""))) if negative else (1, cell.removeprefix("+"))
    return {
        mark: sign * float(re.sub(rf"[^\deE+\-{mark}]", "", digits).replace(",", "."))
        for mark, pattern in _WRITTEN.items()
        if pattern.fullmatch(digits)
    }


def proven_marks(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks that some cell cannot be read without."""
    return {mark for found in map(readings, cells) if len(found) == 1 for mark in found}


def plain_numbers(cells: list[Cell], forms: set[str], decimal: str | None, usual: str | None) -> Array | None:
    """`number` of every cell at once, if their shapes, `forms`, show that `float` reads them the same; else None."""
    try:
        for shape in forms:
            if not is_gap(shape) and number(shape, decimal, usual) != float(shape.replace(",", ".")):
                return None
        if any(is_gap(shape) or "," in shape for shape in forms):
            cells = [math.nan if is_gap(cell) else str(cell).replace(",", ".") for cell in cells]
        values = np.array(list(map(float, cells)))
    except ValueError:
        return None
    faulty = np.isinf(values).any() or np.isin(values, list(_NO_READING)).any()
    return None if faulty else values


def number(cell: Cell, decimal: str | None = None, usual: str | None = None) -> float:
    """A cell's number, or NaN for a gap. `decimal` is the user's mark, and `usual` the one that the table shows."""
    if is_gap(cell):
        return math.nan
    if cell == UNCOMPUTED:
        raise InputError("is a formula with no stored value; open the workbook in a spreadsheet, and save it again")
    found = readings(cell)
    if not found or not all(map(math.isfinite, found.values())):
        raise InputError(f"{str(cell)[:40]!r} is not a finite number; correct it, or leave the cell empty")
    if decimal and decimal not in found:
        raise InputError(f"{cell!r} does not have the decimal mark {decimal!r}; correct it, or change --decimal")
    if not decimal and len(set(found.values())) > 1 and not (usual and usual in str(cell)):
        raise InputError(f"{cell!r} may be {found['.']:g} or {found[',']:g}; pass --decimal . or --decimal ,")
    value = found.get(decimal or usual or ".", next(iter(found.values())))
    if value in _NO_READING:
        raise InputError(f"{value:g} looks like a logger's code for no reading; leave the cell empty")
    return value
