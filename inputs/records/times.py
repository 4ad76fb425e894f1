"""The time of each row of a field record, from days, dates, or both."""

from datetime import date, datetime, timedelta
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..languages.vocabulary import terms
from ..measures import midnight
from ..notices import Notice
from ..tables.dates import clock, duration, from_number, is_date
from ..tables.headings import size_of, without_symbols
from ..tables.numerals import is_gap, shapes
from ..tables.table import Choices, Column, Role, Table
from ..units import SECONDS_PER_DAY

_LATEST_CLOCK = timedelta(hours=30)  # a night shift may write 01:00 as 25:00; more than this is elapsed time

TIME = Role(
    "time",
    terms("date", "time", "days", "clock"),
    unit="day",
    default="days",
    option="--time-unit",
    unless=(*terms("rate", "interval", "transformed"), *without_symbols(terms("settlement"))),
)


class Times(NamedTuple):
    days: Array
    """NaN where a row has no time."""
    origin: datetime | None = None
    """The moment of day 0."""
    from_dates: bool = False


def time_columns(table: Table, chosen: Choices) -> list[Column]:
    """The columns that tell the time: by their heading, or else by holding dates."""
    found = table.matches(TIME, chosen)
    if "time" in chosen:
        return found
    return [c for c in found if c in table.numeric] or [c for c in table.numeric if holds_dates(table, c)] or found


def read_times(table: Table, columns: list[Column], unit: str | None, order: str | None) -> Times:
    """Times from a column of dates (with one of clock times, perhaps), one of elapsed time, or both."""
    dated = [c for c in columns if holds_dates(table, c) or (not unit and _holds_date_numbers(table, c))]
    clocks = [c for c in columns if dated and any(clock(cell) is not None for cell in shapes(table.cells(c)))]
    elapsed = [c for c in columns if c not in dated + clocks]
    if elapsed[1:] and (year := next((column for column in elapsed if _holds_years(table, column)), None)):
        raise table.error("is the year of a date in several columns; join them into one, like 2024-01-31", None, year)
    for alike in (dated, clocks, elapsed):
        table.check_only_one(alike, TIME)
    if not dated:
        return Times(_elapsed(table, elapsed[0], unit))
    if not elapsed:
        return _calendar(table, dated[0], clocks, order)
    days = _elapsed(table, elapsed[0], unit)
    template = "the time is taken from {column}"
    table.note(Notice("elapsed_time_chosen", template, column=elapsed[0], option="--columns changes that"))
    try:
        calendar = _calendar(table, dated[0], clocks, order)
    except InputError as error:
        template = "the dates are not used, since they cannot be read at {place}"
        table.note(Notice("dates_unreadable", template, place=error.place, option=error.problem))
        return Times(days)
    lead = calendar.days - days
    if calendar.origin is None or np.isnan(lead).all():
        return Times(days)
    offset = float(lead[~np.isnan(lead)][0])
    if (wrong := np.abs(lead - offset) > 1).any() or abs(offset) > 1e5:
        fix = f"correct it, or choose one, like --columns time={dated[0].index + 1}"
        raise table.error(f"{dated[0]} and {elapsed[0]} disagree; {fix}", int(wrong.argmax()))
    return Times(np.where(np.isnan(days), calendar.days - offset, days), calendar.origin + timedelta(days=offset))


def start_date(moment: datetime) -> date:
    """A plain date if the moment is midnight."""
    return moment.date() if moment == midnight(moment.date()) else moment


def holds_dates(table: Table, column: Column) -> bool:
    return any(map(is_date, table.cells(column)[:200]))


def _holds_date_numbers(table: Table, column: Column) -> bool:
    if any(duration(cell) is not None or clock(cell) is not None for cell in table.cells(column)[:200]):
        return False
    if table.stated_unit(column, TIME):
        return False
    values = table.plain(column)
    return column.mentions(*terms("date")) or all(map(from_number, values[~np.isnan(values)]))


def _holds_years(table: Table, column: Column) -> bool:
    stated = table.stated_unit(column, TIME)
    return bool(stated and size_of(stated, "year") == 1 and np.nanmin(table.view().numbers(column, TIME)) > 1900 * 365)


def _elapsed(table: Table, column: Column, unit: str | None) -> Array:
    days = table.numbers(column, TIME, unit)
    if not unit and _holds_years(table, column):
        raise table.error("holds calendar years; give full dates, or the time elapsed", 0, column)
    return days


def _calendar(table: Table, column: Column, clocks: list[Column], order: str | None) -> Times:
    moments = table.dates(column, order) if holds_dates(table, column) else _numbered_dates(table, column)
    for hours in clocks:
        spans = {cell: clock(cell) for cell in set(table.cells(hours))}
        for position, (moment, cell) in enumerate(zip(moments, table.cells(hours), strict=True)):
            if ((span := spans[cell]) is None and not is_gap(cell)) or (span and span >= _LATEST_CLOCK):
                raise table.error(f"{cell!r} is not a time of day; write it like 13:30", position, hours)
            if moment and span:
                moments[position] = midnight(moment.date()) + span
    origin = min(filter(None, moments), default=None)
    seconds = [(moment - origin).total_seconds() if moment and origin else np.nan for moment in moments]
    return Times(np.array(seconds) / SECONDS_PER_DAY, origin, from_dates=True)


def _numbered_dates(table: Table, column: Column) -> list[datetime | None]:
    values = table.plain(column)
    moments = [from_number(value) for value in values]
    for position, (value, moment) in enumerate(zip(values, moments, strict=True)):
        if moment is None and not np.isnan(value):
            raise table.error(f"{value:g} is not a date; for elapsed time, pass --time-unit day", position, column)
    kind = "Excel's serial dates" if np.nanmax(values, initial=0) < 1e6 else "dates written as yyyymmdd"
    option = "for elapsed time, pass --time-unit"
    table.note(Notice("numbers_as_dates", "{column} is read as {kind}", column=column, kind=kind, option=option))
    return moments
