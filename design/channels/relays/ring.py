"""Wyner's ring of users and relays, and a system of equations on it."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from design.channels.law import Law
from design.channels.relays.equation import Equation
from search_spaces.arrays import Floats, Integers

_EQUAL_RATES = 1e-4
_EQUAL_OVERLAPS = 0.98


@lru_cache(maxsize=64)
def _arrangement(users: int, alternating: bool) -> tuple[Integers, Integers]:
    slots = np.arange(2 if alternating and users % 2 else 1)
    strong = (slots[:, None] + np.arange(users)) % 2 * alternating
    heard = np.stack([np.roll(strong, shift, axis=1) for shift in (1, 0, -1)], axis=2)
    kinds, layouts = np.unique(heard.reshape(-1, 3), axis=0, return_inverse=True)
    return kinds, layouts.reshape(strong.shape)


@dataclass(frozen=True)
class Ring:
    """Relay l hears user l, and users l - 1 and l + 1 with gain `gamma`.

    If `alternating`, users 1, 3, ... send with beta times the power and the others with 2 - beta, and they swap
    in the next time slot. That only turns an even ring, so it has one distinct slot. An odd ring has two.
    """

    gamma: float
    users: int
    alternating: bool = False

    @property
    def layouts(self) -> Integers:
        """Each relay's kind, of shape (slots, users). Relays of one kind have the same gains."""
        return _arrangement(self.users, self.alternating)[1]

    def amplitudes(self, beta: ArrayLike) -> Floats:
        """What the left, own and right users of each kind of relay send with, of shape (..., kinds, 3)."""
        strong = _arrangement(self.users, self.alternating)[0]
        share = np.asarray(beta)[..., None, None]
        return np.sqrt(np.where(strong, 2 - share, share))

    def gains(self, beta: ArrayLike) -> Floats:
        """The same with the paths' gains. In a ring of two, both paths come from the one neighbour."""
        return self.amplitudes(beta) * ((0, 1, 2 * self.gamma) if self.users == 2 else (self.gamma, 1, self.gamma))


@dataclass(frozen=True, eq=False)
class System:
    """Relay l decodes `equations[choices[slot, l]]`, whose coefficients are on users l - 1, l and l + 1.

    Each relay's converter has `steps` levels for each symbol.
    """

    ring: Ring
    p: int
    beta: float
    equations: tuple[Equation, ...]
    choices: Integers
    steps: int = 1

    def finer(self, steps: int) -> "System":
        """The same equations and powers, with other converters."""
        return self if steps == self.steps else replace(self, steps=steps)

    def law(self, equation: Equation) -> Law:
        return equation.law(self.p, steps=self.steps)

    @cached_property
    def rates(self) -> list[float]:
        return [self.law(equation).capacity for equation in self.equations]

    @property
    def rate(self) -> float:
        """Bits a symbol for each user: all share one code, so the worst relay decides."""
        return min(self.rates)

    @cached_property
    def worst(self) -> Equation:
        """The equation of least rate. The best beta often levels two; then it is one that is clearly less stable."""
        level = [e for e, rate in zip(self.equations, self.rates, strict=True) if rate < self.rate + _EQUAL_RATES]
        overlaps = np.array([self.law(equation).bhattacharyya for equation in level])
        return level[int(np.argmax(overlaps >= _EQUAL_OVERLAPS * overlaps.max()))]

    def rows(self, slot: int = 0) -> Integers:
        """The integer coefficients, of shape (users, 3)."""
        return np.array([equation.a for equation in self.equations])[self.choices[slot]]

    def summary(self) -> list[dict[str, object]]:
        """Each equation with its rate and the most relays that use it in one slot, for JSON."""
        return [
            {"a": list(e.a), "h": list(e.h), "relays": int((self.choices == k).sum(axis=1).max()), "rate": rate}
            for k, (e, rate) in enumerate(zip(self.equations, self.rates, strict=True))
        ]
