"""A set of codewords that kernels add to. Scalar multiples count as one word."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csr_array

from design.algebra.arithmetic import quotient
from design.algebra.field import Field
from design.runtime.jit import inline, kernel
from search_spaces.arrays import Integers, Integers32
from search_spaces.splitmix import STEP, scramble

_MEAN_WEIGHT = 32


class Collection(NamedTuple):
    """Word k, of `size[0]`, has the entries from `starts[k]` to `starts[k + 1]`. `hashes` is an open hash table."""

    size: Integers
    starts: Integers32
    columns: Integers32
    values: Integers32
    hashes: NDArray[np.uint64]


def new_collection(most_words: int) -> Collection:
    columns, values = np.zeros((2, _MEAN_WEIGHT * most_words), np.int32)
    return Collection(
        size=np.zeros(1, np.int64),
        starts=np.zeros(most_words + 1, np.int32),
        columns=columns,
        values=values,
        hashes=np.zeros(2 * most_words + 1, np.uint64),
    )


def as_rows(words: Collection, length: int) -> csr_array:
    """One word in each row."""
    starts = words.starts[: words.size[0] + 1].copy()
    entries = (words.values[: starts[-1]].copy(), words.columns[: starts[-1]].copy(), starts)
    return csr_array(entries, shape=(starts.size - 1, length))


@inline
def keep(words: Collection, field: Field, columns: Integers32, values: Integers32, weight: int) -> bool:
    """Add the word in the first `weight` entries, scaled so that its first symbol is 1. False if there is no room."""
    first = 0
    for k in range(weight):
        first = k if columns[k] < columns[first] else first
    lead, code = values[first], np.uint64(1)
    for k in range(weight):
        code += scramble(np.uint64(np.int64(columns[k]) * field.q + quotient(field, values[k], lead)) * STEP)
    slot = np.int64(code % np.uint64(words.hashes.size))
    while words.hashes[slot] != 0:
        if words.hashes[slot] == code:
            return True
        slot = (slot + 1) % words.hashes.size
    start = words.starts[words.size[0]]
    if words.size[0] + 1 == words.starts.size or start + weight > words.columns.size:
        return False
    for k in range(weight):
        words.columns[start + k], words.values[start + k] = columns[k], quotient(field, values[k], lead)
    words.hashes[slot] = code
    words.size[0] += 1
    words.starts[words.size[0]] = start + weight
    return True


def add_word(words: Collection, field: Field, columns: Integers, values: ArrayLike) -> None:
    _add_word(words, field, columns.astype(np.int32), np.asarray(values, np.int32))


@kernel
def _add_word(words: Collection, field: Field, columns: Integers32, values: Integers32) -> None:
    keep(words, field, columns, values, columns.size)
