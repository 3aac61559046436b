"""The scale of a waterfall under fading, which follows the outage and not the code's length."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import logit

from design.channels.channel import Channel
from design.channels.kinds.fading import USUAL_OUTAGE, Fading
from design.channels.kinds.qcof import SNR_SPAN
from design.channels.relays.outage import outage_capacity, snr_for_outage
from design.measurement.axis import WATERFALL_SLOPE, GapAxis

_UPPER_OUTAGE, _LEAST_DEVIATION = 0.3, 0.25  # the second is in dB, for gains that hardly change


@dataclass(frozen=True)
class FadingAxis(GapAxis):
    """Here a gap is the SNR in dB above the least one. The log odds of an error fall nearly straight along it."""

    channel: Fading

    def gap(self, at: float) -> float:
        return at - SNR_SPAN[0]

    def parameter(self, gap: float) -> float:
        return min(max(gap, 0) + SNR_SPAN[0], SNR_SPAN[1])

    def gap_bits(self, gap: float, fer: float) -> float:
        """The capacity that all but this share of the draws exceed, less the rate."""
        return outage_capacity(self.channel, self.p, self.parameter(gap), fer) - self.bits

    def height(self, fer: float) -> float:
        return -float(logit(np.clip(fer, 1e-15, 0.9)))

    def bound(self, fer: float) -> float:
        """Where the outage is this error rate."""
        return self.gap(snr_for_outage(self.channel, self.p, self.bits, fer))

    @cached_property
    def deviation(self) -> float:
        """In dB, such that the outage has the usual slope."""
        width = self.bound(USUAL_OUTAGE) - self.bound(_UPPER_OUTAGE)
        return max(WATERFALL_SLOPE * width / (self.height(USUAL_OUTAGE) - self.height(_UPPER_OUTAGE)), _LEAST_DEVIATION)

    def deviations(self, gap: float) -> float:
        return gap / self.deviation

    def gap_for(self, wanted: float, gap: float, fer: float = 0.5, slope: float = WATERFALL_SLOPE) -> float:
        return self.gap(self.parameter(gap + self.deviation * (self.height(wanted) - self.height(fer)) / slope))

    def course(self, count: int) -> list[float]:
        """Round SNRs from the top of the waterfall on."""
        step = math.ceil(2 * self.deviation) / 2
        first = math.floor(self.parameter(self.bound(0.7)) / step) * step
        return [at for number in range(count) if SNR_SPAN[0] <= (at := first + number * step) <= SNR_SPAN[1]]


def measuring_axis(channel: Channel, p: int, bits: float, length: int) -> GapAxis:
    """That of simulated frames. A search sees a fading channel through its `law`, on a plain axis."""
    return FadingAxis(channel, p, bits, length) if isinstance(channel, Fading) else GapAxis(channel, p, bits, length)
