"""Additive noise: the output is the input plus a noise symbol, in Z_p or in a finer ring."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from design.channels.law import Law
from search_spaces.arrays import Floats

GAUSSIAN_REACH = 8.6  # standard deviations; the tail beyond is below double precision
MOST_TERMS = 1 << 17
ROUNDING = 1e-15


class AdditiveNoise(Law):
    """The output is `steps` times the input, plus noise of this pmf, modulo the pmf's length.

    >>> AdditiveNoise([0.5, 0.5, 0.0]).likelihoods[1].tolist()
    [0.5, 0.5, 0.0]
    >>> AdditiveNoise([0.5, 0.25, 0.0, 0.25], steps=2).capacity
    0.5
    """

    def __init__(self, pmf: ArrayLike, steps: int = 1) -> None:
        self.probabilities, self.steps = np.asarray(pmf, float), steps
        self.p = self.probabilities.size // steps

    @cached_property
    def likelihoods(self) -> Floats:
        outputs = np.arange(self.probabilities.size)
        return self.probabilities[(outputs[:, None] - outputs[:: self.steps]) % outputs.size]

    def _own_and_total_likelihoods(self) -> tuple[Floats, Floats]:
        return self.probabilities, np.tile(self.probabilities.reshape(self.p, -1).sum(axis=0), self.p)

    @property
    def bhattacharyya(self) -> float:
        roots = np.sqrt(self.probabilities).reshape(self.p, -1).sum(axis=0)
        return max(0.0, (float(roots @ roots) - 1) / (self.p - 1))

    @cached_property
    def key(self) -> bytes:
        return f"additive {self.steps} ".encode() + self.probabilities.tobytes()

    def rounded(self) -> "AdditiveNoise":
        return AdditiveNoise(self.probabilities.round(11), self.steps)


def rounded_noise(p: int, deviation: float, widths: Sequence[float] = (), steps: int = 1) -> AdditiveNoise:
    """The noise round(steps e) mod (steps p), where e is a Gaussian plus one centred uniform for each width.

    Rounding adds a uniform of width 1 / steps. The characteristic function is then a product, and the pmf is its
    Fourier series, exact to about 1e-15.

    >>> rounded_noise(5, 0.01, [2.0]).probabilities.round(3).tolist()
    [0.5, 0.25, 0.0, 0.0, 0.25]
    """
    levels = steps * p
    if sum(map(abs, widths)) / 2 + GAUSSIAN_REACH * deviation < 0.5 / steps:
        return AdditiveNoise(np.eye(1, levels)[0], steps)
    terms = min(GAUSSIAN_REACH * p / (2 * math.pi * max(deviation, 1e-300)), MOST_TERMS)
    harmonics = np.arange(1, int(terms) + 2)
    frequencies = harmonics / p
    series = np.exp(-2 * (math.pi * deviation * frequencies) ** 2)
    for width in (1 / steps, *widths):
        series *= np.sinc(width * frequencies)
    pmf = (1 + 2 * np.fft.fft(np.bincount(harmonics % levels, series, levels)).real) / levels
    pmf[pmf < ROUNDING] = 0
    return AdditiveNoise(pmf / pmf.sum(), steps)
