from fractions import Fraction

import pytest

from design.channels.kinds.qcof import Qcof
from design.search.rungs import Bench, pilot_gap
from design.search.trial import Goal, Tier, TrialTask
from search_spaces.families import find_family
from search_spaces.limits import Limits
from search_spaces.space import Cell


@pytest.mark.slow
def test_a_pilot_comes_back_from_a_nearly_noiseless_channel():
    """At p = 3 and rate 4/5 the noise ends at a gap of 0.317 bit. The paper's RA code reaches 1e-4 at about 0.2."""
    rate = Fraction(4, 5)
    cell = Cell(3, rate, "ira", find_family("ira").template(4, 20), Limits())
    task = TrialTask(cell, Qcof(), Tier(), None, 1.0, 0.0, None, (), 0, Goal(1000, 3e-5))
    assert 0.15 < pilot_gap(Bench(Qcof(), 3, rate, 1e-4, 1000, "peg", 200, 0.3), task) < 0.24
