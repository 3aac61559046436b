import numpy as np
import pytest

import design
from design.codes.construction.lifting import lift
from search_spaces.errors import InputError
from tests import known, plain

CHECK = design.ParityCheckMatrix.from_dense([[1, 1, 1]], 2)


def test_likelihoods_and_their_ratios_decode_as_the_plain_decoder_does():
    matrix, generator = lift(known.protograph("33"), 2, 96), np.random.default_rng(0)
    words = design.encode(matrix, generator.integers(2, size=(12, design.information_positions(matrix).size)))
    heard = 1 - 2 * words + 0.7 * generator.standard_normal(words.shape)
    densities = 1e-50 * np.exp(-((heard[..., None] - [1, -1]) ** 2) / (2 * 0.7**2))
    theirs = [plain.decode(matrix.to_dense(), frame, 8, layered=True) for frame in densities]
    assert ((heard < 0) != words).any(axis=1).all()
    for given in ({"likelihoods": densities}, {"llrs": 2 * heard / 0.7**2}):
        ours = design.decode(matrix, **given, iterations=8)
        assert (ours.words == [word for word, _, _ in theirs]).all()
        assert ours.iterations.tolist() == [count for _, _, count in theirs]
    assert (design.decode(matrix, likelihoods=densities[3], iterations=8).words == theirs[3][0]).all()


def test_a_syndrome_recovers_words_that_are_not_codewords():
    matrix, generator = lift(known.protograph("00102/11013/12021", [4]), 7, 400), np.random.default_rng(1)
    keys, pmf = generator.integers(7, size=(5, matrix.length)), [0.9, 0.05, 0, 0, 0, 0, 0.05]
    others = (keys + generator.choice(7, keys.shape, p=pmf)) % 7
    decoded = design.decode(matrix, others, pmf, syndrome=matrix.syndrome(keys))
    assert decoded.converged.all() and (decoded.words == keys).all()
    assert not design.decode(matrix, others, pmf, iterations=20).converged.any()


def test_infinite_ratios_are_certain():
    assert design.decode(CHECK, llrs=[-np.inf, np.inf, 2.0]).words.tolist() == [1, 0, 1]


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({}, "one of these"),
        ({"received": [0, 0, 0]}, "one of these"),
        ({"llrs": [0, 0, 0], "likelihoods": np.ones((3, 2))}, "one of these"),
        ({"llrs": [0, np.nan, 0]}, "NaN"),
        ({"llrs": [[0, 0, 0], [0]]}, "one length"),
        ({"likelihoods": np.ones((2, 3))}, "2 values each"),
        ({"likelihoods": np.zeros((3, 2))}, "above zero"),
        ({"likelihoods": -np.ones((3, 2))}, "not negative"),
        ({"llrs": [0, 0, 0], "syndrome": [0, 1]}, "1 symbols"),
        ({"llrs": [0, 0, 0], "syndrome": [2]}, "from 0 to 1"),
    ],
)
def test_bad_frames_are_refused(given, cause):
    with pytest.raises(InputError, match=cause):
        design.decode(CHECK, **given)
