"""Several uses of a channel, which together carry one symbol of a larger field."""

from functools import cached_property

import numpy as np

from design.algebra.digits import for_symbols
from design.channels.law import Law
from search_spaces.arrays import Floats

_USUAL_OUTPUTS = 4096


class Grouped(Law):
    """Its `p` is the field's order, but its capacity and dispersion stay those of one use, as rates and gaps do.

    Its outputs are too many to list, so it has a sample of them. Each digit's outputs come in their exact shares, as in
    a Latin hypercube, which leaves the sample's capacity almost free of noise.
    """

    def __init__(self, law: Law, digits: int, outputs: int = _USUAL_OUTPUTS, seed: int = 0) -> None:
        self.law, self.digits, self.p, self.seed = law, digits, law.p**digits, seed
        self.probabilities = np.full(outputs, 1 / outputs)

    @cached_property
    def likelihoods(self) -> Floats:
        generator, count = np.random.default_rng(self.seed), self.probabilities.size
        marks = generator.permuted(np.arange(count)[:, None] + generator.random(self.digits), axis=0) / count
        outputs = np.searchsorted(np.cumsum(self.law.probabilities)[:-1], marks, "right")
        return for_symbols(self.law.relative_likelihoods[outputs], self.p, np.multiply)[:, 0]

    def sampled(self, outputs: int, seed: int) -> "Grouped":
        return Grouped(self.law, self.digits, outputs, seed)

    @property
    def capacity(self) -> float:
        return self.law.capacity

    @property
    def dispersion(self) -> float:
        return self.law.dispersion

    @property
    def purity(self) -> float:
        return self.law.purity**self.digits

    @cached_property
    def overlaps(self) -> Floats:
        return for_symbols(np.tile(self.law.overlaps, (self.digits, 1)), self.p, np.multiply)[0]

    @property
    def key(self) -> bytes:
        return f"{self.digits} digits, {self.probabilities.size} outputs, seed {self.seed}: ".encode() + self.law.key

    def rounded(self) -> "Grouped":
        return Grouped(self.law.rounded(), self.digits, self.probabilities.size, self.seed)


def grouped(law: Law, digits: int) -> Law:
    """What a symbol of so many digits meets."""
    return Grouped(law, digits) if digits > 1 else law
