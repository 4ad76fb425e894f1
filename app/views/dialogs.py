"""The questions that the workbench asks, and the choice of a file on this computer."""

import asyncio
import os
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from nicegui import ui

import softground as sg

from ...inputs.plain_strings import keeping_notices
from ..background import THREADS
from ..calls import Call
from ..files import typed_path
from .elements import Button, Buttons, box, heading, tell, warn

_Result = TypeVar("_Result")
_MOST_LISTED = 300


class Dialog(ui.dialog):
    """Await it for the answer, which is None if it is closed."""

    def __init__(self, title: str) -> None:
        with ui.context.client.content:
            super().__init__()
        self.props.update({"aria-label": title, "transition-duration": 0})
        with self, box("card") as self.card:
            heading(title)
        self.on("hide", self.delete)

    def offer(self, *labels: str, close: str = "Cancel") -> None:
        """The last is the usual answer. It must lose nothing."""
        buttons = [Button(label, partial(self.submit, label)) for label in labels]
        if buttons:
            buttons[-1].look = "primary"
        with self.card:
            Buttons("Answers", Button(close, self.close), *buttons)


async def ask(title: str, text: str, *answers: str) -> str | None:
    with (dialog := Dialog(title)).card:
        ui.label(text)
    dialog.offer(*answers)
    answer: str | None = await dialog
    return answer


class FileChooser:
    """A path that can be typed, above the folders and the cases that lie where it points."""

    def __init__(
        self, start: Path, suffixes: Sequence[str], choose: Callable[[Path], Any], opens_at_once: bool
    ) -> None:
        self._suffixes, self._choose, self._opens_at_once = suffixes, choose, opens_at_once
        self._input = ui.input("Path", value=_typed(start), on_change=self._list).props("outlined dense autofocus")
        self._input.on("keydown.enter", lambda: choose(self.path))
        self._listing = Buttons("Folder").classes("listing folder")
        self._list()

    @property
    def path(self) -> Path:
        return typed_path(self._input.value or "").absolute()

    def _list(self) -> None:
        try:
            folder = self.path if self.path.is_dir() else self.path.parent
            entries = sorted((each for each in folder.iterdir() if each.name[0] != "."), key=lambda p: p.name.lower())
            folders = [each for each in entries if os.path.isdir(each)]  # noqa: PTH112
        except (OSError, ValueError):
            return self._listing.offer(())
        files = [each for each in entries if each.suffix.lower() in self._suffixes and each not in folders]
        buttons = [Button("Up one folder", partial(self._enter, folder.parent), "arrow_upward")]
        buttons += [Button(each.name, partial(self._pick, each), "description") for each in files[:_MOST_LISTED]]
        buttons += [Button(each.name, partial(self._enter, each), "folder") for each in folders[:_MOST_LISTED]]
        return self._listing.offer(buttons)

    def _enter(self, folder: Path) -> None:
        keeps_name = not self._opens_at_once and not self.path.is_dir()
        self._input.value = _typed(folder / self.path.name if keeps_name else folder)

    def _pick(self, file: Path) -> object:
        self._input.value = str(file)
        return self._choose(file) if self._opens_at_once else None


def _typed(path: Path) -> str:
    return os.path.join(path, "") if path.is_dir() else str(path)  # noqa: PTH118


async def ask_where_to_save(suggested: Path) -> Path | None:
    with (dialog := Dialog("Save the case")).card:
        chooser = FileChooser(suggested, [".toml"], lambda _: dialog.submit("Save"), opens_at_once=False)
    dialog.offer("Save")
    if not await dialog:
        return None
    path = chooser.path
    return path if path.suffix.lower() == ".toml" or os.path.isdir(path) else path.with_name(f"{path.name}.toml")  # noqa: PTH112


async def with_spinner(message: str, work: Callable[[], _Result]) -> _Result | None:
    """Do it on another thread. If it is refused, that is said, and the answer is None."""
    waiting = ui.notification(message, spinner=True, timeout=None)
    try:
        return await asyncio.get_running_loop().run_in_executor(THREADS, keeping_notices()(work))
    except sg.SoftgroundError as error:
        warn(f"It could not be made: {error}")
        return None
    finally:
        waiting.dismiss()


def show_picture(address: str) -> None:
    with (dialog := Dialog("The plot")).card.classes("wide"):
        ui.element("img").props.update({"src": address, "alt": "The plot of the result"})
    dialog.offer(close="Close")
    dialog.open()


def show_script(call: Call, units: str, plugins: Sequence[str], advice: str) -> None:
    def copy(text: str) -> None:
        ui.clipboard.write(text)
        tell("Copied.")

    with (dialog := Dialog("The same result from a script")).card:
        ui.label(advice).classes("about")
        scripts = {"command": call.as_command(units, plugins), "Python": call.as_python(plugins)}
        for name, text in scripts.items():
            with box("buttons"):
                heading(f"The {name}", "h3").classes("grow")
                Buttons(name, Button(f"Copy the {name}", partial(copy, text), "content_copy", "icon"))
            ui.label(text).classes("script")
    dialog.offer(close="Close")
    dialog.open()
