"""A design as a working code, and running frames through a chain, whose counts are not stored."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from design.channels.branches import branches
from design.channels.channel import Channel
from design.codes.construction.nesting import NestedCode
from design.codes.construction.positions import systematic_encoder
from design.codes.decoding.counts import OUTCOME, Counts
from design.codes.decoding.simulation import StopRule
from design.codes.decoding.spec import DecoderSpec
from design.codes.matrix import ParityCheckMatrix
from design.codes.sizes import DEFAULT_LENGTH
from design.runtime.parallel import Pool
from design.runtime.progress import Progress
from design.runtime.seeds import derive_seed
from design.system.batches import Chain, run_chain
from design.system.chain import Codec
from design.workflows.designs.database import Database, holding
from design.workflows.designs.keeping import kept
from design.workflows.designs.references import DesignLike
from design.workflows.designs.views import Design
from design.workflows.matrices.stored import stored_matrix
from design.workflows.matrices.wanted import Lifting, find_matrix, member_lengths
from search_spaces.arrays import Integers
from search_spaces.errors import InputError

MAX_FRAME_SYMBOLS = 10_000_000
_DEFAULT_HEADROOM = 0.04  # of log2 p


def usual_snr(design: Design, channel: Channel, bits: float) -> float:
    """An SNR at which the capacity is a little more than the design needs, if its matrix carries so many bits."""
    most = math.log2(design.p)
    needed = min((design.capacity_at_threshold or design.bits) + bits - design.bits, most)
    bits = min(needed + _DEFAULT_HEADROOM * most, (needed + most) / 2)
    branch = next(branches(channel, design.p, bits), None)
    if branch is None:
        raise InputError(f"at must be given, since no SNR gives this channel the {bits:.3f} bits that the design needs")
    return math.ceil(branch.parameter(bits) * 100) / 100


def wanted_code(
    design: DesignLike, lifting: Lifting, users: int, spec: DecoderSpec, seed: int, db: Database, progress: Progress
) -> NestedCode:
    """The design's stored matrix, the one that `simulate` and `export` use, with any shorter members that it has."""
    lifting, reference = lifting.meant_by(design), kept(design, db, progress)
    with holding(reference, db) as (store, record):
        stored = find_matrix(store, record, lifting, reference)
    sent = lifting.length or (stored.length if stored else DEFAULT_LENGTH)
    if users * sent > MAX_FRAME_SYMBOLS:
        raise InputError(f"users times length must be at most {MAX_FRAME_SYMBOLS:,}, not {users:,} x {sent:,}")
    lifting.check_decodable(record.protograph, record.p, spec)
    _, stored, matrix = stored_matrix(reference, lifting, db, progress, seed)
    return NestedCode(matrix, tuple(lifting.lengths or member_lengths(stored) or [matrix.sent_length]))


def make_codec(matrix: ParityCheckMatrix, spec: DecoderSpec, progress: Progress) -> Codec:
    decoder = spec.build(matrix)
    progress.step("preparing the encoder")
    return Codec(Pool(1).map(systematic_encoder, [(matrix,)])[0], decoder)


class ChainCounts:
    """The sums of a chain's outcomes at one point: `counts`, and the chain's own `tallies`."""

    def __init__(self, label: str) -> None:
        self.label, self.counts = label, Counts()
        self.tallies = np.zeros(1, np.int64)

    def __str__(self) -> str:
        return f"{self.label}: {self.counts.frame_errors} errors in {self.counts.frames:,} frames"

    def add(self, outcomes: Integers) -> None:
        self.counts += Counts.of(outcomes[:, OUTCOME])
        self.tallies = self.tallies + outcomes[:, len(OUTCOME) :].sum(axis=0)

    def run(self, chain: Chain, seed: int, rule: StopRule, pool: Pool, progress: Progress) -> None:
        progress.step("transmitting", 0, 1, self.label)
        for outcomes in run_chain(chain, derive_seed(seed, "chain", self.label), rule, pool):
            self.add(outcomes)
            done = max(self.counts.frames / rule.max_frames, self.counts.frame_errors / rule.max_errors)
            progress.step("transmitting", done, 1, str(self))


@contextmanager
def finished_so_far(progress: Progress) -> Iterator[list[ChainCounts]]:
    """A list for a run's tallies. They are not stored, so an interruption reports them."""
    tallies: list[ChainCounts] = []
    try:
        yield tallies
    except KeyboardInterrupt:
        for tally in tallies:
            progress.note(str(tally))
        raise
