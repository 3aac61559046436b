"""The best equation and its noise for many gains at once, in compiled code.

It is the method of `lattice.py` and `rounded_noise`, for the one shortest vector alone.
"""

import math

import numpy as np
from numpy.typing import NDArray

from design.channels.additive import GAUSSIAN_REACH, MOST_TERMS
from design.channels.relays.lattice import LOVASZ
from design.runtime.jit import kernel, subroutine
from search_spaces.arrays import Floats

Complexes = NDArray[np.complex128]


@subroutine
def _clear(triangle: Floats, upper: int, lower: int, column: int) -> None:
    """Rotate two rows so that the lower has a 0 in this column."""
    size = math.hypot(triangle[upper, column], triangle[lower, column])
    if size > 0:
        cosine, sine = triangle[upper, column] / size, triangle[lower, column] / size
        for j in range(column, triangle.shape[1]):
            a, b = triangle[upper, j], triangle[lower, j]
            triangle[upper, j], triangle[lower, j] = cosine * a + sine * b, cosine * b - sine * a


@subroutine
def _fill_basis(gains: Complexes, snr: float, triangle: Floats) -> None:
    """The real parts of a vector come first, and the imaginary ones after them."""
    users, power = gains.size, 0.0
    for gain in gains:
        power += gain.real**2 + gain.imag**2
    shrinking = (1 - 1 / math.sqrt(1 + snr * power)) / power if power > 0 else 0.0
    for i in range(users):
        for j in range(users):
            entry = (i == j) - shrinking * gains[i] * gains[j].conjugate()
            triangle[i, j] = triangle[users + i, users + j] = entry.real
            triangle[users + i, j], triangle[i, users + j] = entry.imag, -entry.imag
    for column in range(2 * users):
        for row in range(column + 1, 2 * users):
            _clear(triangle, column, row, column)


@subroutine
def _reduce(triangle: Floats, change: Floats) -> None:
    size, k = triangle.shape[0], 1
    while k < size:
        for j in range(k - 1, -1, -1):
            multiple = np.rint(triangle[j, k] / triangle[j, j])
            for i in range(size if multiple else 0):
                triangle[i, k] -= multiple * triangle[i, j]
                change[i, k] -= multiple * change[i, j]
        if LOVASZ * triangle[k - 1, k - 1] ** 2 <= triangle[k - 1, k] ** 2 + triangle[k, k] ** 2:
            k += 1
            continue
        for i in range(size):
            triangle[i, k - 1], triangle[i, k] = triangle[i, k], triangle[i, k - 1]
            change[i, k - 1], change[i, k] = change[i, k], change[i, k - 1]
        _clear(triangle, k - 1, k, k - 1)
        k = max(k - 1, 1)


@subroutine
def _shortest(triangle: Floats, best: Floats) -> None:
    size = triangle.shape[0]
    point, centres, steps, partial = np.zeros(size), np.zeros(size), np.ones(size), np.zeros(size + 1)
    radius, level, point[0] = np.inf, 0, 1
    while level < size:
        norm = partial[level + 1] + (triangle[level, level] * (point[level] - centres[level])) ** 2
        if norm < radius and level > 0:
            partial[level], level, centre = norm, level - 1, 0.0
            for j in range(level + 1, size):
                centre -= triangle[level, j] * point[j] / triangle[level, level]
            centres[level], point[level] = centre, np.rint(centre)
            steps[level] = 1 if centre >= point[level] else -1
            continue
        if norm < radius:
            radius = norm
            for j in range(size):
                best[j] = point[j]
        level += 1
        if level < size:  # zigzag round the centre, but only upwards in the last non-zero place, since -a is as short
            point[level] += steps[level] if partial[level + 1] > 0 else 1
            steps[level] = -steps[level] - math.copysign(1, steps[level])


@kernel
def best_coefficients(gains: Complexes, snr: float, coefficients: Complexes) -> None:
    """For each row of gains, add the Gaussian integers of least noise variance to that row of `coefficients`."""
    users = gains.shape[1]
    triangle, best = np.empty((2 * users, 2 * users)), np.empty(2 * users)
    for draw in range(gains.shape[0]):
        change = np.eye(2 * users)
        _fill_basis(gains[draw], snr, triangle)
        _reduce(triangle, change)
        _shortest(triangle, best)
        for i in range(users):
            for j in range(2 * users):
                coefficients[draw, i] += complex(change[i, j], change[users + i, j]) * best[j]


@kernel
def fold_series(p: int, deviations: Floats, widths: Floats, folded: Floats) -> None:
    """Add each draw's Fourier series into its row of `folded`, by the harmonic's residue."""
    levels = folded.shape[1]
    for draw in range(deviations.size):
        terms = min(GAUSSIAN_REACH * p / (2 * math.pi * max(deviations[draw], 1e-300)), MOST_TERMS)
        for harmonic in range(1, int(terms) + 2):
            angle = math.pi * harmonic / p
            term = math.exp(-2 * (angle * deviations[draw]) ** 2)
            for width in widths[draw]:
                term *= math.sin(angle * width) / (angle * width) if width else 1.0
            folded[draw, harmonic % levels] += term
