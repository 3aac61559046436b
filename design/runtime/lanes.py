"""Explicit SIMD for numba kernels: a vector of lanes, and a pointer to such vectors.

Kernels keep one frame or sample in each lane. Vectors take `+ - * /` with each other and with scalars;
pointers take `[index]` and `+ offset`, with no bounds check. LLVM maps them to the registers at hand.
A compile-time constant is passed as the length of a tuple: see `constant`.
"""

import platform
import zlib
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.core.registry import cpu_target
from numba.extending import intrinsic
from numpy.typing import DTypeLike, NDArray

from design.runtime.lane_types import INT, LanesType, PointerType, call, lanes_among, vector_type, widen
from search_spaces.arrays import Floats32

Vector = Any
Pointer = Any
Index = Any  # an integer of any width
Constant = tuple[int, ...]

WIDTH = 8  # fills an AVX2 register
LOCAL_VECTORS = 261  # more than the largest q, and odd so that two locals do not share cache sets

_FLUSH_DENORMALS = 0x8040
_ROWS_IN_REGISTERS = 8
_LARGEST_MATRIX_IN_REGISTERS = 6


@cache
def has_wide_registers() -> bool:
    """Whether kernels are compiled for AVX-512, whose registers hold twice `WIDTH`."""
    return "+avx512bw" in cpu_target.target_context.codegen().magic_tuple()[2]


def constant(value: int) -> Constant:
    """A kernel argument whose `len` is `value`. Each value gets its own machine code."""
    return (0,) * value


def aligned_zeros(size: int, dtype: DTypeLike = np.float32) -> NDArray[Any]:
    """A flat array that starts on a cache line."""
    block = np.zeros(size + 64, dtype)
    skip = -block.ctypes.data % 64 // block.itemsize
    return block[skip : skip + size]


@intrinsic
def vectors(_: Any, array: Any, width: Any) -> Any:
    """View a contiguous array, which the kernel's caller keeps alive, as vectors of `len(width)`."""
    result = PointerType(len(width), array.dtype)

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = context.make_array(array)(context, builder, values[0]).data
        return builder.bitcast(data, vector_type(result).as_pointer())

    return (result(array, width), lower) if array.layout == "C" else None


@intrinsic
def shifted(_: Any, at: Any, quarters: Any) -> Any:
    """The pointer moved on by `quarters / 4` vectors. An x86 address can scale that, but not a count of vectors."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        units = builder.bitcast(values[0], ir.IntType(8 * at.width).as_pointer())
        offset = context.cast(builder, values[1], quarters, types.intp)
        return builder.bitcast(builder.gep(units, [offset], inbounds=True), values[0].type)

    return at(at, quarters), lower


@intrinsic
def local(_: Any, like: Any) -> Any:
    """`LOCAL_VECTORS` vectors on the stack; they become registers where the loops over them unroll."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return cgutils.alloca_once(builder, vector_type(like), size=LOCAL_VECTORS)

    return like(like), lower


@intrinsic
def splat(_: Any, like: Any, value: Any) -> Any:
    """`value` in every lane of a vector as wide as the pointer or vector `like`."""
    result = LanesType(like.width, like.element)

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return widen(context, builder, result(value), values[1:])[0]

    return result(like, value), lower


@intrinsic
def where_less(_: Any, left: Any, right: Any, then: Any, otherwise: Any) -> Any:
    """Lane by lane, `then if left < right else otherwise`."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        a, b, c, d = widen(context, builder, signature, values)
        compare = builder.fcmp_ordered if signature.return_type.is_float else builder.icmp_signed
        return builder.select(compare("<", a, b), c, d)

    return lanes_among(left, right, then, otherwise)(left, right, then, otherwise), lower


def _fused(builder: Any, left: Any, right: Any, addend: Any) -> Any:
    return call(builder, f"llvm.fmuladd.v{left.type.count}f32", left.type, left, right, addend)


@intrinsic
def multiply_add(_: Any, left: Any, right: Any, addend: Any) -> Any:
    """`left * right + addend`, fused. Left to choose, LLVM would round differently from one compilation to the next."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _fused(builder, *widen(context, builder, signature, values))

    return lanes_among(left, right, addend)(left, right, addend), lower


@intrinsic
def floor(_: Any, vector: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return call(builder, f"llvm.floor.v{vector.width}f32", values[0].type, values[0])

    return vector(vector), lower


@intrinsic
def lane(_: Any, vector: Any, index: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.extract_element(*values)

    return vector.element(vector, index), lower


@intrinsic
def with_lane(_: Any, vector: Any, index: Any, value: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.insert_element(values[0], context.cast(builder, values[2], value, vector.element), values[1])

    return vector(vector, index, value), lower


@intrinsic
def lane_count(_: Any, vector: Any) -> Any:
    return types.int64(vector), lambda context, *_: context.get_constant(types.int64, vector.width)


@intrinsic
def all_positive(_: Any, vector: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        positive = builder.fcmp_ordered(">", values[0], ir.Constant(values[0].type, None))
        bits = ir.IntType(vector.width)
        return builder.icmp_unsigned("==", builder.bitcast(positive, bits), bits(-1))

    return types.boolean(vector), lower


@intrinsic
def permute(_: Any, vector: Any, order: Any) -> Any:
    """Lane i takes lane `order[i]`; `order` is a vector whose bits are int32 indices."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        indices = builder.bitcast(values[1], ir.VectorType(INT, vector.width))
        result = ir.Constant(values[0].type, ir.Undefined)
        if "+avx2" in context.codegen().magic_tuple()[2] and vector.width == 8:
            return call(builder, "llvm.x86.avx2.permps", values[0].type, values[0], indices)
        for i in map(INT, range(vector.width)):
            taken = builder.extract_element(values[0], builder.extract_element(indices, i))
            result = builder.insert_element(result, taken, i)
        return result

    return vector(vector, order), lower


@intrinsic
def flush_denormals(_: Any, enabled: Any) -> Any:
    """Make this thread treat denormals as zero, or stop: x86 takes 100 cycles over each one."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        if platform.machine().lower() in ("x86_64", "amd64"):
            slot = cgutils.alloca_once(builder, INT)
            call(builder, "llvm.x86.sse.stmxcsr", ir.VoidType(), builder.bitcast(slot, cgutils.voidptr_t))
            others = builder.and_(builder.load(slot), INT(~_FLUSH_DENORMALS))
            builder.store(builder.or_(others, builder.select(values[0], INT(_FLUSH_DENORMALS), INT(0))), slot)
            call(builder, "llvm.x86.sse.ldmxcsr", ir.VoidType(), builder.bitcast(slot, cgutils.voidptr_t))
        return context.get_dummy_value()

    return types.none(types.boolean), lower


@intrinsic
def prefetch(_: Any, at: Any) -> Any:
    """Start loading the vector at a pointer into the cache."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = builder.bitcast(values[0], cgutils.voidptr_t)
        call(builder, "llvm.prefetch.p0", ir.VoidType(), address, INT(0), INT(3), INT(1))
        return context.get_dummy_value()

    return types.none(at), lower


def _entries(builder: Any, kind: Any, matrix: Floats32) -> Callable[[int, int], Any]:
    """A constant matrix's entries as vectors. Those of a large one would not stay in registers, so they are loaded."""
    vectors = [[ir.Constant(kind, entry) for entry in row] for row in matrix.tolist()]
    if len(matrix) <= _LARGEST_MATRIX_IN_REGISTERS:
        return lambda row, column: vectors[row][column]
    table = ir.Constant.literal_array([ir.Constant.literal_array(row) for row in vectors])
    name = f"matrix.{kind.count}.{zlib.crc32(matrix.tobytes())}"
    if name not in builder.module.globals:
        stored = ir.GlobalVariable(builder.module, table.type, name)
        stored.initializer, stored.linkage, stored.align = table, "linkonce_odr", 64  # LLVM would fold a constant
    stored = builder.module.globals[name]
    return lambda row, column: builder.load(builder.gep(stored, [INT(0), INT(row), INT(column)]))


def constant_product(make_matrix: Callable[[int], Floats32]) -> Any:
    """A function `(key, source, target)` for kernels, which writes `make_matrix(len(key)) @ source` without a loop."""

    @intrinsic
    def product(_: Any, key: Any, source: Any, target: Any) -> Any:
        def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            kind, matrix = vector_type(source), make_matrix(len(key))
            entry, count = _entries(builder, kind, matrix), len(matrix)
            for first in range(0, count, _ROWS_IN_REGISTERS):
                sums = dict.fromkeys(range(count)[first : first + _ROWS_IN_REGISTERS], ir.Constant(kind, -0.0))
                for column in range(count):
                    term = builder.load(builder.gep(values[1], [INT(column)]), align=4)
                    sums = {row: _fused(builder, term, entry(row, column), total) for row, total in sums.items()}
                for row, total in sums.items():
                    builder.store(total, builder.gep(values[2], [INT(row)]), align=4)
            return context.get_dummy_value()

        return types.none(key, source, target), lower

    return product
