import numpy as np
import pytest

import design
from design.channels.additive import AdditiveNoise
from design.channels.branches import branches
from design.channels.kinds.gaussian import Gaussian
from design.codes.construction.encoder import Encoder
from design.codes.construction.lifting import lift
from design.codes.decoding.counts import Counts, clopper_pearson
from design.codes.decoding.spec import USUAL_DECODER, DecoderSpec
from design.codes.matrix import ParityCheckMatrix
from search_spaces.errors import InputError
from tests import known, plain


def noisy_words(matrix, pmf, frames, seed=0):
    generator, encoder = np.random.default_rng(seed), Encoder(matrix)
    words = encoder.encode(generator.integers(matrix.p, size=(frames, encoder.dimension)))
    return words, (words + generator.choice(matrix.p, words.shape, p=pmf)) % matrix.p


@pytest.mark.parametrize("schedule", ["flooding", "layered"])
@pytest.mark.parametrize("p", [2, 7, 37, 83, 251])
def test_decisions_match_the_plain_decoder(p, schedule):
    matrix = lift(known.protograph("00102/11013/12021", [4]), p, 48)
    generator = np.random.default_rng(p)
    words, _ = noisy_words(matrix, np.ones(p) / p, 20)
    scores = generator.normal(size=(*words.shape, p)) + (1.4 + np.log(p) / 2.4) * np.eye(p)[words]
    soft = np.exp(2 * (scores - scores.max(axis=2, keepdims=True)))
    soft[:, matrix.punctured] = generator.uniform(0.9, 1, (20, matrix.punctured.size, p))
    ours = DecoderSpec(schedule, 6).build(matrix).decode_inputs(soft)
    theirs = [plain.decode(matrix.to_dense(), frame, 6, schedule == "layered") for frame in soft]
    assert any(passed and count > 2 for _, passed, count in theirs)
    assert np.mean(ours.words == [word for word, _, _ in theirs]) > 0.995
    assert ours.iterations.tolist() == [count for _, _, count in theirs]


@pytest.mark.parametrize(
    ("p", "base", "length", "pmf"),
    [(2, "33", 24, [0.9, 0.1]), (7, "32", 60, [0.72, 0.2, 0, 0, 0.03, 0, 0.05]), (2, "22", 8, [0.8, 0.2])],
)
def test_random_codewords_and_the_zero_word_agree_even_with_ties(p, base, length, pmf):
    matrix = lift(known.protograph(base), p, length)
    decoder, (words, received) = DecoderSpec(iterations=30).build(matrix), noisy_words(matrix, pmf, 4000)
    low, high = clopper_pearson(
        int((decoder.decode(received, AdditiveNoise(pmf)).words != words).any(axis=1).sum()), 4000
    )
    shortcut = Counts.of(decoder.decode_noise(AdditiveNoise(pmf), 0, 0, 40_000)).fer
    assert 0.01 < low - 0.005 < shortcut < high + 0.005


@pytest.mark.parametrize("schedule", ["flooding", "layered"])
def test_no_false_floor_with_zeros_degree_1_checks_and_high_degrees(schedule):
    matrix = lift(known.protograph("12 2 1 1 0; 12 1 1 1 1; 0 0 0 0 1"), 7, 1000)
    outcomes = (
        DecoderSpec(schedule).build(matrix).decode_noise(AdditiveNoise([0.95, 0.04, 0, 0, 0, 0, 0.01]), 0, 0, 300)
    )
    assert not outcomes[:, 1].any()


def test_a_frame_does_not_depend_on_its_neighbours_in_the_lanes():
    decoder, law = USUAL_DECODER.build(lift(known.protograph("32"), 7, 200)), next(branches(Gaussian(), 7, 1)).law(1.65)
    together = decoder.decode_noise(law, 5, 0, 60)
    assert 0 < np.count_nonzero(together[:, 1]) < 60
    assert (together[37:] == decoder.decode_noise(law, 5, 37, 23)).all()


def test_twice_the_lanes_change_no_outcome(monkeypatch):
    decoder, law = USUAL_DECODER.build(lift(known.protograph("32"), 7, 200)), next(branches(Gaussian(), 7, 1)).law(1.75)
    outcomes = []
    for is_wide in (False, True):
        monkeypatch.setattr("design.codes.decoding.decoder.has_wide_registers", lambda is_wide=is_wide: is_wide)
        outcomes.append(decoder.decode_noise(law, 5, 0, 1000))
    assert outcomes[0][:, 1].any() and np.array_equal(*outcomes)


def test_punctured_symbols_may_be_left_out_and_are_recovered():
    matrix, law = lift(known.protograph("00102/11013/12021", [4]), 7, 200), Gaussian().law(7, 11)
    words, received = noisy_words(matrix, law.probabilities, 1)
    decoded = design.decode(matrix, np.delete(received[0], matrix.punctured), law.probabilities)
    assert decoded.converged
    assert (decoded.words == words[0]).all()


@pytest.mark.parametrize(
    ("received", "pmf", "cause"),
    [([0, 0], [1, 0], "3 symbols"), ([0, 0, 2], [1, 0], "from 0 to 1"), ([0, 0, 0], [1, 0, 0], "2 probabilities")],
)
def test_bad_words_are_refused(received, pmf, cause):
    with pytest.raises(InputError, match=cause):
        design.decode(ParityCheckMatrix.from_dense([[1, 1, 1]], 2), received, pmf)
