"""A field's arithmetic in kernels."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from design.algebra.field import Field
from design.runtime.jit import inline


@inline
def plus(field: Field, left: Any, right: Any) -> int:
    return int(np.int64(field.sums[np.uint64(left), np.uint64(right)]))


@inline
def times(field: Field, left: Any, right: Any) -> int:
    return int(np.int64(field.products[np.uint64(left), np.uint64(right)]))


@inline
def negative(field: Field, value: Any) -> int:
    return times(field, field.characteristic - 1, value)


@inline
def quotient(field: Field, left: Any, right: Any) -> int:
    return times(field, left, field.inverses[np.uint64(right)])


@inline
def cancelling(field: Field, total: Any, label: Any) -> int:
    """The symbol that, times the label, brings the total to 0."""
    return quotient(field, negative(field, total), label)


@inline
def add_multiple(field: Field, target: NDArray[Any], factor: Any, source: NDArray[Any]) -> None:
    """In a prime field the sums just grow, which is much quicker. So read each through `reduced`."""
    if field.q == field.characteristic:
        for k in range(target.size):
            target[k] += factor * source[k]
    else:
        for k in range(target.size):
            target[k] = plus(field, target[k], times(field, factor, source[k]))


@inline
def reduced(field: Field, total: Any) -> Any:
    return total % field.q


@inline
def add_rows(field: Field, target: NDArray[np.uint16], left: NDArray[np.uint16], right: NDArray[np.uint16]) -> None:
    if field.q == field.characteristic:
        for k in range(target.size):
            total = np.uint16(left[k] + right[k])
            target[k] = min(total, np.uint16(total - np.uint16(field.q)))
    else:
        for k in range(target.size):
            target[k] = plus(field, left[k], right[k])
