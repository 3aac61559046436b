"""The Wyner uplink as a channel to design a code for."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

from design.channels.channel import Channel
from design.channels.noise import Pmf
from design.channels.qcof import SNR_SPAN, Equation
from design.system.ring import DEFAULT_USERS, Ring, System
from search_spaces.errors import InputError


def _shape(equation: Equation) -> tuple[int, ...]:
    """The coefficients in the order of their gains, so that mirror images, which tie, are alike."""
    return tuple(coefficient for _, coefficient in sorted(zip(equation.h, equation.a, strict=True)))


@dataclass(frozen=True)
class Wyner(Channel):
    """The noise at the worst relay of the best system of equations that has full rank."""

    gamma: float
    users: int = DEFAULT_USERS
    power_allocation: bool = False

    kind = "wyner"
    parameter = "SNR (dB)"
    in_decibels = True
    scan_step = 0.5

    def __post_init__(self) -> None:
        if not isinstance(self.power_allocation, bool):
            raise InputError(f"power_allocation must be true or false, not {self.power_allocation!r}")
        ring = self.ring
        object.__setattr__(self, "gamma", float(ring.gamma) + 0.0)
        object.__setattr__(self, "users", int(ring.users))

    @property
    def ring(self) -> Ring:
        return Ring(self.gamma, self.users, self.power_allocation)

    def span(self, p: int) -> tuple[float, float]:
        return SNR_SPAN

    def system(self, p: int, at: float) -> System:
        from design.system.selection import best_system  # it loads numba, which most commands can do without

        return best_system(self.ring, p, at)

    def pmf(self, p: int, at: float) -> Pmf:
        return self.system(p, at).worst.pmf(p)

    def regime(self, p: int, at: float) -> Hashable:
        system = self.system(p, at)
        return _shape(system.worst), frozenset(map(_shape, system.equations))

    def details(self, p: int, at: float) -> dict[str, Any]:
        system = self.system(p, at)
        return {"a": list(system.worst.a), "alpha": system.worst.alpha, "beta": system.beta}
