"""The two panes that show a `Screen`: the ground or a study's options, and the result."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from nicegui import events, ui

import softground as sg

from ...inputs.presentation.html import counted
from ..background import Computation, solver_ready
from ..charts.ground import ground_chart
from ..workspace import Workspace
from .dialogs import show_picture, with_spinner
from .elements import Button, Buttons, Chart, DropZone, Findings, Form, Sliders, box, choices, heading
from .screen import Screen, View, in_words, picture_of, place_of

_NOTICEABLE = 0.5  # s: shorter work shows no progress
_COMPILING = "Preparing the solver. The first time, it is compiled, which takes about half a minute"


class Answer:
    def __init__(self, workspace: Workspace, show_fault: Callable[[], None]) -> None:
        self.workspace, self._show_fault = workspace, show_fault
        self.screen = Screen()
        with box("pane", "section"):
            with box("bar"):
                self._title = heading("", "h3")
            self._ground = Chart("The ground to scale").classes("ground result")
            with box("scroll") as self._study:
                self._drop = DropZone(workspace.server, self._take_file)
                self._study_options = Form()
            self._study_buttons = Buttons("Study").classes("padded")
        with box("pane answer", "section").props("aria-label=Result"):
            with box("bar"):
                self._tabs = Buttons("Views").classes("tabs")
                box("grow")
                self._scales = Buttons("Axis of time").classes("choices")
                self._buttons = Buttons("Result")
            with box("scroll"):
                self._build_status()
                self._invitation = ui.label().classes("invitation")
                self._headline = Findings().classes("result")
                with box("result") as self._result:
                    self._chart = Chart("The result").classes("chart")
                    with box("picture", "button").props("title=Enlarge").on("click", self._enlarge) as self._frame:
                        self._picture = ui.element("img").props("alt='The plot of the result'")
                    self._days = Sliders().on("slide", self._choose_day)
                    self._warnings = Findings()
                self._options = Form()
                with box("result") as self._words:
                    self._findings = Findings()
        ui.timer(0.25, self._show_status)

    def _build_status(self) -> None:
        with box("status-place") as self._status_place, box("status").props("role=status") as self._status:
            self._message = ui.label().classes("grow")
            self._status_buttons = Buttons("Status")
            self._progress = ui.element("progress")

    def show(self, view: View, has_ground: bool) -> None:
        workspace = self.workspace
        self.screen = screen = view.screen()
        self._title.text = f"Ground{place_of(workspace.checked.result)}" if has_ground else view.title
        self._show_ground(has_ground)
        self._study.set_visibility(not has_ground)
        self._drop.set_visibility(screen.drop is not None)
        if screen.drop:
            file = workspace.state.uploads.get(screen.drop.use)
            self._drop.prompt.text = f"{file.name} (drop another to replace it)" if file else screen.drop.prompt
        self._study_options.show(groups=[] if has_ground else screen.options)
        self._options.show(groups=screen.options if has_ground else [])
        if any(field["error"] for group in screen.options for field in group["fields"]):
            screen.buttons = [replace(each, enabled=each.enabled and each.look != "primary") for each in screen.buttons]
        self._study_buttons.offer(() if has_ground else screen.buttons)
        draw = Button("The full plot", self._draw, "image", "icon", screen.is_current)
        self._buttons.offer([*(screen.buttons if has_ground else ()), *([draw] if screen.drawing else ())])
        self._tabs.offer(choices(view.tabs, view.tab, partial(workspace.show, view.title)))
        scales = {False: "Linear", True: "Log"} if screen.has_time_axis else {}
        self._scales.offer(choices(scales, view.is_logarithmic, partial(workspace.show, "logarithmic")))
        self._show_result(view, screen)
        self._show_status()

    def _show_ground(self, is_shown: bool) -> None:
        """The stresses are those of the last run, until there is a newer one. So both change together."""
        run, case = self.workspace.solved.result, self.workspace.checked.result
        is_quick = run and self.workspace.solved.is_busy and self.workspace.solved.seconds < _NOTICEABLE
        if run and (is_quick or self.workspace.run or not self.workspace.case):
            self._ground.show(ground_chart(run.history.case, run.history) if is_shown else None)
        else:
            self._ground.show(ground_chart(case, None) if is_shown and case else None)
        _mark(self._ground, "stale", self.workspace.case is None)

    def _show_result(self, view: View, screen: Screen) -> None:
        self._invitation.text = screen.invitation
        self._invitation.set_visibility(bool(screen.invitation))
        for part in (self._headline, self._result, self._words):
            _mark(part, "stale", not screen.is_current)
        warnings = list(dict.fromkeys(map(self._plain, screen.warnings)))
        self._headline.show(figures=screen.headline, alert=counted(len(warnings), "warning") if warnings else "")
        self._chart.show(screen.chart)
        _mark(self._chart, "tall", not (screen.tables or screen.options or screen.notes))
        self._frame.set_visibility(bool(screen.picture))
        if self._picture.props.get("src") != (screen.picture or None):
            self._picture.props["src"] = screen.picture or None
        self._days.show(items=[] if screen.days is None else [self._day_slider(view)])
        self._warnings.show(warnings=warnings)
        self._findings.show(
            tables=[
                each._asdict() | {"rows": [list(map(self._plain, row)) for row in each.rows]}
                for each in screen.tables
                if each.rows
            ],
            notes=list(dict.fromkeys(map(self._plain, screen.notes))),
        )

    def _plain(self, message: str) -> str:
        return self.workspace.server.without_scratch(in_words(message))

    def _day_slider(self, view: View) -> dict[str, object]:
        days, case = self.screen.days, self.workspace.checked.result
        assert days is not None
        index = view.day_index(days)
        date = case and case.date_of(days[index])
        text = f"day {days[index]:.5g}" + (f" ({date.date()})" if date else "")
        return {
            "id": f"{view.tab} day",
            "label": "Time",
            "text": text,
            "value": index,
            "low": 0,
            "high": len(days) - 1,
            "step": 1,
        }

    def _show_status(self) -> None:
        workspace, screen = self.workspace, self.screen
        own = [screen.work] if screen.work else []
        works = [workspace.checked, *own] if screen.needs_case else own
        fault = (workspace.syntax_error or workspace.checked.error) if screen.needs_case else None
        has_result = bool(screen.chart or screen.tables) and not screen.is_current
        old = "This result is out of date. " if has_result else ""
        self._progress.set_visibility(False)
        busy = next((work for work in works if work.is_busy and work.seconds > _NOTICEABLE), None)
        if busy and not fault:
            self._show_progress(busy)
        elif error := fault or next((work.error for work in own if work.error and not work.is_busy), None):
            is_in_case = error is workspace.fault and isinstance(error, sg.InputError) and error.place != "residual"
            buttons = [Button("Show me", self._show_fault)] if is_in_case else []
            self._say("fault", old + self._plain(_described(error)), buttons)
        elif any(work.was_cancelled for work in own):
            self._say("old", f"{old}It was cancelled.", [Button("Start again", own[0].start_again)])
        elif has_result and not any(work.is_busy for work in (*works, workspace.solved)):
            self._say("old", f"{old}The case or the options have changed since.", [])
        else:
            self._status.set_visibility(False)
        _mark(self._status_place, "over", screen.chart is not None)

    def _show_progress(self, work: Computation[object]) -> None:
        if work.progress:
            text = "Solving: {:,} of {:,}".format(*work.progress)
        else:
            text = "Solving" if solver_ready.is_set() else _COMPILING
        self._say("", f"{text} ({work.seconds:.0f} s)", [Button("Cancel", work.cancel)])
        self._progress.set_visibility(True)
        if work.progress:
            self._progress.props["value"] = work.progress[0] / max(work.progress[1], 1)
        elif "value" in self._progress.props:
            del self._progress.props["value"]

    def _say(self, look: str, text: str, buttons: list[Button]) -> None:
        self._status.set_visibility(True)
        for name in ("fault", "old"):
            _mark(self._status, name, name == look)
        self._message.text = text
        self._status_buttons.offer(buttons)

    async def _draw(self) -> None:
        if drawing := self.screen.drawing:
            address = await with_spinner("Drawing…", partial(picture_of, drawing, self.workspace.state.units))
            if address:
                show_picture(address)

    def _enlarge(self) -> None:
        show_picture(self.screen.picture)

    def _choose_day(self, event: events.GenericEventArguments) -> None:
        if (days := self.screen.days) is not None:
            self.workspace.show(event.args[0], float(days[min(int(event.args[1]), len(days) - 1)]))

    def _take_file(self, path: Path) -> None:
        if drop := self.screen.drop:
            self.workspace.take_file(drop.use, path)


def _described(error: Exception) -> str:
    if isinstance(error, sg.SolveError):
        return f"The solve failed {error}"
    if isinstance(error, sg.SoftgroundError):
        return str(error)
    return f"softground met a fault of its own ({type(error).__name__}: {error}). The terminal has the details."


def _mark(element: ui.element, name: str, is_so: bool) -> None:
    if is_so != (name in element.classes):
        element.classes(toggle=name)
