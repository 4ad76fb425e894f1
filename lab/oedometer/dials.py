"""A compression curve that is recorded in millimetres: as settlement, as the dial's reading, or as the height."""

from dataclasses import replace

import numpy as np

from ...inputs.arrays import Array
from ...inputs.languages.vocabulary import terms
from ...inputs.notices import Notice
from ...inputs.records.roles import SETTLEMENT
from ...inputs.tables.table import Column, Table

DIAL = replace(SETTLEMENT, names=terms("settlement", "dial"), default="mm")
_SAME_HEIGHT = 0.02  # of the height


def strain_from_dial(table: Table, column: Column, stress: Array, height: float, unit: str | None) -> Array:
    """Since the start of the test, when the specimen's `height` was that in m."""
    readings = table.numbers(column, DIAL, unit)
    if (known := ~np.isnan(readings + stress)).sum() < 2:
        raise table.error("has too few readings; choose another with --columns settlement=NUMBER", None, column)
    strain = np.full(len(readings), np.nan)
    strain[known] = _settlement(table, column, stress[known], readings[known], height) / height
    if np.nanmax(strain) >= 1:
        raise table.error("moves more than the specimen is high; check --height and --settlement-unit", None, column)
    return strain


def _settlement(table: Table, column: Column, stress: Array, readings: Array, height: float) -> Array:
    def note(code: str, meaning: str) -> None:
        table.note(Notice(code, "{column} is taken as {meaning}", column=str(column), meaning=meaning))

    first, peak = readings[0], readings[stress.argmax()]
    if _are_increments(column, stress, readings):
        note("dial_increments", "the settlement in each increment")
        return np.cumsum(readings) * float(np.sign(peak))
    is_height = column.mentions(*terms("height", "thickness")) and not column.mentions(*terms("increment"))
    if is_height and peak < first:
        if first > (1 + _SAME_HEIGHT) * height or (stress[0] == 0 and first < (1 - _SAME_HEIGHT) * height):
            raise table.error(f"starts at {1000 * first:g} mm, which does not fit --height; correct one", None, column)
        note("dial_is_height", "the specimen's height")
        return height - readings
    direction = float(np.sign(peak - first))
    if stress[0] == 0:
        note("dial_zero", "the dial's reading, from that at no stress")
        return direction * (readings - float(first))
    says_settlement = column.mentions(*SETTLEMENT.names, *terms("compression"))
    if direction * first < -abs(peak - first) / 10 or (abs(first) > abs(peak - first) / 2 and not says_settlement):
        problem = "does not start near zero; add a first row with a stress of 0 and the dial's reading then"
        raise table.error(problem, None, column)
    note("dial_zero", "the settlement since the start of the test")
    return direction * readings


def _are_increments(column: Column, stress: Array, readings: Array) -> bool:
    """By the heading, or because the readings turn negative at the first unloading, as a total would not."""
    peak = int(np.argmax(np.diff(stress, append=0) < 0))
    changes_sign = peak + 1 < len(stress) and readings[peak] * readings[peak + 1] < 0
    return bool(changes_sign) or column.mentions("increment", "incremental")
