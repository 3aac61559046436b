"""A systematic encoder for any parity-check matrix, of full rank or not.

Most parity symbols follow one by one from a triangular part of H. The other rows, the gap, give the rest
through a small dense inverse. An accumulator leaves a gap of one row, so it encodes in linear time.
"""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from design.algebra.elimination import clear_pivots, row_reduce, substitute, triangulate
from design.codes.matrix import ParityCheckMatrix
from design.codes.sparse import sparse_form
from design.runtime.parallel import raise_if_stopped
from search_spaces.arguments import real_array
from search_spaces.arrays import Floats, Integers, Integers32
from search_spaces.errors import InputError

MAX_GAP = 5000
_CHUNK = 64


class GapTooLargeError(InputError):
    """The matrix is too long and unstructured to encode."""


class Encoder:
    """`information` lists the positions, ascending, at which a codeword shows its message.

    They are the matrix's own if it has them. Otherwise the columns in `parity` are preferred for parity, and then
    punctured and late ones. With neither, they are whichever encode quickly: `systematic_encoder` chooses for users.
    Like a decoder, it works on the reduced matrix.

    >>> encoder = Encoder(ParityCheckMatrix.from_dense([[1, 2, 1, 0], [0, 1, 1, 1]], p=5))
    >>> encoder.information.tolist(), encoder.encode([1, 1]).tolist()
    ([0, 1], [1, 1, 2, 2])
    """

    def __init__(self, matrix: ParityCheckMatrix, parity: ArrayLike | None = None, most_gap: int = MAX_GAP) -> None:
        matrix = matrix.reduced
        self.matrix, self._sparse = matrix, sparse_form(matrix)
        everything = np.arange(matrix.length)
        if matrix.information is not None:
            parity = np.setdiff1d(everything, matrix.information)
        guesses = [everything[-matrix.checks :], everything] if parity is None else [np.asarray(parity)]
        self.pivots, preferred = max(
            ((self._triangulate(guess), guess) for guess in guesses), key=lambda pair: pair[0].size
        )
        gap = np.setdiff1d(np.flatnonzero(matrix.check_degrees), matrix.rows[self.pivots])
        if gap.size > most_gap:
            raise GapTooLargeError(
                f"encoding must leave at most {most_gap:,} rows for dense elimination, not {gap.size:,}"
            )
        self._gap_checks, self._gap_rows = gap, matrix.to_sparse()[gap]
        free = np.setdiff1d(everything, matrix.columns[self.pivots])[::-1]
        order = np.lexsort((~np.isin(free, matrix.punctured), ~np.isin(free, preferred)))
        self._solved, self._inverse = self._invert_gap(free[order])
        self.information = np.setdiff1d(free, self._solved)
        if matrix.information is not None and not np.array_equal(self.information, matrix.information):
            raise InputError("information positions must determine the codeword, and this matrix's do not")

    @property
    def dimension(self) -> int:
        return self.information.size

    @property
    def rank(self) -> int:
        return self.matrix.length - self.dimension

    @property
    def gap(self) -> int:
        return int(self._gap_rows.shape[0])

    def gap_system(self) -> tuple[Integers, Integers, Integers]:
        """The gap's checks, the columns that they give, and the matrix that takes the checks' sums to those symbols."""
        return self._gap_checks, self._solved, self.matrix.field.negative(self._inverse.astype(np.int64))

    def gap_symbols(self) -> tuple[Integers, Integers]:
        """The columns that the gap gives, and their values when each information symbol in turn is the only 1."""
        chunks = [chunk[self.information] for chunk in self._cleared(self._inverse.astype(np.int32))]
        values = np.hstack([np.zeros((self.dimension, 0), np.int64), *chunks]).T
        return self._solved, np.ascontiguousarray(self.matrix.field.negative(self.matrix.field.elements(values)))

    def encode(self, messages: ArrayLike) -> Integers:
        """Codewords, punctured symbols included, for messages of shape (frames, dimension) or (dimension,)."""
        symbols, field = real_array(messages, "messages"), self.matrix.field
        if symbols.ndim not in (1, 2) or symbols.shape[-1] != self.dimension:
            raise InputError(f"messages must have {self.dimension} symbols each, not shape {symbols.shape}")
        if not np.isin(symbols, np.arange(field.q)).all():
            raise InputError(f"message symbols must be whole numbers from 0 to {field.q - 1}")
        words = np.zeros((self.matrix.length, len(np.atleast_2d(symbols))), np.int64)
        words[self.information] = np.atleast_2d(symbols).T
        substitute(self._sparse, self.pivots, words)
        if self._solved.size:
            words[self._solved] = field.negative(field.product(self._inverse, field.product(self._gap_rows, words)))
            substitute(self._sparse, self.pivots, words)
        return np.ascontiguousarray(words.T) if symbols.ndim == 2 else words[:, 0]

    def _triangulate(self, parity: Integers) -> Integers32:
        pivots = np.zeros(self.matrix.checks, np.int32)
        return pivots[: triangulate(self._sparse, np.isin(np.arange(self.matrix.length), parity), pivots)]

    def _cleared(self, combinations: Integers32) -> Iterator[Integers]:
        """These combinations of the gap rows in terms of the free columns, in chunks of shape (length, count)."""
        field = self.matrix.field
        for start in range(0, len(combinations), _CHUNK):
            raise_if_stopped()
            chunk = np.ascontiguousarray(field.product(self._gap_rows.T, combinations[start : start + _CHUNK].T))
            clear_pivots(self._sparse, self.pivots, chunk)
            yield chunk

    def _invert_gap(self, free: Integers) -> tuple[Integers, Floats]:
        """The earliest free columns that give the gap rows their full rank, and the inverse on them."""
        field, size = self.matrix.field, self.gap
        identity = np.eye(size, dtype=np.int32)
        chosen = free[: size + 16]
        while size and free.size:
            block = np.hstack([field.elements(chunk[chosen]) for chunk in self._cleared(identity)]).T.astype(np.int32)
            reduced, leading = row_reduce(np.hstack((block, identity)), field, chosen.size)
            operations, missed = reduced[:, chosen.size :], np.zeros(self.matrix.length, bool)
            extra: list[int] = []
            for chunk in self._cleared(operations[leading.size :]):
                present = field.elements(chunk[free]) != 0
                missed[free] |= present.any(axis=1)
                extra.extend(free[present.argmax(axis=0)[present.any(axis=0)]])
            if not extra:
                return chosen[leading], operations[: leading.size].astype(float)
            wanted = np.concatenate((chosen[leading], extra, free[missed[free]][: size - leading.size + 16]))
            chosen = free[np.isin(free, wanted)]
        return free[:0], np.zeros((0, 0))


@lru_cache(maxsize=4)
def information_columns(matrix: ParityCheckMatrix) -> int:
    """Their number. A matrix too large for the encoder is taken to have full rank."""
    try:
        return Encoder(matrix).dimension
    except GapTooLargeError:
        return matrix.reduced.length - matrix.checks


def dimension(matrix: ParityCheckMatrix) -> int:
    """k, which counts the channel's symbols as the length does."""
    return information_columns(matrix) * matrix.digits
