"""In a quasi-cyclic code every shift of a word is a word, so one word that is found stands for many."""

import math

import numpy as np
from scipy.sparse import csr_array, vstack

from design.codes.analysis.words.collection import Collection, add_word
from design.codes.matrix import ParityCheckMatrix
from search_spaces.arrays import Integers

_MOST_SHIFTS = 100_000


def _shifted(indices: Integers, size: int, shift: int) -> Integers:
    return indices - indices % size + (indices + shift) % size


def circulant_size(matrix: ParityCheckMatrix) -> int:
    """The largest size of block at which the matrix is made of circulants, whatever its file said."""
    rows, columns, common = (
        matrix.rows.astype(np.int64),
        matrix.columns.astype(np.int64),
        math.gcd(matrix.checks, matrix.length),
    )

    def entries(size: int) -> Integers:
        return np.sort(
            (_shifted(rows, size, 1) * matrix.length + _shifted(columns, size, 1)) * matrix.q + matrix.labels
        )

    own = entries(1)
    return next(size for size in range(common, 0, -1) if common % size == 0 and np.array_equal(entries(size), own))


def add_shifts(words: Collection, found: csr_array, matrix: ParityCheckMatrix) -> None:
    """Add the shifts of these words, the lightest first, as far as there is room."""
    size = circulant_size(matrix)
    for row in np.argsort(np.diff(found.indptr), kind="stable")[: _MOST_SHIFTS // size if size > 1 else 0]:
        entries = slice(found.indptr[row], found.indptr[row + 1])
        for shift in range(1, size):
            add_word(words, matrix.field, _shifted(found.indices[entries], size, shift), found.data[entries])


def all_shifts(patterns: csr_array, size: int) -> csr_array:
    """The patterns, then all of them shifted by one place in each block of this size, and so on."""
    shifts = (_shifted(patterns.indices.astype(np.int64), size, shift) for shift in range(size))
    return csr_array(vstack([csr_array((patterns.data, each, patterns.indptr), patterns.shape) for each in shifts]))
