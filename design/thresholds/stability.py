"""Whether decoding can start and finish, from the graph alone, and the exact stability bound.

Near the end of decoding each edge's error shrinks linearly or faster. The linear part is a non-negative
matrix on edges whose entries are powers of the channel's Bhattacharyya parameter D. With only sent
degree-2 columns it is D times the non-backtracking walk on them, and the bound is r D < 1. A punctured
column contributes no factor D; a degree-1 column hands its factor on to its neighbours. This extends the
stability condition of Richardson, Shokrollahi and Urbanke (2001) to protographs.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from design.runtime.jit import kernel, subroutine
from search_spaces.arrays import Flags, Integers
from search_spaces.protograph import Protograph

SOUND, NEVER_STARTS, NEVER_FINISHES = 0, 1, 2


class Edges(NamedTuple):
    """A protograph's edges in row order, one for each parallel edge."""

    rows: Integers
    columns: Integers
    checks: int
    sent: Flags


def arrays(protograph: Protograph) -> tuple[Integers, Flags]:
    """The base matrix, and which columns are sent."""
    return np.array(protograph.base, np.int64), ~np.isin(np.arange(protograph.columns), protograph.punctured)


@subroutine
def list_edges(base: Integers, sent: Flags) -> Edges:
    count = 0
    for entry in base.flat:
        count += int(entry)
    rows, columns = np.empty(count, np.int64), np.empty(count, np.int64)
    count = 0
    for i in range(base.shape[0]):
        for j in range(base.shape[1]):
            for _ in range(base[i, j]):
                rows[count], columns[count] = i, j
                count += 1
    return Edges(rows=rows, columns=columns, checks=base.shape[0], sent=sent)


@subroutine
def _settle(edges: Edges, finishing: bool) -> tuple[Integers, Integers]:
    """Erasure decoding on the protograph: which edges get a message from their check, and how many a column gets.

    From nothing known and with the channel's help, that means any information at all. From everything
    known and without it (`finishing`), it means certainty.
    """
    rows, columns = edges.rows, edges.columns
    received, counts = np.empty(rows.size, np.int64), np.zeros(edges.sent.size, np.int64)
    for e in range(rows.size):
        received[e] = finishing
        counts[columns[e]] += finishing
    silent, missing = np.empty(rows.size, np.int64), np.empty(edges.checks, np.int64)
    changed = True
    while changed:
        changed = False
        missing[:] = 0
        for e in range(rows.size):
            silent[e] = counts[columns[e]] == received[e] and (finishing or not edges.sent[columns[e]])
            missing[rows[e]] += silent[e]
        for e in range(rows.size):
            step = (missing[rows[e]] == silent[e]) - received[e]
            received[e] += step
            counts[columns[e]] += step
            changed |= step != 0
    return received, counts


@subroutine
def linearise(edges: Edges) -> tuple[int, int, Integers]:
    """`(verdict, column at fault, powers)`. `powers[e, f]` is the power of D from edge f to edge e, or -1."""
    rows, columns = edges.rows, edges.columns
    for verdict in (NEVER_STARTS, NEVER_FINISHES):
        certain, counts = _settle(edges, verdict == NEVER_FINISHES)
        for j in range(counts.size):
            if counts[j] == 0 and (verdict == NEVER_FINISHES or not edges.sent[j]):
                return verdict, j, np.empty((0, 0), np.int64)
    # An uncertain message comes from the one column on its check that has no other certain edge.
    factors, handed = np.zeros(counts.size, np.int64), np.zeros(edges.checks, np.int64)
    changed = True
    while changed:
        changed = False
        for j in range(counts.size):
            factors[j] = edges.sent[j]
        for e in range(rows.size):
            factors[columns[e]] += 0 if certain[e] else handed[rows[e]]
        for e in range(rows.size):
            if certain[e] and counts[columns[e]] == 1 and handed[rows[e]] != factors[columns[e]]:
                handed[rows[e]], changed = factors[columns[e]], True
    # Linear edges: those of a column with exactly two certain messages. They come in pairs.
    linear, size = np.empty(rows.size, np.int64), 0
    for j in range(counts.size):
        if counts[j] != 2:
            continue
        for e in range(rows.size):
            if columns[e] == j and certain[e]:
                linear[size] = e
                size += 1
    powers = np.empty((size, size), np.int64)
    for a in range(size):
        partner = linear[a + 1 if a % 2 == 0 else a - 1]
        for b in range(size):
            feeds = linear[b] != partner and rows[linear[b]] == rows[partner]
            powers[a, b] = factors[columns[partner]] if feeds else -1
    return SOUND, -1, powers


@subroutine
def radius_is_below(powers: Integers, overlap: float, bound: float) -> bool:
    """Exact: the spectral radius of M is below b just if eliminating b I - M meets only positive pivots."""
    size = powers.shape[0]
    matrix = np.zeros((size, size))
    for a in range(size):
        matrix[a, a] = bound
        for b in range(size):
            if powers[a, b] >= 0:
                matrix[a, b] -= overlap ** powers[a, b]
    for a in range(size):
        if matrix[a, a] <= 1e-12:
            return False
        for b in range(a + 1, size):
            if matrix[b, a] != 0:
                factor = matrix[b, a] / matrix[a, a]
                for c in range(a + 1, size):
                    matrix[b, c] -= factor * matrix[a, c]
    return True


@kernel
def _analyse(base: Integers, sent: Flags) -> tuple[int, int, Integers]:
    return linearise(list_edges(base, sent))


@kernel
def _is_below(powers: Integers, overlap: float, bound: float) -> bool:
    return radius_is_below(powers, overlap, bound)


def starts_and_finishes(base: Integers, sent: Flags) -> bool:
    """Whether every column learns something, and can become certain."""
    return _analyse(base, sent)[0] == SOUND


def _last_true(holds: Callable[[float], bool], high: float) -> float:
    """Bisect from 0 to `high`, for a condition that holds up to some point."""
    low = 0.0
    for _ in range(40):
        middle = (low + high) / 2
        low, high = (middle, high) if holds(middle) else (low, middle)
    return low


class Stability:
    """The end of decoding for one protograph. `obstacle` says why it never decodes, if that is so.

    >>> round(Stability(Protograph([[3, 2, 2]])).radius(0.1), 6)
    0.3
    """

    def __init__(self, protograph: Protograph) -> None:
        verdict, column, self._powers = _analyse(*arrays(protograph))
        self.largest_overlap = _last_true(lambda overlap: _is_below(self._powers, overlap, 1.0), 1.0)
        self.obstacle: str | None = None
        if verdict == NEVER_STARTS:
            self.obstacle = (
                f"punctured column {column + 1} never learns anything: "
                "each of its checks has a second edge to a punctured column that knows nothing"
            )
        elif verdict == NEVER_FINISHES:
            self.obstacle = (
                f"column {column + 1} never becomes certain: on each of its checks, "
                "the noise of a degree-1 column gets through"
            )
        elif self.largest_overlap == 0:
            self.obstacle = "punctured columns close a cycle that no channel symbol damps, so it is never stable"

    def radius(self, overlap: float) -> float:
        """The factor r D by which errors shrink in each late iteration. Decoding finishes only below 1."""
        reached = _last_true(lambda bound: not _is_below(self._powers, float(overlap), bound), len(self._powers))
        return round(reached, 9)
