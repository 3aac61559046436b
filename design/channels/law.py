"""A channel at one value of its parameter. Thresholds, the search, the decoder and the bounds need nothing else."""

import math
from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from search_spaces.arrays import Floats


class Law(ABC):
    """What the receiver sees when the symbol 0 of Z_p is sent: the output y, with `probabilities[y]`.

    Below, L(x) is the likelihood of the input x given that output, and q is L scaled to a sum of 1. Means are
    taken over the outputs. Two laws are equal if their keys are. A channel that is not symmetric has a known, uniformly
    random symbol added to each input, and that symbol is a part of its output.
    """

    p: int
    probabilities: Floats
    erased: float | None = None
    """For an erasure channel, the probability of an erasure, which is its output 1."""

    @property
    @abstractmethod
    def likelihoods(self) -> Floats:
        """L for each output, of shape (outputs, p)."""

    @property
    @abstractmethod
    def key(self) -> bytes:
        """What identifies the law in a cache."""

    @abstractmethod
    def rounded(self) -> "Law":
        """The law without its last digits, so that laws which differ by rounding errors share a cache entry."""

    def sampled(self, outputs: int, seed: int) -> "Law":
        """For a population of this size. Only a law that cannot list its outputs differs from itself."""
        return self

    @property
    def decisive(self) -> "Law":
        """The law over the smallest field in which a sparse code of the same graph decodes the same frames."""
        return self

    @cached_property
    def confidences(self) -> Floats:
        """q(0) for each output, or 1 for one that never occurs."""
        own, totals = self._own_and_total_likelihoods()
        return np.divide(own, totals, out=np.ones(own.size), where=self.probabilities > 0)

    def _own_and_total_likelihoods(self) -> tuple[Floats, Floats]:
        return self.likelihoods[:, 0], self.likelihoods.sum(axis=1)

    @property
    def capacity(self) -> float:
        """The mean of the information density log2(p q(0)), in bits a symbol."""
        return max(0.0, math.log2(self.p) + float(self.probabilities @ np.log2(self.confidences)))

    @property
    def dispersion(self) -> float:
        """The variance of the information density, in bits squared."""
        logs = np.log2(self.confidences)
        return float(self.probabilities @ (logs - self.probabilities @ logs) ** 2)

    @property
    def bhattacharyya(self) -> float:
        """D: the mean of sqrt(L(x) / L(0)), averaged over the inputs x other than 0."""
        return float(self.overlaps[1:].mean())

    @property
    def purity(self) -> float:
        """The mean of q(0): how often a guess drawn from q is right."""
        return float(self.probabilities @ self.confidences)

    @cached_property
    def overlaps(self) -> Floats:
        """For each input x, the mean of sqrt(L(x) / L(0)): how easily the channel makes 0 look like x."""
        seen = self.probabilities > 0
        return self.probabilities[seen] @ np.sqrt(self.likelihoods[seen] / self.likelihoods[seen, :1])

    @property
    def relative_likelihoods(self) -> Floats:
        """L scaled so that the likeliest input of each output has 1."""
        return self.likelihoods / np.maximum(self.likelihoods.max(axis=1, keepdims=True), 1e-300)

    def log_likelihoods(self, parts: int = 1) -> Floats:
        """Those of `relative_likelihoods`, with a row for each of so many equally likely parts of an output.

        The parts differ where the outputs are only a grid on a continuum.
        """
        with np.errstate(divide="ignore"):
            return np.repeat(np.log(self.relative_likelihoods), parts, axis=0)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Law) and self.key == other.key

    def __hash__(self) -> int:
        return hash(self.key)
