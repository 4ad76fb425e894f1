"""Finding each specimen's part of a file: its sheet, its rows and its columns."""

from collections import Counter
from collections.abc import Iterable, Sequence
from copy import copy
from itertools import pairwise
from typing import NamedTuple

from ..inputs.files import PathLike
from ..inputs.languages.vocabulary import terms
from ..inputs.notices import Notice
from ..inputs.tables.headings import best_fitting, without_symbols
from ..inputs.tables.table import Choices, Column, Prepare, Role, Table, read_table, read_tables

_NOT_A_NAME = without_symbols(terms("stage", "mass", "dial", "time", "size", "void_ratio", "stress", "passing"))
SPECIMEN = Role("specimen", terms("specimen", "depth", "location"), unless=_NOT_A_NAME)
_JOIN_OPTION = "--columns specimen=none joins them"
LEAST_ROWS = 3
"""For each label, on average. A column that changes more often names the readings, and not the specimens."""


class SpecimenTable(NamedTuple):
    """One specimen's rows, and the columns that are its own."""

    name: str
    table: Table
    chosen: Choices


def joined(*names: str) -> str:
    return ", ".join(filter(None, names))


def distinct(names: Sequence[str]) -> list[str]:
    """The names, with its place in the file for one that is missing or repeated.

    >>> distinct(["A", "", "B", "B"])
    ['A', '2', 'B (3)', 'B (4)']
    """
    counts = Counter(names)
    return [
        str(place) if not name else f"{name} ({place})" if counts[name] > 1 else name
        for place, name in enumerate(names, 1)
    ]


def open_tables(
    path: PathLike, sheet: str | None, decimal: str | None, encoding: str | None, prepare: Prepare = copy
) -> list[Table]:
    """The table of the chosen sheet, or else of every sheet."""
    if sheet:
        return [read_table(path, sheet=sheet, decimal=decimal, encoding=encoding, prepare=prepare)]
    return read_tables(path, decimal=decimal, encoding=encoding, prepare=prepare)


def sheets_with(
    tables: list[Table], chosen: Choices, wanted: Sequence[Sequence[Role]], headerless: tuple[Role, Role]
) -> tuple[list[SpecimenTable], list[Notice]]:
    """The sheets that have a column for a role of each group, and a note for each other. If none has, all are kept.

    Two columns with no header are taken as `headerless`, unless the user has chosen.
    """
    kept, notes = [], []
    for table in tables:
        lacking = [roles[0].key for roles in wanted if not any(table.matches(role, chosen) for role in roles)]
        if table.has_header and lacking:
            text = "the sheet {sheet!r} has no {column}, and is left out"
            notes.append(Notice("sheet_lacks_column", text, sheet=table.sheet, column=lacking[0].replace("_", " ")))
        else:
            kept.append(table)
    if not kept:
        kept, notes = tables, []
    keys = headerless[0].key, headerless[1].key
    text = "there is no header, so the columns are taken as {first} and {second}"
    note = Notice("columns_assumed", text, first=keys[0], second=keys[1], option="--columns changes that")
    names = [table.sheet for table in kept] if len(kept) > 1 else [""]
    choices = [table.by_position(chosen, keys, note) for table in kept]
    return list(map(SpecimenTable, names, kept, choices)), notes


def by_label(table: Table, chosen: Choices) -> dict[str, Table]:
    """The rows of each specimen, by the columns that name a sample, a borehole or a depth."""
    columns = table.matches(SPECIMEN, chosen)
    if SPECIMEN.key not in chosen:
        columns = [column for column in columns if LEAST_ROWS * len(set(table.labels(column))) <= len(table.rows)]
    groups: dict[str, list[int]] = {}
    for position, labels in enumerate(zip(*map(table.labels, columns), strict=True)):
        groups.setdefault(joined(*labels), []).append(position)
    if len(groups) < 2:
        return {"": table}
    text = "the rows are split into specimens by {columns}"
    table.note(Notice("specimens_by_label", text, columns=list(map(str, columns)), option=_JOIN_OPTION))
    return {name: _with_rows(table, positions) for name, positions in groups.items()}


def best_matches(table: Table, role: Role, chosen: Choices) -> list[Column]:
    """The columns whose headings fit a role best."""
    return best_fitting(table.matches(role, chosen), role)


def paired(keys: Sequence[Column], values: Sequence[Column]) -> list[tuple[Column, Column]]:
    """Series side by side: each of `values` with the one shared key, or with its own. Empty for a single series."""
    if len(values) < 2:
        return []
    if len(keys) == 1:
        return [(keys[0], value) for value in values]
    return list(zip(keys, values, strict=True)) if len(keys) == len(values) else []


def heading_name(column: Column, others: Sequence[Column]) -> str:
    """A series' heading; or its column's number, where others share the heading."""
    shared = sum(other.heading == column.heading for other in others) > 1
    return f"column {column.index + 1}" if shared or not column.heading else column.heading


def split(whole: SpecimenTable, key: Role, role: Role, values: Sequence[Column] | None = None) -> list[SpecimenTable]:
    """A table for each specimen: by the labels of the rows, and by the columns `values` if they are several series."""
    values = best_matches(whole.table, role, whole.chosen) if values is None else values
    parts = []
    for label, rows in by_label(whole.table, whole.chosen).items():
        name, pairs = joined(whole.name, label), paired(best_matches(rows, key, whole.chosen), values)
        for x, y in pairs:
            own = {**whole.chosen, key.key: x.index + 1, role.key: y.index + 1}
            parts.append(SpecimenTable(joined(name, heading_name(y, values)), rows, own))
        if not pairs:
            parts.append(SpecimenTable(name, rows, whole.chosen))
    return parts


def split_at(whole: SpecimenTable, starts: list[int]) -> list[SpecimenTable]:
    """Numbered specimens, of which the later ones start at these positions among the rows."""
    name, table, chosen = whole
    if not starts:
        return [whole]
    text, rows = "another specimen is taken to start at row {rows}", [table.rows[start].number for start in starts]
    table.note(Notice("specimens_by_restart", text, rows=rows, option=_JOIN_OPTION))
    parts = [_with_rows(table, range(*ends)) for ends in pairwise([0, *starts, len(table.rows)])]
    return [SpecimenTable(joined(name, str(number)), part, chosen) for number, part in enumerate(parts, 1)]


def _with_rows(table: Table, positions: Iterable[int]) -> Table:
    """A view of some rows, which adds to the whole table's notes."""
    part = copy(table)
    part.rows = [table.rows[position] for position in positions]
    return part
