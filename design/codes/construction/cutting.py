"""Cutting a matrix to an exact size, as 5G does: shorten the end of the message, and puncture the end of the parity."""

from dataclasses import replace

import numpy as np

from design.codes.construction.positions import message_positions
from design.codes.matrix import ParityCheckMatrix
from design.codes.sizes import Size, columns_for
from search_spaces.arguments import whole_number
from search_spaces.arrays import Integers, Integers32
from search_spaces.errors import InputError


def cut(matrix: ParityCheckMatrix, k: int | None = None, length: int | None = None) -> ParityCheckMatrix:
    """The matrix with `k` information symbols and `length` sent ones. What is None stays as the other leaves it.

    >>> code = cut(ParityCheckMatrix.from_dense([[1, 1, 1, 1, 0], [1, 0, 1, 0, 1]], p=2), k=2, length=3)
    >>> code.to_dense().tolist(), code.shortened.tolist()
    ([[1, 1, 1, 1]], [2])
    """
    if k is None and length in (None, matrix.sent_length):
        return matrix
    message = message_positions(matrix)
    most = message.size * matrix.digits
    k, length = most if k is None else whole_number("k", k), length and whole_number("length", length)
    if not 1 <= k <= most:
        raise InputError(f"k must be from 1 to {most:,}, the information symbols of this matrix, not {k:,}")
    unused = message[columns_for("k", k, matrix.digits) :]
    matrix = matrix.with_information(message).with_shortened(np.r_[matrix.shortened, unused])
    return matrix if length in (None, matrix.sent_length) else punctured_to(matrix, length)


def punctured_to(matrix: ParityCheckMatrix, length: int) -> ParityCheckMatrix:
    """For a matrix with information positions. The columns that are still sent keep their numbers."""
    assert matrix.information is not None
    if not (k := matrix.information.size * matrix.digits) < length < matrix.sent_length:
        raise InputError(
            f"length must be from {k + 1:,} to {matrix.sent_length:,} for this matrix with k = {k:,}, not {length:,}"
        )
    unsent = np.setdiff1d(matrix.sent, matrix.information)[
        columns_for("length", length, matrix.digits) - matrix.sent.size :
    ]
    matrix = matrix.with_punctured(np.r_[matrix.punctured, unsent])
    return _without_idle_checks(matrix, unsent[unsent > matrix.sent[-1]])


def trimmed(lifting: ParityCheckMatrix, size: Size, factor: int) -> ParityCheckMatrix:
    """Cut a lifting that has its parity last and is a little too large. Its punctured columns lie evenly apart.

    Neighbours on a ring would merge many checks into one. `factor` is the number of copies of each column.
    """
    lifting = lifting.with_shortened(np.arange(size.k // lifting.digits, lifting.length - lifting.checks))
    if (surplus := lifting.sent.size - size.length // lifting.digits) < 0:
        raise InputError(f"length must be at most {lifting.sent_length:,} with k = {size.k:,}, not {size.length:,}")
    last = lifting.sent[::-1][: factor * -(-surplus // factor)]
    if (light := last[lifting.column_degrees[last] <= 2]).size >= surplus:
        last = light
    return lifting.with_punctured(np.r_[lifting.punctured, last[np.arange(surplus) * last.size // max(surplus, 1)]])


def eliminated(matrix: ParityCheckMatrix, punctured: Integers32) -> ParityCheckMatrix:
    """The same code without those of these punctured columns that have degree 1 or 2.

    The two checks of such a column become one, and a lone check goes. The decoder learns just as much.

    >>> matrix = ParityCheckMatrix.from_dense([[1, 1, 0, 1], [0, 1, 1, 2]], p=5).with_punctured([3])
    >>> eliminated(matrix, np.array([3])).to_dense().tolist()
    [[1, 3, 2]]
    """
    field, (starts, entries) = matrix.field, matrix.by_column
    targets, factors = np.zeros((2, matrix.checks), np.int64)
    used, rows, columns = set[int](), [], []
    for column in punctured[matrix.column_degrees[punctured] <= 2].tolist():
        own = entries[starts[column] : starts[column + 1]]
        (*kept, gone), labels = matrix.rows[own].tolist(), matrix.labels[own].tolist()
        if used.isdisjoint([*kept, gone]):
            if kept:
                targets[gone], factors[gone] = kept[0], field.quotient(field.negative(labels[0]), labels[1])
            used.update([*kept, gone])
            rows.append(gone)
            columns.append(column)
    moved = np.flatnonzero(factors[matrix.rows])
    cells = (
        np.r_[matrix.rows, targets[matrix.rows[moved]]] * matrix.length + np.r_[matrix.columns, matrix.columns[moved]]
    )
    cells, places = np.unique(cells, return_inverse=True)
    sums, added = np.zeros(cells.size, np.int64), places[matrix.edges :]
    sums[places[: matrix.edges]] = matrix.labels
    sums[added] = field.plus(sums[added], field.times(factors[matrix.rows[moved]], matrix.labels[moved]))
    result = matrix.alike(matrix.shape, *np.divmod(cells, matrix.length), sums)
    marks = {name: getattr(matrix, name) for name in ("punctured", "shortened", "information")}
    return replace(result, **marks).without(rows, columns)


def _without_idle_checks(matrix: ParityCheckMatrix, punctured: Integers) -> ParityCheckMatrix:
    """A check tells nothing if it has a punctured column of degree 1. Where these fill a block, both are dropped."""
    size, (starts, entries) = matrix.circulant, matrix.by_column
    leaves = punctured[matrix.column_degrees[punctured] == 1]
    blocks, counts = np.unique(leaves // size, return_counts=True)
    columns = leaves[np.isin(leaves // size, blocks[counts == size])]
    rows, firsts = np.unique(matrix.rows[entries[starts[columns]]], return_index=True)
    return matrix.without(rows, columns[firsts]) if rows.size < matrix.checks else matrix
