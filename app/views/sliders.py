"""Sliders on the numbers of the case."""

import math
from functools import partial

from nicegui import events

import softground as sg

from ...inputs.units import factor
from ..editing.changes import set_value
from ..editing.parameters import Parameter, parameters_of
from ..workspace import Slider, Workspace
from .elements import Sliders

_STEPS = 100  # at least, from one end to the other


class ParameterSliders:
    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self._element = Sliders().on("slide", self._slide).on("span", self._span).on("remove", self._remove)

    @property
    def _parameters(self) -> dict[str, Parameter]:
        """In the units that the sliders show."""
        with sg.display_units(self.workspace.state.units):
            return {} if self.workspace.syntax_error else parameters_of(self.workspace.table)

    def add(self, name: str) -> None:
        """For the first of a pair, such as the OCR at the top and at the base, the others of its list get one too."""
        for each in self._parameters.values():
            if each.name == name or (name.endswith(".0") and each.name.rpartition(".")[0] == name[:-2]):
                low, high = each.usual_range()
                self.workspace.state.sliders[each.name] = Slider(low=low, high=high, unit=each.unit)
        self.workspace.changed()

    def refresh(self) -> None:
        """One whose number is missing from the case is hidden, and comes back with it."""
        sliders = self.workspace.state.sliders
        parameters, items = self._parameters if sliders else {}, []
        for name, slider in sliders.items():
            if parameter := parameters.get(name):
                size = factor(slider.unit, parameter.unit) if slider.unit and parameter.unit else 1.0
                low, high = (float(f"{size * end:.4g}") for end in (slider.low, slider.high))
                step = 10.0 ** math.floor(math.log10((high - low) / _STEPS)) if high > low else 1.0
                span = {"low": low, "high": high, "step": max(step, 1) if parameter.origin else step}
                text = str(parameter.written(parameter.number))
                items.append(
                    {"id": name, "label": parameter.label, "text": text, "value": parameter.number, "adjustable": True}
                    | span
                )
        self._element.show(items=items)

    def _slide(self, event: events.GenericEventArguments) -> None:
        name, number, gesture = event.args
        if parameter := self._parameters.get(name):
            self.workspace.edit(
                partial(set_value, path=parameter.path, value=parameter.written(number)), (name, gesture)
            )

    def _span(self, event: events.GenericEventArguments) -> None:
        name, *ends = event.args
        if (parameter := self._parameters.get(name)) and None not in ends and ends[0] != ends[1]:
            self.workspace.state.sliders[name] = Slider(low=min(ends), high=max(ends), unit=parameter.unit)
        self._element.update()
        self.workspace.changed()

    def _remove(self, event: events.GenericEventArguments) -> None:
        self.workspace.state.sliders.pop(event.args, None)
        self.workspace.changed()
