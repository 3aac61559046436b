"""The least capacity that decodes within one branch of a channel: certified, or quickly checked."""

import math
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.special import stdtrit

from design.channels.branches import Branch
from design.runtime.lanes import WIDTH
from design.runtime.parallel import Pool, Watch, part_of
from design.runtime.seeds import derive_seed
from design.thresholds.density_evolution.evolution import MOST_ITERATIONS, Bracketing, Evolution, population_size
from design.thresholds.exit.method import Exit
from design.thresholds.result import Estimate, default_precision
from search_spaces.protograph import Protograph

_REPLICATES, _MOST_REPLICATES = 4, 16
_QUICK_SHARE = 3  # a certifying search has this many times the samples
_CHECK_ERROR = 4  # default precisions: it covers 95% of checked figures, by the accuracy benchmark
_PILOT_WORK = 0.15


def _quick_search(model: Exit, branch: Branch, lowest: float, guess: Estimate | None, seed: int) -> float | None:
    """One search on a small population, which starts at EXIT's `guess`."""
    precision = default_precision(branch.p)
    blocks = population_size(model.protograph, branch.p, precision) // (_QUICK_SHARE * WIDTH)
    start, samples = guess.bits + precision if guess else branch.most, WIDTH * max(blocks, 8)
    return Bracketing(model.protograph, branch, lowest, start, precision, samples, model.budget).search(seed)


@dataclass(frozen=True)
class CheckedExit(Exit):
    """EXIT's figure, moved to within one default precision of a quick density evolution. No seed changes it."""

    def least(self, branch: Branch, lowest: float) -> Estimate | None:
        guess, precision = super().least(branch, lowest), default_precision(branch.p)
        if guess is None or (found := _quick_search(self, branch, lowest, guess, 0)) is None:
            return None
        bits = min(max(guess.bits, found - precision), found + precision)
        return replace(guess, bits=bits, uncertainty=_CHECK_ERROR * precision, correction=bits - guess.bits)


@dataclass(frozen=True)
class DensityEvolution:
    protograph: Protograph
    budget: int | None
    precision: float
    seed: int
    pool: Pool = field(compare=False)
    watch: Watch | None = field(compare=False)

    def least(self, branch: Branch, lowest: float) -> Estimate | None:
        """The mean of independent searches, repeated until its 95% interval is within the precision."""
        model = Exit(self.protograph, self.budget)
        pilot = (model, branch, lowest, model.least(branch, lowest), derive_seed(self.seed, "pilot"))
        start = self.pool.map(_quick_search, [pilot], watch=part_of(self.watch, 0, _PILOT_WORK))[0] or branch.most
        samples = population_size(self.protograph, branch.p, self.precision)
        bracketing = Bracketing(self.protograph, branch, lowest, start, self.precision, samples, self.budget)
        found: list[float] = []
        while True:
            seeds = [(derive_seed(self.seed, "de", len(found) + k),) for k in range(_REPLICATES)]
            watch = part_of(part_of(self.watch, _PILOT_WORK, 1), len(found) / (len(found) + _REPLICATES), 1)
            searches = self.pool.map(bracketing.search, seeds, watch=watch)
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
    evolution = Evolution(protograph, branch.p, samples, derive_seed(seed, "iterations"))
    decoded, history = evolution.run(branch.law(bits), MOST_ITERATIONS)
    return len(history) - 1 if decoded else None
