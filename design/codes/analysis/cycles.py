"""Girth and short cycles of a Tanner graph."""

from typing import NamedTuple

import numpy as np

from design.algebra.elimination import Sparse
from design.codes.matrix import ParityCheckMatrix
from design.codes.sparse import sparse_form
from design.runtime.jit import kernel, subroutine
from search_spaces.arrays import Flags, Integers

_MOST_STEPS = 2e10


class _Graph(NamedTuple):
    """Node v has `neighbours[starts[v]:starts[v + 1]]`, of which `degrees[v]` are alive."""

    starts: Integers
    neighbours: Integers
    degrees: Integers
    alive: Flags


@subroutine
def _sixes_from(matrix: Sparse, first: int, shared: Integers, own_rows: Integers, marks: Integers) -> int:
    """The 6-cycles first, second, third through later columns, each counted in both directions."""
    starts, entries, rows, columns = matrix.column_starts, matrix.column_entries, matrix.rows, matrix.columns
    sixes = 0
    for k in range(starts[first], starts[first + 1]):
        row, mark = rows[entries[k]], k + 1
        for entry in range(entries[k] + 1, matrix.row_starts[row + 1]):
            marks[columns[entry]] = mark
        for entry in range(entries[k] + 1, matrix.row_starts[row + 1]):
            second = columns[entry]
            for onward in range(starts[second], starts[second + 1]):
                middle = rows[entries[onward]]
                if middle == row:
                    continue
                for last in range(matrix.row_starts[middle], matrix.row_starts[middle + 1]):
                    third = columns[last]
                    if third != second and shared[third]:
                        # Any row that the third shares with the first closes a cycle, except the two in use.
                        sixes += shared[third] - (marks[third] == mark) - own_rows[middle]
    return sixes


@kernel
def _count_cycles(matrix: Sparse, with_sixes: bool) -> tuple[int, int]:
    """Count each cycle from its first column. A later one that shares s rows with it closes s (s - 1) / 2 4-cycles."""
    starts, entries, rows, columns = matrix.column_starts, matrix.column_entries, matrix.rows, matrix.columns
    shared, marks = np.zeros(starts.size - 1, np.int64), np.zeros(starts.size - 1, np.int64)
    own_rows = np.zeros(matrix.row_starts.size - 1, np.int64)
    fours = sixes = 0
    for first in range(starts.size - 1):
        for own in entries[starts[first] : starts[first + 1]]:
            own_rows[rows[own]] = 1
            for entry in range(own + 1, matrix.row_starts[rows[own] + 1]):
                fours += shared[columns[entry]]
                shared[columns[entry]] += 1
        if with_sixes:
            sixes += _sixes_from(matrix, first, shared, own_rows, marks)
        for own in entries[starts[first] : starts[first + 1]]:
            own_rows[rows[own]] = 0
            for entry in range(own + 1, matrix.row_starts[rows[own] + 1]):
                shared[columns[entry]] = 0
    return fours, sixes // 2


@subroutine
def _delete(graph: _Graph, root: int, stack: Integers) -> None:
    """Delete a node, and whatever that leaves on no cycle."""
    stack[0], graph.alive[root], height = root, False, 1
    while height:
        height -= 1
        for other in graph.neighbours[graph.starts[stack[height]] : graph.starts[stack[height] + 1]]:
            graph.degrees[other] -= 1
            if graph.alive[other] and graph.degrees[other] <= 1:
                stack[height], graph.alive[other] = other, False
                height += 1


@kernel
def _girth(graph: _Graph) -> int:
    """Search breadth first from each node (Itai and Rodeh, 1978), then delete it. 0 if there is no cycle."""
    starts, neighbours, alive = graph.starts, graph.neighbours, graph.alive
    nodes = alive.size
    seen_from, depths, queue = np.full(nodes, -1), np.zeros(nodes, np.int64), np.empty(nodes, np.int64)
    for node in range(nodes):
        if alive[node] and graph.degrees[node] <= 1:
            _delete(graph, node, queue)
    best = nodes + 1
    for root in range(nodes):
        if not alive[root]:
            continue
        queue[0], seen_from[root], depths[root] = root, root, 0
        head, tail = 0, 1
        while head < tail and 2 * depths[queue[head]] + 2 < best:
            node = queue[head]
            head += 1
            for other in neighbours[starts[node] : starts[node + 1]]:
                if alive[other] and seen_from[other] != root:
                    queue[tail], seen_from[other], depths[other] = other, root, depths[node] + 1
                    tail += 1
                elif alive[other] and depths[other] > depths[node]:
                    best = 2 * depths[other]
        _delete(graph, root, queue)
    return best if best <= nodes else 0


def girth(matrix: ParityCheckMatrix, columns: Flags | None = None) -> int | None:
    """The edges in the shortest cycle, among the marked `columns` if given. None if there is no cycle."""
    kept = slice(None) if columns is None else columns[matrix.columns]
    rows, others = matrix.rows[kept], matrix.checks + matrix.columns[kept]
    sources, targets = np.concatenate((rows, others)), np.concatenate((others, rows)).astype(np.int64)
    order = np.argsort(sources, kind="stable")
    starts = np.searchsorted(sources[order], np.arange(matrix.checks + matrix.length + 1))
    degrees = np.diff(starts)
    return (
        _girth(_Graph(starts=starts, neighbours=targets[order], degrees=degrees, alive=np.ones(degrees.size, bool)))
        or None
    )


def short_cycles(matrix: ParityCheckMatrix) -> tuple[int | None, int | None]:
    """The numbers of 4-cycles and 6-cycles; None where the matrix is too dense to count them in a minute."""
    across = matrix.check_degrees.astype(float)[matrix.rows]
    if across.sum() > _MOST_STEPS:
        return None, None
    six = (np.bincount(matrix.columns, across) ** 2).sum() / 2 < _MOST_STEPS
    fours, sixes = _count_cycles(sparse_form(matrix), bool(six))
    return fours, sixes if six else None
