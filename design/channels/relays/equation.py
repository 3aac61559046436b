"""The integer combination that one relay decodes in Hong and Caire's Quantized Compute and Forward."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from design.channels.additive import AdditiveNoise, rounded_noise
from design.channels.relays.lattice import shortest_vectors

_ENTROPY_CANDIDATES = 16


@dataclass(frozen=True)
class Equation:
    """The integer combination `a` that a relay decodes, from gains `h` at a signal-to-noise ratio in dB."""

    h: tuple[Any, ...]
    snr_db: float
    a: tuple[Any, ...]

    @property
    def snr(self) -> float:
        return 10 ** (self.snr_db / 10)

    @property
    def alpha(self) -> Any:
        """The scaling that minimises the noise variance."""
        return self.snr * float(np.dot(self.h, self.a)) / (1 + self.snr * float(np.dot(self.h, self.h)))

    @property
    def mismatch(self) -> list[float]:
        alpha = self.alpha
        return [alpha * gain - integer for gain, integer in zip(self.h, self.a, strict=True)]

    @property
    def variance(self) -> float:
        return self.snr * sum(error**2 for error in self.mismatch) + abs(self.alpha) ** 2

    @property
    def unquantised_rate(self) -> float:
        """The rate of compute-and-forward with no quantiser, in bits a symbol."""
        return max(0.0, math.log2(self.snr / self.variance) / 2)

    def law(self, p: int, noise: str = "exact", steps: int = 1) -> AdditiveNoise:
        """The effective noise, with `steps` levels for each symbol: exact, or the paper's `gaussian` approximation."""
        step = math.sqrt(12 * self.snr) / p
        if noise == "gaussian":
            return rounded_noise(p, math.sqrt(self.variance) / step, steps=steps)
        return rounded_noise(p, abs(self.alpha) / step, [p * error for error in self.mismatch], steps)


class ComplexEquation(Equation):
    """Its `a` are Gaussian integers. Its real and its imaginary part each give an equation, with the same noise."""

    @property
    def alpha(self) -> complex:
        return self.snr * complex(np.vdot(self.h, self.a)) / (1 + self.snr * float(np.vdot(self.h, self.h).real))

    @property
    def mismatch(self) -> list[float]:
        """Each user sends on both axes, and so adds two terms to each."""
        return (self.alpha * np.array(self.h) - self.a).view(float).tolist()


def _turned(vector: tuple[int, ...]) -> tuple[complex, ...]:
    """From its real and then its imaginary parts, times the unit that puts its first entry in the first quadrant."""
    a = [complex(*parts) for parts in zip(vector[: len(vector) // 2], vector[len(vector) // 2 :], strict=True)]
    first = next(filter(None, a))
    unit = next(each for each in (1, 1j, -1, -1j) if (first * each).real > 0 and (first * each).imag >= 0)
    return tuple(entry * unit + 0 for entry in a)


@lru_cache(maxsize=1 << 14)
def best_equations(h: tuple[Any, ...], snr_db: float, p: int | None = None, count: int = 1) -> tuple[Equation, ...]:
    """The `count` equations of least noise variance that are non-zero mod p, best first.

    Ties go to the smaller coefficients, then to the earlier users.

    >>> best_equations((1.0, 0.75, -math.sqrt(2)), 25.0)[0].a
    (3, 2, -4)
    """
    gains = np.array(h)
    power = 10 ** (snr_db / 10) * float((gains.conj() @ gains).real)
    direction = gains / np.abs(gains).max()
    direction /= np.linalg.norm(direction)
    basis = np.eye(gains.size) - (1 - 1 / math.sqrt(1 + power)) * np.outer(direction, direction.conj())
    allowed = any if p is None else lambda a: any(entry % p for entry in a)
    if np.iscomplexobj(gains):  # a and i a tie, so each is found twice
        vectors = shortest_vectors(np.block([[basis.real, -basis.imag], [basis.imag, basis.real]]), 2 * count, allowed)
        equations: list[Equation] = [ComplexEquation(h, snr_db, a) for a in set(map(_turned, vectors))]
    else:
        equations = [Equation(h, snr_db, a) for a in shortest_vectors(basis, count, allowed)]
    least = min(equation.variance for equation in equations)
    equations.sort(key=lambda e: (round(e.variance / least, 9), sum(map(abs, e.a)), [(-x.real, -x.imag) for x in e.a]))
    return tuple(equations[:count])


def least_entropy_equation(h: tuple[Any, ...], snr_db: float, p: int, noise: str, steps: int) -> Equation:
    """Of the equations of least variance, the one whose noise leaves the most capacity."""
    candidates = best_equations(h, snr_db, p, _ENTROPY_CANDIDATES)
    return max(candidates, key=lambda equation: round(equation.law(p, noise, steps).capacity, 10))
