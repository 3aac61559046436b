"""The check-node rule, on vectors of lanes.

A message is p probabilities q(x). Its spectrum is one of each conjugate pair of the coefficients
sum of q(x) exp(2 pi i f x / p), real parts first, then imaginary parts. Spectra multiply across a check.
Between the two, a message is folded: for one of each pair x, -x it has q(x) + q(-x), and after those q(x) - q(-x).

In an extension field, `fold` and `unfold` do the whole of each transform, and p stands for the field's order.
"""

import numpy as np

from design.algebra.extension import MESSAGE_FLOOR, extension_order, to_negated_message, to_normalised_spectrum
from design.algebra.transform import QUARTERS, Transform, small_transform
from design.runtime.jit import inline, subroutine
from design.runtime.lanes import Index, Pointer, Vector, constant_product, local, multiply_add, shifted, splat
from design.runtime.signed_lanes import maximum

_Four = tuple[Vector, Vector, Vector, Vector]

_cosine_sums = constant_product(lambda p: small_transform(p).real)
_sine_sums = constant_product(lambda p: small_transform(p).imag)


@inline
def size(transform: Transform) -> int:
    """p, as a compile-time constant where it is small."""
    return len(transform.unrolled) or extension_order(transform.base, transform.degree) or transform.q


@inline
def entry(transform: Transform, message: Pointer, label: Index, x: int) -> Pointer:
    """Where a message has the symbol `label * x`."""
    if len(transform.unrolled) == 2:
        return message + x
    return shifted(message, transform.places[np.uint64(label * size(transform) + x)]) if x else message


@inline
def _symbol(transform: Transform, index: int) -> int:
    return index + 1 if len(transform.unrolled) else transform.order[np.uint64(index)]


@inline
def _products(transform: Transform, even: Pointer, odd: Pointer, cosines: Pointer, sines: Pointer) -> None:
    """Two matrix-vector products, four rows of each at a time to fill the pipelines."""
    twiddles, count = transform.twiddles, transform.q // 2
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
def _add_tile(transform: Transform, start: int, terms: Pointer, sums: _Four) -> _Four:
    """Four rows and columns of a Hankel matrix have only seven different entries, so few loads feed the products."""
    first, second, third, fourth = sums
    for x in range(4):
        at = np.uint64(start) + np.uint64(x)
        first = multiply_add(terms[x], transform.twiddles[at], first)
        second = multiply_add(terms[x], transform.twiddles[at + np.uint64(1)], second)
        third = multiply_add(terms[x], transform.twiddles[at + np.uint64(2)], third)
        fourth = multiply_add(terms[x], transform.twiddles[at + np.uint64(3)], fourth)
    return first, second, third, fourth


@inline
def _hankel_products(transform: Transform, start: int, inputs: Pointer, outputs: Pointer) -> None:
    """One part of a split transform. The sines' inputs, entries and outputs follow those of the cosines."""
    count, zero = transform.quarter, splat(inputs, -0.0)
    for f in range(0, count, 4):
        cosines = sines = (zero, zero, zero, zero)
        for x in range(0, count, 4):
            cosines = _add_tile(transform, start + f + x, inputs + x, cosines)
            sines = _add_tile(transform, start + 2 * count + f + x, inputs + count + x, sines)
        outputs[f], outputs[f + 1], outputs[f + 2], outputs[f + 3] = cosines
        below = outputs + count
        below[f], below[f + 1], below[f + 2], below[f + 3] = sines


@inline
def _has_quarter(part: int, quarter: int) -> bool:
    return QUARTERS[part] >> quarter & 1 == 1


@subroutine
def _split_products(transform: Transform, folded: Pointer, cosines: Pointer, sines: Pointer) -> None:
    """The same as nine products a quarter the size: see `make_transform`."""
    half, quarter, zero = transform.q // 2, transform.quarter, splat(folded, 0)
    even, odd, inputs, outputs = local(folded), local(folded), local(folded), local(folded)
    for x in range(4 * quarter):
        cosines[x] = sines[x] = zero
        even[x], odd[x] = (folded[x], folded[half + x]) if x < half else (zero, zero)
    for part in range(len(QUARTERS)):
        for x in range(quarter):
            e = o = zero
            for q in range(4):
                if _has_quarter(part, q):
                    e, o = e + even[q * quarter + x], o + odd[q * quarter + x]
            inputs[x], inputs[quarter + x] = e, o
        _hankel_products(transform, 4 * part * quarter, inputs, outputs)
        for q in range(4):
            if _has_quarter(part, q):
                for f in range(quarter):
                    cosines[q * quarter + f] += outputs[f]
                    sines[q * quarter + f] += outputs[quarter + f]


@inline
def _begin_transform(transform: Transform, folded: Pointer, cosines: Pointer, sines: Pointer) -> None:
    """Cosine sums of the first half and sine sums of the second. The matrices are symmetric, so this also inverts.

    Where p is small the sines wait for `_end_transform`, so that the cosines can leave the registers first.
    """
    if len(transform.unrolled):
        _cosine_sums(transform.unrolled, folded, cosines)
    elif transform.quarter:
        _split_products(transform, folded, cosines, sines)
    else:
        _products(transform, folded, folded + transform.q // 2, cosines, sines)


@inline
def _end_transform(transform: Transform, folded: Pointer, sines: Pointer) -> None:
    if len(transform.unrolled):
        _sine_sums(transform.unrolled, folded + size(transform) // 2, sines)


@inline
def fold(transform: Transform, message: Pointer, folded: Pointer) -> Vector:
    """Fold an unnormalised message, and return the factor that normalises it."""
    p = size(transform)
    if len(transform.degree):
        to_normalised_spectrum(transform.base, transform.degree, message, folded)
        return folded[p - 1]
    if p == 2:
        folded[0] = message[0] - message[1]
        return 1 / (message[0] + message[1])
    total = message[0]
    for x in range(p // 2):
        a, b = message[_symbol(transform, x)], message[p - _symbol(transform, x)]
        folded[x], folded[p // 2 + x] = a + b, a - b
        total += a + b
    return 1 / total


@inline
def to_spectrum(transform: Transform, folded: Pointer, at_zero: Vector, scale: Vector, spectrum: Pointer) -> None:
    """The spectrum of `scale` times a folded message, whose q(0) is `at_zero`. It may replace that message."""
    half = size(transform) // 2
    if len(transform.degree):
        return
    if size(transform) == 2:
        spectrum[0] = folded[0] * scale
        return
    cosines, sines = local(folded), local(folded)
    _begin_transform(transform, folded, cosines, sines)
    for f in range(half):
        spectrum[f] = (at_zero + cosines[f]) * scale
    _end_transform(transform, folded, sines)
    for f in range(half):
        spectrum[half + f] = sines[f] * scale


@inline
def complex_product(a: Vector, b: Vector, c: Vector, d: Vector) -> tuple[Vector, Vector]:
    return multiply_add(a, c, -0.0 - b * d), multiply_add(a, d, b * c)


@inline
def multiply(transform: Transform, left: Pointer, right: Pointer, product: Pointer) -> None:
    """Multiply two spectra; `product` may be either of them."""
    p = size(transform)
    half = p // 2
    if p == 2 or len(transform.base) == 2:
        for f in range(p - 1):
            product[f] = left[f] * right[f]
        return
    for f in range(half):
        product[f], product[half + f] = complex_product(left[f], left[half + f], right[f], right[half + f])


@inline
def set_certain(transform: Transform, spectrum: Pointer) -> None:
    """The spectrum of a symbol known to be zero: the neutral element of `multiply`."""
    p = size(transform)
    for f in range(p - 1):
        spectrum[f] = splat(spectrum, f < p // 2 or len(transform.base) == 2)


@inline
def invert(transform: Transform, spectrum: Pointer) -> None:
    """Replace a spectrum by the p vectors from which `unfold` makes its message."""
    p = size(transform)
    if p == 2 or len(transform.degree):
        return
    cosines, sines, total = local(spectrum), local(spectrum), splat(spectrum, -0.0)
    for f in range(p // 2):
        total += spectrum[f]
    spectrum[p - 1] = multiply_add(total, 2 / p, 1 / p)
    _begin_transform(transform, spectrum, cosines, sines)
    for x in range(p // 2):
        spectrum[x] = multiply_add(cosines[x], 2 / p, 1 / p)
    _end_transform(transform, spectrum, sines)
    for x in range(p // 2):
        spectrum[p // 2 + x] = sines[x]


@inline
def unfold(transform: Transform, inverted: Pointer, message: Pointer) -> None:
    """The distribution of minus the symbol whose spectrum was inverted."""
    p = size(transform)
    if len(transform.degree):
        to_negated_message(transform.base, transform.degree, inverted, message)
        return
    if p == 2:
        bias = inverted[0] * 0.5
        message[0], message[1] = maximum(0.5 + bias, MESSAGE_FLOOR), maximum(0.5 - bias, MESSAGE_FLOOR)
        return
    message[0] = maximum(inverted[p - 1], MESSAGE_FLOOR)
    for x in range(p // 2):
        centre, sine = inverted[x], inverted[p // 2 + x]
        message[_symbol(transform, x)] = maximum(multiply_add(sine, -2 / p, centre), MESSAGE_FLOOR)
        message[p - _symbol(transform, x)] = maximum(multiply_add(sine, 2 / p, centre), MESSAGE_FLOOR)
