import itertools

import numpy as np
from design.codes.analysis.low_weight import lightest_word
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.csgraph import shortest_path

from design.codes.analysis.report import report
from design.codes.construction.encoder import Encoder
from design.codes.matrix import ParityCheckMatrix


def cycles_by_brute_force(pattern, size):
    walks = sum(
        np.prod([pattern[rows[k], columns[k]] * pattern[rows[k], columns[k - 1]] for k in range(size)])
        for columns in itertools.combinations(range(pattern.shape[1]), size)
        for rows in itertools.permutations(range(pattern.shape[0]), size)
    )
    return walks // 2 if size == 2 else walks


def girth_by_brute_force(pattern):
    lengths = []
    for row, column in np.argwhere(pattern):
        graph = np.zeros((sum(pattern.shape),) * 2)
        graph[: len(pattern), len(pattern) :] = pattern
        graph[row, len(pattern) + column] = 0
        lengths.append(shortest_path(graph, directed=False, indices=row)[len(pattern) + column] + 1)
    return min((length for length in lengths if length < np.inf), default=None)


@given(st.floats(0.2, 0.7), st.integers(0, 2**32))
def test_cycles_and_girth_match_brute_force(density, seed):
    pattern = (np.random.default_rng(seed).random((5, 7)) < density).astype(int)
    found = report(ParityCheckMatrix.from_dense(pattern, 2))
    assert (found.cycles_4, found.cycles_6) == (cycles_by_brute_force(pattern, 2), cycles_by_brute_force(pattern, 3))
    assert found.girth == girth_by_brute_force(pattern)


def test_long_girths():
    ring = np.eye(9, dtype=int) + np.roll(np.eye(9, dtype=int), 1, axis=1)
    chord = np.eye(9, dtype=int)[:, [0]] + np.eye(9, dtype=int)[:, [4]]
    assert [report(ParityCheckMatrix.from_dense(m, 2)).girth for m in (ring, np.hstack((ring, chord)))] == [18, 10]


@given(st.integers(0, 2**32))
def test_the_lightest_word_of_a_small_code_is_the_minimum_distance(seed):
    generator = np.random.default_rng(seed)
    matrix = ParityCheckMatrix.from_dense(generator.integers(3, size=(7, 12)) * (generator.random((7, 12)) < 0.6), 3)
    encoder = Encoder(matrix)
    words = encoder.encode(list(itertools.product(range(3), repeat=encoder.dimension))[1:])
    word = lightest_word(matrix, encoder)
    assert not matrix.syndrome(word).any()
    assert np.count_nonzero(word) == np.count_nonzero(words, axis=1).min()
