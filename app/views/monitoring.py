"""A settlement plate's record: how it was read, and the comparison, the fit and the forecast."""

from collections.abc import Iterator
from functools import partial
from typing import Any, ClassVar

import softground as sg

from ...inputs.notices import Notice
from ...inputs.presentation.rows.comparison import comparison_rows, fit_rows
from ...inputs.presentation.rows.forecast import forecast_rows
from ...inputs.presentation.units import SETTLEMENT
from ..background import Computation
from ..calls import Call, call
from ..charts.studies import comparison_chart, forecast_chart, record_chart
from ..editing.parameters import study_parameters
from ..editing.survey import with_surveyed_fill
from ..workspace import Workspace
from .elements import Button, warn
from .fields import choice_key, number_key, options_group, parameter_key, time_key
from .plate import Plate
from .screen import Drop, Rows, Screen, View

_INVITATION = """Drop in the file of a settlement plate: CSV, text or a workbook, as the surveyor sent it.

You can then check how it was read, compare it with the case, fit the soil's constants to it, and forecast."""
_SITING = (
    number_key("plate.depth", "Depth", "m", "Of the plate, below the original ground.", "0"),
    time_key("plate.installed", "Installed", "automatic", "When the plate read zero."),
)
_RARE_SITING = (
    time_key("plate.start", "Start", "automatic", "The case's day at the record's day 0."),
    number_key("plate.base", "Base", "m", "The depth of an extensometer's anchor."),
    number_key("plate.piezometer_depth", "Piezometer depth", "m", "For the record's pore pressures."),
)
_BASIS = choice_key("basis", "From", {"case": "the readings and the case", "record": "the readings alone"}, "case")
_FORECAST = (
    time_key("forecast_at", "Forecast at", "the case's end"),
    time_key("forecast_until", "Readings until", "the last", "Later readings are drawn, but not used."),
)
_LIMITS = (
    number_key("forecast_rate", "Rate", "mm/year", "It says when the rate falls to this."),
    number_key("forecast_residual", "Residual", "mm", "It says from when only this much is left to settle."),
)
_HOLD = time_key("forecast_hold", "Hold from", "automatic", "When the last load was complete.")
_DOUBTS = ("unit_assumed", "implausible_settlement", "unit_overridden", "fill_removed")
"""The reader's notes that are shown as warnings, since a wrong guess there changes every answer."""
_MOST_FITTED = 6
_USUAL_FIT = "each kind of constant"
_FIT_INVITATION = """Press “Fit the case” to bring its curve to the readings.

It finds a factor on each kind of constant, such as compressibility and permeability, and keeps near the case's values \
where the readings say little. You can choose particular constants instead."""


class Monitoring(View):
    title = "Monitoring"
    tabs: ClassVar = {"readings": "Readings", "compare": "Compare", "fit": "Fit", "forecast": "Forecast"}

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.plate = Plate(workspace)
        self._comparison: Computation[sg.Comparison] = workspace.computation()
        self._fit: Computation[sg.Fit] = workspace.computation()
        self._forecast: Computation[tuple[sg.Forecast, Any]] = workspace.computation()

    def screen(self) -> Screen:
        screen = Screen(drop=Drop("plate", "Drop a plate's file here, or choose one"), needs_case=False)
        if (record := self.plate.record_call()) is None:
            screen.invitation = "" if self.plate.file else _INVITATION
            screen.work = self.plate.work
        if self.plate.file and (record is None or self.tab == "readings"):
            self._show_readings(screen)
        elif record:
            screen.needs_case, screen.has_time_axis = True, True
            {"compare": self._show_comparison, "fit": self._show_fit, "forecast": self._show_forecast}[self.tab](
                screen, record
            )
        return screen

    def _show_readings(self, screen: Screen) -> None:
        plate = self.plate
        screen.options, screen.work, screen.tables = plate.groups(), plate.work, plate.preview()
        if record := plate.record:
            screen.chart = record_chart(record)
            for note in record.notes:
                (screen.warnings if Notice.of(note).code in _DOUBTS else screen.notes).append(note)
            if record.fill is not None:
                hint = "Put the fill of this record in the case, in place of the lifts that were planned so far"
                valid = self.workspace.case is not None
                screen.buttons = [
                    Button("Use its fill as a load", partial(self._use_fill, record), "", "", valid, hint=hint)
                ]

    def _use_fill(self, record: sg.Record) -> None:
        case = self.workspace.case
        assert case is not None
        text, remarks = with_surveyed_fill(self.workspace.document.text, case, record)
        self.workspace.edit(lambda _: text)
        self.workspace.state.shown |= {"editor": "load", "load row": 0}
        warn(" ".join(remarks))

    def _removal_button(self) -> list[Button]:
        """It leads to the design that answers the question, since a forecast takes the case's own day."""
        case = self.workspace.case
        days = [name for name in study_parameters(self.workspace.table) if case and _is_removal(case, name)]

        def go() -> None:
            self.options.update(design_find=days[-1], design_target="residual", design_on_plate=True)
            self.options.setdefault("residual_from", days[-1])
            self.workspace.show("view", "Design")

        return [Button("When can the surcharge come off?", go)] if days else []

    def instruments(self) -> Call | None:
        given = {key.name.removeprefix("plate."): self.options.get(key.name) for key in (*_SITING, *_RARE_SITING)}
        return siting if (siting := call("Instruments", **given)).options else None

    def _siting_group(self) -> dict[str, Any]:
        return options_group("The plate", _SITING, self.options, _RARE_SITING)

    def _compare_call(self, record: Call) -> Call:
        return call("compare", self.workspace.case_call, record, instruments=self.instruments())

    def _show_comparison(self, screen: Screen, record: Call) -> None:
        work, asked = self._comparison, self._compare_call(record)
        self.ask(work, asked, lambda comparison: comparison)
        screen.options, screen.work, screen.call = [self._siting_group()], work, asked
        screen.is_current = work.answers(self.question(asked))
        if comparison := work.result:
            screen.chart = comparison_chart(comparison, None, self.is_logarithmic)
            screen.tables = [Rows(comparison_rows(comparison))]
            screen.remark(comparison.summary())

    def _show_fit(self, screen: Screen, record: Call) -> None:
        work, parameters = self._fit, study_parameters(self.workspace.table)
        slots = [self.options.get(f"fit {at}") for at in range(_MOST_FITTED)]
        count = max((slot + 2 for slot, name in enumerate(slots) if name), default=1)
        keys = [
            parameter_key(f"fit {slot}", "And" if slot else "Vary", parameters, None if slot else _USUAL_FIT)
            for slot in range(_MOST_FITTED)
        ]
        varied = [name for name in slots if name]
        asked = call("fit", self.workspace.case_call, record, vary=varied, instruments=self.instruments())
        screen.options = [options_group("What to fit", keys[:count], self.options), self._siting_group()]
        screen.work, screen.call, screen.is_current = work, asked, work.answers(self.question(asked))
        start = partial(self.ask, work, asked, lambda fit: fit, again=True)
        screen.buttons = [Button("Fit the case", start, look="primary", enabled=bool(self.workspace.case))]
        if fit := work.result:
            apply = partial(self.adopt, fit.case)
            screen.buttons.append(Button("Apply to the case", apply, enabled=screen.is_current))
            screen.chart = comparison_chart(fit.after, fit.before, self.is_logarithmic)
            screen.tables = [Rows(fit_rows(fit))]
            screen.remark(fit.summary())
            screen.was_applied = self.was_adopted(fit.case, work, asked)
            screen.is_current |= screen.was_applied
        elif not work.is_busy:
            screen.invitation = _FIT_INVITATION

    def _forecast_call(self, record: Call) -> Call:
        options, case, uses_case = self.options, self.workspace.checked.result, self._uses_case
        at = options.get("forecast_at")
        if at is None and case:
            end = float(case.output_times[-1])
            date = case.date_of(end) if self.plate.record and self.plate.record.start_date else None
            at = str(date.date()) if date else f"{end:.10g} day"
        return call(
            "forecast",
            record,
            at=at,
            until=options.get("forecast_until"),
            hold_from=options.get(_HOLD.name),
            case=self.workspace.case_call if uses_case else None,
            instruments=self.instruments() if uses_case else None,
            summary={"rate": options.get("forecast_rate"), "residual": options.get("forecast_residual")},
        )

    @property
    def _uses_case(self) -> bool:
        return bool(self.options.get(_BASIS.name, "case") == "case")

    def _show_forecast(self, screen: Screen, record: Call) -> None:
        work, asked = self._forecast, self._forecast_call(record)
        self.ask(work, asked, lambda forecast: (forecast, forecast.summary(**asked.summary)))
        screen.options = [
            options_group("Forecast", (_BASIS, *_FORECAST), self.options, [_HOLD]),
            options_group("When is a limit reached?", _LIMITS, self.options),
            *([self._siting_group()] if self._uses_case else []),
        ]
        screen.work, screen.call, screen.is_current = work, asked, work.answers(self.question(asked))
        if work.result:
            forecast, summary = work.result
            screen.drawing, screen.buttons = forecast.plot, self._removal_button()
            if self._uses_case and screen.buttons:
                screen.warnings.append("the forecast takes the surcharge to come off on the day that the case gives")
            screen.chart = forecast_chart(forecast, self.is_logarithmic)
            screen.tables = [Rows(forecast_rows(forecast, summary))]
            screen.remark(summary)
            if forecast.settlement is not None:
                screen.headline = [
                    (
                        f"Settlement at {summary['at_date'] or f'day {forecast.at:g}'}",
                        SETTLEMENT.text(forecast.settlement, ".3f"),
                    ),
                    ("90 % prediction interval", SETTLEMENT.span(summary["low_m"], summary["high_m"], ".3f")),
                ]

    def chapters(self) -> Iterator[Any]:
        if record := self.plate.record_call():
            if self._comparison.answers(self.question(self._compare_call(record))):
                yield self._comparison.result
            if self._forecast.result and self._forecast.answers(self.question(self._forecast_call(record))):
                yield self._forecast.result[0]


def _is_removal(case: sg.Case, path: str) -> bool:
    """Whether a parameter is the day on which some fill comes off."""
    load, _, key = path.rpartition(".")
    if not load.startswith("load.") or key not in ("until", "start") or (fill := case.value(f"{load}.fill")) is None:
        return False
    return bool(fill > 0 if key == "until" else fill < 0)
