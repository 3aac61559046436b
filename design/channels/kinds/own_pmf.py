"""Additive noise with a distribution that the user gives."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from design.channels.channel import Channel, option
from search_spaces.errors import InputError
from search_spaces.field import MAX_PRIME, PRIMES

if TYPE_CHECKING:
    from design.channels.law import Law


def is_whole(total: float) -> bool:
    """Whether rounded probabilities or percentages may have this sum."""
    return any(abs(total / whole - 1) <= 0.02 for whole in (1, 100))


@dataclass(frozen=True)
class OwnPmf(Channel):
    """The noise is your own distribution raised to the power t, from 0 to 1,000, so t = 1 leaves it as it is."""

    pmf: tuple[float, ...] = option(
        "Noise pmf", "A probability or a count for each of the p noise values. Zeros are allowed.", stored_as="weights"
    )

    kind = "pmf"
    title = "My own noise pmf"
    parameter = "exponent t"
    usual_at = 1.0

    def __post_init__(self) -> None:
        if len(self.pmf) not in PRIMES:
            raise InputError(f"pmf must have a prime number of entries up to {MAX_PRIME}, not {len(self.pmf)}")
        for weight in self.pmf:
            if not 0 <= weight < math.inf:
                raise InputError(f"pmf entries must be finite and not negative, not {weight}")
        if not (largest := max(self.pmf)):
            raise InputError("pmf must have an entry above zero, not all zeros")
        total = sum(weight / largest for weight in self.pmf)
        if any(weight % 1 for weight in self.pmf) and not is_whole(total * largest):
            raise InputError(f"pmf must sum to 1 or 100, or be whole counts, not sum to {total * largest:g}")
        if abs(total * largest - 1) > 1e-9:
            object.__setattr__(self, "pmf", tuple(float(f"{w / largest / total:.12g}") for w in self.pmf))

    @property
    def usual_prime(self) -> int:
        return len(self.pmf)

    def span(self, p: int) -> tuple[float, float]:
        if p != len(self.pmf):
            raise InputError(f"p must be {len(self.pmf)}, the number of entries in the pmf, not {p}")
        return 0.0, 1000.0

    def law(self, p: int, at: float) -> "Law":
        import numpy as np

        from design.channels.additive import AdditiveNoise

        weights = np.array(self.pmf) / max(self.pmf)
        powers = np.where(weights > 0, weights**at, 0)
        return AdditiveNoise(powers / powers.sum())
