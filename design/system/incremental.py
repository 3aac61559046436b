"""Incremental redundancy: a frame that fails its checks gets the next member's further symbols, and is decoded anew."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from design.codes.decoding.counts import ITERATIONS, OUTCOME, PASSED, WRONG_SYMBOLS
from design.codes.decoding.decoder import Decoder, FrameLaw
from search_spaces.arrays import Integers, Integers32


def in_rounds(frames: int, members: int, attempt: Callable[[int, Integers], Integers | Integers32]) -> Integers:
    """A row a frame: the `OUTCOME` of its last attempt, but with all its iterations, and then how it ended.

    That takes two columns for each member, with a 1 in the first if the frame ended there rightly, or in the second if
    wrongly. `attempt` gives the outcomes of a member for some of the frames.
    """
    outcomes, last, waiting = np.zeros((frames, len(OUTCOME)), np.int64), np.zeros(frames, np.int64), np.arange(frames)
    for member in range(members):
        if waiting.size:
            spent = outcomes[waiting, ITERATIONS]
            outcomes[waiting], last[waiting] = attempt(member, waiting)[:, OUTCOME], member
            outcomes[waiting, ITERATIONS] += spent
            waiting = waiting[outcomes[waiting, PASSED] == 0]
    return np.hstack((outcomes, np.eye(2 * members, dtype=np.int64)[2 * last + (outcomes[:, WRONG_SYMBOLS] > 0)]))


@dataclass(frozen=True)
class Retransmission:
    """The zero word with a law's noise. That follows from a column's number, so all members meet the same."""

    decoders: tuple[Decoder, ...]
    law: FrameLaw

    words_per_frame = 1

    @property
    def decoder(self) -> Decoder:
        return self.decoders[-1]

    def run(self, seed: int, frames: range) -> Integers:
        def attempt(member: int, some: Integers) -> Integers32:
            return self.decoders[member].decode_numbered(self.law, seed, frames.start + some)

        return in_rounds(len(frames), len(self.decoders), attempt)
