"""The increments of one oedometer test, from its CONS rows."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from .ags_file import Row

VOID_RATIOS = (0.05, 50.0)
STRESSES = (0.0, 1e5)  # kPa
_ROUNDING = 0.0051  # of a void ratio given to two decimals
_NUMBERED = re.compile(r"(\d+(?:\.\d+)?)(.*)")


class Increment(NamedTuple):
    """The `stress` (kPa) and void ratio at an increment's end. `cv` is in m²/year, by log time or else root time."""

    stress: float
    void_ratio: float
    cv: float | None
    secondary_compression: float | None


def is_possible(step: Increment) -> bool:
    return VOID_RATIOS[0] <= step.void_ratio <= VOID_RATIOS[1] and STRESSES[0] <= step.stress <= STRESSES[1]


def in_order(stages: list[Row]) -> list[Row]:
    """CONS_INCN is text. 7a follows 7, but 1U may follow 4L: the void ratios show which order is right."""
    named: dict[object, Row] = {}
    for row in stages:
        name = _label(row) or row.text("CONS_INCN").upper() or row.line
        if named.setdefault(name, row) is not row:
            text = "repeats the increment of an earlier row, and is left out; name each one once"
            row.warn("repeated_increment", text, "CONS_INCN")
    listed = list(named.values())
    labels = {row.line: label for row in listed if (label := _label(row))}
    if len(labels) < len(listed):
        return listed
    numbered = sorted(listed, key=lambda row: labels[row.line])
    return min(numbered, listed, key=_jumps) if any(suffix for _, suffix in labels.values()) else numbered


def read_increments(stages: list[Row]) -> Iterator[Increment]:
    """Laboratories round an increment's end to two decimals, but give the same state to three as the next start."""
    for row, following in zip(stages, [*stages[1:], None], strict=False):
        end = row.numbers.get("CONS_INCE")
        if following and _follows(row, following):
            start = following.numbers.get("CONS_IVR")
            finer = len(following.text("CONS_IVR")) > len(row.text("CONS_INCE"))
            if end is None or (start is not None and finer and abs(start - end) < _ROUNDING):
                end = start
        if end is None:
            row.warn("missing_value", "has no value, so the row is left out", "CONS_INCE")
            continue
        cv = next(filter(None, map(row.numbers.get, ("CONS_CVLG", "CONS_CVRT", "CONS_INCV"))), None)
        yield Increment(row.numbers["CONS_INCF"], end, cv, row.numbers.get("CONS_INSC"))


def _label(row: Row) -> tuple[float, str] | None:
    """An increment's number, and any text after it."""
    match = _NUMBERED.fullmatch(row.text("CONS_INCN").upper())
    return (float(match[1]), match[2]) if match else None


def _follows(row: Row, following: Row) -> bool:
    """Whether no increment is missing between the two."""
    this, other = _label(row), _label(following)
    return other[0] - this[0] <= 1 if this and other else following.line == row.line + 1


def _jumps(stages: list[Row]) -> float:
    """By how much, in all, increments start at another void ratio than the one before ended."""
    pairs = ((row.numbers.get("CONS_INCE"), following.numbers.get("CONS_IVR")) for row, following in pairwise(stages))
    return sum(abs(end - start) for end, start in pairs if end and start)
