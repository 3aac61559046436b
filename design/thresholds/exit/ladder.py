"""EXIT tables along a channel, at fixed fractions of log2 p so that all rates share them."""

import math
from collections.abc import Sequence

import numpy as np

from design.channels.branches import Branch
from design.channels.law import Law
from design.thresholds.exit.recursion import Ladder
from design.thresholds.exit.tables import exit_tables

_FRACTIONS = 1 / (1 + np.exp(-np.concatenate((np.arange(-32, 20) * 0.15, np.arange(6, 15) * 0.5))))


def grid_levels(p: int, low: float, high: float) -> list[float]:
    """The grid's capacities from the last below `low` to the first above `high`."""
    levels = np.concatenate(([1e-3], _FRACTIONS, [0.9999])) * math.log2(p)
    first = int(np.clip(np.searchsorted(levels, low) - 1, 0, levels.size - 2))
    return levels[first : max(int(np.searchsorted(levels, high)), first + 1) + 1].tolist()


def ladder_of(laws: Sequence[Law]) -> Ladder:
    """Tables for laws in order of rising capacity."""
    tables = [exit_tables(law) for law in laws]
    return Ladder(
        levels=np.array([law.capacity for law in laws]) + 1e-12 * np.arange(len(laws)),
        overlaps=np.array([law.bhattacharyya for law in laws]),
        loads=np.array([table.loads.ravel() for table in tables]),
        nus=np.array([table.nus.ravel() for table in tables]),
    )


def branch_ladder(branch: Branch, low: float, high: float) -> Ladder:
    return ladder_of([branch.law(level) for level in grid_levels(branch.p, low, high)])
