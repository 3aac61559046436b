"""The least capacity at which a base matrix meets a search's rules."""

from typing import NamedTuple

import numpy as np

from design.runtime.jit import subroutine
from design.thresholds.exit.recursion import Ladder, blend, iterations_to_decode, list_entries
from design.thresholds.stability import SOUND, linearise, list_edges, radius_is_below
from search_spaces.arrays import Flags, Floats, Integers


class Rules(NamedTuple):
    """Each array has an entry for each member of a nested code, or just one.

    `budgets` count flooding iterations, 0 for no limit. r D must stay below `stabilities`, with D at least `overlaps`.
    The score is the gap times the mean column degree, over 3, to the power `edge_price`.
    """

    budgets: Integers
    stabilities: Floats
    overlaps: Floats
    edge_price: float


@subroutine
def least_level(
    base: Integers,
    sent: Flags,
    ladder: Ladder,
    rules: Rules,
    member: int,
    ceiling: float,
    step: float,
    resolution: float,
    work: Integers,
) -> float:
    """The least capacity that passes, galloping down by `step` from `ceiling`; infinite if that fails.

    `work[0]` counts table look-ups: a measure of time that is the same on every machine.
    """
    verdict, _, powers = linearise(list_edges(base, sent))
    if verdict != SOUND:
        work[0] += 100
        return np.inf
    entries = list_entries(base, sent)
    loads, nus = np.empty(ladder.loads.shape[1], np.float32), np.empty(ladder.nus.shape[1], np.float32)
    failing, passing, level = -np.inf, np.inf, ceiling
    while passing - failing > resolution:
        overlap, iterations = blend(ladder, level, loads, nus), 0
        if radius_is_below(powers, max(overlap, rules.overlaps[member]), rules.stabilities[member]):
            iterations = iterations_to_decode(entries, loads, nus, rules.budgets[member], np.empty((0, 0)))
        work[0] += 300 + powers.size + abs(iterations) * entries.nus.size
        if iterations > 0:
            passing = level
        else:
            failing = level
        if passing == np.inf or passing == ladder.levels[0]:
            break
        level = max(passing - step, (passing + failing) / 2, ladder.levels[0])
        step *= 2
    return passing
