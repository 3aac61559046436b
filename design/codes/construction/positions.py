"""Where a codeword shows its message: first, whenever the matrix allows it."""

from dataclasses import replace
from functools import lru_cache

import numpy as np
from scipy.sparse.csgraph import structural_rank

from design.algebra.elimination import row_reduce
from design.codes.construction.encoder import MAX_GAP, Encoder, GapTooLargeError, information_columns
from design.codes.matrix import ParityCheckMatrix
from search_spaces.arrays import Integers

_QUICK_GAP = 1000
"""The most rows of dense elimination that a mere preference among positions is worth. They take under a second."""

_MOST_DENSE_SYMBOLS = 1 << 24


@lru_cache(maxsize=4)
def systematic_encoder(matrix: ParityCheckMatrix) -> Encoder:
    """The encoder that users get, whose `information` is the matrix's own if it has any.

    Otherwise the message takes the first k positions if it can, and else sent and early ones.

    >>> systematic_encoder(ParityCheckMatrix.from_dense([[1, 0, 1, 1], [0, 1, 1, 1]], p=2)).information.tolist()
    [0, 2]
    """
    if matrix.information is not None:
        return Encoder(matrix)
    return message_first_encoder(matrix) or _early_encoder(matrix.reduced)


def message_positions(matrix: ParityCheckMatrix) -> Integers:
    """Those of `systematic_encoder`, among all the matrix's columns."""
    return matrix.unshortened[systematic_encoder(matrix).information]


def with_message_positions(matrix: ParityCheckMatrix) -> ParityCheckMatrix:
    """One that is too large for the encoder stays without."""
    try:
        return matrix.with_information(message_positions(matrix))
    except GapTooLargeError:
        return matrix


def allows_message_first(matrix: ParityCheckMatrix) -> bool:
    """Whether the last n - k columns are independent, so that the first k symbols determine a codeword.

    With no redundant row, those columns are then an invertible matrix. Stored positions are ignored. It is false
    too where telling would leave more than `MAX_GAP` rows for dense elimination.

    >>> allows_message_first(ParityCheckMatrix.from_dense([[1, 0, 1, 1], [0, 1, 1, 0]], p=2))
    True
    """
    return message_first_encoder(matrix) is not None


def message_first_encoder(matrix: ParityCheckMatrix, most_gap: int = MAX_GAP) -> Encoder | None:
    """None if the message cannot come first, or if that leaves too many rows for dense elimination."""
    size, matrix = information_columns(matrix), matrix.reduced
    tail = matrix.to_sparse()[:, size:]
    misses_a_check = np.count_nonzero(np.diff(tail.indptr)) < np.count_nonzero(matrix.check_degrees)
    if misses_a_check or (tail.shape[1] and structural_rank(tail) < tail.shape[1]):
        return None
    try:
        encoder = Encoder(replace(matrix, information=None), np.arange(size, matrix.length), most_gap)
    except GapTooLargeError:
        return None
    return encoder if np.array_equal(encoder.information, np.arange(size)) else None


def _early_encoder(matrix: ParityCheckMatrix) -> Encoder:
    """Parity goes to the punctured and the last columns. A long matrix draws on ever more, until its gap is small."""
    order = np.argsort(np.isin(np.arange(matrix.length), matrix.punctured), kind="stable")
    size = information_columns(matrix)
    for kept in (size, size * 7 // 8, size * 3 // 4, size // 2, size // 4):
        try:
            encoder = Encoder(matrix, order[kept:], _QUICK_GAP)
        except GapTooLargeError:
            continue
        return _moved_forward(encoder, order[kept:])
    return Encoder(matrix)


def _moved_forward(encoder: Encoder, parity: Integers) -> Encoder:
    """Where the columns meant for `parity` are dependent, give the message the first of them that can take it."""
    matrix, strays = encoder.matrix, np.flatnonzero(np.isin(encoder.information, parity))
    if not 0 < strays.size * matrix.length <= _MOST_DENSE_SYMBOLS or strays.size > _QUICK_GAP:
        return encoder
    words = encoder.encode(strays[:, None] == np.arange(encoder.dimension))
    columns = np.concatenate((parity, encoder.information))
    leading = row_reduce(words[:, columns], matrix.field)[1]
    information = np.union1d(np.delete(encoder.information, strays), columns[leading])
    return Encoder(matrix, np.setdiff1d(np.arange(matrix.length), information))
