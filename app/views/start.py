"""The page on which a case is chosen: a new one, an example, or a file."""

from collections.abc import Awaitable, Callable
from functools import cache, partial
from pathlib import Path

from nicegui import ui

import softground as sg

from ...cases.case_file import bundled_cases, case_text, parse_table
from ...inputs import limits
from ..files import Document, open_case
from ..workspace import Server
from .dialogs import FileChooser
from .elements import Button, Buttons, DropZone, box, heading, warn

Start = Callable[[Document, str], Awaitable[None]]
"""Opens a case, at one of the main tabs."""
_FIRST = ("staged-embankment", "road-section", "tank-yard", "peat-embankment", "seabed-reclamation")


@cache
def _examples() -> dict[str, str]:
    """Their titles by name, with the everyday jobs first."""
    names = [name for name in dict.fromkeys((*_FIRST, *bundled_cases())) if name != "template"]
    return {name: parse_table(case_text(bundled_cases()[name]))["title"] for name in names}


class StartPage:
    def __init__(self, server: Server, start: Start) -> None:
        self._server, self._start = server, start
        with box("start") as self.element, ui.element():
            with box("stack"):
                with box("card"):
                    heading("Start a job")
                    new = partial(self._open_bundled, "template")
                    Buttons(
                        "New",
                        Button("Fill on soft ground", new, "add", detail="from a template"),
                        Button("A settlement plate", partial(new, "Monitoring"), "add", detail="to forecast from"),
                        Button("A laboratory file", partial(new, "Laboratory"), "add", detail="AGS or oedometer"),
                    ).classes("listing")
                with box("card"):
                    heading("Open a case or a D-Settlement project")
                    FileChooser(Path.cwd(), [".toml", ".sli"], self._open, opens_at_once=True)
                    DropZone(server, self._open_copy, "Or drop one here, to open a copy", limits.CASE_BYTES)
            with box("card"):
                heading("Examples")
                examples = _examples().items()
                buttons = [Button(title, partial(self._open_bundled, name), detail=name) for name, title in examples]
                Buttons("Examples", *buttons).classes("listing")

    async def _open_bundled(self, name: str, view: str = "Results") -> None:
        await self._start(Document.unchanged(case_text(bundled_cases()[name]), name, source=name), view)

    async def _open(self, path: Path, is_copy: bool = False) -> None:
        try:
            document = open_case(path)
        except sg.InputError as error:
            return warn(self._server.without_scratch(str(error)))
        if is_copy:
            document = document.model_copy(update={"file": None, "source": path.name})
        return await self._start(document, "Results")

    async def _open_copy(self, path: Path) -> None:
        await self._open(path, is_copy=True)
