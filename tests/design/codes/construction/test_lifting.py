import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from design.algebra.elimination import row_reduce
from design.algebra.field import make_field
from design.codes.analysis.cycles import girth, short_cycles
from design.codes.analysis.folding import fold
from design.codes.analysis.words.neighbourhoods import lightest_word
from design.codes.construction.encoder import Encoder
from design.codes.construction.lifting import CONSTRUCTIONS, LABELS, lift
from design.codes.matrix import ParityCheckMatrix
from search_spaces.canonical import canonical
from search_spaces.errors import InputError
from search_spaces.field import PRIMES
from search_spaces.paper import PAPER_IRA
from tests import known

FAMILIES = [
    known.protograph("42"),
    PAPER_IRA,
    known.protograph("00102/11013/12011", [4]),
    known.protograph("00102/11013/12021", [4]),
    known.protograph("33"),
    known.protograph("22352"),
]


@given(
    st.sampled_from(FAMILIES),
    st.sampled_from(PRIMES),
    st.integers(50, 300),
    st.sampled_from(CONSTRUCTIONS),
    st.sampled_from(LABELS),
    st.integers(0, 99),
)
def test_a_lifting_has_the_protographs_edges_and_encodes(protograph, p, length, construction, labels, seed):
    matrix = lift(protograph, p, length, construction, labels, seed)
    dense, factor = matrix.to_dense(), matrix.length // protograph.columns
    blocks = (dense != 0).reshape(protograph.checks, factor, protograph.columns, factor)
    assert (blocks.sum(axis=3) == np.array(protograph.base)[:, None, :]).all()
    assert (blocks.sum(axis=1) == np.array(protograph.base)[:, :, None]).all()
    assert matrix.sent_length == factor * protograph.sent_columns
    encoder = Encoder(matrix)
    messages = np.random.default_rng(seed).integers(p, size=(3, encoder.dimension))
    words = encoder.encode(messages)
    assert not (dense @ words.T % p).any()
    assert (words[:, encoder.information] == messages).all()
    stored = ParityCheckMatrix.from_bytes(matrix.to_bytes())
    assert stored.to_bytes() == lift(protograph, p, length, construction, labels, seed).to_bytes()


@pytest.mark.parametrize("p", [3, 7, 251])
@pytest.mark.parametrize("construction", CONSTRUCTIONS)
def test_the_accumulator_is_one_invertible_cycle(p, construction):
    matrix = lift(PAPER_IRA, p, 360, construction)
    assert girth(matrix, np.arange(360) >= 180) == 360
    assert row_reduce(matrix.to_dense()[:, 180:], make_field(p))[1].size == 180
    assert matrix.information.tolist() == list(range(180))


def test_a_quasi_cyclic_matrix_is_unchanged_by_shifting_every_block():
    matrix = lift(known.protograph("42"), 7, 400, "qc")
    size = matrix.circulant
    blocks = matrix.to_dense().reshape(200 // size, size, 400 // size, size)
    assert size > 10
    assert (np.roll(blocks, 1, axis=(1, 3)) == blocks).all()
    assert np.count_nonzero(blocks, axis=3).max() == 1


def test_growth_and_labels_each_remove_light_codewords():
    weights = {}
    for construction, labels in (("random", "random"), ("peg", "random"), ("peg", "optimised")):
        matrix = lift(PAPER_IRA, 7, 1000, construction, labels)
        weights[construction, labels] = np.count_nonzero(lightest_word(matrix))
    assert weights["random", "random"] < weights["peg", "random"] < weights["peg", "optimised"]
    assert short_cycles(matrix)[0] == 0


def test_a_lifting_folds_back_to_its_protograph():
    for protograph in FAMILIES:
        assert canonical(fold(lift(protograph, 3, 200))) == canonical(protograph)


@pytest.mark.parametrize(("length", "cause"), [(7, "at least 8"), (10**12, "1,000,000")])
def test_impossible_lengths_are_refused(length, cause):
    with pytest.raises(InputError, match=cause):
        lift(known.protograph("42"), 7, length)
