"""Reading a field record from a table."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property
from typing import Literal

import numpy as np

from ..arrays import Array
from ..errors import InputError, suggestion
from ..files import PathLike
from ..languages.vocabulary import terms
from ..notices import Notice
from ..tables.headings import words
from ..tables.table import Choices, Column, Role, Table, only_table, parse_columns, read_table, read_tables
from ..units import WATER_UNIT_WEIGHT
from .columns import FILL, HEAD, LEVEL_NAMES, LOAD, PLATE, PORE_PRESSURE, SETTLEMENT, VACUUM, choose_columns
from .fill import read_fill
from .order import in_order
from .pressures import read_pressure, with_gauges
from .record import PressureKind, Record, with_series
from .times import TIME, read_times, start_date

# Limits on a settlement with no unit, which only decide when to ask for one. Kansai Airport has settled about 15 m.
_MOST_METRES = 20.0
_MOST_METRES_UNDER_THIN_FILL = 5.0
_MOST_PER_FILL = 2.0


def read_record(
    path: PathLike,
    *,
    columns: Mapping[str, str | int] | str | None = None,
    time_unit: str | None = None,
    settlement_unit: str | None = None,
    plate: str | None = None,
    date_order: Literal["dmy", "mdy", "ymd"] | None = None,
    direction: Literal["down", "up", "level"] | None = None,
    decimal: Literal[".", ","] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    pore_pressure: PressureKind | None = None,
    load: PathLike | None = None,
    vacuum: PathLike | None = None,
    load_unit: str | None = None,
) -> Record:
    """Read one instrument's record from CSV, text columns or xlsx, in days, m (positive down) and kPa.

    The options settle what the file leaves open. `columns` gives a heading, a number from 1 or `none` for any of
    time, settlement, fill, load, vacuum, pore_pressure and plate, as a mapping or as `"time=2,settlement=7"`.
    `load` and `vacuum` name other files that hold those against time. `direction` is the
    way that the file counts as positive, or `level` for heights. `pore_pressure` says whether those readings
    are `excess` or `total`, where the heading does not. What was assumed is in the record's `notes`;
    what is ambiguous raises `InputError`.
    """
    reader = Reader(
        columns,
        time_unit,
        settlement_unit,
        date_order,
        direction,
        decimal,
        sheet,
        encoding,
        pore_pressure,
        load,
        vacuum,
        load_unit,
    )
    tables = reader.tables(path)
    if plate and tables[1:] and (own := [table for table in tables if words(table.sheet) == words(plate)]):
        return reader.record(own[0], None, plate)
    return reader.record(only_table(tables), plate)


@dataclass(frozen=True)
class Reader:
    """Reads records with the options of `read_record`, which give what a file does not say itself."""

    columns: Mapping[str, str | int] | str | None = None
    time_unit: str | None = None
    settlement_unit: str | None = None
    date_order: str | None = None
    direction: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    pore_pressure: PressureKind | None = None
    load: PathLike | None = None
    vacuum: PathLike | None = None
    load_unit: str | None = None

    def __post_init__(self) -> None:
        _check_choice(self.date_order, ("dmy", "mdy", "ymd"), "--date-order")
        _check_choice(self.direction, ("down", "up", "level"), "--direction")
        _check_choice(self.pore_pressure, ("excess", "total"), "--pore-pressure")

    @cached_property
    def chosen(self) -> Choices:
        roles = (TIME, SETTLEMENT, FILL, LOAD, VACUUM, PORE_PRESSURE, PLATE)
        return {**parse_columns(self.columns, [role.key for role in roles]), **{r.key: "none" for r in self._gauges}}

    @cached_property
    def _gauges(self) -> dict[Role, Table]:
        files = {LOAD: self.load, VACUUM: self.vacuum}
        return {
            role: read_table(path, decimal=self.decimal, encoding=self.encoding) for role, path in files.items() if path
        }

    def tables(self, path: PathLike) -> list[Table]:
        return read_tables(path, self.sheet, self.decimal, self.encoding, [[SETTLEMENT, PORE_PRESSURE, TIME]])

    def record(self, table: Table, plate: str | None, name: str | None = None) -> Record:
        """`plate` picks one from the table, and `name` is what it is called, if not that."""
        found = choose_columns(table, self.chosen, plate, self.direction == "level")
        settlement, pressure, unit = found.settlement, found.pressure, self.settlement_unit
        times = read_times(table, found.times, self.time_unit, self.date_order)
        series = {role.key: read_pressure(table, c, role, self.load_unit) for role, c in found.pressures.items()}
        if settlement:
            series["settlement"] = table.numbers(settlement, SETTLEMENT, unit)
        if found.fill:
            series["fill"] = read_fill(table, found.fill, found.base, unit if found.base == settlement else None)
        if pressure:
            series["pore_pressure"] = _pressure(table, pressure)
        time, series = in_order(table, times.days, series)
        implausible = None
        if settlement:
            series["settlement"] = _downward(table, settlement, series["settlement"], self.direction)
            if not unit and not table.stated_unit(settlement, SETTLEMENT):
                implausible = _implausible_in_metres(settlement, series["settlement"], series.get("fill"))
        if implausible:
            table.note(implausible)
        kind = _pressure_kind(table, pressure, self.pore_pressure) if pressure else "excess"
        shift, name = float(time[0]) if times.from_dates else 0.0, name or found.plate
        record = Record(
            time - shift,
            start_date=times.origin and start_date(times.origin + timedelta(days=shift)),
            name=f"{table.file} ({name})" if name else table.file,
            notes=tuple(table.notes),
            pore_pressure_kind=kind,
            _implausible=implausible,
        )
        record = with_series(record, record.time, series)
        for role, gauges in self._gauges.items():
            record = with_gauges(record, gauges.view(), role, name, self.load_unit, self.time_unit, self.date_order)
        return record


def _check_choice(value: str | None, allowed: tuple[str, ...], option: str) -> None:
    if value is not None and value not in allowed:
        raise InputError(f"{value!r} is not known; {suggestion(value, allowed)}", option)


def _implausible_in_metres(column: Column, settlement: Array, fill: Array | None) -> Notice | None:
    """Why a settlement with no unit cannot be in metres, if so. Both cm and mm are then plausible."""
    size = float(np.nanmax(np.abs(settlement)))
    thickest = 0.0 if fill is None else float(np.nan_to_num(fill).max())
    outruns_fill = thickest > 0 and size > max(_MOST_METRES_UNDER_THIN_FILL, _MOST_PER_FILL * thickest)
    if size <= _MOST_METRES and not outruns_fill:
        return None
    under = " under {fill:g} m of fill" if outruns_fill else ""
    template = "{column} has no unit, and {settlement:g} m of settlement" + under + " is not plausible"
    option = "give the unit with --settlement-unit"
    return Notice("implausible_settlement", template, column=column, settlement=size, fill=thickest, option=option)


def _pressure_kind(table: Table, column: Column, given: PressureKind | None) -> PressureKind | None:
    if given is None and column.mentions(*terms("excess")):
        return "excess"
    kind = given or ("total" if column.mentions(*terms("total")) else None)
    if kind is None:
        template = "{column} is not headed as excess, and may hold the hydrostatic part"
        table.note(Notice("excess_or_total", template, column=column, option="--pore-pressure says which"))
    return kind


def _pressure(table: Table, column: Column) -> Array:
    if column.units and table.stated_unit(column, HEAD):
        template = "{column} is a head of water, converted with {unit_weight:g kN/m³}"
        table.note(Notice("head_of_water", template, column=column, unit_weight=WATER_UNIT_WEIGHT))
        return table.numbers(column, HEAD) * WATER_UNIT_WEIGHT
    return table.numbers(column, PORE_PRESSURE)


def _downward(table: Table, column: Column, values: Array, direction: str | None) -> Array:
    known = values[~np.isnan(values)]
    if not len(known):
        raise table.error("has no readings; choose another with --columns or --plate", None, column)
    if direction is None:
        direction = _direction(table, column, known)
    if direction == "level":
        return float(known[0]) - values
    return 0.0 - values if direction == "up" else values


def _direction(table: Table, column: Column, known: Array) -> str:
    """Settlement moves away from zero. Anything else may be a level or heave, and is for the user to say."""
    first, last, span = float(known[0]), float(known[-1]), float(np.ptp(known))
    falls = first - known.min() > known.max() - first
    says_level, says_settlement = column.mentions(*LEVEL_NAMES), column.rank(SETTLEMENT) is not None
    option = "--direction changes that"
    if says_level and falls:
        template = "{column} is read as levels: the settlement is the drop from the first"
        table.note(Notice("read_as_levels", template, column=column, option=option))
        return "level"
    beside = next((other for other in table.numeric if other.mentions(*LEVEL_NAMES)), None)
    if beside and falls and not says_settlement and first > 0.05 * span:
        template = "{column} falls, so it is read as levels, as {beside} is headed"
        table.note(Notice("read_as_levels", template, column=column, beside=beside, option=option))
        return "level"
    if not falls and first >= -0.25 * span and (says_settlement or not says_level):
        return "down"
    if falls and first <= 0.05 * span and (says_settlement or -first <= 0.25 * span):
        template = "the settlement is negative in the file, and is made positive downward"
        table.note(Notice("negative_settlement", template, option=option))
        return "up"
    fix = "pass --direction level if they are levels, or down or up for the way that is positive"
    if any(note.code == "rows_sorted" for note in table.notes):
        fix += "; or look for a mistyped time"
    raise table.error(f"the readings run from {first:g} to {last:g} m; {fix}", None, column)
