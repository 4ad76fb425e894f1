"""The page of one tab: its bar, its panes, and opening and saving the case."""

import logging
from functools import partial
from pathlib import Path
from typing import Any

from nicegui import events, ui

import softground as sg

from ...inputs.measures import Measure
from .. import storage
from ..editing.entries import value_of
from ..editing.schema import Key
from ..files import ChangedOnDiskError, Document, save_case
from ..workspace import Server, State, Workspace
from . import dialogs
from .answer import Answer
from .design import Design
from .downloads import offer_downloads
from .editor import Editor
from .elements import Button, Buttons, Handler, box, choices, heading, tell, warn
from .laboratory import Laboratory
from .monitoring import Monitoring
from .results import Results
from .screen import storable
from .start import StartPage
from .sweep import Sweep


async def show_page(server: Server) -> None:
    client = ui.context.client
    page = Page(Workspace(server))
    client.on_delete(page.workspace.close)
    client.on_connect(partial(setattr, page.workspace, "is_connected", True))
    client.on_disconnect(partial(setattr, page.workspace, "is_connected", False))
    await client.connected(storage.PATIENCE)
    await page.begin(storage.Stored(server, await ui.run_javascript("workbench.stored()", timeout=storage.PATIENCE)))


class Page:
    def __init__(self, workspace: Workspace) -> None:
        self.workspace, self._client = workspace, ui.context.client
        monitoring, laboratory = Monitoring(workspace), Laboratory(workspace, self._start_from_laboratory)
        views = (Results(workspace), monitoring, laboratory, Design(workspace, monitoring), Sweep(workspace))
        self._views = {view.title: view for view in views}
        self._drafts: list[storage.Tab] = []
        self._is_choosing, self._kept, self._fault = False, "", ""
        with box("bar top").props("role=banner"):
            heading("softground", "h1").classes("brand")
            self._file_buttons = Buttons("File")
            self._name = ui.label().classes("file grow")
            self._tabs = Buttons("Main tabs").classes("tabs")
            box("grow")
            self._units = Buttons("Units").classes("choices")
            self._outputs = Buttons("Outputs")
        with box("bar offer").props("role=status") as self._offer:
            self._offered = ui.label()
            self._offer_buttons = Buttons("Unsaved work")
        self._start = StartPage(workspace.server, self._start_case)
        with box("bench") as self._bench:
            self._editor = Editor(workspace)
            self._answer = Answer(workspace, self._editor.show_fault)
        for part in (self._offer, self._start.element, self._bench):
            part.set_visibility(False)
        ui.on("typed", lambda event: self._typed(event.args))
        ui.timer(1, workspace.look_at_files)
        ui.on("command", self._command)

    async def begin(self, stored: storage.Stored) -> None:
        state = stored.first_state() if stored.own else await storage.with_last_options(stored.first_state())
        self.workspace.on_refresh, self._drafts = self._refresh, stored.drafts
        self._open(state)
        for keystroke in stored.keystrokes:
            self._typed(keystroke)
        if stored.own and not stored.is_open(stored.own):
            self._keep()
            storage.forget(stored.own)

    def _refresh(self) -> None:
        """A fault in drawing the page is said aloud, or an old result would pass for the new one."""
        with self._client:
            self._keep()
            try:
                self._show()
            except Exception as error:
                logging.getLogger("softground").exception("The workbench met a fault in drawing its page:")
                if repr(error) != self._fault:
                    warn(f"The page could not be drawn, so it is out of date ({error!r}). Undo the last change.")
                self._fault = repr(error)

    def _show(self) -> None:
        state = self.workspace.state
        has_case = state.document is not None and not self._is_choosing
        self._start.element.set_visibility(not has_case)
        self._bench.set_visibility(has_case)
        view = self._views[state.shown.get("view", Results.title)]
        self._show_bar(view.title if has_case else None)
        self._show_offer()
        if has_case:
            self._editor.refresh()
            self._answer.show(view, has_ground=isinstance(view, Results))

    def _keep(self) -> None:
        if (stored := storage.stored_form(self.workspace)) != self._kept:
            storage.keep(stored)
            self._kept = stored

    def _show_bar(self, view: str | None) -> None:
        workspace, document = self.workspace, self.workspace.state.document
        name = f"{document.name}{' (not saved)' if document.is_changed else ''}" if document else ""
        if name != self._name.text:
            self._name.text = name
            ui.page_title(f"{name} – softground")
        files = [
            Button("Open", partial(self._choose, True), "folder_open", "quiet", hint="Ctrl+O"),
            Button("Save", self._save, "save", "quiet", hint="Ctrl+S"),
            Button("Save as", partial(self._save, elsewhere=True), "save_as", "icon"),
            Button("Undo", workspace.undo, "undo", "icon", workspace.can_undo, hint="Undo (Ctrl+Z)"),
            Button("Redo", workspace.redo, "redo", "icon", workspace.can_redo, hint="Redo (Ctrl+Y)"),
        ]
        back = [Button("Back to the case", partial(self._choose, False), "arrow_back", "quiet")] if document else []
        self._file_buttons.offer(files if view else back)
        self._tabs.offer(
            choices({title: title for title in self._views} if view else {}, view, partial(workspace.show, "view"))
        )
        self._units.offer(choices({"si": "SI", "us": "US"} if view else {}, workspace.state.units, self._set_units))
        outputs = [
            Button("Script", self._show_script, "code", "quiet", hint="The command and the Python that give this"),
            Button("Download", self._offer_downloads, "download", "quiet"),
        ]
        self._outputs.offer(outputs if view else ())

    def _show_offer(self) -> None:
        self._offer.set_visibility(bool(self._drafts))
        if self._drafts and (document := (draft := self._drafts[0]).state.document):
            self._offered.text = f"This browser has unsaved changes to {document.name}, from {draft.time}."
            restore = Button("Restore them", partial(self._restore, draft), look="primary")
            self._offer_buttons.offer([restore, Button("Discard them", partial(self._drop_draft, draft))])

    # What the user does.

    def _typed(self, keystroke: dict[str, Any]) -> None:
        path, text, unit = tuple(keystroke["path"]), keystroke["text"], keystroke["unit"]
        self.workspace.state.typed = keystroke["number"]
        if keystroke["owner"] == "case":
            self._editor.typed(path, text, unit, keystroke["gesture"])
        elif (value := value_of(Key("", "", keystroke["kind"], Measure(unit)), text, unit)) is None:
            self.workspace.state.options.pop(path[0], None)
        else:
            self.workspace.state.options[path[0]] = storable(value)
        self.workspace.changed()

    def _command(self, event: events.GenericEventArguments) -> object:
        workspace = self.workspace
        commands: dict[str, Handler] = {
            "save": self._save,
            "open": partial(self._choose, True),
            "undo": workspace.undo,
            "redo": workspace.redo,
        }
        return commands[event.args]() if workspace.state.document else None

    def _set_units(self, units: Any) -> None:
        self.workspace.state.units = units
        self.workspace.changed()

    def _choose(self, is_choosing: bool) -> None:
        self._is_choosing = is_choosing
        self.workspace.changed()

    def _show_script(self) -> None:
        call, document = self._answer.screen.call or self.workspace.run_call, self.workspace.document
        advice = "Run it in the folder that holds the files that it names."
        if document.is_changed and call.uses_case:
            advice = f"Save the case first, since a script reads its file. {advice}"
        if (screen := self._answer.screen).was_applied or not screen.is_current:
            advice += " It is for the case and the options as they are now, which the result on the screen is not."
        dialogs.show_script(call, self.workspace.state.units, self.workspace.server.plugins, advice)

    def _offer_downloads(self) -> None:
        offer_downloads(self.workspace, self._answer.screen, self._views.values())

    # Opening and saving.

    def _open(self, state: State) -> None:
        self._is_choosing = False
        self.workspace.open(state)
        if state.document and state.document.remark:
            warn(self.workspace.server.without_scratch(state.document.remark))

    async def _may_leave(self) -> bool:
        document = self.workspace.state.document
        if document is None or not document.is_changed:
            return True
        text = f"{document.name} has changes that are not saved."
        answer = await dialogs.ask("Save the changes?", text, "Discard them", "Save them")
        return answer == "Discard them" or (answer is not None and await self._save())

    async def _start_case(self, document: Document, view: str) -> None:
        if await self._may_leave():
            # The template is not the site, so a plate that comes without a case is forecast from its readings.
            options = {"basis": "record"} if view == Monitoring.title else {}
            state = State(document=document, units=self.workspace.state.units, shown={"view": view}, options=options)
            self._open(await storage.with_last_options(state))

    async def _start_from_laboratory(self, document: Document) -> None:
        if await self._may_leave():
            old = self.workspace.state
            options = {name: value for name, value in old.options.items() if name.startswith("lab")}
            self._open(State(document=document, units=old.units, uploads={"lab": old.uploads["lab"]}, options=options))

    async def _restore(self, draft: storage.Tab) -> None:
        if await self._may_leave():
            self._open(draft.state)
            self._keep()
            self._drop_draft(draft)

    def _drop_draft(self, draft: storage.Tab) -> None:
        self._drafts.remove(draft)
        storage.forget(draft)
        self.workspace.changed()

    async def _save(self, elsewhere: bool = False) -> bool:
        document = self.workspace.document
        path = None if elsewhere else document.file
        if not (path := path or await dialogs.ask_where_to_save(document.folder / f"{Path(document.name).stem}.toml")):
            return False
        try:
            try:
                saved = save_case(self.workspace.document, path)
            except ChangedOnDiskError as error:
                text = f"{path} {error.problem}. If you replace it, what it holds now will be lost."
                answer = await dialogs.ask("Replace the file?", text, "Replace it", "Save under another name")
                if answer != "Replace it":
                    return answer is not None and await self._save(elsewhere=True)
                saved = save_case(self.workspace.document, path, replace=True)
        except sg.InputError as error:
            warn(f"The case was not saved. {error}")
            return False
        self.workspace.saved_as(saved)
        elsewhere_kept = (
            " The residual period and the studies' options are not in the file, but this browser keeps them."
        )
        tell(f"Saved as {path}.{elsewhere_kept if self.workspace.period else ''}")
        return True
