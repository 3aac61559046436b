"""Density evolution on the erasure channel, where a message's density is one number, and so exact."""

import math
from dataclasses import dataclass

import numpy as np

from design.channels.branches import Branch
from design.runtime.jit import kernel
from design.thresholds.exit.recursion import DECODED
from design.thresholds.result import Estimate
from design.thresholds.stability import arrays, list_edges
from search_spaces.arrays import Flags, Integers
from search_spaces.protograph import Protograph

_RESOLUTION = 1e-5  # of the erasure probability
_MOST_ITERATIONS = 50_000
_FINISHED = 1e-9  # from here on, the stability bound decides
_STALLED = 1e-9
_TINY = 1e-9


@kernel
def _iterations(base: Integers, sent: Flags, erased: float, budget: int, goal: float) -> int:
    """The flooding iterations until each column is erased less often than `goal`, or 0 if there are none.

    No probability falls below `_TINY`, so that a product over the other edges is a quotient.
    """
    rows, columns, checks, _ = list_edges(base, sent)
    to_columns, known = np.ones(rows.size), np.empty(rows.size)
    posteriors, solved = np.empty(sent.size), np.empty(checks)
    for iteration in range(budget + 1):
        for j in range(sent.size):
            posteriors[j] = erased if sent[j] else 1.0
        for e in range(rows.size):
            posteriors[columns[e]] *= to_columns[e]
        if iteration and posteriors.max() <= goal:
            return iteration
        solved[:] = 1
        for e in range(rows.size):
            known[e] = max(1 - posteriors[columns[e]] / to_columns[e], _TINY)
            solved[rows[e]] *= known[e]
        progress = 0.0
        for e in range(rows.size):
            message = max(1 - solved[rows[e]] / known[e], _TINY)
            progress, to_columns[e] = max(progress, 1 - message / to_columns[e]), message
        if progress < _STALLED:
            break
    return 0


@dataclass(frozen=True)
class ErasureEvolution:
    protograph: Protograph
    budget: int | None

    def _run(self, p: int, bits: float, budget: int | None) -> int:
        erased = max(1 - bits / math.log2(p), 0.0)
        return _iterations(
            *arrays(self.protograph), erased, budget or _MOST_ITERATIONS, DECODED if budget else _FINISHED
        )

    def least(self, branch: Branch, lowest: float) -> Estimate | None:
        low, high, resolution = lowest, branch.most, _RESOLUTION * math.log2(branch.p)
        if not self._run(branch.p, high, self.budget):
            return None
        while high - low > resolution:
            middle = (low + high) / 2
            low, high = (low, middle) if self._run(branch.p, middle, self.budget) else (middle, high)
        return Estimate(lowest if low == lowest else high, resolution, 0)

    def iterations(self, branch: Branch, bits: float) -> int | None:
        return self._run(branch.p, bits, _MOST_ITERATIONS) or None
