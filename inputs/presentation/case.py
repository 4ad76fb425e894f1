"""A case as one line of text, and as tables of what was written."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from ..errors import first_few
from .html import Table, clipped, counted, page

if TYPE_CHECKING:
    from ...cases.case import Case

_LONGEST_NAME = 70  # characters, of the title and of the layers' names together
_MOST_ITEMS = 50  # of a list, such as a series' points


def case_line(case: "Case") -> str:
    names = clipped(", ".join(layer.name for layer in case.layers), _LONGEST_NAME)
    parts = [f"{counted(len(case.layers), 'layer')} ({names})", counted(len(case.loads), "load")]
    parts += case.given("drains", "columns")
    parts += [counted(len(case.boreholes), "borehole")] if case.boreholes else []
    title = f" {clipped(case.title, _LONGEST_NAME)!r}" if case.title else ""
    return f"<Case{title}: {', '.join(parts)}, {case.analysis.strain} strain>"


def case_page(case: "Case") -> str:
    written = case.as_table()
    listed = {key: written.pop(key, []) for key in case.file_keys.values()}
    settings = [(key, _text(value)) for key, value in written.items() if key not in ("title", "warnings")]
    tables = [Table((), settings), *(_tabulated(key, items) for key, items in listed.items())]
    return page(f"Case: {case.title}" if case.title else "Case", tables, case.warnings)


def _tabulated(noun: str, items: list[dict[str, object]]) -> Table:
    """Each row starts with what a path calls it: its name, or else its number."""
    keys = list(dict.fromkeys(key for item in items for key in item if key != "name"))
    rows = [[_text(item.get("name", at)), *(_text(item.get(key, "")) for key in keys)] for at, item in enumerate(items)]
    return Table([noun, *keys], rows)


def _text(value: object) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{key} = {_text(item)}" for key, item in value.items())
    return f"[{', '.join(first_few(map(_text, value), _MOST_ITEMS))}]" if isinstance(value, list) else str(value)
