"""Following a matrix's curve down to a target error rate."""

import math
from dataclasses import dataclass
from typing import Generic, TypeVar

from design.codes.decoding.simulation import StopRule
from design.search.rungs import MOST_LOAD, WATERFALL_SLOPE, frame_load, quantile
from design.workflows.designs.crossing import Crossing, find_crossing, is_always_below, last_above, likely_rate
from design.workflows.designs.views import Point, RarePoint
from design.workflows.matrices.experiment import Experiment

Runs = TypeVar("Runs", bound=Experiment)

ERRORS = 30
_FEWEST_ERRORS = 10
_MOST_FRAMES = 2_000_000
_MOST_CORRECTIONS = 5
_NEAR = 4  # a ratio of error rates
_LEAST_SLOPE = 0.25


@dataclass(frozen=True)
class Budget:
    """The most frames of a plain point and of a rare-event estimate, and the effort of its search for traps.

    A plain point ends at so many `errors`.
    """

    plain: int
    rare: int
    effort: float
    errors: int = ERRORS

    @classmethod
    def usual(cls, p: int, length: int, effort: float) -> "Budget":
        load = frame_load(p, length)
        frames = max(round(effort * min(300_000 / min(math.sqrt(load), load), 750_000 / load, _MOST_FRAMES)), 100)
        return cls(frames, frames // 3 if load <= MOST_LOAD else 0, min(max(effort, 0.01), 2) / 2)

    def can_count(self, fer: float) -> bool:
        return self.plain * fer >= _FEWEST_ERRORS

    def nearest(self, target: float) -> float:
        """The target if it can be measured, or else the lowest power of ten that can."""
        return (
            target
            if self.rare or self.can_count(target)
            else 10.0 ** math.ceil(math.log10(_FEWEST_ERRORS / self.plain))
        )


class Descent(Generic[Runs]):
    """The points of one matrix on one stream of noise, by their gap."""

    def __init__(self, runner: Runs, threshold_gap: float, budget: Budget) -> None:
        self.runner, self._threshold_gap, self._budget = runner, threshold_gap, budget
        self._points: dict[tuple[float, bool], Point] = {}

    @property
    def points(self) -> list[Point]:
        """From the noisiest channel on, plain and rare alike."""
        return [self._points[key] for key in sorted(self._points)]

    def gap_of(self, point: Point) -> float:
        return self.runner.channel.capacity(self.runner.decoder.matrix.p, point.at) - self.runner.bits

    def _add(self, point: Point) -> None:
        self._points[self.gap_of(point), isinstance(point, RarePoint)] = point

    def count(self, at: float, rule: StopRule) -> None:
        self._add(self.runner.reported(at, self.runner.reach(at, rule)))

    def _aim_at(self, fer: float) -> None:
        """Measure where the error rate should be near this."""
        self.measure(self.runner.parameter(max(self._guess(fer), 0)), fer)

    def measure(self, at: float, fer: float) -> None:
        """Measure an error rate of about this size, by counting if the budget allows."""
        budget = self._budget
        if budget.can_count(fer):
            self.count(at, StopRule(min(budget.plain, math.ceil(2 * budget.errors / fer)), budget.errors))
        elif budget.rare:
            tally = self.runner.estimate(at, StopRule(budget.rare, ERRORS), budget.effort, resume=True)
            self._add(self.runner.reported(at, tally))
        else:
            self.count(at, StopRule(budget.plain, budget.errors))

    def _guess(self, fer: float) -> float:
        if crossing := self.crossing(fer):
            return crossing.gap
        known = [(self.gap_of(each) / self.runner.deviation, quantile(likely_rate(each))) for each in self.points]
        gap, height, slope = self._threshold_gap / self.runner.deviation, 0.0, WATERFALL_SLOPE
        if known:
            gap, height = known[-1] if known[-1][1] < quantile(fer) else known[0]
        if len(known) > 1 and known[-2][0] < gap:
            slope = min(max((height - known[-2][1]) / (gap - known[-2][0]), _LEAST_SLOPE), slope)
        return (gap + (quantile(fer) - height) / slope) * self.runner.deviation

    def follow(self, goals: list[float]) -> None:
        for fer in goals:
            self._aim_at(fer)

    def settle(self, target: float) -> None:
        """Add points until the target lies between two, one of them near it.

        A curve that stays below the target is followed back to the capacity limit, or to the noisiest parameter.
        """
        for _ in range(_MOST_CORRECTIONS):
            points = self.points
            if (k := last_above(list(map(likely_rate, points)), target)) is None:
                self._aim_at(target / 3 if likely_rate(points[-1]) > target else min(3 * target, 0.7))
            elif any(each.fer and 1 / _NEAR < each.fer / target < _NEAR for each in points[k : k + 2]):
                return
            else:
                self._aim_at(target)
        if is_always_below(self.points, target):
            self.measure(self.runner.parameter(0), target)

    def crossing(self, fer: float) -> Crossing | None:
        return find_crossing([(self.gap_of(point), point) for point in self.points], fer)
