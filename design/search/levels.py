"""The least capacity at which a base matrix meets a search's rules."""

from typing import NamedTuple

import numpy as np

from design.runtime.jit import subroutine
from design.search.scaling import MOST_ITERATIONS, Scaling, floor_rate, growth_of_walks, stall_rate
from design.thresholds.exit.recursion import Ladder, blend, iterations_to_decode, list_entries
from design.thresholds.stability import SOUND, linearise, list_edges, radius_is_below
from search_spaces.arrays import Flags, Integers

_SCALING_WORK = 2  # what an iteration of the finite-length model counts as, in plain ones


class Rules(NamedTuple):
    """`budget` counts flooding iterations, 0 for no limit. r D must stay below `stability`.

    With a `target` of 0, EXIT must just decode. Otherwise the model of `scaling` must reach that frame error rate,
    and r D is taken at the ladder's foot, since the threshold is not known.
    """

    budget: int
    stability: float
    target: float
    scaling: Scaling


@subroutine
def least_level(
    base: Integers,
    sent: Flags,
    ladder: Ladder,
    rules: Rules,
    ceiling: float,
    step: float,
    resolution: float,
    work: Integers,
) -> float:
    """The least capacity that passes, galloping down by `step` from `ceiling`; infinite if that fails.

    `work[0]` counts table look-ups: a measure of time that is the same on every machine.
    """
    verdict, _, powers = linearise(list_edges(base, sent))
    is_limited = rules.target > 0 and rules.stability < 1
    if verdict != SOUND or (is_limited and not radius_is_below(powers, ladder.overlaps[0], rules.stability)):
        work[0] += 100
        return np.inf
    entries = list_entries(base, sent)
    loads, nus = np.empty(ladder.loads.shape[1], np.float32), np.empty(ladder.nus.shape[1], np.float32)
    failing, passing, level = -np.inf, np.inf, ceiling
    while passing - failing > resolution:
        overlap, passes, iterations = blend(ladder, level, loads, nus), False, 0
        if rules.target > 0:
            room = rules.target - floor_rate(base, sent, growth_of_walks(powers, overlap), overlap, rules.scaling)
            stalls, count = stall_rate(entries, loads, nus, rules.scaling, rules.budget or MOST_ITERATIONS, room)
            passes, iterations = stalls <= room, _SCALING_WORK * count
        elif radius_is_below(powers, overlap, rules.stability):
            count = iterations_to_decode(entries, loads, nus, rules.budget, np.empty((0, 0)))
            passes, iterations = count > 0, abs(count)
        work[0] += 300 + powers.size + iterations * entries.nus.size
        if passes:
            passing = level
        else:
            failing = level
        if passing == np.inf or passing == ladder.levels[0]:
            break
        level = max(passing - step, (passing + failing) / 2, ladder.levels[0])
        step *= 2
    return passing
