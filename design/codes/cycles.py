"""Girth and short cycles of a Tanner graph."""

import numpy as np
from numpy.typing import NDArray

from design.codes.elimination import Sparse, sparse_form
from design.codes.matrix import ParityCheckMatrix
from design.runtime.jit import kernel

_MOST_STEPS = 2e10


@kernel
def _count_cycles(matrix: Sparse, six: bool) -> tuple[int, int]:
    """Each cycle is counted from its first column, in both directions."""
    starts, entries, rows, columns = matrix.column_starts, matrix.column_entries, matrix.rows, matrix.columns
    shared = np.zeros(starts.size - 1, np.int64)
    own_rows, same_row = np.zeros(matrix.row_starts.size - 1, np.int64), np.zeros(starts.size - 1, np.int64)
    fours = sixes = 0
    for first in range(starts.size - 1):
        for sign in (1, -1):
            for k in range(starts[first], starts[first + 1]):
                row = rows[entries[k]]
                own_rows[row] += sign
                for entry in range(entries[k] + 1, matrix.row_starts[row + 1]):
                    fours += shared[columns[entry]] if sign > 0 else 0
                    shared[columns[entry]] += sign
            for k in range(starts[first], starts[first + 1] if six and sign > 0 else 0):
                row, mark = rows[entries[k]], k + 1
                for entry in range(entries[k] + 1, matrix.row_starts[row + 1]):
                    same_row[columns[entry]] = mark
                for entry in range(entries[k] + 1, matrix.row_starts[row + 1]):
                    second = columns[entry]
                    for onward in range(starts[second], starts[second + 1]):
                        middle = rows[entries[onward]]
                        for last in range(
                            matrix.row_starts[middle], matrix.row_starts[middle + 1] if middle != row else 0
                        ):
                            third = columns[last]
                            if third != second and shared[third]:
                                sixes += shared[third] - (same_row[third] == mark) - own_rows[middle]
    return fours, sixes // 2


@kernel
def _girth(starts: NDArray[np.int64], neighbours: NDArray[np.int64]) -> int:
    """Search from each node, then delete it and whatever that leaves dangling. 0 if there is no cycle."""
    nodes = starts.size - 1
    degrees, alive = np.empty(nodes, np.int64), np.empty(nodes, np.bool_)
    for node in range(nodes):
        degrees[node], alive[node] = starts[node + 1] - starts[node], True
    seen, depths, queue = np.zeros(nodes, np.int64), np.zeros(nodes, np.int64), np.empty(nodes, np.int64)
    best = nodes + 1
    for step in range(2 * nodes):
        root = step % nodes
        if not alive[root] or (step < nodes and degrees[root] > 1):
            continue
        queue[0], seen[root], depths[root], head, tail = root, step, 0, 0, int(step >= nodes)
        while head < tail and 2 * depths[queue[head]] + 2 < best:
            node = queue[head]
            head += 1
            for other in neighbours[starts[node] : starts[node + 1]]:
                if alive[other] and seen[other] != step:
                    queue[tail], seen[other], depths[other] = other, step, depths[node] + 1
                    tail += 1
                elif alive[other] and depths[other] > depths[node]:
                    best = 2 * depths[other]
        queue[0], alive[root], tail = root, False, 1
        while tail:
            tail -= 1
            for other in neighbours[starts[queue[tail]] : starts[queue[tail] + 1]]:
                degrees[other] -= 1
                if alive[other] and degrees[other] <= 1:
                    queue[tail], alive[other] = other, False
                    tail += 1
    return best if best <= nodes else 0


def girth(matrix: ParityCheckMatrix, columns: NDArray[np.bool_] | None = None) -> int | None:
    """The edges in the shortest cycle, among the marked `columns` if given. None if there is no cycle."""
    kept = slice(None) if columns is None else columns[matrix.columns]
    rows, others = matrix.rows[kept], matrix.checks + matrix.columns[kept]
    sources, targets = np.concatenate((rows, others)), np.concatenate((others, rows)).astype(np.int64)
    order = np.argsort(sources, kind="stable")
    starts = np.searchsorted(sources[order], np.arange(matrix.checks + matrix.length + 1))
    return _girth(starts, targets[order]) or None


def short_cycles(matrix: ParityCheckMatrix) -> tuple[int | None, int | None]:
    """The numbers of 4-cycles and 6-cycles; None where the matrix is too dense to count them in a minute."""
    across = matrix.check_degrees.astype(float)[matrix.rows]
    if across.sum() > _MOST_STEPS:
        return None, None
    six = (np.bincount(matrix.columns, across) ** 2).sum() / 2 < _MOST_STEPS
    fours, sixes = _count_cycles(sparse_form(matrix), bool(six))
    return fours, sixes if six else None
