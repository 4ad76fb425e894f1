"""What the laboratory commands share."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Annotated, TypeVar

import typer

from ...inputs.errors import InputError
from ...inputs.notices import Remarks
from ..options import option
from ..output import print_result, print_rows

AsLayer = Annotated[bool, typer.Option("--layer", help="Print the constants as [[layer]] blocks for a case file.")]
Borehole = Annotated[str | None, option("ID", "Only this borehole of an AGS file.")]
SpecimenName = Annotated[str | None, option("NAME", "Only this one, of a table that holds several.")]
Rows = Sequence[Sequence[str]]
_Value = TypeVar("_Value")


def given(**options: _Value | None) -> dict[str, _Value]:
    return {key: value for key, value in options.items() if value is not None}


def refuse(misplaced: bool, problem: str, **options: object) -> None:
    """Refuse an option that would otherwise be silently ignored."""
    if misplaced and (names := list(given(**options))):
        raise InputError(problem, _flag(names[0]))


@contextmanager
def named_as_options() -> Iterator[None]:
    """Name a bad field as the option that gave it."""
    try:
        yield
    except InputError as error:
        if error.file or not error.place.isidentifier():
            raise
        raise InputError(error.problem, _flag(error.place)) from None


def listing(values: Mapping[str, object], lines: Mapping[str, tuple[str, str]]) -> Rows:
    return [[label, form.format(values[key])] for key, (label, form) in lines.items() if values[key] is not None]


def print_summary(summary: Remarks, as_json: bool, *tables: Rows, layer: str | None = None, title: str = "") -> None:
    """The JSON, or else the `layer` block if there is one, or else the tables. The notes and warnings follow."""
    if layer is not None:
        if not as_json:
            print(layer, end="")
        return print_result({**summary, "layer": layer}, [], as_json)
    *first, last = filter(None, tables)
    for rows in [] if as_json else first:
        print_rows(rows)
        print()
    return print_result(summary, last, as_json, title)


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")
