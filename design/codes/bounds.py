"""The normal approximation to the best possible code of a finite length (Polyanskiy, Poor and Verdu)."""

import math

from scipy.optimize import brentq
from scipy.special import ndtr

from design.channels.branches import branches
from design.channels.channel import Channel
from design.channels.noise import Pmf, capacity, dispersion
from search_spaces.errors import InputError


def capacity_deviation(pmf: Pmf, length: int) -> float:
    """How much the capacity that one frame meets varies, in bits a symbol. It sets a waterfall's width."""
    return math.sqrt(max(dispersion(pmf), 1e-12) / length)


def normal_error_rate(pmf: Pmf, length: int, bits: float) -> float:
    """The least frame error rate at `bits` a symbol: Q((n C - n R + log2(n) / 2) / sqrt(n V))."""
    room = capacity(pmf) - bits + math.log2(length) / (2 * length)
    return float(ndtr(-room / capacity_deviation(pmf, length)))


def normal_limit(channel: Channel, p: int, bits: float, length: int, fer: float) -> float:
    """The worst parameter at which the best code of this length reaches the frame error rate."""

    def excess(at: float) -> float:
        return normal_error_rate(channel.pmf(p, at), length, bits) - fer

    for branch in branches(channel, p, bits):
        if excess(branch.end) <= 0:
            start = branch.parameter(bits / 2)
            return start if excess(start) <= 0 else float(brentq(excess, start, branch.end))
    raise InputError(f"no code of length {length} reaches a frame error rate of {fer:g} on this channel")
