"""Sizes and signs of lanes, which may be floats or integers alike."""

from typing import Any

from llvmlite import ir
from numba.extending import intrinsic

from design.runtime.jit import inline
from design.runtime.lane_types import LanesType, call, vector_type
from design.runtime.lanes import Vector, where_less

_SLACK = 1e-9  # so that 0.7 times 10 rounds down to 7


@inline
def minimum(left: Vector, right: Vector) -> Vector:
    return where_less(left, right, left, right)


@inline
def maximum(left: Vector, right: Vector | float) -> Vector:
    return where_less(right, left, left, right)


def _bits(builder: Any, kind: LanesType, value: Any) -> Any:
    return builder.bitcast(value, ir.VectorType(ir.IntType(kind.element.bitwidth), kind.width))


@intrinsic
def magnitude(_: Any, vector: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        if vector.is_float:
            return call(builder, f"llvm.fabs.v{vector.width}f32", values[0].type, values[0])
        name = f"llvm.abs.v{vector.width}i{vector.element.bitwidth}"
        return call(builder, name, values[0].type, values[0], ir.IntType(1)(0))

    return vector(vector), lower


@intrinsic
def xor(_: Any, left: Any, right: Any) -> Any:
    """Of the bits, so its sign is the product of theirs."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.bitcast(builder.xor(*(_bits(builder, left, value) for value in values)), values[0].type)

    return left(left, right), lower


@intrinsic
def signed(_: Any, vector: Any, sign: Any) -> Any:
    """The vector, negated in the lanes in which `sign` has its sign bit set."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        bits, zero = _bits(builder, sign, values[1]), ir.Constant(values[0].type, None)
        negated = (builder.fsub if vector.is_float else builder.sub)(zero, values[0])
        return builder.select(builder.icmp_signed("<", bits, ir.Constant(bits.type, None)), negated, values[0])

    return vector(vector, sign), lower


@intrinsic
def product(_: Any, vector: Any, factor: Any, is_whole: Any) -> Any:
    """Sizes times a float64 of at most 1, and rounded down if `is_whole`, as integers always are."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = values[0].type
        doubles, whole = (ir.VectorType(each, vector.width) for each in (ir.DoubleType(), ir.IntType(32)))
        first = builder.insert_element(ir.Constant(doubles, ir.Undefined), values[1], ir.IntType(32)(0))
        factors = builder.shuffle_vector(first, first, ir.Constant(whole, None))
        exact = builder.fmul((builder.fpext if vector.is_float else builder.sitofp)(values[0], doubles), factors)
        rounded = builder.fptosi(builder.fadd(exact, ir.Constant(doubles, _SLACK)), whole)
        if not vector.is_float:
            return builder.trunc(rounded, kind)
        return builder.select(values[2], builder.sitofp(rounded, kind), builder.fptrunc(exact, kind))

    return vector(vector, factor, is_whole), lower


@intrinsic
def as_floats(_: Any, vector: Any) -> Any:
    result = LanesType(vector.width)

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return values[0] if vector.is_float else builder.sitofp(values[0], vector_type(result))

    return result(vector), lower
