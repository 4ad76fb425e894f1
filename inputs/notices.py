"""Warnings and notes. Each is a sentence for people, which also holds a code and its quantities for programs."""

import json
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from string import Formatter
from typing import TYPE_CHECKING, Any, ParamSpec, Self, TypedDict, TypeVar, cast

import numpy as np

from .errors import InputError

_Value = TypeVar("_Value")
_Arguments = ParamSpec("_Arguments")

Conversion = Callable[[float, str, str], tuple[str, str]]
"""From a number, its format and its unit, to the number and the unit as they are to be read."""


class Notice(str):
    """A warning, a note or a reason. It is its own sentence, in metric units, so it serves wherever text does.

    The template is a format string. A unit after a field's format marks a quantity that follows the display units; a
    unit in square brackets is converted too, but is not written. A list is joined with commas, and a quantity may be
    another notice. Names and other text from a user go in as quantities, never into the template.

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


_SENTENCES = {"warnings", "notes", "reason", "reasons", "skipped", "flags"}  # the attributes that may hold notices
_keeps_notices = ContextVar("keeps_notices", default=False)


@contextmanager
def keeping_notices() -> Iterator[None]:
    """Within this a result gives its sentences as notices. Outside it they are exact strings, for a user's program.

    h5py and PyYAML refuse a subclass of `str`. So a function that passes one result's sentences on to another, or to a
    report or a file, is decorated with this.
    """
    token = _keeps_notices.set(True)
    try:
        yield
    finally:
        _keeps_notices.reset(token)


def _handed_out(value: _Value) -> _Value:
    """A value with exact strings in place of its notices, unless those are being kept."""
    return value if _keeps_notices.get() else cast(_Value, _without_notices(value))


def handing_out(function: Callable[_Arguments, _Value]) -> Callable[_Arguments, _Value]:
    """Decorates a function that reads notices, and returns them to a user's program."""

    @wraps(function)
    def plain(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> _Value:
        with keeping_notices():
            found = function(*arguments, **options)
        return _handed_out(found)

    return plain


class HoldsNotices:
    """The base of a case and of each result. It hands out the sentences in their attributes as exact strings."""

    if not TYPE_CHECKING:  # or mypy would allow any attribute

        def __getattribute__(self, name: str) -> object:
            value = object.__getattribute__(self, name)
            return _handed_out(value) if name in _SENTENCES else value


def _without_notices(value: object) -> object:
    if isinstance(value, dict):
        return {_without_notices(key): _without_notices(item) for key, item in value.items()}
    if type(value) is list or type(value) is tuple:
        return type(value)(map(_without_notices, value))
    return str(value) if isinstance(value, Notice) else value


def encode(notices: Iterable[str]) -> str:
    """Notices as JSON, with their codes, templates and quantities, for a stored file."""
    return json.dumps([_encoded(Notice.of(text)) for text in notices], ensure_ascii=False)


def decode(sentences: Sequence[str], encoded: str | None) -> tuple[Notice, ...]:
    """Stored sentences as notices. A file from 0.2.0 or before has the sentences alone, which get the code `other`.

    A file's template is not trusted: it is used only if it has plain fields and gives the stored sentence.
    """
    try:
        known = {notice: notice for notice in json.loads(encoded or "[]", object_hook=_decoded)}
    except (ValueError, TypeError, LookupError):
        known = {}
    return tuple(Notice.of(known.get(sentence, sentence)) for sentence in sentences)


def _encoded(value: object) -> object:
    if isinstance(value, Notice):
        quantities = [[name, _encoded(each)] for name, each in value.quantities.items()]
        parts = {"code": value.code, "template": value.template, "option": value.option}
        return {**parts, "subject": _encoded(value.subject), "quantities": quantities}
    if isinstance(value, list | tuple):
        return [_encoded(item) for item in value]
    if isinstance(value, np.generic):
        return value.item()
    return value if isinstance(value, str | int | float) else str(value)


_LONGEST_FORMAT = 3  # digits in a field's format, so that a file cannot ask for a vast width


def _decoded(stored: dict[str, Any]) -> Notice:
    for _, name, format_spec, _ in Formatter().parse(stored["template"]):
        form = (format_spec or "").partition(" ")[0]
        is_short = "{" not in form and sum(map(str.isdigit, form)) <= _LONGEST_FORMAT
        if name is not None and not (name.isidentifier() and is_short):
            raise ValueError(f"{name!r} is not a plain field")
    quantities = dict(stored["quantities"])
    return Notice(stored["code"], stored["template"], subject=stored["subject"], option=stored["option"], **quantities)
