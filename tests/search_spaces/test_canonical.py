import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from search_spaces.canonical import canonical
from search_spaces.families import accumulator
from search_spaces.protograph import Protograph


def shuffled(protograph, generator):
    rows, columns = generator.permutation(protograph.checks), generator.permutation(protograph.columns)
    hidden = np.flatnonzero(np.isin(columns, protograph.punctured))
    return Protograph(np.array(protograph.base)[np.ix_(rows, columns)], hidden)


def brute_force(protograph):
    base = np.array(protograph.base)
    return min(
        tuple(sorted((j in protograph.punctured, *base[list(order), j]) for j in range(protograph.columns)))
        for order in itertools.permutations(range(protograph.checks))
    )


def test_forms_are_equal_exactly_when_brute_force_says_so():
    generator, pairs = np.random.default_rng(0), set()
    for _ in range(400):
        base = np.array([generator.permutation([1, 1, 0, 0]) for _ in range(6)]).T
        if base.any(axis=1).all():
            protograph = Protograph(base, [0] * generator.integers(2))
            pairs.add((canonical(protograph), brute_force(protograph)))
    assert len(pairs) == len({form for form, _ in pairs}) == len({form for _, form in pairs}) > 30


@given(st.integers(2, 9), st.integers(0, 2**32))
def test_order_does_not_matter(checks, seed):
    generator = np.random.default_rng(seed)
    repeated = np.tile(generator.integers(1, 3, (checks, 1)), generator.integers(1, 3))
    protograph = Protograph(
        np.hstack((repeated, accumulator(checks)[generator.permutation(checks)], accumulator(checks))), [0]
    )
    assert canonical(shuffled(protograph, generator)) == canonical(protograph)


@pytest.mark.parametrize("base", [np.ones((16, 32)), np.hstack([np.eye(24)] * 3), np.hstack([accumulator(32)] * 2)])
def test_highly_symmetric_matrices_finish(base):
    assert canonical(shuffled(Protograph(base), np.random.default_rng(0))) == canonical(Protograph(base))


def test_one_ring_differs_from_two_although_all_degrees_agree():
    two = np.kron(np.eye(2), accumulator(3))
    forms = {canonical(Protograph(np.hstack((np.ones((6, 1)), ring)))) for ring in (accumulator(6), two)}
    assert len(forms) == 2
