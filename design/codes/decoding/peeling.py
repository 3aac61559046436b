"""Sum-product decoding of erasures, where it is exact: a check with one erased symbol fills that in.

A symbol that stays erased is wrong. Guessing it, as the general decoder would, flatters small stopping sets.
"""

import numpy as np
from numpy.typing import NDArray

from design.codes.decoding.counts import ITERATIONS, PASSED, SOFT_ITERATIONS, SOFT_SCALE, WRONG_SYMBOLS
from design.codes.decoding.frames import Source, iteration_weight
from design.codes.decoding.graph import Graph
from design.codes.decoding.noise import draw_output, frame_counter
from design.runtime.jit import inline, kernel
from search_spaces.arrays import Flags, Integers32
from search_spaces.splitmix import STEP, scramble


@inline
def _erase(source: Source, frame: int, erased: NDArray[np.uint8]) -> int:
    counter, count = frame_counter(source.seed, source.numbers[frame]), 0
    for column in range(erased.size):
        counter += STEP
        if source.outputs.shape[0]:
            is_lost = source.outputs[frame, column] > 0
        else:
            is_lost = draw_output(source.sampler, scramble(counter)) > 0
        erased[column] = is_lost | source.hidden[column]
        count += erased[column]
    return count


@inline
def _sweep(graph: Graph, heard: NDArray[np.uint8], erased: NDArray[np.uint8], is_open: Flags) -> int:
    """Each open check fills in the one symbol that it has `heard` to be erased. Returns how many were filled in."""
    filled = 0
    for row in range(is_open.size):
        if is_open[row]:
            count = column = 0
            for edge in range(graph.row_starts[row], graph.row_starts[row + 1]):
                count += heard[graph.columns[edge]]
                column += heard[graph.columns[edge]] * np.int64(graph.columns[edge])
            is_open[row] = count > 1
            if count == 1:
                filled += erased[column]
                erased[column] = 0
    return filled


@kernel
def peel_frames(
    graph: Graph,
    source: Source,
    layered: bool,
    max_iterations: int,
    stop: Flags,
    late: Flags,
    outcomes: Integers32,
    words: NDArray[np.uint8],
) -> None:
    """As `run_frames`, for outputs that are 1 where a symbol is erased. So are the `words` that it leaves."""
    erased, is_open = np.empty(graph.length, np.uint8), np.empty(graph.row_starts.size - 1, np.bool_)
    for frame in range(outcomes.shape[0]):
        if stop[0] or (frame and late[0]):
            return
        left, filled, iterations, soft_iterations = _erase(source, frame, erased), 1, 0, 0.0
        is_open[:] = True
        while iterations == 0 or (left and filled and iterations < max_iterations):
            filled = _sweep(graph, erased if layered else erased.copy(), erased, is_open)
            left, iterations = left - filled, iterations + 1
            soft_iterations += iteration_weight(left)
        wrong = 0
        for column in range(erased.size if left else 0):
            wrong += erased[column] & graph.judged[column]
        outcomes[frame, ITERATIONS], outcomes[frame, WRONG_SYMBOLS] = iterations, wrong
        outcomes[frame, PASSED], outcomes[frame, SOFT_ITERATIONS] = left == 0, SOFT_SCALE * soft_iterations
        for column in range(words.shape[1]):
            words[frame, column] = erased[column]
