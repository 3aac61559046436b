"""Simulated annealing on a base matrix.

The Metropolis rule accepts a move whose gap is below gap - temperature log(u), with u uniform (Kirkpatrick,
Gelatt and Vecchi, 1983). That bound is drawn first, so a rejected move costs one EXIT run, at the bound.
"""

import math
from typing import NamedTuple

import numpy as np

from design.runtime.jit import kernel, subroutine
from design.search.levels import Rules, least_level
from design.thresholds.exit.recursion import Ladder
from search_spaces.arrays import Flags, Floats, Integers
from search_spaces.moves import Bounds, move
from search_spaces.splitmix import State, uniform

_COOLING = 0.1
_FINEST = 1e-4
_MOVE_WORK = 30  # in table look-ups


class Members(NamedTuple):
    """The codes that one base matrix gives by puncturing; the first is the matrix itself.

    Member k adds row i into row `rows[k, i]` and moves column j to `columns[k, j]`, or drops either if that
    is negative. It carries `bits[k]` a symbol. `added` has the edges that a lifting adds to the base matrix.
    The score is the mean of the members' gaps with these `shares` or, if they are all 0, the largest gap.
    """

    rows: Integers
    columns: Integers
    bits: Floats
    sent: Flags
    added: Integers
    shares: Floats


@subroutine
def _member(base: Integers, members: Members, k: int) -> tuple[Integers, Flags]:
    """The base matrix of member k, and which of its columns are sent."""
    checks, width = 0, 0
    for i in range(base.shape[0]):
        checks = max(checks, members.rows[k, i] + 1)
    for j in range(base.shape[1]):
        width = max(width, members.columns[k, j] + 1)
    merged, sent = np.zeros((checks, width), np.int64), np.empty(width, np.bool_)
    for j in range(base.shape[1]):
        column = members.columns[k, j]
        if column >= 0:
            sent[column] = members.sent[j]
            for i in range(base.shape[0]):
                if members.rows[k, i] >= 0:
                    merged[members.rows[k, i], column] += base[i, j] + members.added[i, j]
    return merged, sent


@subroutine
def _score(
    base: Integers, members: Members, ladder: Ladder, rules: Rules, gaps: Floats, step: float, work: Integers
) -> float:
    """In bits, with the price of the edges. Each of the `gaps` is a ceiling, which the member's own gap replaces.

    The score is infinite if a member exceeds its ceiling.
    """
    worst, mean, edges = -np.inf, 0.0, 0
    for entry in base.flat:
        edges += int(entry)
    weight = (edges / (3 * base.shape[1])) ** rules.edge_price
    for k in range(members.bits.size):
        merged, sent = _member(base, members, k)
        top = min(members.bits[k] + gaps[k] / weight, ladder.levels[-1])
        level = least_level(merged, sent, ladder, rules, k, top, step, max(step / 2, _FINEST), work)
        if level == np.inf:
            return np.inf
        gaps[k] = (level - members.bits[k]) * weight
        worst, mean = max(worst, gaps[k]), mean + members.shares[k] * gaps[k]
    return mean if members.shares[0] else worst


@kernel
def anneal(
    best: Integers,
    bounds: Bounds,
    members: Members,
    ladder: Ladder,
    rules: Rules,
    ceiling: float,
    temperature: float,
    effort: int,
    state: State,
    stop: Flags,
) -> tuple[float, int]:
    """Improve `best` in place until `effort` table look-ups are spent, cooling from `temperature` bits.

    Returns its score in bits and the number of matrices scored, which is 0 if the start fails
    at a gap of `ceiling`. The walk may visit matrices whose level is set by the limit on r D, but those
    break that limit at their true threshold, so the gap is infinite if it meets no others.
    """
    work = np.zeros(1, np.int64)
    current, candidate = best.copy(), best.copy()
    gap, least, scored = np.inf, np.inf, 0
    count, is_mean = members.bits.size, members.shares[0] > 0
    unlimited = Rules(budgets=rules.budgets, stabilities=np.ones(count), overlaps=np.zeros(count), edge_price=0.0)
    is_never_limited = rules.stabilities[0] >= 1 or rules.overlaps[0] > 0
    gaps, tried = np.zeros(count), np.zeros(count)
    while not stop[0]:
        cooled = temperature * _COOLING ** (work[0] / effort)
        allowed = min(gap - cooled * math.log(1 - uniform(state)), ceiling)
        for k in range(count):  # no member may use up more than the whole allowance
            tried[k] = gaps[k] + (allowed - gap) / members.shares[k] if is_mean and gap < np.inf else allowed
        found = _score(candidate, members, ladder, rules, tried, cooled, work)
        if found <= allowed or (found < np.inf and not is_mean):
            current, gap, gaps, tried = candidate, found, tried, gaps
        if gap == np.inf:
            break
        scored += 1
        tried[:] = gap - cooled / 2 - _FINEST
        if found < least and (
            is_never_limited
            or found + members.bits[0] <= ladder.levels[0] + _FINEST  # the channel gets no noisier
            or _score(current, members, ladder, unlimited, tried, 1.0, work) == np.inf
        ):
            least = gap
            for i in range(best.shape[0]):
                for j in range(best.shape[1]):
                    best[i, j] = current[i, j]
        moved = False
        while not moved and work[0] < effort and bounds.free.size:
            candidate = current.copy()
            moved = move(candidate, bounds, state)
            work[0] += _MOVE_WORK
        if not moved:
            break
    return least, scored
