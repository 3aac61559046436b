"""Additive noise over Z_p: the output is the input plus a noise symbol."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from design.channels.law import Law
from search_spaces.arrays import Floats

_GAUSSIAN_REACH = 8.6  # standard deviations; the tail beyond is below double precision
_MOST_TERMS = 1 << 17
_ROUNDING = 1e-15


class AdditiveNoise(Law):
    """`probabilities` is the pmf of the noise.

    >>> AdditiveNoise([0.5, 0.5, 0.0]).likelihoods[1].tolist()
    [0.5, 0.5, 0.0]
    """

    def __init__(self, pmf: ArrayLike) -> None:
        self.probabilities = np.asarray(pmf, float)
        self.p = self.probabilities.size

    @cached_property
    def likelihoods(self) -> Floats:
        symbols = np.arange(self.p)
        return self.probabilities[(symbols[:, None] - symbols) % self.p]

    @property
    def capacity(self) -> float:
        """log2 p - H(noise)."""
        positive = self.probabilities[self.probabilities > 0]
        return max(0.0, math.log2(self.p) + float(positive @ np.log2(positive)))

    @property
    def dispersion(self) -> float:
        positive = self.probabilities[self.probabilities > 0]
        surprise = -np.log2(positive)
        return float(positive @ (surprise - positive @ surprise) ** 2)

    @property
    def bhattacharyya(self) -> float:
        return max(0.0, (float(np.sqrt(self.probabilities).sum()) ** 2 - 1) / (self.p - 1))

    @property
    def purity(self) -> float:
        return float(self.probabilities @ self.probabilities)

    @property
    def key(self) -> bytes:
        return self.probabilities.tobytes()

    def rounded(self) -> "AdditiveNoise":
        return AdditiveNoise(self.probabilities.round(11))


def rounded_noise(p: int, deviation: float, widths: Sequence[float] = ()) -> AdditiveNoise:
    """The noise round(e) mod p, where e is a Gaussian plus one centred uniform for each width.

    Rounding adds a uniform of width 1. The characteristic function is then a product, and the pmf is its
    Fourier series, exact to about 1e-15.

    >>> rounded_noise(5, 0.01, [2.0]).probabilities.round(3).tolist()
    [0.5, 0.25, 0.0, 0.0, 0.25]
    """
    if sum(map(abs, widths)) / 2 + _GAUSSIAN_REACH * deviation < 0.5:
        return AdditiveNoise(np.eye(p)[0])
    terms = min(_GAUSSIAN_REACH * p / (2 * math.pi * max(deviation, 1e-300)), _MOST_TERMS)
    harmonics = np.arange(1, int(terms) + 2)
    frequencies = harmonics / p
    series = np.exp(-2 * (math.pi * deviation * frequencies) ** 2)
    for width in (1.0, *widths):
        series *= np.sinc(width * frequencies)
    pmf = (1 + 2 * np.fft.fft(np.bincount(harmonics % p, series, p)).real) / p
    pmf[pmf < _ROUNDING] = 0
    return AdditiveNoise(pmf / pmf.sum())
