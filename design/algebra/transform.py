"""A field as the check rule takes it: the tables of its Fourier transform, and its constants for the compiler."""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from design.algebra.field import Field, make_field
from design.runtime.lanes import Constant, constant
from search_spaces.arrays import Floats32, Integers

QUARTERS = (0b0001, 0b0010, 0b0011, 0b0100, 0b1000, 0b1100, 0b0101, 0b1010, 0b1111)
"""For each part of a split transform, a bit for each quarter of the input that it sums, and of the output."""

_LARGEST_UNROLLED = 31
_SMALLEST_SPLIT = 80


class Transform(NamedTuple):
    """`len(unrolled)` is p for small primes, which get their own machine code, and 0 for the others.

    `order` lists one of each pair x, -x. `quarter` is the size of a split transform's parts, or 0.
    `places[a * q + x]` is four times a x, which is what `shifted` takes.

    An extension field always gets its own code. The lengths of its `base` and `degree` are the p and m of GF(p^m).
    """

    field: Field
    q: int
    unrolled: Constant
    order: Integers
    quarter: int
    twiddles: Floats32
    places: NDArray[np.uint16]
    base: Constant
    degree: Constant


def constant_in(kind: Any, name: str) -> int:
    """From the numba type of a `Transform`."""
    return len(kind[Transform._fields.index(name)])


def is_extension(kind: Any) -> bool:
    return constant_in(kind, "degree") > 0


def small_transform(p: int) -> NDArray[np.complex64]:
    """The DFT's matrix for the symbols and frequencies from 1 to p / 2."""
    half = np.arange(1, p // 2 + 1)
    return np.exp(2j * np.pi * (np.outer(half, half) % p) / p).astype(np.complex64)


@cache
def make_transform(q: int, polynomial: int = 0, unroll: bool = True) -> Transform:
    """For large p, symbols go in the order of a primitive root's powers, as in Rader's algorithm.

    The transform's matrix is then Hankel, [[A, B], [B, C]], and takes three half-size products:
    (A - B) u, (C - B) v and B (u + v). Splitting twice leaves 9/16 of the work. Each part is Hankel too, so
    `twiddles` has only its first row and last column.
    """
    field = make_field(q, polynomial)
    p = field.characteristic
    half, quarter = p // 2, 0
    order = np.arange(1, -(-half // 4) * 4 + 1)
    if p >= _SMALLEST_SPLIT:
        root = next(g for g in range(2, p) if len({pow(g, k, p) for k in range(p)}) == p - 1)
        quarter = -(-half // 16) * 4
        order = np.array([pow(root, k, p) for k in range(4 * quarter)])
    matrix = np.exp(2j * np.pi * (np.outer(order, order if quarter else order[:half]) % p) / p)
    if quarter:
        parts = [ninth for third in _thirds(matrix) for ninth in _thirds(third)]
        blocks = np.array([np.r_[part[0], part[1:, -1], 0] for part in parts])
    else:
        blocks = matrix.reshape(-1, 4, half).transpose(0, 2, 1)
    twiddles = np.concatenate((blocks.real, blocks.imag), axis=-1).astype(np.float32).ravel()
    return Transform(
        field=field,
        q=q,
        unrolled=constant(p if unroll and q == p <= _LARGEST_UNROLLED else 0),
        order=order,
        quarter=quarter,
        twiddles=twiddles,
        places=field.products.astype(np.uint16).ravel() * np.uint16(4),
        base=constant(0 if q == p else p),
        degree=constant(0 if q == p else field.degree),
    )


def _thirds(hankel: NDArray[np.complex128]) -> tuple[NDArray[np.complex128], ...]:
    half = len(hankel) // 2
    shared = hankel[:half, half:]
    return hankel[:half, :half] - shared, hankel[half:, half:] - shared, shared
