"""A fading relay's frames, each with its own gains, equation and noise."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy.special import ndtri

from design.channels.additive import GAUSSIAN_REACH, ROUNDING
from design.channels.kinds.fading import Fading
from design.channels.law import Law
from design.channels.relays.batch_search import Complexes, best_coefficients, fold_series
from design.channels.relays.equation import ComplexEquation
from design.runtime.seeds import derive_seed
from search_spaces.arrays import Floats, Integers
from search_spaces.splitmix import STEP, scramble


@lru_cache(maxsize=4)
def measured_gains(channel: Fading) -> Complexes:
    return np.array(channel.fading, complex)


def drawn_gains(channel: Fading, seed: int, numbers: Integers) -> Complexes:
    """A row for each of these frames, which follows from the seed and the frame's number alone."""
    assert channel.users
    places = np.asarray(numbers, np.uint64)[:, None] * np.uint64(2 * channel.users)
    counters = np.uint64(derive_seed(seed, "gains")) + (places + np.arange(2 * channel.users, dtype=np.uint64)) * STEP
    uniform = ((scramble(counters) >> np.uint64(12)) + 0.5) * 2.0**-52
    if channel.fading == "rayleigh":
        return (ndtri(uniform) / math.sqrt(2)).view(complex)
    return measured_gains(channel)[(uniform[:, 0] * len(channel.fading)).astype(np.int64)]


@dataclass(frozen=True)
class Equations:
    """The best equation for each row of `gains`, with the formulas of `Equation`."""

    gains: Complexes
    snr_db: float

    @property
    def snr(self) -> float:
        return 10 ** (self.snr_db / 10)

    @cached_property
    def coefficients(self) -> Complexes:
        coefficients = np.zeros_like(self.gains)
        best_coefficients(self.gains, self.snr, coefficients)
        return coefficients

    @cached_property
    def alphas(self) -> Complexes:
        power = (np.abs(self.gains) ** 2).sum(axis=1)
        return self.snr * (self.gains.conj() * self.coefficients).sum(axis=1) / (1 + self.snr * power)

    @property
    def mismatches(self) -> Floats:
        return (self.alphas[:, None] * self.gains - self.coefficients).view(float)

    @property
    def unquantised_rates(self) -> Floats:
        variances = self.snr * (self.mismatches**2).sum(axis=1) + np.abs(self.alphas) ** 2
        return np.maximum(np.log2(self.snr / variances) / 2, 0)

    def each(self) -> list[ComplexEquation]:
        rows = zip(self.gains.tolist(), self.coefficients.tolist(), strict=True)
        return [ComplexEquation(tuple(h), self.snr_db, tuple(a)) for h, a in rows]

    def laws(self, p: int, steps: int, rows: slice = slice(None)) -> "DrawnNoise":
        deviations, widths = np.abs(self.alphas[rows]) * p / math.sqrt(12 * self.snr), p * self.mismatches[rows]
        is_clean = np.abs(widths).sum(axis=1) / 2 + GAUSSIAN_REACH * deviations < 0.5 / steps
        is_dead = deviations == 0  # all its gains are 0
        folded, widths = (
            np.zeros((deviations.size, steps * p)),
            np.column_stack((np.full(len(widths), 1 / steps), widths)),
        )
        fold_series(p, np.where(is_clean | is_dead, np.inf, deviations), widths, folded)
        pmfs = (1 + 2 * np.fft.fft(folded).real) / (steps * p)
        pmfs[pmfs < ROUNDING] = 0
        pmfs[is_clean] = np.eye(1, steps * p)
        return DrawnNoise(pmfs / pmfs.sum(axis=1, keepdims=True), steps)


class DrawnNoise(Law):
    """Additive noise with one of several `pmfs`. The receiver knows which, so its outputs follow each other's."""

    def __init__(self, pmfs: Floats, steps: int) -> None:
        self.pmfs, self.steps = pmfs, steps
        self.p, self.probabilities = pmfs.shape[1] // steps, pmfs.ravel() / len(pmfs)

    @cached_property
    def likelihoods(self) -> Floats:
        outputs = np.arange(self.pmfs.shape[1])
        return self.pmfs[:, (outputs[:, None] - outputs[:: self.steps]) % outputs.size].reshape(-1, self.p)

    @property
    def capacities(self) -> Floats:
        """One for each pmf."""
        noise = self.pmfs.reshape(len(self.pmfs), self.p, self.steps)
        confidences = np.divide(noise, noise.sum(axis=1, keepdims=True), out=np.ones_like(noise), where=noise > 0)
        return np.maximum(math.log2(self.p) + (noise * np.log2(confidences)).sum(axis=(1, 2)), 0)

    @cached_property
    def key(self) -> bytes:
        return f"drawn {self.p} {self.steps} ".encode() + self.pmfs.tobytes()

    def rounded(self) -> "DrawnNoise":
        return DrawnNoise(self.pmfs.round(11), self.steps)


@dataclass(frozen=True)
class BlockFading:
    """A fading channel at one SNR. It has no one law, but one for each frame."""

    channel: Fading
    p: int
    snr_db: float

    @property
    def levels(self) -> int:
        return self.p * self.channel.steps(self.p)

    def equations(self, seed: int, numbers: Integers) -> Equations:
        return Equations(drawn_gains(self.channel, seed, numbers), self.snr_db)

    def laws(self, seed: int, numbers: Integers) -> DrawnNoise:
        return self.equations(seed, numbers).laws(self.p, self.levels // self.p)
