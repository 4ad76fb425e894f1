"""Reading a field record from a table."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property
from typing import Literal

import numpy as np

from ..errors import InputError, suggestion
from ..files import PathLike
from ..measures import days_between
from ..notices import Notice
from ..tables.headings import words
from ..tables.table import Choices, Role, Table, only_table, parse_columns, read_table, read_tables
from .columns import choose_columns, gauge_columns
from .order import in_order
from .quantities import downward, implausible_in_metres, pressure_kind, read_fill, read_load, read_pore_pressure
from .record import PressureKind, Record, series_of, with_series
from .roles import FILL, LOAD, PLATE, PORE_PRESSURE, SETTLEMENT, VACUUM
from .times import TIME, read_times, start_date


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
        for option, value, allowed in (
            ("--date-order", self.date_order, ("dmy", "mdy", "ymd")),
            ("--direction", self.direction, ("down", "up", "level")),
            ("--pore-pressure", self.pore_pressure, ("excess", "total")),
        ):
            if value is not None and value not in allowed:
                raise InputError(f"{value!r} is not known; {suggestion(value, allowed)}", option)

    @cached_property
    def chosen(self) -> Choices:
        roles = (TIME, SETTLEMENT, FILL, LOAD, VACUUM, PORE_PRESSURE, PLATE)
        return {**parse_columns(self.columns, [role.key for role in roles]), **{r.key: "none" for r in self._gauges}}

    @cached_property
    def _gauges(self) -> dict[Role, Table]:
        files = {role: path for role, path in ((LOAD, self.load), (VACUUM, self.vacuum)) if path}
        return {role: read_table(path, decimal=self.decimal, encoding=self.encoding) for role, path in files.items()}

    def tables(self, path: PathLike) -> list[Table]:
        return read_tables(path, self.sheet, self.decimal, self.encoding, [[SETTLEMENT, PORE_PRESSURE, TIME]])

    def record(self, table: Table, plate: str | None, name: str | None = None) -> Record:
        """`plate` picks one from the table, and `name` is what it is called, if not that."""
        found = choose_columns(table, self.chosen, plate, self.direction == "level", self.settlement_unit)
        settlement, pressure, unit = found.settlement, found.pressure, self.settlement_unit
        times = read_times(table, found.times, self.time_unit, self.date_order)
        series = {role.key: read_load(table, c, role, self.load_unit) for role, c in found.pressures.items()}
        if settlement:
            series["settlement"] = table.numbers(settlement, SETTLEMENT, unit)
        if found.fill:
            series["fill"] = read_fill(table, found.fill, found.base, unit if found.base == settlement else None)
        if pressure:
            series["pore_pressure"] = read_pore_pressure(table, pressure)
        time, series = in_order(table, times.days, series)
        implausible = None
        if settlement:
            series["settlement"] = downward(table, settlement, series["settlement"], self.direction)
            if not unit and not table.stated_unit(settlement, SETTLEMENT):
                implausible = implausible_in_metres(settlement, time, series["settlement"], series.get("fill"))
        if implausible:
            table.note(implausible)
        kind = pressure_kind(table, pressure, self.pore_pressure) if pressure else "excess"
        shift, name = float(time[0]) if times.from_dates else 0.0, name or found.plate
        record = Record(
            time - shift,
            start_date=times.origin and start_date(times.origin + timedelta(days=shift)),
            name=f"{table.file} ({name})" if name else table.file,
            notes=tuple(table.notes),
            pore_pressure_kind=kind,
            _implausible=implausible,
            columns=found.numbers(),
        )
        record = with_series(record, record.time, series)
        for role, gauges in self._gauges.items():
            record = self._with_gauges(record, gauges.view(), role, name)
        return record

    def _with_gauges(self, record: Record, table: Table, role: Role, plate: str | None) -> Record:
        """The record with another table's load or vacuum: the median of its gauges."""
        timing, gauges = gauge_columns(table, role, plate)
        times = read_times(table, timing, self.time_unit, self.date_order)
        read = np.array([read_load(table, column, role, self.load_unit) for column in gauges])
        median, some = np.full(read.shape[1], np.nan), np.isfinite(read).any(axis=0)
        median[some] = np.nanmedian(read[:, some], axis=0)
        days, series = in_order(table, times.days, {role.key: median})
        if times.origin and record.start_date:
            days = np.round(days + days_between(record.start_date, times.origin), 9)
        elif times.from_dates:
            problem = "has dates, and the plate's record has none; give both days, or both dates"
            raise InputError(problem, file=table.file)
        elif record.start_date:
            template = "it has no dates, so its day 0 is taken as {date}"
            table.note(Notice("gauges_undated", template, date=record.start_date))
        if days[0] > record.time[-1] or days[-1] < record.time[0]:
            raise InputError("shares no time with the plate's record; check its dates", file=table.file)
        template = "the {load} is the median of {count} columns" if len(gauges) > 1 else "the {load} is {column}"
        table.note(Notice("gauges_chosen", template, load=role.key, count=len(gauges), column=gauges[0]))
        time = np.union1d(record.time, days[~np.isin(days, np.round(record.time, 9))])
        aligned = {key: np.full(len(time), np.nan) for key in series_of(record)}
        for key, values in series_of(record).items():
            aligned[key][np.searchsorted(time, record.time)] = values
        aligned[role.key] = np.interp(np.round(time, 9), days, series[role.key], np.nan, np.nan)
        return with_series(record, time, aligned, *(note.about(table.file) for note in table.notes))
