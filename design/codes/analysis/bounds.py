"""The best possible code of a finite length, after Polyanskiy, Poor and Verdu."""

import math

import numpy as np
from scipy.special import gammaln, ndtr, xlog1py, xlogy

from design.channels.law import Law


def capacity_deviation(law: Law, length: int) -> float:
    """How much the capacity that one frame meets varies, in bits a symbol. It sets a waterfall's width."""
    return math.sqrt(max(law.dispersion, 1e-12) / length)


def normal_error_rate(law: Law, length: int, bits: float) -> float:
    """The least frame error rate at `bits` a symbol: Q((n C - n R + log2(n) / 2) / sqrt(n V)).

    Where each output only rules inputs out, and leaves the rest equally likely, the term log2(n) / 2 is absent.
    If the rest come in at most two numbers, as on erasures and with no noise, the exact converse is given instead.
    """
    seen = law.probabilities > 0
    likelihoods = law.relative_likelihoods[seen]
    is_left = likelihoods > 1 - 1e-9
    room = law.capacity - bits
    if likelihoods[~is_left].any():
        room += math.log2(length) / (2 * length)
    elif np.unique(counts := is_left.sum(axis=1)).size <= 2:
        chance = float(law.probabilities[seen] @ (counts > counts.min()))
        return _counting_converse(counts.min(), counts.max(), chance, length, math.log2(law.p) - bits)
    return float(ndtr(-room / capacity_deviation(law, length)))


def _counting_converse(fewer: int, more: int, chance: float, length: int, redundancy: float) -> float:
    """Each symbol is one of `more` values with this chance, and else one of `fewer`.

    A syndrome of `redundancy` bits a symbol can tell apart only so many of the words that are then possible.
    """
    bad, good = np.arange(length + 1), np.arange(length, -1, -1)
    ways = gammaln(length + 1) - gammaln(bad + 1) - gammaln(good + 1)
    chances = np.exp(ways + xlogy(bad, chance) + xlog1py(good, -chance))
    excess = bad * math.log2(more) + good * math.log2(fewer) - length * redundancy
    return min(1.0, float(chances @ (1 - np.exp2(-np.maximum(excess.round(9), 0)))))
