"""The three equations that a relay with three gains ever needs.

In three dimensions a greedily reduced basis attains the successive minima of a lattice (Semaev). Every vector
shorter than its k-th is an integer combination of the earlier ones, so mod any p it adds nothing to a rank.
"""

import numpy as np

from design.runtime.jit import kernel, subroutine
from search_spaces.arrays import Floats, Integers

_SHORTER = 1 - 1e-11


@subroutine
def _inner(a: Floats, b: Floats, h: Floats, snr: float) -> float:
    """The noise variance's bilinear form over the SNR, by Lagrange's identity so that nothing cancels."""
    total, power = 0.0, 1.0
    for i in range(3):
        j = (i + 1) % 3
        total += a[i] * b[i] + snr * (a[i] * h[j] - a[j] * h[i]) * (b[i] * h[j] - b[j] * h[i])
        power += snr * h[i] ** 2
    return total / power


@subroutine
def _shorten(basis: Floats, k: int, h: Floats, snr: float, norm: float) -> float:
    """Take from row k the nearest point of the reduced rows before it, and return its new norm.

    Row 3 is scratch space.
    """
    first, second, target, trial = basis[0], basis[1], basis[k], basis[3]
    square, cross, along = _inner(first, first, h, snr), _inner(first, second, h, snr), _inner(first, target, h, snr)
    centre = 0.0
    if k == 2:
        height = _inner(second, second, h, snr) - cross**2 / square
        centre = np.rint((_inner(second, target, h, snr) - cross * along / square) / height)
    best_x, best_y = 0.0, 0.0
    for offset in range(1 - k, k):
        y = centre + offset
        x = np.rint((along - y * cross) / square)
        for i in range(3):
            trial[i] = target[i] - x * first[i] - y * second[i]
        length = _inner(trial, trial, h, snr)
        if length < norm * _SHORTER:
            norm, best_x, best_y = length, x, y
    for i in range(3):
        target[i] -= best_x * first[i] + best_y * second[i]
    return norm


@kernel
def _reduce(gains: Floats, snr: float, bases: Floats, norms: Floats) -> None:
    """Greedy reduction (Semaev, 2001): shorten each row by those before it, and sort by norm, until nothing changes."""
    for index in range(len(gains)):
        h, basis, norm = gains[index], bases[index], norms[index]
        for k in range(3):
            basis[k, (k + 1) % 3] = 1
            norm[k] = _inner(basis[k], basis[k], h, snr)
        k = 1
        while k < 3:
            norm[k] = _shorten(basis, k, h, snr, norm[k])
            while k and norm[k] < norm[k - 1] * _SHORTER:
                norm[k], norm[k - 1] = norm[k - 1], norm[k]
                for i in range(3):
                    basis[k, i], basis[k - 1, i] = basis[k - 1, i], basis[k, i]
                k -= 1
            k += 1


def successive_minima(gains: Floats, snr: float) -> tuple[Integers, Floats]:
    """For gains of shape (..., 3): vectors (..., 3, 3), best first, and their noise variances over the SNR.

    >>> successive_minima(np.array([0.5, 1.0, 0.5]), 10**1.5)[0][:2].tolist()
    [[1, 2, 1], [0, 1, 0]]
    """
    flat = np.ascontiguousarray(gains, float).reshape(-1, 3)
    bases, norms = np.zeros((len(flat), 4, 3)), np.zeros((len(flat), 3))
    _reduce(flat, float(snr), bases, norms)
    vectors = bases[:, :3].astype(np.int64)
    vectors *= np.where(vectors.sum(axis=2, keepdims=True) < 0, -1, 1)
    return vectors.reshape(*gains.shape, 3), norms.reshape(gains.shape)
