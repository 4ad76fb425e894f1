"""Which columns of a table are a field record's, and which rows are the chosen plate's."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..errors import InputError, first_few
from ..languages.vocabulary import terms
from ..notices import Notice
from ..tables.headings import has_words, words
from ..tables.table import Choices, Column, Role, Table
from .candidates import bare_fill_columns, running_total, settlement_columns
from .roles import (
    FILL,
    FILL_LEVEL,
    GROUND_LEVEL,
    LEVEL,
    LOAD,
    PLATE,
    PORE_PRESSURE,
    SETTLEMENT,
    VACUUM,
    is_something_else,
)
from .times import time_columns


class RecordColumns(NamedTuple):
    times: list[Column]
    settlement: Column | None
    fill: Column | None
    pressure: Column | None
    plate: str | None
    base: Column | None
    """The plate's level, where `fill` is the level of the top."""
    pressures: dict[Role, Column]
    """The load and the vacuum."""

    def numbers(self) -> dict[str, int]:
        """Each role's column, counted from 1. Of a time in several columns it is the first."""
        found = {
            "time": self.times[0],
            "settlement": self.settlement,
            "fill": self.fill,
            "pore_pressure": self.pressure,
        }
        found |= {role.key: column for role, column in self.pressures.items()}
        return {key: column.index + 1 for key, column in found.items() if column}


def choose_columns(table: Table, chosen: Choices, plate: str | None, levels: bool, unit: str | None) -> RecordColumns:
    """This leaves only the plate's rows in the table. The user may say that they are `levels`, and in which `unit`."""
    times = time_columns(table, chosen)
    chosen = {**chosen, **_columns_of_plate(table, chosen, plate)}
    pressures = _load_columns(table, chosen)
    chosen = {**chosen, **{role.key: column.index + 1 for role, column in pressures.items()}}
    fill = table.find(FILL, chosen) or table.find(FILL_LEVEL, chosen)
    fill = fill or _bare_fill(table, chosen, times)
    pressure = _pressure_column(table, chosen, required=not table.matches(SETTLEMENT, chosen) and not plate)
    label = label_column(table, chosen)
    if not times and not table.has_header and len(table.numeric) == 2 and "time" not in chosen:
        times = _unnamed_time(table, [fill, pressure, *table.matches(SETTLEMENT, chosen)])
    taken = [column for column in (*times, fill, pressure, label, *pressures.values()) if column]
    may_guess = not pressure or bool(plate and not label)
    if label and times:
        plate = keep_plate(table, label, plate)
    plates = settlement_columns(table, chosen, taken, may_guess) if times else []
    if not plates and not (times and pressure):
        raise table.error(
            f"which column is the {'settlement' if times else 'time'} is not clear; name the columns by number, like "
            f"--columns time={times[0].index + 1 if times else 1},settlement=NUMBER,fill=NUMBER, or "
            f"pore_pressure=NUMBER for a piezometer; {table.overview()}"
        )
    if len({*taken, *plates}) < len(taken) + len(plates):
        raise table.error(f"one column has two roles; give each its own with --columns; {table.overview()}")

    settlement = _pick_plate(table, plates, None if label else plate)
    unused = [column for column in table.numeric if column not in (*taken, *plates)]
    if settlement and "settlement" not in chosen:
        settlement = running_total(table, settlement, unused)
    base = settlement if levels else _plate_level(table, settlement, unused, plate)
    if base and not fill and "fill" not in chosen:
        fill = _ground_over(table, base, unused, unit if base == settlement else None)
    if not fill or not fill.mentions(*LEVEL.names):
        base = None
    elif not base:
        fix = "give the thickness of fill placed or the plate's level, or leave it out with --columns fill=none"
        raise table.error(f"is a level, and the fill must be a thickness; {fix}", None, fill)
    _note_unused(table, [column for column in unused if column not in (settlement, fill, base) and column.heading])
    return RecordColumns(times, settlement, fill, pressure, plate, base, pressures)


def plate_columns(table: Table, chosen: Choices) -> list[Column]:
    """The columns that are each a plate's settlement."""
    roles = (FILL, FILL_LEVEL, PORE_PRESSURE, LOAD, VACUUM)
    times = time_columns(table, chosen)
    taken = [*times, *(column for role in roles for column in table.matches(role, chosen))]
    taken += bare_fill_columns(table, chosen, times)
    return settlement_columns(table, chosen, taken, may_guess=True)


def gauge_columns(table: Table, role: Role, plate: str | None) -> tuple[list[Column], list[Column]]:
    """In a table of loads or of vacuum, the times and the gauges: the plate's own, if it has any."""
    timing = time_columns(table, {})
    others = [column for column in table.numeric if column not in timing]
    gauges = [column for column in table.matches(role) if column in others]
    gauges = gauges or [c for c in others if table.stated_unit(c, role) or not (c.units or is_something_else(c))]
    if not timing or not gauges:
        raise table.error(f"needs a column headed date or day, and one headed {role.key}; {table.overview()}")
    return timing, (of_plate(gauges, plate) if plate else []) or gauges


def plate_names(columns: list[Column]) -> list[str]:
    """Their headings, without the words and the unit that they all share."""
    parts = [re.findall(r"[(\[][^)\]]*[)\]]|[^\s_(\[]+", column.heading) for column in columns]
    shared = set.intersection(*map(set, parts)) if parts else set()
    names = [" ".join(part for part in own if part not in shared) for own in parts]
    names = [re.sub(r" ?[(\[](?:[cm]?m|in|ft)[)\]]", "", name).strip(" ()[]") for name in names]
    return [
        name if name and names.count(name) == 1 else f"{name} column {column.index + 1}".strip()
        for name, column in zip(names, columns, strict=True)
    ]


def _load_columns(table: Table, chosen: Choices) -> dict[Role, Column]:
    """A load may be headed as fill if its unit is a pressure's. A column in another unit, such as kN, is not a load."""
    found = {}
    for role in (LOAD, VACUUM):
        columns = table.matches(role, chosen)
        if role.key not in chosen:
            as_fill = table.matches(replace(role, names=FILL.names), chosen) if role == LOAD else []
            stated = [column for column in dict.fromkeys(columns + as_fill) if table.stated_unit(column, role)]
            columns = stated or [column for column in columns if not column.units and column.rank(role) == 0]
            columns = [column for column in columns if column in table.numeric]
        table.check_only_one(columns, role, ", or none")
        if columns:
            found[role] = columns[0]
    return found


def _unnamed_time(table: Table, taken: list[Column | None]) -> list[Column]:
    """Of two columns without a header the first is the time, unless only the second rises all the way."""
    free = [column for column in table.numeric if column not in taken]
    steps = [np.diff(table.plain(column)) for column in free]
    if not free or (len(free) == 2 and (steps[0] < 0).any() and (steps[1] > 0).all()):
        return []
    return taken_as_time(table, free[0])


def taken_as_time(table: Table, column: Column) -> list[Column]:
    table.note(Notice("no_header", "there is no header, so {column} is taken as the time", column=column))
    return [column]


def of_plate(columns: list[Column], plate: str) -> list[Column]:
    return [column for column in columns if has_words(column.heading, plate)]


def _columns_of_plate(table: Table, chosen: Choices, plate: str | None) -> dict[str, int]:
    """This plate's columns, where each plate has its own fill, load or piezometer."""
    roles = (FILL, PORE_PRESSURE, LOAD, VACUUM)
    own = {role.key: of_plate(table.matches(role, chosen), plate) for role in roles if plate}
    return {key: found[0].index + 1 for key, found in own.items() if len(found) == 1 and key not in chosen}


def _note_unused(table: Table, columns: list[Column]) -> None:
    if columns:
        options = []
        if any(column.mentions(*terms("vacuum", "load")) for column in columns):
            options.append("--columns load=NUMBER or vacuum=NUMBER names a load in kPa")
        if any(column.mentions(*terms("thickness", "height")) for column in columns):
            options.append("--columns fill=NUMBER names the thickness of fill")
        listed, option = first_few(columns, 6), "; ".join(options)
        table.note(Notice("unused_columns", "not used: {columns}", columns=listed, option=option))
    for column in table.columns:
        if any(column.rank(role) is not None for role in (FILL, LOAD, VACUUM)) and not any(table.texts(column)):
            option = "if it holds formulas, save the workbook again from a spreadsheet"
            table.note(Notice("empty_column", "{column} is empty", column=column, option=option))


def _pressure_column(table: Table, chosen: Choices, required: bool) -> Column | None:
    """The excess is preferred to the total pore pressure. Of several piezometers beside a plate, none is read."""
    excess = [column for column in table.matches(PORE_PRESSURE, chosen) if column.mentions(*terms("excess"))]
    if len(excess) == 1:
        return excess[0]
    try:
        return table.find(PORE_PRESSURE, chosen)
    except InputError:
        if required:
            raise
        option = "--instrument or --columns chooses among them"
        table.note(Notice("several_piezometers", "there are several piezometers, and none is read", option=option))
        return None


def _plate_level(table: Table, settlement: Column | None, unused: list[Column], plate: str | None) -> Column | None:
    """The one column that holds the plate's own level, if there is one."""
    if settlement and settlement.rank(LEVEL) is not None:
        return settlement
    found = [column for column in unused if column.rank(LEVEL) is not None and column.mentions(*PLATE.names)]
    if plate and len(found) > 1:
        found = of_plate(found, plate)
    return found[0] if len(found) == 1 else None


def _ground_over(table: Table, base: Column, unused: list[Column], unit: str | None) -> Column | None:
    """The level of the ground above the plate. One that never changes is the ground's level before the work."""
    found = [c for c in unused if c != base and c.rank(GROUND_LEVEL) is not None and c.mentions(*terms("ground"))]
    if len(found) != 1 or len(set(filter(None, table.texts(found[0])))) < 2:
        return None
    view = table.view()  # Its notes are made again when the columns are read.
    return found[0] if (view.numbers(found[0], FILL) > view.numbers(base, LEVEL, unit)).any() else None


def _bare_fill(table: Table, chosen: Choices, times: list[Column]) -> Column | None:
    if len(found := bare_fill_columns(table, chosen, times)) != 1:
        return None
    table.note_choice(found[0], FILL)
    return found[0]


def label_column(table: Table, chosen: Choices) -> Column | None:
    """The column that names each row's plate. One of numbers counts only if they are whole and repeat."""
    if "plate" in chosen:
        return table.find(PLATE, chosen)
    if not table.has_header:
        return next((c for c in table.columns if c not in table.numeric and _repeats(table.texts(c))), None)
    for column in sorted(table.matches(PLATE, chosen), key=lambda column: column.rank(PLATE) or 0):
        labels = [text for text in table.texts(column) if text]
        if column not in table.numeric:
            return column
        repeats_whole_numbers = all(map(str.isdigit, labels)) and len(set(labels)) < len(labels)
        if column.rank(PLATE) == 0 and not column.units and repeats_whole_numbers:
            return column
    return None


def _repeats(labels: list[str]) -> bool:
    return all(labels) and 2 * len(set(labels)) <= len(labels)


def _pick_plate(table: Table, plates: list[Column], plate: str | None) -> Column | None:
    """The plate's column, where each has its own."""
    if plate is None and len(plates) < 2:
        return plates[0] if plates else None
    wanted = words(plate or "")
    found = [column for column in plates if wanted in (column.name, words(column.heading))]
    named = [column for column, name in zip(plates, plate_names(plates), strict=True) if name == plate]
    found = named or found or of_plate(plates, plate or "")
    if wanted and len(found) == 1:
        return found[0]
    problem = f"has no one column for the plate {plate!r}" if plate else "has several columns that may be settlement"
    raise table.error(f"{problem}; choose one with --plate NAME or --columns settlement=NUMBER; {table.overview()}")


def keep_plate(table: Table, label: Column, plate: str | None) -> str | None:
    """Leave only one plate's rows in the table. A blank label continues the one above."""
    rows = table.rows_by_label(label)
    names = list(filter(None, rows))
    if plate is None and len(names) < 2:
        return None
    found = [name for name in names if name == plate] or [name for name in names if words(name) == words(plate or "")]
    if len(found) != 1:
        problem = f"has no plate {plate!r}" if plate else "holds several plates"
        shown = ", ".join(first_few(names, 20))
        raise table.error(f"{problem}; choose one of {shown} with --plate, or pass --columns plate=none", None, label)
    if others := len(table.rows) - len(rows[found[0]]):
        template = "{rows} rows are not of the plate {plate}, and are left out"
        table.note(Notice("other_plates", template, rows=others, plate=found[0]))
    table.rows = rows[found[0]]
    return found[0]
