"""The kernel that feeds frames through the lanes, refilling a lane as soon as its frame is done."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from design.codes.field import Field
from design.codes.fourier import size
from design.codes.propagation import Graph, decide, update_checks
from design.runtime.jit import kernel, subroutine
from design.runtime.lanes import Constant, flush_denormals, lane, vectors
from search_spaces.splitmix import STEP, scramble

CHANNEL_FLOOR = 1e-24
_TIE_BREAK = 1e-5 * 2.0**-32
"""Likelihoods move at random by up to 1e-5 of their value, so that ties favour no symbol. This is what
makes the all-zero word a fair stand-in for every codeword."""


class Source(NamedTuple):
    """Where frames come from: `likelihoods` (frames, length, p) if it has any, else noise on the zero word.

    Row z of `rows` is the likelihood of each symbol after receiving z; row p is for a punctured column.
    Frame number `first + i` draws its noise from `cumulative`, by `seed` and that number alone.
    """

    likelihoods: NDArray[np.float32]
    rows: NDArray[np.float32]
    cumulative: NDArray[np.uint64]
    hidden: NDArray[np.bool_]
    seed: int
    first: int


class Memory(NamedTuple):
    """Working arrays. `channel` and `spare` are empty for the layered schedule."""

    posteriors: NDArray[np.float32]
    channel: NDArray[np.float32]
    spare: NDArray[np.float32]
    messages: NDArray[np.float32]
    decisions: NDArray[np.float32]
    scratch: NDArray[np.float32]
    flags: NDArray[np.float32]


@subroutine
def _load_frame(
    field: Field, width: Constant, source: Source, frame: int, slot: int, target: NDArray[np.float32]
) -> None:
    p = size(field)
    likelihoods, rows, cumulative, hidden = source.likelihoods, source.rows, source.cumulative, source.hidden
    given = likelihoods.shape[0] > 0
    counter = scramble(np.uint64(source.seed) + np.uint64(0 if given else source.first + frame) * STEP)
    for column in range(hidden.size):
        counter += STEP
        bits = scramble(counter)
        noise = 0
        for z in range(p - 1):
            noise += bits >= cumulative[z]
        row = np.uint64(p if hidden[column] else noise)
        for x in range(p):
            bits = bits * np.uint64(0xD1342543DE82EF95) + STEP
            value = likelihoods[frame, column, x] if given else rows[row, x]
            nudge = np.float32(1) + np.float32(np.int64(bits >> np.uint64(32))) * np.float32(_TIE_BREAK)
            target[np.uint64((column * p + x) * len(width) + slot)] = value * nudge


@kernel
def run_frames(
    field: Field,
    width: Constant,
    graph: Graph,
    source: Source,
    memory: Memory,
    max_iterations: int,
    stop: NDArray[np.bool_],
    late: NDArray[np.bool_],
    outcomes: NDArray[np.int32],
    words: NDArray[np.uint8],
) -> None:
    """Decode one frame for each row of `outcomes`: iterations, non-zero symbols, and 1 if the checks pass.

    `words` receives the decisions if it has rows. Once `stop[0]` is set, the other rows stay as they are.
    Once `late[0]` is set no more frames begin, beyond the first of each lane.
    """
    p = size(field)
    lanes = len(width)
    layered = memory.channel.size == 0
    current, spare = memory.posteriors, memory.spare
    flags = memory.flags  # a vector of "idle", then a vector of "fresh"
    frames, ages = np.full(lanes, -1), np.zeros(lanes, np.int64)
    started = 0
    flush_denormals(True)
    while not stop[0]:
        busy = False
        wanted = min(lanes, outcomes.shape[0]) if late[0] else outcomes.shape[0]
        for slot in range(lanes):
            flags[lanes + slot] = frames[slot] < 0
            if frames[slot] < 0 and started < wanted:
                frames[slot], ages[slot] = started, 0
                _load_frame(field, width, source, started, slot, current)
                for index in range(slot, memory.channel.size, lanes):
                    memory.channel[index] = current[index]
                started += 1
            flags[slot] = frames[slot] < 0
            busy |= frames[slot] >= 0
        if not busy:
            break
        before = vectors(current, width)
        if not layered:
            current, spare = spare, current
            channel, target = vectors(memory.channel, width), vectors(current, width)
            for index in range(graph.length * p):
                target[index] = channel[index]
        after, state = vectors(current, width), vectors(flags, width)
        messages, scratch = vectors(memory.messages, width), vectors(memory.scratch, width)
        update_checks(field, graph, before, after, layered, messages, scratch, state[1])
        weights, failed = decide(field, graph, after, vectors(memory.decisions, width), state[0])
        for slot in range(lanes):
            ages[slot] += 1
            frame, passed = frames[slot], lane(failed, slot) == 0
            if frame >= 0 and (passed or ages[slot] == max_iterations):
                outcomes[frame, 0], outcomes[frame, 1], outcomes[frame, 2] = (
                    ages[slot],
                    lane(weights, slot),
                    passed,
                )
                for column in range(words.shape[1]):
                    words[frame, column] = memory.decisions[column * lanes + slot]
                frames[slot] = -1
    flush_denormals(False)
