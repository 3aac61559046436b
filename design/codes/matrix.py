"""A sparse parity-check matrix over a finite field, and its stored form."""

from __future__ import annotations

import dataclasses
import hashlib
import struct
import zlib
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from design.algebra.digits import join, split
from design.algebra.field import Field, make_field, usual_polynomial
from design.codes.sizes import check_size
from search_spaces.arguments import real_array
from search_spaces.arrays import Floats, Integers, Integers32
from search_spaces.errors import InputError
from search_spaces.field import PRIMES, check_order, digits_of, field_name
from search_spaces.protograph import MAX_DIGITS

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_HEADERS = {b"ZPH1": struct.Struct("<4s7i"), b"ZPH2": struct.Struct("<4s8i"), b"ZPH3": struct.Struct("<4s10i")}
"""The second also counts the shortened columns, and the third has the digits and the polynomial. The first that will do
is written."""


def _no_columns() -> Integers32:
    return np.zeros(0, np.int32)


@dataclass(frozen=True, eq=False)
class ParityCheckMatrix:
    """H in compressed rows, columns ascending in each row. Every index counts from 0.

    `length` counts the columns that are not sent too: the `punctured` ones, and the `shortened` ones, which are fixed
    at 0. `information` holds the systematic positions where they have been fixed. `circulant` is the block size of a
    quasi-cyclic matrix, and 1 for any other.

    The field has q = p^`digits` elements, and each symbol is sent as so many digits of base p. `sent_length` counts
    those. A `polynomial` of 0 is the least primitive one, and another is the integer whose digits are its coefficients.

    >>> matrix = ParityCheckMatrix.from_dense([[1, 2, 0], [0, 1, -1]], p=3)
    >>> matrix.syndrome([1, 1, 1]).tolist()
    [0, 0]
    """

    p: int
    length: int
    row_starts: Integers32
    columns: Integers32
    labels: Integers32
    punctured: Integers32 = dataclasses.field(default_factory=_no_columns)
    information: Integers32 | None = None
    circulant: int = 1
    shortened: Integers32 = dataclasses.field(default_factory=_no_columns)
    digits: int = 1
    polynomial: int = 0

    @classmethod
    def from_entries(
        cls,
        p: int,
        shape: tuple[int, int],
        rows: ArrayLike,
        columns: ArrayLike,
        values: ArrayLike,
        q: int | None = None,
        polynomial: int = 0,
    ) -> ParityCheckMatrix:
        """Build from coordinates. In a prime field values are taken mod p. A position may be given once."""
        p = check_order(p)
        digits = digits_of(p, q)
        q = p**digits
        polynomial = 0 if q in PRIMES or polynomial == usual_polynomial(q) else polynomial
        row, column, value = (_integers(array, "entries").ravel() for array in (rows, columns, values))
        check_size(*shape, row.size)
        for name, index, size in (("row", row, shape[0]), ("column", column, shape[1])):
            _check_range(name, index, size)
        order = np.lexsort((column, row))
        row, column, value = row[order], column[order], make_field(q, polynomial).elements(value[order])
        repeated = np.flatnonzero((np.diff(row) == 0) & (np.diff(column) == 0))
        if repeated.size:
            at = repeated[0]
            raise InputError(f"the entry in row {row[at] + 1}, column {column[at] + 1} is given twice")
        kept = value != 0
        starts = np.searchsorted(row[kept], np.arange(shape[0] + 1))
        arrays = (each.astype(np.int32) for each in (starts, column[kept], value[kept]))
        return cls(p, int(shape[1]), *arrays, digits=digits, polynomial=polynomial)  # type: ignore[misc, arg-type]

    @classmethod
    def from_dense(cls, matrix: ArrayLike, p: int, q: int | None = None, polynomial: int = 0) -> ParityCheckMatrix:
        dense = _integers(matrix, "entries")
        if dense.ndim != 2:
            raise InputError(f"a matrix must have two dimensions, not {dense.ndim}")
        rows, columns = np.nonzero(dense)
        return cls.from_entries(p, (dense.shape[0], dense.shape[1]), rows, columns, dense[rows, columns], q, polynomial)

    def alike(
        self, shape: tuple[int, int], rows: ArrayLike, columns: ArrayLike, values: ArrayLike
    ) -> ParityCheckMatrix:
        """As `from_entries`, in this matrix's field."""
        return self.from_entries(self.p, shape, rows, columns, values, self.q, self.polynomial)

    def with_punctured(self, columns: ArrayLike) -> ParityCheckMatrix:
        """These columns replace the punctured ones. One that is shortened stays so."""
        punctured = np.setdiff1d(self._columns(columns, "punctured"), self.shortened)
        if punctured.size + self.shortened.size == self.length:
            raise InputError(f"punctured columns must leave one to send, not cover all {punctured.size}")
        return replace(self, punctured=punctured.astype(np.int32))

    def with_shortened(self, columns: ArrayLike) -> ParityCheckMatrix:
        """These columns replace the shortened ones. Information positions stay if just some of them are taken away."""
        shortened, information = self._columns(columns, "shortened"), self.information
        punctured = np.setdiff1d(self.punctured, shortened).astype(np.int32)
        if punctured.size + shortened.size == self.length:
            raise InputError(f"shortened columns must leave one to send, not cover all {self.sent.size}")
        if information is not None:
            free = np.union1d(information, self.shortened)
            information = np.setdiff1d(free, shortened).astype(np.int32) if np.isin(shortened, free).all() else None
        return replace(self, shortened=shortened, punctured=punctured, information=information)

    def _columns(self, columns: ArrayLike, kind: str) -> Integers32:
        listed = np.unique(_integers(columns, f"{kind} columns"))
        _check_range(f"{kind} column", listed, self.length)
        return listed.astype(np.int32)

    def without(self, rows: ArrayLike = (), columns: ArrayLike = ()) -> ParityCheckMatrix:
        """The matrix less these rows and columns. It keeps its circulants if they are whole blocks."""
        kept_rows, kept = (
            ~np.isin(np.arange(size), gone) for size, gone in ((self.checks, rows), (self.length, columns))
        )
        entries, places = kept_rows[self.rows] & kept[self.columns], (np.cumsum(kept) - 1).astype(np.int32)
        degrees = np.bincount(self.rows[entries], minlength=self.checks)[kept_rows]
        blocks = np.r_[kept_rows, kept].reshape(-1, self.circulant)
        return ParityCheckMatrix(
            p=self.p,
            length=int(kept.sum()),
            row_starts=np.r_[0, np.cumsum(degrees)].astype(np.int32),
            columns=places[self.columns[entries]],
            labels=self.labels[entries],
            punctured=places[self.punctured[kept[self.punctured]]],
            information=None if self.information is None else places[self.information[kept[self.information]]],
            circulant=self.circulant if (blocks == blocks[:, :1]).all() else 1,
            shortened=places[self.shortened[kept[self.shortened]]],
            digits=self.digits,
            polynomial=self.polynomial,
        )

    @property
    def reduced(self) -> ParityCheckMatrix:
        """The same code without its shortened columns, which add nothing to any check."""
        return self._without_shortened if self.shortened.size else self

    @cached_property
    def _without_shortened(self) -> ParityCheckMatrix:
        return self.without(columns=self.shortened)

    def restored(self, words: NDArray[np.integer]) -> Integers:
        """Words of the `reduced` matrix as words of this one, with a 0 in each shortened column."""
        whole = np.zeros((*words.shape[:-1], self.length), np.int64)
        whole[..., self.unshortened] = words
        return whole

    def with_information(self, columns: ArrayLike) -> ParityCheckMatrix:
        information = np.unique(_integers(columns, "information positions"))
        _check_range("information position", information, self.length)
        for column in np.intersect1d(information, self.shortened):
            raise InputError(f"information positions must not be shortened, as column {column + 1} is")
        return replace(self, information=information.astype(np.int32))

    def over(self, p: int) -> ParityCheckMatrix:
        """The matrix itself in its own field. In another, the same graph with every label 1."""
        ones = np.ones_like(self.labels)
        return self if p == self.q else replace(self, p=p, labels=ones, information=None, digits=1, polynomial=0)

    @property
    def q(self) -> int:
        return int(self.p**self.digits)

    @property
    def field(self) -> Field:
        return make_field(self.q, self.polynomial)

    def to_digits(self, symbols: ArrayLike) -> Integers:
        """Each symbol along the last axis becomes its digits, the lowest first."""
        return split(_integers(symbols, "symbols"), self.p, self.digits)

    def from_digits(self, digits: ArrayLike) -> Integers:
        return join(_integers(digits, "digits"), self.p, self.digits)

    @property
    def digit_length(self) -> int:
        """The digits of all columns, sent or not."""
        return self.length * self.digits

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
        return (self.length - self.punctured.size - self.shortened.size) * self.digits

    @property
    def sent(self) -> Integers:
        """The columns that are neither punctured nor shortened."""
        return np.delete(np.arange(self.length), np.r_[self.punctured, self.shortened])

    @property
    def unshortened(self) -> Integers:
        return np.delete(np.arange(self.length), self.shortened)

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
        """A hash of the field, and of the entries and the puncturing of `reduced`: all that decides error rates."""
        code = self.reduced
        sizes = [code.p, code.length, code.checks] + [-code.digits, code.polynomial] * (code.q not in PRIMES)
        parts = (sizes, code.row_starts, code.columns, code.labels, code.punctured)
        return hashlib.sha256(b"".join(np.asarray(part, "<i4").tobytes() for part in parts)).hexdigest()[:16]

    def to_sparse(self) -> csr_array:
        from scipy.sparse import csr_array

        arrays = (self.labels.astype(np.int64), self.columns.copy(), self.row_starts.copy())
        return csr_array(arrays, shape=self.shape)

    def to_dense(self) -> Integers:
        return self.to_sparse().toarray()

    def syndrome(self, words: ArrayLike) -> Integers:
        """H c for words of shape (length,) or (frames, length)."""
        symbols = _integers(words, "words")
        if symbols.ndim not in (1, 2) or symbols.shape[-1] != self.length:
            raise InputError(f"words must have {self.length} symbols each, not shape {symbols.shape}")
        return self.field.product(self.to_sparse(), self.field.elements(symbols).T).T

    def to_bytes(self) -> bytes:
        """The form kept in databases. Every later release reads it."""
        information = _no_columns() if self.information is None else self.information
        sizes = [self.checks, self.edges, self.punctured.size, -1 if self.information is None else information.size]
        magic = b"ZPH3" if self.q not in PRIMES else b"ZPH2" if self.shortened.size else b"ZPH1"
        sizes += [self.shortened.size, self.digits, self.polynomial][
            : (_HEADERS[magic].size - _HEADERS[b"ZPH1"].size) // 4
        ]
        positions = (np.diff(each, prepend=0) for each in (self.punctured, information, self.shortened))
        body = np.concatenate((self.check_degrees, self.columns, self.labels, *positions)).astype("<i4")
        planes = body.view(np.uint8).reshape(-1, 4).T.tobytes()
        return _HEADERS[magic].pack(magic, self.p, self.length, self.circulant, *sizes) + zlib.compress(planes)

    @classmethod
    def from_bytes(cls, data: bytes) -> ParityCheckMatrix:
        try:
            header = _HEADERS.get(data[:4], _HEADERS[b"ZPH1"])
            magic, p, length, circulant, checks, edges, hidden, known, *rest = header.unpack_from(data)
            fixed, digits, polynomial = rest + [0, 1, 0][len(rest) :]
            check_size(checks, length, edges)
            ends = np.cumsum([checks, edges, edges, hidden, max(known, 0), fixed])
            planes = zlib.decompressobj().decompress(data[header.size :], 4 * int(ends[-1]) + 1)
            body = np.frombuffer(planes, np.uint8).reshape(4, ends[-1]).T.copy().view("<i4").ravel()
            degrees, columns, labels, *steps = np.split(body, ends[:-1])
            if magic not in _HEADERS or degrees.sum() != edges:
                raise ValueError("its header does not match its body")
            rows, q = np.repeat(np.arange(checks), degrees), p ** min(digits, MAX_DIGITS + 1)
            matrix = cls.from_entries(p, (checks, length), rows, columns, labels, q, polynomial)
        except (struct.error, zlib.error, ValueError) as error:
            raise InputError(f"the stored matrix is damaged: {error}") from None
        punctured, information, shortened = map(np.cumsum, steps)
        matrix = replace(matrix.with_shortened(shortened).with_punctured(punctured), circulant=circulant)
        return matrix if known < 0 else matrix.with_information(information)

    def __repr__(self) -> str:
        return f"ParityCheckMatrix({self.checks} x {self.length} over {field_name(self.q)}, {self.edges} entries)"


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
