"""Showing how a pasted table's headings were read, so that the user can correct that before it goes in."""

from functools import partial

from nicegui import events, ui

import softground as sg

from ...cases.case_file import parse_table
from ..editing.columns import possible_columns
from ..editing.pasting import Headed, paste_headed
from ..editing.schema import Path, laws, rows_of, value_at
from .dialogs import Dialog
from .elements import box
from .fields import field_id

_CREEP_ADVICE = "Where a surcharge comes off, isotache is the better law."


class PasteDialog:
    def __init__(self, text: str, name: str, headed: Headed, units: str) -> None:
        self._text, self._name, self._headed, self._units = text, name, headed, units
        self._paths = {field_id(path): path for path in possible_columns(name)}
        keys = {"": "leave it out"} | {field_id(path): _label(path, name) for path in self._paths.values()}
        self._dialog = Dialog("Check the columns")
        with self._dialog.card:
            with box("pairs-of-lists"):
                for index, (heading, path) in enumerate(zip(headed.headings, headed.paths, strict=True)):
                    assign, label = partial(self._assign, index), heading or f"Column {index + 1}"
                    _select(keys, label, field_id(path or ())).on_value_change(assign)
                self._creep = _select({each: each for each in laws("creep")}, "Creep law", None)
            self._remarks = ui.label().classes("remarks")
        self._dialog.offer("Paste")
        self._creep.on_value_change(self._choose_creep)
        self._pasted = self._try()

    async def answer(self) -> str | None:
        """The case's new text, or None if nothing is to be pasted."""
        return self._pasted if await self._dialog else None

    def _assign(self, index: int, event: events.ValueChangeEventArguments[str]) -> None:
        self._headed.paths[index] = self._paths.get(event.value)
        self._pasted = self._try()

    def _choose_creep(self) -> None:
        self._headed = self._headed._replace(creep_law=self._creep.value)
        self._pasted = self._try()

    def _try(self) -> str | None:
        try:
            with sg.display_units(self._units):
                text, remarks = paste_headed(self._text, self._name, self._headed)
        except sg.InputError as error:
            self._remarks.text = f"It cannot be pasted: {error}."
            return None
        used = [law for row in rows_of(parse_table(text), self._name) if (law := value_at(row, ("creep", "law")))]
        chooses_creep = bool(used) and ("name",) in self._headed.paths
        self._creep.set_visibility(chooses_creep)
        self._creep.value = self._creep.value or (used[0] if chooses_creep else None)
        self._remarks.text = "\n".join([*remarks, _CREEP_ADVICE] if chooses_creep else remarks)
        return text


def _label(path: Path, name: str) -> str:
    label = possible_columns(name)[path].label
    return f"{label} ({path[0]})" if path[1:] else label


def _select(options: dict[str, str], label: str, value: str | None) -> ui.select:
    return ui.select(options, label=label, value=value, with_input=True).props("outlined dense options-dense")
