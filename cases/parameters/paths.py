"""Parameter paths, such as `layer.peat.creep.a`: reading them, and making copies with other values."""

import re
from collections.abc import Iterator, Mapping
from numbers import Real
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np

from ...inputs.errors import InputError, located, suggestion
from ...inputs.measures import Measure
from ...inputs.model import Model, Named, Rule, keyword, measure_of
from ...inputs.units import Quantity

AnyModel = TypeVar("AnyModel", bound=Model)
Steps = tuple[str | int, ...]
Changes = Mapping[Steps, object]


class Target(NamedTuple):
    """What a path points at."""

    steps: Steps
    value: Any
    measure: Measure | None


def resolve(root: Model, path: str) -> Target:
    """An item of a list is picked by its name or by its number from 0."""
    node: Any = root
    words, measure = path.split("."), None
    steps: list[str | int] = []
    while words:
        if isinstance(node, Model):
            try:
                field = node.field_of(words.pop(0))
            except InputError as error:
                raise InputError(f"'{error.place}' is an {error.problem}", path) from None
            steps.append(field)
            node, measure = getattr(node, field), measure_of(type(node), field)
        elif isinstance(node, tuple):
            with located(place=path):
                index, words = _pick(node, words)
            steps.append(index)
            node = node[index]
        else:
            raise InputError(f"the case has nothing under '{steps[-1]}'; add that, or correct the path", path)
    return Target(tuple(steps), node, None if isinstance(node, tuple) else measure)


def numeric(root: Model, path: str) -> tuple[Target, Measure]:
    """As `resolve`, for a path that must lead to a number."""
    target = resolve(root, path)
    if type(target.value) is tuple and target.value and isinstance(target.value[0], float):
        count = "two" if len(target.value) == 2 else len(target.value)
        fix = f"give {path}.0 for the first, or {path}.1; or {path}.* for one factor on all"
        raise InputError(f"holds {count} values; {fix}", path)
    if target.measure is None:
        raise InputError("is not a number; give a path that ends in one, like layer.peat.thickness", path)
    if target.steps[:2] in (("analysis", "end"), ("analysis", "times")):
        raise InputError("all runs share their output times; vary something else", path)
    return target, target.measure


def time_at(root: Model, moment: object) -> Target | None:
    """What `moment` points at, if it is written as a path and not as a time."""
    if not (isinstance(moment, str) and re.match(r"\s*[A-Za-z]+\.", moment)):
        return None
    target = resolve(root, moment.strip())
    if not (target.measure and target.measure.dates):
        raise InputError("is not a time; give a path like load.surcharge.until, or a day or a date", moment)
    return target


def _pick(items: tuple[object, ...], words: list[str]) -> tuple[int, list[str]]:
    given = items.names if isinstance(items, Named) else [getattr(item, "name", None) for item in items]
    names = [keyword(name or "") for name in given]
    for length in range(len(words), 0, -1):  # a name may have dots in it
        if (name := keyword(".".join(words[:length]))) and name in names:
            return names.index(name), words[length:]
    if words[0].isdecimal() and int(words[0]) < len(items):
        return int(words[0]), words[1:]
    named = [name for name in names if name]
    fix = suggestion(words[0], named) if named else f"there are {len(items)}, numbered from 0"
    raise InputError(f"the case has no '{words[0]}'; {fix}")


def with_values(root: AnyModel, values: Mapping[str, object]) -> AnyModel:
    """A checked copy."""
    changes = {}
    for path, value in values.items():
        steps, _, measure = resolve(root, path)
        if isinstance(value, Real) and not isinstance(value, bool | Quantity) and measure and measure.unit:
            value = Quantity(cast(float, value), measure.unit)
        changes[steps] = value
    return type(root)(**_opened(root, changes))


def _opened(node: Any, changes: Changes) -> Any:
    """`node` with the changes, and with every part that holds one turned back into a table to be checked again."""
    if () in changes:
        return changes[()]
    parts = {step: _opened(_child(node, step), inner) for step, inner in _by_step(changes).items()}
    if isinstance(node, Named):
        return {name: parts.get(index, item) for index, (name, item) in enumerate(node.items())}
    if isinstance(node, tuple):
        return [parts.get(index, item) for index, item in enumerate(node)]
    law = {"law": node.name} if hasattr(node, "kernel") else {}
    return {**law, **{key: vars(node)[key] for key in node.model_fields_set}, **parts}


def with_arrays(root: AnyModel, changes: Changes) -> AnyModel:
    """An unchecked copy whose numbers may be arrays, with one value for each run of an ensemble."""
    changed: AnyModel = _replaced(root, changes)
    return changed


def _replaced(node: Any, changes: Changes) -> Any:
    if () in changes:
        return changes[()]
    parts = {step: _replaced(_child(node, step), inner) for step, inner in _by_step(changes).items()}
    if isinstance(node, tuple):
        items = [parts.get(index, item) for index, item in enumerate(node)]
        return Named(items, node.names) if isinstance(node, Named) else tuple(items)
    return node.model_copy(update=parts)


def ensemble_rules(node: Any, changes: Changes, place: str = "") -> Iterator[Rule]:
    """Every range and rule that the changes made by `with_arrays` could break, innermost first."""
    for step, inner in _by_step(changes).items():
        child = _child(node, step)
        word = node.file_keys.get(step, step) if isinstance(step, str) else step
        key = f"{place}{(isinstance(step, int) and getattr(child, 'name', None)) or word}"
        if isinstance(step, str) and (measure := measure_of(type(node), step)):
            for value in _numbers(child):
                yield Rule(measure.admits(np.asarray(value)), key, measure.demand)
        elif () not in inner:
            yield from ensemble_rules(child, inner, f"{key}.")
    if isinstance(node, Model):
        yield from (Rule(holds, f"{place}{key}", fix) for holds, key, fix in node.rules())


def _numbers(value: object) -> list[object]:
    return [number for item in value for number in _numbers(item)] if isinstance(value, tuple) else [value]


def _child(node: Any, step: str | int) -> Any:
    return node[step] if isinstance(step, int) else getattr(node, step)


def _by_step(changes: Changes) -> dict[str | int, dict[Steps, object]]:
    groups: dict[str | int, dict[Steps, object]] = {}
    for steps, value in changes.items():
        groups.setdefault(steps[0], {})[steps[1:]] = value
    return groups
