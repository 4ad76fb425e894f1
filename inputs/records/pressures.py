"""A record's load and vacuum in kPa: from its own columns, or from a file of gauges."""

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..measures import days_between
from ..notices import Notice
from ..tables.table import Column, Role, Table
from .columns import VACUUM, is_something_else, of_plate
from .order import in_order
from .record import Record, series_of, with_series
from .times import read_times, time_columns

_DRIFT = 0.1  # of the largest: how far a gauge at rest may read on the wrong side of zero
_MOST_VACUUM = 110.0  # kPa: the atmosphere, and a gauge's error


def read_pressure(table: Table, column: Column, role: Role, unit: str | None) -> Array:
    """In kPa. A vacuum is positive, whichever way it is written."""
    values = table.numbers(column, role, unit)
    known = np.nan_to_num(values)
    if role == VACUUM and known.sum() < 0:
        template = "the vacuum is negative in the file, and is taken as a suction of that size"
        table.note(Notice("negative_vacuum", template))
        values, known = 0.0 - values, -known
    if (wrong := known < -_DRIFT * np.abs(known).max()).any():
        problem = "changes sign; correct it" if role == VACUUM else "is negative; if it is a vacuum, head it so"
        raise table.error(f"the {role.key} {problem}, or pass --columns {role.key}=none", int(wrong.argmax()), column)
    if role == VACUUM and (beyond := known > _MOST_VACUUM).any():
        problem = f"a vacuum of {known[beyond][0]:g} kPa is more than the atmosphere; correct it, or pass --load-unit"
        raise table.error(problem, int(beyond.argmax()), column)
    return np.maximum(values, 0)


def with_gauges(
    record: Record,
    table: Table,
    role: Role,
    plate: str | None,
    unit: str | None,
    time_unit: str | None,
    order: str | None,
) -> Record:
    """The record with another table's load or vacuum: the plate's own column, or else the median of them all."""
    timing = time_columns(table, {})
    others = [column for column in table.numeric if column not in timing]
    gauges = [column for column in table.matches(role) if column in others]
    gauges = gauges or [c for c in others if table.stated_unit(c, role) or not (c.units or is_something_else(c))]
    if not timing or not gauges:
        raise table.error(f"needs a column headed date or day, and one headed {role.key}; {table.overview()}")
    gauges = (of_plate(gauges, plate) if plate else []) or gauges
    times = read_times(table, timing, time_unit, order)
    read = np.array([read_pressure(table, column, role, unit) for column in gauges])
    median, some = np.full(read.shape[1], np.nan), np.isfinite(read).any(axis=0)
    median[some] = np.nanmedian(read[:, some], axis=0)
    days, series = in_order(table, times.days, {role.key: median})
    if times.origin and record.start_date:
        days = np.round(days + days_between(record.start_date, times.origin), 9)
    elif times.from_dates:
        raise InputError("has dates, and the plate's record has none; give both days, or both dates", file=table.file)
    elif record.start_date:
        table.note(Notice("gauges_undated", "it has no dates, so its day 0 is taken as {date}", date=record.start_date))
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
