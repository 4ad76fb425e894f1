"""The pane in which the case is edited: tables, forms, and the file's own text."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, TypeVar

from nicegui import events, ui

import softground as sg

from ..editing import changes, pasting
from ..editing.columns import Column, key_in_row, possible_columns
from ..editing.document import with_value
from ..editing.entries import unit_of, value_of
from ..editing.parameters import parameters_of
from ..editing.schema import (
    Group,
    Key,
    Path,
    about,
    every_group,
    groups,
    is_same_path,
    keys_of,
    path_of,
    row_name,
    rows_of,
    value_at,
)
from ..workspace import Workspace
from .elements import Button, Buttons, Form, Sheet, box, choices, warn
from .fields import TIME_HELP, Field, FieldGroup, field, field_id
from .paste import PasteDialog
from .sliders import ParameterSliders

_Item = TypeVar("_Item")
_TABS = {"layer": "Layers", "load": "Loads", "works": "Drains", "site": "Site", "borehole": "Boreholes", "toml": "TOML"}
_TAB_OF = {"layer": "layer", "load": "load", "borehole": "borehole", "drains": "works", "columns": "works"}
_FIRST_COLUMNS = {
    "layer": "name thickness unit_weight",
    "load": "name start duration fill unit_weight",
    "borehole": "name x y level water_depth",
}
_NEXT_COLUMNS = "ocr pop preconsolidation compression.cc compression.cr until removal_duration"
_LAST_COLUMNS = ("strength_ratio", "strength_exponent", "kh_over_kv", "free_draining")
_EVERYDAY: dict[type, str] = {
    sg.Case: "title start_date notes report",
    sg.Layer: "name thickness unit_weight ocr pop preconsolidation free_draining",
    sg.Load: "name start duration fill unit_weight pressure until removal_duration",
    sg.ELogP: "law cc cr e0 compression_ratio recompression_ratio",
    sg.Footprint: "shape width crest_width length diameter",
    sg.Series: "",
    sg.Drains: "pattern spacing diameter depth width thickness start smear_ratio kh_over_ks",
    sg.Columns: "pattern spacing diameter depth stress_ratio modulus draining",
    sg.Analysis: "strain end submergence",
    sg.Ground: "water_depth",
}
"""The keys that come first in a form. Its others are folded away while they have no value. Other forms show all."""


class Editor:
    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self._columns: list[Column] = []
        self._seen: set[tuple[int, str, Path]] = set()
        with box("pane editor", "section").props("aria-label=Case"):
            with box("bar"):
                self._tabs = Buttons("Parts of the case").classes("tabs")
            self._sheet = Sheet().on("choose", lambda event: self._choose(event.args)).on("cells", self._paste)
            self._row_bar = box("bar")
            with self._row_bar:
                self._row_buttons = Buttons("Rows")
                ui.label("You can paste from a spreadsheet.").classes("about grow").style("text-align: right")
            with box("scroll") as self._forms:
                self._form = Form().on("act", self._add_or_remove)
            self._text = ui.codemirror(
                language="TOML", theme="githubLight", line_wrapping=True, on_change=self._text_changed
            )
            self._text.props("aria-label='The case file'").on("focusin", self._start_gesture, [])
            self._sliders = ParameterSliders(workspace)
        self._form.on("slide", lambda event: self._sliders.add(event.args))
        self._gesture = 0

    # What is shown.

    @property
    def _tab(self) -> str:
        return "toml" if self.workspace.syntax_error else str(self.workspace.state.shown.get("editor", "layer"))

    @property
    def _row(self) -> int:
        count = len(rows_of(self.workspace.table, self._tab))
        return min(int(self.workspace.state.shown.get(f"{self._tab} row", 0)), count - 1)

    def refresh(self) -> None:
        workspace, tab, fault = self.workspace, self._tab, self._fault()
        if workspace.syntax_error:  # so that the tab does not change under the user once the text is valid
            workspace.state.shown["editor"] = "toml"
        tabs = choices(_TABS, tab, partial(workspace.show, "editor"))
        for name, button in zip(_TABS, tabs, strict=True):
            button.enabled = name == "toml" or not workspace.syntax_error
            button.look = "invalid" if fault and name == _tab_of(fault[0]) else ""
        self._tabs.offer(tabs)
        for element in (self._sheet, self._row_bar):
            element.set_visibility(tab in _FIRST_COLUMNS)
        self._forms.set_visibility(tab != "toml")
        self._text.set_visibility(tab == "toml")
        if tab == "toml":
            self._show_text()
        else:
            sliders = {each.path: name for name, each in parameters_of(workspace.table).items()}
            self._form.show(groups=[self._group(group, fault, sliders) for group in self._groups(tab)])
        if tab in _FIRST_COLUMNS:
            self._show_sheet(tab, fault)
        self._sliders.refresh()

    def _show_text(self) -> None:
        workspace = self.workspace
        self._text.value = workspace.document.text
        line = workspace.syntax_error and re.match(r"line (\d+)", workspace.syntax_error.place)
        marks = [{"kind": "line", "line": int(line[1]), "class": "faulty-line"}] if line else []
        if marks != list(self._text.decorations):
            self._text.decorations = marks

    def _fault(self) -> tuple[Path, str] | None:
        """The field to blame for the case's fault, or the nearest table that holds it, and how to fix it."""
        error, table = self.workspace.checked.error or self.workspace.solved.error, self.workspace.table
        if self.workspace.syntax_error or not isinstance(error, sg.InputError):
            return None
        path = path_of(table, error.place)
        places = [place for group in every_group(table) for place in (*(e.path for e in group.entries), group.path)]
        for length in range(len(path), 0, -1):
            for sought in ((*path[:length], "law"), path[:length]):
                if found := next((place for place in places if is_same_path(place, sought)), None):
                    return found, error.problem
        return None

    def _groups(self, tab: str) -> Iterator[Group]:
        table = self.workspace.table
        if tab not in _FIRST_COLUMNS:
            yield from (group for group in every_group(table) if _tab_of(group.path) == tab)
        elif (row := self._row) >= 0:
            yield from groups(table, (tab, row), keys_of(sg.Case)[tab].model, row_name(table, tab, row))

    def _group(self, group: Group, fault: tuple[Path, str] | None, sliders: dict[Path, str]) -> FieldGroup:
        table = self.workspace.table
        is_optional, is_present = group.path in (("drains",), ("columns",)), value_at(table, group.path) is not None
        can_go = is_present and group.model in (sg.Footprint, sg.Series)
        everyday = _EVERYDAY.get(group.model or object)
        fields = []
        entries = _in_order(group.entries, everyday or "", lambda entry: entry.key.name)
        for path, key, value in entries if is_present or not is_optional else ():
            shown = field("case", path, key, value, error=_blame(fault, path))
            is_rare = everyday is not None and key.name not in everyday.split()
            if key.required and key.choices and not is_present:
                shown["placeholder"] = "none: a wide load" if group.model is sg.Footprint else "none"
            shown["rare"] = is_rare and value is None and not shown["error"]
            shown["help"] = _help(key)
            fields.append(shown | {"slider": sliders.get(path) or sliders.get((*path, 0))})
        return {
            "id": field_id(group.path),
            "kind": field_id(tuple(step for step in group.path if isinstance(step, str))),
            "title": group.title,
            "about": about(group.model) if group.path else "",
            "action": f"{'Remove' if is_present else 'Add'} {group.path[-1]}" if is_optional or can_go else "",
            "path": list(group.path),
            "error": _blame(fault, group.path),
            "fields": fields,
        }

    def _show_sheet(self, name: str, fault: tuple[Path, str] | None) -> None:
        rows, row = rows_of(self.workspace.table, name), self._row
        self._columns = self._columns_of(name, rows)
        self._sheet.show(
            name=_TABS[name],
            selected=row,
            columns=[
                {"id": field_id(path), "heading": key.symbol, "label": key.label, "unit": unit, "kind": key.kind}
                for path, key, unit in self._columns
            ],
            rows=[
                {
                    "name": row_name(self.workspace.table, name, index),
                    "invalid": bool(fault and fault[0][:2] == (name, index)),
                    "cells": [_cell((name, index), each, column, fault) for column in self._columns],
                }
                for index, each in enumerate(rows)
            ],
        )

        def button(label: str, icon: str, change: Callable[[str], str], then: int, enabled: bool = True) -> Button:
            press = partial(self._change_rows, change, then)
            return Button(label, press, icon, "quiet" if icon == "add" else "icon", enabled)

        add, move = partial(changes.add_row, name=name, at=row + 1), partial(changes.move_row, name=name, row=row)
        self._row_buttons.offer(
            [
                button(f"Add a {name}", "add", partial(add, row=changes.EXAMPLES[name]), row + 1),
                button(f"Copy the {name}", "content_copy", partial(add, row=row), row + 1, row >= 0),
                button("Move up", "arrow_upward", partial(move, to=row - 1), row - 1, row > 0),
                button("Move down", "arrow_downward", partial(move, to=row + 1), row + 1, row < len(rows) - 1),
                button(
                    f"Delete the {name}",
                    "delete_outline",
                    partial(changes.remove_row, name=name, row=row),
                    row,
                    row >= 0,
                ),
            ]
        )

    def _columns_of(self, name: str, rows: list[Any]) -> list[Column]:
        """The keys that any row has. An emptied one keeps its column, or the cell would vanish under the cursor."""
        first, columns = _FIRST_COLUMNS[name].split(), []
        for path, key in possible_columns(name).items():
            values, mark = [value_at(row, path) for row in rows], (self.workspace.opened, name, path)
            if key.kind != "choice" and (field_id(path) in first or any(value is not None for value in values)):
                self._seen.add(mark)
            if mark in self._seen:
                columns.append(Column(path, key, unit_of(key, values)))
        columns.sort(key=lambda column: column.key.name in _LAST_COLUMNS)
        return _in_order(columns, f"{_FIRST_COLUMNS[name]} {_NEXT_COLUMNS}", lambda column: field_id(column.path))

    # What the user does.

    def typed(self, path: Path, text: str, unit: str, gesture: object) -> None:
        if self.workspace.syntax_error or (key := self._key_at(path)) is None:
            return
        value = value_of(key, text, unit)
        if key.kind == "switch" and value == bool(key.default):
            value = None
        self.workspace.edit(partial(changes.set_value, path=path, value=value), gesture)

    def _key_at(self, path: Path) -> Key | None:
        entries = (entry for group in every_group(self.workspace.table) for entry in group.entries)
        if key := next((entry.key for entry in entries if entry.path == path), None):
            return key
        has_row = path[0] in _FIRST_COLUMNS and value_at(self.workspace.table, path[:2]) is not None
        return possible_columns(str(path[0])).get(path[2:]) if has_row else None

    def show_fault(self) -> None:
        """Bring the field to the screen, and put the cursor in it."""
        path = fault[0] if (fault := self._fault()) else ()
        self.workspace.show("editor", _tab_of(path) if fault else "toml")
        if path[1:] and isinstance(path[1], int):
            self._choose(path[1])
        ui.run_javascript(f"workbench.focus({field_id(path)!a})")

    def _choose(self, row: int) -> None:
        self.workspace.show(f"{self._tab} row", row)

    def _change_rows(self, change: Callable[[str], str], then: int) -> None:
        self.workspace.edit(change)
        self.workspace.forget_numbered(self._tab)
        self._choose(then)

    def _add_or_remove(self, event: events.GenericEventArguments) -> None:
        path = tuple(event.args["path"])
        value = changes.EXAMPLES.get(path[-1]) if value_at(self.workspace.table, path) is None else None
        self.workspace.edit(partial(with_value, path=path, value=value))

    async def _paste(self, event: events.GenericEventArguments) -> None:
        workspace, name = self.workspace, self._tab
        try:
            cells = pasting.read_cells(event.args["cells"])
        except sg.InputError as error:
            return warn(f"Nothing was pasted: {error}.")
        if headed := pasting.find_headings(workspace.table, name, cells):
            text = await PasteDialog(workspace.document.text, name, headed, workspace.state.units).answer()
        else:
            columns = self._columns[event.args["column"] :]
            text, remarks = pasting.paste_cells(workspace.document.text, name, cells, event.args["row"], columns)
            for remark in remarks:
                warn(remark)
        return workspace.edit(lambda old: text or old)

    def _start_gesture(self) -> None:
        self._gesture += 1

    def _text_changed(self, event: events.ValueChangeEventArguments[str]) -> None:
        """Each line that is typed in is a step to undo."""
        old, new = self.workspace.document.text, event.value
        if new != old:
            same = next((at for at, pair in enumerate(zip(old, new, strict=False)) if pair[0] != pair[1]), len(old))
            self.workspace.edit(lambda _: new, ("text", self._gesture, new.count("\n", 0, same)))


def _help(key: Key) -> str:
    takes = TIME_HELP if key.kind == "number" and key.measure and key.measure.dates else key.help
    match key.kind:
        case "switch" | "choice" | "text" | "paragraph":
            takes = ""
        case "named":
            takes = (
                "A line for each, such as: job = Ring road. The report asks for the job, client, author and checker."
            )
        case "list" | "pairs":
            takes = f"It takes {takes}. Part the values with semicolons."
        case "number" if takes != TIME_HELP:
            takes = f"It takes {takes}." if takes.startswith(("a ", "any ")) else f"It must be {takes}."
    return f"{takes} Its key is {key.name}.".lstrip()


def _in_order(items: list[_Item], first: str, name: Callable[[_Item], str]) -> list[_Item]:
    """With those that are named in `first` at the front."""
    names = first.split()
    return sorted(items, key=lambda item: names.index(name(item)) if name(item) in names else len(names))


def _tab_of(path: Path) -> str:
    return _TAB_OF.get(str(path[0]), "site") if path else "site"


def _blame(fault: tuple[Path, str] | None, path: Path) -> str:
    return fault[1] if fault and fault[0] == path else ""


def _cell(row_path: Path, row: object, column: Column, fault: tuple[Path, str] | None) -> Field:
    path, key = (*row_path, *column.path), key_in_row(row, column)
    value = value_at(row, column.path)  # type: ignore[arg-type]
    cell = field("case", path, key or column.key, value, column.unit, _blame(fault, path))
    return cell | {"disabled": key is None, "placeholder": ""}
