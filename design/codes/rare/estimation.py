"""A rare-event estimate at one channel point.

A batch depends on the stream's seed and its own number, and a run ends at an exact batch. So the sums do not depend
on how the batches were shared among workers.
"""

import itertools
import math
import time
from collections.abc import Iterator

from design.channels.law import Law
from design.codes.decoding.decoder import Decoder
from design.codes.decoding.simulation import StopRule
from design.codes.rare.proposals import Targets
from design.codes.rare.splitting import FULL_SIZE, Batch
from design.codes.rare.tally import Tally
from design.codes.rare.traps import find_targets
from design.runtime.cluster import Common
from design.runtime.parallel import Pool
from design.runtime.seeds import derive_seed
from search_spaces.errors import InputError

MAX_LENGTH = 100_000
_USUAL_SYMBOLS = 10**9
_LEAST_BATCHES = 4
_TURNS = 16
_LEAST_SIZE = 100


def usual_frames(length: int) -> int:
    """The limit on a point's frames where the user sets none."""
    return min(_USUAL_SYMBOLS // length, 10**6)


def check_length(length: int) -> None:
    if length > MAX_LENGTH:
        raise InputError(f"a rare-event estimate needs a matrix of at most {MAX_LENGTH:,} columns, not {length:,}")


def batch_size(effort: float) -> int:
    return max(_LEAST_SIZE, round(FULL_SIZE * min(effort, 1)))


def _tally(decoder: Decoder, targets: Targets, seed: int, size: int) -> Tally:
    return Batch(decoder, targets, seed, size).tally()


def is_enough(tally: Tally, rule: StopRule) -> bool:
    """The rule's errors are effective ones. A few batches are needed to meet the heavier families at all."""
    is_precise = tally.batches >= _LEAST_BATCHES and tally.effective_errors >= rule.max_errors
    return is_precise or tally.frames >= rule.max_frames


def estimate_point(
    decoder: Decoder, law: Law, seed: int, first: int, rule: StopRule, pool: Pool, effort: float = 1.0
) -> Iterator[Tally]:
    """Run batches `first` onwards, and yield the running total after each. The timeout leaves out finding traps."""
    common = Common((decoder.matrix.digest, decoder.schedule, decoder.iterations), decoder)
    (targets,) = pool.map(find_targets, [(law, seed, effort)], common)
    total, numbers, deadline = Tally(), itertools.count(first), time.monotonic() + (rule.seconds or math.inf)
    while time.monotonic() < deadline:
        batches = itertools.islice(numbers, pool.size * (1 if rule.seconds else _TURNS))
        tasks = [(targets, derive_seed(seed, number), batch_size(effort)) for number in batches]
        for tally in pool.in_order(_tally, tasks, common):
            total += tally
            yield total
            if is_enough(total, rule):
                return
