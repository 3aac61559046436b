"""Distributions of noise over Z_p, and the figures that they decide."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Pmf = NDArray[np.float64]

_GAUSSIAN_REACH = 8.6  # standard deviations; the tail beyond is below double precision
_MOST_TERMS = 1 << 17
_ROUNDING = 1e-15


def rounded_noise(p: int, deviation: float, widths: Sequence[float] = ()) -> Pmf:
    """The pmf of round(e) mod p, where e is a Gaussian plus one centred uniform for each width.

    Rounding adds a uniform of width 1. The characteristic function is then a product, and the pmf is its
    Fourier series, exact to about 1e-15.

    >>> rounded_noise(5, 0.01, [2.0]).round(3).tolist()
    [0.5, 0.25, 0.0, 0.0, 0.25]
    """
    if sum(map(abs, widths)) / 2 + _GAUSSIAN_REACH * deviation < 0.5:
        return np.eye(p)[0]
    terms = min(_GAUSSIAN_REACH * p / (2 * math.pi * max(deviation, 1e-300)), _MOST_TERMS)
    harmonics = np.arange(1, int(terms) + 2)
    frequencies = harmonics / p
    series = np.exp(-2 * (math.pi * deviation * frequencies) ** 2)
    for width in (1.0, *widths):
        series *= np.sinc(width * frequencies)
    pmf = (1 + 2 * np.fft.fft(np.bincount(harmonics % p, series, p)).real) / p
    pmf[pmf < _ROUNDING] = 0
    return pmf / pmf.sum()


def capacity(pmf: Pmf) -> float:
    """log2 p - H(noise), in bits a symbol.

    >>> capacity(np.array([0.5, 0.5, 0.0, 0.0]))
    1.0
    """
    positive = pmf[pmf > 0]
    return max(0.0, math.log2(pmf.size) + float(positive @ np.log2(positive)))


def dispersion(pmf: Pmf) -> float:
    """The variance of the information density, in bits squared."""
    positive = pmf[pmf > 0]
    surprise = -np.log2(positive)
    return float(positive @ (surprise - positive @ surprise) ** 2)


def bhattacharyya(pmf: Pmf) -> float:
    """D: the overlap of the noise with its shift, averaged over the non-zero shifts."""
    return max(0.0, (float(np.sqrt(pmf).sum()) ** 2 - 1) / (pmf.size - 1))
