import pytest

from design.codes.construction import builder
from design.codes.construction.lifting import lift
from design.runtime.progress import Pace
from search_spaces.paper import PAPER_IRA


def test_the_time_left_follows_the_pace_since_the_stage_was_first_heard_of():
    pace = Pace(iter([0, 1, 10, 11, 15, 16]).__next__)
    steps = [("searching", 20, 48), ("searching", 21, 48), ("searching", 24, 48)]
    steps += [("simulating", 0, 1), ("simulating", 0.8, 1), ("simulating", 0.1, 1)]
    assert [pace.seconds_left(*step) for step in steps] == [None, None, 60, None, pytest.approx(1), None]


@pytest.mark.parametrize("construction", ["peg", "qc"])
def test_a_lifting_reports_a_rising_share(construction, monkeypatch):
    shares = []
    monkeypatch.setattr(builder, "report_share", shares.append)
    lift(PAPER_IRA, 7, 240, construction)
    assert shares == sorted(set(shares))
    assert shares[0] == 0 and 0.8 < shares[-1] < 1
