"""Linear algebra over Z_p: sparse triangulation, and dense reduction of what it leaves."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from design.codes.matrix import ParityCheckMatrix
from design.runtime.jit import kernel

Integers = NDArray[np.int32]

_BUCKETS = 8


class Sparse(NamedTuple):
    p: int
    inverses: Integers
    row_starts: Integers
    columns: Integers
    labels: Integers
    rows: Integers
    column_starts: Integers
    column_entries: Integers


def inverses(p: int) -> Integers:
    """The inverse of each residue, and 0 for 0."""
    return np.array([0] + [pow(label, -1, p) for label in range(1, p)], np.int32)


def sparse_form(matrix: ParityCheckMatrix) -> Sparse:
    return Sparse(
        matrix.p,
        inverses(matrix.p),
        matrix.row_starts,
        matrix.columns,
        matrix.labels,
        matrix.rows,
        *matrix.by_column,
    )


@kernel
def triangulate(matrix: Sparse, unknown: NDArray[np.bool_], pivots: Integers) -> int:
    """List entries in `pivots` so that each one's row gives its column from columns known by then.

    When no row has just one `unknown` column, one with few gives up all but its lightest. This is
    Richardson and Urbanke's greedy approximate triangulation. Returns the number of pivots.
    """
    checks = matrix.row_starts.size - 1
    open_counts = np.zeros(checks, np.int64)
    for entry in range(matrix.columns.size):
        open_counts[matrix.rows[entry]] += unknown[matrix.columns[entry]]
    stacks, heights = np.empty((_BUCKETS + 1, checks), np.int32), np.zeros(_BUCKETS + 1, np.int64)
    for row in range(checks):
        bucket = min(open_counts[row], _BUCKETS)
        stacks[bucket, heights[bucket]] = row
        heights[bucket] += 1
    count, bucket = 0, 1
    while bucket <= _BUCKETS:
        if heights[bucket] == 0:
            bucket += 1
            continue
        heights[bucket] -= 1
        row = stacks[bucket, heights[bucket]]
        if open_counts[row] == 0:
            continue
        lightest = matrix.columns.size + 1
        for entry in range(matrix.row_starts[row], matrix.row_starts[row + 1]):
            column = matrix.columns[entry]
            if unknown[column]:
                unknown[column] = False
                start, end = matrix.column_starts[column], matrix.column_starts[column + 1]
                if end - start <= lightest:
                    lightest, pivots[count] = end - start, entry
                for k in range(start, end):
                    other = matrix.rows[matrix.column_entries[k]]
                    open_counts[other] -= 1
                    if open_counts[other] < _BUCKETS:
                        stacks[open_counts[other], heights[open_counts[other]]] = other
                        heights[open_counts[other]] += 1
        count, bucket = count + 1, 1
    return count


@kernel
def substitute(matrix: Sparse, pivots: Integers, words: NDArray[np.int64]) -> None:
    """Solve for the pivot columns of `words`, which has shape (length, frames)."""
    for pivot in pivots:
        row, target = matrix.rows[pivot], words[matrix.columns[pivot]]
        target[:] = 0
        for entry in range(matrix.row_starts[row], matrix.row_starts[row + 1]):
            source, label = words[matrix.columns[entry]], matrix.labels[entry]
            for frame in range(target.size if entry != pivot else 0):
                target[frame] += label * source[frame]
        factor = matrix.p - matrix.inverses[matrix.labels[pivot]]
        for frame in range(target.size):
            target[frame] = target[frame] * factor % matrix.p


@kernel
def clear_pivots(matrix: Sparse, pivots: Integers, combinations: NDArray[np.int64]) -> None:
    """Add pivot rows to row combinations of shape (length, count) until their pivot columns vanish mod p."""
    weights = np.empty(combinations.shape[1], np.int64)
    for k in range(pivots.size - 1, -1, -1):
        pivot = pivots[k]
        row, factor = matrix.rows[pivot], matrix.p - matrix.inverses[matrix.labels[pivot]]
        for index in range(weights.size):
            weights[index] = combinations[matrix.columns[pivot], index] * factor % matrix.p
        for entry in range(matrix.row_starts[row], matrix.row_starts[row + 1]):
            target, label = combinations[matrix.columns[entry]], matrix.labels[entry]
            for index in range(weights.size):
                target[index] += label * weights[index]


@kernel
def _reduce(dense: Integers, p: int, inverse: Integers, width: int, leading: Integers) -> int:
    rank = 0
    for column in range(width):
        found = rank
        while found < dense.shape[0] and dense[found, column] % p == 0:
            found += 1
        if found == dense.shape[0]:
            continue
        pivot, other, scale = dense[rank, column:], dense[found, column:], inverse[dense[found, column] % p]
        for k in range(pivot.size):
            value = other[k] % p * scale % p
            other[k], pivot[k] = pivot[k], value
        for row in range(dense.shape[0]):
            target = dense[row, column:]
            factor = np.int32(-target[0] % p)
            for k in range(pivot.size if factor and row != rank else 0):
                target[k] += factor * pivot[k]  # no overflow below 34,000 pivots
        leading[rank] = column
        rank += 1
    return rank


def row_reduce(dense: NDArray[np.integer], p: int, width: int | None = None) -> tuple[Integers, Integers]:
    """The reduced row echelon form and its leading columns, which are sought among the first `width`.

    >>> [array.tolist() for array in row_reduce(np.array([[2, 4, 1], [1, 2, 2]]), 5)]
    [[[1, 2, 0], [0, 0, 1]], [0, 2]]
    """
    reduced = np.ascontiguousarray(dense % p, np.int32)
    leading = np.zeros(reduced.shape[0], np.int32)
    rank = _reduce(reduced, p, inverses(p), reduced.shape[1] if width is None else width, leading)
    return reduced % p, leading[:rank]
