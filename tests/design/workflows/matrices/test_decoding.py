import numpy as np
import pytest

import design
from design.codes.construction.lifting import lift
from search_spaces.errors import InputError
from tests import known, plain

pytestmark = pytest.mark.slow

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


@pytest.mark.parametrize("schedule", ["layered", "flooding"])
@pytest.mark.parametrize("size", [np.int8(127), 50.0, 100.0, 1000.0, 1e300, np.inf])
def test_one_wrong_bit_is_corrected_however_sure_it_is(size, schedule):
    matrix = lift(known.protograph("33"), 2, 96)
    word = design.encode(matrix, np.arange(design.information_positions(matrix).size) % 2)
    decoded = design.decode(matrix, llrs=np.where(word ^ np.eye(96, dtype=int), -size, size), schedule=schedule)
    assert decoded.converged.all() and (decoded.words == word).all()


@pytest.mark.parametrize("p", [2, 3, 7, 37])
@pytest.mark.parametrize("other", [0, 1e-40, 1e-300])
def test_a_symbol_that_the_channel_rules_out_is_corrected(p, other):
    matrix, pmf = lift(known.protograph("33"), p, 48), [1] + [other] * (p - 1)
    key = np.random.default_rng(p).integers(p, size=48)
    received = (key + np.eye(48, dtype=int)) % p
    assert (design.decode(matrix, received, pmf, syndrome=matrix.syndrome(key)).words == key).all()
    assert not design.decode(matrix, likelihoods=plain.likelihoods(np.eye(48, dtype=int), pmf)).words.any()


def test_noisy_frames_scaled_to_int8_decode_as_with_no_clipping():
    matrix, generator = lift(known.protograph("33"), 2, 48), np.random.default_rng(0)
    llrs = np.clip(60 * (1 + 0.65 * generator.standard_normal((40, 48))), -128, 127).astype(np.int8)
    theirs = [plain.decode_logs(matrix.to_dense(), np.outer(frame, [0.5, -0.5]), 10, True)[0].any() for frame in llrs]
    ours = design.decode(matrix, llrs=llrs, iterations=10).words.any(axis=1)
    assert sum(theirs) < 10 and not (ours & ~np.array(theirs)).any()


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
        ({"llrs": [[0, 0, 0]] * 2, "syndrome": [[0], [0, 1]]}, "one length"),
        ({"received": [0, 0, 0], "pmf": [[1], [0, 1]]}, "2 probabilities"),
        ({"llrs": [0, 0, 0], "iterations": None}, "iterations must be a number"),
        ({"llrs": [0, 0, 0], "iterations": "5"}, "iterations must be a number"),
    ],
)
def test_bad_frames_are_refused(given, cause):
    with pytest.raises(InputError, match=cause):
        design.decode(CHECK, **given)
