"""The files that a user can take away."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Any

from nicegui import ui

import softground as sg

from ..background import DRAWING
from ..workspace import Workspace
from .dialogs import Dialog, with_spinner
from .elements import Button, Buttons
from .screen import Download, Screen, View, csv_download

_ADVICE = (
    "The report has your studies of the case as it is now, and the title, notes and title block that are under Site. "
    "CSV and HDF5 are in m, day and kPa."
)


def offer_downloads(workspace: Workspace, screen: Screen, views: Iterable[View]) -> None:
    """A result that is out of date is not offered."""
    downloads, text = list(screen.downloads) if screen.is_current else [], workspace.document.text
    if run := workspace.run:
        chapters = [each for view in views for each in view.chapters()]
        downloads += [
            Download("The report (HTML)", "-report.html", partial(_write_report, run.history, chapters)),
            csv_download("Settlement against time", "", run.history.to_csv),
            Download("The history (HDF5)", ".h5", run.history.save),
        ]
    downloads.append(Download("The case file (TOML)", ".toml", lambda path: path.write_text(text, "utf-8")))
    with (dialog := Dialog("Download")).card:

        async def take(download: Download) -> None:
            dialog.close()
            with ui.context.client.content:
                await _send(workspace, download)

        Buttons("Files", *(Button(each.label, partial(take, each), "download") for each in downloads)).classes(
            "listing"
        )
        ui.label(_ADVICE if run else "The results can be downloaded once the case is solved.").classes("about")
    dialog.offer(close="Close")
    dialog.open()


def _write_report(history: sg.History, chapters: list[Any], path: Path) -> None:
    """As the command's does, it has the section of a case that lists its verticals."""
    case, summary = history.case, history.summary()
    if case.section and case.section.x and not any(isinstance(each, sg.Section) for each in chapters):
        chapters = [sg.section(case, residual=(summary["residual_from_day"], summary["residual_to_day"])), *chapters]
    with DRAWING:
        history.report(path, include=chapters)


async def _send(workspace: Workspace, download: Download) -> None:
    path = workspace.server.new_folder() / (Path(workspace.document.name).stem + download.suffix)
    units = workspace.state.units

    def write() -> Path:
        with sg.display_units(units):
            download.write(path)
        return path

    if await with_spinner(f"Preparing {path.name}…", write):
        ui.download.file(path)
