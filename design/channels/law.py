"""A channel at one value of its parameter. Thresholds, the search, the decoder and the bounds need nothing else."""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from search_spaces.arrays import Floats


class Law(ABC):
    """What the receiver sees when the symbol 0 of Z_p is sent: the output y, with `probabilities[y]`.

    Below, L(x) is the likelihood of the input x given that output, and q is L scaled to a sum of 1. Means are
    taken over the outputs. Two laws are equal if their keys are.
    """

    p: int
    probabilities: Floats

    @property
    @abstractmethod
    def likelihoods(self) -> Floats:
        """L for each output, of shape (outputs, p)."""

    @property
    @abstractmethod
    def capacity(self) -> float:
        """The mean of the information density log2(p q(0)), in bits a symbol."""

    @property
    @abstractmethod
    def dispersion(self) -> float:
        """The variance of the information density, in bits squared."""

    @property
    @abstractmethod
    def bhattacharyya(self) -> float:
        """D: the mean of sqrt(L(x) / L(0)), averaged over the inputs x other than 0."""

    @property
    @abstractmethod
    def purity(self) -> float:
        """The mean of the sum of q(x)^2: how often a guess drawn from q is right."""

    @property
    @abstractmethod
    def key(self) -> bytes:
        """What identifies the law in a cache."""

    @abstractmethod
    def rounded(self) -> "Law":
        """The law without its last digits, so that laws which differ by rounding errors share a cache entry."""

    @cached_property
    def overlaps(self) -> Floats:
        """For each input x, the mean of sqrt(L(x) / L(0)): how easily the channel makes 0 look like x."""
        seen = self.probabilities > 0
        return self.probabilities[seen] @ np.sqrt(self.likelihoods[seen] / self.likelihoods[seen, :1])

    @property
    def relative_likelihoods(self) -> Floats:
        """L scaled so that the likeliest input of each output has 1."""
        return self.likelihoods / self.likelihoods.max(axis=1, keepdims=True)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Law) and self.key == other.key

    def __hash__(self) -> int:
        return hash(self.key)
