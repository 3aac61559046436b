"""A channel's parameter range, cut where its regime changes.

Capacity rises within a branch but can drop from one to the next, so nothing may bisect across a cut.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache

from design.channels.channel import Channel
from design.channels.grouped import grouped
from design.channels.law import Law
from search_spaces.errors import InputError

LARGEST_DROP = 0.3
"""Bits. Noise of the same variance differs in entropy by the shaping loss, 0.25 bit, or so at most."""

_CUT_PRECISION = 1e-5


@dataclass(frozen=True)
class Branch:
    """The parameter from `start` (worse) to `end` (better), in one regime."""

    channel: Channel
    p: int
    start: float
    end: float
    digits: int = 1
    """Those of the symbols whose `law` it gives."""

    @cached_property
    def least(self) -> float:
        return self.channel.capacity(self.p, self.start)

    @cached_property
    def most(self) -> float:
        return self.channel.capacity(self.p, self.end)

    def parameter(self, bits: float) -> float:
        """Where the capacity is `bits`, or the nearer end."""
        from scipy.optimize import brentq

        if not self.least < bits < self.most:
            return self.start if bits <= self.least else self.end
        return float(brentq(lambda at: self.channel.capacity(self.p, at) - bits, self.start, self.end, xtol=1e-9))

    def law(self, bits: float) -> Law:
        return self.law_at(self.parameter(bits))

    def law_at(self, at: float) -> Law:
        return grouped(self.channel.law(self.p, at), self.digits)


@lru_cache(maxsize=1024)
def _branch_from(channel: Channel, p: int, start: float) -> tuple[Branch, float | None]:
    """The branch that begins at `start`, and where the next begins."""
    best, step = channel.span(p)[1], channel.scan_step
    regime, inside = channel.regime(p, start), start
    while step and inside < best:
        outside = min((math.floor(inside / step) + 1) * step, best)
        if channel.regime(p, outside) != regime:
            while outside - inside > _CUT_PRECISION:
                middle = (inside + outside) / 2
                inside, outside = (middle, outside) if channel.regime(p, middle) == regime else (inside, middle)
            return Branch(channel, p, start, inside), outside
        inside = outside
        if channel.capacity(p, inside) > math.log2(p) - 1e-9:
            return Branch(channel, p, start, inside), None
    return Branch(channel, p, start, best), None


def branches(channel: Channel, p: int, bits: float, digits: int = 1) -> Iterator[Branch]:
    """The branches in order, from the first whose capacity reaches `bits`."""
    worst, best = channel.span(p)
    start: float | None = worst
    if step := channel.scan_step:
        while worst + 8 * step < best and channel.capacity(p, worst + 8 * step) < max(bits - LARGEST_DROP, bits / 4):
            start = worst = worst + 8 * step
    reached = False
    while start is not None:
        branch, start = _branch_from(channel, p, start)
        reached |= branch.most >= bits
        if reached:
            yield replace(branch, digits=digits) if digits > 1 else branch


def parameter_for(channel: Channel, p: int, bits: float) -> float:
    """The noisiest parameter at which the capacity is `bits`, or the quietest of all if there is none."""
    branch = next(branches(channel, p, bits), None)
    return branch.parameter(bits) if branch else channel.span(p)[1]


def parameter_short_of_noiseless(channel: Channel, p: int, bits: float) -> float:
    """As `parameter_for`, for a rate plus a gap, which may add up to more than any channel carries."""
    return parameter_for(channel, p, min(bits, 0.9999 * math.log2(p)))


def code_bits(p: int, rate: Fraction | float) -> float:
    """A code's rate in bits a symbol."""
    return float(rate) * math.log2(p)


@lru_cache(maxsize=1024)
def limit(channel: Channel, p: int, bits: float) -> float:
    """The worst parameter at which the capacity reaches `bits`.

    >>> from design.channels.kinds.qcof import Qcof
    >>> round(limit(Qcof(), 7, code_bits(7, 1 / 2)), 2)
    23.34
    """
    for branch in branches(channel, p, bits):
        return branch.parameter(bits)
    most = channel.capacity(p, channel.span(p)[1])
    raise InputError(
        f"rate must be below the most that this channel carries at p = {p}, {most:.4f} bits a symbol, not {bits:.4f}"
    )
