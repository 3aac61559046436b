"""Reading off where a measured curve crosses an error rate.

A point is decisive if it is trusted and its whole 95% interval lies on one side of that rate. The true curve only
falls, so it crosses between the last decisive point above and the first below. A floor can bend it anywhere in
between, so those ends are narrowed by interpolation only among points that are near the rate.
"""

import math
from dataclasses import dataclass
from typing import Any

from design.measurement.axis import GapAxis
from design.measurement.points import NEAR, Point, RarePoint, is_trusted

_UNSEEN = 0.2  # the errors that a count without any is taken to have


@dataclass(frozen=True)
class Crossing:
    """The gap at which a curve meets an error rate, if it is seen to, and a 95% interval from `low` to `high`.

    An end is infinite if no decisive point bounds it, and `is_narrowed` says whether near points set both. A
    curve that is `always_below` has the `gap` of its noisiest point.
    """

    gap: float | None
    low: float
    high: float
    is_narrowed: bool
    is_trusted: bool
    always_below: bool

    @property
    def is_settled(self) -> bool:
        """Whether its gap can be published."""
        return self.is_trusted and (self.always_below or self.is_narrowed)

    def figures(self, axis: GapAxis, fer: float) -> dict[str, Any]:
        """In the channel's parameter, under the keys of the JSON output."""
        ends = [end for end in (self.low, self.high) if math.isfinite(end)]
        return {
            "at": None if self.gap is None else axis.parameter(self.gap),
            "interval": sorted(map(axis.parameter, ends)) if len(ends) == 2 else None,
            "gap_bits": None if self.gap is None else axis.gap_bits(self.gap, fer),
            "efficiency": None if self.gap is None else axis.efficiency(self.gap),
            "trusted": self.is_trusted,
            "always_below": self.always_below,
        }


def likely_rate(point: Point) -> float:
    return point.fer or (0.0 if isinstance(point, RarePoint) else _UNSEEN / point.frames)


def _between(gaps: list[float], rates: list[float], k: int, fer: float, axis: GapAxis) -> float:
    wanted, above, below = map(axis.height, (fer, rates[k], rates[k + 1]))
    share = (wanted - above) / max(below - above, 1e-9)
    return gaps[k] + (gaps[k + 1] - gaps[k]) * min(share, 1)


def interpolate(points: list[Point], fer: float, axis: GapAxis) -> float | None:
    """The gap after the last point above `fer`, if another follows. The points come from the noisiest channel on."""
    rates = list(map(likely_rate, points))
    last = max((k for k, rate in enumerate(rates) if rate > fer), default=len(rates))
    return _between([axis.gap(point.at) for point in points], rates, last, fer, axis) if last + 1 < len(rates) else None


def find_crossing(points: list[Point], fer: float, axis: GapAxis) -> Crossing:
    """Points that are not trusted give a `gap` only if the others do not, and never enter the interval."""
    telling = [point for point in points if point.fer or point.fer_high <= fer]  # a few clean frames show nothing
    telling.sort(key=lambda point: axis.gap(point.at))
    sound = list(filter(is_trusted, telling))
    gaps = [axis.gap(point.at) for point in sound]
    above = max((k for k, point in enumerate(sound) if point.fer_low > fer), default=-1)
    below = min((k for k, point in enumerate(sound) if point.fer_high < fer and k > above), default=len(sound))
    low, high = gaps[above] if above >= 0 else -math.inf, gaps[below] if below < len(sound) else math.inf

    def are_near(k: int) -> bool:
        return 0 <= k < len(sound) - 1 and all(fer / NEAR <= point.fer <= fer * NEAR for point in sound[k : k + 2])

    is_narrowed = are_near(above) and are_near(below - 1)
    if are_near(above):
        low = _between(gaps, [point.fer_low for point in sound], above, fer, axis)
    if are_near(below - 1):
        high = _between(gaps, [point.fer_high for point in sound], below - 1, fer, axis)
    if telling and all(point.fer <= fer for point in telling):
        return Crossing(axis.gap(telling[0].at), low, high, is_narrowed, is_trusted(telling[0]), always_below=True)
    is_bounded = math.isfinite(high - low)
    gap = interpolate(sound[above : below + 1] if is_bounded else telling, fer, axis)
    return Crossing(gap, low, high, is_narrowed, is_bounded or gap is None, always_below=False)
