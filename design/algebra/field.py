"""A finite field as tables.

An element of GF(p^m) is a polynomial over Z_p of degree below m, written as the integer that has its coefficients as
digits in base p. So 1 is 1, x is p, and -1 is p - 1. The polynomial that defines the field is written in the same way.
"""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from design.algebra.digits import join, split
from search_spaces.arrays import Integers
from search_spaces.errors import InputError
from search_spaces.field import CHARACTERISTICS, digits_of


class Field(NamedTuple):
    """Its methods work on whole arrays. Kernels have the same in `arithmetic`. The inverse of 0 is 0."""

    q: int
    characteristic: int
    polynomial: int
    sums: NDArray[np.uint8]
    products: NDArray[np.uint8]
    inverses: NDArray[np.uint8]

    @property
    def degree(self) -> int:
        return digits_of(self.characteristic, self.q)

    @property
    def is_prime(self) -> bool:
        return self.q == self.characteristic

    def plus(self, left: Any, right: Any) -> Integers:
        return self.sums[left, right].astype(np.int64)

    def times(self, left: Any, right: Any) -> Integers:
        return self.products[left, right].astype(np.int64)

    def negative(self, values: Any) -> Integers:
        return self.times(self.characteristic - 1, values)

    def quotient(self, left: Any, right: Any) -> Integers:
        return self.times(left, self.inverses[right])

    def power(self, value: Any, exponent: int) -> int:
        """Of an element that is not 0."""
        result = 1
        for _ in range(exponent % (self.q - 1)):
            result = self.products[result, value]
        return int(result)

    def elements(self, values: NDArray[Any]) -> Integers:
        """What whole numbers stand for: their residues in a prime field. In another, only the sign is worked out."""
        if self.is_prime:
            return values % self.q
        for value in values[np.abs(values) >= self.q]:
            raise InputError(f"an element of GF({self.q}) must be below {self.q}, not {value}")
        return np.where(values < 0, self.negative(np.abs(values)), values)

    def product(self, left: Any, right: ArrayLike) -> Integers:
        """Of a dense or sparse matrix and a dense one."""
        if self.is_prime:
            return np.asarray(left @ right % self.q, np.int64)
        from design.algebra.elimination import table_product  # it loads numba

        return table_product(self, left, np.asarray(right))

    def powers_of_x(self) -> Integers:
        """From x^0 to x^(q - 2). They are all different just if the polynomial is primitive."""
        powers = [1]
        while len(powers) < self.q - 1:
            powers.append(self.products[powers[-1], self.characteristic])
        return np.array(powers, np.int64)

    def multiplications(self) -> Integers:
        """For each element, the matrix over the prime field that multiplies a column of digits by it."""
        p, m = self.characteristic, self.degree
        return split(self.products[:, p ** np.arange(m), None], p, m).transpose(0, 2, 1)


def _tables(q: int, polynomial: int) -> Field:
    p = CHARACTERISTICS[q]
    m = digits_of(p, q)
    digits, tail = split(np.arange(q)[:, None], p, m), split(np.array([polynomial]), p, m)
    shifted, products = digits, np.zeros((q, q, m), np.int64)
    for place in range(m):  # `shifted` has each element times x^place
        products += digits[:, place, None, None] * shifted
        shifted = (np.c_[np.zeros(q, np.int64), shifted[:, :-1]] - shifted[:, -1:] * tail) % p
    sums, table = (join(each % p, p, m)[..., 0].astype(np.uint8) for each in (digits[:, None] + digits, products))
    return Field(q, p, polynomial, sums, table, (table == 1).argmax(axis=1).astype(np.uint8))


@cache
def usual_polynomial(q: int) -> int:
    """The least primitive one.

    >>> [bin(usual_polynomial(q)) for q in (16, 64, 256)]
    ['0b10011', '0b1000011', '0b100011101']
    """
    return next(each for each in range(q + 1, 2 * q) if len({*_tables(q, each).powers_of_x().tolist()} - {0}) == q - 1)


@cache
def make_field(q: int, polynomial: int = 0) -> Field:
    """A `polynomial` of 0 is the usual one.

    >>> int(make_field(7).times(3, 5)), int(make_field(16).times(2, 9))
    (1, 1)
    """
    if CHARACTERISTICS[q] == q:
        return _tables(q, 0)
    field = _tables(q, polynomial or usual_polynomial(q)) if polynomial == 0 or q <= polynomial < 2 * q else None
    if field is None or not field.inverses[1:].all():
        degree = digits_of(CHARACTERISTICS[q], q)
        raise InputError(f"polynomial must be irreducible and of degree {degree}, with a leading 1, to define GF({q})")
    return field
