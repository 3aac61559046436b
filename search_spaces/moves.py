"""Small random changes to a base matrix, for compiled local search."""

from typing import NamedTuple

from numba.extending import register_jitable

from search_spaces.arrays import Integers
from search_spaces.splitmix import State, below


class Bounds(NamedTuple):
    """A family's template narrowed by a study's limits. `free` lists the columns that may change."""

    lower: Integers
    upper: Integers
    free: Integers
    regular: bool
    min_degree: int
    max_column_degree: int
    max_check_degree: int
    max_edges: int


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
    return edges <= bounds.max_edges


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
