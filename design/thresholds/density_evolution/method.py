"""The least capacity that decodes within one branch of a channel, with its confidence interval."""

import math
from dataclasses import dataclass, field

import numpy as np
from scipy.special import stdtrit

from design.channels.branches import Branch
from design.runtime.parallel import Pool
from design.runtime.seeds import derive_seed
from design.thresholds.density_evolution.evolution import Bracketing, Evolution, population_size
from design.thresholds.exit.method import Exit
from design.thresholds.result import Estimate
from search_spaces.protograph import Protograph

_REPLICATES, _MOST_REPLICATES = 4, 16


@dataclass(frozen=True)
class DensityEvolution:
    protograph: Protograph
    budget: int | None
    precision: float
    seed: int
    pool: Pool = field(compare=False)

    def least(self, branch: Branch, lowest: float) -> Estimate | None:
        """The mean of independent searches, repeated until its 95% interval is within the precision."""
        guess = Exit(self.protograph, self.budget).least(branch, lowest)
        samples = population_size(self.protograph, branch.p, self.precision)
        start = guess.bits if guess else branch.most
        bracketing = Bracketing(self.protograph, branch, lowest, start, self.precision, samples, self.budget)
        found: list[float] = []
        while True:
            seeds = [(derive_seed(self.seed, "de", len(found) + k),) for k in range(_REPLICATES)]
            searches = self.pool.map(bracketing.search, seeds)
            found += [branch.most + self.precision if bits is None else bits for bits in searches]
            deviation = max(float(np.std(found, ddof=1)), self.precision / math.sqrt(12))
            uncertainty = float(stdtrit(len(found) - 1, 0.975)) * deviation / math.sqrt(len(found))
            if uncertainty <= self.precision or len(found) >= _MOST_REPLICATES:
                break
        mean = lowest if max(found) == lowest else float(np.mean(found))
        return Estimate(mean, uncertainty, samples * len(found), len(found)) if mean <= branch.most else None

    def iterations(self, branch: Branch, bits: float) -> int | None:
        return self.pool.map(_count_iterations, [(self.protograph, branch, bits, self.precision, self.seed)])[0]


def _count_iterations(protograph: Protograph, branch: Branch, bits: float, precision: float, seed: int) -> int | None:
    samples = population_size(protograph, branch.p, precision)
    decoded, history = Evolution(protograph, branch.p, samples, derive_seed(seed, "iterations")).run(branch.law(bits))
    return len(history) - 1 if decoded else None
