"""Each law against quadrature, or against sums over a plain table of transitions."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import entr
from scipy.stats import norm

import design
from design.channels.registry import as_channel
from search_spaces.errors import InputError


def figures(table):
    """The capacity with equally likely inputs, the dispersion, and the Bhattacharyya parameter."""
    p, roots = len(table), np.sqrt(table)
    capacity = (entr(table.mean(axis=0)).sum() - entr(table).sum() / p) / np.log(2)
    densities = np.log2(table[table > 0] / np.broadcast_to(table.mean(axis=0), table.shape)[table > 0])
    return capacity, table[table > 0] @ (densities - capacity) ** 2 / p, ((roots @ roots.T).sum() - p) / (p * (p - 1))


def own_figures(law):
    return law.capacity, law.dispersion, law.bhattacharyya


@pytest.mark.parametrize(("p", "snr"), [(2, 0.2), (2, 9), (7, 10), (31, 25), (251, 30)])
def test_amplitudes_match_a_fine_quadrature(p, snr):
    points = np.arange(p) - (p - 1) / 2
    points *= np.sqrt(10 ** (snr / 10) / np.mean(points**2))
    table = norm.pdf(np.arange(points[0] - 12, points[-1] + 12, 0.02) - points[:, None]) * 0.02
    law = as_channel("awgn").law(p, snr)
    assert own_figures(law) == pytest.approx(figures(table), rel=1e-6)
    assert law.confidences == pytest.approx(law.likelihoods[:, 0] / law.likelihoods.sum(axis=1))


@pytest.mark.parametrize("steps", [2, 5])
def test_a_finer_converter_matches_the_gaussians_integral(steps):
    edges = (np.arange(-70 * steps, 70 * steps + 1) - 0.5) / steps
    table = np.array([np.diff(norm.cdf(edges, x, 0.5)).reshape(-1, 7 * steps).sum(axis=0) for x in range(7)])
    law = as_channel({"kind": "gaussian", "levels": 7 * steps}).law(7, 20 * np.log10(2))
    assert law.likelihoods == pytest.approx(table.T, abs=1e-12)
    assert own_figures(law) == pytest.approx(figures(table), rel=1e-5)


@given(st.lists(st.lists(st.integers(0, 9), min_size=4, max_size=4).filter(any), min_size=3, max_size=3))
def test_any_table_has_the_figures_of_equally_likely_inputs(counts):
    law = as_channel({"table": counts}).law(3, 1.0)
    assert own_figures(law) == pytest.approx(figures(np.array(counts) / np.sum(counts, axis=1)[:, None]), abs=1e-9)


@pytest.mark.parametrize(
    ("p", "rate", "limits"),
    [
        (3, "1/2", [15.34, 12.53, 11.62, 11.37]),
        (7, "2/3", [35.84, 31.75, 29.41, 28.88]),
        (17, "1/2", [35.85, 35.56, 35.49, 35.47]),
    ],
)
def test_the_known_limits_of_finer_converters(p, rate, limits):
    found = [design.capacity(p=p, rate=rate, channel={"levels": steps * p}).limit for steps in (1, 2, 4, 16)]
    assert found == pytest.approx(limits, abs=0.006)


@pytest.mark.parametrize(
    ("channel", "cause"),
    [
        ({"levels": 16}, "such as 14 or 21"),
        ({"levels": 10**6}, "from 2 to 8,192"),
        ({"levels": 14.5}, "whole number"),
        ({"kind": "awgn", "levels": 14}, "no such option"),
        ({"ebn0": True}, "rate must be given"),
        ({"table": [[0.9, 0.2], [0.1, 0.8]]}, "transpose"),
        ({"table": [[1, 0], [0, 1], [1, 1]] * 2}, "prime number of rows"),
        ({"table": [[1, 0], [0, 0]]}, "row 2"),
        ({"table": [[1, 0], [1]]}, "equally long"),
        ({"table": [[1, 0], [-1, 2]]}, "probabilities or counts"),
        ({"table": [[1, 0], [0, 1]]}, "p must be 2"),
    ],
)
def test_bad_options_are_refused(channel, cause):
    with pytest.raises(InputError, match=cause):
        design.capacity(1, p=7, channel=channel)
