"""A matrix as a table of circulants, to which blocks can be added, and whose checks can be put in another order.

A *layer* is a row of that table. Without circulants, each check is one.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from design.codes.matrix import ParityCheckMatrix
from search_spaces.arrays import Integers


def block_table(matrix: ParityCheckMatrix) -> Integers:
    """The number of circulants in each block, which is the base matrix that one lifting leads from."""
    size = matrix.circulant
    table = np.zeros((matrix.checks // size, matrix.length // size), np.int64)
    np.add.at(table, (matrix.rows // size, matrix.columns // size), 1)
    return table // size


def _with_entries(
    matrix: ParityCheckMatrix, rows: ArrayLike, columns: ArrayLike, labels: ArrayLike
) -> ParityCheckMatrix:
    new = matrix.alike(matrix.shape, rows, columns, labels)
    return replace(matrix, row_starts=new.row_starts, columns=new.columns, labels=new.labels)


def with_block(matrix: ParityCheckMatrix, layer: int, column: int, shift: int, label: int) -> ParityCheckMatrix:
    """The matrix with this block replaced by one circulant. A label of 0 empties it."""
    size, offsets = matrix.circulant, np.arange(matrix.circulant)
    others = (matrix.rows // size != layer) | (matrix.columns // size != column)
    rows = np.r_[matrix.rows[others], layer * size + offsets]
    columns = np.r_[matrix.columns[others], column * size + (offsets + shift) % size]
    return _with_entries(matrix, rows, columns, np.r_[matrix.labels[others], np.full(size, label)])


def in_order(matrix: ParityCheckMatrix, layers: ArrayLike) -> ParityCheckMatrix:
    """The same code, with its layers listed in this order.

    >>> in_order(ParityCheckMatrix.from_dense([[1, 1, 0], [0, 1, 1]], p=2), [1, 0]).to_dense().tolist()
    [[0, 1, 1], [1, 1, 0]]
    """
    layer, offset = np.divmod(matrix.rows, matrix.circulant)
    return _with_entries(matrix, np.argsort(layers)[layer] * matrix.circulant + offset, matrix.columns, matrix.labels)


def light_first(matrix: ParityCheckMatrix) -> Integers:
    """The layers by their punctured columns, and then by their degree, since the lightest have most to say at first."""
    code = matrix.reduced
    layers, count = code.rows // matrix.circulant, matrix.checks // matrix.circulant
    punctured = np.bincount(layers, np.isin(code.columns, code.punctured), count)
    return np.lexsort((np.bincount(layers, minlength=count), punctured))
