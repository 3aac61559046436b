"""Channels given by their noise alone."""

import math
from dataclasses import dataclass

import numpy as np

from design.channels.channel import Channel
from design.channels.noise import Pmf, rounded_noise
from search_spaces.errors import InputError
from search_spaces.field import MAX_PRIME, PRIMES


@dataclass(frozen=True)
class Gaussian(Channel):
    """round(N(0, s^2)) mod p."""

    kind = "gaussian"
    parameter = "-20 log10 s (dB)"
    in_decibels = True

    def span(self, p: int) -> tuple[float, float]:
        return -60.0, 60.0

    def pmf(self, p: int, at: float) -> Pmf:
        return rounded_noise(p, 10 ** (-at / 20))


@dataclass(frozen=True)
class Symmetric(Channel):
    """Every wrong symbol is equally likely: the BSC at p = 2."""

    kind = "qsc"
    parameter = "symbol error probability"

    def span(self, p: int) -> tuple[float, float]:
        return (p - 1) / p, 0.0

    def pmf(self, p: int, at: float) -> Pmf:
        return np.array([1 - at] + [at / (p - 1)] * (p - 1))


@dataclass(frozen=True)
class BinarySymmetric(Symmetric):
    """The symmetric channel under the name `bsc`, which settles the field."""

    @property
    def usual_prime(self) -> int:
        return 2

    def span(self, p: int) -> tuple[float, float]:
        if p != 2:
            raise InputError(f"p must be 2 on the bsc channel, not {p}; qsc is the symmetric channel for any p")
        return super().span(p)


@dataclass(frozen=True)
class Sharpened(Channel):
    """The user's own pmf raised to the power t, so t = 1 is the pmf itself. Counts serve as well."""

    weights: tuple[float, ...]

    kind = "pmf"
    parameter = "exponent t"

    def __post_init__(self) -> None:
        if len(self.weights) not in PRIMES:
            raise InputError(f"pmf must have a prime number of entries up to {MAX_PRIME}, not {len(self.weights)}")
        for weight in self.weights:
            if not 0 <= weight < math.inf:
                raise InputError(f"pmf entries must be finite and not negative, not {weight}")
        if not (largest := max(self.weights)):
            raise InputError("pmf must have an entry above zero, not all zeros")
        total = sum(weight / largest for weight in self.weights)
        if any(weight % 1 for weight in self.weights) and all(
            abs(total * largest / whole - 1) > 0.02 for whole in (1, 100)
        ):
            raise InputError(f"pmf must sum to 1 or 100, or be whole counts, not sum to {total * largest:g}")
        if abs(total * largest - 1) > 1e-9:
            object.__setattr__(self, "weights", tuple(float(f"{w / largest / total:.12g}") for w in self.weights))

    @property
    def usual_prime(self) -> int:
        return len(self.weights)

    def span(self, p: int) -> tuple[float, float]:
        if p != len(self.weights):
            raise InputError(f"p must be {len(self.weights)}, the number of entries in the pmf, not {p}")
        return 0.0, 1000.0

    def pmf(self, p: int, at: float) -> Pmf:
        weights = np.array(self.weights) / max(self.weights)
        powers = np.where(weights > 0, weights**at, 0)
        return powers / powers.sum()
