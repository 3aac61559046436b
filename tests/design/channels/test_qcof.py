import itertools

import pytest

from design.channels.branches import branches, code_bits, limit
from design.channels.kinds.qcof import Qcof
from design.channels.registry import make_channel
from search_spaces.errors import InputError
from tests import known


@pytest.mark.parametrize(("snr", "a", "unquantised", "exact", "approximate"), known.RATES)
def test_the_three_user_rates(snr, a, unquantised, exact, approximate):
    assert Qcof().details(7, snr)["a"] == a
    assert Qcof().details(7, snr)["unquantised"] == pytest.approx(unquantised, abs=1e-4)
    for noise, rates in (("exact", exact), ("gaussian", approximate)):
        assert [Qcof(noise=noise).capacity(p, snr) for p in (3, 7, 17, 251)] == pytest.approx(rates, abs=1e-4)


def test_limits():
    for p, kind, base, punctured, expected, _ in known.THRESHOLDS:
        bits = code_bits(p, known.protograph(base, punctured).rate)
        assert limit(make_channel(kind), p, bits) == pytest.approx(expected, abs=6e-4)


def test_capacity_drops_where_the_vector_changes():
    before, after = next(pair for pair in itertools.pairwise(branches(Qcof(), 3, 1.5)) if pair[1].start > 35)
    assert 35.1 < after.start < 35.15
    assert (before.most, Qcof().capacity(3, 35.15)) == pytest.approx((1.579, 1.525), abs=0.001)
    assert limit(Qcof(), 3, 1.55) < 35


def test_choosing_by_entropy_does_better_near_a_switch():
    assert Qcof(choose="entropy").capacity(7, 35) == pytest.approx(1.744, abs=1e-3)


def test_a_fixed_vector_saturates():
    with pytest.raises(InputError, match="the most that this channel carries"):
        limit(Qcof(a=(1, 1, -1)), 7, 2.0)
    with pytest.raises(InputError, match="non-zero mod 7"):
        Qcof(a=(7, 0, -14)).span(7)
