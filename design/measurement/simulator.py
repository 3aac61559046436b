"""Simulating one matrix on one channel, with the sums kept in a ledger."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from design.channels.branches import code_bits
from design.channels.channel import Channel
from design.codes.construction.encoder import dimension
from design.codes.decoding.clipping import LostFrames
from design.codes.decoding.counts import Counts
from design.codes.decoding.decoder import Decoder
from design.codes.decoding.simulation import StopRule, simulate_point
from design.measurement.axis import GapAxis
from design.measurement.fading_axis import measuring_axis
from design.measurement.ledger import Ledger, Measurement
from design.measurement.methods import COUNTING, Method
from design.measurement.points import Point, Total
from design.runtime.parallel import Pool
from design.runtime.progress import SILENT, Progress
from design.runtime.seeds import derive_seed

_FEW_CHECKS = 20_000


@dataclass(frozen=True, kw_only=True)
class Simulator:
    decoder: Decoder
    channel: Channel
    seed: int
    pool: Pool
    ledger: Ledger = field(default_factory=Ledger)
    progress: Progress = SILENT

    @cached_property
    def axis(self) -> GapAxis:
        """It is for the matrix's true rate. The rank of a large matrix is found only where Eb/N0 needs it."""
        matrix = self.decoder.matrix
        needs_rank = self.channel.counts_rate or matrix.checks <= _FEW_CHECKS
        k = dimension(matrix) if needs_rank else (matrix.length - matrix.checks) * matrix.digits
        bits = code_bits(matrix.p, min(max(k, 1) / matrix.sent_length, 0.999))
        return measuring_axis(self.channel.for_code(matrix.p, bits), matrix.p, bits, matrix.sent_length)

    @cached_property
    def lost(self) -> dict[str, LostFrames]:
        """By the key of each measurement, a few of the frames that were lost here."""
        return defaultdict(LostFrames)

    def measurement(self, at: float, method: Method) -> Measurement:
        matrix, spec = self.decoder.matrix, self.decoder.spec
        return Measurement(matrix=matrix, channel=self.axis.channel, at=at, decoder=spec, seed=self.seed, method=method)

    def probe(self, at: float, frames: int) -> Counts:
        """A few frames from a stream of their own, which is not kept."""
        law, seed = self.measurement(at, COUNTING).law, derive_seed(self.seed, "probe", self.decoder.matrix.digest, at)
        *_, counts = simulate_point(self.decoder, law, seed, 0, StopRule(frames, frames), self.pool)
        return counts

    def extend(self, at: float, rule: StopRule, method: Method = COUNTING) -> Total:
        """Add fresh frames until they meet the rule by themselves, and return their total."""
        measurement, added = self.measurement(at, method), method.total()
        for added, total in self._continue(measurement, self.ledger.total(measurement), rule):
            self._report(measurement, rule, added, total)
        return added

    def complete(self, at: float, rule: StopRule, method: Method = COUNTING) -> Point:
        """Continue until the stream as a whole meets the rule, so that resumed work repeats nothing."""
        measurement = self.measurement(at, method)
        total = before = self.ledger.total(measurement)
        if (rest := method.rest(rule, before)) is None:
            self.ledger.save(measurement, total)  # a ledger may keep copies, which may have been deleted since
            return measurement.point(total)
        for _, total in self._continue(measurement, before, rest):
            self._report(measurement, rule, total, total)
            if method.rest(rule, total) is None:
                break
        return measurement.point(total)

    def _continue(self, measurement: Measurement, before: Total, rule: StopRule) -> Iterator[tuple[Total, Total]]:
        """Yield the running totals of what is new and of the whole stream, and save the latter."""
        self.progress.step(measurement.method.stage, 0, 1, f"at {measurement.at:g}")
        stream = (self.decoder, measurement.law, measurement.noise_seed, before)
        for added in measurement.method.run(*stream, rule, self.pool, self.lost[measurement.key]):
            if added.frames:
                self.ledger.save(measurement, before + added)
            yield added, before + added

    def _report(self, measurement: Measurement, rule: StopRule, done: Total, total: Total) -> None:
        method = measurement.method
        state = f"at {measurement.at:g}: {method.describe(total)}"
        self.progress.step(method.stage, method.share(rule, done), 1, state)
