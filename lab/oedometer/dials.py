"""A compression curve that is recorded in millimetres: as settlement, as the dial's reading, or as the height."""

from dataclasses import replace

import numpy as np

from ...inputs.arrays import Array
from ...inputs.languages.vocabulary import terms
from ...inputs.notices import Notice
from ...inputs.records.roles import SETTLEMENT
from ...inputs.tables.headings import best_fitting
from ...inputs.tables.table import Choices, Column, Table

DIAL = replace(SETTLEMENT, names=terms("settlement", "dial"), default="mm")
_ANY_DIAL = replace(
    DIAL, names=(*DIAL.names, *terms("change_of_height")), unless=(*terms("computed", "horizontal"), "rate")
)
_SAME_HEIGHT = 0.02  # of the height
_SCATTER = 0.03  # of the whole compression
MOST_RECOVERED = 0.6  # of the compression so far: no soil swells so much in one step


def dial_columns(table: Table, chosen: Choices) -> list[Column]:
    """One for each specimen. Corrected readings are preferred, then totals, then those at an increment's end."""
    found = table.matches(_ANY_DIAL, chosen)
    for wanted, ideas in ((True, ["corrected"]), (False, ["each", "change_of_height"]), (False, ["initial"])):
        found = [column for column in found if column.mentions(*terms(*ideas)) == wanted] or found
    return best_fitting(found, _ANY_DIAL)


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
    is_height = (
        column.mentions(*terms("height", "thickness")) and not column.mentions(*terms("increment")) and peak < first
    )
    if not is_height and _are_increments(table, column, stress, readings):
        note("dial_increments", "the settlement in each increment")
        unloads = np.diff(stress, prepend=0) < 0  # Swelling is written with either sign.
        return np.cumsum(np.where(unloads, -abs(readings), readings * float(np.sign(peak))))
    if is_height:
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


def _are_increments(table: Table, column: Column, stress: Array, readings: Array) -> bool:
    """By the heading, or because they fall back as a total cannot: under a higher load, or most of the way at once."""
    if column.mentions(*terms("cumulative")):
        return False
    peak = int(np.argmax(np.diff(stress, append=0) < 0))
    size = readings * np.sign(readings[peak])
    loading, unloads = size[: peak + 1], peak + 1 < len(stress)
    is_dial = stress[0] == 0 and readings[0] != 0  # It may count down from any zero.
    steps = np.diff(loading[loading > 0])  # Soil may swell under its first loads.
    falls = len(steps) > 0 and steps.max() > 0 and steps.min() < -_SCATTER * loading.max()
    springs_back = unloads and size[peak + 1] < (1 - MOST_RECOVERED) * size[peak]
    if column.mentions(*terms("each")) or (not is_dial and (falls or springs_back)):
        return True
    if column.mentions(*terms("change_of_height", "increment")) and not unloads:
        problem = "may be each increment's own or the running total; add 'incremental' or 'total' to its heading"
        raise table.error(problem, None, column)
    return False
