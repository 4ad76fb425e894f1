"""A result as one line of text, and as a table of its figures."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, ClassVar

from ..plain_strings import PlainAttributes, returns_plain_strings
from .html import Table, clipped, counted, page

LONGEST_HEADLINE = 160  # characters: two lines of a terminal
_SHORT_LIST = 4  # items; a longer list is only counted
_REMARKS = ("warnings", "notes", "warning_codes", "note_codes")


class Summarised(PlainAttributes):
    """Gives a result its repr and its HTML, from its `summary()` unless it says otherwise.

    It also makes the notices in that summary plain strings.
    """

    _leading: ClassVar[tuple[str, ...]] = ()
    """The figures that the repr gives; by default the first few."""

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if "summary" in vars(cls):
            cls.summary = returns_plain_strings(vars(cls)["summary"])  # type: ignore[attr-defined]
        if "__repr__" not in vars(cls):  # `dataclass` would write one, since it keeps only a class's own
            cls.__repr__ = Summarised.__repr__  # type: ignore[method-assign]

    def _figures(self) -> Mapping[str, Any]:
        """By names that end in their units, with any `warnings` and `notes`. They must be quick to find."""
        figures: Mapping[str, Any] = self.summary()  # type: ignore[attr-defined]
        return figures

    def _headline(self) -> str:
        rows = dict(_flattened(self._figures()))
        names = [name for name in self._leading if name in rows] or list(rows)[:_SHORT_LIST]
        return ", ".join(f"{name}={rows[name]}" for name in names)

    def _cautions(self) -> Sequence[str]:
        warnings: Sequence[str] = self._figures().get("warnings", getattr(self, "warnings", ()))
        return warnings

    def __repr__(self) -> str:
        count = len(self._cautions())
        warned = f"; {counted(count, 'warning')}" if count else ""
        return f"<{type(self).__name__}: {clipped(self._headline(), LONGEST_HEADLINE)}{warned}>"

    def _repr_html_(self) -> str:
        figures = self._figures()
        listed = {name: items for name, items in figures.items() if _is_table(items)}
        tables = [Table((), list(_flattened({name: figures[name] for name in figures if name not in listed})))]
        tables += [_tabulated(items) for items in listed.values()]
        tables.append(Table(["Notes"], [[note] for note in figures.get("notes", ())]))
        return page(type(self).__name__, tables, self._cautions())


def _is_table(value: object) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(item, Mapping) for item in value)


def _tabulated(items: list[Mapping[str, object]]) -> Table:
    """A row for each item, without what is nested in it."""
    names = list(dict.fromkeys(name for item in items for name, value in item.items() if _is_single(value)))
    return Table(names, [[_written(item.get(name)) for name in names] for item in items])


def _is_single(value: object) -> bool:
    return isinstance(value, str | int | float)


def _flattened(figures: Mapping[str, object], prefix: str = "") -> Iterator[tuple[str, str]]:
    for name, value in figures.items():
        if isinstance(value, Mapping):
            yield from _flattened(value, f"{prefix}{name}.")
        elif name not in _REMARKS and (text := _written(value)):
            yield f"{prefix}{name}", text


def _written(value: object) -> str:
    if isinstance(value, list | tuple):
        short = len(value) <= _SHORT_LIST and all(map(_is_single, value))
        return ", ".join(map(_written, value)) if short else f"[{counted(len(value), 'item')}]"
    if isinstance(value, float):
        return f"{value:z.4g}" if abs(value) < 1e3 else f"{value:.6g}"
    return "" if value is None else str(value)
