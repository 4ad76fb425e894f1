"""The instruments in a file of many: side by side, named in a column, or each on its own sheet."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import InputError, suggestion
from ..files import PathLike
from ..notices import Notice
from ..plain_strings import keeping_notices
from ..tables.headings import has_words, words
from ..tables.table import Choices, Table
from .columns import label_column, of_plate, plate_columns, plate_names
from .reader import Reader, read_record
from .record import Record
from .roles import PORE_PRESSURE


class _Source(NamedTuple):
    table: Table
    plate: str | None
    """Its name within the table, if that holds several."""


def read_records(
    path: PathLike, plates: Iterable[str] | str | None = None, **options: Any
) -> dict[str, Record | InputError]:
    """Every plate of a file by its name, or those in `plates`. The options are those of `read_record`.

    The plates may stand side by side, be named in a column, or each have a sheet. One that cannot be read has its
    `InputError` in place of a record. A fault of the whole file is raised.
    """
    reader = Reader(**options)
    sources = _sources(reader.tables(path), reader.chosen)
    wanted = [plates] if isinstance(plates, str) else list(plates or ())
    if len(sources) == len(wanted) == 1 and not _named(sources, wanted[0]):
        return {wanted[0]: read_record(path, plate=wanted[0], **options)}
    names = [_pick(sources, name, path) for name in wanted] or list(sources)
    records: dict[str, Record | InputError] = {}
    for name in names:
        table, plate = sources[name]
        try:
            records[name] = reader.record(table.view(), plate, name if len(sources) > 1 else None)
        except InputError as error:
            records[name] = error
    if not any(isinstance(each, Record) for each in records.values()):
        raise next(each for each in records.values() if isinstance(each, InputError))
    return records


@keeping_notices()
def read_instrument(path: PathLike, name: str, is_piezometer: bool, any_name: bool, **options: Any) -> Record:
    """One plate or piezometer, by its column's heading or number, its label or its sheet.

    With `any_name`, a file's only instrument is taken whatever it is called.
    """
    reader = Reader(**options)
    tables = reader.tables(path)
    found = [
        (table, column)
        for table in tables
        for column in [c for c in table.numeric if words(name) in (c.name, words(c.heading))]
        or of_plate(table.numeric, name)
        or [c for c in table.numeric if name == str(c.index + 1) and not label_column(table, reader.chosen)]
    ]
    if len(found) == 1:
        table, column = found[0]
        is_piezometer |= column.rank(PORE_PRESSURE) is not None or bool(table.stated_unit(column, PORE_PRESSURE))
        own, other = ("pore_pressure", "settlement") if is_piezometer else ("settlement", "pore_pressure")
        columns = {**reader.chosen, own: column.index + 1, other: "none"}
        record = replace(reader, columns=columns).record(table, None, name)
        # The other columns are likely the other instruments.
        return replace(record, notes=tuple(note for note in record.notes if Notice.of(note).code != "unused_columns"))
    sources = _sources(tables, reader.chosen)
    if len(sources) == 1 and any_name:
        return reader.record(*next(iter(sources.values())), name)
    if not _named(sources, name):
        problem = f"has no one instrument {name!r}; give its heading, label or sheet"
        raise tables[0].error(f"{problem}; {tables[0].overview()}")
    return reader.record(*sources[_pick(sources, name, path)], name)


def _sources(tables: list[Table], chosen: Choices) -> dict[str, _Source]:
    """A plate is named with its sheet only where another sheet has one of the same name."""
    found = [source for table in tables for source in _in_table(table, chosen)]
    if len(found) == 1:
        return {found[0].plate or Path(found[0].table.file).stem: found[0]}
    counts = Counter(source.plate for source in found)
    names = [
        plate if plate and counts[plate] == 1 else " ".join(filter(None, (table.sheet, plate)))
        for table, plate in found
    ]
    return dict(zip(names, found, strict=True))


def _in_table(table: Table, chosen: Choices) -> list[_Source]:
    if label := label_column(table, chosen):
        rows = table.rows_by_label(label)
        if unnamed := rows.pop("", None):
            table.note(Notice("unnamed_rows", "{rows} rows name no plate, and are left out", rows=len(unnamed)))
        if rows:
            return [_Source(table.view(own), name) for name, own in rows.items()]
    try:
        columns = plate_columns(table.view(), chosen)
    except InputError:  # reading it will say why
        columns = []
    return [_Source(table, name) for name in plate_names(columns)] if columns[1:] else [_Source(table, None)]


def _named(sources: Mapping[str, _Source], name: str) -> list[str]:
    exact = [each for each in sources if each == name] or [each for each in sources if words(each) == words(name)]
    within = [each for each in sources if has_words(each, name)]
    return exact or within or [each for each in sources if has_words(name, each)]


def _pick(sources: Mapping[str, _Source], name: str, path: PathLike) -> str:
    if len(found := _named(sources, name)) != 1:
        raise InputError(f"has no one plate {name!r}; {suggestion(name, found or sources)}", "--plate", path)
    return found[0]
