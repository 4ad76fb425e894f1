"""A test's void ratios where its file leaves them out or rounds them: from the densities, and from mv."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...inputs.notices import Notice
from .ags_file import Row

VOID_RATIOS = (0.05, 50.0)
PARTICLE_DENSITIES = (1.0, 5.5)  # Mg/m³
FINE = 0.0011  # A void ratio that is written to this step needs no help.
_USUAL_PARTICLE_DENSITY = 2.65
_WORKED_OUT = 0.02  # the step to which a void ratio from densities is good
_MV_TOLERANCE = 0.04  # of a strain, since laboratories divide by the height at the start or the middle of an increment
_MOST_MISFIT = 0.75  # of a step: rounding alone gives 0.5
_FIRST_INCREMENT = (0.9, 1.35)  # the height before a first load over that after it


class Rounded(NamedTuple):
    """A number, and the step of its last digit."""

    value: float
    step: float

    @classmethod
    def of(cls, rows: Sequence[Row], heading: str) -> "list[Rounded | None]":
        """One for each row. A spreadsheet drops trailing zeros, so the finest step serves for the whole column."""
        step = min((row.steps[heading] for row in rows if heading in row.numbers), default=0.0)
        return [cls(row.numbers[heading], step) if heading in row.numbers else None for row in rows]


class Start(NamedTuple):
    """The initial void ratio, with a `remark` unless the file gives it."""

    e0: Rounded
    remark: Notice | None = None
    is_assumed: bool = False


def initial_void_ratio(
    general: Row, stated: Rounded | None, first: Rounded | None, strain: float | None
) -> Start | None:
    """`stated` is the file's own. The `first` increment ends at that void ratio, after a `strain` that mv gives."""
    if first and first.step > 0.1:
        first = None
    if stated and stated.value and min(stated.step, first.step if first else math.inf) < 0.1:
        return Start(stated)
    for e0, source, is_assumed in _estimates(general, first, strain):
        fits = not first or _FIRST_INCREMENT[0] < (1 + e0) / (1 + first.value) < _FIRST_INCREMENT[1]
        if fits and VOID_RATIOS[0] <= e0 <= VOID_RATIOS[1] and (not stated or abs(e0 - stated.value) < stated.step):
            remark = Notice("e0_estimated", "e0 is estimated from {source}", source=source)
            return Start(Rounded(round(e0, 3), _WORKED_OUT), remark, is_assumed)
    return Start(stated) if stated and stated.value else None


def _estimates(general: Row, first: Rounded | None, strain: float | None) -> Iterator[tuple[float, str, bool]]:
    """The best first, each with its source and whether it rests on an assumption."""
    solids = general.numbers.get("CONG_PDEN", 0.0)
    is_given = PARTICLE_DENSITIES[0] <= solids <= PARTICLE_DENSITIES[1]
    if is_given:
        yield from _from_phases(general, solids, "")
    if first and strain is not None and strain < 1:
        yield (1 + first.value) / (1 - strain) - 1, "the first increment and its mv", False
    if not is_given:
        assumption = f", with an assumed particle density of {_USUAL_PARTICLE_DENSITY} Mg/m³"
        yield from _from_phases(general, _USUAL_PARTICLE_DENSITY, assumption)
    if first:
        yield first.value, "the end of the first increment, and is a little too low", False


def _from_phases(general: Row, solids: float, assumption: str) -> Iterator[tuple[float, str, bool]]:
    dry, bulk, water, saturation = (
        general.numbers.get(f"CONG_{name}", 0.0) for name in ("DDEN", "BDEN", "MCI", "SATR")
    )
    from_bulk = bulk / (1 + water / 100) if bulk > 0 and water > 0 else 0.0
    if dry >= 1 or (dry > 0 and not from_bulk):  # Two decimals say too little of a peat's dry density.
        yield solids / dry - 1, f"the dry density{assumption}", bool(assumption)
    if from_bulk:
        yield solids / from_bulk - 1, f"the bulk density and the water content{assumption}", bool(assumption)
    if saturation > 0:
        yield water * solids / saturation, f"the water content and the saturation{assumption}", bool(assumption)
    yield water * solids / 100, f"the water content of a soil that is assumed saturated{assumption}", True


def sharpened(stated: Sequence[Rounded | None], strains: Sequence[Rounded | None]) -> list[float | None] | None:
    """The void ratios that best fit both the `stated` ones and the `strains` between them, or None if none do.

    Each is weighted by its own rounding, in least squares on ln(1 + e). A finely written void ratio stays as it is.
    """
    count = len(stated)
    rows, wanted, steps = [], [], []
    for index, each in enumerate(stated):
        if each and each.value > -1:
            rows.append(np.eye(count)[index])
            wanted.append(math.log1p(each.value))
            # A whole number tells only the range, and many alike would pull the curve towards it.
            steps.append(each.step / (1 + each.value) if each.step < 0.5 else 1e3)
    known = {index for index, each in enumerate(stated) if each and each.step < 0.5}
    for index, strain in enumerate(strains):
        if strain and strain.value < 1:
            rows.append(np.eye(count)[index + 1] - np.eye(count)[index])
            wanted.append(math.log1p(-strain.value))
            steps.append(strain.step + _MV_TOLERANCE * abs(strain.value) + 1e-6)
            known |= {index + 1} if index in known else set()
    if not known:
        return None
    weighted, target = np.array(rows) / np.c_[steps], np.divide(wanted, steps)
    solution = np.linalg.lstsq(weighted, target)[0]
    found = [float(value) for value in np.expm1(solution)]
    in_range = all(abs(e - each.value) <= each.step for e, each in zip(found, stated, strict=True) if each)
    if not in_range or np.abs(weighted @ solution - target).max() > _MOST_MISFIT:
        return None
    return [
        each.value if each and each.step <= FINE else round(e, 4) if index in known else None
        for index, (e, each) in enumerate(zip(found, stated, strict=True))
    ]
