import itertools

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.csgraph import shortest_path

from design.codes.analysis.report import report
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
