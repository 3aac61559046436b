"""Short lattice vectors: LLL reduction, then Schnorr-Euchner enumeration."""

import bisect
import math
from collections.abc import Callable

import numpy as np

from search_spaces.arrays import Floats, Integers

LOVASZ = 0.99
TIE = 1e-9


def reduce_basis(basis: Floats) -> Integers:
    """The unimodular U for which the columns of `basis @ U` are LLL-reduced."""
    size = basis.shape[1]
    triangle = np.linalg.qr(basis).R
    change = np.eye(size, dtype=np.int64)
    k = 1
    while k < size:
        for j in range(k - 1, -1, -1):
            if multiple := round(triangle[j, k] / triangle[j, j]):
                triangle[:, k] -= multiple * triangle[:, j]
                change[:, k] -= multiple * change[:, j]
        a, b = triangle[k - 1, k], triangle[k, k]
        if LOVASZ * triangle[k - 1, k - 1] ** 2 <= a * a + b * b:
            k += 1
            continue
        for matrix in (triangle, change):
            matrix[:, [k - 1, k]] = matrix[:, [k, k - 1]]
        triangle[k - 1 : k + 1] = np.array([[a, b], [-b, a]]) / math.hypot(a, b) @ triangle[k - 1 : k + 1]
        k = max(k - 1, 1)
    return change


def shortest_vectors(basis: Floats, count: int, allowed: Callable[[tuple[int, ...]], bool]) -> list[tuple[int, ...]]:
    """The `count` allowed integer vectors a of least |basis @ a|, and any that tie with the last.

    Of a and -a, only the one whose first non-zero entry is positive is listed.

    >>> shortest_vectors(np.array([[1.0, 0.9], [0.0, 0.1]]), 1, any)
    [(1, -1)]
    """
    change = reduce_basis(basis)
    triangle = np.linalg.qr(basis @ change).R
    ratios = (triangle / np.diag(triangle)[:, None]).tolist()
    squares = (np.diag(triangle) ** 2).tolist()
    size = len(squares)
    point = [0] * size
    found: list[tuple[float, tuple[int, ...]]] = []
    radius = float((triangle**2).sum(axis=0).min()) * (1 + TIE)

    def descend(level: int, partial: float) -> None:
        nonlocal radius
        centre = -sum(ratios[level][j] * point[j] for j in range(level + 1, size))
        leading = not any(point[level + 1 :])
        value = round(centre)
        step = 1 if centre >= value else -1
        while (norm := partial + squares[level] * (value - centre) ** 2) <= radius:
            point[level] = value
            if level:
                descend(level - 1, norm)
            elif any(point) and allowed(vector := _signed(change @ point)):
                bisect.insort(found, (norm, vector))
                if len(found) >= count:
                    radius = found[count - 1][0] * (1 + TIE)
            value += 1 if leading else step
            step = -step - (1 if step > 0 else -1)
        point[level] = 0

    while True:
        descend(size - 1, 0.0)
        if len(found) >= count:
            return [vector for norm, vector in found if norm <= radius]
        found.clear()
        radius *= 1 + 2 / size


def _signed(vector: Integers) -> tuple[int, ...]:
    return tuple((vector * np.sign(vector[np.flatnonzero(vector)[0]])).tolist())
