"""Equally spaced amplitudes in Gaussian noise."""

import math
from functools import cached_property

import numpy as np

from design.algebra.field import make_field
from design.channels.law import Law
from search_spaces.arrays import Floats, Integers

_REACH = 8.5  # standard deviations
_OUTPUTS = 4096
_GRID_SIZES = (64, 1024)


class Amplitudes(Law):
    """p points in natural order, `spacing` standard deviations of the noise apart.

    An output is the point that was sent for the symbol 0, and the noise's value. That lies on a fine, even grid with
    the Gaussian's weights. Unlike rounding, this adds no noise of its own, and means over it converge very quickly.
    Two points are symmetric, so the first stands for both.

    >>> round(Amplitudes(2, 2 / 0.9787).capacity, 4)
    0.5
    """

    def __init__(self, p: int, spacing: float) -> None:
        self.p, self.spacing = p, spacing
        self._sent = np.arange(1 if p == 2 else p)
        size = int(np.clip(_OUTPUTS // p, *_GRID_SIZES))
        self._noise = (np.arange(size) + 0.5) * 2 * _REACH / size - _REACH
        weights = np.tile(np.exp(-(self._noise**2) / 2), self._sent.size)
        self.probabilities = weights / weights.sum()

    @cached_property
    def _offsets(self) -> Integers:
        """From the sent point to that of each symbol, in points."""
        return make_field(self.p).sums[self._sent] - self._sent[:, None]

    @cached_property
    def _densities(self) -> Floats:
        """For each offset from 1 - p to p - 1, and each value of the noise."""
        return np.exp(-((self._noise - self.spacing * np.arange(1 - self.p, self.p)[:, None]) ** 2) / 2)

    @cached_property
    def likelihoods(self) -> Floats:
        return self._densities[self._offsets + self.p - 1].transpose(0, 2, 1).reshape(-1, self.p)

    def log_likelihoods(self, parts: int = 1) -> Floats:
        within = ((np.arange(parts) + 0.5) / parts - 0.5) * (self._noise[1] - self._noise[0])
        noise = (self._noise[:, None] + within).ravel()
        logs = (-((noise[:, None] - self.spacing * self._offsets[:, None]) ** 2) / 2).reshape(-1, self.p)
        return logs - logs.max(axis=1, keepdims=True)

    def _own_and_total_likelihoods(self) -> tuple[Floats, Floats]:
        points = np.arange(1 - self.p, self.p) + self._sent[:, None]
        totals = ((points >= 0) & (points < self.p)) @ self._densities
        return np.tile(self._densities[self.p - 1], self._sent.size), totals.ravel()

    @cached_property
    def overlaps(self) -> Floats:
        return np.exp(-((self.spacing * self._offsets) ** 2) / 8).mean(axis=0)

    @property
    def key(self) -> bytes:
        return f"amplitudes {self.p} {self.spacing!r}".encode()

    def rounded(self) -> "Amplitudes":
        return Amplitudes(self.p, float(f"{self.spacing:.10g}"))


def amplitudes_at(p: int, snr: float) -> Amplitudes:
    """`snr` is the points' mean power, when they are centred on zero, over the noise's variance."""
    return Amplitudes(p, math.sqrt(12 * snr / (p * p - 1)))
