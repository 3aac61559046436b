"""The Fourier transform of GF(p^m), which is that of Z_p along each digit, as straight-line machine code.

A spectrum leaves out the frequency 0. At p = 2 it is the Walsh-Hadamard transform, and real. Otherwise it has one of
each conjugate pair, real parts first. The functions below work on lists of `_Value`, and so write the code.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from llvmlite import ir
from numba.core import types
from numba.extending import intrinsic

from design.runtime.lane_types import INT, call, vector_type

MESSAGE_FLOOR = 1e-7
"""The least probability in a check's message: the inverse DFT resolves nothing smaller in float32."""

_IN_REGISTERS = 16


@dataclass
class _Value:
    """A vector, which is loaded only when it is first needed."""

    builder: Any
    make: Callable[[], Any]
    made: Any = None

    @property
    def code(self) -> Any:
        self.made = self.make() if self.made is None else self.made
        return self.made

    def of(self, code: Any) -> "_Value":
        return _Value(self.builder, lambda: code)

    def constant(self, number: float) -> "_Value":
        return self.of(ir.Constant(self.code.type, number))

    def __add__(self, other: "_Value") -> "_Value":
        return self.of(self.builder.fadd(self.code, other.code))

    def __sub__(self, other: "_Value") -> "_Value":
        return self.of(self.builder.fsub(self.code, other.code))

    def __mul__(self, other: "_Value") -> "_Value":
        return self.of(self.builder.fmul(self.code, other.code))

    def plus_multiple(self, factor: float, other: "_Value") -> "_Value":
        name = f"llvm.fmuladd.v{self.code.type.count}f32"
        return self.of(call(self.builder, name, self.code.type, other.code, self.constant(factor).code, self.code))


_Complex = tuple[_Value, _Value]
_Store = Callable[[int, _Value], None]


def _walsh(values: Sequence[_Value]) -> list[_Value]:
    if len(values) == 1:
        return list(values)
    half = len(values) // 2
    pairs = [(low + high, low - high) for low, high in zip(_walsh(values[:half]), _walsh(values[half:]), strict=True)]
    return [pair[side] for side in (0, 1) for pair in pairs]


def _binary(values: Sequence[_Value], store: _Store) -> None:
    """In two passes, each of whose blocks fits in the registers."""
    block = min(2 ** math.ceil(math.log2(len(values)) / 2), _IN_REGISTERS)
    first = [each for start in range(0, len(values), block) for each in _walsh(values[start : start + block])]
    for start in range(block):
        for step, value in enumerate(_walsh(first[start::block])):
            store(start + step * block, value)


def _waves(start: _Value, even: Sequence[_Value], odd: Sequence[_Value], scale: float = 1) -> list[_Complex]:
    """For each f from 1 to p / 2: `start` plus a sum of cosines of the `even`, and a sum of sines of the `odd`."""
    waves = []
    for f in range(1, len(even) + 1):
        angles = [2 * math.pi * f * x / (2 * len(even) + 1) for x in range(1, len(even) + 1)]
        cosines, sines = start, odd[0] * start.constant(scale * math.sin(angles[0]))
        for x, angle in enumerate(angles):
            cosines = cosines.plus_multiple(scale * math.cos(angle), even[x])
            sines = sines.plus_multiple(scale * math.sin(angle), odd[x]) if x else sines
        waves.append((cosines, sines))
    return waves


def _real_line(values: Sequence[_Value]) -> tuple[_Value, list[_Complex]]:
    """The DFT of p real values: their sum, and the frequencies from 1 to p / 2."""
    pairs = [(values[x], values[-x]) for x in range(1, len(values) // 2 + 1)]
    even, odd = [a + b for a, b in pairs], [a - b for a, b in pairs]
    return sum(even, values[0]), _waves(values[0], even, odd)


def _complex_line(values: Sequence[_Complex]) -> list[_Complex]:
    (real_sum, real), (imaginary_sum, imaginary) = (_real_line(part) for part in zip(*values, strict=True))
    pairs = [((a - d, b + c), (a + d, c - b)) for (a, b), (c, d) in zip(real, imaginary, strict=True)]
    return [(real_sum, imaginary_sum), *(pair[0] for pair in pairs), *(pair[1] for pair in reversed(pairs))]


def _complex(values: Sequence[_Complex], p: int) -> list[_Complex]:
    if len(values) == 1:
        return list(values)
    size = len(values) // p
    parts = [_complex(values[start : start + size], p) for start in range(0, len(values), size)]
    lines = [_complex_line(line) for line in zip(*parts, strict=True)]
    return [line[f] for f in range(p) for line in lines]


def _real(values: Sequence[_Value], p: int) -> tuple[_Value, list[_Complex]]:
    """The sum and the spectrum. After the lowest digit, only its frequency 0 is still real."""
    if len(values) == 1:
        return values[0], []
    sums, waves = zip(*(_real_line(values[start : start + p]) for start in range(0, len(values), p)), strict=True)
    total, spectrum = _real(sums, p)
    return total, spectrum + [each for plane in zip(*waves, strict=True) for each in _complex(plane, p)]


def _from_spectrum(total: _Value, spectrum: Sequence[_Complex], p: int, scale: float = 1) -> list[_Value]:
    """The reverse of `_real` with the same sign of the angles: the law of minus the symbol, times q `scale`."""
    if not spectrum:
        return [total]
    size = (2 * len(spectrum) + 1) // p
    planes = [_complex(spectrum[start : start + size], p) for start in range(size // 2, len(spectrum), size)]
    values = []
    for start, *line in zip(_from_spectrum(total, spectrum[: size // 2], p), *planes, strict=True):
        real, imaginary = zip(*line, strict=True)
        start = start * start.constant(scale)
        waves = _waves(start, real, imaginary, 2 * scale)
        values += [start.plus_multiple(2 * scale, sum(real[1:], real[0])), *(a - b for a, b in waves)]
        values += [a + b for a, b in reversed(waves)]
    return values


def _forward(values: list[_Value], p: int, store: _Store) -> None:
    """The last place gets the factor that normalises the message."""
    scales: list[_Value] = []

    def scaled(frequency: int, value: _Value) -> None:
        if not frequency:
            scales.append(value.of(value.builder.fdiv(value.constant(1.0).code, value.code)))
        store((frequency - 1) % len(values), value * scales[0] if frequency else scales[0])

    if p == 2:
        return _binary(values, scaled)
    total, spectrum = _real(values, p)
    for frequency, value in enumerate([total, *(each[side] for side in (0, 1) for each in spectrum)]):
        scaled(frequency, value)
    return None


def _backward(values: list[_Value], p: int, store: _Store) -> None:
    q, one = len(values), values[0].constant(1.0)

    def floored(symbol: int, value: _Value) -> None:
        share, least = value.code, one.constant(MESSAGE_FLOOR).code
        store(symbol, one.of(one.builder.select(one.builder.fcmp_ordered("<", least, share), share, least)))

    if p == 2:
        return _binary([one, *values[:-1]], lambda symbol, value: floored(symbol, value * one.constant(1 / q)))
    spectrum = list(zip(values[: q // 2], values[q // 2 : -1], strict=True))
    for symbol, value in enumerate(_from_spectrum(one, spectrum, p, 1 / q)):
        floored(symbol, value)
    return None


def _routine(module: Any, write: Callable[[list[_Value], int, _Store], None], p: int, q: int, pointer: Any) -> Any:
    """A function of its own, so that each kernel has it once."""
    name = f"extension{write.__name__}.{q}.{pointer.width}"
    if name not in module.globals:
        address = vector_type(pointer).as_pointer()
        routine = ir.Function(module, ir.FunctionType(ir.VoidType(), [address, address]), name)
        routine.linkage, (source, target) = "linkonce_odr", routine.args
        routine.attributes.add("noinline")
        builder = ir.IRBuilder(routine.append_basic_block())

        def loaded(index: int) -> _Value:
            return _Value(builder, lambda: builder.load(builder.gep(source, [INT(index)]), align=4))

        def store(index: int, value: _Value) -> None:
            builder.store(value.code, builder.gep(target, [INT(index)]), align=4)

        write(list(map(loaded, range(q))), p, store)
        builder.ret_void()
    return module.globals[name]


def _as_intrinsic(write: Callable[[list[_Value], int, _Store], None]) -> Any:
    """A function `(base, degree, source, target)` for kernels. It does nothing in a prime field."""

    @intrinsic
    def run(_: Any, base: Any, degree: Any, source: Any, target: Any) -> Any:
        def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            if len(degree):
                builder.call(_routine(builder.module, write, len(base), len(base) ** len(degree), source), values[2:])
            return context.get_dummy_value()

        return types.none(base, degree, source, target), lower

    return run


to_normalised_spectrum, to_negated_message = _as_intrinsic(_forward), _as_intrinsic(_backward)


@intrinsic
def extension_order(_: Any, base: Any, degree: Any) -> Any:
    """q as a constant, or 0 in a prime field."""
    order = len(base) ** len(degree) if len(degree) else 0
    return types.int64(base, degree), lambda context, *_: context.get_constant(types.int64, order)
