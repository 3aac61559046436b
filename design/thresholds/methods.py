"""The two ways to find the least capacity that decodes within one branch of a channel."""

import math
from dataclasses import dataclass, field

import numpy as np
from scipy.special import stdtrit

from design.channels.branches import Branch, code_bits
from design.runtime.parallel import Pool
from design.runtime.seeds import derive_seed
from design.thresholds.density_evolution import Bracketing, Evolution, population_size
from design.thresholds.ladder import branch_ladder, ladder_of, rungs
from design.thresholds.recursion import MOST_ITERATIONS, Ladder, trace
from design.thresholds.stability import arrays
from design.thresholds.tables import table_samples
from search_spaces.protograph import Protograph

EXIT_ERROR = 0.015
"""Bits: EXIT's model error on all but a few unpunctured protographs up to p = 17, by the accuracy benchmark."""

_EXIT_RESOLUTION = 2e-5
_REPLICATES, _MOST_REPLICATES = 4, 16


@dataclass(frozen=True)
class Estimate:
    """A capacity in bits, the half-width of its interval, and the Monte-Carlo samples behind it."""

    bits: float
    uncertainty: float
    samples: int
    replicates: int = 1


@dataclass(frozen=True)
class Exit:
    protograph: Protograph
    budget: int | None

    def _run(self, ladder: Ladder, level: float, budget: int | None) -> int:
        return trace(*arrays(self.protograph), ladder, budget or 0, level, np.empty((0, 0)))

    def least(self, branch: Branch, lowest: float) -> Estimate | None:
        """Find the two tables around the threshold, building as few as may be, then bisect between them."""
        levels = rungs(branch.p, lowest, branch.most)

        def decodes(rung: int) -> bool:
            return self._run(ladder_of([branch.pmf(levels[rung])] * 2), 0.0, self.budget) > 0

        failing, passing, step = -1, len(levels), 1
        rung = min(int(np.searchsorted(levels, code_bits(branch.p, self.protograph.rate))), passing - 1)
        while passing - failing > 1:
            failing, passing = (failing, rung) if decodes(rung) else (rung, passing)
            middle = (failing + passing) // 2
            rung = min(failing + step, middle) if passing == len(levels) else max(passing - step, middle)
            step += 1
        if passing == len(levels):
            return None
        error = EXIT_ERROR * max(1, math.log2(branch.p) / math.log2(17)) ** 2 * (3 if self.protograph.punctured else 1)
        if passing == 0:
            return Estimate(lowest, error, table_samples(branch.p))
        ladder = ladder_of([branch.pmf(levels[index]) for index in (failing, passing)])
        low, high = ladder.levels
        while high - low > _EXIT_RESOLUTION:
            middle = (low + high) / 2
            low, high = (low, middle) if self._run(ladder, middle, self.budget) > 0 else (middle, high)
        return Estimate(max(float(high), lowest), error, table_samples(branch.p))

    def iterations(self, branch: Branch, bits: float) -> int | None:
        count = self._run(branch_ladder(branch, bits, bits), bits, MOST_ITERATIONS)
        return count if count > 0 else None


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
    decoded, history = Evolution(protograph, branch.p, samples, derive_seed(seed, "iterations")).run(branch.pmf(bits))
    return len(history) - 1 if decoded else None
