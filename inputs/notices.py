"""Warnings and notes. Each is a sentence for people, which also holds a code and its quantities for programs."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from string import Formatter
from typing import Self, TypedDict

import numpy as np

from .errors import InputError

Conversion = Callable[[float, str, str], tuple[str, str]]
"""From a number, its format and its unit, to the number and the unit as they are to be read."""


class Notice(str):
    """A warning, a note or a reason. It is its own sentence, in metric units, so it serves wherever text does.

    The template is a format string. A unit after a field's format marks a quantity that follows the display units; a
    unit in square brackets is converted too, but is not written. A list is joined with commas, and a quantity may be
    another notice. Names and other text from a user go in as quantities, never into the template. Only the units
    that presentation/units.py lists are converted: `m` becomes ft, and `mm` inches.

    >>> warning = Notice("extrapolated", "it runs from {low:.3g [kPa]} to {high:.3g kPa}", low=10.04, high=99.96)
    >>> warning, warning.code, warning.quantities["low"]
    ('it runs from 10 to 100 kPa', 'extrapolated', 10.04)
    >>> warning.about("layer 'peat'")
    "layer 'peat': it runs from 10 to 100 kPa"
    """

    code: str
    template: str
    quantities: Mapping[str, object]
    subject: str
    """What it is about, such as a layer or a plate. It is written first, and may itself be a notice."""
    option: str
    """What to type on the command line to change the matter. It is written last, and left out of reports."""

    def __new__(cls, code: str, template: str, /, *, subject: str = "", option: str = "", **quantities: object) -> Self:
        self = super().__new__(cls, _Writer(_as_held).sentence(template, quantities, subject, option))
        self.code, self.template, self.quantities = code, template, quantities
        self.subject, self.option = subject, option
        return self

    def __getnewargs_ex__(self) -> tuple[tuple[str, str], dict[str, object]]:
        return (self.code, self.template), {"subject": self.subject, "option": self.option, **self.quantities}

    @classmethod
    def of(cls, text: str, code: str = "other") -> "Notice":
        """For text that comes from outside, such as a user's law or case file. A notice stays as it is."""
        return text if isinstance(text, Notice) else cls(code, "{text}", text=text)

    @classmethod
    def of_error(cls, error: InputError, code: str) -> "Notice":
        """An error as the reason why one of several results is missing. It leaves out the file, which they share."""
        return cls.of(error.args[0], code).about(error.place)

    def about(self, subject: str) -> "Notice":
        """The same notice, said of `subject`, which goes before any subject that it has."""
        if self.subject:
            subject = Notice("subject", "{outer}: {inner}", outer=subject, inner=self.subject)
        return Notice(self.code, self.template, subject=subject, option=self.option, **self.quantities)

    def without_option(self) -> "Notice":
        return Notice(self.code, self.template, subject=self.subject, option="", **self.quantities)

    def converted(self, conversion: Conversion) -> str:
        """The sentence with its quantities in other units."""
        return _Writer(conversion).sentence(self.template, self.quantities, self.subject, self.option)


def _as_held(number: float, form: str, unit: str) -> tuple[str, str]:
    return format(number, form), unit


class _Writer(Formatter):
    def __init__(self, conversion: Conversion) -> None:
        self.conversion = conversion

    def sentence(self, template: str, quantities: Mapping[str, object], subject: str, option: str) -> str:
        text = "; ".join(filter(None, [self.vformat(template, (), quantities), option]))
        return f"{self.format_field(subject, '')}: {text}" if subject else text

    def format_field(self, value: object, format_spec: str) -> str:
        if isinstance(value, Notice):
            return self.sentence(value.template, value.quantities, value.subject, value.option)
        if isinstance(value, list | tuple):
            return ", ".join(self.format_field(item, format_spec) for item in value)
        form, _, unit = format_spec.partition(" ")
        if not unit or not isinstance(value, int | float | np.integer | np.floating):
            return format(value, form)
        number, written_unit = self.conversion(float(value), form, unit.strip("[]"))
        return number if unit.startswith("[") else f"{number} {written_unit}"


class Remarks(TypedDict):
    """The keys of a summary that hold its notes and warnings. The codes are in the order of the sentences."""

    notes: list[str]
    note_codes: list[str]
    warnings: list[str]
    warning_codes: list[str]


def remarks(notes: Iterable[str] = (), warnings: Iterable[str] = ()) -> Remarks:
    """Those keys. Plain text, as a user may give to a result's constructor, has the code `other`."""
    noted, warned = ([Notice.of(text) for text in texts] for texts in (notes, warnings))
    return {
        "notes": list(noted),
        "note_codes": [note.code for note in noted],
        "warnings": list(warned),
        "warning_codes": [warning.code for warning in warned],
    }


def merged(notices: Iterable[tuple[str, Iterable[str]]]) -> list[Notice]:
    """From pairs of a name and its notices: each notice once, after its names unless they all have it."""
    everyone, owners = set(), defaultdict[Notice, list[str]](list)
    for name, own in notices:
        everyone.add(name)
        for notice in own:
            owners[Notice.of(notice)].append(name)
    return [
        notice if set(names) == everyone else notice.about(", ".join(dict.fromkeys(names)))
        for notice, names in owners.items()
    ]
