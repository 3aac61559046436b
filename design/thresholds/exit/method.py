"""The least capacity that decodes within one branch of a channel, by EXIT."""

from dataclasses import dataclass

import numpy as np

from design.channels.branches import Branch, code_bits
from design.thresholds.exit.ladder import branch_ladder, grid_levels, ladder_of
from design.thresholds.exit.recursion import HEAVY_CHECK, MOST_ITERATIONS, Ladder, trace
from design.thresholds.exit.tables import table_samples
from design.thresholds.result import Estimate
from design.thresholds.stability import arrays
from search_spaces.field import PRIMES
from search_spaces.protograph import Protograph

EXIT_ERROR = 0.015
"""Bits: EXIT's model error on 95% of the protographs on which it is trusted, by the accuracy benchmark."""

_EXIT_RESOLUTION = 2e-5
_LARGEST_TRUSTED_PRIME = 17


def is_trusted(protograph: Protograph, p: int) -> bool:
    """Large fields, punctured columns and light checks all give messages that are far from the tables' Gaussians."""
    lightest = min(map(sum, protograph.base))
    is_measured = protograph.order(p) in PRIMES and p <= _LARGEST_TRUSTED_PRIME
    return is_measured and not protograph.punctured and lightest >= HEAVY_CHECK


@dataclass(frozen=True)
class Exit:
    protograph: Protograph
    budget: int | None

    def _run(self, ladder: Ladder, level: float, budget: int | None) -> int:
        return trace(*arrays(self.protograph), ladder, budget or 0, level, np.empty((0, 0)))

    def least(self, branch: Branch, lowest: float) -> Estimate | None:
        """Find the two tables around the threshold, building as few as may be, then bisect between them."""
        levels = grid_levels(branch.p, lowest, branch.most)

        def decodes(index: int) -> bool:
            return self._run(ladder_of([branch.law(levels[index])] * 2), 0.0, self.budget) > 0

        failing, passing, step = -1, len(levels), 1
        index = min(int(np.searchsorted(levels, code_bits(branch.p, self.protograph.rate))), passing - 1)
        while passing - failing > 1:
            failing, passing = (failing, index) if decodes(index) else (index, passing)
            middle = (failing + passing) // 2
            index = min(failing + step, middle) if passing == len(levels) else max(passing - step, middle)
            step += 1
        if passing == len(levels):
            return None
        if passing == 0:
            return Estimate(lowest, EXIT_ERROR, table_samples(self.protograph.order(branch.p)))
        ladder = ladder_of([branch.law(levels[index]) for index in (failing, passing)])
        low, high = ladder.levels
        while high - low > _EXIT_RESOLUTION:
            middle = (low + high) / 2
            low, high = (low, middle) if self._run(ladder, middle, self.budget) > 0 else (middle, high)
        return Estimate(max(float(high), lowest), EXIT_ERROR, table_samples(self.protograph.order(branch.p)))

    def iterations(self, branch: Branch, bits: float) -> int | None:
        count = self._run(branch_ladder(branch, bits, bits), bits, MOST_ITERATIONS)
        return count if count > 0 else None
