"""The check-node rule over Z_p, on vectors of lanes.

A message is p probabilities. Its spectrum is the DFT coefficients 1 to p // 2 of the normalised message,
real parts first, then imaginary parts: the rest follow by symmetry. Spectra multiply across a check.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from design.runtime.jit import inline
from design.runtime.lanes import Constant, Pointer, Vector, constant, local, splat, where_less

MESSAGE_FLOOR = 1e-7
"""The least probability in a check's message: the inverse DFT resolves nothing smaller in float32."""

_LARGEST_UNROLLED = 17
_BLOCK = 4


class Field(NamedTuple):
    """Z_p as the kernels see it. `len(unrolled)` is p for small primes, which get their own code, else 0."""

    p: int
    unrolled: Constant
    twiddles: NDArray[np.float32]
    products: NDArray[np.uint8]


@cache
def make_field(p: int, unroll: bool = True) -> Field:
    half = p // 2
    frequencies = np.arange(1, -(-half // _BLOCK) * _BLOCK + 1).reshape(-1, 1, _BLOCK)
    angles = 2 * np.pi * (frequencies * np.arange(1, half + 1)[:, None] % p) / p
    twiddles = np.concatenate((np.cos(angles), np.sin(angles)), axis=2)
    products = (np.outer(np.arange(p), np.arange(p)) % p).astype(np.uint8)
    unrolled = constant(p if unroll and p <= _LARGEST_UNROLLED else 0)
    return Field(p, unrolled, twiddles.astype(np.float32).ravel(), products.ravel())


@inline
def size(field: Field) -> int:
    """p, as a compile-time constant where it is small."""
    return len(field.unrolled) or field.p


@inline
def _transform(field: Field, even: Pointer, odd: Pointer, cosines: Pointer, sines: Pointer) -> None:
    """Cosine sums of `even` and sine sums of `odd`, four frequencies at a time to fill the pipelines."""
    half, twiddles = size(field) // 2, field.twiddles
    for block in range((half + 3) // 4):
        c0 = c1 = c2 = c3 = s0 = s1 = s2 = s3 = splat(even, -0.0)
        for x in range(half):
            at = np.uint64(8 * (block * half + x))
            e, o = even[x], odd[x]
            c0 += e * twiddles[at]
            c1 += e * twiddles[at + np.uint64(1)]
            c2 += e * twiddles[at + np.uint64(2)]
            c3 += e * twiddles[at + np.uint64(3)]
            s0 += o * twiddles[at + np.uint64(4)]
            s1 += o * twiddles[at + np.uint64(5)]
            s2 += o * twiddles[at + np.uint64(6)]
            s3 += o * twiddles[at + np.uint64(7)]
        f = 4 * block
        cosines[f], cosines[f + 1], cosines[f + 2], cosines[f + 3] = c0, c1, c2, c3
        sines[f], sines[f + 1], sines[f + 2], sines[f + 3] = s0, s1, s2, s3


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
        a, b = message[x + 1], message[p - 1 - x]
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
        product[f], product[half + f] = a * c - b * d, a * d + b * c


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
        real[f], imaginary[f] = a * c - b * d, a * d + b * c
        total += real[f]
    _transform(field, real, imaginary, cosines, sines)
    weight = 2 / p
    message[0] = at_least(total * weight + 1 / p, MESSAGE_FLOOR)
    for x in range(half):
        centre = cosines[x] * weight + 1 / p
        message[x + 1] = at_least(centre - sines[x] * weight, MESSAGE_FLOOR)
        message[p - 1 - x] = at_least(centre + sines[x] * weight, MESSAGE_FLOOR)
