"""How much floor risk, r D at the threshold, is tolerable.

A floor goes as r D to the power of the degree-2 girth, which falls as r grows. So a quieter channel, which
allows a larger r, needs a lower r D: the limit is a power of D.
"""

from fractions import Fraction

from design.channels.branches import branches, code_bits
from design.channels.channel import Channel

DEFAULT_CAUTION = 0.48


def overlap_at_limit(channel: Channel, p: int, rate: Fraction, digits: int = 1) -> float:
    """D on the noisiest channel that can carry the rate."""
    bits = code_bits(p, rate)
    return float(next(branches(channel, p, bits, digits)).law(bits).bhattacharyya)


def risk_limit(channel: Channel, p: int, rate: Fraction, caution: float = DEFAULT_CAUTION, digits: int = 1) -> float:
    """D at the capacity limit, to the power `caution`. A caution of 0 sets no limit.

    >>> from design.channels.kinds.gaussian import Gaussian
    >>> [round(risk_limit(Gaussian(), 7, Fraction(rate)), 1) for rate in ("1/2", "4/5")]
    [0.6, 0.4]
    """
    return float(overlap_at_limit(channel, p, rate, digits) ** caution)
