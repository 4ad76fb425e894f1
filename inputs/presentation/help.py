"""What `help` shows of a model: its keys, with their units, defaults and ranges."""

import inspect
from collections.abc import Iterator
from datetime import date
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from ..measures import Measure

_OWN_DOCSTRING: Any = vars(type)["__doc__"]
_HEADINGS = ("Key", "Unit", "Default", "Takes")
_WORDS = {str: "text", bool: "True or False", date: "a date", float: "a number", int: "a whole number"}


class Documented(type(BaseModel)):  # type: ignore[misc]
    """The metaclass of models. It writes their help when that is asked for, and adds nothing to the class itself."""

    @property
    def __doc__(cls) -> str:
        written = inspect.cleandoc(vars(cls).get("__doc__") or "")
        return "\n\n".join(part for part in (_key_table(cls.model_fields), written) if part)

    @__doc__.setter
    def __doc__(cls, text: str) -> None:
        _OWN_DOCSTRING.__set__(cls, text)

    @property
    def __signature__(cls) -> inspect.Signature:
        """Without pydantic's annotations, which fill a screen, and say what a field holds and not what it takes."""
        kind, empty = inspect.Parameter.KEYWORD_ONLY, inspect.Parameter.empty
        return inspect.Signature(
            [
                inspect.Parameter(name, kind, default=empty if field.is_required() else _default(field))
                for name, field in cls.model_fields.items()
            ]
        )

    @__signature__.setter
    def __signature__(cls, signature: Any) -> None:
        """pydantic offers its own."""

    def __dir__(cls) -> list[str]:
        """`help` lists these, so pydantic's members and Python's are left out."""
        hidden = {*dir(BaseModel), "model_config"}
        return [name for name in super().__dir__() if name not in hidden and not name.startswith("__")]


def _default(field: FieldInfo) -> Any:
    return field.get_default(call_default_factory=True, validated_data={})


def _key_table(fields: dict[str, FieldInfo]) -> str:
    if not fields:
        return ""
    rows = [_HEADINGS, *(_row(name, field) for name, field in fields.items())]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    if united := next((row for row in rows[1:] if row[1]), None):
        lines += ["", f'A key with a unit takes text such as "2 {united[1]}", in any like unit, or a pint quantity.']
    return "\n".join(lines)


def _row(name: str, field: FieldInfo) -> tuple[str, str, str, str]:
    annotation = field.rebuild_annotation()
    unit = ", ".join(dict.fromkeys(measure.unit for measure in measures_in(annotation) if measure.unit))
    if field.is_required():
        default = "required"
    else:
        value = _default(field)
        default = "-" if value is None else f"{value:g}" if isinstance(value, float) else repr(value)
    switch = f"{_WORDS[bool]}, or " if unit and isinstance(field.default, bool) else ""
    return name, unit, default, "; ".join(filter(None, [field.description, switch + accepted(annotation)]))


def measures_in(annotation: Any) -> Iterator[Measure]:
    if isinstance(annotation, Measure):
        yield annotation
    for inner in get_args(annotation):
        yield from measures_in(inner)


def accepted(annotation: Any) -> str:
    """What a field with this annotation takes, in words."""
    origin, inner = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        measure = next((each for each in inner[1:] if isinstance(each, Measure)), None)
        return measure.accepts if measure else accepted(inner[0])
    if origin is Literal:
        return " or ".join(map(repr, inner))
    if origin in (tuple, list):
        items = "; ".join(dict.fromkeys(accepted(each) for each in inner if each is not ...))
        return f"{'a list' if origin is list or ... in inner else f'{len(inner)} values'} ({items})"
    if inner:
        return " or ".join(accepted(each) for each in inner if each is not type(None))
    return _WORDS.get(annotation) or getattr(annotation, "__name__", "")
