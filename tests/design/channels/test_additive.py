import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import ndtr

from design.channels.additive import AdditiveNoise, rounded_noise
from design.channels.kinds.own_pmf import OwnPmf


@given(st.sampled_from([2, 3, 7, 251]), st.floats(0.05, 5), st.lists(st.floats(-6, 6), max_size=2))
def test_the_series_matches_numerical_integration(p, deviation, widths):
    nodes, weights = np.polynomial.legendre.leggauss(120)
    shifts, masses = np.zeros(1), np.ones(1)
    for width in widths:
        shifts, masses = np.add.outer(shifts, nodes * width / 2).ravel(), np.outer(masses, weights / 2).ravel()
    values = np.arange(-45, 46)
    cells = np.diff(ndtr((np.r_[values - 0.5, 45.5][:, None] - shifts) / deviation) @ masses)
    assert rounded_noise(p, deviation, widths).probabilities == pytest.approx(
        np.bincount(values % p, cells, p), abs=1e-6
    )


@given(st.sampled_from([2, 3, 7]).flatmap(lambda p: st.lists(st.integers(0, 9), min_size=p, max_size=p)).filter(any))
def test_the_figures_of_additive_noise_follow_from_its_likelihoods(counts):
    law = AdditiveNoise(np.array(counts) / sum(counts))
    weights, rows = law.probabilities[law.probabilities > 0], law.likelihoods[law.probabilities > 0]
    posteriors = rows / rows.sum(axis=1, keepdims=True)
    density = np.log2(law.p * posteriors[:, 0])
    assert law.capacity == pytest.approx(weights @ density)
    assert law.dispersion == pytest.approx(weights @ (density - law.capacity) ** 2)
    assert law.bhattacharyya == pytest.approx(weights @ np.sqrt(rows[:, 1:] / rows[:, :1]).mean(axis=1))
    assert law.purity == pytest.approx(weights @ (posteriors**2).sum(axis=1))


def test_a_users_pmf_keeps_its_zeros_and_may_be_counts():
    channel = OwnPmf((6, 3, 0, 0, 1))
    assert channel == OwnPmf((0.6, 0.3, 0, 0, 0.1))
    assert channel.law(5, 2).probabilities.tolist() == pytest.approx([36 / 46, 9 / 46, 0, 0, 1 / 46])
    assert channel.law(5, 0).probabilities.tolist() == pytest.approx([1 / 3, 1 / 3, 0, 0, 1 / 3])
