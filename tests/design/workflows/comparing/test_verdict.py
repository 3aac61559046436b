import pytest

from design.channels.kinds.gaussian import Gaussian
from design.codes.decoding.counts import Counts
from design.measurement.axis import GapAxis
from design.measurement.crossing import find_crossing
from design.measurement.points import RarePoint, point_of
from design.workflows.comparing.verdict import Contender, verdict


def counted(at, errors):
    return point_of(at, Counts(100_000, errors), 100)


CURVES = {
    "below": [counted(5, 0)],
    "just below": [counted(5, 95)],
    "early": [counted(5, 130), counted(5.2, 30)],
    "late": [counted(6.9, 300), counted(7.1, 30)],
    "hardly later": [counted(6.91, 300), counted(7.11, 30)],
    "far points": [counted(6, 9000), counted(9, 1)],
    "untrusted": [counted(6, 300), RarePoint(6.2, 1000, 1, 0, 1, 1e-5, 1e-6, 5e-5, 0, 0, 1, 10, 1, 0, False)],
    "above": [counted(5, 9000), counted(9, 500)],
    "cut short": [counted(5, 9000), counted(6, 500)],
}


def code(name, length=100):
    axis = GapAxis(Gaussian(), 7, 1.4, length)
    return Contender(name, find_crossing(CURVES[name], 1e-3, axis), axis)


@pytest.mark.parametrize(
    ("winner", "rival", "word"),
    [
        ("below", "early", "ahead"),
        ("below", "above", "ahead"),
        ("below", "just below", "level"),
        ("just below", "early", "level"),
        ("early", "late", "ahead"),
        ("late", "hardly later", "level"),
        ("late", "above", "ahead"),
        ("early", "untrusted", "ahead"),
        ("untrusted", "late", "open"),
        ("late", "far points", "open"),
        ("late", "cut short", "open"),
        ("above", "cut short", "open"),
    ],
)
def test_the_verdict_and_its_mirror_image(winner, rival, word):
    assert verdict(code(winner), [code(rival)])[0] == word
    mirrored, summary, recommended = verdict(code(rival), [code(winner)])
    assert (mirrored, "LOST" in summary) == (("behind", True) if word == "ahead" else (word, False))
    assert recommended == (winner if word == "ahead" else rival)


def test_a_lead_is_a_figure_only_between_near_trusted_points():
    assert verdict(code("early"), [code("above"), code("late")])[1] == "early is 1.96 dB ahead of late."
    assert "at least 0.93 dB ahead" in verdict(code("early"), [code("late"), code("far points")])[1]


def test_every_rival_must_be_beaten():
    assert verdict(code("late"), [code("above"), code("cut short")])[0] == "open"
    assert verdict(code("late"), [code("cut short"), code("early")])[0] == "behind"


def test_a_longer_rival_is_named_as_such():
    assert "has 104 symbols, not 100" in verdict(code("early"), [code("late", 104)])[1]
