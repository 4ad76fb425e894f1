"""The keys of a case, read from its models, so that the forms have every key of every table and law."""

import inspect
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import cache
from typing import Annotated, Any, Literal, NamedTuple, get_args, get_origin

from pydantic.fields import FieldInfo

from ...cases.case import Case
from ...constitutive import registry
from ...constitutive.law import Law
from ...inputs.measures import Measure
from ...inputs.model import Model, Named, keyword
from ...inputs.presentation.help import accepted, measures_in

Path = tuple[str | int, ...]
"""The keys and the row numbers that lead to a value in a case file."""
Table = Mapping[str, Any]
Kind = Literal["number", "list", "pairs", "text", "paragraph", "lines", "named", "choice", "switch"]
Nesting = Literal["law", "table", "rows", "by_layer"]


@dataclass(frozen=True)
class Key:
    """One key of a table, or one option of a study."""

    name: str
    label: str
    kind: Kind | Nesting = "text"
    measure: Measure | None = None
    """Of the number, or of each in a list."""
    second: Measure | None = None
    """Of the second number in each pair."""
    takes_one: bool = False
    """Whether a single value may stand for the list."""
    choices: Mapping[str, str] | None = None
    """The label of each value."""
    default: object = None
    required: bool = False
    help: str = ""
    model: type[Model] | None = None
    """Of the table, or of each row; for a law, the base class of its kind."""

    @property
    def unit(self) -> str:
        return self.measure.unit if self.measure else ""

    @property
    def symbol(self) -> str:
        """A heading for a narrow column: the symbol that ends the label, as in "Compression index, Cc"."""
        symbol = self.label.rpartition(", ")[2].partition(" = ")[0]
        is_symbol = ", " in self.label and len(symbol) < 6 and " " not in symbol
        return symbol if is_symbol else self.name.replace("_", " ").capitalize() if self.name[3:] else self.name


class Entry(NamedTuple):
    """A key at its place in a case, with the value that the file gives it, or None."""

    path: Path
    key: Key
    value: Any


class Group(NamedTuple):
    """The keys of one table or law."""

    path: Path
    title: str
    model: type[Model] | None
    entries: list[Entry]


@cache
def keys_of(model: type[Model]) -> dict[str, Key]:
    keys = (_key(model.file_keys.get(name, name), field) for name, field in model.model_fields.items())
    return {key.name: key for key in keys}


def _key(name: str, field: FieldInfo) -> Key:
    annotation = field.rebuild_annotation()
    parts, measures = list(_parts(annotation)), list(measures_in(annotation))
    model = next((each for each in parts if isinstance(each, type) and issubclass(each, Model)), None)
    options = [option for each in parts if get_origin(each) is Literal for option in get_args(each)]
    return Key(
        name,
        field.description or name.replace("_", " ").capitalize(),
        _kind(name, parts, model, bool(measures)),
        measure=measures[0] if measures else None,
        second=measures[-1] if measures else None,
        takes_one=any(each in (float, str) for each in _parts(annotation, into_lists=False)),
        choices={str(option): str(option).replace("_", " ") for option in options} or None,
        default=None if field.is_required() else field.get_default(call_default_factory=True, validated_data={}),
        required=field.is_required(),
        help=accepted(annotation),
        model=model,
    )


def _parts(annotation: Any, into_lists: bool = True) -> Iterator[Any]:
    """The annotation, and every type within it."""
    yield annotation
    origin, inner = get_origin(annotation), get_args(annotation)
    if origin is not Literal and (into_lists or origin not in (tuple, list)):
        for each in inner[:1] if origin is Annotated else inner:
            yield from _parts(each, into_lists)


def _kind(name: str, parts: list[Any], model: type[Model] | None, has_measure: bool) -> Kind | Nesting:
    origins = [get_origin(each) for each in parts]
    lists = origins.count(tuple) + origins.count(list)
    is_numeric = has_measure or any(each in (float, int, date) for each in parts)
    if model:
        return "law" if issubclass(model, Law) else "rows" if lists else "table"
    if Named in origins:
        return "by_layer" if has_measure else "named"
    if Literal in origins:
        return "choice"
    if lists:
        return "pairs" if lists > 1 else "list" if is_numeric or name == "at" else "lines"
    if is_numeric:
        return "number"
    return "switch" if bool in parts else "paragraph" if name == "notes" else "text"


@cache
def laws(kind: str) -> dict[str, type[Law]]:
    """Every law of a kind by its name, with those of the plug-ins, which are loaded before the workbench starts."""
    return dict(sorted(registry.every(kind).items()))


def _law_labels(kind: str) -> dict[str, str]:
    """softground's own laws say in a few words what they are."""
    return {
        name: f"{name}: {words}" if (words := vars(law).get("_in_words")) else name for name, law in laws(kind).items()
    }


def law_of(kind: str, table: object) -> type[Law] | None:
    return laws(kind).get(keyword(str(child(table, "law"))))


def about(model: type[Model] | None) -> str:
    """The model's own description, without its examples."""
    written = inspect.cleandoc(vars(model).get("__doc__") or "") if model else ""
    return " ".join(written.partition(">>>")[0].replace("`", "").split())


def spelling(table: Table, name: str) -> str:
    """How this table spells a key. A case file allows any letter case, and `layers` for `layer`."""
    return next((own for own in table if _plain(own) == _plain(name)), name)


def _plain(name: str) -> str:
    return Case.file_keys.get(keyword(name), keyword(name))


def child(node: object, step: str | int) -> Any:
    if isinstance(step, int):
        return node[step] if isinstance(node, list) and step < len(node) else None
    return node.get(spelling(node, step)) if isinstance(node, Mapping) else None


def value_at(table: Table, path: Path) -> Any:
    node: Any = table
    for step in path:
        node = child(node, step)
    return node


def rows_of(table: Table, name: str) -> list[Any]:
    return rows if isinstance(rows := child(table, name), list) else []


def groups(case: Table, path: Path, model: type[Model] | None, title: str) -> Iterator[Group]:
    """The table at `path`, and then the laws and the tables within it. A key that it should not have is listed too."""
    table, keys = value_at(case, path), keys_of(model) if model else {}
    nested = [key for key in keys.values() if key.kind in get_args(Nesting)]
    own = [key for key in keys.values() if key not in nested]
    for name in table if isinstance(table, Mapping) else ():
        if _plain(name) not in (*keys, "law"):
            own.append(Key(name, f"{name} (not a known key)", help="clear it to remove it"))
    yield Group(path, title, model, [Entry((*path, key.name), key, child(table, key.name)) for key in own])
    for key in nested if path else ():
        yield from groups_of_key(case, (*path, key.name), key)


def groups_of_key(case: Table, path: Path, key: Key) -> Iterator[Group]:
    table = value_at(case, path)
    if key.kind == "law":
        assert key.model and issubclass(key.model, Law)
        kind = key.model.kind
        choice = Key("law", "Law", "choice", choices=_law_labels(kind), help=f"a {kind} law")
        first, *others = groups(case, path, law_of(kind, table), key.label)
        yield first._replace(entries=[Entry((*path, "law"), choice, child(table, "law")), *first.entries])
        yield from others
    elif key.kind == "by_layer":
        layers = [str(child(layer, "name")) for layer in rows_of(case, "layer")]
        listed = table if isinstance(table, Mapping) else {}
        names = layers + [name for name in listed if keyword(name) not in map(keyword, layers)]
        each = [replace(key, name=name, label=name, kind="number", default=None, required=False) for name in names]
        yield Group(path, key.label, None, [Entry((*path, one.name), one, child(table, one.name)) for one in each])
    elif key.kind == "rows":
        for index in range(len(rows_of(case, key.name))):
            yield from groups(case, (*path, index), key.model, row_name(case, key.name, index))
    else:
        yield from groups(case, path, key.model, key.label)


def every_group(case: Table) -> Iterator[Group]:
    yield from groups(case, (), Case, "Case")
    for key in keys_of(Case).values():
        if key.model:
            yield from groups_of_key(case, (key.name,), key)


def row_name(case: Table, name: str, index: int) -> str:
    return str(value_at(case, (name, index, "name")) or f"{name.capitalize()} {index}")


def path_of(case: Table, place: str) -> Path:
    """From the place that an error names, such as `layer.peat.creep.a`, as far as that can be followed."""
    path: list[str | int] = []
    words = place.split(".")
    while words:
        node, length = value_at(case, tuple(path)), 1
        if isinstance(node, list):
            names = [keyword(str(child(row, "name"))) for row in node]
            lengths = [count for count in range(len(words), 0, -1) if keyword(".".join(words[:count])) in names]
            if lengths:  # a name may have dots in it
                length = lengths[0]
                path.append(names.index(keyword(".".join(words[:length]))))
            elif words[0].isdecimal():
                path.append(int(words[0]))
            else:
                break
        else:
            path.append(_plain(words[0]))
        words = words[length:]
    return tuple(path)


def is_same_path(one: Path, other: Path) -> bool:
    return [_plain(str(step)) for step in one] == [_plain(str(step)) for step in other]
