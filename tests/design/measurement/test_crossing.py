import math

import pytest
from scipy.stats import norm

from design.channels.registry import as_channel
from design.codes.decoding.counts import Counts
from design.codes.rare.tally import Tally
from design.measurement.axis import GapAxis
from design.measurement.crossing import find_crossing
from design.measurement.points import RarePoint, point_of

AXIS = GapAxis(as_channel("erasure"), 2, 0.5, 1000)


def counted(gap, errors, frames):
    return point_of(0.5 - gap, Counts(frames, errors), 100)


def estimated(gap, fer, low, high, worth):
    return RarePoint(0.5 - gap, 1000, 1, 0, 1, fer, low, high, 0, 0, 1, 10, worth, 0, worth >= 15)


def test_it_is_exact_on_a_normal_waterfall():
    curve = [counted(gap, round(norm.sf(10 * gap) * 10**9), 10**9) for gap in (0.1, 0.35, 0.39)]
    crossing = find_crossing(curve, 1e-4, AXIS)
    assert crossing.gap == pytest.approx(norm.isf(1e-4) / 10, rel=1e-4)
    assert crossing.gap - 1e-3 < crossing.low < crossing.gap < crossing.high < crossing.gap + 1e-3
    assert crossing.is_settled
    assert find_crossing(curve, 1e-5, AXIS).gap is None
    assert find_crossing(curve, 0.5, AXIS).always_below


def test_between_far_points_the_interval_is_all_of_the_way():
    crossing = find_crossing([counted(0.1, 300, 10**6), counted(0.3, 100, 10**7)], 1e-4, AXIS)
    assert (crossing.low, crossing.high) == pytest.approx((0.1, 0.3))
    assert crossing.is_trusted and not crossing.is_settled


def test_an_estimate_that_is_not_trusted_moves_and_bounds_nothing():
    above, below = counted(0.1, 300, 10**6), counted(0.3, 300, 10**7)
    stray = estimated(0.2, 1e-7, 1e-8, 6e-7, 2)
    assert find_crossing([above, stray, below], 1e-4, AXIS) == find_crossing([above, below], 1e-4, AXIS)
    alone = find_crossing([above, stray], 1e-4, AXIS)
    assert (alone.high, alone.is_trusted, alone.figures(AXIS, 1e-4)["interval"]) == (math.inf, False, None)


def test_a_point_that_may_lie_below_the_target_does_not_bound_the_crossing():
    curve = [counted(0.1, 30, 10**5), counted(0.2, 12, 10**5), counted(0.3, 30, 10**6)]
    crossing = find_crossing(curve, 1e-4, AXIS)
    assert 0.1 < crossing.low < 0.2 < crossing.gap < crossing.high < 0.3


def test_runs_too_short_to_show_an_error_say_nothing():
    curve = [counted(0.1, 100, 400_000), counted(0.2, 100, 3 * 10**6)]
    empty = point_of(0.35, Tally(batches=4, frames=5000), 100)
    assert find_crossing([*curve, empty, counted(0.3, 0, 5000)], 1e-4, AXIS) == find_crossing(curve, 1e-4, AXIS)
