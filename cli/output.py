"""Printing: data to standard output, and everything else to standard error."""

import json
import sys
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, TextIO

from ..inputs.outputs import write_csv_file
from ..inputs.presentation.units import displayed

Rows = Sequence[Sequence[str]]

_WORTH_LOGGING = 4000  # runs


def warn(messages: Iterable[str]) -> None:
    for message in messages:
        print(f"warning: {displayed(message)}", file=sys.stderr)


def note(messages: Iterable[str]) -> None:
    for message in messages:
        print(f"note: {displayed(message)}", file=sys.stderr)


def print_json(data: object) -> None:
    print(json.dumps(data, indent=2, ensure_ascii=False, allow_nan=False))


def print_rows(rows: Rows, title: str = "", file: TextIO | None = None) -> None:
    """Aligned columns."""
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    lines = [
        "  ".join(cell + " " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True)) for row in rows
    ]
    for line in [title, *lines] if title else lines:
        print("".join(letter for letter in line.rstrip() if letter.isprintable() or letter.isspace()), file=file)


def print_result(
    data: Mapping[str, Any],
    rows: Rows,
    as_json: bool,
    title: str = "",
    *,
    above: Rows = (),
    below: Rows = (),
    csv: str | None = None,
) -> None:
    """A result as JSON or as rows, with any table `above` or `below` them, and then its notes and warnings.

    If the `csv` has taken standard output, the rows go to standard error, without the tables.
    """
    if as_json:
        print_json(data)
    elif csv == "-":
        print_rows(rows, title, sys.stderr)
    else:
        for count, table in enumerate(filter(None, (above, rows, below))):
            if count:
                print()
            print_rows(table, "" if count else title)
    sys.stdout.flush()
    note(data.get("notes", ()))
    warn(data.get("warnings", ()))


def write_csv(target: str, table: str) -> None:
    """To a file, or with `-` to standard output."""
    if target == "-":
        print(table, end="")
    else:
        write_csv_file(target, table)


@contextmanager
def progress_bar(what: str, logged: bool = False) -> Iterator[Callable[[int, int], None]]:
    """If it is `logged` and there is no terminal to draw on, a long job prints a line at each tenth."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    console, tenths = Console(stderr=True), {0}

    def update(done: int, total: int) -> None:
        bar.update(task, completed=done, total=total)
        if logged and not console.is_terminal and total >= _WORTH_LOGGING and 10 * done // total not in tenths:
            tenths.add(10 * done // total)
            print(f"{what}: {done} of {total}", file=sys.stderr, flush=True)

    with Progress(
        *Progress.get_default_columns(),
        MofNCompleteColumn(),
        console=console,
        transient=True,
        disable=not console.is_terminal,
    ) as bar:
        task = bar.add_task(what, total=None)
        yield update


def _width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)
