"""What a view asks to have shown, and what the views share."""

import base64
import io
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, TypeVar

import softground as sg

from ...inputs.arrays import Array
from ...inputs.notices import Notice
from ...inputs.outputs import write_csv_file
from ...inputs.presentation.units import at_place, displayed
from ..background import DRAWING, Computation, Progress
from ..calls import Call
from ..charts.figures import Figure
from ..editing import changes
from ..editing.parameters import Parameter
from ..workspace import Workspace
from .elements import Button, tell
from .fields import FieldGroup

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Drawing

_Result = TypeVar("_Result")


class Rows(NamedTuple):
    rows: Sequence[Sequence[str]]
    title: str = ""
    headed: bool = False
    """Whether the first row is headings. Otherwise the first column is labels."""


class Download(NamedTuple):
    label: str
    suffix: str
    """What follows the case's name in that of the file."""
    write: Callable[[Path], object]


class Drop(NamedTuple):
    use: str
    """The key of the file in the state's `uploads`."""
    prompt: str


@dataclass
class Screen:
    options: list[FieldGroup] = field(default_factory=list)
    drop: Drop | None = None
    buttons: list[Button] = field(default_factory=list)
    invitation: str = ""
    """What to do, while there is no result."""
    headline: list[tuple[str, str]] = field(default_factory=list)
    chart: Figure | None = None
    picture: str = ""
    drawing: Callable[[], "Drawing"] | None = None
    """The result's own plot, which has more than the chart. It is slow, so it is drawn only when it is asked for."""
    has_time_axis: bool = False
    days: Array | None = None
    """Those that the slider for time chooses among."""
    tables: list[Rows] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    work: Computation[Any] | None = None
    """That which gives the result, for its progress and its error."""
    needs_case: bool = True
    is_current: bool = True
    """False if the result is for an earlier case, or for other options."""
    was_applied: bool = False
    """Whether the result has been applied, so that it was found from the case as it was before."""
    call: Call | None = None
    downloads: list[Download] = field(default_factory=list)

    def remark(self, summary: Mapping[str, Any]) -> None:
        self.warnings += summary["warnings"]
        self.notes += summary["notes"]


class View:
    """One of the workbench's main tabs."""

    title: ClassVar[str]
    tabs: ClassVar[Mapping[str, str]] = {}

    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace

    def screen(self) -> Screen:
        """It is called after every change, so it asks for any slow work and does not wait for it."""
        raise NotImplementedError

    def chapters(self) -> Iterable[Any]:
        """Its results that belong in the report of the present case."""
        return ()

    @property
    def tab(self) -> str:
        return str(self.workspace.state.shown.get(self.title, next(iter(self.tabs), "")))

    @property
    def options(self) -> dict[str, Any]:
        return self.workspace.state.options

    @property
    def is_logarithmic(self) -> bool:
        return bool(self.workspace.state.shown.get("logarithmic"))

    def day_index(self, days: Array) -> int:
        """Of the one that is nearest to where the slider for time was left; at first, the last."""
        return int(abs(days - self.workspace.state.shown.get(f"{self.tab} day", days[-1])).argmin())

    def question(self, call: Call) -> tuple[object, ...]:
        """All that a call's result depends on. The file's name is not part of that."""
        return self.workspace.version, call.without_names()

    def ask(
        self,
        work: Computation[_Result],
        call: Call,
        then: Callable[[Any], _Result],
        again: bool = False,
    ) -> None:
        """Make the call on the present case, if that is valid. `then` takes its result, on the same thread."""
        if case := self.workspace.case:

            def make(progress: Progress) -> _Result:
                return then(call.make(case, progress))

            work.ask(self.question(call), make, again)

    def follow(self, name: str, parameter: Parameter, values: Mapping[str, object]) -> None:
        """Fill in some options when the one called `name` has come to mean another parameter, or another use of it."""
        if self.options.get(f"{name} was") != (chosen := [parameter.name, *values]):
            self.options.update({f"{name} was": chosen, **{key: storable(each) for key, each in values.items()}})

    def adopt(self, after: sg.Case) -> None:
        """Apply a case that was designed or fitted from the one on the screen."""
        before = self.workspace.case
        assert before is not None
        self.workspace.edit(partial(changes.adopt, before=before, after=after))
        self.workspace.adopted = after, self.workspace.version
        tell("The case has been changed. Undo takes that back.")

    def was_adopted(self, case: sg.Case, work: Computation[Any], call: Call) -> bool:
        """Whether this case from the work was applied, and neither it nor the study's options have changed since."""
        has_same_options = isinstance(work.answered, tuple) and work.answered[1:] == self.question(call)[1:]
        return has_same_options and self.workspace.adopted == (case, self.workspace.version)


def storable(value: object) -> object:
    """An option as JSON can hold it."""
    if isinstance(value, list):
        return list(map(storable, value))
    return str(value) if isinstance(value, date) else value


def place_of(case: sg.Case | None) -> str:
    """Such as " at x = 0 m"; empty where every vertical is the same."""
    place = case.profile.place if case else None
    return at_place(*place) if place else ""


def picture_of(draw: Callable[[], "Drawing"], units: str) -> str:
    """A result's own plot, as the address of an image."""
    from ...results.plots.figures import render

    with DRAWING, sg.display_units(units):
        render(draw(), image := io.BytesIO(), "png")
    return f"data:image/png;base64,{base64.b64encode(image.getvalue()).decode()}"


def csv_download(label: str, suffix: str, text: Callable[[], str]) -> Download:
    return Download(f"{label} (CSV)", f"{suffix}.csv", lambda path: write_csv_file(path, text()))


def in_words(message: str) -> str:
    """A message for the screen. Where it names a command's option, the workbench has a field of that name."""
    text = displayed(message.without_option() if isinstance(message, Notice) else message)
    text = re.sub(
        r"(, like| with| pass)? --columns( [\w=,]+=\w+)?(, or \w+=NUMBER for a piezometer)?", " under “Columns”", text
    )
    return re.sub(r"(?<![\w-])--([a-z][a-z0-9-]*)", lambda flag: f"“{flag[1].replace('-', ' ').capitalize()}”", text)
