"""Choosing where to measure a curve, and by which method, until its crossing of an error rate is settled."""

import math
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property

from design.channels.channel import Channel
from design.channels.law import Law
from design.codes.decoding.simulation import StopRule
from design.codes.rare.proposals import Targets
from design.codes.rare.traps import find_targets
from design.measurement.axis import FLOOR_SLOPE, WATERFALL_SLOPE
from design.measurement.crossing import Crossing, find_crossing, interpolate, likely_rate
from design.measurement.methods import COUNTING, Estimating, Method
from design.measurement.points import NEAR, Point, is_trusted
from design.measurement.simulator import Simulator

MOST_LOAD = 40
"""Beyond this `frame_load`, a rare-event estimate takes too long for a study."""

_FADING_ERRORS, _FADING_NEAR = 2000, 1.6


def frame_load(q: int, length: int) -> float:
    """About how long a frame takes to decode, for so many symbols of a field of order q. It is 1 for 1,000 of Z_7."""
    return length / 1000 * (q * math.log2(q) + 6) / (7 * math.log2(7) + 6)


@dataclass(frozen=True)
class Budget:
    """What a curve may cost."""

    frames: int
    """The most that a point decodes, unless it needs the `reserve`."""
    can_estimate: bool
    errors: int = 30
    """They end a point, which is then good to about 40%."""
    fewest_errors: int = 10
    """With fewer, a count beside the target is seldom decisive."""
    unseen_errors: float = 2
    """An estimate near the target decodes as many frames as would hold so many errors in a count.

    It meets a floor of traps that it does not know hardly sooner than a count does, and seems precise until then.
    """
    reserve: int = 10
    """Times `frames`. A point near the target may take so many, if only then it can be trusted."""
    counted_share: float = 0.35
    """Of `frames`. An estimate is quicker than a count that needs more. Where frames are quick it saves less."""
    most_points: int = 8
    """To settle a crossing. Three are usual, and a floor takes more."""
    most_untrusted: int = 3
    """Each has used up its frames, so after so many the crossing is left open."""
    effort: float = 0.5
    """Of an estimate's batches and its search for traps."""
    near: float = NEAR
    """A crossing is settled between points whose error rates are within this factor of the target."""

    @classmethod
    def usual(cls, q: int, length: int, effort: float) -> "Budget":
        """A low effort saves no more than three quarters, since a figure that is left open is of no use."""
        load = frame_load(q, length)
        frames = max(effort, 0.25) * min(300_000 / math.sqrt(load), 750_000 / load)
        share = min(cls.counted_share / math.sqrt(load), 1)
        return cls(round(frames), load <= MOST_LOAD, counted_share=share, effort=min(max(effort, 0.25), 2) / 2)

    def on(self, channel: Channel) -> "Budget":
        """Under fading errors are common, and it takes many to place a curve that falls tenfold in 5 dB."""
        if not channel.fades:
            return self
        return replace(self, can_estimate=False, errors=round(_FADING_ERRORS * self.effort), near=_FADING_NEAR)

    @property
    def aim(self) -> float:
        """A factor far enough from the target for a point to be decisive, and still near."""
        return math.sqrt(self.near)

    def harvest(self, target: float) -> int:
        """The frames of a noisier channel that a search for traps decodes.

        Enumeration misses words on three joined cycles. One that matters at the target is about ten times as common
        in these frames, so it shows a few times.
        """
        return min(round(1 / target), self.frames // 2)

    def frames_for(self, errors: float, fer: float, *, is_near: bool = False) -> int:
        """The frames that hold so many errors, or 0 if a point may not take that many."""
        frames = math.ceil(errors / fer)
        return frames if frames <= self.frames * (self.reserve if is_near else 1) else 0

    def can_measure(self, fer: float) -> bool:
        return self.can_estimate or self.frames_for(self.fewest_errors, fer) > 0

    def nearest(self, target: float) -> float:
        """The target if its crossing can be measured, or else the lowest power of ten that allows that."""
        powers = (10.0**power for power in range(math.ceil(math.log10(target)), -1))
        return next((fer for fer in (target, *powers) if self.can_measure(fer / self.aim)), max(target, 0.1))


class Tracer:
    """The points of one matrix. It is expected to reach the `target` near the gap `guess`."""

    def __init__(self, simulator: Simulator, budget: Budget, target: float, guess: float) -> None:
        self.simulator, self.axis, self.budget, self.target = simulator, simulator.axis, budget, target
        self._guess = guess
        self._points: dict[float, Point] = {}
        self._runs = Counter[tuple[float, str]]()
        self._has_given_way = False

    @property
    def points(self) -> list[Point]:
        """From the noisiest channel on, counts and estimates alike."""
        return sorted(self._points.values(), key=lambda point: self.axis.gap(point.at))

    @property
    def crossing(self) -> Crossing:
        return find_crossing(self.points, self.target, self.axis)

    def count(self, at: float, frames: int) -> Point:
        return self._run(at, min(frames, self.budget.frames), COUNTING)

    def measure(self, at: float, fer: float) -> Point:
        """Measure an error rate of about this size, by an estimate if that is quicker and can be trusted.

        Once an estimate has given way to a count, the next one of this matrix would too.
        """
        budget, frames = self.budget, math.ceil(self.budget.errors / fer)
        if not budget.can_estimate or frames <= budget.counted_share * budget.frames:
            return self.count(at, round(budget.aim * frames))
        is_near = fer * NEAR >= self.target
        counted = budget.frames_for(budget.fewest_errors, fer, is_near=is_near)
        least = budget.frames_for(budget.unseen_errors, fer, is_near=True) if is_near else 0
        most = budget.frames // (1 if is_near and not counted else 3)
        if not (counted and self._has_given_way):
            point = self._run(at, max(most, least), Estimating(budget.effort, self._targets_on, least))
            if is_trusted(point) or not counted:
                return point
        self._has_given_way = True
        return self._run(at, max(counted, budget.frames), COUNTING)

    def settle(self) -> Crossing:
        """Add points until a near and decisive one lies on each side of the target, or that proves out of reach.

        A curve that stays below the target is followed back to the capacity limit, or to the noisiest parameter.
        """
        aims = [min(self.target * self.budget.aim, (1 + self.target) / 2), self.target / self.budget.aim]
        visits = Counter[float]()
        for _ in range(self.budget.most_points):
            wanted = [
                (self._parameter_for(fer), fer) for fer in aims if not self._has_near_point(above=fer > self.target)
            ]
            wanted = [(at, fer) for at, fer in wanted if visits[at] < 2]
            if not wanted or sum(not is_trusted(point) for point in self.points) >= self.budget.most_untrusted:
                break
            visits[self.measure(*wanted[0]).at] += 1
            aims.reverse()
        if not any(point.fer > self.target for point in self.points) and not visits[at := self.axis.round_parameter(0)]:
            self.measure(at, self.target)
        return self.crossing

    def trace(self, powers: range) -> "Tracer":
        """Settle the crossing, and add points at these negative powers of ten, as far as they lie above it."""
        self.settle()
        for fer in (10.0**-power for power in powers):
            if fer > NEAR * self.target and (at := self._parameter_for(fer)) not in self._points:
                self.measure(at, fer)
        return self

    def _run(self, at: float, frames: int, method: Method) -> Point:
        """A point that is measured again gets a fresh stream and four times the errors.

        Were its stream continued, a resumed study would find more in it than its first run had at that moment.
        """
        again = self._runs[at, method.name]
        self._runs[at, method.name] += 1
        frames = max(min(frames * 4**again, self.budget.frames), frames, 1)
        rule = StopRule(frames, self.budget.errors * 4**again)
        simulator = replace(self.simulator, seed=self.simulator.seed + again)
        self._points[at] = simulator.complete(at, rule, method)
        return self._points[at]

    def _parameter_for(self, fer: float) -> float:
        return self.axis.round_parameter(self._gap_for(fer))

    def _has_near_point(self, *, above: bool) -> bool:
        sound, target, near = filter(is_trusted, self.points), self.target, self.budget.near
        if above:
            return any(target < point.fer_low and point.fer <= target * near for point in sound)
        return any(point.fer_high < target <= point.fer * near for point in sound)

    def _gap_for(self, fer: float) -> float:
        """Between the points if they reach so far, and else along the slope from the nearest one."""
        axis, points = self.axis, self.points
        if not points:
            return axis.gap_for(fer, self._guess, self.target)
        if (gap := interpolate(points, fer, axis)) is not None:
            return gap
        gaps, rates = [axis.gap(point.at) for point in points], list(map(likely_rate, points))
        if rates[-1] <= fer:
            return axis.gap_for(fer, gaps[0], max(rates[0], fer / NEAR**3))
        slope = WATERFALL_SLOPE
        if len(points) > 1 and (step := axis.deviations(gaps[-1]) - axis.deviations(gaps[-2])) > 0:
            seen = (axis.height(rates[-1]) - axis.height(rates[-2])) / step
            slope = min(max(seen, FLOOR_SLOPE), slope)  # a floor is flatter, but two noisy points prove no more
        return axis.gap_for(fer, gaps[-1], rates[-1], slope)

    @cached_property
    def _targets(self) -> Targets:
        simulator = self.simulator
        task = (self.axis.law(self._guess), simulator.seed, self.budget.effort, self.budget.harvest(self.target))
        return simulator.pool.map(find_targets, [task], simulator.decoder.shared)[0]

    def _targets_on(self, law: Law) -> Targets:
        """One search for traps serves the whole curve."""
        return self._targets.on(law, self.simulator.decoder.matrix)
