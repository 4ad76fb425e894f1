"""Keys and their values as the data that the forms draw."""

from collections.abc import Iterable, Mapping
from typing import Any

from ...inputs.measures import MOMENT, Measure
from ...inputs.model import keyword
from ..editing.entries import default_text, problem_with, text_of, unit_of
from ..editing.parameters import Parameter
from ..editing.schema import Key, Path

Field = dict[str, Any]
FieldGroup = dict[str, Any]
TIME_HELP = "It takes days, a time such as 2 year, or a date such as 2028-01-01."
AFTER_HELP = "With a plus sign, as in +20 year, it counts from the start of the period."


def field_id(path: Path) -> str:
    return ".".join(map(str, path))


def field(owner: str, path: Path, key: Key, value: object, unit: str | None = None, error: str = "") -> Field:
    """`owner` is `case` or `options`. The unit is by default that which the value is written in."""
    unit = unit_of(key, [value]) if unit is None else unit
    text = text_of(key, key.default if value is None and key.kind == "switch" else value, unit)
    if key.choices and text not in key.choices:
        text = next((choice for choice in key.choices if keyword(choice) == keyword(text)), text)
    if owner == "options" and key.choices is not None and value is not None and text not in key.choices:
        error = "this is no longer there; choose another"
    placeholder = default_text(key, unit)
    if key.choices is not None:
        placeholder = key.choices.get(placeholder, placeholder) or ("choose…" if key.required else "none")
        if not text and key.default in key.choices:
            text = str(key.default)
    return {
        "id": field_id(path),
        "owner": owner,
        "path": list(path),
        "label": key.label,
        "kind": key.kind,
        "text": text,
        "unit": unit,
        "placeholder": placeholder,
        "choices": None if key.choices is None else [list(choice) for choice in key.choices.items()],
        "required": key.required or key.default in (key.choices or ()),
        "help": key.help,
        "error": problem_with(key, value) or error,
    }


def options_group(title: str, keys: Iterable[Key], values: Mapping[str, Any], rare: Iterable[Key] = ()) -> FieldGroup:
    """The `rare` ones are folded away while they have no value."""
    fields = [field("options", (key.name,), key, values.get(key.name)) for key in keys]
    fields += [
        field("options", (key.name,), key, values.get(key.name)) | {"rare": key.name not in values} for key in rare
    ]
    return {"id": title, "kind": title, "title": title, "fields": fields}


def time_key(name: str, label: str, default: str | None = None, more: str = "") -> Key:
    """It has no measure of its own, since a study may take the path of one of the case's times too."""
    words = f"{TIME_HELP} {more}"
    return Key(name, label, "number", _AnyTime("day", dates=True), default=default, help=words.strip())


class _AnyTime(Measure):
    def read(self, value: object) -> Any:
        is_path = isinstance(value, str) and value.partition(".")[0].isalpha() and "." in value
        return value if is_path else MOMENT.read(value)


def number_key(name: str, label: str, unit: str, words: str = "", default: str | None = None) -> Key:
    return Key(name, label, "number", Measure(unit), default=default, help=words)


def choice_key(name: str, label: str, values: Mapping[str, str] | Iterable[str], default: str | None = None) -> Key:
    """A `default` that is not one of the values describes what happens when none is chosen."""
    labels = values if isinstance(values, Mapping) else {value: value for value in values}
    return Key(name, label, "choice", choices=labels, default=default)


def parameter_key(name: str, label: str, parameters: Mapping[str, Parameter], default: str | None = None) -> Key:
    return choice_key(name, label, {each.name: each.label for each in parameters.values()}, default)


def value_key(name: str, label: str, parameter: Parameter, many: bool = False) -> Key:
    """For other values of a parameter."""
    own = parameter.key.measure or Measure()
    words = "Part the values with semicolons. " if many else ""
    words += f"The case has {parameter.written(parameter.number)}." if parameter.path else "1 is the case as it is."
    return Key(name, label, "list" if many else "number", Measure(own.unit, dates=own.dates), help=words)


RESIDUAL_KEYS = (
    time_key("residual_from", "Residual from", "last change of load"),
    time_key("residual_to", "Residual to", "the end", AFTER_HELP),
)
