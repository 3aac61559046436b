"""Hong and Caire's Quantized Compute and Forward channel, as one relay sees it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from design.channels.channel import Channel
from design.channels.lattice import shortest_vectors
from design.channels.noise import Pmf, capacity, rounded_noise
from search_spaces.errors import InputError

PAPER_GAINS = (1.0, 0.75, -math.sqrt(2))
MAX_USERS = 24
MAX_GAIN = 1000.0
SNR_SPAN = (-60.0, 100.0)
_ENTROPY_CANDIDATES = 16


@dataclass(frozen=True)
class Equation:
    """The integer combination `a` that a relay decodes, from gains `h` at a signal-to-noise ratio in dB."""

    h: tuple[float, ...]
    snr_db: float
    a: tuple[int, ...]

    @property
    def snr(self) -> float:
        return 10 ** (self.snr_db / 10)

    @property
    def alpha(self) -> float:
        """The scaling that minimises the noise variance."""
        return self.snr * float(np.dot(self.h, self.a)) / (1 + self.snr * float(np.dot(self.h, self.h)))

    @property
    def mismatch(self) -> list[float]:
        alpha = self.alpha
        return [alpha * gain - integer for gain, integer in zip(self.h, self.a, strict=True)]

    @property
    def variance(self) -> float:
        return self.snr * sum(error**2 for error in self.mismatch) + self.alpha**2

    @property
    def unquantised_rate(self) -> float:
        """The rate of compute-and-forward with no quantiser, in bits a symbol."""
        return max(0.0, math.log2(self.snr / self.variance) / 2)

    def pmf(self, p: int, noise: str = "exact") -> Pmf:
        """The effective noise over Z_p: exact, or with the paper's `gaussian` approximation."""
        step = math.sqrt(12 * self.snr) / p
        if noise == "gaussian":
            return rounded_noise(p, math.sqrt(self.variance) / step)
        return rounded_noise(p, abs(self.alpha) / step, [p * error for error in self.mismatch])


@lru_cache(maxsize=1 << 14)
def best_equations(h: tuple[float, ...], snr_db: float, p: int | None = None, count: int = 1) -> tuple[Equation, ...]:
    """The `count` equations of least noise variance that are non-zero mod p, best first.

    Ties go to the smaller coefficients, then to the earlier users.

    >>> best_equations(PAPER_GAINS, 25.0)[0].a
    (3, 2, -4)
    """
    gains = np.array(h)
    power = 10 ** (snr_db / 10) * float(gains @ gains)
    direction = gains / np.abs(gains).max()
    direction /= np.linalg.norm(direction)
    basis = np.eye(gains.size) - (1 - 1 / math.sqrt(1 + power)) * np.outer(direction, direction)
    vectors = shortest_vectors(basis, count, any if p is None else lambda a: any(entry % p for entry in a))
    equations = [Equation(h, snr_db, a) for a in vectors]
    least = min(equation.variance for equation in equations)
    equations.sort(key=lambda e: (round(e.variance / least, 9), sum(map(abs, e.a)), [-entry for entry in e.a]))
    return tuple(equations[:count])


def check_gains(h: Sequence[float]) -> tuple[float, ...]:
    if not 1 <= len(h) <= MAX_USERS:
        raise InputError(f"h must have from 1 to {MAX_USERS} gains, not {len(h)}")
    for gain in h:
        if not abs(gain) <= MAX_GAIN:
            raise InputError(f"h must have gains of size at most {MAX_GAIN:g}, not {gain}")
    if not any(h):
        raise InputError("h must have a non-zero gain, not all zeros")
    return tuple(float(gain) + 0.0 for gain in h)


@dataclass(frozen=True)
class Qcof(Channel):
    """The integer vector is `a` if given; else it is chosen at each SNR by noise `variance` or `entropy`."""

    h: tuple[float, ...] = PAPER_GAINS
    noise: str = "exact"
    choose: str = "variance"
    a: tuple[int, ...] | None = None

    kind = "qcof"
    parameter = "SNR (dB)"
    in_decibels = True
    scan_step = 0.5

    def __post_init__(self) -> None:
        object.__setattr__(self, "h", check_gains(self.h))
        if self.noise not in ("exact", "gaussian"):
            raise InputError(f"noise must be exact or gaussian, not {self.noise!r}")
        if self.choose not in ("variance", "entropy"):
            raise InputError(f"choose must be variance or entropy, not {self.choose!r}")
        if self.a is not None:
            if len(self.a) != len(self.h) or any(not abs(entry) <= 10**6 or entry % 1 for entry in self.a):
                raise InputError(
                    f"a must be {len(self.h)} whole numbers up to a million, one a gain, not {list(self.a)}"
                )
            object.__setattr__(self, "a", tuple(map(int, self.a)))

    def span(self, p: int) -> tuple[float, float]:
        if self.a is not None and not any(entry % p for entry in self.a):
            raise InputError(f"a must be non-zero mod {p}, not {list(self.a)}")
        return SNR_SPAN

    def equation(self, p: int, at: float) -> Equation:
        if self.a is not None:
            return Equation(self.h, at, self.a)
        if self.choose == "variance":
            return best_equations(self.h, at)[0]  # a shortest vector is primitive, so non-zero mod any p
        candidates = best_equations(self.h, at, p, _ENTROPY_CANDIDATES)
        return max(candidates, key=lambda equation: round(capacity(equation.pmf(p, self.noise)), 10))

    def pmf(self, p: int, at: float) -> Pmf:
        return self.equation(p, at).pmf(p, self.noise)

    def regime(self, p: int, at: float) -> tuple[int, ...]:
        return self.equation(p, at).a

    def details(self, p: int, at: float) -> dict[str, Any]:
        equation = self.equation(p, at)
        return {"a": list(equation.a), "alpha": equation.alpha, "unquantised": equation.unquantised_rate}
