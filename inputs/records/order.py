"""Putting a field record's rows in order of time, with one for each time."""

import numpy as np

from ..arrays import Array, Indices
from ..notices import Notice
from ..tables.table import Table
from .record import LOADS


def in_order(table: Table, time: Array, series: dict[str, Array]) -> tuple[Array, dict[str, Array]]:
    """The rows that hold a reading, sorted, with one for each time."""
    read = ~np.isnan(list(series.values())).all(axis=0)
    if (untimed := read & np.isnan(time)).any():
        raise table.error("has a reading but no time; give the time, or delete the row", int(untimed.argmax()))
    if not read.any():
        raise table.error(f"has no readings in the columns chosen; check --columns; {table.overview()}")
    if not read.all():
        template = "{rows} of the rows have no reading and are left out; the first is row {first}"
        table.note(Notice("empty_rows", template, rows=int((~read).sum()), first=table.rows[read.argmin()].number))
    kept = np.flatnonzero(read)
    _check_one_plate(table, time, kept)
    unique, group = np.unique(time[kept], return_inverse=True)
    merged = {key: _merged(table, key, values, kept, group) for key, values in series.items()}
    if len(unique) < len(kept):
        template = "{rows} of the rows repeat a time: the mean reading and the last fill are kept"
        table.note(Notice("repeated_times", template, rows=len(kept) - len(unique)))
    return unique, merged


def _check_one_plate(table: Table, time: Array, kept: Indices) -> None:
    """Time that starts again under a subheading belongs to another plate."""
    back = np.flatnonzero(np.diff(time[kept]) < 0)
    if not len(back):
        return
    table.note(Notice("rows_sorted", "the rows are sorted by time"))
    if len(back) < (len(kept) - 1) / 2:
        for before, after in zip(kept[back], kept[back + 1], strict=True):
            if any(table.rows[before].number < row.number < table.rows[after].number for row in table.skipped):
                raise table.error("the time starts again; name each row's plate in a column, and pass --plate", after)


def _merged(table: Table, key: str, values: Array, kept: Indices, group: Indices) -> Array:
    """One value for each time. Repeats far apart, or at most times, are not the scatter of one instrument."""
    known = ~np.isnan(values[kept])
    positions, slots = kept[known], group[known]
    last = np.full(group.max() + 1, np.nan)
    last[slots] = values[positions]
    if key in LOADS or not (spread := np.abs(values[positions] - last[slots])).any():
        return last
    if spread.max() > 0.2 * np.ptp(values[positions]) or np.count_nonzero(spread) > max(2, len(last) / 2):
        problem = f"its time comes again with another {key.replace('_', ' ')}"
        fix = "correct it, or if these are several plates pass --columns plate=NUMBER and --plate"
        raise table.error(f"{problem}; {fix}", positions[spread.argmax()])
    count = np.bincount(slots, minlength=len(last))
    return np.where(count, np.bincount(slots, values[positions], len(last)) / np.maximum(count, 1), np.nan)
