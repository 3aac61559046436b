"""Linear algebra over Z_p: sparse triangulation, and dense reduction of what it leaves."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from design.runtime.jit import kernel
from design.runtime.parallel import raise_if_stopped
from search_spaces.arrays import Flags, Integers, Integers32

_BUCKETS = 8
_PANEL = 256
"""So many products of residues sum to less than 2^24, which float32 holds exactly."""


class Sparse(NamedTuple):
    """A matrix by rows and by columns. Column j owns the entries `column_entries[column_starts[j]:...]`."""

    p: int
    inverses: Integers32
    row_starts: Integers32
    columns: Integers32
    labels: Integers32
    rows: Integers32
    column_starts: Integers32
    column_entries: Integers32


def inverses(p: int) -> Integers32:
    """The inverse of each residue, and 0 for 0."""
    return np.array([0] + [pow(label, -1, p) for label in range(1, p)], np.int32)


@kernel
def triangulate(matrix: Sparse, unknown: Flags, pivots: Integers32) -> int:
    """List entries in `pivots` so that each one's row gives its column from columns known by then.

    When no row has just one `unknown` column, one with few gives up all but its lightest. This is
    the greedy approximate triangulation of Richardson and Urbanke (2001). Returns the number of pivots.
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
def substitute(matrix: Sparse, pivots: Integers32, words: Integers) -> None:
    """Back-substitution: solve for the pivot columns of `words`, which has shape (length, frames)."""
    for pivot in pivots:
        row, target = matrix.rows[pivot], words[matrix.columns[pivot]]
        target[:] = 0
        for entry in range(matrix.row_starts[row], matrix.row_starts[row + 1]):
            if entry == pivot:
                continue
            source, label = words[matrix.columns[entry]], matrix.labels[entry]
            for frame in range(target.size):
                target[frame] += label * source[frame]
        factor = matrix.p - matrix.inverses[matrix.labels[pivot]]
        for frame in range(target.size):
            target[frame] = target[frame] * factor % matrix.p


@kernel
def clear_pivots(matrix: Sparse, pivots: Integers32, combinations: Integers) -> None:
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
def _reduce(dense: Integers32, p: int, inverse: Integers32, width: int, leading: Integers32) -> int:
    """Gauss-Jordan elimination, which takes an entry mod p only when it reads it. Returns the rank."""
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
            if factor == 0 or row == rank:
                continue
            for k in range(pivot.size):
                target[k] += factor * pivot[k]  # no overflow below 34,000 pivots
        leading[rank] = column
        rank += 1
    return rank


def _reduce_by_panels(dense: Integers32, p: int, width: int, leading: Integers32) -> int:
    """As `_reduce`, but one matrix product clears a panel of columns, so a large matrix is read far less often."""
    rank = 0
    for start in range(0, width, _PANEL):
        raise_if_stopped()
        size, rest = min(_PANEL, width - start), dense[:, start:]
        chosen = rank + row_reduce(rest[rank:, :size].T, p)[1]
        pivots, columns = row_reduce(rest[chosen], p, size)
        places = np.arange(rank, rank + chosen.size)
        rest[np.setdiff1d(chosen, places)] = rest[np.setdiff1d(places, chosen)]
        factors, right = (rest[:, columns] % p).astype(np.float32), pivots.astype(np.float32)
        for first in range(0, len(rest), _PANEL):
            rest[first : first + _PANEL] -= (factors[first : first + _PANEL] @ right).astype(np.int32)
        rest[places], leading[places] = pivots, start + columns
        rank += chosen.size
    return rank


def row_reduce(dense: NDArray[np.integer], p: int, width: int | None = None) -> tuple[Integers32, Integers32]:
    """The reduced row echelon form and its leading columns, which are sought among the first `width`.

    >>> [array.tolist() for array in row_reduce(np.array([[2, 4, 1], [1, 2, 2]]), 5)]
    [[[1, 2, 0], [0, 0, 1]], [0, 2]]
    """
    reduced = np.ascontiguousarray(dense % p, np.int32)
    leading = np.zeros(reduced.shape[0], np.int32)
    width = reduced.shape[1] if width is None else width
    if min(len(reduced), width) > 4 * _PANEL:
        rank = _reduce_by_panels(reduced, p, width, leading)
    else:
        rank = _reduce(reduced, p, inverses(p), width, leading)
    return reduced % p, leading[:rank]
