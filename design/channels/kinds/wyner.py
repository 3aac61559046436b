"""The Wyner uplink as a channel to design a code for."""

from collections.abc import Hashable
from dataclasses import dataclass
from numbers import Integral
from typing import TYPE_CHECKING, Any

from design.channels.channel import option
from design.channels.converter import LEVELS, Converted, Levels
from design.channels.kinds.qcof import SNR_SPAN
from search_spaces.errors import InputError

if TYPE_CHECKING:
    from design.channels.law import Law
    from design.channels.relays.equation import Equation
    from design.channels.relays.ring import System

DEFAULT_USERS = 10
MAX_USERS = 10_000
USERS = ("Users", f"The users in the ring, from 2 to {MAX_USERS:,}, or those of a fading relay, up to 8.")
"""The option's label and help."""


def _shape(equation: "Equation") -> tuple[int, ...]:
    """The coefficients in the order of their gains, so that mirror images, which tie, are alike."""
    return tuple(coefficient for _, coefficient in sorted(zip(equation.h, equation.a, strict=True)))


@dataclass(frozen=True)
class Wyner(Converted):
    """The noise is that of the worst relay in Wyner's ring, under the best equations of full rank."""

    gamma: float = option(
        "Neighbour's gain \N{GREEK SMALL LETTER GAMMA}", "The gain from a neighbouring user, from 0 to 1."
    )
    users: int = option(*USERS, default=DEFAULT_USERS)
    power_allocation: bool = option(
        "Alternate the users' powers", "Let every other user send with less power.", default=False
    )
    levels: Levels | None = option(*LEVELS, default=None, usual="p")

    kind = "wyner"
    title = "Wyner uplink"
    parameter = "SNR (dB)"
    in_decibels = True
    is_bell_shaped = True
    scan_step = 0.5

    def __post_init__(self) -> None:
        if not isinstance(self.power_allocation, bool):
            raise InputError(f"power_allocation must be true or false, not {self.power_allocation!r}")
        if not isinstance(self.gamma, int | float) or not 0 <= self.gamma <= 1:
            raise InputError(f"gamma must be from 0 to 1, not {self.gamma!r}")
        if not isinstance(self.users, Integral) or not 2 <= self.users <= MAX_USERS:
            raise InputError(f"users must be a whole number from 2 to {MAX_USERS:,}, not {self.users!r}")
        object.__setattr__(self, "gamma", float(self.gamma) + 0.0)
        object.__setattr__(self, "users", int(self.users))
        super().__post_init__()

    def span(self, p: int) -> tuple[float, float]:
        return SNR_SPAN

    def system(self, p: int, at: float) -> "System":
        from design.channels.relays.ring import Ring
        from design.channels.relays.selection import best_system

        return best_system(Ring(self.gamma, self.users, self.power_allocation), p, at).finer(self.steps(p))

    def law(self, p: int, at: float) -> "Law":
        system = self.system(p, at)
        return system.law(system.worst)

    def regime(self, p: int, at: float) -> Hashable:
        system = self.system(p, at)
        return _shape(system.worst), frozenset(map(_shape, system.equations))

    def details(self, p: int, at: float) -> dict[str, Any]:
        system = self.system(p, at)
        return {"a": list(system.worst.a), "alpha": system.worst.alpha, "beta": system.beta}
