"""Finding the value that just meets a target."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import softground as sg

from ...inputs.presentation.rows.design import design_rows, design_table, passing_text
from ..background import Computation
from ..calls import Call, call
from ..editing.changes import set_value
from ..editing.parameters import Parameter, study_parameters
from ..editing.schema import Key
from ..workspace import Workspace
from .elements import Button
from .fields import AFTER_HELP, FieldGroup, choice_key, number_key, options_group, parameter_key, time_key, value_key
from .monitoring import Monitoring
from .screen import Rows, Screen, View, csv_download, picture_of, place_of
from .varied import DISTRIBUTIONS, varied

_INVITATION = """Choose what to find and the target that it must meet, and press “Find it”.

It may be the spacing of the drains, a surcharge, the day on which that comes off, or any other number."""
_TARGET = choice_key(
    "design_target",
    "Meet",
    {
        "residual": "a limit on residual settlement",
        "degree": "a degree of consolidation",
        "level": "a level of the surface",
    },
    "residual",
)
_AT = time_key("design_at", "On")
_TARGETS = {
    "residual": (
        number_key("design_limit", "At most", "mm", "The most that may settle in the period."),
        time_key("residual_from", "From", more="Or one of the case's own times, such as load.surcharge.until."),
        time_key("residual_to", "To", "the end", AFTER_HELP),
    ),
    "degree": (number_key("design_degree", "At least", "%"), _AT),
    "level": (number_key("design_level", "At least", "m", "Without boreholes, the ground starts at level 0."), _AT),
}
_ON_PLATE = Key("design_on_plate", "Calibrate on the plate first", "switch", help="The file is that under Monitoring.")
_PROBABILITY = number_key("design_probability", "Probability", "%", "With which the target must be met, such as 90.")
_ONE_VERTICAL = (
    "the target is judged only{place}, and other verticals may settle more; see Section under Results, and to design "
    "for another, change “Vertical that is run” under Site"
)
_MOST_APPLIED = 8  # designs of a chart that each get a button


class Design(View):
    title = "Design"

    def __init__(self, workspace: Workspace, monitoring: Monitoring) -> None:
        super().__init__(workspace)
        self._monitoring = monitoring
        self._work: Computation[sg.Design] = workspace.computation()
        self._picture: Computation[str] = workspace.computation()

    def screen(self) -> Screen:
        parameters = study_parameters(self.workspace.table)
        groups, asked, missing = self._request(parameters)
        work, case = self._work, self.workspace.case
        screen = Screen(groups, work=work, call=asked, is_current=work.answers(self.question(asked)))
        start = partial(self.ask, work, asked, lambda design: design, again=True)
        screen.buttons = [Button("Find it", start, look="primary", enabled=bool(case) and not missing, hint=missing)]
        if design := work.result:
            units = self.workspace.state.units
            self._picture.ask((design, units), lambda _: picture_of(design.plot, units))
            screen.picture = (self._picture.answers((design, units)) and self._picture.result) or ""
            rows, summary = design_rows(design), design.summary()
            sought = parameters.get(summary["path"])
            screen.headline = (
                [] if design.designs else [(sought.label if sought else summary["path"], _verdict(design, rows[1][1]))]
            )
            screen.tables = [Rows(rows), Rows(design_table(design), headed=True)]
            if place := place_of(self.workspace.checked.result):
                screen.warnings.append(_ONE_VERTICAL.format(place=place))
            screen.warnings[:0] = [missing] if missing else []
            screen.remark(summary)
            screen.downloads = [csv_download("The design", "-design", design.to_csv)]
            designed = [(label, each.case) for label, each in _applicable(design)]
            for label, each in designed:
                screen.buttons.append(Button(label, partial(self.adopt, each), enabled=screen.is_current))
            if design.value is None and design.passing and sought and sought.path and not summary["calibration"]:
                screen.buttons.append(self._apply_lowest(design, sought, screen.is_current))
            screen.was_applied = any(self.was_adopted(each, work, asked) for _, each in designed)
            screen.is_current |= screen.was_applied
        elif not work.is_busy:
            screen.invitation = f"{_INVITATION}\n\n{missing}"
        return screen

    def _apply_lowest(self, design: sg.Design, sought: Parameter, enabled: bool) -> Button:
        """Where the trend turns there is no one answer, but the lowest value that passes may serve."""
        value = sought.at_least(design.passing[0][0])
        apply = partial(self.workspace.edit, partial(set_value, path=sought.path, value=value))
        return Button(f"Apply {value}, the lowest that passes", apply, enabled=enabled)

    def _request(self, parameters: dict[str, Parameter]) -> tuple[list[FieldGroup], Call, str]:
        """The forms, the call that they stand for, and what they still lack."""
        options = self.options
        usual = "drains.spacing" if "drains.spacing" in parameters else None
        sought = parameters.get(options.get("design_find", usual or ""))
        keys, find = [parameter_key("design_find", "Find", parameters, usual)], {}
        if sought:
            low, high = map(sought.written, sought.usual_range())
            self.follow("design_find", sought, {"design_low": low, "design_high": high})
            keys += [value_key("design_low", "Between", sought), value_key("design_high", "and", sought)]
            find = {sought.name: f"{options.get('design_low', '')}:{options.get('design_high', '')}"}
        kind = options.get(_TARGET.name, "residual")
        target = {"limit" if kind == "residual" else kind: options.get(_TARGETS[kind][0].name)}
        target |= {"residual": self.workspace.period} if kind == "residual" else {"at": options.get(_AT.name)}
        chart, for_each = self._chart(parameters)
        uncertainty, uncertain = self._uncertainty(parameters)
        groups = [
            options_group("What to find", keys, options),
            options_group("Target", (_TARGET, *_TARGETS[kind]), options),
            chart,
            uncertainty,
        ]
        asked = call("design", self.workspace.case_call, find=find, **target, for_each=for_each, **uncertain)
        start, end = (str(options.get(key, "")) for key in ("residual_from", "residual_to"))
        if kind == "residual" and end.startswith("+") and start[:1].isalpha():
            return groups, asked, "“To” cannot count from a time that the design may move. Give it a day or a date."
        needed = [*keys[1:], *_TARGETS[kind][:2]]
        empty = [f"“{key.label}”" for key in needed if key.name not in options] if sought else ["“Find”"]
        return groups, asked, f"Still to fill in: {', '.join(empty)}." if empty else ""

    def _chart(self, parameters: dict[str, Parameter]) -> tuple[FieldGroup, dict[str, str]]:
        keys, for_each = [parameter_key("design_for", "Repeat it for several of", parameters)], {}
        if other := parameters.get(self.options.get("design_for", "")):
            low, high = other.usual_range()
            self.follow(
                "design_for", other, {"design_values": [other.written(each) for each in (low, other.number, high)]}
            )
            keys.append(value_key("design_values", "Values", other, many=True))
            for_each = {other.name: ",".join(map(str, self.options.get("design_values", ())))}
        return options_group("Design chart", (), self.options, keys), for_each

    def _uncertainty(self, parameters: dict[str, Parameter]) -> tuple[FieldGroup, dict[str, Any]]:
        record = self._monitoring.plate.record_call()
        keys, vary = varied(self, "design_vary", "Uncertain constant", parameters, DISTRIBUTIONS)
        given: dict[str, Any] = {"vary": vary, "probability": self.options.get(_PROBABILITY.name)}
        if record and self.options.get(_ON_PLATE.name):
            given |= {"record": record, "instruments": self._monitoring.instruments()}
        usual = [_ON_PLATE, _PROBABILITY] if record else [_PROBABILITY] if vary else []
        rare = [*keys, *([] if usual else [_PROBABILITY])]
        return options_group("Uncertain soil", usual, self.options, rare), given

    def chapters(self) -> Iterator[Any]:
        if design := self._work.result:
            work, asked = self._work, self._request(study_parameters(self.workspace.table))[1]
            if (
                work.answers(self.question(asked))
                if design.value is None
                else self.was_adopted(design.case, work, asked)
            ):
                yield design


def _verdict(design: sg.Design, value: str) -> str:
    if design.value is not None:
        return value
    return f"{passing_text(design)} passes" if design.passing else "Nothing in this range passes"


def _applicable(design: sg.Design) -> list[tuple[str, sg.Design]]:
    if design.value is not None:
        return [("Apply to the case", design)]
    rows = zip(design_table(design)[1:], design.designs, strict=True)
    return [(f"Apply for {row[0]}", each) for row, each in rows if each.value is not None][:_MOST_APPLIED]
