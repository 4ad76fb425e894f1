"""A small piece of HTML. It sets no colour but a translucent one, so it takes the notebook's own theme."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import NamedTuple

MOST_ROWS = 40  # about a screen
_MOST_CHARACTERS = 600  # of a cell: above the longest warning
_CELL = "text-align:left;vertical-align:top;padding:2px 12px 2px 4px;border-bottom:1px solid #8884"


class Table(NamedTuple):
    """Plain text. `headings` may be empty."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]


def clipped(text: str, most: int) -> str:
    """On one line, and no longer than `most`."""
    line = " ".join(text.split())
    return line if len(line) <= most else line[: most - 1] + "…"


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def page(title: str, tables: Iterable[Table], warnings: Sequence[str] = ()) -> str:
    parts = [f"<b>{_text(title)}</b>", *(_table(table) for table in tables if table.rows)]
    if warnings:
        alerts = _table(Table(["Warnings"], [[warning] for warning in warnings]))
        parts.insert(1, f'<div style="border-left:4px solid #d9822b;padding-left:4px">{alerts}</div>')
    return f'<div class="tex2jax_ignore mathjax_ignore" style="overflow-x:auto">{"".join(parts)}</div>'


def _table(table: Table) -> str:
    rows = [_row("th", table.headings)] if table.headings else []
    rows += [_row("td", row) for row in table.rows[:MOST_ROWS]]
    if len(table.rows) > MOST_ROWS:
        rows.append(_row("td", [f"and {len(table.rows) - MOST_ROWS} more"]))
    style = "border-collapse:collapse;table-layout:auto;margin:6px 0;color:inherit"
    return f'<table style="{style}">{"".join(rows)}</table>'


def _row(tag: str, cells: Sequence[str]) -> str:
    return "<tr>" + "".join(f'<{tag} style="{_CELL}">{_text(cell)}</{tag}>' for cell in cells) + "</tr>"


def _text(text: str) -> str:
    return escape(clipped(text, _MOST_CHARACTERS))
