import itertools

import numpy as np
import pytest

from design.channels.relays.equation import Equation, best_equations
from design.channels.relays.lattice import reduce_basis, shortest_vectors


def least_variance_by_sweep(h, snr_db):
    """The best vector is a unit vector or a rounded multiple of h, so try one between each two changes."""
    h, snr = np.array(h), 10 ** (snr_db / 10)
    reach = np.sqrt(snr) + 1  # the variance is at least alpha^2, and a unit vector has at most the SNR
    changes = np.unique(np.concatenate([np.arange(0.5, reach * abs(g) + 2) / abs(g) for g in h if g]))
    vectors = np.vstack((np.rint(np.outer((changes[1:] + changes[:-1]) / 2, h)), np.eye(h.size)))
    alphas = snr * vectors @ h / (1 + snr * h @ h)
    return (snr * ((alphas[:, None] * h - vectors) ** 2).sum(axis=1) + alphas**2).min()


@pytest.mark.parametrize("users", [1, 2, 3, 8, 16])
@pytest.mark.parametrize("snr_db", [-60, -10, 15, 40, 70])
def test_the_search_agrees_with_a_sweep_of_the_scaling(users, snr_db):
    generator = np.random.default_rng(users)
    for draw in range(4):
        h = generator.standard_normal(users)
        h[1 : 1 + draw] = (0, 0, h[0], -h[0])[draw]
        found = best_equations(tuple(h), snr_db)[0]
        assert found.variance == pytest.approx(least_variance_by_sweep(h, snr_db), rel=1e-8)


@pytest.mark.parametrize("p", [2, 3])
def test_the_list_of_short_vectors_agrees_with_brute_force(p):
    h, box = (1.0, 0.4, -0.7), itertools.product(range(-7, 8), repeat=3)
    variances = sorted(Equation(h, 12, a).variance for a in box if a > (0, 0, 0) and any(x % p for x in a))
    assert [equation.variance for equation in best_equations(h, 12, p, 12)] == pytest.approx(variances[:12])


@pytest.mark.parametrize(
    ("h", "snr_db", "a"),
    [
        ((0.0, 0.0, 2.0), 30, (0, 0, 1)),
        ((1.0, 0.0, -1.0), 30, (1, 0, -1)),
        ((1.0, 1.0, 1.0), -10, (1, 0, 0)),
        ((1.0, 1.0, 1.0), 0, (1, 0, 0)),  # ties with the other unit vectors and with (1, 1, 1)
        ((1.0, 1.0, 1.0), 0.1, (1, 1, 1)),
        ((0.3, -0.9, 0.5), -60, (0, 1, 0)),
        ((0.3, -0.7, 1.1), 100, (3, -7, 11)),
        ((1000.0, 1.0), 100, (1000, 1)),
    ],
)
def test_zero_gains_ties_and_extreme_snrs(h, snr_db, a):
    assert best_equations(h, snr_db)[0].a == a


def test_ties_are_all_listed():
    assert sorted(shortest_vectors(np.eye(3), 1, any)) == [(0, 0, 1), (0, 1, 0), (1, 0, 0)]


def test_reduction_keeps_the_lattice_and_undoes_a_skew():
    skewed = np.array([[1.0, 7, 50], [0, 1, -9], [0, 0, 1]])
    change = reduce_basis(skewed)
    assert abs(np.linalg.det(change)) == pytest.approx(1)
    assert np.abs(skewed @ change).sum() == pytest.approx(3)
