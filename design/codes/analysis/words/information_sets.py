"""The search for light words in a short code of any density, by random information sets.

A light word often has just one or two of its symbols among the k information positions, and is then a sum of that
many rows of the systematic generator (Lee and Brickell, 1988). Only pairs that cancel on a few parity positions
are tried (Stern, 1989). The next information set comes from exchanging positions (Canteaut and Chabaud, 1998).
"""

import math

import numpy as np
from numpy.typing import NDArray

from design.algebra.arithmetic import add_rows, cancelling, negative, plus, quotient, times
from design.algebra.elimination import row_reduce
from design.algebra.field import Field
from design.codes.analysis.words.collection import Collection, keep
from design.codes.matrix import ParityCheckMatrix
from design.runtime.jit import inline, kernel, subroutine
from design.runtime.parallel import stop_flag
from search_spaces.arrays import Flags, Integers32
from search_spaces.splitmix import State, below, new_state

Generator = NDArray[np.uint16]
"""Row i holds the parity symbols of the word that has a 1 at the i-th information position."""

_MOST_REDUCTION = 1e9
_SYMBOLS_A_STEP = 120
_EXCHANGES = 6


def is_short(matrix: ParityCheckMatrix) -> bool:
    """Whether dense arithmetic on this matrix is quick."""
    return matrix.checks * min(matrix.checks, matrix.length) * matrix.length <= _MOST_REDUCTION


def search_information_sets(matrix: ParityCheckMatrix, spread: int, allowance: int, words: Collection) -> None:
    """Collect words that weigh at most `spread` more than the lightest so far, in about `allowance` steps."""
    reduced, parity = row_reduce(matrix.to_dense(), matrix.field)
    information = np.setdiff1d(np.arange(matrix.length), parity)
    if not information.size or not parity.size:
        return
    generator = np.ascontiguousarray(matrix.field.negative(reduced[: parity.size, information].T), np.uint16)
    window = min(int(math.log(information.size, matrix.q)), parity.size // 6)
    rounds = 1 + allowance * _SYMBOLS_A_STEP // (_EXCHANGES * (generator.size + 400 * information.size))
    positions = np.concatenate((information, parity)).astype(np.int32)
    rounds = min(rounds, 4 * math.comb(matrix.length, parity.size))
    _search(matrix.field, generator, positions, window, spread, rounds, new_state(0), words, stop_flag())


@subroutine
def _exchange(field: Field, generator: Generator, row: int, place: int, multiples: Generator) -> None:
    """Make the parity position `place` an information position in place of that of `row`."""
    pivot = generator[row]
    lead, pivot[place] = pivot[place], 1
    for k in range(pivot.size):
        pivot[k] = quotient(field, pivot[k], lead)
    for factor in range(1, field.q):
        if factor % field.characteristic:  # it is the one before, plus 1
            add_rows(field, multiples[factor], multiples[factor - 1], pivot)
        else:
            for k in range(pivot.size):
                multiples[factor, k] = times(field, factor, pivot[k])
    for other in range(generator.shape[0]):
        if other != row and generator[other, place]:
            factor = negative(field, generator[other, place])
            generator[other, place] = 0
            add_rows(field, generator[other], generator[other], multiples[factor])


@inline
def _window_key(field: Field, row: Generator, start: int, window: int) -> tuple[int, int]:
    """The row's symbols in the window as one number, after dividing by the first that is not 0; and that divisor."""
    key = leading = 0
    for k in range(start, start + window):
        leading = leading or int(row[k])
        key = key * field.q + quotient(field, row[k], leading)
    return key, leading or 1


@inline
def _write_parity(
    field: Field,
    generator: Generator,
    rows: tuple[int, int],
    factor: int,
    most: int,
    word: Integers32,
    parity: Integers32,
) -> int:
    """Append the parity symbols of one row plus a multiple of another to a word's columns and values."""
    weight = 2 if factor else 1
    for k in range(parity.size):
        value = plus(field, generator[rows[0], k], times(field, factor, generator[rows[1], k]))
        word[0, weight], word[1, weight] = parity[k], value
        weight += int(value > 0)
        if weight > most:
            break
    return weight


@kernel
def _search(
    field: Field,
    generator: Generator,
    positions: Integers32,
    window: int,
    spread: int,
    rounds: int,
    state: State,
    words: Collection,
    stop: Flags,
) -> None:
    rows, width = generator.shape
    most = positions.size
    for k in range(words.size[0]):
        most = min(most, words.starts[k + 1] - words.starts[k] + spread)
    multiples, word = np.zeros((field.q, width), np.uint16), np.zeros((2, width + 3), np.int32)
    latest, earlier, leading = np.empty(field.q**window, np.int64), np.empty(rows, np.int64), np.empty(rows, np.int64)
    parity = positions[rows:]
    for _ in range(rounds):
        start = below(state, width - window + 1)
        latest[:] = -1
        for row in range(rows):
            key, leading[row] = _window_key(field, generator[row], start, window)
            earlier[row], latest[key] = latest[key], row
            other = row  # first the row alone, then with a few earlier rows that have its key
            for _ in range(4):
                factor = 0 if other == row else cancelling(field, leading[row], leading[other])
                word[0, 0], word[1, 0], word[0, 1], word[1, 1] = positions[row], 1, positions[other], factor
                weight = _write_parity(field, generator, (row, other), factor, most, word, parity)
                if weight <= most:
                    most = min(most, weight + spread)
                    if not keep(words, field, word[0], word[1], weight):
                        return
                other = earlier[other]
                if other < 0:
                    break
        exchanged = 0
        for _ in range(50 * _EXCHANGES):
            row, place = below(state, rows), below(state, width)
            if generator[row, place] and exchanged < _EXCHANGES:
                _exchange(field, generator, row, place, multiples)
                positions[row], parity[place] = parity[place], positions[row]
                exchanged += 1
        if stop[0]:
            return
