"""A cell's shape is its text with the digits made alike. A logger's rows have few, and each is examined only once."""

from collections.abc import Iterable

from .numerals import Cell

ONES = str.maketrans("0123456789", "1111111111")
ZEROS_AND_ONES = str.maketrans("0123456789", "0111111111")
"""For numbers, where a leading zero shows that a mark is the decimal one."""


def shapes(cells: Iterable[Cell], digits: dict[int, int] = ONES) -> set[str]:
    """The ways in which the cells of text are written.

    >>> sorted(shapes(["2024-03-05", "2025-11-30", "7.5", 2.0]))
    ['1.1', '1111-11-11']
    """
    texts = [cell for cell in cells if isinstance(cell, str)]
    return set("\0".join(texts).translate(digits).split("\0")) if texts else set()
