import pytest
from scipy.stats import norm

from design.codes.decoding.counts import clopper_pearson
from design.workflows.designs.crossing import find_crossing
from design.workflows.designs.views import Point, RarePoint


def counted(errors, frames):
    return Point(0, frames, errors, 0, errors, errors / frames, *clopper_pearson(errors, frames), 0, 0, 1, 10)


def estimated(fer, low, high, worth):
    return RarePoint(0, 1000, 1, 0, 1, fer, low, high, 0, 0, 1, 10, worth, 0, worth >= 15)


def test_it_is_exact_on_a_normal_waterfall():
    curve = [(gap, counted(round(norm.sf(10 * gap) * 10**9), 10**9)) for gap in (0.1, 0.3, 0.4)]
    crossing = find_crossing(curve, 1e-4)
    assert crossing.gap == pytest.approx(norm.isf(1e-4) / 10, rel=1e-4)
    assert crossing.gap - 1e-3 < crossing.low < crossing.gap < crossing.high < crossing.gap + 1e-3
    assert find_crossing(curve, 1e-5) is None and find_crossing(curve, 0.5) is None


def test_a_point_that_may_lie_below_the_target_does_not_bound_the_crossing():
    rates = [(3.1e-5, 1.8e-5, 5.4e-5, 16), (1.3e-5, 8e-7, 6.2e-5, 1), (1.5e-8, 1.6e-9, 6.4e-8, 2)]
    crossing = find_crossing([(gap, estimated(*each)) for gap, each in zip((1.0, 2.0, 2.4), rates, strict=True)], 1e-5)
    assert crossing.low < 1.5 and 2 < crossing.gap < crossing.high < 2.4
    assert not crossing.is_trusted


def test_a_short_run_without_errors_further_on_does_not_widen_the_interval():
    curve = [(0.1, counted(100, 10**5)), (0.2, counted(100, 10**7))]
    longer = [*curve, (0.3, counted(0, 5000)), (0.4, counted(0, 10**7))]
    assert find_crossing(longer, 1e-4) == find_crossing(curve, 1e-4)
