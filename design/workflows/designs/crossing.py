"""Reading off where a measured curve crosses an error rate.

Everything is interpolated between the gap to capacity and the normal quantile of the error rate, in which a
waterfall is nearly straight, whatever the channel's parameter is.
"""

import itertools
from dataclasses import dataclass

from design.search.rungs import quantile
from design.workflows.designs.views import Point, RarePoint

_UNSEEN = 5  # a point without errors is taken to lie this many times below its upper bound
_BELOW_ANY_TARGET = 1e-7 / _UNSEEN  # for an estimate in which not even a biased frame was lost
_SLIGHT_SHARE = 0.25


@dataclass(frozen=True)
class Crossing:
    """The gap in bits at which a curve meets an error rate, with its 95% interval."""

    gap: float
    low: float
    high: float
    is_trusted: bool


def likely_rate(point: Point) -> float:
    if isinstance(point, RarePoint) and not point.fer:
        return _BELOW_ANY_TARGET
    return point.fer or min(point.fer_high, 1 / point.frames) / _UNSEEN


def last_above(rates: list[float], fer: float) -> int | None:
    """The place of the last rate above `fer`, if there is one and another follows it."""
    above = [k for k, rate in enumerate(rates) if rate > fer]
    return above[-1] if above and above[-1] + 1 < len(rates) else None


def _share(rates: list[float], k: int, fer: float) -> float:
    """How far `fer` lies on the way from rate k to the next."""
    return (quantile(fer) - quantile(rates[k])) / max(quantile(rates[k + 1]) - quantile(rates[k]), 1e-9)


def find_crossing(curve: list[tuple[float, Point]], fer: float) -> Crossing | None:
    """The points come with their gaps, from the noisiest channel on.

    Each end of the interval follows that end of the two nearest points' intervals, along the curve's slope. If those
    points are too uncertain to hold the crossing between them, it is widened to where the curve of such ends crosses.
    """
    gaps, points = [gap for gap, _ in curve], [point for _, point in curve]
    rates = list(map(likely_rate, points))
    if (k := last_above(rates, fer)) is None:
        return None
    share = _share(rates, k, fer)

    def gap_at(place: int, part: float) -> float:
        return gaps[place] + (gaps[place + 1] - gaps[place]) * part

    def ends(bounds: list[float]) -> list[float]:
        rise = max(quantile(rates[k + 1]) - quantile(rates[k]), 1e-9)
        height = (1 - share) * quantile(bounds[k]) + share * quantile(bounds[k + 1])
        near, j = gap_at(k, share + (quantile(fer) - height) / rise), last_above(bounds, fer)
        return [near] if j is None or j == k else [near, gap_at(j, _share(bounds, j, fer))]

    lows = [max(point.fer_low, rate / _UNSEEN) for point, rate in zip(points, rates, strict=True)]
    highs = list(itertools.accumulate((point.fer_high for point in points), min))  # the true curve only falls
    is_trusted = all(
        getattr(point, "trusted", True) or weight < _SLIGHT_SHARE
        for point, weight in zip(points[k : k + 2], (1 - share, share), strict=True)
    )
    return Crossing(gap_at(k, share), min(ends(lows)), max(ends(highs)), is_trusted)


def is_always_below(points: list[Point], fer: float) -> bool:
    return all(point.fer <= fer for point in points)
