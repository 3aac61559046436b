"""The two ways to measure an error rate."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, ClassVar

from design.channels.law import Law
from design.codes.decoding.clipping import LostFrames
from design.codes.decoding.counts import Counts
from design.codes.decoding.decoder import Decoder, FrameLaw
from design.codes.decoding.simulation import MAX_FRAMES, StopRule, simulate_point
from design.codes.rare.estimation import estimate_point, is_enough
from design.codes.rare.proposals import Targets
from design.codes.rare.tally import Tally
from design.runtime.parallel import Pool


class Method(ABC):
    """Its `name` enters the seeds of its noise, `stage` is its word for progress, and `total` makes its sums."""

    name: ClassVar[str]
    stage: ClassVar[str]
    total: ClassVar[Any]

    @abstractmethod
    def run(
        self, decoder: Decoder, law: FrameLaw, seed: int, so_far: Any, rule: StopRule, pool: Pool, lost: LostFrames
    ) -> Iterator[Any]:
        """Continue a stream after the total `so_far`, and yield the running total of what is new."""

    @abstractmethod
    def rest(self, rule: StopRule, so_far: Any) -> StopRule | None:
        """What new frames must do at most for the stream as a whole to meet a rule, or None if it does."""

    def share(self, rule: StopRule, done: Any) -> float:
        """How much of a rule's work this total has done, from 0 to 1."""
        return min(max(done.frames / rule.max_frames, done.effective_errors / rule.max_errors), 1)

    @abstractmethod
    def describe(self, total: Any) -> str: ...


@dataclass(frozen=True)
class Counting(Method):
    """Plain Monte-Carlo simulation."""

    name, stage, total = "noise", "simulating", Counts

    def run(
        self, decoder: Decoder, law: FrameLaw, seed: int, so_far: Counts, rule: StopRule, pool: Pool, lost: LostFrames
    ) -> Iterator[Counts]:
        return simulate_point(decoder, law, seed, so_far.frames, rule, pool, lost)

    def rest(self, rule: StopRule, so_far: Counts) -> StopRule | None:
        return rule.after(so_far)

    def describe(self, total: Counts) -> str:
        return f"{total.frame_errors} errors in {total.frames:,} frames"


@dataclass(frozen=True)
class Estimating(Method):
    """A rare-event estimate. `effort` is as in `estimate_point`, and `targets` gives the traps on a law.

    However precise it seems, it goes on until it has decoded `least_frames`.
    """

    name, stage, total = "rare", "estimating", Tally

    effort: float | None = None
    targets: Callable[[Law], Targets] | None = None
    least_frames: int = 0

    def run(
        self, decoder: Decoder, law: FrameLaw, seed: int, so_far: Tally, rule: StopRule, pool: Pool, lost: LostFrames
    ) -> Iterator[Tally]:
        assert isinstance(law, Law)
        targets = self.targets(law) if self.targets else None
        return estimate_point(decoder, law, seed, so_far.batches, rule, pool, self.effort, lost, targets)

    def rest(self, rule: StopRule, so_far: Tally) -> StopRule | None:
        """Effective errors do not add up, so the new batches alone cannot tell when there are enough."""
        is_done = is_enough(so_far, rule) and so_far.frames >= min(self.least_frames, rule.max_frames)
        return None if is_done else replace(rule, max_errors=MAX_FRAMES)

    def share(self, rule: StopRule, done: Tally) -> float:
        least = min(self.least_frames, rule.max_frames)
        return min(super().share(rule, done), done.frames / least if least else 1)

    def describe(self, total: Tally) -> str:
        return f"{total.fer:.2g}, worth {total.effective_errors:.0f} errors"


COUNTING, ESTIMATING = Counting(), Estimating()
