"""What one tab of the browser is working on."""

import asyncio
import re
import secrets
import shutil
import tempfile
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, NamedTuple, TypeVar

from pydantic import BaseModel

import softground as sg

from ..cases.case_file import parse_case, parse_table
from ..cases.model.series import files_in
from ..inputs.arrays import Array
from ..inputs.errors import located
from ..inputs.plain_strings import keeping_notices
from .background import Computation
from .calls import Call, call
from .editing.schema import Table, rows_of, value_at
from .files import Document, stamp

_Result = TypeVar("_Result")
_MOST_UNDONE = 200  # steps


class Slider(BaseModel):
    low: float
    high: float
    unit: str


class Pin(BaseModel):
    """A curve that is kept for comparison, in days and m."""

    label: str
    text: str
    """Of its case."""
    time: list[float]
    settlement: list[float]
    residual: float
    period: tuple[float, float]


class State(BaseModel):
    """All that the user has typed or chosen. The browser stores it, so that it outlives the page and the server."""

    document: Document | None = None
    units: Literal["si", "us"] = "si"
    options: dict[str, Any] = {}
    """Of the studies and the readers, as a case file would hold them."""
    shown: dict[str, Any] = {}
    """Which tabs, rows and times are on the screen."""
    sliders: dict[str, Slider] = {}
    pins: list[Pin] = []
    uploads: dict[str, Path] = {}
    typed: int = 0
    """The number of the last keystroke that has arrived. The browser sends any later ones again after a reload."""


@dataclass
class Server:
    """What all tabs share."""

    source: str | None
    """The case that a new tab opens."""
    units: str
    plugins: list[str]
    """The files of the user's own laws, which a script must load too."""
    scratch: Path
    """A private folder for the files that are dropped in or downloaded, which is deleted when the server stops."""
    workspaces: dict[str, "Workspace"] = field(default_factory=dict)
    id: str = field(default_factory=lambda: secrets.token_hex(8))

    def new_folder(self) -> Path:
        return Path(tempfile.mkdtemp(dir=self.scratch))

    def without_scratch(self, message: str) -> str:
        """A file that was dropped in goes by its own name."""
        return re.sub(re.escape(str(self.scratch)) + r"[\\/]\w+[\\/]", "", message)

    def close(self) -> None:
        for workspace in list(self.workspaces.values()):
            workspace.close()
        shutil.rmtree(self.scratch, ignore_errors=True)


class Run(NamedTuple):
    history: sg.History
    summary: Any
    """Without the strength, which is slow."""
    time: Array
    settlement: Array
    """At enough times for a smooth curve, even if the case lists only a few."""


class Workspace:
    """The case is checked and solved whenever it changes. Views read the results, and are told when to look again."""

    def __init__(self, server: Server) -> None:
        self.server, self.state, self.id = server, State(), secrets.token_hex(8)
        self.is_connected = False
        self.on_refresh: Callable[[], None] = lambda: None
        self.computations: list[Computation[Any]] = []
        self.checked: Computation[sg.Case] = self.computation()
        self.solved: Computation[Run] = self.computation()
        self.table: Table = {}
        """The file's values, as they were when it was last valid TOML."""
        self.syntax_error: sg.InputError | None = None
        self.adopted: tuple[sg.Case, object] | None = None
        """The last designed or fitted case that was applied, and the version that this gave."""
        self.opened = 0
        """How many cases have been opened, so that a view can tell when it has a new one."""
        self._undone: list[str] = []
        self._done: list[str] = []
        self._gesture: object = None
        self._read: str | None = None
        self._files: list[object] = []
        self._is_due = self._is_closed = False
        server.workspaces[self.id] = self

    def computation(self, delay: float = 0.0) -> Computation[_Result]:
        self.computations.append(created := Computation[_Result](self.changed, delay))
        return created

    def close(self) -> None:
        self._is_closed = True
        self.server.workspaces.pop(self.id, None)
        for computation in self.computations:
            computation.cancel()

    # The case.

    @property
    def document(self) -> Document:
        assert self.state.document is not None
        return self.state.document

    def open(self, state: State) -> None:
        """Start on another case. Nothing of the last one is kept, since its results would mislead."""
        state.typed = self.state.typed
        state.uploads = {use: path for use, path in state.uploads.items() if _is_within(path, self.server.scratch)}
        self.state, self.table, self._read, self._gesture = state, {}, None, None
        self._done, self._undone, self.opened = [], [], self.opened + 1
        for computation in self.computations:
            computation.forget()
        self.syntax_error = self.adopted = None
        if state.document:
            self._read_table()
        self.changed()

    def take_file(self, use: str, path: Path) -> None:
        """What was said of how to read the last file for this use does not hold for a file of another name."""
        state = self.state
        if state.options.get(f"{use} file") != path.name:
            state.options = {name: value for name, value in state.options.items() if not name.startswith(f"{use}.")}
        state.uploads[use], state.options[f"{use} file"] = path, path.name
        self.changed()

    def edit(self, change: Callable[[str], str], gesture: object = None) -> None:
        """The changes of one `gesture`, such as typing in a field, are one step to undo.

        Each is made to the text as it was before the first, so a field that is emptied on the way keeps its comment.
        """
        continues = gesture is not None and gesture == self._gesture
        text = change(self._done[-1] if continues else self.document.text)
        if text != self.document.text:
            if not continues:
                self._done = [*self._done[-_MOST_UNDONE:], self.document.text]
            self.document.text, self._undone, self._gesture = text, [], gesture
        self._read_table()
        self.changed()

    def forget_numbered(self, table: str) -> None:
        """A row with no name goes by its number. Once rows have moved, that would point a study at another row."""
        numbered, state = re.compile(rf"{table}\.\d+\."), self.state
        state.sliders = {name: each for name, each in state.sliders.items() if not numbered.match(name)}
        state.options = {name: each for name, each in state.options.items() if not numbered.match(str(each))}

    @property
    def can_undo(self) -> bool:
        return bool(self._done)

    @property
    def can_redo(self) -> bool:
        return bool(self._undone)

    def undo(self) -> None:
        self._step(self._done, self._undone)

    def redo(self) -> None:
        self._step(self._undone, self._done)

    def _step(self, source: list[str], target: list[str]) -> None:
        if source:
            target.append(self.document.text)
            self.document.text, self._gesture = source.pop(), None
            self.changed()

    def saved_as(self, document: Document) -> None:
        if document.text != self.document.text:  # the paths of its files have changed, and older texts have the old
            self._done, self._undone = [], []
        self.state.document, self._gesture = document, None
        self.changed()

    # Its results.

    @property
    def version(self) -> tuple[object, ...]:
        """All that the case depends on: its text, and the files that its loads read."""
        return self.document.text, self._files

    def look_at_files(self) -> None:
        """A surveyor's file may be replaced while the case is open."""
        if self.state.document and self._stamps() != self._files:
            self.changed()

    def _stamps(self) -> list[object]:
        names = (value_at(load, ("series", "file")) for load in rows_of(self.table, "load"))
        return [stamp(self.document.folder / str(name)) for name in names if name]

    @property
    def case(self) -> sg.Case | None:
        """The case on the screen; None until it has been checked, and while it has a fault."""
        return self.checked.result if self.checked.answers(self.version) else None

    @property
    def run(self) -> Run | None:
        """That of the case on the screen, if there is one yet."""
        return self.solved.result if self.solved.answers((self.version, self.run_call.options)) else None

    @property
    def fault(self) -> Exception | None:
        """Why the case on the screen has no result."""
        return self.syntax_error or self.checked.error or self.solved.error

    @property
    def case_call(self) -> Call:
        document = self.document
        source = Path(document.source or document.name)
        is_here = source.parent == Path.cwd() or not source.parent.parts
        name = source.name if is_here else str(source)
        return call("load_case", name if document.file or not document.is_changed else f"{source.stem}.toml")

    @property
    def period(self) -> tuple[Any, Any] | None:
        """That of the residual settlement, which all the studies share."""
        start, end = (self.state.options.get(key) for key in ("residual_from", "residual_to"))
        if start is None and end is None:
            return None
        if case := self.checked.result:
            with suppress(sg.InputError):  # which the run will report
                is_relative = isinstance(end, str) and end.startswith("+")
                last = float(case.output_times[-1]) if end is None or is_relative else case.day(end)
                start = start or f"{max((day for day in case.events if day <= last), default=0):.10g} day"
                if end is None or is_relative:
                    end = f"{last if end is None else case.day(start) + case.day(end):.10g} day"
        return start or "0 day", end or "analysis.end"

    @property
    def run_call(self) -> Call:
        depths = ",".join(map(str, self.state.options.get("depths") or ()))
        return call("run", self.case_call, residual=self.period, depths=depths)

    def show(self, key: str, value: object) -> None:
        """Choose a tab, a row, a scale or a time."""
        self.state.shown[key] = value
        self.changed()

    def changed(self) -> None:
        """Views are refreshed once, however many changes come together."""
        if not self._is_due and not self._is_closed:
            self._is_due = True
            asyncio.get_running_loop().call_soon(self._refresh)

    def _refresh(self) -> None:
        self._is_due = False
        if self._is_closed:
            return
        if self.state.document:
            self._read_table()
            text, folder, self._files = self.document.text, self.document.folder, self._stamps()
            self.checked.ask(self.version, lambda _: _check(text, folder))
            if case := self.case:
                run = self.run_call
                self.solved.ask((self.version, run.options), lambda _: _solve(case, run))
        with sg.display_units(self.state.units), keeping_notices():
            self.on_refresh()

    def _read_table(self) -> None:
        if self._read != self.document.text:
            self._read = self.document.text
            try:
                self.table, self.syntax_error = parse_table(self._read), None
            except sg.InputError as error:
                self.syntax_error = error


def _is_within(path: Path, folder: Path) -> bool:
    return path.resolve().is_relative_to(folder.resolve()) and path.is_file()


def _check(text: str, folder: Path) -> sg.Case:
    with files_in(folder):
        return parse_case(text)


def _solve(case: sg.Case, run: Call) -> Run:
    with located(place="residual"):
        for moment in run.options.get("residual", ()):  # type: ignore[attr-defined]
            case.day(moment)
    history: sg.History = run.make(case)
    time = history.time if case.analysis.times is None else case.spread_times(float(history.time[-1]))
    return Run(history, history.summary(strength=False), time, history.settlement_at(time))
