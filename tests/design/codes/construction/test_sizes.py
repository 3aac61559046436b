"""Exact sizes, checked on dense matrices."""

import itertools

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import design
from design.algebra.elimination import row_reduce
from design.algebra.field import make_field
from design.codes.analysis.cycles import girth
from design.codes.construction.cutting import cut, eliminated
from design.codes.construction.editor import Editor
from design.codes.construction.lifting import GirthError, lift
from design.codes.matrix import ParityCheckMatrix
from design.codes.sizes import Size
from search_spaces.errors import InputError
from search_spaces.moves import crowding
from tests.known import PAPER_IRA, protograph

RAPTOR = design.Protograph(
    [[2, 1, 1, 1, 1, 0, 0], [1, 2, 1, 1, 1, 0, 0], [1, 1, 0, 1, 0, 1, 0], [2, 0, 1, 0, 0, 0, 1]], [0]
)
BASES = [protograph("42"), protograph(PAPER_IRA), protograph("3332"), RAPTOR]
WITHOUT_CORE = [protograph(each) for each in ("33", "44", "333", "1111/1111/1111", "3111/1321", "2201/0223")]


def rank(dense, p):
    return row_reduce(dense.astype(np.int32), make_field(p))[1].size


def sent_words(matrix):
    """By trying every word."""
    words = np.array(list(itertools.product(range(matrix.p), repeat=matrix.length)))
    kept = ~matrix.syndrome(words).any(axis=1) & ~words[:, matrix.shortened].any(axis=1)
    return {tuple(word) for word in words[kept][:, matrix.sent]}


@given(
    st.sampled_from(BASES + WITHOUT_CORE),
    st.sampled_from([2, 3, 7]),
    st.integers(120, 300),
    st.integers(-6, 6),
    st.sampled_from([("peg", None), ("qc", None), ("qc", 4), ("qc", 6)]),
)
def test_a_lifting_has_the_very_size_with_its_message_first(base, p, length, more, how):
    k = int(length * base.rate) + more
    matrix = lift(base, p, Size(length, k, how[1]), how[0])
    dense = np.delete(matrix.to_dense(), matrix.shortened, axis=1)
    assert dense.shape[1] - matrix.punctured.size == length and dense.shape[1] - len(dense) == k
    assert rank(dense[:, k:], p) == len(dense)
    assert matrix.information.tolist() == list(range(k))
    assert how[1] in (None, matrix.circulant)


@pytest.mark.parametrize(("base", "p", "removed"), [("33", 2, 0), ("44", 3, 0), ("44", 2, 1)])
@pytest.mark.parametrize("construction", ["peg", "qc"])
def test_an_edge_is_removed_only_where_the_degrees_forbid_full_rank(base, p, removed, construction):
    matrix = lift(protograph(base), p, Size(960, 480), construction)
    assert matrix.edges == 960 * int(base[0]) - removed * matrix.circulant
    assert rank(matrix.to_dense()[:, 480:], p) == 480 and girth(matrix) >= 6


def test_with_one_block_a_column_the_binary_parity_is_the_standards():
    base = np.hstack([np.ones((6, 6), int) - np.eye(6, dtype=int), np.eye(6, dtype=int) + np.roll(np.eye(6), 1, 1)])
    parity = lift(design.Protograph(base), 2, Size(480, 240, 40), "qc").to_dense()[:, 240:].reshape(6, 40, 6, 40)
    assert parity.any(axis=(1, 3))[:, 0].tolist() == [1, 0, 0, 1, 0, 1]
    assert (parity.any(axis=(1, 3))[:, 1:] == (np.eye(6) + np.eye(6, k=1))[:, 1:]).all()
    assert (parity[0, :, 0] == parity[5, :, 0]).all()


@pytest.mark.parametrize(("construction", "least"), [("peg", 6), ("qc", 6), ("peg", 8), ("qc", 8)])
def test_a_girth_is_reached_or_refused(construction, least):
    base = protograph("21111100/11210110/12110011/11121001")
    length = {6: 320, 8: 2400}[least]
    assert girth(lift(base, 2, Size(length + 3, length // 2, None, least), construction)) >= least
    with pytest.raises(GirthError, match="at most 4"):
        lift(base, 2, Size(32, 16, None, least), construction)


@given(st.lists(st.lists(st.integers(0, 2), min_size=3, max_size=3), min_size=2, max_size=2), st.sampled_from([6, 8]))
def test_crowding_counts_the_walks_that_never_turn_back(rows, least):
    edges = [(i, 2 + j) for (i, j), count in np.ndenumerate(rows) for _ in range(count)]
    ends = np.eye(5, dtype=int)
    walks = [(node, node, None) for node in range(5)]
    for _ in range(least // 2 - 1):
        walks = [
            (start, sum(edge) - at, k)
            for start, at, last in walks
            for k, edge in enumerate(edges)
            if at in edge and k != last
        ]
        for start, at, _ in walks:
            ends[start, at] += 1
    assert crowding(np.array(rows), least) == ends.max()


@given(st.integers(0, 10**6), st.sampled_from([2, 3]))
def test_removing_shortened_and_punctured_columns_leaves_the_same_code(seed, p):
    generator = np.random.default_rng(seed)
    dense = generator.integers(1, p, (3, 7)) * (generator.random((3, 7)) < 0.5)
    assume(dense.any(axis=0).all())
    matrix = ParityCheckMatrix.from_dense(dense, p).with_shortened([1]).with_punctured([4, 6])
    assert sent_words(eliminated(matrix.reduced, matrix.reduced.punctured)) == sent_words(matrix)
    copy = ParityCheckMatrix.from_bytes(matrix.to_bytes())
    assert (copy.shortened.tolist(), copy.punctured.tolist(), copy.digest) == ([1], [4, 6], matrix.reduced.digest)


def test_cutting_drops_whole_blocks_of_idle_checks_and_punctures_the_rest():
    mother = lift(RAPTOR, 2, Size(192, 96, 16), "qc")
    code = cut(mother, 90, 160)
    assert (code.shape, code.circulant, code.shortened.tolist()) == ((112, 208), 16, list(range(90, 96)))
    assert code.punctured.tolist() == [*range(32), *range(198, 208)]
    for k, length, cause in ((97, None, "from 1 to 96"), (90, 187, "from 91 to 186"), (90, 90, "from 91")):
        with pytest.raises(InputError, match=cause):
            cut(mother, k, length)


@pytest.mark.parametrize("construction", ["peg", "qc"])
def test_editing_keeps_the_degrees_and_the_parity(construction):
    matrix = lift(protograph(PAPER_IRA), 7, Size(192, 96), construction)
    editor = Editor(matrix, 0)
    assert editor.sized().digest == matrix.digest
    for edge in np.flatnonzero(~editor.fixed)[::3]:
        editor.move(int(edge))
    before, after = matrix.to_dense(), editor.sized().to_dense()
    assert (before != after).any() and (before[:, 96:] == after[:, 96:]).all()
    for axis in (0, 1):
        assert (np.count_nonzero(before, axis) == np.count_nonzero(after, axis)).all()
