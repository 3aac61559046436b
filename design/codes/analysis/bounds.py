"""The normal approximation to the best possible code of a finite length (Polyanskiy, Poor and Verdu)."""

import math

from scipy.special import ndtr

from design.channels.law import Law


def capacity_deviation(law: Law, length: int) -> float:
    """How much the capacity that one frame meets varies, in bits a symbol. It sets a waterfall's width."""
    return math.sqrt(max(law.dispersion, 1e-12) / length)


def normal_error_rate(law: Law, length: int, bits: float) -> float:
    """The least frame error rate at `bits` a symbol: Q((n C - n R + log2(n) / 2) / sqrt(n V))."""
    room = law.capacity - bits + math.log2(length) / (2 * length)
    return float(ndtr(-room / capacity_deviation(law, length)))
