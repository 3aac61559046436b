"""Monte-Carlo decoding at one channel point.

A frame's noise depends on the stream's seed and the frame's number, and a run ends at an exact frame. So
the counts do not depend on how the frames were shared among workers.

Whether a frame is counted depends on earlier frames alone. In particular a timeout finishes the frames under
way: the slow ones are mostly errors, so dropping them would flatter the code.
"""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from design.channels.law import Law
from design.codes.decoding.clipping import SAMPLE_SIZE, LostFrames
from design.codes.decoding.counts import ITERATIONS, WRONG_SYMBOLS, Counts
from design.codes.decoding.decoder import Decoder, FrameLaw
from design.codes.decoding.noise import frame_outputs
from design.runtime.parallel import Pool, time_limit
from search_spaces.arguments import check_numbers
from search_spaces.arrays import Integers32
from search_spaces.errors import InputError

MAX_FRAMES = 10**12
_TASK_SECONDS = 3.0
_LEAST_REFILLS = 5  # a task takes as long as its slowest lane, so even slow frames must come several to a lane
_MOST_TURNS = 32
_LARGEST_TASK = 1 << 20


@dataclass(frozen=True)
class StopRule:
    """Stop at whichever comes first."""

    max_frames: int = 10_000
    max_errors: int = 100
    seconds: float | None = None

    def __post_init__(self) -> None:
        seconds = 1 if self.seconds is None else self.seconds
        check_numbers(max_frames=self.max_frames, max_errors=self.max_errors, timeout=seconds)
        for name, value in (("max-frames", self.max_frames), ("max-errors", self.max_errors)):
            if not 1 <= value <= MAX_FRAMES:
                raise InputError(f"{name} must be from 1 to 10^12, not {value}")
        object.__setattr__(self, "max_frames", int(self.max_frames))
        if not 0 < seconds < math.inf:
            raise InputError(f"timeout must be a positive number of seconds, not {self.seconds}")

    def after(self, counts: Counts) -> "StopRule | None":
        """What is left of the rule, or None if these counts meet it."""
        frames, errors = self.max_frames - counts.frames, self.max_errors - counts.frame_errors
        return StopRule(frames, errors, self.seconds) if min(frames, errors) > 0 else None


class _Unstated(int):
    """A default that can be told from the same number given on purpose."""


USUAL_FRAMES = _Unstated(StopRule.max_frames)


def _decode(decoder: Decoder, law: FrameLaw, seed: int, first: int, frames: int, seconds: float | None) -> Integers32:
    with time_limit(seconds) as late:
        return decoder.decode_noise(law, seed, first, frames, late)


def simulate_point(
    decoder: Decoder, law: FrameLaw, seed: int, first: int, rule: StopRule, pool: Pool, lost: LostFrames | None = None
) -> Iterator[Counts]:
    """Decode frames `first` onwards, and yield the running total every few seconds. `lost` gets the first errors."""
    common = decoder.shared
    if rule.seconds is not None:
        pool.map(_decode, [(law, seed, first, 0, None)] * pool.size, common)  # compile before the clock starts
    total, chunk, seconds, settled = Counts(), decoder.width, rule.seconds, False
    while total.frames < rule.max_frames and total.frame_errors < rule.max_errors:
        left, workers = rule.max_frames - total.frames, pool.size
        likely = min(
            left, 1.1 * (rule.max_errors - total.frame_errors) * (total.frames + 1) / (total.frame_errors + 0.5)
        )
        # Workers wait for each other only at the end of a round, so rounds grow long once tasks have their size.
        turns = min(math.ceil(likely / (chunk * workers)), _MOST_TURNS) if settled and seconds is None else 1
        size = max(decoder.width, min(chunk, math.ceil(likely / (workers * turns)), _LARGEST_TASK))
        starts = range(0, min(left, size * turns * workers), size)
        tasks = [(law, seed, first + total.frames + start, min(size, left - start), seconds) for start in starts]
        began = time.monotonic()
        for outcomes in pool.in_order(_decode, tasks, common):
            finished, wrong = np.logical_and.accumulate(outcomes[:, ITERATIONS] > 0), outcomes[:, WRONG_SYMBOLS] > 0
            wanted = np.cumsum(wrong) - wrong < rule.max_errors - total.frame_errors
            if lost is not None and isinstance(law, Law):
                numbers = first + total.frames + np.flatnonzero(wrong & finished & wanted)
                for number in numbers[: SAMPLE_SIZE - len(lost.outputs)].tolist():
                    lost.add([frame_outputs(law.probabilities, seed, number, decoder.matrix.digit_length)], np.ones(1))
            total += Counts.of(outcomes[finished & wanted])
            yield total
            if total.frame_errors >= rule.max_errors or not finished.all():
                return
        elapsed = time.monotonic() - began
        if seconds is not None and (seconds := seconds - elapsed) <= 0:
            return
        # If a timeout cuts a task short, the frames of the later ones cannot be counted.
        growth = min(_TASK_SECONDS, (seconds or math.inf) / 2) * turns / max(elapsed, 1e-3)
        chunk, settled = max(_LEAST_REFILLS * decoder.width, int(size * min(growth, 32))), growth < 32
