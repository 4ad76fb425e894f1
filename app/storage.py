"""The user's work as the browser stores it. static/workbench.js does the storing."""

import json
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from nicegui import ui
from pydantic import BaseModel, ValidationError

import softground as sg

from .files import open_case
from .workspace import Server, State, Workspace

PATIENCE = 60.0  # s, for a browser to answer while the solver is being compiled


class Tab(BaseModel):
    id: str
    server: str
    """Tells one start of the server from the next."""
    unsaved: bool
    state: State
    time: str = ""


class Stored:
    """What the browser held when the page was loaded."""

    def __init__(self, server: Server, found: dict[str, Any]) -> None:
        self._server = server
        self.own = next(_tabs([found["own"]]), None)
        if self.own and not self._goes_on(self.own):
            self.own = None
        self.keystrokes = [each for each in found["pending"] if self.own and each["number"] > self.own.state.typed]
        """Those that were typed just before the page went, and were never answered."""
        others = (tab for tab in _tabs(found["drafts"]) if not (self.own and tab.id == self.own.id))
        self.drafts = [tab for tab in others if not self.is_open(tab)]
        """The unsaved work of tabs that have closed, or whose server has stopped."""

    def _goes_on(self, tab: Tab) -> bool:
        """A tab keeps its case, unless the server has been started again for another."""
        server, document = self._server, tab.state.document
        return tab.server == server.id or not server.source or bool(document and document.source == server.source)

    def is_open(self, tab: Tab) -> bool:
        workspace = self._server.workspaces.get(tab.id)
        return workspace is not None and workspace.is_connected

    def first_state(self) -> State:
        """A file that was not changed here is read again, since it may have been changed elsewhere."""
        server = self._server
        state = self.own.state if self.own else State.model_validate({"units": server.units})
        document = state.document
        source = (document and not document.is_changed and document.file) if self.own else server.source
        if source:
            with suppress(sg.InputError):
                state.document = open_case(source)
        return state


async def with_last_options(state: State) -> State:
    """A file gets back the options, the sliders and the pins that it last had in this browser."""
    if not (state.document and state.document.file):
        return state
    key = json.dumps(f"file {state.document.file}")
    found = await ui.run_javascript(f"workbench.read(localStorage, {key})", timeout=PATIENCE)
    with suppress(ValidationError):
        return State.model_validate({**dict(state), **(found or {})})
    return state


def _tabs(stored: list[object]) -> Iterator[Tab]:
    for each in stored:
        with suppress(ValidationError):
            yield Tab.model_validate(each)


def stored_form(workspace: Workspace) -> str:
    document = workspace.state.document
    unsaved = document is not None and document.is_changed
    return Tab(id=workspace.id, server=workspace.server.id, unsaved=unsaved, state=workspace.state).model_dump_json()


def keep(stored: str) -> None:
    ui.run_javascript(f"workbench.keep(JSON.parse({json.dumps(stored)}))")


def forget(tab: Tab) -> None:
    ui.run_javascript(f"workbench.forget({json.dumps(tab.id)})")
