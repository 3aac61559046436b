"""Running a chain until a stop rule is met. It ends at an exact frame, however the work was shared."""

import math
import time
from collections.abc import Iterator
from typing import Protocol

import numpy as np

from design.codes.decoding.counts import WRONG_SYMBOLS
from design.codes.decoding.decoder import Decoder
from design.codes.decoding.simulation import StopRule
from design.runtime.parallel import Pool
from search_spaces.arrays import Integers

_TASK_VALUES = 1 << 23  # likelihoods in one task, which bounds its time and memory
_MOST_WORDS = 4096


class Chain(Protocol):
    """`run` gives a row a frame: the columns of `OUTCOME`, and then its own tallies. `decoder` is its largest."""

    @property
    def decoder(self) -> Decoder: ...

    @property
    def words_per_frame(self) -> int: ...

    def run(self, seed: int, frames: range) -> Integers: ...


def run_chain(chain: Chain, seed: int, rule: StopRule, pool: Pool) -> Iterator[Integers]:
    """Yield the outcomes of consecutive frames, a round at a time. The clock is read between rounds."""
    decoder = chain.decoder
    largest = min(max(_TASK_VALUES // (decoder.matrix.length * decoder.matrix.q), decoder.width), _MOST_WORDS)
    words, frames, errors, deadline = decoder.width, 0, 0, None
    while frames < rule.max_frames and errors < rule.max_errors:
        size = max(1, words // chain.words_per_frame)
        end = min(frames + size * pool.size, rule.max_frames)
        tasks = [(seed, range(first, min(first + size, end))) for first in range(frames, end, size)]
        outcomes = np.concatenate(pool.map(chain.run, tasks))
        failed = outcomes[:, WRONG_SYMBOLS] > 0
        outcomes = outcomes[errors + np.cumsum(failed) - failed < rule.max_errors]
        frames, errors, words = end, errors + int(failed.sum()), min(2 * words, largest)
        yield outcomes
        deadline = deadline or time.monotonic() + (rule.seconds or math.inf)  # the first round may have compiled
        if time.monotonic() > deadline:
            return
