"""The check-node rule over Z_p, on vectors of lanes.

A message is p probabilities q(x). Its spectrum is one of each conjugate pair of the coefficients
sum of q(x) exp(2 pi i f x / p), real parts first, then imaginary parts. Spectra multiply across a check.
"""

import numpy as np

from design.algebra.field import QUARTERS, Field, small_transform
from design.runtime.jit import inline, subroutine
from design.runtime.lanes import Pointer, Vector, constant_product, local, multiply_add, splat, where_less

MESSAGE_FLOOR = 1e-7
"""The least probability in a check's message: the inverse DFT resolves nothing smaller in float32."""


_Four = tuple[Vector, Vector, Vector, Vector]

_cosine_sums = constant_product(lambda p: small_transform(p).real)
_sine_sums = constant_product(lambda p: small_transform(p).imag)


@inline
def size(field: Field) -> int:
    """p, as a compile-time constant where it is small."""
    return len(field.unrolled) or field.p


@inline
def _symbol(field: Field, index: int) -> int:
    return index + 1 if len(field.unrolled) else field.order[np.uint64(index)]


@inline
def _products(field: Field, even: Pointer, odd: Pointer, cosines: Pointer, sines: Pointer) -> None:
    """Two matrix-vector products, four rows of each at a time to fill the pipelines."""
    twiddles, count = field.twiddles, field.p // 2
    for block in range((count + 3) // 4):
        c0 = c1 = c2 = c3 = s0 = s1 = s2 = s3 = splat(even, -0.0)
        for x in range(count):
            at = np.uint64(8 * (block * count + x))
            e, o = even[x], odd[x]
            c0 = multiply_add(e, twiddles[at], c0)
            c1 = multiply_add(e, twiddles[at + np.uint64(1)], c1)
            c2 = multiply_add(e, twiddles[at + np.uint64(2)], c2)
            c3 = multiply_add(e, twiddles[at + np.uint64(3)], c3)
            s0 = multiply_add(o, twiddles[at + np.uint64(4)], s0)
            s1 = multiply_add(o, twiddles[at + np.uint64(5)], s1)
            s2 = multiply_add(o, twiddles[at + np.uint64(6)], s2)
            s3 = multiply_add(o, twiddles[at + np.uint64(7)], s3)
        f = 4 * block
        cosines[f], cosines[f + 1], cosines[f + 2], cosines[f + 3] = c0, c1, c2, c3
        sines[f], sines[f + 1], sines[f + 2], sines[f + 3] = s0, s1, s2, s3


@inline
def _add_tile(field: Field, start: int, terms: Pointer, sums: _Four) -> _Four:
    """Four rows and columns of a Hankel matrix have only seven different entries, so few loads feed the products."""
    first, second, third, fourth = sums
    for x in range(4):
        at = np.uint64(start) + np.uint64(x)
        first = multiply_add(terms[x], field.twiddles[at], first)
        second = multiply_add(terms[x], field.twiddles[at + np.uint64(1)], second)
        third = multiply_add(terms[x], field.twiddles[at + np.uint64(2)], third)
        fourth = multiply_add(terms[x], field.twiddles[at + np.uint64(3)], fourth)
    return first, second, third, fourth


@inline
def _hankel_products(field: Field, start: int, inputs: Pointer, outputs: Pointer) -> None:
    """One part of a split transform. The sines' inputs, entries and outputs follow those of the cosines."""
    count, zero = field.quarter, splat(inputs, -0.0)
    for f in range(0, count, 4):
        cosines = sines = (zero, zero, zero, zero)
        for x in range(0, count, 4):
            cosines = _add_tile(field, start + f + x, inputs + x, cosines)
            sines = _add_tile(field, start + 2 * count + f + x, inputs + count + x, sines)
        outputs[f], outputs[f + 1], outputs[f + 2], outputs[f + 3] = cosines
        below = outputs + count
        below[f], below[f + 1], below[f + 2], below[f + 3] = sines


@inline
def _has_quarter(part: int, quarter: int) -> bool:
    return QUARTERS[part] >> quarter & 1 == 1


@subroutine
def _split_products(field: Field, even: Pointer, odd: Pointer, cosines: Pointer, sines: Pointer) -> None:
    """The same as nine products a quarter the size: see `make_field`."""
    quarter, zero = field.quarter, splat(even, 0)
    inputs, outputs = local(even), local(even)
    for x in range(4 * quarter):
        cosines[x] = sines[x] = zero
        if x >= field.p // 2:
            even[x] = odd[x] = zero
    for part in range(len(QUARTERS)):
        for x in range(quarter):
            e = o = zero
            for q in range(4):
                if _has_quarter(part, q):
                    e, o = e + even[q * quarter + x], o + odd[q * quarter + x]
            inputs[x], inputs[quarter + x] = e, o
        _hankel_products(field, 4 * part * quarter, inputs, outputs)
        for q in range(4):
            if _has_quarter(part, q):
                for f in range(quarter):
                    cosines[q * quarter + f] += outputs[f]
                    sines[q * quarter + f] += outputs[quarter + f]


@inline
def _transform(field: Field, even: Pointer, odd: Pointer, cosines: Pointer, sines: Pointer) -> None:
    """Cosine sums of `even` and sine sums of `odd`. The matrices are symmetric, so this also inverts."""
    if len(field.unrolled):
        _cosine_sums(field.unrolled, even, cosines)
        _sine_sums(field.unrolled, odd, sines)
    elif field.quarter:
        _split_products(field, even, odd, cosines, sines)
    else:
        _products(field, even, odd, cosines, sines)


@inline
def to_spectrum(field: Field, message: Pointer, spectrum: Pointer) -> Vector:
    """Write the spectrum of an unnormalised message, and return the factor that normalises it."""
    p = size(field)
    half = p // 2
    if p == 2:
        scale = 1 / (message[0] + message[1])
        spectrum[0] = (message[0] - message[1]) * scale
        return scale
    even, odd, cosines, sines = local(message), local(message), local(message), local(message)
    total = first = message[0]
    for x in range(half):
        a, b = message[_symbol(field, x)], message[p - _symbol(field, x)]
        even[x], odd[x] = a + b, a - b
        total += a + b
    scale = 1 / total
    _transform(field, even, odd, cosines, sines)
    for f in range(half):
        spectrum[f], spectrum[half + f] = (first + cosines[f]) * scale, sines[f] * scale
    return scale


@inline
def multiply(field: Field, left: Pointer, right: Pointer, product: Pointer) -> None:
    """Multiply two spectra; `product` may be either of them."""
    p = size(field)
    half = p // 2
    if p == 2:
        product[0] = left[0] * right[0]
        return
    for f in range(half):
        a, b, c, d = left[f], left[half + f], right[f], right[half + f]
        product[f], product[half + f] = multiply_add(a, c, -0.0 - b * d), multiply_add(a, d, b * c)


@inline
def set_certain(field: Field, spectrum: Pointer) -> None:
    """The spectrum of a symbol known to be zero: the neutral element of `multiply`."""
    p = size(field)
    for f in range(p - 1):
        spectrum[f] = splat(spectrum, f < p // 2)


@inline
def at_least(vector: Vector, least: float) -> Vector:
    return where_less(least, vector, vector, least)


@inline
def to_message(field: Field, left: Pointer, right: Pointer, message: Pointer) -> None:
    """The distribution of minus the sum of two symbols, given their spectra."""
    p = size(field)
    half = p // 2
    if p == 2:
        bias = left[0] * right[0] * 0.5
        message[0], message[1] = at_least(0.5 + bias, MESSAGE_FLOOR), at_least(0.5 - bias, MESSAGE_FLOOR)
        return
    real, imaginary, cosines, sines = local(message), local(message), local(message), local(message)
    total = splat(message, -0.0)
    for f in range(half):
        a, b, c, d = left[f], left[half + f], right[f], right[half + f]
        real[f], imaginary[f] = multiply_add(a, c, -0.0 - b * d), multiply_add(a, d, b * c)
        total += real[f]
    _transform(field, real, imaginary, cosines, sines)
    weight = 2 / p
    message[0] = at_least(multiply_add(total, weight, 1 / p), MESSAGE_FLOOR)
    for x in range(half):
        centre = multiply_add(cosines[x], weight, 1 / p)
        message[_symbol(field, x)] = at_least(multiply_add(sines[x], -weight, centre), MESSAGE_FLOOR)
        message[p - _symbol(field, x)] = at_least(multiply_add(sines[x], weight, centre), MESSAGE_FLOOR)
