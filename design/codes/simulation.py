"""Monte-Carlo decoding at one channel point.

A frame's noise depends on the stream's seed and the frame's number, and a run ends at an exact frame. So
the counts do not depend on how the frames were shared among workers.
"""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from design.channels.noise import Pmf
from design.codes.counts import Counts
from design.codes.decoder import Decoder
from design.runtime.parallel import Pool, stop_after
from search_spaces.errors import InputError

MAX_FRAMES = 10**12
_ROUND_SECONDS = 4.0
_LARGEST_TASK = 1 << 20


@dataclass(frozen=True)
class StopRule:
    """Stop at whichever comes first."""

    max_frames: int = 10_000
    max_errors: int = 100
    seconds: float | None = None

    def __post_init__(self) -> None:
        for name, value in (("max-frames", self.max_frames), ("max-errors", self.max_errors)):
            if not 1 <= value <= MAX_FRAMES:
                raise InputError(f"{name} must be from 1 to 10^12, not {value}")
        if self.seconds is not None and not 0 < self.seconds < math.inf:
            raise InputError(f"timeout must be a positive number of seconds, not {self.seconds}")


def _decode(decoder: Decoder, pmf: Pmf, seed: int, first: int, frames: int, seconds: float | None) -> NDArray[np.int32]:
    with stop_after(seconds):
        return decoder.decode_noise(pmf, seed, first, frames)


def simulate_point(decoder: Decoder, pmf: Pmf, seed: int, first: int, rule: StopRule, pool: Pool) -> Iterator[Counts]:
    """Decode frames `first` onwards, and yield the running total every few seconds."""
    if rule.seconds is not None:
        pool.map(_decode, [(decoder, pmf, seed, first, 0, None)] * pool.size)  # compile before the clock starts
    total, chunk, seconds = Counts(), decoder.width, rule.seconds
    while total.frames < rule.max_frames and total.frame_errors < rule.max_errors:
        left, errors_left = rule.max_frames - total.frames, rule.max_errors - total.frame_errors
        likely = min(left, 1.1 * errors_left * (total.frames + 1) / (total.frame_errors + 0.5))
        workers = pool.size
        chunk = max(decoder.width, min(chunk, math.ceil(likely / workers), _LARGEST_TASK))
        # Several tasks a worker even out their speeds, but each task ends with some lanes idle.
        pieces = 1 if seconds else min(max(chunk // 400, 1), 4)
        size = math.ceil(chunk / pieces)
        starts = range(0, min(left, size * pieces * workers), size)
        tasks = [
            (decoder, pmf, seed, first + total.frames + start, min(size, left - start), seconds) for start in starts
        ]
        began = time.monotonic()
        outcomes = np.concatenate(pool.map(_decode, tasks))
        elapsed = time.monotonic() - began
        finished = np.logical_and.accumulate(outcomes[:, 0] > 0)
        wanted = np.cumsum(outcomes[:, 1] > 0) - (outcomes[:, 1] > 0) < errors_left
        total += Counts.of(outcomes[finished & wanted])
        yield total
        if seconds is not None and (seconds := seconds - elapsed) <= 0:
            return
        chunk = int(chunk * min(16, _ROUND_SECONDS / max(elapsed, 1e-3)))
