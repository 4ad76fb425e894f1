"""The increments of one oedometer test, from its CONS rows."""

import re
import statistics
from itertools import pairwise
from typing import NamedTuple

from ...inputs.notices import Notice
from .ags_file import Row
from .void_ratios import FINE, VOID_RATIOS, Rounded, sharpened

STRESSES = (0.0, 1e5)  # kPa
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


def as_one_test(rows: list[Row]) -> list[list[Row]]:
    """Rows of one sample that each have a specimen's number of their own, as the tests that they make up."""
    tests: list[list[Row]] = []
    for row in sorted(rows, key=lambda row: (_label(row, "SPEC_REF") or (0.0, ""), row.line)):
        if not tests or not _continues(tests[-1][-1], row):
            tests.append([])
        tests[-1].append(row)
    return tests


def _continues(row: Row, following: Row) -> bool:
    """By the increments' numbers, or else by the void ratios."""
    this, other = _label(row), _label(following)
    if this and other and this != other:
        return this < other
    end, start = row.numbers.get("CONS_INCE"), following.numbers.get("CONS_IVR")
    load = following.numbers["CONS_INCF"] - row.numbers["CONS_INCF"]
    if end is None or not load:
        return False
    if start is not None and start != row.numbers.get("CONS_IVR"):
        return abs(start - end) <= max(row.steps["CONS_INCE"], following.steps["CONS_IVR"])
    return load * (following.numbers.get("CONS_INCE", end) - end) <= 0


def stated_ends(stages: list[Row]) -> list[Rounded | None]:
    """Laboratories round an increment's end to two decimals, but give the same state to three as the next start."""
    ends, starts = Rounded.of(stages, "CONS_INCE"), Rounded.of(stages, "CONS_IVR")
    if len(stages) > 2 and len(set(starts)) == 1:  # Every row repeats the initial void ratio.
        return ends
    for index, (row, following) in enumerate(pairwise(stages)):
        end, start = ends[index], starts[index + 1]
        if start and _follows(row, following):
            is_finer = not end or (start.step < end.step and abs(start.value - end.value) < 0.51 * end.step)
            ends[index] = start if is_finer else end
    return ends


def strains_from_mv(stages: list[Row]) -> list[Rounded | None]:
    """Of each increment. The first is taken to start from no stress."""
    strains: list[Rounded | None] = []
    for before, row in zip([None, *stages], stages, strict=False):
        label = _label(row)
        is_next = _follows(before, row) if before else not label or label[0] <= 1
        if (mv := row.numbers.get("CONS_INMV")) is None or not is_next:
            strains.append(None)
            continue
        load = (row.numbers["CONS_INCF"] - (before.numbers["CONS_INCF"] if before else 0.0)) / 1000  # MPa
        # For unloading, laboratories give mv with either sign.
        strains.append(Rounded((mv if load > 0 else abs(mv)) * load, row.steps["CONS_INMV"] * abs(load)))
    return strains


class Curve(NamedTuple):
    """The `step` is that to which the void ratios are rounded, where mv could not improve on them."""

    increments: tuple[Increment, ...]
    step: float
    note: Notice | None


def read_curve(stages: list[Row], e0: Rounded | None) -> Curve:
    """Void ratios that are missing, or have under three decimals, are taken from mv if the two agree."""
    ends, strains = stated_ends(stages), strains_from_mv(stages)
    values = [end.value if end else None for end in ends]
    steps = [end.step for end in ends if end]
    step, note = statistics.median_high(steps or [0.0]), None
    if any(strains) and any(not end or end.step > FINE for end in ends):
        # The first increment may start from a seating load or a swelling pressure, so it is used only if it must be.
        better = sharpened([None, *ends], [None, *strains[1:]]) if steps and step < 0.05 else None
        if better := better or sharpened([e0, *ends], strains):
            if not steps or step > FINE:
                why = "are rounded to {step:g}" if steps else "are not given"
                note = Notice("curve_from_mv", f"the void ratios {why}, so the curve is worked out from mv", step=step)
            values, step = [old if new is None else new for old, new in zip(values, better[1:], strict=True)], 0.0
    increments = []
    for row, value in zip(stages, values, strict=True):
        if value is None:
            row.warn("missing_value", "has no value, so the row is left out", "CONS_INCE")
            continue
        cv = next(filter(None, map(row.numbers.get, ("CONS_CVLG", "CONS_CVRT", "CONS_INCV"))), None)
        increments.append(Increment(row.numbers["CONS_INCF"], value, cv, row.numbers.get("CONS_INSC")))
    return Curve(tuple(increments), step, note)


def _label(row: Row, heading: str = "CONS_INCN") -> tuple[float, str] | None:
    """An increment's number, and any text after it."""
    match = _NUMBERED.fullmatch(row.text(heading).upper())
    return (float(match[1]), match[2]) if match else None


def _follows(row: Row, following: Row) -> bool:
    """Whether no increment is missing between the two."""
    this, other = _label(row), _label(following)
    return other[0] - this[0] <= 1 if this and other else following.line == row.line + 1


def _jumps(stages: list[Row]) -> float:
    """By how much, in all, increments start at another void ratio than the one before ended."""
    pairs = ((row.numbers.get("CONS_INCE"), following.numbers.get("CONS_IVR")) for row, following in pairwise(stages))
    return sum(abs(end - start) for end, start in pairs if end and start)
