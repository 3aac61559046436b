"""The choice of equations, against exhaustive search with dense matrices."""

import itertools

import numpy as np
import pytest

from design.algebra.elimination import row_reduce
from design.algebra.field import make_field
from design.channels.relays.equation import Equation, best_equations
from design.channels.relays.minima import successive_minima
from design.channels.relays.ring import Ring
from design.channels.relays.selection import best_system
from design.channels.relays.transversal import full_rank_choice


def dense(rows):
    users = len(rows)
    matrix = np.zeros((users, users), int)
    for relay, row in enumerate(rows):
        np.add.at(matrix[relay], (relay + np.arange(-1, 2)) % users, row)
    return matrix


def has_full_rank(rows, p):
    return row_reduce(dense(rows), make_field(p))[1].size == len(rows)


def brute_force(gamma, powers, p, snr_db):
    """The least worst variance of a full-rank system, from each relay's best vector in every class mod p."""
    users, snr = len(powers), 10 ** (snr_db / 10)
    box = np.array(list(itertools.product(range(-6, 7), repeat=min(users, 3))))
    options = []
    for relay, h in enumerate(sum(g * np.roll(np.eye(users), k, 1) for k, g in ((-1, gamma), (0, 1), (1, gamma)))):
        h, vectors = h * np.sqrt(powers), np.zeros((len(box), users), int)
        vectors[:, (relay + np.arange(-1, 2)[-users:]) % users] = box
        variances = snr * ((vectors**2).sum(axis=1) - snr * (vectors @ h) ** 2 / (1 + snr * h @ h))
        order = [k for k in np.argsort(variances) if variances[k] < snr * 1.001 and (vectors[k] % p).any()]
        classes = {tuple(vectors[k] % p): variances[k] for k in reversed(order)}
        options.append((np.array(list(classes)), np.array(list(classes.values()))))
    subsets = [s for size in range(1, users + 1) for s in itertools.combinations(range(users), size)]
    for bound in np.unique(np.concatenate([variances for _, variances in options])):
        allowed = [vectors[variances <= bound] for vectors, variances in options]
        # Rado's theorem: any k relays must together reach rank k.
        if all(map(len, allowed)) and all(
            row_reduce(np.vstack([allowed[relay] for relay in subset]), make_field(p))[1].size >= len(subset)
            for subset in subsets
        ):
            return bound
    raise AssertionError("unit vectors always have full rank")


@pytest.mark.parametrize("snr_db", [-60, 0, 15, 40, 100])
def test_successive_minima_agree_with_enumeration(snr_db):
    gains = np.vstack((np.random.default_rng(1).uniform(0, 1.4, (25, 3)), [[1, 1, 1], [0.5, 1, 0.5], [0, 1, 0]]))
    snr = 10 ** (snr_db / 10)
    for h, basis, norms in zip(gains, *successive_minima(gains, snr), strict=True):
        assert abs(round(np.linalg.det(basis))) == 1
        assert [Equation(tuple(h), snr_db, tuple(a)).variance / snr for a in basis] == pytest.approx(norms, rel=1e-6)
        independent = []
        for equation in best_equations(tuple(h), snr_db, None, 40):
            if np.linalg.matrix_rank([e.a for e in (*independent, equation)]) > len(independent):
                independent.append(equation)
        assert [e.variance / snr for e in independent] == pytest.approx(norms[: len(independent)], rel=1e-6)


@pytest.mark.parametrize("p", [2, 3, 7])
@pytest.mark.parametrize("users", [2, 3, 4, 5])
def test_the_choice_is_the_best_of_all_choices(p, users):
    generator = np.random.default_rng([p, users])
    for _ in range(8):
        rows = generator.integers(-2, 3, (users, 3, 3)) * (generator.random((users, 3, 3)) < 0.6)
        levels, relays = generator.integers(4, size=(users, 3)), np.arange(users)
        costs = {
            choice: sorted(levels[relays, choice], reverse=True)
            for choice in itertools.product(range(3), repeat=users)
            if has_full_rank(rows[relays, choice], p)
        }
        found = full_rank_choice(relays, rows, levels, p)
        assert (None if found is None else costs[tuple(found)]) == min(costs.values(), default=None)


def test_no_choice_is_made_when_all_are_singular():
    assert full_rank_choice(np.zeros(6, int), np.array([[[1, 1, 1], [2, 2, 2]]]), np.array([[0, 1]]), 7) is None


@pytest.mark.parametrize("alternating", [False, True])
@pytest.mark.parametrize("users", [2, 3, 4, 5, 6])
@pytest.mark.parametrize("p", [2, 3, 7])
def test_the_system_is_the_least_noisy_of_full_rank(p, users, alternating):
    for gamma in (0.0, 0.45, 0.6, 1.0):
        system = best_system(Ring(gamma, users, alternating), p, 12.0)
        assert all(has_full_rank(system.rows(slot), p) for slot in range(len(system.choices)))
        powers = np.resize([system.beta, 2 - system.beta], users)
        least = max(brute_force(gamma, each, p, 12.0) for each in (powers, 2 - powers))
        # Beta is tuned for rate, which can move it a little past where the equations were the least noisy.
        assert (
            least * (1 - 1e-9) <= max(e.variance for e in system.equations) <= least * (1.1 if alternating else 1.0001)
        )


@pytest.mark.parametrize("gamma", [0.3, 0.4, 0.6, 0.7])
def test_no_beta_on_a_grid_does_better(gamma):
    best = best_system(Ring(gamma, 4, alternating=True), 7, 15.0)
    for beta in np.linspace(0.05, 1, 20):
        weak, strong = np.sqrt([beta, 2 - beta])
        relays = [(gamma * strong, weak, gamma * strong), (gamma * weak, strong, gamma * weak)]
        for pair in itertools.product(*(best_equations(h, 15.0, 7, 4) for h in relays)):
            if has_full_rank([equation.a for equation in pair] * 2, 7):
                assert min(equation.law(7).capacity for equation in pair) <= best.rate + 1e-6


def test_one_relay_of_a_thousand_mends_the_rank():
    system = best_system(Ring(0.6, 1000), 7, 15.0)
    assert [(entry["a"], entry["relays"]) for entry in system.summary()] == [([1, 2, 1], 999), ([1, 1, 1], 1)]
    assert has_full_rank(system.rows(), 7)
