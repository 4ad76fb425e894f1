"""The results that follow the case as it is typed: the run, its profiles, the section and the plan."""

from collections.abc import Iterator
from typing import Any, ClassVar

import numpy as np

import softground as sg

from ...cases.case_file import parse_table
from ...cases.checks.case_warnings import pore_pressure_note
from ...cases.vertical import vertical_of
from ...inputs.errors import first_few
from ...inputs.measures import Measure
from ...inputs.presentation.rows.history import depth_rows, strength_rows, summary_rows
from ...inputs.presentation.rows.site import plan_rows, section_rows, vertical_rows
from ...inputs.presentation.units import SETTLEMENT
from ..background import Computation
from ..calls import Call, call
from ..charts.history import profile_chart, settlement_chart
from ..charts.site import plan_chart, section_chart
from ..editing.parameters import differences
from ..editing.schema import Key
from ..workspace import Pin, Run, Workspace
from .elements import Button
from .fields import RESIDUAL_KEYS, choice_key, number_key, options_group
from .screen import Download, Rows, Screen, View, csv_download, place_of

_DEPTHS = Key("depths", "Settlement at depths", "list", Measure("m"), help="Part them with semicolons, as in 2; 5; 10.")
_ALONG = Key(
    "section_y", "Along y, at", "list", Measure("m"), help="List several y to run along a road, at the case's own x."
)
_SPACING = number_key("plan_spacing", "Spacing of the grid", "m", "A wider spacing is quicker.", "automatic")
_CONTOURS = choice_key("plan_shows", "Contours of", {"total": "settlement", "residual": "residual settlement"}, "total")
_MOST_PINS, _MOST_DIFFERENCES = 6, 12


class Results(View):
    title = "Results"
    tabs: ClassVar = {"time": "Settlement", "profiles": "Profiles", "section": "Section", "plan": "Plan"}

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._strength: Computation[Any] = workspace.computation(delay=0.4)
        self._profiles: Computation[sg.History] = workspace.computation()
        self._sites: dict[str, Computation[tuple[Any, Any]]] = {
            name: workspace.computation() for name in ("section", "plan")
        }

    def screen(self) -> Screen:
        if self.tab in self._sites:
            return self._site_screen()
        return self._profile_screen() if self.tab == "profiles" else self._time_screen()

    def _time_screen(self) -> Screen:
        workspace, pins = self.workspace, self.workspace.state.pins
        pin = Button("Pin", self._pin, "push_pin", "quiet", bool(workspace.run), hint="Keep this curve, to compare")
        screen = Screen(
            options=[options_group("Residual settlement", RESIDUAL_KEYS, self.options, rare=[_DEPTHS])],
            buttons=[pin, *([Button("Remove the pins", self._unpin, "close", "icon")] if pins else [])],
            has_time_axis=True,
            work=workspace.solved,
            is_current=workspace.run is not None,
            call=workspace.run_call,
        )
        if run := workspace.solved.result:
            summary = self._whole_summary(run)
            period = f"day {summary['residual_from_day']:g} to {summary['residual_to_day']:g}"
            heaves = ", with heave not taken off" if round(summary["residual_heave_m"] or 0, 3) else ""
            screen.headline = [
                (
                    f"Settlement on day {summary['end_day']:g}{place_of(run.history.case)}",
                    _length(summary["settlement_m"]),
                ),
                (f"Residual, {period}{heaves}", _length(summary["residual_settlement_m"])),
            ]
            screen.drawing = run.history.plot
            screen.chart = settlement_chart(run, pins, self.is_logarithmic)
            screen.tables = [
                Rows(list(self._pin_rows(run)), "Pinned results", headed=True),
                Rows(summary_rows(summary), "Summary"),
                Rows(depth_rows(summary), "Settlement with depth", headed=True),
                Rows(strength_rows(summary), "Strength, which is no stability check", headed=True),
            ]
            screen.remark(summary)
        return screen

    def _whole_summary(self, run: Run) -> Any:
        """With the strength, once that has been solved for."""
        work, question = self._strength, self.workspace.solved.answered
        if all(layer.strength_ratio is None for layer in run.history.case.layers):
            return run.summary
        work.ask(question, lambda _: run.history.summary())
        if work.answers(question):
            return work.result
        failed = [f"the strength could not be solved for: {work.error}"] if work.error and not work.is_busy else []
        return {**run.summary, "warnings": [*run.summary["warnings"], *failed]}

    def _pin_rows(self, run: Run) -> Iterator[list[str]]:
        if pins := self.workspace.state.pins:
            yield ["", "Settlement", "Residual", "Where it differs from the case now"]
            yield ["Now", *map(_length, (run.summary["settlement_m"], run.summary["residual_settlement_m"])), ""]
        for pin in pins:
            changed = differences(parse_table(pin.text), self.workspace.table)
            other = first_few((f"{label} {then}" for label, then, _ in changed), _MOST_DIFFERENCES)
            if pin.period != _period(run):
                other.append("its residual is from day {:g} to {:g}".format(*pin.period))
            yield [pin.label, _length(pin.settlement[-1]), _length(pin.residual), "\n".join(other) or "nowhere"]

    def _pin(self) -> None:
        pins, run = self.workspace.state.pins, self.workspace.run
        if run:
            pins.append(
                Pin(
                    label=f"Pin {int(pins[-1].label.split()[-1]) + 1 if pins else 1}",
                    text=self.workspace.document.text,
                    time=run.time.tolist(),
                    settlement=run.settlement.tolist(),
                    residual=run.summary["residual_settlement_m"],
                    period=_period(run),
                )
            )
            del pins[:-_MOST_PINS]
            self.workspace.changed()

    def _unpin(self) -> None:
        self.workspace.state.pins.clear()
        self.workspace.changed()

    def _profile_screen(self) -> Screen:
        workspace, work = self.workspace, self._profiles
        if run := workspace.run:
            work.ask(workspace.solved.answered, lambda _: _with_profiles(run.history))
        is_current = bool(run) and work.answers(workspace.solved.answered)
        screen = Screen(work=work if run else workspace.solved, is_current=is_current, call=workspace.run_call)
        if history := work.result:
            if "profiles day" not in workspace.state.shown:
                peak = np.nanmax(abs(history.excess_pore_pressure), axis=1).argmax()
                workspace.state.shown["profiles day"] = float(history.time[peak])
            screen.days, screen.warnings = history.time, list(history.warnings)
            screen.notes = list(filter(None, [pore_pressure_note(vertical_of(history.case))]))
            screen.chart = profile_chart(history, self.day_index(history.time))
        return screen

    def _site_call(self, name: str) -> Call:
        workspace = self.workspace
        if name == "plan":
            return call("plan", workspace.case_call, spacing=self.options.get(_SPACING.name), residual=workspace.period)
        along = ",".join(map(str, self.options.get(_ALONG.name, ())))
        return call("section", workspace.case_call, y=along, residual=workspace.period)

    def _site_screen(self) -> Screen:
        name, is_plan = self.tab, self.tab == "plan"
        work, asked = self._sites[name], self._site_call(name)
        self.ask(work, asked, lambda site: (site, site.summary()))
        keys, rare = ((*RESIDUAL_KEYS, _CONTOURS), [_SPACING]) if is_plan else (RESIDUAL_KEYS, [_ALONG])
        screen = Screen(
            options=[options_group(self.tabs[name], keys, self.options, rare)],
            work=work,
            is_current=work.answers(self.question(asked)),
            call=asked,
        )
        if work.result:
            site, summary = work.result
            screen.drawing, days = site.plot, site.time[site.time <= site.end]
            if is_plan:
                is_residual = self.options.get(_CONTOURS.name) == "residual"
                screen.days = None if is_residual else days
                screen.chart = plan_chart(site, self.day_index(days), is_residual)
                screen.tables = [Rows(plan_rows(summary))]
            else:
                screen.days, screen.chart = days, section_chart(site, self.day_index(days))
                screen.tables = [Rows(section_rows(summary)), Rows(vertical_rows(summary), headed=True)]
            screen.remark(summary)
            screen.downloads = [
                csv_download(f"The {name}", f"-{name}", site.to_csv),
                Download(f"The {name} (HDF5)", f"-{name}.h5", site.save),
            ]
        return screen

    def chapters(self) -> Iterator[Any]:
        for name, work in self._sites.items():
            if work.result and work.answers(self.question(self._site_call(name))):
                yield work.result[0]


def _with_profiles(history: sg.History) -> sg.History:
    _ = history.depth  # which solves for them
    return history


def _period(run: Run) -> tuple[float, float]:
    return run.summary["residual_from_day"], run.summary["residual_to_day"]


def _length(settlement: float) -> str:
    return SETTLEMENT.text(settlement, "z.3f" if abs(settlement) >= 0.01 or not settlement else "z.3g")
