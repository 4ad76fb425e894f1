"""Reading the plate's file that was dropped in, with the user's corrections."""

import re
from pathlib import Path
from typing import Any, NamedTuple

import softground as sg

from ...inputs.records.reader import Reader
from ...inputs.tables.table import Table
from ..background import Computation
from ..calls import Call, call
from ..editing.schema import Key
from ..workspace import Workspace
from .fields import FieldGroup, choice_key, options_group
from .screen import Rows

_ROLES = {
    "time": "Time",
    "settlement": "Settlement",
    "fill": "Fill",
    "load": "Load",
    "vacuum": "Vacuum",
    "pore_pressure": "Pore pressure",
    "plate": "Names of plates",
}
_USUAL_ROLES = 3
_AS_FOUND = "automatic"
_FORMAT = {
    "settlement_unit": ("Settlement unit", ("mm", "cm", "m", "in", "ft")),
    "time_unit": ("Time unit", ("min", "hour", "day", "week", "month", "year")),
    "direction": ("Direction", {"down": "positive down", "up": "positive up", "level": "levels of the plate"}),
    "date_order": ("Date order", {"dmy": "day, month, year", "mdy": "month, day, year", "ymd": "year, month, day"}),
    "decimal": ("Decimal", {".": "point", ",": "comma"}),
    "load_unit": ("Load unit", ("kPa", "tf/m2", "psf")),
    "pore_pressure": ("Pore pressure", ("excess", "total")),
}
_SHOWN_ROWS, _SHOWN_COLUMNS = 6, 30


class Reading(NamedTuple):
    """As much as could be read. The file's cells can be shown even where no record can be made of them."""

    table: Table
    sheets: list[str]
    plates: list[str]
    record_call: Call
    outcome: sg.Record | sg.InputError


class Plate:
    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self.work: Computation[Reading] = workspace.computation()

    @property
    def file(self) -> Path | None:
        return self.workspace.state.uploads.get("plate")

    def _reading(self) -> Reading | None:
        """The present one, which is asked for if need be."""
        if (file := self.file) is None:
            return None
        options = self.workspace.state.options
        given = {key: options.get(f"plate.{key}") for key in (*_FORMAT, "sheet", "plate", "encoding")}
        given["columns"] = ",".join(f"{role}={at}" for role in _ROLES if (at := options.get(f"plate.{role} column")))
        self.work.ask((file, given), lambda _: _read(file, given))
        if not (self.work.result and self.work.answers((file, given))):
            return None
        if isinstance(outcome := self.work.result.outcome, sg.InputError):
            self.work.error = outcome
        return self.work.result

    @property
    def record(self) -> sg.Record | None:
        reading = self._reading()
        return reading.outcome if reading and isinstance(reading.outcome, sg.Record) else None

    def record_call(self) -> Call | None:
        """None until the file has been read well."""
        return self.work.result.record_call if self.record and self.work.result else None

    def _last_reading(self) -> Reading | None:
        """Of this file, though perhaps with other options, so that the fields stay while it is read again."""
        reading = self.work.result
        return reading if reading and reading.record_call.arguments == (self.file,) else None

    def groups(self) -> list[FieldGroup]:
        options, found = self.workspace.state.options, []
        if reading := self._last_reading():
            names = {"sheet": reading.sheets, "plate": reading.plates}
            if keys := [
                choice_key(f"plate.{k}", k.capitalize(), each, each[0]) for k, each in names.items() if each[1:]
            ]:
                found.append(options_group("Which readings", keys, options))
            columns = {str(each.index + 1): _heading(each.index, each.heading) for each in reading.table.columns}
            used = reading.outcome.columns if isinstance(reading.outcome, sg.Record) else {}
            roles = [
                choice_key(f"plate.{role} column", label, columns | {"none": "none"}, _automatic(columns, used, role))
                for role, label in _ROLES.items()
            ]
            usual = [
                key
                for at, (role, key) in enumerate(zip(_ROLES, roles, strict=True))
                if at < _USUAL_ROLES or role in used
            ]
            found.append(options_group("Columns", usual, options, [key for key in roles if key not in usual]))
        formats = [choice_key(f"plate.{key}", label, values, _AS_FOUND) for key, (label, values) in _FORMAT.items()]
        encoding = Key("plate.encoding", "Encoding", help="Of a text file, such as cp932.", default="automatic")
        return [*found, options_group("Units and format", formats[:4], options, [*formats[4:], encoding])]

    def preview(self) -> list[Rows]:
        if (reading := self._last_reading()) is None:
            return []
        table, columns = reading.table, reading.table.columns[:_SHOWN_COLUMNS]
        used = reading.outcome.columns if isinstance(reading.outcome, sg.Record) else {}
        roles = {number - 1: f"\nread as the {_ROLES[role].lower()}" for role, number in used.items()}
        headings = [_heading(each.index, each.heading) + roles.get(each.index, "") for each in columns]
        first = table.view(table.rows[:_SHOWN_ROWS])
        rows = [[_short(text) for text in row] for row in zip(*map(first.texts, columns), strict=True)]
        return [Rows([headings, *rows], f"The first of the file's {len(table.rows)} rows", headed=True)]


def _short(cell: str) -> str:
    """Without a date's midnight, or the last digits of a workbook's arithmetic."""
    return f"{float(cell):.8g}" if re.fullmatch(r"-?\d+\.\d{8,}", cell) else cell.removesuffix(" 00:00:00")


def _heading(index: int, heading: str) -> str:
    return f"{index + 1}: {heading[:60]}" if heading else f"Column {index + 1}"


def _automatic(columns: dict[str, str], used: Any, role: str) -> str:
    return f"automatic ({columns[str(used[role])]})" if str(used.get(role)) in columns else "automatic"


def _read(file: Path, given: dict[str, Any]) -> Reading:
    tables = Reader(decimal=given["decimal"], encoding=given["encoding"]).tables(file)
    table = next((each for each in tables if each.sheet == given["sheet"]), tables[0])
    options = {**given, "sheet": table.sheet if tables[1:] else None, "plate": None}
    plates: list[str] = []
    try:
        plates = list(call("read_records", file, **options).make(None))
        if plates[1:]:
            options["plate"] = given["plate"] if given["plate"] in plates else plates[0]
        outcome = call("read_record", file, **options).make(None)
    except sg.InputError as error:
        outcome = error
    return Reading(table, [each.sheet for each in tables], plates, call("read_record", file, **options), outcome)
