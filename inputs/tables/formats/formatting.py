"""A sheet's formatting, and the limit on its size."""

import re
from dataclasses import dataclass, field

from ... import limits
from ...errors import InputError

Place = tuple[int, int]
"""A row and a column, from 0."""


@dataclass
class Formatting:
    formats: dict[Place, str] = field(default_factory=dict)
    """Excel's format codes, where they may add a unit to the number."""
    merges: list[tuple[Place, Place]] = field(default_factory=list)
    """The first and the last cell of each."""
    uncomputed: list[Place] = field(default_factory=list)
    """The formulas that have no stored value."""
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)

    def hide_columns(self, start: int, stop: int) -> None:
        self.hidden_columns.update(range(start, min(stop, limits.TABLE_COLUMNS)))


def check_size(cells: int, columns: int = 0) -> None:
    if cells > limits.TABLE_CELLS or columns > limits.TABLE_COLUMNS:
        most = f"{limits.TABLE_CELLS:,} cells or {limits.TABLE_COLUMNS:,} columns"
        raise InputError(f"spans more than {most}; keep only the readings")


def may_add_unit(code: str) -> bool:
    return bool(re.search(r'[%"\\]', code))
