"""The kernel that feeds frames through the lanes of a min-sum decoder, refilling each lane when its frame is done."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from design.algebra.transform import Transform, constant_in
from design.codes.decoding.counts import ITERATIONS, PASSED, SOFT_ITERATIONS, SOFT_SCALE, WRONG_SYMBOLS
from design.codes.decoding.frames import NO_FRAME, Source, iteration_weight
from design.codes.decoding.graph import Graph
from design.codes.decoding.min_sum import binary, general
from design.codes.decoding.min_sum.loading import Chances, load
from design.codes.decoding.min_sum.memory import Memory
from design.codes.decoding.min_sum.rule import Arithmetic
from design.runtime.jit import chosen_by_type, inline, kernel
from design.runtime.lanes import Constant, lane, vectors
from search_spaces.arrays import Flags, Integers32


def _is_binary(transform: Any) -> bool:
    return constant_in(transform, "unrolled") == 2


_update_checks = chosen_by_type(_is_binary, binary.update_checks, general.update_checks)
_decide = chosen_by_type(_is_binary, binary.decide, general.decide)
_expected_errors = chosen_by_type(_is_binary, binary.expected_errors, general.expected_errors)


@inline
def _copy(source: NDArray[Any], target: NDArray[Any], width: Constant) -> None:
    for index in range(source.size // len(width)):
        vectors(target, width)[index] = vectors(source, width)[index]


@inline
def _wrong_symbols(graph: Graph, memory: Memory, slot: int) -> int:
    count = 0
    for column in range(graph.length):
        count += graph.judged[column] and memory.decisions[column * memory.idle.size + slot] != 0
    return count


@kernel
def run_frames(
    transform: Transform,
    width: Constant,
    graph: Graph,
    source: Source,
    chances: Chances,
    memory: Memory,
    rule: Arithmetic,
    max_iterations: int,
    stop: Flags,
    late: Flags,
    outcomes: Integers32,
    words: NDArray[np.uint8],
) -> None:
    """As for sum-product. `SOFT_ITERATIONS` is only worked out for given outputs, since only estimates need it."""
    lanes, started = len(width), 0
    frames, ages, soft_iterations = np.full(lanes, NO_FRAME), np.zeros(lanes, np.int64), np.zeros(lanes)
    slots = np.zeros(lanes, np.int64)
    while not stop[0]:
        wanted, count, busy = min(lanes, outcomes.shape[0]) if late[0] else outcomes.shape[0], 0, False
        for slot in range(lanes):
            memory.fresh[slot] = frames[slot] == NO_FRAME
            if frames[slot] == NO_FRAME and started + count < wanted:
                frames[slot], ages[slot], soft_iterations[slot], slots[count] = started + count, 0, 0.0, slot
                count += 1
            memory.idle[slot] = frames[slot] == NO_FRAME
            busy |= frames[slot] != NO_FRAME
        if not busy:
            break
        if count:
            load(width, source, chances, started, slots[:count], memory)
            started += count
        _copy(memory.channel, memory.spare, width)
        _update_checks(transform, width, graph, memory, rule)
        _copy(memory.spare, memory.sums, width)
        largest, failed = _decide(transform, width, graph, memory)
        if source.outputs.shape[0]:
            expected = _expected_errors(transform, width, graph, memory, rule)
            for slot in range(lanes):
                soft_iterations[slot] += iteration_weight(lane(expected, slot))
        for slot in range(lanes):
            ages[slot] += 1
            frame, passed = frames[slot], lane(failed, slot) == 0
            if frame != NO_FRAME and (passed or ages[slot] == max_iterations):
                outcomes[frame, ITERATIONS], outcomes[frame, PASSED] = ages[slot], passed
                outcomes[frame, WRONG_SYMBOLS] = _wrong_symbols(graph, memory, slot) if lane(largest, slot) else 0
                outcomes[frame, SOFT_ITERATIONS] = SOFT_SCALE * soft_iterations[slot]
                for column in range(words.shape[1]):
                    words[frame, column] = memory.decisions[column * lanes + slot]
                frames[slot] = NO_FRAME
