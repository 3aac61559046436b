"""The kernel that feeds frames through the lanes, refilling a lane as soon as its frame is done."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from design.algebra.fourier import size
from design.algebra.transform import Transform, is_extension
from design.codes.decoding.counts import ITERATIONS, PASSED, SOFT_ITERATIONS, SOFT_SCALE, WRONG_SYMBOLS
from design.codes.decoding.graph import Graph
from design.codes.decoding.noise import Outputs, Sampler, draw_output, frame_counter
from design.codes.decoding.propagation import decide, update_checks
from design.runtime.jit import chosen_by_type, inline, kernel
from design.runtime.lanes import Constant, flush_denormals, lane, vectors
from search_spaces.arrays import Flags, Floats32, Integers, Integers32
from search_spaces.splitmix import STEP, scramble

CHANNEL_FLOOR = 1e-24
NO_FRAME = -1
_HALF_WEIGHT_ERRORS = 3.0
_CONGRUENTIAL_FACTOR = 0xD1342543DE82EF95  # Steele and Vigna (2022)
_TIE_BREAK = 1e-5 * 2.0**-32
"""Likelihoods move at random by up to 1e-5 of their value, so that ties favour no symbol. This is what
makes the all-zero word a fair stand-in for every codeword."""


class Source(NamedTuple):
    """Where frames come from: `inputs` (frames, length, numbers) or `outputs` (frames, length), whichever
    has any, or else fresh noise on the zero word.

    A column has so many `digits`, and `outputs` has one for each. Row y of `rows` has the decoder's input for the
    output y, and the last row is for a punctured column. Fresh noise is that of the frames with these `numbers`.
    """

    inputs: NDArray[Any]
    outputs: Outputs
    rows: NDArray[Any]
    sampler: Sampler
    hidden: Flags
    seed: int
    numbers: Integers
    digits: int


class Memory(NamedTuple):
    """Working arrays. `channel` and `spare` are empty for the layered schedule.

    `idle` is 1 in a lane with no frame, and `fresh` is 1 in a lane whose stored messages are of an earlier frame.
    """

    posteriors: Floats32
    channel: Floats32
    spare: Floats32
    messages: Floats32
    decisions: Floats32
    scratch: Floats32
    idle: Floats32
    fresh: Floats32


@inline
def iteration_weight(expected_errors: float) -> float:
    """What an iteration adds to `SOFT_ITERATIONS` if it is expected to leave so many wrong symbols, from 0 to 1."""
    return expected_errors / (expected_errors + _HALF_WEIGHT_ERRORS)


@inline
def _nudge(bits: np.uint64) -> np.float32:
    return np.float32(1) + np.float32(np.int64(bits >> np.uint64(32))) * np.float32(_TIE_BREAK)


@inline
def _load_symbols(
    transform: Transform, width: Constant, source: Source, frame: int, slot: int, target: Floats32, _: Floats32
) -> None:
    """Write a frame's likelihoods into one lane."""
    p = size(transform)
    likelihoods, outputs, rows = source.inputs, source.outputs, source.rows
    sampler, hidden = source.sampler, source.hidden
    given = likelihoods.shape[0] > 0
    counter = frame_counter(source.seed, 0 if given else source.numbers[frame])
    for column in range(hidden.size):
        counter += STEP
        bits = scramble(counter)
        output = np.uint64(outputs[frame, column]) if outputs.shape[0] else draw_output(sampler, bits)
        row = np.uint64(rows.shape[0] - 1) if hidden[column] else output
        for x in range(p):
            bits = bits * np.uint64(_CONGRUENTIAL_FACTOR) + STEP
            value = likelihoods[frame, column, x] if given else rows[row, x]
            target[np.uint64((column * p + x) * len(width) + slot)] = value * _nudge(bits)


def _load_digits(
    transform: Transform, width: Constant, source: Source, frame: int, slot: int, target: Floats32, spare: Floats32
) -> None:
    """The same in an extension field, where a symbol's likelihood is the product of its digits'."""
    if source.inputs.shape[0]:
        _load_symbols(transform, width, source, frame, slot, target, spare)
        return
    q, (rows, p), counter = size(transform), source.rows.shape, frame_counter(source.seed, source.numbers[frame])
    for column in range(source.hidden.size):
        known, joined = spare[:q], spare[q : 2 * q]
        known[0], count = 1, np.uint64(1)
        for place in range(column * source.digits, (column + 1) * source.digits):
            counter += STEP
            bits = scramble(counter)
            output = (
                np.uint64(source.outputs[frame, place])
                if source.outputs.shape[0]
                else draw_output(source.sampler, bits)
            )
            row = np.uint64(rows - 1) if source.hidden[column] else output
            for x in range(np.uint64(p)):
                bits = bits * np.uint64(_CONGRUENTIAL_FACTOR) + STEP
                value = source.rows[row, x] * _nudge(bits)
                for y in range(count):
                    joined[x * count + y] = known[y] * value
            known, joined, count = joined, known, count * np.uint64(p)
        for y in range(q):
            target[np.uint64((column * q + y) * len(width) + slot)] = max(known[y], np.float32(CHANNEL_FLOOR))


def _load_whole(
    transform: Transform, width: Constant, source: Source, frame: int, slot: int, target: Floats32, spare: Floats32
) -> None:
    _load_symbols(transform, width, source, frame, slot, target, spare)


_load_frame = chosen_by_type(is_extension, _load_digits, _load_whole, is_inlined=True)


@kernel
def run_frames(
    transform: Transform,
    width: Constant,
    graph: Graph,
    source: Source,
    memory: Memory,
    max_iterations: int,
    stop: Flags,
    late: Flags,
    outcomes: Integers32,
    words: NDArray[np.uint8],
) -> None:
    """Decode one frame for each row of `outcomes`, in which non-zero symbols count as wrong.

    `words` receives the decisions if it has rows. Once `stop[0]` is set, the other rows stay as they are.
    Once `late[0]` is set no more frames begin, beyond the first of each lane.
    """
    p = size(transform)
    lanes = len(width)
    layered = memory.channel.size == 0
    current, spare = memory.posteriors, memory.spare
    frames, ages, soft_iterations = np.full(lanes, NO_FRAME), np.zeros(lanes, np.int64), np.zeros(lanes)
    started = 0
    flush_denormals(True)
    while not stop[0]:
        busy = False
        wanted = min(lanes, outcomes.shape[0]) if late[0] else outcomes.shape[0]
        for slot in range(lanes):
            memory.fresh[slot] = frames[slot] == NO_FRAME
            if frames[slot] == NO_FRAME and started < wanted:
                frames[slot], ages[slot], soft_iterations[slot] = started, 0, 0.0
                _load_frame(transform, width, source, started, slot, current, memory.scratch)
                for index in range(slot, memory.channel.size, lanes):
                    memory.channel[index] = current[index]
                started += 1
            memory.idle[slot] = frames[slot] == NO_FRAME
            busy |= frames[slot] != NO_FRAME
        if not busy:
            break
        before = vectors(current, width)
        if not layered:
            current, spare = spare, current
            channel, target = vectors(memory.channel, width), vectors(current, width)
            for index in range(graph.length * p):
                target[index] = channel[index]
        after, decisions = vectors(current, width), vectors(memory.decisions, width)
        messages, scratch = vectors(memory.messages, width), vectors(memory.scratch, width)
        update_checks(transform, graph, before, after, layered, messages, scratch, vectors(memory.fresh, width)[0])
        weights, expected_errors, failed = decide(transform, graph, after, decisions, vectors(memory.idle, width)[0])
        for slot in range(lanes):
            ages[slot] += 1
            soft_iterations[slot] += iteration_weight(lane(expected_errors, slot))
            frame, passed = frames[slot], lane(failed, slot) == 0
            if frame != NO_FRAME and (passed or ages[slot] == max_iterations):
                outcomes[frame, ITERATIONS] = ages[slot]
                outcomes[frame, WRONG_SYMBOLS] = lane(weights, slot)
                outcomes[frame, PASSED] = passed
                outcomes[frame, SOFT_ITERATIONS] = SOFT_SCALE * soft_iterations[slot]
                for column in range(words.shape[1]):
                    words[frame, column] = memory.decisions[column * lanes + slot]
                frames[slot] = NO_FRAME
    flush_denormals(False)
