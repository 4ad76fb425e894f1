"""Records that are declared once, as classes, for the type checker, for numpy and for compiled code alike."""

import inspect
from functools import cache
from typing import Annotated, Protocol, TypeVar, get_args, get_origin

import numpy as np
from numpy.typing import DTypeLike, NDArray

Item = TypeVar("Item")

CACHE_LINE = 64  # bytes. A vector that lies across two lines takes twice as long to read or write

_SCALARS: dict[type, DTypeLike] = {float: np.float64, int: np.int64, bool: np.bool_}


class Row(Protocol[Item]):
    """An array inside a record: `Annotated[Row[float], CAPACITY]`. It has no length, and no negative indices."""

    def __getitem__(self, index: int, /) -> Item: ...

    def __setitem__(self, index: int, value: Item, /) -> None: ...


class Record:
    """A subclass's annotations are its fields: `float`, `int`, `bool`, another record, or a `Row` of one of those.

    It is never instantiated. numpy holds it by `dtype()`, and compiled code reaches its fields as attributes. Inherited
    fields come first, so a record can stand for its base.

    >>> class Point(Record):
    ...     depth: float
    ...     readings: Annotated[Row[float], 3]
    >>> Point.dtype().itemsize
    32
    """

    @classmethod
    @cache
    def dtype(cls) -> np.dtype[np.void]:
        """numpy refuses a name that is declared twice. Long rows, and records with rows, each begin a cache line."""
        fields = [_field(*each) for base in reversed(cls.__mro__) for each in inspect.get_annotations(base).items()]
        packed = np.dtype(fields, align=True)
        formats, offsets, end = [packed[name] for name, *_ in fields], [], 0
        for each in formats:
            is_long_row = each.shape and not each.itemsize % CACHE_LINE
            boundary = CACHE_LINE if is_long_row or has_rows(each) else each.alignment
            offsets.append(end + -end % boundary)
            end = offsets[-1] + each.itemsize
        layout = {"names": packed.names, "formats": formats, "offsets": offsets}
        return np.dtype({**layout, "itemsize": end + -end % packed.alignment}, align=True)  # type: ignore[no-any-return,call-overload]

    @classmethod
    def aligned(cls, index: int) -> NDArray[np.void]:
        """One record of zeros, in which those rows have the element with this index at the start of a line."""
        size = cls.dtype().itemsize
        memory = np.zeros(size + CACHE_LINE, np.uint8)
        start = -(memory.ctypes.data + 8 * index) % CACHE_LINE
        return memory[start : start + size].view(cls.dtype())


def has_rows(dtype: np.dtype[np.void]) -> bool:
    return any(dtype[name].shape or has_rows(dtype[name]) for name in dtype.names or ())


def _field(name: str, kind: type) -> tuple[str, DTypeLike, tuple[int, ...]]:
    shape: tuple[int, ...] = ()
    if get_origin(kind) is Annotated:
        row, capacity = get_args(kind)
        kind, shape = get_args(row)[0], (capacity,)
    return name, kind.dtype() if issubclass(kind, Record) else _SCALARS[kind], shape
