"""The fields that say how a study varies some parameters: over values, or by a distribution."""

from collections.abc import Mapping

from ..editing.parameters import Parameter
from ..editing.schema import Key
from .fields import choice_key, number_key, parameter_key, value_key
from .screen import View

DISTRIBUTIONS = {
    "lognormal": "a lognormal distribution",
    "normal": "a normal distribution",
    "uniform": "a uniform distribution",
}
VALUES = {"range": "evenly spaced values", "list": "a list of values"}
_MOST = 6


def varied(
    view: View, prefix: str, label: str, parameters: Mapping[str, Parameter], ways: Mapping[str, str]
) -> tuple[list[Key], dict[str, str]]:
    """The fields, with one spare to choose a further parameter in, and the `vary` that they stand for."""
    slots = [f"{prefix} {slot}" for slot in range(_MOST)]
    count = max((at + 2 for at, slot in enumerate(slots) if slot in view.options), default=1)
    keys, vary = [], {}
    for number, slot in enumerate(slots[:count], 1):
        keys.append(parameter_key(slot, f"{label} {number}", parameters))
        if parameter := parameters.get(view.options.get(slot, "")):
            way = view.options.get(f"{slot} way", usual := next(iter(ways)))
            own = _keys(f"{slot} {way}", parameter, way)
            view.follow(slot, parameter, {key.name: value for key, value in own})
            keys += [choice_key(f"{slot} way", "By", ways, usual), *(key for key, _ in own)]
            vary[parameter.name] = _written(way, [view.options.get(key.name, "") for key, _ in own])
    return keys, vary


def _keys(slot: str, parameter: Parameter, way: str) -> list[tuple[Key, object]]:
    """Each with the value that it starts with."""
    low, high = map(parameter.written, parameter.usual_range())
    own = parameter.written(parameter.number)

    def value(label: str, many: bool = False) -> Key:
        return value_key(f"{slot} {label}", label, parameter, many)

    match way:
        case "list":
            return [(value("Values", many=True), [low, own, high])]
        case "range":
            return [(value("From"), low), (value("To"), high), (number_key(f"{slot} count", "How many", ""), 4)]
        case "uniform":
            return [(value("From"), low), (value("To"), high)]
    in_days = parameter._replace(origin=None)
    if way == "normal":
        spread = in_days.written(abs(parameter.number) / 5)
        return [(value("Mean"), in_days.written(parameter.number)), (value("Standard deviation"), spread)]
    sigma = number_key(f"{slot} sigma", "Sigma", "", "The standard deviation of the logarithm: 0.3 is about ±30 %.")
    return [(value("Median"), in_days.written(parameter.number)), (sigma, 0.3)]


def _written(way: str, values: list[object]) -> str:
    if way == "list":
        return ",".join(map(str, values[0])) if isinstance(values[0], list) else ""
    return ":".join(map(str, values)) if way == "range" else f"{way}({','.join(map(str, values))})"
