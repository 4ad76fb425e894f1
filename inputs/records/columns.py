"""Which columns of a table are a field record's, and which rows are the chosen plate's."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..errors import InputError, first_few
from ..languages.vocabulary import terms
from ..notices import Notice
from ..tables.headings import best_fitting, has_words, without_symbols, words
from ..tables.numerals import readings
from ..tables.table import Choices, Column, Role, Table
from .times import time_columns

_DERIVED = terms("rate", "increment", "computed")
_SAMPLE = 2000  # rows, that show whether one column adds up another

SETTLEMENT = Role(
    "settlement",
    terms("settlement"),
    unit="m",
    default="metres",
    option="--settlement-unit",
    unless=(*_DERIVED, *terms("horizontal", "label")),
)
LEVEL = replace(SETTLEMENT, names=terms("level"), unless=(*SETTLEMENT.unless, *terms("fill", "water", "ground")))
FILL = Role(
    "fill",
    terms("fill"),
    unit="m",
    default="metres",
    unless=(*_DERIVED, *terms("level", "load"), *without_symbols(terms("settlement"))),
)
FILL_LEVEL = replace(FILL, unless=tuple(name for name in FILL.unless if name not in LEVEL.names))
GROUND_LEVEL = replace(FILL, names=LEVEL.names, unless=(*_DERIVED, *terms("original", "water", "load")))
PORE_PRESSURE = Role(
    "pore_pressure",
    terms("pore_pressure"),
    unit="kPa",
    default="kPa",
    unless=(*_DERIVED, *terms("ratio", "hydrostatic")),
)
HEAD = replace(PORE_PRESSURE, unit="m")
VACUUM = Role(
    "vacuum", terms("vacuum"), unit="kPa", default="kPa", option="--load-unit", unless=(*_DERIVED, *terms("pore"))
)
LOAD = replace(
    VACUUM,
    key="load",
    names=terms("applied_load"),
    unless=(*VACUUM.unless, *terms("vacuum", "water", "number"), *without_symbols(terms("settlement"))),
)
PLATE = Role("plate", terms("plate"))
_ROW_NUMBER = Role("row_number", terms("row_number"))
_POSITION = Role("position", tuple(name for name in terms("position") if name != "y"))  # y may be a plot's axis
_OTHER_THINGS = terms("fill", "water", "ground", "original", "weather", "horizontal", "load", "vacuum")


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


def choose_columns(table: Table, chosen: Choices, plate: str | None, levels: bool = False) -> RecordColumns:
    """This leaves only the plate's rows in the table. `levels` is whether the user says that they are levels."""
    times = time_columns(table, chosen)
    chosen = {**chosen, **_columns_of_plate(table, chosen, plate)}
    pressures = _load_columns(table, chosen)
    chosen = {**chosen, **{role.key: column.index + 1 for role, column in pressures.items()}}
    fill = table.find(FILL, chosen) or table.find(FILL_LEVEL, chosen)
    pressure = _pressure_column(table, chosen, required=not table.matches(SETTLEMENT, chosen) and not plate)
    label = label_column(table, chosen)
    if not times and not table.has_header and len(table.numeric) == 2 and "time" not in chosen:
        times = _unnamed_time(table, [fill, pressure, *table.matches(SETTLEMENT, chosen)])
    taken = [column for column in (*times, fill, pressure, label, *pressures.values()) if column]
    may_guess = not pressure or bool(plate and not label)
    plates = _settlement_columns(table, chosen, taken, may_guess) if times else []
    if not plates and not (times and pressure):
        raise table.error(
            f"which column is the {'settlement' if times else 'time'} is not clear; name the columns by number, like "
            f"--columns time={times[0].index + 1 if times else 1},settlement=NUMBER,fill=NUMBER; {table.overview()}"
        )
    if len({*taken, *plates}) < len(taken) + len(plates):
        raise table.error(f"one column has two roles; give each its own with --columns; {table.overview()}")

    if label:
        plate = _keep_plate(table, label, plate)
    settlement = _pick_plate(table, plates, None if label else plate)
    unused = [column for column in table.numeric if column not in (*taken, *plates)]
    if settlement and "settlement" not in chosen:
        settlement = _running_total(table, settlement, unused)
    base = settlement if levels else _plate_level(table, settlement, unused, plate)
    if base and not fill and "fill" not in chosen:
        fill = _ground_over(table, base, unused)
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
    taken = [*time_columns(table, chosen), *(column for role in roles for column in table.matches(role, chosen))]
    return _settlement_columns(table, chosen, taken, may_guess=True)


def gauge_columns(table: Table, role: Role, plate: str | None) -> tuple[list[Column], list[Column]]:
    """In a table of loads or of vacuum, the times and the gauges: the plate's own, if it has any."""
    timing = time_columns(table, {})
    others = [column for column in table.numeric if column not in timing]
    gauges = [column for column in table.matches(role) if column in others]
    gauges = gauges or [c for c in others if table.stated_unit(c, role) or not (c.units or _is_something_else(c))]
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
    table.note(Notice("no_header", "there is no header, so {column} is taken as the time", column=free[0]))
    return free[:1]


def of_plate(columns: list[Column], plate: str) -> list[Column]:
    return [column for column in columns if has_words(column.heading, plate)]


def _columns_of_plate(table: Table, chosen: Choices, plate: str | None) -> dict[str, int]:
    """This plate's columns, where each plate has its own fill, load or piezometer."""
    roles = (FILL, PORE_PRESSURE, LOAD, VACUUM)
    own = {role.key: of_plate(table.matches(role, chosen), plate) for role in roles if plate}
    return {key: found[0].index + 1 for key, found in own.items() if len(found) == 1 and key not in chosen}


def _running_total(table: Table, column: Column, unused: list[Column]) -> Column:
    """The column that adds this one up, if this one holds only the steps; else this one."""

    def values(each: Column) -> Array:
        return np.array([next(iter(readings(cell).values()), np.nan) for cell in table.cells(each)[:_SAMPLE]])

    steps = values(column)[1:]
    for other in unused:
        rises = np.diff(values(other))
        if len(steps) > 3 and np.nansum(np.abs(rises - steps)) < 0.1 * np.nansum(np.abs(rises)):
            template = "{total} is taken as the settlement, since it adds up {steps}"
            table.note(Notice("running_total", template, total=other, steps=column, option="--columns changes that"))
            return other
    return column


def _note_unused(table: Table, columns: list[Column]) -> None:
    if columns:
        has_loads = any(column.mentions(*terms("vacuum", "load")) for column in columns)
        option = "--columns load=NUMBER or vacuum=NUMBER names a load in kPa" if has_loads else ""
        table.note(Notice("unused_columns", "not used: {columns}", columns=first_few(columns, 6), option=option))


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


def _ground_over(table: Table, base: Column, unused: list[Column]) -> Column | None:
    """The level of the ground above the plate. One that never changes is the ground's level before the work."""
    found = [c for c in unused if c != base and c.rank(GROUND_LEVEL) is not None and c.mentions(*terms("ground"))]
    if len(found) != 1 or len(set(filter(None, table.texts(found[0])))) < 2:
        return None
    return found[0] if (table.plain(found[0]) > table.plain(base)).any() else None


def _is_something_else(column: Column) -> bool:
    """Whether the heading shows that a column is not the plate's, so that it is never taken for want of another."""
    counts_rows = column.heading == "#" or column.rank(_ROW_NUMBER) == 0
    return counts_rows or column.rank(_POSITION) == 0 or column.mentions(*_DERIVED, *_OTHER_THINGS)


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


def _settlement_columns(table: Table, chosen: Choices, taken: list[Column], may_guess: bool) -> list[Column]:
    """One column, or one for each plate."""
    if "settlement" in chosen:
        return table.matches(SETTLEMENT, chosen)
    for role in (SETTLEMENT, LEVEL):
        found = [column for column in table.matches(role, chosen) if column not in taken]
        if found := [column for column in found if column in table.numeric] or found:
            best = best_fitting(found, role)
            if len(best) == 1 and len(found) > 1:
                table.note_choice(best[0], SETTLEMENT)
            return _with_similar_columns(table, best, taken)
    rest = [column for column in table.numeric if column not in taken and not _is_something_else(column)]
    if not may_guess or (not table.has_header and len(table.numeric) > 2):
        return []
    if len(rest) == 1:
        if any(column.mentions(*terms("ground")) for column in table.numeric if column not in taken):
            return []  # beside the ground's level, an unnamed column may be the rod's, the plate's or the fill
        table.note_choice(rest[0], SETTLEMENT)
    return _with_similar_columns(table, rest, taken)


def _with_similar_columns(table: Table, plates: list[Column], taken: list[Column]) -> list[Column]:
    """Among several plates, a column that is headed as they are is one too, though it is empty or holds words."""
    forms = {re.sub("[0-9]+", "1", column.heading) for column in plates if column.heading and plates[1:]}
    alike = [c for c in table.columns if re.sub("[0-9]+", "1", c.heading) in forms and c not in taken]
    return sorted({*plates, *alike}, key=lambda column: column.index)


def _pick_plate(table: Table, plates: list[Column], plate: str | None) -> Column | None:
    """The plate's column, where each has its own."""
    if plate is None and len(plates) < 2:
        return plates[0] if plates else None
    wanted = words(plate or "")
    found = [column for column in plates if wanted in (column.name, words(column.heading))]
    named = [column for column, name in zip(plates, plate_names(plates), strict=True) if name == plate]
    found = named or found or of_plate(plates, wanted)
    if wanted and len(found) == 1:
        return found[0]
    problem = f"has no one column for the plate {plate!r}" if plate else "has several columns that may be settlement"
    raise table.error(f"{problem}; choose one with --plate NAME or --columns settlement=NUMBER; {table.overview()}")


def _keep_plate(table: Table, label: Column, plate: str | None) -> str | None:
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
