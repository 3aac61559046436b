"""Cutting a matrix to an exact size, as 5G does: shorten the end of the message, and puncture the end of the parity."""

import numpy as np

from design.codes.construction.positions import message_positions
from design.codes.matrix import ParityCheckMatrix
from design.codes.sizes import Size
from search_spaces.arguments import whole_number
from search_spaces.arrays import Integers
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
    k, length = message.size if k is None else whole_number("k", k), length and whole_number("length", length)
    if not 1 <= k <= message.size:
        raise InputError(f"k must be from 1 to {message.size:,}, the information symbols of this matrix, not {k:,}")
    matrix = matrix.with_information(message).with_shortened(np.r_[matrix.shortened, message[k:]])
    if length in (None, matrix.sent_length):
        return matrix
    if not k < length < matrix.sent_length:
        raise InputError(
            f"length must be from {k + 1:,} to {matrix.sent_length:,} for this matrix with k = {k:,}, not {length:,}"
        )
    unsent = np.setdiff1d(matrix.sent, message)[length - matrix.sent_length :]
    return _without_idle_checks(matrix.with_punctured(np.r_[matrix.punctured, unsent]), unsent)


def trimmed(lifting: ParityCheckMatrix, size: Size, factor: int) -> ParityCheckMatrix:
    """Cut a lifting that has its parity last and is a little too large. Its punctured columns lie evenly apart.

    Neighbours on a ring would merge many checks into one. `factor` is the number of copies of each column.
    """
    lifting = lifting.with_shortened(np.arange(size.k, lifting.length - lifting.checks))
    if (surplus := lifting.sent_length - size.length) < 0:
        raise InputError(f"length must be at most {lifting.sent_length:,} with k = {size.k:,}, not {size.length:,}")
    last = lifting.sent[::-1][: factor * -(-surplus // factor)]
    return lifting.with_punctured(np.r_[lifting.punctured, last[np.arange(surplus) * last.size // max(surplus, 1)]])


def _without_idle_checks(matrix: ParityCheckMatrix, punctured: Integers) -> ParityCheckMatrix:
    """A check tells nothing if it has a punctured column of degree 1. Where these fill a block, both are dropped."""
    size, (starts, entries) = matrix.circulant, matrix.by_column
    leaves = punctured[matrix.column_degrees[punctured] == 1]
    blocks, counts = np.unique(leaves // size, return_counts=True)
    columns = leaves[np.isin(leaves // size, blocks[counts == size])]
    rows, firsts = np.unique(matrix.rows[entries[starts[columns]]], return_index=True)
    return matrix.without(rows, columns[firsts]) if rows.size < matrix.checks else matrix
