"""A rare-event estimate at one channel point.

A batch depends on the stream's seed and its own number, and a run ends at an exact batch. So the sums do not depend
on how the batches were shared among workers.
"""

import itertools
import math
import time
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from design.channels.law import Law
from design.codes.decoding.clipping import LostFrames
from design.codes.decoding.decoder import Decoder
from design.codes.decoding.simulation import StopRule
from design.codes.matrix import ParityCheckMatrix
from design.codes.rare.proposals import Targets, draw, noisier_law
from design.codes.rare.splitting import FULL_SIZE, Batch, OutOfFramesError
from design.codes.rare.tally import Tally
from design.codes.rare.traps import find_targets
from design.runtime.parallel import Pool, within
from design.runtime.seeds import derive_seed
from search_spaces.errors import InputError

MAX_LENGTH = 100_000
_USUAL_SYMBOLS = 10**9
_LEAST_BATCHES = 4
_TURNS = 16
_LEAST_SIZE = 100
_LEAST_EFFORT = 1e-3
_USUAL_TILT = 3.0  # deviations
_FRAMES_A_SIZE = 40
"""A batch decodes about ten times its size, so this leaves room for `_LEAST_BATCHES`."""

_SYMBOLS_FOR_TRAPS = 80_000_000
"""About four times those that the search for traps decodes at an effort of 1."""


def usual_frames(length: int) -> int:
    """The limit on a point's frames where the user sets none."""
    return min(_USUAL_SYMBOLS // length, 10**6)


def check_length(length: int) -> None:
    if length > MAX_LENGTH:
        raise InputError(f"a rare-event estimate needs a matrix of at most {MAX_LENGTH:,} columns, not {length:,}")


def batch_size(effort: float) -> int:
    return max(_LEAST_SIZE, round(FULL_SIZE * min(effort, 1)))


def _batch(
    decoder: Decoder, targets: Targets, seed: int, size: int, most_frames: float
) -> tuple[Tally, LostFrames] | None:
    try:
        batch = Batch(decoder, targets, seed, size, most_frames)
    except OutOfFramesError:
        return None
    lost = LostFrames()
    lost.add(batch.errors.outputs, batch.errors.weights)
    return batch.tally(), lost


def _in_time(decoder: Decoder, seconds: float | None, function: Callable[..., Any], *arguments: Any) -> Any:
    return within(seconds, function, decoder, *arguments)


def is_enough(tally: Tally, rule: StopRule) -> bool:
    """The rule's errors are effective ones. A few batches are needed to meet the heavier lineages at all."""
    is_precise = tally.batches >= _LEAST_BATCHES and tally.effective_errors >= rule.max_errors
    return is_precise or tally.frames >= rule.max_frames


def _load_kernels(decoder: Decoder, law: Law) -> None:
    """Estimate a tiny code, so that no kernel is compiled on the clock."""
    tiny = decoder.spec.limited(1).build(ParityCheckMatrix.from_dense([[1, 1, 0], [0, 1, 1]], law.p, decoder.matrix.q))
    _batch(tiny, find_targets(tiny, law, 0, _LEAST_EFFORT), 0, _LEAST_SIZE, math.inf)
    decoder.decode_noise(law, 0, 0, 0)


def _frames_in(decoder: Decoder, law: Law, seconds: float) -> float:
    """About how many biased frames fit in so much time."""
    noisier, began = noisier_law(decoder.matrix, law, _USUAL_TILT), time.monotonic()
    outputs = draw(noisier, (2 * decoder.width, decoder.matrix.digit_length), np.random.default_rng(0))
    within(seconds / 4, decoder.decode_outputs, law, outputs, 0)
    return len(outputs) * seconds / max(time.monotonic() - began, 1e-6)


def _efforts(length: int, frames: float) -> tuple[float, float]:
    """The efforts of the search for traps and of a batch, such that each takes a small part of these frames."""
    for_batches = min(_FRAMES_A_SIZE * FULL_SIZE, usual_frames(length))
    for_traps = min(max(for_batches, _SYMBOLS_FOR_TRAPS / length), usual_frames(length))
    return min(max(frames / for_traps, _LEAST_EFFORT), 1), min(frames / for_batches, 1)


def estimate_point(
    decoder: Decoder,
    law: Law,
    seed: int,
    first: int,
    rule: StopRule,
    pool: Pool,
    effort: float | None = None,
    lost: LostFrames | None = None,
    targets: Targets | None = None,
) -> Iterator[Tally]:
    """Run batches `first` onwards, and yield the running total after each. `lost` gets a sample of the errors.

    With no `effort`, the work is cut to fit the rule, and a batch that would pass its limits is dropped, even the
    first. With one, the last batch may run over the rule's frames. Traps are sought unless `targets` has them.
    """
    common = decoder.shared
    most = frames = rule.max_frames if effort is None else math.inf
    if most < _LEAST_SIZE:
        return
    if rule.seconds:
        pool.map(_load_kernels, [(law,)], common)
    deadline = time.monotonic() + (rule.seconds or math.inf)

    def time_left() -> float | None:
        return rule.seconds and deadline - time.monotonic()

    if rule.seconds:
        frames = min(most, *pool.map(_frames_in, [(law, rule.seconds)], common))
    trap_effort, effort = _efforts(decoder.matrix.length, frames) if effort is None else (effort, effort)
    targets = targets or pool.map(_in_time, [(time_left(), find_targets, law, seed, trap_effort)], common)[0]
    total, numbers = Tally(), itertools.count(first)
    while targets and time.monotonic() < deadline:
        batches = itertools.islice(numbers, pool.size * (1 if rule.seconds else _TURNS))
        sizes = (batch_size(effort), most - total.frames)
        tasks = [(time_left(), _batch, targets, derive_seed(seed, number), *sizes) for number in batches]
        for result in pool.in_order(_in_time, tasks, common):
            if result is None or total.frames + result[0].frames > most:
                return
            tally, errors = result
            total += tally
            if lost is not None:
                lost.add(errors.outputs, errors.weights)
            yield total
            if is_enough(total, rule):
                return
