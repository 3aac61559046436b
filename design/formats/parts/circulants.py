"""Quasi-cyclic matrices as a list of circulants, each a shifted identity times one label."""

from dataclasses import dataclass, replace

import numpy as np

from design.codes.matrix import ParityCheckMatrix
from design.codes.sizes import check_size
from design.formats.contents import Entries
from search_spaces.arrays import Integers
from search_spaces.errors import InputError
from search_spaces.protograph import MAX_CHECKS, MAX_COLUMNS, Protograph


@dataclass(frozen=True)
class Blocks:
    """The circulants of a grid. Shift s puts row k's entry in column (k + s) mod `size`. Those of one block add up."""

    shape: tuple[int, int]
    size: int
    rows: Integers
    columns: Integers
    shifts: Integers
    labels: Integers

    @property
    def has_sums(self) -> bool:
        """Whether a block has several circulants. They must be in the order in which `to_blocks` gives them."""
        return bool(np.any((np.diff(self.rows) == 0) & (np.diff(self.columns) == 0)))

    def entries(self) -> Entries:
        shape = (self.shape[0] * self.size, self.shape[1] * self.size)
        check_size(*shape, self.rows.size * self.size)
        offsets = np.arange(self.size)
        rows = self.rows[:, None] * self.size + offsets
        columns = self.columns[:, None] * self.size + (self.shifts[:, None] + offsets) % self.size
        return Entries(shape, rows.ravel(), columns.ravel(), np.repeat(self.labels, self.size))

    def expand(self, p: int, q: int | None = None) -> ParityCheckMatrix:
        entries = self.entries()
        matrix = ParityCheckMatrix.from_entries(p, entries.shape, entries.rows, entries.columns, entries.values, q)
        return replace(matrix, circulant=self.size)


def shift_entries(grid: Integers) -> Entries:
    """The circulants of a table of shifts, in which -1 is a zero block."""
    if grid.min() < -1:
        raise InputError(f"a shift must be -1, for a zero block, or more, not {grid.min()}")
    rows, columns = np.nonzero(grid >= 0)
    return Entries((grid.shape[0], grid.shape[1]), rows, columns, grid[rows, columns])


def to_blocks(matrix: ParityCheckMatrix) -> Blocks | None:
    """The blocks of size `matrix.circulant`, or None if the entries do not have that structure."""
    size = matrix.circulant
    if size < 2 or matrix.length % size or matrix.checks % size:
        return None
    first = matrix.rows % size == 0
    rows = matrix.rows[first].astype(np.int64) // size
    columns, shifts = np.divmod(matrix.columns[first].astype(np.int64), size)
    if rows.size * size != matrix.edges:
        return None
    shape = (matrix.checks // size, matrix.length // size)
    blocks = Blocks(shape, size, rows, columns, shifts, matrix.labels[first].astype(np.int64))
    expanded = blocks.expand(matrix.q)
    parts = ("row_starts", "columns", "labels")
    return blocks if all(np.array_equal(getattr(expanded, a), getattr(matrix, a)) for a in parts) else None


def required_blocks(matrix: ParityCheckMatrix, format: str) -> Blocks:
    blocks = to_blocks(matrix)
    if blocks is None:
        raise InputError(
            f"format {format} needs a quasi-cyclic matrix, not this one; build it with --construction qc, "
            "or give a file's block size with --circulant"
        )
    if blocks.has_sums:
        raise InputError(f"format {format} holds one circulant a block, and this matrix has sums; use format json")
    return blocks


def punctured_blocks(matrix: ParityCheckMatrix) -> Integers | None:
    """The punctured block columns, or None if some block is punctured in part."""
    blocks = np.unique(matrix.punctured.astype(np.int64) // matrix.circulant)
    return blocks if blocks.size * matrix.circulant == matrix.punctured.size else None


def checked_protograph(table: Integers) -> Protograph:
    if len(table) > MAX_CHECKS or table.shape[1] > MAX_COLUMNS:
        raise InputError(
            f"base matrix must be at most {MAX_CHECKS} x {MAX_COLUMNS}, not {len(table)} x {table.shape[1]}"
        )
    return Protograph(table.tolist())


def block_protograph(matrix: ParityCheckMatrix) -> Protograph | None:
    """The number of circulants in each block, if it is a protograph within the limits."""
    if matrix.reduced.circulant != matrix.circulant:
        return None
    matrix = matrix.reduced
    size, punctured = matrix.circulant, punctured_blocks(matrix)
    checks, columns = matrix.checks // size, matrix.length // size
    if punctured is None or checks > MAX_CHECKS or columns > MAX_COLUMNS:
        return None
    base = np.zeros((checks, columns), np.int64)
    np.add.at(base, (matrix.rows // size, matrix.columns // size), 1)
    try:
        return Protograph((base // size).tolist(), punctured.tolist(), matrix.digits)
    except InputError:
        return None
