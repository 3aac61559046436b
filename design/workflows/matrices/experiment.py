"""Simulating one matrix on one channel, with its counts kept in the store."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from functools import cached_property

from design.channels.branches import code_bits, parameter_for, parameter_short_of_noiseless
from design.channels.channel import Channel
from design.codes.analysis.bounds import capacity_deviation
from design.codes.construction.encoder import dimension
from design.codes.decoding.clipping import LostFrames, clipping_verdict
from design.codes.decoding.counts import Counts
from design.codes.decoding.decoder import DECODER, Decoder
from design.codes.decoding.simulation import StopRule, simulate_point
from design.codes.rare.estimation import estimate_point, is_enough
from design.codes.rare.tally import Tally
from design.runtime.parallel import Pool
from design.runtime.seeds import derive_seed
from design.version import __version__
from design.workflows.designs.views import Point, counts_of, point_of, summed, tally_of
from design.workflows.matrices.doubts import NO_BATCH, clipping_note, doubt_notes, doubted
from design.workflows.progress import Progress
from results_db.records import WEIGHTS, CountRecord
from results_db.store import Store

_PROBE_FRAMES = 32
_MOST_POINTS = 12
_MOST_RARE_POINTS = 8
_LOWEST_RATE = 1e-8
_CHECK_SHARE = 0.1  # of a timeout, which the check for clipping may add


@dataclass(frozen=True)
class Experiment:
    decoder: Decoder
    channel: Channel
    seed: int
    store: Store
    pool: Pool
    progress: Progress

    def __post_init__(self) -> None:
        matrix, bits = self.decoder.matrix, self.bits
        if self.channel.counts_rate:
            bits = code_bits(matrix.p, max(dimension(matrix), 1) / matrix.sent_length)
        object.__setattr__(self, "channel", self.channel.for_code(matrix.p, bits))

    @cached_property
    def _lost(self) -> dict[tuple[float, bool], LostFrames]:
        """For each parameter, a few of the frames that were lost here: in counts, and apart from them in estimates."""
        return defaultdict(LostFrames)

    def _streams(self, at: float, *, rare: bool = False) -> list[CountRecord]:
        decoder = self.decoder
        key = (self.channel.spec(), at, DECODER, decoder.schedule, decoder.iterations, rare)
        return [
            each
            for each in self.store.counts.of_matrix(decoder.matrix.digest)
            if (each.channel, each.at, each.decoder, each.schedule, each.iterations, bool(each.weights)) == key
        ]

    def counts(self, at: float) -> Counts:
        """What this seed's stream has counted so far."""
        return sum((counts_of(record) for record in self._streams(at) if record.seed == self.seed), Counts())

    def tally(self, at: float) -> Tally:
        """The same for its rare-event estimate."""
        return sum((tally_of(record) for record in self._streams(at, rare=True) if record.seed == self.seed), Tally())

    def save(self, at: float, total: Counts | Tally) -> None:
        decoder, matrix, sums = self.decoder, self.decoder.matrix, asdict(total)
        if isinstance(total, Tally):
            weights = {key: sums.pop(key) for key in WEIGHTS}
            sums |= {"squared_symbol_errors": 0, "weights": weights}
        stream = (matrix.digest, self.channel.spec(), at, decoder.schedule, decoder.iterations, self.seed)
        self.store.counts.save(CountRecord(*stream, matrix.length, **sums, version=__version__, decoder=DECODER))

    def point(self, at: float, *, rare: bool = False) -> Point:
        """All that is stored for this parameter, whatever the seed."""
        streams = self._streams(at, rare=rare)
        return summed(streams) if streams else point_of(at, Tally() if rare else Counts(), self.decoder.matrix.length)

    def reported(self, at: float, total: Counts | Tally) -> Point:
        """The point of this seed's stream alone."""
        return point_of(at, total, self.decoder.matrix.length)

    def _run(
        self, at: float, first: int, rule: StopRule, purpose: str, lost: LostFrames | None = None
    ) -> Iterator[Counts]:
        matrix = self.decoder.matrix
        seed = derive_seed(self.seed, purpose, matrix.digest, at)
        return simulate_point(self.decoder, self.channel.law(matrix.p, at), seed, first, rule, self.pool, lost)

    def probe(self, at: float, frames: int) -> Counts:
        """A few frames from a stream of their own, which is not stored."""
        *_, counts = self._run(at, 0, StopRule(frames, frames), "probe")
        return counts

    def extend(self, at: float, rule: StopRule) -> Counts:
        """Decode fresh frames, saving as they come. Returns the new counts alone."""
        before, added = self.counts(at), Counts()
        self.progress.step("simulating", 0, 1, f"at {at:g}")
        for added in self._run(at, before.frames, rule, "noise", self._lost[at, False]):
            total = before + added
            if added.frames:
                self.save(at, total)
            done = max(added.frames / rule.max_frames, added.frame_errors / rule.max_errors)
            self.progress.step(
                "simulating", done, 1, f"at {at:g}: {total.frame_errors} errors in {total.frames:,} frames"
            )
        return added

    def reach(self, at: float, rule: StopRule) -> Counts:
        """Continue until the stream as a whole meets the rule, so that a resumed study repeats nothing."""
        so_far = self.counts(at)
        rest = rule.after(so_far)
        return so_far + self.extend(at, rest) if rest else so_far

    def estimate(self, at: float, rule: StopRule, effort: float | None = None, *, resume: bool = False) -> Tally:
        """Add batches to the rare-event estimate, and return the stream's total.

        The rule applies to the new batches, or with `resume` to the stream as a whole. `effort` is as in
        `estimate_point`.
        """
        matrix, total = self.decoder.matrix, self.tally(at)
        if resume and is_enough(total, rule):
            return total
        before, seed = total, derive_seed(self.seed, "rare", matrix.digest, at)
        self.progress.step("estimating", 0, 1, f"at {at:g}: looking for light words and stalls")
        law = self.channel.law(matrix.p, at)
        for added in estimate_point(
            self.decoder, law, seed, before.batches, rule, self.pool, effort, self._lost[at, True]
        ):
            total = before + added
            self.save(at, total)
            done = max(added.frames / rule.max_frames, added.effective_errors / rule.max_errors)
            detail = f"at {at:g}: {total.fer:.2g}, worth {total.effective_errors:.0f} errors"
            self.progress.step("estimating", min(done, 1), 1, detail)
            if resume and is_enough(total, rule):
                break
        return total

    @cached_property
    def bits(self) -> float:
        matrix = self.decoder.matrix
        rate = (matrix.length - matrix.checks) / matrix.sent_length
        return code_bits(matrix.p, min(max(rate, 1 / matrix.length), 0.999))

    @cached_property
    def deviation(self) -> float:
        """The width of the waterfall, in bits of capacity."""
        p = self.decoder.matrix.p
        law = self.channel.law(p, parameter_for(self.channel, p, self.bits))
        return min(max(capacity_deviation(law, self.decoder.matrix.sent_length), 1e-3), (math.log2(p) - self.bits) / 6)

    def parameter(self, gap: float) -> float:
        """A round value of the parameter at which the capacity exceeds the rate by `gap` bits."""
        at = parameter_short_of_noiseless(self.channel, self.decoder.matrix.p, self.bits + gap)
        return round(at, 2) + 0.0 if self.channel.in_decibels else float(f"{at:.4g}")

    def waterfall_start(self) -> int:
        """The first step, in deviations above the rate, at which half the frames decode."""

        def decodes(step: int) -> bool:
            self.progress.step("finding the waterfall", detail=f"at {self.parameter(step * self.deviation):g}")
            return self.probe(self.parameter(step * self.deviation), _PROBE_FRAMES).fer <= 0.5

        last = math.ceil((math.log2(self.decoder.matrix.p) - self.bits) / self.deviation)
        failing, passing = 0, 4
        while passing < last and not decodes(passing):
            failing, passing = passing, min(2 * passing, last)
        while passing - failing > 1:
            middle = (failing + passing) // 2
            failing, passing = (failing, middle) if decodes(middle) else (middle, passing)
        return passing

    def waterfall(self, rule: StopRule) -> list[float]:
        """Simulate from the top of the waterfall down, until the frames or the time allow too few errors."""
        start, points = self.waterfall_start() - 1, []
        for step in range(start, start + _MOST_POINTS):
            if (at := self.parameter(step * self.deviation)) in points:
                continue
            points.append(at)
            counts = self.extend(at, rule)
            if counts.frame_errors < min(rule.max_errors, 10) and counts.fer < 0.3:
                break
        return points

    def tail(self, rule: StopRule) -> list[float]:
        """Estimate from the foot of the waterfall down, until an estimate is not trusted or is very low."""
        start, points = self.waterfall_start() + 2, []
        for step in range(start, start + _MOST_RARE_POINTS):
            if (at := self.parameter(step * self.deviation)) in points:
                continue
            points.append(at)
            tally = self.estimate(at, rule)
            if not tally.is_trusted or tally.fer < _LOWEST_RATE:
                break
        return points

    def _checked(self, at: float, rule: StopRule, *, rare: bool) -> Point:
        """The stored point, with a doubt if the frames that were just lost show that it is the clipping's."""
        point, law = self.point(at, rare=rare), self.channel.law(self.decoder.matrix.p, at)
        if rare and not point.frames:
            return doubted(point, NO_BATCH)
        seconds = rule.seconds and max(rule.seconds * _CHECK_SHARE, 1)
        (verdict,) = self.pool.map(clipping_verdict, [(self.decoder, law, self._lost[at, rare].outputs, seconds)])
        return doubted(point, clipping_note(*verdict)) if verdict else point

    def measure(self, parameters: list[float] | None, rule: StopRule, *, rare: bool) -> list[Point]:
        """Add to these points, or to points along the curve, and return all that is stored for them."""
        for at in parameters or ():
            self.estimate(at, rule) if rare else self.extend(at, rule)
        points = [
            self._checked(at, rule, rare=rare) for at in parameters or (self.tail if rare else self.waterfall)(rule)
        ]
        for note in doubt_notes(points):
            self.progress.note(note)
        return points
