"""Writing new frames into the lanes of a min-sum decoder."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from design.codes.decoding.frames import Source
from design.codes.decoding.min_sum.memory import Memory
from design.codes.decoding.noise import draw_output, frame_counter
from design.runtime.jit import inline, subroutine
from design.runtime.lanes import Constant
from search_spaces.arrays import Integers
from search_spaces.splitmix import STEP, scramble

TIE_CHOICES = 1 << 12
CELL_BITS, DRAWS = 14, 4
"""At p = 2, 64 random bits serve four columns. Of its 16, each has 14 for its cell and one for its tie."""


class Chances(NamedTuple):
    """What random bits decide: one of `TIE_CHOICES` `ties`, and one of the `parts` of a given output.

    At p = 2, `cells` has the input for each value of a draw's first bits, or `undecided` if that takes more bits.
    """

    ties: NDArray[Any]
    parts: int
    cells: NDArray[Any]
    undecided: Any


class _Newcomers(NamedTuple):
    """The frames from `first` on: the lane of each, and its counter for random bits."""

    first: int
    slots: Integers
    counters: NDArray[np.uint64]


@inline
def _cell(bits: np.uint64, draw: int) -> np.uint64:
    return bits >> np.uint64(16 * draw) & np.uint64((1 << CELL_BITS) - 1)


@inline
def _draw_bits(width: Constant, source: Source, chances: Chances, new: _Newcomers, memory: Memory) -> None:
    """Fresh noise at p = 2, where drawing it would otherwise take longer than decoding it.

    Each few columns take all frames at once, while they are in the cache. The arrays have room for the last few.
    """
    lanes, (_, slots, counters) = np.uint64(len(width)), new
    sums, ties, cells, undecided = memory.sums, memory.ties, chances.cells, chances.undecided
    forced = ~np.uint64(0) if chances.ties[0] else np.uint64(0)
    for group in range(np.uint64((source.hidden.size + DRAWS - 1) // DRAWS)):
        moved, start = (group + np.uint64(1)) * STEP, group * np.uint64(DRAWS) * lanes
        for k in range(np.uint64(slots.size)):
            bits, place, is_undecided = scramble(counters[k] + moved), start + np.uint64(slots[k]), False
            for draw in range(DRAWS):
                sums[place + np.uint64(draw) * lanes] = value = cells[_cell(bits, draw)]
                ties[place + np.uint64(draw) * lanes] = (bits | forced) >> np.uint64(16 * draw + 15) & np.uint64(1)
                is_undecided |= value == undecided
            for draw in range(DRAWS if is_undecided else 0):
                more = scramble(bits + np.uint64(draw)) >> np.uint64(CELL_BITS)
                output = draw_output(source.sampler, _cell(bits, draw) << np.uint64(64 - CELL_BITS) | more)
                sums[place + np.uint64(draw) * lanes] = source.rows[output, 0]
    for column in range(np.uint64(source.hidden.size)):
        for k in range(np.uint64(slots.size if source.hidden[column] else 0)):
            sums[column * lanes + np.uint64(slots[k])] = 0


@inline
def _row(source: Source, chances: Chances, frame: int, place: int, bits: np.uint64) -> np.int64:
    if not source.outputs.shape[0]:
        return np.int64(draw_output(source.sampler, bits))
    return np.int64(
        source.outputs[frame, place] * chances.parts + (np.int64(bits >> np.uint64(32)) * chances.parts >> 32)
    )


@inline
def _look_up(source: Source, chances: Chances, new: _Newcomers, memory: Memory) -> None:
    """The inputs for given outputs, or for fresh ones."""
    lanes, (first, slots, counters), (rows, depth) = memory.idle.size, new, source.rows.shape
    for column in range(source.hidden.size):
        for k, slot in enumerate(slots):
            bits = scramble(counters[k] + np.uint64(column + 1) * STEP)
            row = rows - 1 if source.hidden[column] else _row(source, chances, first + k, column, bits)
            for x in range(depth):
                memory.sums[np.uint64((column * depth + x) * lanes + slot)] = source.rows[np.uint64(row), x]
            memory.ties[np.uint64(column * lanes + slot)] = chances.ties[bits & np.uint64(TIE_CHOICES - 1)]


@inline
def _add_digits(source: Source, chances: Chances, new: _Newcomers, memory: Memory) -> None:
    """As `_look_up`, where a symbol's cost is the sum of its digits'."""
    lanes, (first, slots, counters), (rows, p) = memory.idle.size, new, source.rows.shape
    for column in range(source.hidden.size):
        for k, slot in enumerate(slots):
            costs, count = memory.sums[column * p**source.digits * lanes + slot :], 1
            costs[0] = 0
            for place in range(column * source.digits, (column + 1) * source.digits):
                bits = scramble(counters[k] + np.uint64(place + 1) * STEP)
                row = rows - 1 if source.hidden[column] else _row(source, chances, first + k, place, bits)
                for x in range(p - 1, -1, -1):
                    for y in range(count):
                        costs[(x * count + y) * lanes] = costs[y * lanes] + source.rows[row, x]
                count *= p
                memory.ties[column * lanes + slot] = chances.ties[bits & np.uint64(TIE_CHOICES - 1)]


@inline
def _copy_given(inputs: NDArray[Any], first: int, slots: Integers, memory: Memory) -> None:
    _, length, depth = inputs.shape
    for k, slot in enumerate(slots):
        for column in range(length):
            for x in range(depth):
                memory.sums[(column * depth + x) * memory.idle.size + slot] = inputs[first + k, column, x]


@subroutine
def load(width: Constant, source: Source, chances: Chances, first: int, slots: Integers, memory: Memory) -> None:
    """Frames `first` onwards go into these lanes."""
    new = _Newcomers(first, slots, np.empty(slots.size, np.uint64))
    for k in range(slots.size):
        new.counters[k] = frame_counter(source.seed, source.numbers[first + k])
    if source.inputs.shape[0]:
        _copy_given(source.inputs, first, slots, memory)
    elif source.digits > 1:
        _add_digits(source, chances, new, memory)
    elif chances.cells.size:
        _draw_bits(width, source, chances, new, memory)
    else:
        _look_up(source, chances, new, memory)
    for slot in slots:
        for index in range(slot, memory.channel.size, len(width)):
            memory.channel[index] = memory.sums[index]
