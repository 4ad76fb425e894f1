"""A numba type for a large record of arrays, whose elements are reached by bare pointer arithmetic.

numba's own record arrays wrap negative indices round. That test keeps every loop from using vector instructions, and
its code doubles the time to compile. Here `block.name[i]` is one load, and only the checked build tests `i`.

A loop also needs to know that its arrays do not overlap. Within one record, that follows from their fixed offsets.
Between records, each load and store names its record for LLVM's type-based alias analysis.
"""

import ctypes
import operator
from collections.abc import Callable
from typing import TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.typing import Signature
from numba.core.typing.templates import AttributeTemplate

from .kernels import CHECKED, Intrinsic, compiled_as
from .plain import View
from .records import Record, has_rows

Opened = TypeVar("Opened", bound=Record)

_BYTES = ir.IntType(8).as_pointer()


class Block(types.Type):  # type: ignore[misc]
    """A pointer to a record."""

    def __init__(self, name: str, layout: np.dtype[np.void]) -> None:
        super().__init__(name)
        fields = (layout.fields or {}).items()
        self.fields = {field: (self._kind(field, dtype), offset) for field, (dtype, offset, *_) in fields}

    def _kind(self, field: str, dtype: np.dtype[np.void]) -> types.Type:
        if dtype.shape:
            return _Row(self, field, dtype)
        return Block(f"{self.name}.{field}", dtype) if has_rows(dtype) else numba.from_dtype(dtype)


class _Row(types.Type):  # type: ignore[misc]
    """A pointer to the first element of one of a block's arrays."""

    def __init__(self, block: Block, field: str, dtype: np.dtype[np.void]) -> None:
        self.item, self.capacity, self.region = numba.from_dtype(dtype.base), dtype.shape[0], f"rows of {block.name}"
        self.label = f"{field}[{self.capacity}]"
        # A block's rows of one item are one type, so a function that takes a row is not compiled again for each.
        super().__init__(f"{self.label if CHECKED else self.item} in {block.name}")


extending.register_model(Block)(extending.models.OpaqueModel)
extending.register_model(_Row)(extending.models.OpaqueModel)


def opener(record: type[Opened]) -> Callable[[int], Opened]:
    """A compiled function from an address to the record there."""
    layout = record.dtype()

    def definition(typing: object, address: types.Type) -> Intrinsic:
        signature = Block(record.__name__, layout)(types.uintp)
        return signature, lambda _, builder, __, given: builder.inttoptr(given[0], _BYTES)

    @compiled_as(definition)
    def open_at(address: int) -> Opened:
        memory = memoryview((ctypes.c_byte * layout.itemsize).from_address(address))
        return cast(Opened, View(np.frombuffer(memory, layout)[0]))

    return open_at


class _Place:
    """Where a field or an element is. Places in different regions never overlap."""

    def __init__(self, context: BaseContext, builder: ir.IRBuilder, kind: types.Type, pointer: ir.Value, region: str):
        self.context, self.builder, self.kind, self.pointer, self.region = context, builder, kind, pointer, region

    def load(self) -> ir.Value:
        if isinstance(self.kind, Block | _Row):
            return self.pointer
        if isinstance(self.kind, types.Record):
            return self._typed_pointer()
        data = self._in_region(self.builder.load(self._typed_pointer()))
        return self.context.get_data_as_value(self.builder, self.kind, data)

    def store(self, value: ir.Value, given: types.Type) -> ir.Value:
        context, builder, kind = self.context, self.builder, self.kind
        if isinstance(kind, types.Record):
            cgutils.raw_memcpy(builder, self.pointer, value, context.get_constant(types.intp, kind.size), 1)
        else:
            data = context.get_value_as_data(builder, kind, context.cast(builder, value, given, kind))
            self._in_region(builder.store(data, self._typed_pointer()))
        return context.get_dummy_value()

    def _typed_pointer(self) -> ir.Value:
        return self.builder.bitcast(self.pointer, self.context.get_data_type(self.kind).as_pointer())

    def _in_region(self, access: ir.Instruction) -> ir.Instruction:
        node, start = self.builder.module.add_metadata, ir.IntType(64)(0)
        region = node([self.region, node(["softground"]), start])
        access.set_metadata("tbaa", node([region, region, start]))
        return access


def _field(context: BaseContext, builder: ir.IRBuilder, block: Block, pointer: ir.Value, name: str) -> _Place:
    kind, offset = block.fields[name]
    pointer = builder.gep(pointer, [context.get_constant(types.intp, offset)], inbounds=True)
    return _Place(context, builder, kind, pointer, f"numbers of {block.name}")


def _element(context: BaseContext, builder: ir.IRBuilder, call: Signature, given: list[ir.Value]) -> _Place:
    row, index = call.args[0], context.cast(builder, given[1], call.args[1], types.intp)
    if CHECKED:
        with cgutils.if_unlikely(builder, builder.icmp_unsigned(">=", index, index.type(row.capacity))):
            context.call_conv.return_user_exc(builder, IndexError, (f"an index is outside {row.label}",))
    items = builder.bitcast(given[0], context.get_data_type(row.item).as_pointer())
    return _Place(context, builder, row.item, builder.gep(items, [index], inbounds=True), row.region)


@extending.infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = Block

    def generic_resolve(self, block: Block, name: str) -> types.Type | None:
        return block.fields[name][0] if name in block.fields else None


def _type_getting(row: types.Type, index: types.Type) -> Signature | None:
    return row.item(row, types.intp) if isinstance(row, _Row) and isinstance(index, types.Integer) else None


def _type_setting(row: types.Type, index: types.Type, value: types.Type) -> Signature | None:
    return types.none(row, types.intp, types.unliteral(value)) if _type_getting(row, index) else None


def _set_field(context: BaseContext, builder: ir.IRBuilder, call: Signature, given: list[ir.Value], name: str) -> None:
    _field(context, builder, call.args[0], given[0], name).store(given[1], call.args[1])


def _set_item(context: BaseContext, builder: ir.IRBuilder, call: Signature, given: list[ir.Value]) -> ir.Value:
    return _element(context, builder, call, given).store(given[2], call.args[2])


extending.type_callable(operator.getitem)(lambda typing: _type_getting)
extending.type_callable(operator.setitem)(lambda typing: _type_setting)
extending.lower_getattr_generic(Block)(lambda *arguments: _field(*arguments).load())
extending.lower_setattr_generic(Block)(_set_field)
extending.lower_builtin(operator.getitem, _Row, types.Integer)(lambda *arguments: _element(*arguments).load())
extending.lower_builtin(operator.setitem, _Row, types.Integer, types.Any)(_set_item)
