"""Channels that a table of transition probabilities describes: the erasure channel, and any other."""

from functools import cached_property

import numpy as np

from design.algebra.field import make_field
from design.channels.law import Law
from search_spaces.arrays import Floats


class Erasures(Law):
    """Output 0 is the symbol, and output 1 is nothing.

    >>> Erasures(2, 0.25).capacity, Erasures(2, 0.25).bhattacharyya
    (0.75, 0.25)
    """

    def __init__(self, p: int, erased: float) -> None:
        self.p, self.erased = p, erased
        self.probabilities = np.array([1 - erased, erased])

    @cached_property
    def likelihoods(self) -> Floats:
        return np.vstack((np.eye(1, self.p), np.ones(self.p)))

    @property
    def key(self) -> bytes:
        return f"erasures {self.p} {self.erased!r}".encode()

    def rounded(self) -> "Erasures":
        return Erasures(self.p, round(float(self.probabilities[1]), 11))

    @property
    def decisive(self) -> "Erasures":
        """Whether erasures can be peeled off does not depend on the labels."""
        return Erasures(2, float(self.probabilities[1]))


class Transitions(Law):
    """`table[s, y]` is the probability of y given the input s. An output is a pair of s and y that can occur."""

    def __init__(self, table: Floats) -> None:
        self.p, self.table = len(table), table
        self._sent, self._heard = np.nonzero(table)
        self.probabilities = table[self._sent, self._heard] / self.p

    @cached_property
    def likelihoods(self) -> Floats:
        return self.table[make_field(self.p).sums[self._sent], self._heard[:, None]]

    def _own_and_total_likelihoods(self) -> tuple[Floats, Floats]:
        return self.table[self._sent, self._heard], self.table.sum(axis=0)[self._heard]

    @cached_property
    def key(self) -> bytes:
        return f"transitions {self.p} ".encode() + self.table.tobytes()

    def rounded(self) -> "Transitions":
        return Transitions(self.table.round(11))


def sharpened(table: Floats, exponent: float) -> Law:
    """Weight each transition by the posterior of its input to the power `exponent` - 1, and rescale the rows.

    On additive noise this raises the pmf to the power `exponent`. A table of erasures is known as such.

    >>> sharpened(np.array([[0.5, 0.5, 0.0], [0.0, 0.5, 0.5]]), 2).erased
    0.3333333333333333
    """
    table = table[:, table.any(axis=0)]
    is_possible = table > 0
    logs = np.log(np.where(is_possible, table, 1))
    logs = np.where(is_possible, logs + (exponent - 1) * (logs - np.log(table.sum(axis=0))), -np.inf)
    weights = np.exp(logs - logs.max(axis=1, keepdims=True))
    weights[weights < 1e-200] = 0
    weights /= weights.sum(axis=1, keepdims=True)
    is_blank = (table == table[0]).all(axis=0)
    if (is_blank | (is_possible.sum(axis=0) == 1)).all():
        return Erasures(len(table), float(weights[:, is_blank].sum(axis=1).mean()))
    return Transitions(weights)
