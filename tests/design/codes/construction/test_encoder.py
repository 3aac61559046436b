import galois
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from design.codes.construction.encoder import Encoder
from design.codes.matrix import ParityCheckMatrix
from search_spaces.errors import InputError


@given(st.sampled_from([2, 3, 251]), st.integers(1, 20), st.integers(1, 70), st.floats(0.05, 1), st.integers(0, 2**32))
def test_any_matrix_encodes_with_the_rank_that_galois_finds(p, checks, length, density, seed):
    generator = np.random.default_rng(seed)
    dense = generator.integers(p, size=(checks, length)) * (generator.random((checks, length)) < density)
    dense[:, generator.integers(length) :] *= generator.integers(2, size=(checks, 1))
    dense = np.vstack((dense, generator.integers(p, size=(generator.integers(4), checks)) @ dense % p))
    encoder = Encoder(ParityCheckMatrix.from_dense(dense, p))
    assert encoder.rank == np.linalg.matrix_rank(galois.GF(p, compile="python-calculate")(dense))
    messages = generator.integers(p, size=(4, encoder.dimension))
    words = encoder.encode(messages)
    assert not (dense @ words.T % p).any()
    assert (words[:, encoder.information] == messages).all()


def test_stated_information_positions_are_used_or_refused():
    matrix = ParityCheckMatrix.from_dense([[1, 2, 1, 0], [2, 4, 0, 1]], 5)
    assert Encoder(matrix.with_information([1, 3])).encode([4, 2])[[1, 3]].tolist() == [4, 2]
    with pytest.raises(InputError, match="information positions"):
        Encoder(matrix.with_information([2, 3]))
