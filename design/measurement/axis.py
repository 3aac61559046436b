"""The scale on which all waterfalls look alike.

A waterfall is nearly straight between the gap to capacity and the normal quantile of the error rate, whatever the
channel's parameter is.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtri

from design.channels.branches import parameter_for, parameter_short_of_noiseless
from design.channels.channel import Channel
from design.channels.law import Law
from design.codes.analysis.bounds import capacity_deviation, normal_error_rate

WATERFALL_SLOPE = 0.8
"""How much the normal quantile of a good code's error rate moves for each deviation of the capacity."""
FLOOR_SLOPE = WATERFALL_SLOPE / 4


def quantile(fer: float) -> float:
    """The number of standard deviations that a normal variable exceeds this often."""
    return float(-ndtri(np.clip(fer, 1e-15, 0.9)))


@dataclass(frozen=True)
class GapAxis:
    """A channel as seen by codes of `bits` a symbol and `length` sent symbols. A gap is the capacity less `bits`."""

    channel: Channel
    p: int
    bits: float
    length: int

    def gap(self, at: float) -> float:
        return self.channel.capacity(self.p, at) - self.bits

    def parameter(self, gap: float) -> float:
        return parameter_short_of_noiseless(self.channel, self.p, self.bits + max(gap, 0))

    def round_parameter(self, gap: float) -> float:
        """It stays in its regime, since the capacity can jump where the next begins."""
        at = self.parameter(gap)
        if not self.channel.in_decibels:
            return float(f"{at:.4g}")
        nearest, regime = round(at, 2) + 0.0, self.channel.regime
        return (
            nearest
            if regime(self.p, nearest) == regime(self.p, at)
            else round(at + math.copysign(0.005, at - nearest), 2)
        )

    def gap_bits(self, gap: float, fer: float) -> float:
        """As it is published, for a crossing of this error rate."""
        return gap

    def height(self, fer: float) -> float:
        """The measure of an error rate against which a waterfall is nearly straight."""
        return quantile(fer)

    def efficiency(self, gap: float) -> float | None:
        """The syndrome's size over n H(X | Y), so 1 is ideal. A channel with an SNR has no side information."""
        redundancy = math.log2(self.p) - self.bits
        return None if self.channel.in_decibels or gap >= redundancy else redundancy / (redundancy - gap)

    def law(self, gap: float) -> Law:
        return self.channel.law(self.p, self.parameter(gap))

    @cached_property
    def deviation(self) -> float:
        """The width of the waterfall in bits of capacity, as a step from one point to the next."""
        law = self.channel.law(self.p, parameter_for(self.channel, self.p, self.bits))
        return min(max(capacity_deviation(law, self.length), 1e-3), (math.log2(self.p) - self.bits) / 6)

    def deviations(self, gap: float) -> float:
        """A gap in the deviations of its own channel, which shrink as that gets quiet."""
        return max(gap, 0) / capacity_deviation(self.law(gap), self.length)

    def gap_for(self, wanted: float, gap: float, fer: float = 0.5, slope: float = WATERFALL_SLOPE) -> float:
        """Where a waterfall that has `fer` at `gap` has the `wanted` rate. A threshold's gap stands for `fer` = 1/2."""
        needed = self.deviations(gap) + (quantile(wanted) - quantile(fer)) / slope

        def surplus(at: float) -> float:
            law = self.channel.law(self.p, at)
            return law.capacity - self.bits - needed * capacity_deviation(law, self.length)

        noisiest, quietest = self._ends
        if surplus(noisiest) >= 0 or surplus(quietest) <= 0:
            return self.gap(noisiest if surplus(noisiest) >= 0 else quietest)
        return self.gap(brentq(surplus, noisiest, quietest, rtol=1e-6))

    @cached_property
    def _ends(self) -> tuple[float, float]:
        return self.parameter(0), self.parameter(math.inf)

    def bound(self, fer: float) -> float:
        """The gap at which the best possible code of this length has this error rate, by the normal approximation."""
        return _bound(self, fer)

    def distance(self, gap: float, fer: float) -> float:
        """From that bound: in dB, or in bits on a channel that has no SNR."""
        if self.channel.in_decibels:
            return self.parameter(gap) - self.parameter(self.bound(fer))
        return gap - self.bound(fer)


@lru_cache(maxsize=256)
def _bound(axis: GapAxis, fer: float) -> float:
    def excess(gap: float) -> float:
        return normal_error_rate(axis.law(gap), axis.length, axis.bits) - fer

    widest = axis.gap(axis.parameter(math.inf))
    if excess(0) <= 0 or excess(widest) >= 0:
        return 0.0 if excess(0) <= 0 else widest
    return float(brentq(excess, 0, widest, xtol=1e-6))
