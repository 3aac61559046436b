import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import design
from design.codes.analysis.words.enumeration import SPREAD, lightest_words, weight_counts
from design.codes.analysis.words.single_symbols import lightest_single, sparse_encoders
from design.codes.construction.encoder import Encoder
from design.codes.construction.lifting import lift
from design.codes.matrix import ParityCheckMatrix
from search_spaces.protograph import Protograph
from tests.known import protograph


@given(st.integers(0, 2**32), st.sampled_from([2, 3, 5]))
def test_a_small_codes_light_words_are_those_of_brute_force(seed, p):
    generator = np.random.default_rng(seed)
    matrix = ParityCheckMatrix.from_dense(generator.integers(p, size=(7, 12)) * (generator.random((7, 12)) < 0.6), p)
    encoder = Encoder(matrix)
    weights = np.count_nonzero(encoder.encode(list(itertools.product(range(p), repeat=encoder.dimension))[1:]), axis=1)
    found = lightest_words(matrix, encoder)
    counts = weight_counts(found)
    assert not matrix.syndrome(found.toarray()).any()
    assert counts[weights.min()] == (weights == weights.min()).sum() // (p - 1)
    assert all(w <= weights.min() + SPREAD and n <= (weights == w).sum() // (p - 1) for w, n in counts.items())


def test_the_words_of_a_long_cycle_code_are_its_shortest_cycles():
    """With degree-2 columns alone, a binary word is a cycle of the graph whose nodes are the checks."""
    matrix = lift(Protograph([[2, 2]]), 2, 6000, "random")
    ends = matrix.rows[np.argsort(matrix.columns, kind="stable")].reshape(-1, 2)
    neighbours = [[] for _ in range(matrix.checks)]
    for column, (a, b) in enumerate(ends):
        neighbours[a].append((b, column))
        neighbours[b].append((a, column))

    def cycles(start, at, columns, visited, room):
        for node, column in neighbours[at]:
            if node == start and column not in columns:
                yield columns | {column}
            elif node > start and node not in visited and room > 1:
                yield from cycles(start, node, columns | {column}, visited | {node}, room - 1)

    counts = weight_counts(lightest_words(matrix))
    room = min(counts) + 1  # heavier words may also be two cycles
    lengths = [len(each) for each in {c for s in range(matrix.checks) for c in cycles(s, s, frozenset(), {s}, room)}]
    assert min(lengths) == min(counts)
    assert [counts.get(weight, 0) for weight in (room - 1, room)] == [lengths.count(room - 1), lengths.count(room)]


@pytest.mark.parametrize(
    ("name", "weight", "count"),
    [("WIMAX_288_576.alist", 13, 24), ("CCSDS_64_128.alist", 14, 16), ("tanner.qc", 20, None)],
)
def test_published_minimum_distances(samples, name, weight, count):
    facts = design.to_json(design.inspect(samples / name))
    assert facts["lowest_weight"] == min(map(int, facts["light_words"])) == weight
    assert count in (None, facts["light_words"][str(weight)])


def test_heavy_columns_do_not_hide_the_light_words():
    """Its columns of degree 2 and 3 have a word of weight 15."""
    matrix = lift(protograph("30111001/31011100/31100110/21110011"), 2, 2400)
    words = lightest_words(matrix, effort=0.25)
    assert min(weight_counts(words)) <= 15
    assert not matrix.syndrome(words.toarray()).any()


@given(st.integers(0, 2**32), st.sampled_from([2, 3, 7]))
def test_the_lightest_word_of_one_symbol_is_that_of_encoding_them_all(seed, p):
    generator = np.random.default_rng(seed)
    dense = generator.integers(1, p, size=(20, 45)) * (generator.random((20, 45)) < 0.2)
    encoder = Encoder(ParityCheckMatrix.from_dense(dense, p))
    weights = np.count_nonzero(encoder.encode(np.eye(encoder.dimension)), axis=1)
    assert np.count_nonzero(lightest_single(encoder)) == weights.min()


def test_a_run_along_a_long_accumulator_is_found():
    checks, symbols = 8000, np.arange(4000)
    spans = np.where(symbols == 2345, 40, 900)
    starts = np.random.default_rng(0).integers(checks - 1900, size=symbols.size)
    rows = np.r_[starts, starts + spans, starts + spans + 1 + symbols % 7, starts + 2 * spans + 1 + symbols % 7]
    rows, columns = np.r_[rows, :checks, 1:checks], np.r_[np.tile(symbols, 4), 4000 + np.r_[:checks, : checks - 1]]
    matrix = ParityCheckMatrix.from_entries(2, (checks, 12_000), rows, columns, np.ones(rows.size))
    assert np.count_nonzero(lightest_single(Encoder(matrix))) == 81


def test_an_accumulator_that_holds_the_message_is_searched_too():
    matrix = lift(protograph("24"), 251, 1200, "random", "random")
    assert matrix.information.tolist() == list(range(600))
    assert [each.gap <= 1 for each in sparse_encoders(Encoder(matrix))] == [False, True]
