"""The base of everything that a user describes by keys: cases, their parts and laws."""

import re
from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from functools import lru_cache
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Self, TypeVar, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError
from pydantic_core import ErrorDetails

from .errors import InputError, suggestion
from .measures import Measure
from .presentation.help import Documented
from .units import Quantity, tidy

if TYPE_CHECKING:
    from .arrays import Condition

_Item = TypeVar("_Item")


class Rule(NamedTuple):
    """A condition between fields, the key to blame if it fails, and in `mend` how to fix that.

    `holds` is a bool, or in a sweep an array with one for each run.
    """

    holds: "Condition"
    key: str
    mend: str


@lru_cache(maxsize=4096)
def keyword(text: str) -> str:
    """A key or an option's value, in lower case and with underscores."""
    return re.sub(r"[ -]", "_", tidy(text).lower())


_MOST_SHOWN, _FIRST_SHOWN = 6, 3  # items of a list in a repr; and of a longer one
AnyCase = BeforeValidator(lambda value: keyword(value) if isinstance(value, str) else value)


class Named(tuple[_Item, ...]):
    """Values that go by names of the user's choosing. A file holds them as a table, and a path picks one by name."""

    names: tuple[str, ...]

    def __new__(cls, values: Iterable[_Item], names: Iterable[str] = ()) -> Self:
        self = super().__new__(cls, values)
        self.names = tuple(names)
        return self

    def of(self, name: str) -> _Item | None:
        return next((value for own, value in self.items() if keyword(own) == keyword(name)), None)

    def items(self) -> Iterator[tuple[str, _Item]]:
        return zip(self.names, self, strict=True)

    def __getitem__(self, key: Any) -> Any:
        return dict(self.items())[key] if isinstance(key, str) else super().__getitem__(key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Named) and dict(self.items()) == dict(other.items())

    def __hash__(self) -> int:
        return hash(frozenset(self.items()))

    def __repr__(self) -> str:
        return repr(dict(self.items()))


if TYPE_CHECKING:
    from pydantic._internal._model_construction import ModelMetaclass

    class _OwnConstructor(ModelMetaclass):
        """Makes type checkers use `Model.__init__`, which takes anything and checks it when it runs.

        pydantic's metaclass has them make a constructor from the fields' types. But those say what a field holds (a
        float), not what may be given ("9 m", a pint quantity). A subclass of that metaclass has no such effect.
        """

else:
    _OwnConstructor = Documented


class Model(BaseModel, metaclass=_OwnConstructor):
    """A frozen set of named values. Bad ones raise an `InputError` that names the key and says how to fix it."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    file_keys: ClassVar[Mapping[str, str]] = {}
    """Fields that a file spells differently."""
    _instead_of: ClassVar[Mapping[str, str]] = {}
    """What to do in place of keys that a user may expect, and that it does not have."""

    def __init__(self, /, **given: object) -> None:
        values = self._by_field(given)
        try:
            super().__init__(**values)
        except ValidationError as error:
            raise self._explain(error.errors()[0], values) from None
        for rule in self.rules():
            if not rule.holds:
                raise InputError(rule.mend, rule.key)

    def rules(self) -> Iterator[Rule]:
        """The conditions between fields. Write them with `&` and `|`, so that they also work on arrays."""
        return iter(())

    def given(self, *keys: str) -> list[str]:
        """Those of `keys` that have a value."""
        return [key for key in keys if getattr(self, key) is not None]

    def as_table(self) -> dict[str, Any]:
        """The values as a case file holds them, defaults left out."""
        keys = [key for key in type(self).model_fields if key in self.model_fields_set]
        return {self.file_keys.get(key, key): _written(getattr(self, key)) for key in self.given(*keys)}

    def __repr__(self) -> str:
        """The values that were given, as they were written."""
        keys = [key for key in type(self).model_fields if key in self.model_fields_set]
        return f"{type(self).__name__}({', '.join(f'{key}={_shown(getattr(self, key))}' for key in keys)})"

    def __str__(self) -> str:
        return repr(self)

    def __hash__(self) -> int:
        return hash(tuple(self.__dict__.values()))

    @classmethod
    def field_of(cls, key: str) -> str:
        """The field that `key` names, however it is spelt."""
        word = keyword(key)
        name = next((field for field, spelt in cls.file_keys.items() if spelt == word), word)
        if name not in cls.model_fields:
            known = [cls.file_keys.get(field, field) for field in cls.model_fields]
            raise InputError(f"unknown key; {cls._instead_of.get(word) or suggestion(word, known)}", key)
        return str(name)

    @classmethod
    def _by_field(cls, given: Mapping[str, object]) -> dict[str, object]:
        values: dict[str, object] = {}
        for key, value in given.items():
            if (name := cls.field_of(key)) in values:
                raise InputError("is given twice; keep one", key)
            values[name] = value
        return values

    @classmethod
    def _explain(cls, error: ErrorDetails, values: Mapping[str, object]) -> InputError:
        field, inner = str(error["loc"][0]), list(error["loc"][1:])
        items = values.get(field)
        if inner and isinstance(items, list | tuple) and isinstance(item := items[int(inner[0])], Mapping):
            inner[0] = next((tidy(str(name)) for key, name in item.items() if keyword(str(key)) == "name"), inner[0])
        place = ".".join(str(part) for part in (cls.file_keys.get(field, field), *inner))
        cause = error.get("ctx", {}).get("error")
        if isinstance(cause, InputError):
            return InputError(cause.problem, f"{place}.{cause.place}".rstrip("."))
        match error["type"]:
            case "missing":
                measure = measure_of(cls, field)
                unit = f" with a unit such as {measure.unit}" if measure and measure.unit else ""
                return InputError(f"is missing; add it{unit}", place)
            case "literal_error":
                options = re.findall(r"'([^']*)'", error["ctx"]["expected"])
                return InputError(f"{error['input']!r} is not known; {suggestion(error['input'], options)}", place)
            case "tuple_type":
                return InputError("must be a list: [a, b] for values, or [[double brackets]] for tables", place)
            case "model_type":
                return InputError("must be a table of keys and values", place)
        return InputError(f"{error['msg'].replace('Input should', 'must')}, not {str(error['input'])[:40]!r}", place)


def measure_of(model: type[Model], field: str) -> Measure | None:
    """The unit and range of a numeric field, or of each item in a list of numbers."""
    pending = [*model.model_fields[field].metadata, model.model_fields[field].annotation]
    while pending:
        if isinstance(item := pending.pop(), Measure):
            return item
        pending.extend(get_args(item))
    return None


def _shown(value: object) -> str:
    if isinstance(value, Named):
        return repr(_written(value))
    if isinstance(value, tuple):
        is_long = len(value) > _MOST_SHOWN
        items = [*map(_shown, value[:_FIRST_SHOWN]), f"… {len(value)} in all"] if is_long else map(_shown, value)
        return f"[{', '.join(items)}]"
    if isinstance(value, date):
        return repr(str(value))
    return repr(value.text if isinstance(value, Quantity) else value)


def _written(value: object) -> object:
    if isinstance(value, Model):
        return value.as_table()
    if isinstance(value, Named):
        return {name: _written(item) for name, item in value.items()}
    if isinstance(value, tuple):
        return [_written(item) for item in value]
    return value.text if isinstance(value, Quantity) else value
