"""Linear algebra over a field: sparse triangulation, and dense reduction of what it leaves."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from design.algebra.arithmetic import add_multiple, cancelling, negative, quotient, reduced, times
from design.algebra.field import Field
from design.runtime.jit import kernel
from design.runtime.parallel import raise_if_stopped
from search_spaces.arrays import Flags, Integers, Integers32

_BUCKETS = 8
_PANEL = 256
"""So many products of residues sum to less than 2^24, which float32 holds exactly."""


class Sparse(NamedTuple):
    """A matrix by rows and by columns. Column j owns the entries `column_entries[column_starts[j]:...]`."""

    field: Field
    row_starts: Integers32
    columns: Integers32
    labels: Integers32
    rows: Integers32
    column_starts: Integers32
    column_entries: Integers32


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
    field = matrix.field
    for pivot in pivots:
        row, target = matrix.rows[pivot], words[matrix.columns[pivot]]
        target[:] = 0
        for entry in range(matrix.row_starts[row], matrix.row_starts[row + 1]):
            if entry != pivot:
                add_multiple(field, target, matrix.labels[entry], words[matrix.columns[entry]])
        factor = cancelling(field, 1, matrix.labels[pivot])
        for frame in range(target.size):
            target[frame] = times(field, factor, reduced(field, target[frame]))


@kernel
def clear_pivots(matrix: Sparse, pivots: Integers32, combinations: Integers) -> None:
    """Add pivot rows to row combinations of shape (length, count) until their pivot columns vanish, once `reduced`."""
    field, weights = matrix.field, np.empty(combinations.shape[1], np.int64)
    for k in range(pivots.size - 1, -1, -1):
        pivot = pivots[k]
        row, factor = matrix.rows[pivot], cancelling(field, 1, matrix.labels[pivot])
        for index in range(weights.size):
            weights[index] = times(field, factor, reduced(field, combinations[matrix.columns[pivot], index]))
        for entry in range(matrix.row_starts[row], matrix.row_starts[row + 1]):
            add_multiple(field, combinations[matrix.columns[entry]], matrix.labels[entry], weights)


@kernel
def _add_products(
    field: Field, rows: Integers, columns: Integers, values: Integers, right: Integers, sums: Integers
) -> None:
    for entry in range(values.size):
        add_multiple(field, sums[rows[entry]], values[entry], right[columns[entry]])


def table_product(field: Field, left: Any, right: NDArray[Any]) -> Integers:
    """`Field.product` in an extension field."""
    from scipy.sparse import coo_array

    entries, columns = coo_array(left), np.ascontiguousarray(right[:, None] if right.ndim == 1 else right, np.int64)
    sums = np.zeros((entries.shape[0], columns.shape[1]), np.int64)
    rows, places, values = (each.astype(np.int64) for each in (*entries.coords, entries.data))
    _add_products(field, rows, places, values, columns, sums)
    return sums[:, 0] if right.ndim == 1 else sums


@kernel
def _reduce(field: Field, dense: Integers32, width: int, leading: Integers32) -> int:
    """Gauss-Jordan elimination, which reduces an entry only when it reads it. Returns the rank."""
    rank = 0
    for column in range(width):
        found = rank
        while found < dense.shape[0] and reduced(field, dense[found, column]) == 0:
            found += 1
        if found == dense.shape[0]:
            continue
        pivot, other, lead = dense[rank, column:], dense[found, column:], reduced(field, dense[found, column])
        for k in range(pivot.size):
            value = quotient(field, reduced(field, other[k]), lead)
            other[k], pivot[k] = pivot[k], value
        for row in range(dense.shape[0]):
            factor = np.int32(negative(field, reduced(field, dense[row, column])))
            if factor and row != rank:
                add_multiple(field, dense[row, column:], factor, pivot)  # no overflow below 34,000 pivots
        leading[rank] = column
        rank += 1
    return rank


def _reduce_by_panels(field: Field, dense: Integers32, width: int, leading: Integers32) -> int:
    """As `_reduce` in a prime field. One product clears a panel of columns, so a large matrix is read less often."""
    rank = 0
    for start in range(0, width, _PANEL):
        raise_if_stopped()
        size, rest = min(_PANEL, width - start), dense[:, start:]
        chosen = rank + row_reduce(rest[rank:, :size].T, field)[1]
        pivots, columns = row_reduce(rest[chosen], field, size)
        places = np.arange(rank, rank + chosen.size)
        rest[np.setdiff1d(chosen, places)] = rest[np.setdiff1d(places, chosen)]
        factors, right = field.elements(rest[:, columns]).astype(np.float32), pivots.astype(np.float32)
        for first in range(0, len(rest), _PANEL):
            rest[first : first + _PANEL] -= (factors[first : first + _PANEL] @ right).astype(np.int32)
        rest[places], leading[places] = pivots, start + columns
        rank += chosen.size
    return rank


def row_reduce(dense: NDArray[np.integer], field: Field, width: int | None = None) -> tuple[Integers32, Integers32]:
    """The reduced row echelon form and its leading columns, which are sought among the first `width`.

    >>> from design.algebra.field import make_field
    >>> [array.tolist() for array in row_reduce(np.array([[2, 4, 1], [1, 2, 2]]), make_field(5))]
    [[[1, 2, 0], [0, 0, 1]], [0, 2]]
    """
    rows = np.ascontiguousarray(field.elements(dense), np.int32)
    leading = np.zeros(rows.shape[0], np.int32)
    width = rows.shape[1] if width is None else width
    reduce = _reduce_by_panels if field.is_prime and min(len(rows), width) > 4 * _PANEL else _reduce
    rank = reduce(field, rows, width, leading)
    return field.elements(rows).astype(np.int32), leading[:rank]
