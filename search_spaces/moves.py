"""Small random changes to a base matrix, for compiled local search."""

from typing import NamedTuple

import numpy as np
from numba.extending import register_jitable

from search_spaces.arrays import Integers
from search_spaces.splitmix import State, below


class Bounds(NamedTuple):
    """A family's template narrowed by a study's limits. `free` lists the columns that may change.

    Where `girth` is above 4, the `crowding` for it must be at most `max_crowding`.
    """

    lower: Integers
    upper: Integers
    free: Integers
    regular: bool
    min_degree: int
    max_column_degree: int
    max_check_degree: int
    max_edges: int
    girth: int
    max_crowding: int


@register_jitable
def crowding(base: Integers, girth: int) -> int:
    """The fewest copies of a base matrix that can have this girth, by counting.

    Walks that never turn back, and are shorter than half the girth, must all end on different copies of a node.

    >>> int(crowding(np.array([[3, 3]]), 6)), int(crowding(np.array([[3, 3]]), 8))
    (13, 33)
    """
    checks, nodes, most = base.shape[0], base.shape[0] + base.shape[1], 0
    walks, degrees = np.zeros((girth // 2, nodes), np.int64), np.zeros(nodes, np.int64)
    for i in range(checks):
        for j in range(checks, nodes):
            degrees[i] += base[i, j - checks]
            degrees[j] += base[i, j - checks]
    for start in range(nodes):
        for node in range(nodes):
            walks[0, node] = node == start
        for step in range(1, girth // 2):
            for node in range(nodes):  # less those that go back along their last edge
                walks[step, node] = -(degrees[node] - (step > 2)) * walks[step - 2, node] if step > 1 else 0
            for i in range(checks):
                for j in range(checks, nodes):
                    walks[step, i] += base[i, j - checks] * walks[step - 1, j]
                    walks[step, j] += base[i, j - checks] * walks[step - 1, i]
        for node in range(nodes):
            total = 0
            for step in range(girth // 2):
                total += walks[step, node]
            most = max(most, total)
    return most


@register_jitable
def within(base: Integers, bounds: Bounds) -> bool:
    """Whether a matrix keeps to the bounds, with at least two edges on each check."""
    edges = 0
    for i in range(base.shape[0]):
        degree = 0
        for j in range(base.shape[1]):
            if not bounds.lower[i, j] <= base[i, j] <= bounds.upper[i, j]:
                return False
            degree += base[i, j]
        if not 2 <= degree <= bounds.max_check_degree:
            return False
        edges += degree
    common = 0
    for j in bounds.free:
        degree = 0
        for i in range(base.shape[0]):
            degree += base[i, j]
        if not bounds.min_degree <= degree <= bounds.max_column_degree or (common and degree != common):
            return False
        common = degree if bounds.regular else 0
    return edges <= bounds.max_edges and (bounds.girth <= 4 or crowding(base, bounds.girth) <= bounds.max_crowding)


@register_jitable
def _occupied_row(base: Integers, column: int, state: State) -> int:
    while True:
        row = below(state, base.shape[0])
        if base[row, column] > 0:
            return row


@register_jitable
def move(base: Integers, bounds: Bounds, state: State) -> bool:
    """Add, remove, move or exchange an edge in place. False if the result is unchanged or out of bounds."""
    first, second = bounds.free[below(state, bounds.free.size)], bounds.free[below(state, bounds.free.size)]
    used, anywhere = _occupied_row(base, first, state), below(state, base.shape[0])
    kind = below(state, 10)
    if kind < 2:
        for column in bounds.free:
            if column == first or bounds.regular:
                row = below(state, base.shape[0]) if kind else _occupied_row(base, column, state)
                base[row, column] += 1 if kind else -1
        return within(base, bounds)
    if kind < 5:  # along the column
        second = first
    elif kind < 7:  # along the row
        anywhere = used
    elif kind < 9:  # two edges trade their checks
        anywhere = _occupied_row(base, second, state)
        if first == second or anywhere == used:
            return False
        base[anywhere, second] -= 1
        base[used, second] += 1
        second = first
    base[used, first] -= 1
    base[anywhere, second] += 1
    return (used != anywhere or first != second) and within(base, bounds)
