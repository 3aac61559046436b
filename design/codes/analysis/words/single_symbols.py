"""The lightest word whose message has one non-zero symbol.

In a code with a long accumulator such a word can be a run of many checks, which no search among neighbours reaches.
Each word is solved only where it is not zero, and is dropped once it outweighs the best, so all of them can be tried.
"""

import heapq
from contextlib import suppress
from dataclasses import replace

import numpy as np

from design.algebra.arithmetic import cancelling, plus, times
from design.algebra.elimination import Sparse
from design.codes.construction.encoder import Encoder, GapTooLargeError
from design.codes.construction.positions import message_first_encoder
from design.codes.sparse import sparse_form
from design.runtime.jit import kernel
from search_spaces.arrays import Integers, Integers32

_MOST_STEPS = 30_000_000
_MOST_GAP = 64
"""With more rows of dense elimination the words are dense, and only a few are tried."""

_FEW = 16


@kernel
def _lightest_start(matrix: Sparse, pivots: Integers32, free: Integers, solved: Integers, values: Integers) -> int:
    """The place in `free` of the lightest word. It has 1 there, and that column of `values` in the columns `solved`."""
    turns = np.full(matrix.row_starts.size - 1, -1)
    for turn in range(pivots.size):
        turns[matrix.rows[pivots[turn]]] = turn
    sums, best, least, steps = np.zeros(pivots.size, np.int64), 0, matrix.column_starts.size, 0
    field, is_waiting, waiting = matrix.field, np.zeros(pivots.size, np.bool_), [0]
    waiting.pop()
    for place in range(free.size):
        weight, given = 0, 0
        while (given <= solved.size or waiting) and weight < least:
            own = -1
            if given <= solved.size:
                column, value = (solved[given], values[given, place]) if given < solved.size else (free[place], 1)
                given += 1
            else:
                own = heapq.heappop(waiting)
                column, label = matrix.columns[pivots[own]], matrix.labels[pivots[own]]
                value, sums[own], is_waiting[own] = cancelling(field, sums[own], label), 0, False
            weight, steps = weight + (value != 0), steps + 1
            for k in range(matrix.column_starts[column], matrix.column_starts[column + 1]):
                entry = matrix.column_entries[k]
                turn = turns[matrix.rows[entry]]
                if value and turn > own:
                    if not is_waiting[turn]:
                        heapq.heappush(waiting, turn)
                    sums[turn], is_waiting[turn] = (
                        plus(field, sums[turn], times(field, value, matrix.labels[entry])),
                        True,
                    )
        while waiting:
            own = waiting.pop()
            sums[own], is_waiting[own] = 0, False
        if weight < least:
            best, least = place, weight
        if steps > _MOST_STEPS:
            break
    return best


def lightest_single(encoder: Encoder) -> Integers:
    """The code must have a dimension of 1 or more."""
    if encoder.gap > _MOST_GAP:
        places = np.random.default_rng(0).permutation(encoder.dimension)[:_FEW]
    else:
        sparse, solved = sparse_form(encoder.matrix), encoder.gap_symbols()
        places = np.array([_lightest_start(sparse, encoder.pivots, encoder.information, *solved)])
    return min(encoder.encode(places[:, None] == np.arange(encoder.dimension)), key=np.count_nonzero)


def sparse_encoders(encoder: Encoder) -> list[Encoder]:
    """This one, and one with other information positions whose words may be sparser."""
    matrix = encoder.matrix
    if matrix.information is None:
        return [encoder, *filter(None, [message_first_encoder(matrix, _MOST_GAP)])]
    if encoder.gap > _MOST_GAP:
        with suppress(GapTooLargeError):
            accumulator = np.flatnonzero(matrix.column_degrees <= 2)
            return [encoder, Encoder(replace(matrix, information=None), accumulator, _MOST_GAP)]
    return [encoder]
