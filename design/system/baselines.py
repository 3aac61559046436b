"""What other relaying schemes achieve on a long Wyner ring, in bits a symbol for each user.

`snr` is a power ratio, and `backhaul` is the bits a symbol from each relay to the centre.
"""

import math

from scipy.integrate import quad
from scipy.optimize import brentq


def _gaussian(snr: float) -> float:
    return math.log1p(snr) / math.log(4)


def joint_decoding(gamma: float, snr: float) -> float:
    """The rate if the centre had every relay's exact signal.

    >>> round(joint_decoding(0, 15), 6)
    2.0
    """

    def at_frequency(angle: float) -> float:
        return _gaussian(snr * (1 + 2 * gamma * math.cos(angle)) ** 2)

    null = [math.acos(-1 / (2 * gamma))] if gamma > 0.5 else None
    return float(quad(at_frequency, 0, math.pi, points=null, limit=200, full_output=True)[0]) / math.pi


def upper_bound(gamma: float, snr: float, backhaul: float) -> float:
    return min(backhaul, joint_decoding(gamma, snr))


def decode_and_forward(gamma: float, snr: float, backhaul: float) -> float:
    """Each relay decodes its own user: alone, with the neighbours as noise, or jointly with them."""
    interference = 2 * gamma**2 * snr
    jointly = min(_gaussian(interference) / 2, _gaussian(snr + interference) / 3)
    return min(backhaul, max(_gaussian(snr / (1 + interference)), jointly))


def compress_and_forward(gamma: float, snr: float, backhaul: float) -> float:
    """Each relay quantises. Of the backhaul, `wasted` bits describe noise and the rest is the rate."""

    def rate(wasted: float) -> float:
        return joint_decoding(gamma, snr * -math.expm1(-wasted * math.log(4)))

    return backhaul - float(brentq(lambda wasted: rate(wasted) + wasted - backhaul, 0, backhaul, xtol=1e-14))
