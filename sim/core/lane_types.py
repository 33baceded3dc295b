"""Teaches numba what `sim.core.lanes` means for several designs at once, as LLVM vectors.

LLVM splits a vector to suit the processor, down to single numbers. Every operation is rounded as IEEE 754
says and none is fused, so a lane holds the very bits that plain Python would.
"""

import operator
from collections.abc import Callable, Sequence
from typing import Any

from llvmlite import ir
from llvmlite.ir import IRBuilder
from numba import types
from numba.core import cgutils
from numba.core.typeconv import Conversion
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_getattr, infer_global
from numba.extending import (
    intrinsic,
    lower_builtin,
    lower_cast,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
)

from sim.core import lanes
from sim.core.lanes import WIDTH, Kind, fields_of
from sim.core.packing import SLOTS

_DOUBLE, _WHOLE, _LANE_NUMBER = ir.DoubleType(), ir.IntType(64), ir.IntType(32)
_ROW, _PAIR = ir.VectorType(_DOUBLE, WIDTH), ir.VectorType(_DOUBLE, 2)


class InLanes(types.Type):
    """Any type that only a loop on lanes has."""

    llvm: ir.Type


class Vector(InLanes):
    """A number or a truth for each design. A plain one turns into it by being repeated."""

    def __init__(self, name: str, element: ir.Type, plain: tuple[type, ...]) -> None:
        super().__init__(name)
        self.llvm, self.plain = ir.VectorType(element, WIDTH), plain

    def can_convert_from(self, _context: Any, other: types.Type) -> Conversion | None:
        return Conversion.safe if isinstance(other, self.plain) else None

    def unify(self, _context: Any, other: types.Type) -> "Vector | None":
        return self if isinstance(other, self.plain) else None


class Record(InLanes):
    """Points at a record's first row."""

    llvm = _ROW.as_pointer()

    def __init__(self, kind: type) -> None:
        super().__init__(f"{kind.__module__}.{kind.__name__}")
        self.kind = kind


class Array(InLanes):
    """Points at the rows of an array or a tuple, and knows its shape."""

    llvm = ir.LiteralStructType((_ROW.as_pointer(), _WHOLE, _WHOLE))

    def __init__(self, kind: Kind, item: types.Type) -> None:
        super().__init__(f"{kind} of {item}")
        self.kind, self.item = kind, item


@register_model(Vector)
@register_model(Record)
@register_model(Array)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: InLanes) -> None:
        super().__init__(manager, kind, kind.llvm)


LANES = Vector("lanes", _DOUBLE, (types.Float, types.Integer))
MASK = Vector("mask", ir.IntType(1), (types.Boolean,))


@lower_cast(types.Number, Vector)
@lower_cast(types.Boolean, Vector)
def _repeated(context: Any, builder: IRBuilder, plain: types.Type, kind: Vector, value: ir.Value) -> ir.Value:
    value = context.cast(builder, value, plain, types.float64 if kind == LANES else types.boolean)
    first = builder.insert_element(kind.llvm(None), value, _LANE_NUMBER(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_LANE_NUMBER, WIDTH)(None))


def declare(function: Any, signature_for: Callable[..., Any]) -> None:
    """`signature_for` takes the arguments' types, and gives None for those that are not its business."""

    class Template(AbstractTemplate):
        def generic(self, arguments: Sequence[types.Type], _keywords: Any) -> Any:
            return signature_for(*arguments)

    infer_global(function)(Template)


def _define(function: Any, signature: Any, emit: Callable[..., ir.Value]) -> None:
    """Python's own operators keep their meaning on plain numbers, while ours always give lanes."""
    is_ours = function.__module__ == lanes.__name__

    def signature_for(*given: types.Type) -> Any:
        fits = len(given) == len(signature.args) and all(
            one == wanted or isinstance(one, wanted.plain)
            for one, wanted in zip(given, signature.args, strict=True)
        )
        return signature if fits and (is_ours or LANES in given or MASK in given) else None

    declare(function, signature_for)
    lower_builtin(function, *signature.args)(lambda _, builder, __, values: emit(builder, *values))


def _compared(symbol: str) -> Callable[..., ir.Value]:
    return lambda builder, one, other: builder.fcmp_ordered(symbol, one, other)


def _llvm(name: str) -> Callable[..., ir.Value]:
    def emit(builder: IRBuilder, value: ir.Value) -> ir.Value:
        kind = ir.FunctionType(_ROW, [_ROW])
        return builder.call(
            cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{WIDTH}f64"), [value]
        )

    return emit


def _minimum(builder: IRBuilder, one: ir.Value, other: ir.Value) -> ir.Value:
    return builder.select(builder.fcmp_ordered("<", one, other), one, other)


def _maximum(builder: IRBuilder, one: ir.Value, other: ir.Value) -> ir.Value:
    return builder.select(builder.fcmp_ordered(">", one, other), one, other)


def _clip(builder: IRBuilder, value: ir.Value, least: ir.Value, most: ir.Value) -> ir.Value:
    return _minimum(builder, _maximum(builder, value, least), most)


def _any_lane(builder: IRBuilder, mask: ir.Value) -> ir.Value:
    bits = ir.IntType(WIDTH)
    return builder.icmp_unsigned("!=", builder.bitcast(mask, bits), bits(0))


def _define_arithmetic() -> None:
    for name, emit in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
        for function in (getattr(operator, name), getattr(operator, f"i{name}")):
            _define(function, LANES(LANES, LANES), getattr(IRBuilder, emit))
    for name, symbol in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "=="}.items():
        _define(getattr(operator, name), MASK(LANES, LANES), _compared(symbol))
    for name in ("and", "or"):
        for function in (getattr(operator, f"{name}_"), getattr(operator, f"i{name}")):
            _define(function, MASK(MASK, MASK), getattr(IRBuilder, f"{name}_"))
    for function in (lanes.sqrt, lanes.floor, lanes.ceil):
        _define(function, LANES(LANES), _llvm(function.__name__))
    _define(abs, LANES(LANES), _llvm("fabs"))
    _define(operator.neg, LANES(LANES), IRBuilder.fneg)
    _define(lanes.minimum, LANES(LANES, LANES), _minimum)
    _define(lanes.maximum, LANES(LANES, LANES), _maximum)
    _define(lanes.clip, LANES(LANES, LANES, LANES), _clip)
    _define(lanes.where, LANES(MASK, LANES, LANES), IRBuilder.select)
    _define(lanes.any_lane, types.boolean(MASK), _any_lane)


_define_arithmetic()


def _whole(builder: IRBuilder, row: ir.Value, index: ir.Value) -> ir.Value:
    """One of the whole numbers that begin at a row. No loop changes them, so they need be read only once."""
    whole = builder.load(builder.gep(builder.bitcast(row, _WHOLE.as_pointer()), [index]))
    whole.set_metadata("invariant.load", builder.module.add_metadata([]))
    return whole


@infer_getattr
class _FieldTypes(AttributeTemplate):
    key = Record

    def generic_resolve(self, record: Record, name: str) -> types.Type | None:  # type: ignore[override]
        numbers, members = fields_of(record.kind)
        for member in members:
            if member.name == name:
                item: types.Type = Record(member.part) if member.part else LANES
                item = types.intp if member.kind in ("whole", "wholes") else item
                return item if member.kind in ("whole", "part") else Array(member.kind, item)
        return LANES if name in numbers else None


@lower_getattr_generic(Record)
def _field(_context: Any, builder: IRBuilder, record: Record, start: ir.Value, name: str) -> ir.Value:
    numbers, members = fields_of(record.kind)
    if name in numbers:
        return builder.load(builder.gep(start, [_WHOLE(numbers.index(name))]))
    index, member = next((index, member) for index, member in enumerate(members) if member.name == name)
    header = builder.gep(start, [_WHOLE(len(numbers))])
    first = _whole(builder, header, _WHOLE(SLOTS * index))
    if member.kind == "whole":
        return first
    rows = builder.gep(start, [first])
    if member.kind == "part" and member.is_optional:
        return builder.select(builder.icmp_signed("==", first, _WHOLE(0)), rows.type(None), rows)
    if member.kind == "part":
        return rows
    shape = (_whole(builder, header, _WHOLE(SLOTS * index + axis)) for axis in (1, 2))
    return cgutils.make_anonymous_struct(builder, [rows, *shape])


@lower_setattr_generic(Record)
def _set_field(
    context: Any, builder: IRBuilder, signature: Any, values: Sequence[ir.Value], name: str
) -> None:
    row = fields_of(signature.args[0].kind).numbers.index(name)
    value = context.cast(builder, values[1], signature.args[1], LANES)
    builder.store(value, builder.gep(values[0], [_WHOLE(row)]))


declare(bool, lambda *given: types.boolean(*given) if given and isinstance(given[0], Record) else None)
lower_builtin(bool, Record)(lambda _, builder, __, values: cgutils.is_not_null(builder, values[0]))

declare(len, lambda array: types.intp(array) if isinstance(array, Array) else None)
lower_builtin(len, Array)(lambda _, builder, __, values: builder.extract_value(values[0], 1))

declare(lanes.numbers_of, lambda record: Array("column", LANES)(record))


@lower_builtin(lanes.numbers_of, Record)
def _numbers_of(_context: Any, builder: IRBuilder, signature: Any, values: Sequence[ir.Value]) -> ir.Value:
    count = len(fields_of(signature.args[0].kind).numbers)
    return cgutils.make_anonymous_struct(builder, [values[0], _WHOLE(count), _WHOLE(1)])


def _index_type(index: types.Type) -> types.Type:
    return types.UniTuple(types.intp, 2) if isinstance(index, types.BaseTuple) else types.intp


declare(
    operator.getitem,
    lambda array, index: array.item(array, _index_type(index)) if isinstance(array, Array) else None,
)
declare(
    operator.setitem,
    lambda array, index, _: (
        types.none(array, _index_type(index), LANES) if isinstance(array, Array) else None
    ),
)


def _located(builder: IRBuilder, array: ir.Value, index: ir.Value) -> tuple[ir.Value, ir.Value]:
    """The array's rows, and the index counted along them."""
    if index.type != _WHOLE:
        row, column = cgutils.unpack_tuple(builder, index)
        index = builder.add(builder.mul(row, builder.extract_value(array, 2)), column)
    return builder.extract_value(array, 0), index


def _in_lane(builder: IRBuilder, addresses: ir.Value, lane: int, index: ir.Value) -> ir.Value:
    """Points into one design's own array."""
    start = builder.inttoptr(_whole(builder, addresses, _WHOLE(lane)), _DOUBLE.as_pointer())
    return builder.gep(start, [index])


def _as_row(builder: IRBuilder, numbers: Sequence[ir.Value]) -> ir.Value:
    row = _ROW(None)
    for lane, number in enumerate(numbers):
        row = builder.insert_element(row, number, _LANE_NUMBER(lane))
    return row


@lower_builtin(operator.getitem, Array, types.Any)
def _item(_context: Any, builder: IRBuilder, signature: Any, values: Sequence[ir.Value]) -> ir.Value:
    kind, (rows, index) = signature.args[0].kind, _located(builder, *values)
    if kind == "column":
        return builder.load(builder.gep(rows, [index]))
    if kind == "series":
        return _as_row(builder, [builder.load(_in_lane(builder, rows, lane, index)) for lane in range(WIDTH)])
    whole = _whole(builder, rows, index)
    return whole if kind == "wholes" else builder.gep(rows, [whole])


@lower_builtin(operator.setitem, Array, types.Any, LANES)
def _set_item(context: Any, builder: IRBuilder, signature: Any, values: Sequence[ir.Value]) -> ir.Value:
    rows, index = _located(builder, *values[:2])
    if signature.args[0].kind == "column":
        builder.store(values[2], builder.gep(rows, [index]))
    else:
        for lane in range(WIDTH):
            value = builder.extract_element(values[2], _LANE_NUMBER(lane))
            builder.store(value, _in_lane(builder, rows, lane, index))
    return context.get_dummy_value()


def _picked(builder: IRBuilder, one: ir.Value, other: ir.Value, places: list[int]) -> ir.Value:
    """The places count on from the first vector into the second."""
    return builder.shuffle_vector(one, other, ir.VectorType(_LANE_NUMBER, len(places))(places))


def _joined(builder: IRBuilder, vectors: list[ir.Value]) -> ir.Value:
    if len(vectors) == 1:
        return vectors[0]
    half = len(vectors) // 2
    first, second = _joined(builder, vectors[:half]), _joined(builder, vectors[half:])
    return _picked(builder, first, second, list(range(2 * first.type.count)))


declare(lanes.corners, lambda table, *_: types.UniTuple(LANES, 4)(table, LANES, LANES))


@lower_builtin(lanes.corners, Array, LANES, LANES)
def _corners(context: Any, builder: IRBuilder, signature: Any, values: Sequence[ir.Value]) -> ir.Value:
    (addresses, rows, columns), row, column = cgutils.unpack_tuple(builder, values[0], 3), *values[1:]
    last = builder.sub(builder.mul(builder.sub(rows, _WHOLE(1)), columns), _WHOLE(2))
    width, most = (_repeated(context, builder, types.intp, LANES, whole) for whole in (columns, last))
    # Not even a NaN leads outside the table.
    cells = _clip(builder, builder.fadd(builder.fmul(row, width), column), _ROW(None), most)
    cells = builder.fptosi(cells, ir.VectorType(_LANE_NUMBER, WIDTH))
    cell_of = [builder.extract_element(cells, _LANE_NUMBER(lane)) for lane in range(WIDTH)]
    near = [_in_lane(builder, addresses, lane, cell) for lane, cell in enumerate(cell_of)]
    found = []
    for down in (_WHOLE(0), columns):
        # Neighbours are read as one, which halves the loads.
        starts = [builder.bitcast(builder.gep(pointer, [down]), _PAIR.as_pointer()) for pointer in near]
        pairs = [builder.load(start, align=8) for start in starts]
        even, odd = _joined(builder, pairs[::2]), _joined(builder, pairs[1::2])
        for side in (0, 1):
            places = [lane - lane % 2 + side + WIDTH * (lane % 2) for lane in range(WIDTH)]
            found.append(_picked(builder, even, odd, places))
    return context.make_tuple(builder, signature.return_type, found)


def record_reader(kind: type) -> Any:
    """A compiled function that gives the first record of a block."""

    @intrinsic
    def read(_typing: Any, block: types.Type) -> Any:
        def emit(context: Any, builder: IRBuilder, _signature: Any, values: Sequence[ir.Value]) -> ir.Value:
            return builder.bitcast(context.make_array(block)(context, builder, values[0]).data, Record.llvm)

        return Record(kind)(block), emit

    return read
