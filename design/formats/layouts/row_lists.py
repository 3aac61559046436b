"""Matrices as lists of indices: two layouts with a header, and two that are bare tables."""

import numpy as np

from design.codes.matrix import ParityCheckMatrix
from design.codes.sizes import check_size
from design.formats.contents import AmbiguousError, CodeFile, Entries, stated_field
from design.formats.parts.annotations import annotated
from design.formats.parts.labels import labelled
from design.formats.parts.tokens import tokenise
from design.formats.request import Reading
from search_spaces.arrays import Integers
from search_spaces.errors import InputError
from search_spaces.field import PRIMES, field_name

LISTS = "each row lists its columns"
BLOCKS = "each line gives the row, column and shift of one block"
COORDINATES = "each line gives the row and column of one entry"

_LEAST_MEAN_DEGREE = 1.5
_FEWEST_COORDINATES = 8
_FEWEST_UNSORTED = 10
"""With fewer columns, unsorted lists look like a base matrix on its side."""


def read_peg(text: str, reading: Reading) -> CodeFile:
    """The output of Hu's PEG program: n, m and a width, then each row's columns from 1, padded with 0."""
    tokens = tokenise(text)
    (length, checks, width), body = tokens.values[:3].tolist(), tokens[3:]
    tokens.check_size(checks, length)
    if len(body) != checks * width:
        raise tokens.error(-1, f"the header states {checks} rows of {width} numbers, but {len(body)} numbers follow")
    body.check_range("a column index", 0, length)
    if length not in body.values:
        raise tokens.error(0, f"the header states {length} columns, but no row lists the last of them")
    used = np.flatnonzero(body.values)
    matrix = ParityCheckMatrix.from_entries(
        stated_field(2, reading.p), (checks, length), used // width, body.values[used] - 1, np.ones_like(used)
    )
    return annotated("peg", matrix, {})


def read_rows_only(text: str, reading: Reading) -> CodeFile:
    """Kaiserslautern's layout: `n m q`, the column degrees, the row degrees, then each row's `column label` pairs.

    Its labels may be exponents of a primitive element, 0 to q - 2, or integers, 1 to q - 1.
    """
    tokens = tokenise(text)
    (length, checks, order), rest = tokens.split_header((3,), "columns rows field")
    tokens.check_size(checks, length)
    q = stated_field(order, reading.p, f"line {tokens.lines[0]}: ")
    column_degrees, row_degrees, pairs = rest[:length], rest[length : length + checks], rest[length + checks :]
    row_degrees.check_range("a row degree", 0, length)
    if len(row_degrees) < checks or len(pairs) != 2 * row_degrees.values.sum():
        raise tokens.error(-1, "the rows must hold a 'column label' pair for each edge that their degrees state")
    columns, labels = pairs[::2], pairs[1::2]
    columns.check_range("a column index", 1, length)
    if not np.array_equal(np.bincount(columns.values - 1, minlength=length), column_degrees.values):
        raise column_degrees.error(0, "the column degrees disagree with the rows")
    is_residues = q > 2 and q in PRIMES
    if is_residues and (0 in labels.values or q - 1 not in labels.values):
        raise InputError(
            "the file lists rows only, in Kaiserslautern's layout, and its labels may be exponents of a primitive "
            f"element that it does not name; write them as residues from 1 to {q - 1} in an alist"
        )
    labels.check_range(
        f"a label over {field_name(q)}", int(is_residues or (q > 2 and reading.exponents is False)), q - 1
    )
    rows, values = np.repeat(np.arange(checks), row_degrees.values), np.maximum(labels.values, int(q == 2))
    matrix, notes = labelled(Entries((checks, length), rows, columns.values - 1, values), q, reading)
    return annotated("rows", matrix, {}, notes + ("its labels are taken as residues, not as exponents",) * is_residues)


def listed_columns(table: Integers, *, strict: bool, from_zero: bool | None = None) -> Entries | None:
    """The matrix whose rows list their columns, from 0 or 1, padded with -1 or 0; or None if these are no such lists.

    Other tables can look like them, so `strict` also asks for columns that checks share, and for indices that rise
    or a shape that no table of shifts has.

    >>> listed_columns(np.array([[1, 2, 3], [1, 4, 0]]), strict=False).dense().tolist()
    [[1, 1, 1, 0], [1, 0, 0, 1]]
    """
    is_told, has_padding = from_zero is not None, table.min() < 0
    if not is_told:
        from_zero = ((table[:, :-1] == 0) & (table[:, 1:] > 0)).any() or (has_padding and (table == 0).any())
    indices = table + 1 if from_zero else np.maximum(table, 0)
    used, length = indices > 0, int(indices.max())
    rows, columns = np.nonzero(used)[0], indices[used] - 1
    padded_at_the_end = not (used[:, 1:] & ~used[:, :-1]).any()
    if table.min() < -1 or not padded_at_the_end or length <= table.shape[1] or not _covers(columns):
        return None
    if np.unique(rows * length + columns).size < rows.size:
        return None
    rising = ((np.diff(indices) > 0) | ~used[:, 1:]).all()
    is_shaped = (len(table) > table.shape[1] or has_padding) and length >= max(2 * table.shape[1], _FEWEST_UNSORTED)
    if strict and not ((rising or is_shaped) and len(table) > 2 and rows.size >= _LEAST_MEAN_DEGREE * length):
        return None
    zeros = table == 0
    may_be_column = not zeros[:, :-1].any() and 0 < zeros.sum() <= np.bincount(columns).max()
    if may_be_column and not (is_told or from_zero or rising):
        raise AmbiguousError(
            "the 0 that ends some rows may be padding or the first column; sort each row, or pad it with -1"
        )
    check_size(len(table), length, rows.size)
    return Entries((len(table), length), rows, columns, np.ones_like(rows))


def listed_coordinates(table: Integers) -> Entries | None:
    """The matrix whose entries are the lines `row column [value]`, from 0 or 1; or None if these are no such lines."""
    return coordinate_entries(table) if len(table) >= _FEWEST_COORDINATES and table.shape[1] in (2, 3) else None


def coordinate_entries(table: Integers) -> Entries | None:
    """None unless the first two columns give each place once, and leave no row or column out."""
    if table[:, :2].min() not in (0, 1):
        return None
    rows, columns = table[:, :2].T - table[:, :2].min()
    if not (_covers(rows) and _covers(columns)) or len(np.unique(table[:, :2], axis=0)) < len(table):
        return None
    values = table[:, 2] if table.shape[1] == 3 else np.ones_like(rows)
    return Entries((int(rows.max()) + 1, int(columns.max()) + 1), rows, columns, values)


def _covers(indices: Integers) -> bool:
    """Whether every index from 0 to the largest occurs."""
    return bool(indices.size) and np.unique(indices).size == indices.max() + 1
