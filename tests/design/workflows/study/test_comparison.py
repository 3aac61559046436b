import pytest

from design.channels.kinds.gaussian import Gaussian
from design.codes.decoding.counts import Counts
from design.codes.rare.tally import Tally
from design.workflows.designs.crossing import find_crossing
from design.workflows.designs.views import point_of
from design.workflows.study.comparison import Standing, _verdict


def counted(at, errors):
    return point_of(at, Counts(100_000, errors), 100)


def standing(points, at=None, interval=None, always_below=False):
    return Standing("a code", "", "", 100, points, at, interval, at, always_below=always_below)


CODES = {
    "below": standing([counted(5, 0)], 5, [5, 5], always_below=True),
    "just below": standing([counted(5, 95)], 5, [5, 5], always_below=True),
    "early": standing([counted(5, 110), counted(6, 1)], 5.1, [5, 5.3]),
    "late": standing([counted(6, 900), counted(8, 1)], 7, [6.8, 7.2]),
    "above": standing([counted(5, 9000), counted(9, 500)]),
    "cut short": standing([counted(5, 9000), counted(6, 500)]),
}


@pytest.mark.parametrize(
    ("winner", "rival", "verdict"),
    [
        ("below", "early", "ahead"),
        ("below", "above", "ahead"),
        ("below", "just below", "level"),
        ("just below", "early", "level"),
        ("early", "late", "ahead"),
        ("late", "above", "ahead"),
        ("late", "cut short", "level"),
        ("above", "cut short", "level"),
    ],
)
def test_the_verdict_and_its_mirror_image(winner, rival, verdict):
    assert _verdict(CODES[winner], CODES[rival], 1e-3, Gaussian())[0] == verdict
    mirrored, summary = _verdict(CODES[rival], CODES[winner], 1e-3, Gaussian())
    assert (mirrored, "LOST" in summary) == (("behind", True) if verdict == "ahead" else ("level", False))


def test_an_estimate_without_errors_is_below_the_target_but_not_trusted():
    crossing = find_crossing([(0.1, counted(5, 30)), (0.2, point_of(6, Tally(batches=4, frames=5000), 100))], 1e-7)
    assert 0.1 < crossing.gap < 0.2 and not crossing.is_trusted
