"""The one reader of tables: open a file, and choose the sheets that hold readings.

The caller describes each column it wants as a `Role`, and shows the user `Table.notes` when it has read them.
"""

from collections.abc import Callable, Iterable
from copy import copy

from ..errors import InputError, located, suggestion
from ..files import PathLike
from ..notices import Notice
from .cells import Sheet
from .headings import Choices, Column, Role, words
from .omissions import sheet_left_out
from .regions import find_layout
from .series import Table
from .sheets import read_sheets

__all__ = ["Choices", "Column", "Role", "Table", "only_table", "parse_columns", "read_table", "read_tables"]

Prepare = Callable[[Sheet], Sheet]
"""A reader's own rewriting of cells before the table is sought, such as sieves' names to sizes."""


def read_table(
    path: PathLike,
    *,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    wanted: Iterable[Iterable[Role]] = (),
    prepare: Prepare = copy,
) -> Table:
    """As `read_tables`, where there must be only one."""
    return only_table(read_tables(path, sheet, decimal, encoding, wanted, prepare))


def only_table(tables: list[Table]) -> Table:
    if tables[1:]:
        names = ", ".join(repr(each.sheet) for each in tables)
        raise InputError(f"has readings on the sheets {names}; choose one with --sheet", file=tables[0].file)
    return tables[0]


def read_tables(
    path: PathLike,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    wanted: Iterable[Iterable[Role]] = (),
    prepare: Prepare = copy,
) -> list[Table]:
    """The table of a text file, of each of a workbook's sheets of readings, or of `sheet` (a name, or a number from 1).

    A sheet holds something else if, for one of the groups in `wanted`, it has a column for none of the roles.
    """
    sheets = list(map(prepare, read_sheets(path, encoding)))
    if sheet is not None:
        named = [each for each in sheets if each.name and words(each.name) == words(sheet)]
        numbered = [each for place, each in enumerate(sheets, 1) if str(place) == sheet]
        if not (named or numbered):
            names = [each.name for each in sheets if each.name]
            fix = suggestion(sheet, names) if names else "it is a text file, so leave out --sheet"
            raise InputError(f"has no sheet {sheet!r}; {fix}", file=path)
        sheets = [each for each in named if each.name == sheet] or named or numbered
    tables, groups = _tables(path, sheets, decimal), [list(roles) for roles in wanted]
    fitting = [each for each in tables if all(any(map(each.matches, roles)) for roles in groups) or not each.has_header]
    fitting = fitting if any(each.has_header for each in fitting) else tables
    if unfit := [repr(each.sheet) for each in tables if each not in fitting]:
        template = "sheets left out, as their headings name something else: {sheets}"
        for table in fitting:
            table.note(Notice("other_sheets", template, sheets=unfit, option="--sheet chooses one"))
    if len(sheets) > 1 and len(fitting) == 1:
        template = "the sheet {sheet!r} is read" + (", the only one with readings" if len(tables) == 1 else "")
        fitting[0].note(Notice("sheet_chosen", template, sheet=fitting[0].sheet))
    return fitting


def _tables(path: PathLike, sheets: list[Sheet], decimal: str | None) -> list[Table]:
    if decimal not in (None, ".", ","):
        raise InputError(f"must be '.' or ',', not {decimal!r}", "--decimal")
    with located(path):
        tables = [Table(str(path), sheet, layout, decimal) for sheet in sheets if (layout := find_layout(sheet))]
        if not tables:
            raise InputError(
                "has no readings that can be read; it needs two columns of numbers or of full dates (2024-01-31), "
                "each under its heading"
            )
    hidden = {sheet.name for sheet in sheets if sheet.hidden}
    tables = [table for table in tables if table.sheet not in hidden] or tables
    unread = [sheet for sheet in sheets if sheet.rows and sheet.name not in {table.sheet for table in tables}]
    for sheet in unread:
        for table in tables:
            table.note(sheet_left_out(sheet, "holds no table of readings"))
    return tables


def parse_columns(columns: Choices | str | None, roles: Iterable[str]) -> Choices:
    """The user's choice of columns, checked against the keys of the roles.

    >>> parse_columns("time=2, settlement=S (mm)", ["time", "settlement"])
    {'time': '2', 'settlement': 'S (mm)'}
    """
    if isinstance(columns, str):
        pairs = [part.partition("=")[::2] for part in columns.split(",") if part.strip()]
    else:
        pairs = [(key, str(choice)) for key, choice in (columns or {}).items()]
    known, chosen = list(roles), dict[str, str | int]()
    for written, choice in pairs:
        key = words(written).replace(" ", "_")
        if not choice.strip():
            raise InputError(f"{written!r} names no column; write it like {known[0]}=2", "--columns")
        if key not in known:
            raise InputError(f"{written!r} is not a kind of column; {suggestion(key, known)}", "--columns")
        if key in chosen:
            raise InputError(f"{key} is given twice; give it once", "--columns")
        chosen[key] = choice.strip()
    return chosen
