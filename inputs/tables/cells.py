"""Cells, rows and sheets, and what kind of thing a cell holds."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from ..notices import Notice
from ..units import tidy
from .dates import clock, duration, is_date
from .headings import is_unit
from .numerals import UNCOMPUTED, Cell, as_text, is_gap, readings, shapes

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200c\u200d\u200e\u200f\u2060\u00ad"))
_WITH_UNIT = re.compile(r"([-+–▲△]? ?[.,]?\d[\d.,' ]*?(?:[eE][+-]?\d+)?) ?((?:%|[^\W\d_])[\w/^ ]{0,15})")


class Row(NamedTuple):
    number: int
    """As an editor or a spreadsheet shows it."""
    cells: list[Cell]
    comment: bool = False
    hidden: bool = False

    def at(self, index: int) -> Cell:
        return self.cells[index] if index < len(self.cells) else ""

    @property
    def is_blank(self) -> bool:
        return self.cells.count("") == len(self.cells)

    @property
    def text(self) -> str:
        return " ".join(as_text(cell) for cell in self.cells if cell != "")


@dataclass(frozen=True)
class Sheet:
    """The rows that are not blank. A text file is one sheet, with a delimiter and no name."""

    rows: list[Row]
    name: str = ""
    delimiter: str = ""
    notes: tuple[Notice, ...] = ()
    hidden: bool = False
    hidden_columns: frozenset[int] = frozenset()
    """From 0."""


def cleaned(text: str) -> str:
    plain = " ".join(text.split()) if text.isascii() else tidy(text.translate(_INVISIBLE))
    return plain.lstrip("=").strip("\"' ")


def split_unit(cell: Cell) -> tuple[Cell, str]:
    """A cell's number as it is written, and the unit typed after it, if any.

    >>> split_unit("1,5 kN/m2"), split_unit("lift 2")
    (('1,5', 'kN/m2'), ('lift 2', ''))
    """
    if isinstance(cell, str) and (match := _WITH_UNIT.fullmatch(cell)) and names_unit(match[2]) and readings(match[1]):
        return match[1], match[2]
    return cell, ""


def may_have_units(cells: list[Cell]) -> bool:
    return any(map(_WITH_UNIT.fullmatch, shapes(cells)))


@lru_cache(maxsize=1024)
def names_unit(text: str) -> bool:
    """Whether a text is a unit, and not just something that a row of units may hold."""
    return text == "g" or (is_unit(text) and not re.fullmatch(r"(?i)[-/.: ]*|[(\[].*|units?:?|単位", text))


def is_value(cell: Cell) -> bool:
    """Whether a cell is a number, with or without a unit, or a date, a clock time, a duration or a formula."""
    if readings(cell) or is_date(cell) or clock(cell) is not None or cell == UNCOMPUTED:
        return True
    return duration(cell) is not None or bool(split_unit(cell)[1])


def is_text(cell: Cell) -> bool:
    return not is_gap(cell) and not is_value(cell)
