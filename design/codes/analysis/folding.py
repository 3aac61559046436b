"""The smallest protograph that a parity-check matrix is a lifting of."""

import numpy as np

from design.codes.matrix import ParityCheckMatrix
from search_spaces.arrays import Integers, Integers32
from search_spaces.errors import InputError
from search_spaces.protograph import MAX_CHECKS, MAX_COLUMNS, Protograph


def fold(matrix: ParityCheckMatrix) -> Protograph:
    """A protograph whose liftings look locally like this matrix, and so share its threshold.

    Rows, and columns, fall into classes that no walk from them can tell apart. Each class becomes as few
    nodes as the class sizes allow, and the edges between two classes are spread evenly over their nodes.

    >>> str(fold(ParityCheckMatrix.from_dense([[1, 1, 1, 0], [1, 1, 0, 1]], p=2)))
    '2 1'
    """
    matrix = matrix.reduced
    rows = np.zeros(matrix.checks, np.int64)
    columns = np.unique(np.isin(np.arange(matrix.length), matrix.punctured), return_inverse=True)[1]
    classes = 0
    while classes != (classes := rows.max() + columns.max() + 2):
        rows = _refine(rows, matrix.rows, columns[matrix.columns], MAX_CHECKS)
        columns = _refine(columns, matrix.columns, rows[matrix.rows], MAX_COLUMNS)
    row_sizes, column_sizes = np.bincount(rows), np.bincount(columns)
    factor = np.gcd.reduce(np.concatenate((row_sizes, column_sizes)))
    if matrix.checks // factor > MAX_CHECKS or matrix.length // factor > MAX_COLUMNS:
        raise _no_protograph()
    edges = np.zeros((row_sizes.size, column_sizes.size), np.int64)
    np.add.at(edges, (rows[matrix.rows], columns[matrix.columns]), 1)
    heights, widths = row_sizes // factor, column_sizes // factor
    blocks = [
        [_spread(edges[i, j] // factor, height, width) for j, width in enumerate(widths)]
        for i, height in enumerate(heights)
    ]
    return Protograph(
        np.block(blocks),
        np.flatnonzero(np.isin(np.repeat(np.arange(widths.size), widths), columns[matrix.punctured])),
        matrix.digits,
    )


def _refine(own: Integers, ends: Integers32, others: Integers, most: int) -> Integers:
    """Split classes by the multiset of neighbouring classes, which a sum of random 64-bit marks identifies."""
    marks = np.random.default_rng(0).integers(0, 2**64, (2, MAX_COLUMNS), np.uint64)
    profiles = marks[0, own]
    np.add.at(profiles, ends, marks[1, others])
    _, firsts, finer = np.unique(profiles, return_index=True, return_inverse=True)
    if firsts.size > most:
        raise _no_protograph()
    return np.argsort(np.argsort(firsts))[finer]


def _spread(edges: int, height: int, width: int) -> Integers:
    block = np.zeros((height, width), np.int64)
    np.add.at(block, (np.arange(edges) % height, np.arange(edges) * width // max(edges, 1)), 1)
    return block


def _no_protograph() -> InputError:
    return InputError(
        f"a threshold needs a protograph, and this matrix is no lifting of one up to {MAX_CHECKS} x {MAX_COLUMNS}: "
        "simulate it instead"
    )
