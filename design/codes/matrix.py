"""A sparse parity-check matrix over Z_p, and its stored form."""

from __future__ import annotations

import hashlib
import struct
import zlib
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from design.codes.sizes import check_size
from search_spaces.arguments import real_array
from search_spaces.arrays import Floats, Integers, Integers32
from search_spaces.errors import InputError
from search_spaces.field import check_prime

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_MAGIC = b"ZPH1"
_HEADER = struct.Struct("<4s7i")


@dataclass(frozen=True, eq=False)
class ParityCheckMatrix:
    """H in compressed rows, columns ascending in each row. Every index counts from 0.

    `length` counts punctured columns too. `information` holds the systematic positions where they have
    been fixed. `circulant` is the block size of a quasi-cyclic matrix, and 1 for any other.

    >>> matrix = ParityCheckMatrix.from_dense([[1, 2, 0], [0, 1, -1]], p=3)
    >>> matrix.syndrome([1, 1, 1]).tolist()
    [0, 0]
    """

    p: int
    length: int
    row_starts: Integers32
    columns: Integers32
    labels: Integers32
    punctured: Integers32 = field(default_factory=lambda: np.zeros(0, np.int32))
    information: Integers32 | None = None
    circulant: int = 1

    @classmethod
    def from_entries(
        cls, p: int, shape: tuple[int, int], rows: ArrayLike, columns: ArrayLike, values: ArrayLike
    ) -> ParityCheckMatrix:
        """Build from coordinates. Values are taken mod p; a position may be given once."""
        p = check_prime(p)
        row, column, value = (_integers(array, "entries").ravel() for array in (rows, columns, values))
        check_size(*shape, row.size)
        for name, index, size in (("row", row, shape[0]), ("column", column, shape[1])):
            _check_range(name, index, size)
        order = np.lexsort((column, row))
        row, column, value = row[order], column[order], value[order] % p
        repeated = np.flatnonzero((np.diff(row) == 0) & (np.diff(column) == 0))
        if repeated.size:
            at = repeated[0]
            raise InputError(f"the entry in row {row[at] + 1}, column {column[at] + 1} is given twice")
        kept = value != 0
        starts = np.searchsorted(row[kept], np.arange(shape[0] + 1))
        return cls(
            p, int(shape[1]), starts.astype(np.int32), column[kept].astype(np.int32), value[kept].astype(np.int32)
        )

    @classmethod
    def from_dense(cls, matrix: ArrayLike, p: int) -> ParityCheckMatrix:
        dense = _integers(matrix, "entries")
        if dense.ndim != 2:
            raise InputError(f"a matrix must have two dimensions, not {dense.ndim}")
        rows, columns = np.nonzero(dense)
        return cls.from_entries(p, (dense.shape[0], dense.shape[1]), rows, columns, dense[rows, columns])

    def with_punctured(self, columns: ArrayLike) -> ParityCheckMatrix:
        punctured = np.unique(_integers(columns, "punctured columns"))
        _check_range("punctured column", punctured, self.length)
        if punctured.size == self.length:
            raise InputError(f"punctured columns must leave one to send, not cover all {self.length}")
        return replace(self, punctured=punctured.astype(np.int32))

    def with_information(self, columns: ArrayLike) -> ParityCheckMatrix:
        information = np.unique(_integers(columns, "information positions"))
        _check_range("information position", information, self.length)
        return replace(self, information=information.astype(np.int32))

    def over(self, p: int) -> ParityCheckMatrix:
        """The matrix itself in its own field. In another, the same graph with every label 1."""
        return self if p == self.p else replace(self, p=p, labels=np.ones_like(self.labels), information=None)

    @property
    def checks(self) -> int:
        return self.row_starts.size - 1

    @property
    def shape(self) -> tuple[int, int]:
        return self.checks, self.length

    @property
    def edges(self) -> int:
        return self.columns.size

    @property
    def sent_length(self) -> int:
        return self.length - self.punctured.size

    @property
    def check_degrees(self) -> Integers32:
        return np.diff(self.row_starts)

    @property
    def column_degrees(self) -> NDArray[np.intp]:
        return np.bincount(self.columns, minlength=self.length)

    @cached_property
    def rows(self) -> Integers32:
        """The row of each entry."""
        return np.repeat(np.arange(self.checks, dtype=np.int32), self.check_degrees)

    @cached_property
    def by_column(self) -> tuple[Integers32, Integers32]:
        """`(starts, entries)`: column j owns `entries[starts[j]:starts[j + 1]]`, rows ascending."""
        starts = np.concatenate(([0], np.cumsum(self.column_degrees)))
        return starts.astype(np.int32), np.argsort(self.columns, kind="stable").astype(np.int32)

    @cached_property
    def digest(self) -> str:
        """A hash of the field, the entries and the puncturing: all that decides error rates."""
        parts = ([self.p, self.length, self.checks], self.row_starts, self.columns, self.labels, self.punctured)
        return hashlib.sha256(b"".join(np.asarray(part, "<i4").tobytes() for part in parts)).hexdigest()[:16]

    def to_sparse(self) -> csr_array:
        from scipy.sparse import csr_array

        arrays = (self.labels.astype(np.int64), self.columns.copy(), self.row_starts.copy())
        return csr_array(arrays, shape=self.shape)

    def to_dense(self) -> Integers:
        return self.to_sparse().toarray()

    def syndrome(self, words: ArrayLike) -> Integers:
        """H c mod p for words of shape (length,) or (frames, length)."""
        symbols = _integers(words, "words")
        if symbols.ndim not in (1, 2) or symbols.shape[-1] != self.length:
            raise InputError(f"words must have {self.length} symbols each, not shape {symbols.shape}")
        return (self.to_sparse() @ symbols.T).T % self.p

    def to_bytes(self) -> bytes:
        """The form kept in databases. Every release reads it."""
        information = np.zeros(0, np.int32) if self.information is None else self.information
        sizes = (self.checks, self.edges, self.punctured.size, -1 if self.information is None else information.size)
        positions = (np.diff(self.punctured, prepend=0), np.diff(information, prepend=0))
        body = np.concatenate((self.check_degrees, self.columns, self.labels, *positions)).astype("<i4")
        planes = body.view(np.uint8).reshape(-1, 4).T.tobytes()
        return _HEADER.pack(_MAGIC, self.p, self.length, self.circulant, *sizes) + zlib.compress(planes)

    @classmethod
    def from_bytes(cls, data: bytes) -> ParityCheckMatrix:
        try:
            magic, p, length, circulant, checks, edges, hidden, known = _HEADER.unpack_from(data)
            check_size(checks, length, edges)
            ends = np.cumsum([checks, edges, edges, hidden, max(known, 0)])
            planes = zlib.decompressobj().decompress(data[_HEADER.size :], 4 * int(ends[-1]) + 1)
            body = np.frombuffer(planes, np.uint8).reshape(4, ends[-1]).T.copy().view("<i4").ravel()
            degrees, columns, labels, punctured, information = np.split(body, ends[:-1])
            if magic != _MAGIC or degrees.sum() != edges:
                raise ValueError("its header does not match its body")
            matrix = cls.from_entries(p, (checks, length), np.repeat(np.arange(checks), degrees), columns, labels)
        except (struct.error, zlib.error, ValueError) as error:
            raise InputError(f"the stored matrix is damaged: {error}") from None
        matrix = replace(matrix.with_punctured(np.cumsum(punctured)), circulant=circulant)
        return matrix if known < 0 else matrix.with_information(np.cumsum(information))

    def __repr__(self) -> str:
        return f"ParityCheckMatrix({self.checks} x {self.length} over Z_{self.p}, {self.edges} entries)"


def _integers(values: ArrayLike, name: str) -> Integers:
    array = real_array(values, name)
    if array.dtype.kind == "f" and not _all_whole(array):
        raise InputError(f"{name} must be whole numbers")
    return array.astype(np.int64)


def _all_whole(array: Floats) -> bool:
    return bool(np.all(np.abs(array) < 2**53) and np.all(array == np.round(array)))


def _check_range(name: str, indices: Integers, size: int) -> None:
    outside = indices[(indices < 0) | (indices >= size)]
    if outside.size:
        raise InputError(f"{name} must be from 1 to {size} (counting from 1), not {outside[0] + 1}")
