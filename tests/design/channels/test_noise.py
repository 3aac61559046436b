import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import ndtr

from design.channels.noise import bhattacharyya, rounded_noise
from design.channels.plain import Sharpened


@given(st.sampled_from([2, 3, 7, 251]), st.floats(0.05, 5), st.lists(st.floats(-6, 6), max_size=2))
def test_the_series_matches_numerical_integration(p, deviation, widths):
    nodes, weights = np.polynomial.legendre.leggauss(120)
    shifts, masses = np.zeros(1), np.ones(1)
    for width in widths:
        shifts, masses = np.add.outer(shifts, nodes * width / 2).ravel(), np.outer(masses, weights / 2).ravel()
    values = np.arange(-45, 46)
    cells = np.diff(ndtr((np.r_[values - 0.5, 45.5][:, None] - shifts) / deviation) @ masses)
    assert rounded_noise(p, deviation, widths) == pytest.approx(np.bincount(values % p, cells, p), abs=1e-6)


def test_the_overlap_is_the_mean_over_shifts():
    pmf = np.array([0.6, 0.3, 0.0, 0.0, 0.1])
    assert bhattacharyya(pmf) == pytest.approx(np.mean([np.sqrt(pmf * np.roll(pmf, x)).sum() for x in range(1, 5)]))


def test_a_users_pmf_keeps_its_zeros_and_may_be_counts():
    channel = Sharpened((6, 3, 0, 0, 1))
    assert channel == Sharpened((0.6, 0.3, 0, 0, 0.1))
    assert channel.pmf(5, 2).tolist() == pytest.approx([36 / 46, 9 / 46, 0, 0, 1 / 46])
    assert channel.pmf(5, 0).tolist() == pytest.approx([1 / 3, 1 / 3, 0, 0, 1 / 3])
