import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import design
from design.codes.construction.lifting import lift
from design.codes.construction.positions import allows_message_first
from design.codes.matrix import ParityCheckMatrix
from search_spaces.protograph import Protograph


def independent(dense, p, order):
    """The columns, taken in this order, that are no combination of those before them."""
    rest, chosen = dense % p, []
    for column in order:
        if rest[:, column].any():
            row = rest[rest[:, column].argmax()]
            rest = (rest - np.outer(rest[:, column], row * pow(int(row[column]), -1, p))) % p
            chosen.append(column)
    return chosen


@settings(max_examples=150)
@given(st.sampled_from([2, 3, 7]), st.integers(1, 12), st.integers(2, 24), st.floats(0.1, 0.8), st.integers(0, 2**32))
def test_the_message_comes_first_if_it_can_and_else_is_sent_and_early(p, checks, length, density, seed):
    generator = np.random.default_rng(seed)
    dense = generator.integers(1, p, size=(checks, length)) * (generator.random((checks, length)) < density)
    dense = np.vstack((dense, generator.integers(p, size=(generator.integers(3), checks)) @ dense % p))
    punctured = sorted(generator.choice(length, generator.integers(length // 2), replace=False))
    matrix = ParityCheckMatrix.from_dense(dense, p).with_punctured(punctured)
    backwards = list(range(length))[::-1]
    parity = independent(dense, p, backwards)
    is_first = parity == backwards[: len(parity)]
    if not is_first:
        parity = independent(dense, p, punctured[::-1] + backwards)
    positions = design.information_positions(matrix)
    assert allows_message_first(matrix) == is_first
    assert positions.tolist() == sorted(set(range(length)) - set(parity))
    message = generator.integers(p, size=positions.size)
    word = design.encode(matrix, message)
    assert (word[positions] == message).all()
    assert not (dense @ word % p).any()


def test_stored_positions_stay():
    matrix = ParityCheckMatrix.from_dense([[1, 2, 1, 0], [2, 4, 0, 1]], 5).with_information([1, 3])
    assert design.information_positions(ParityCheckMatrix.from_bytes(matrix.to_bytes())).tolist() == [1, 3]
    assert allows_message_first(matrix)


@pytest.mark.parametrize(("base", "p"), [([[4, 2]], 2), ([[4, 2]], 7), ([[2, 3]], 251)])
def test_a_new_lifting_has_its_message_first(base, p):
    matrix = lift(Protograph(base), p, 60)
    parity = independent(matrix.to_dense(), p, range(59, -1, -1))
    assert matrix.information.tolist() == list(range(min(parity))) == list(range(60 - len(parity)))


def test_the_ccsds_ar4ja_code_has_its_message_first(samples):
    assert design.information_positions(design.read_matrix(samples / "AR4JA_4096_8192.qc")).tolist() == [*range(4096)]
