"""Decoders over GF(p^m), against trying every word of each check."""

import numpy as np
import pytest

import design
from design.algebra.field import make_field
from design.channels.additive import AdditiveNoise
from design.codes.construction.lifting import lift
from design.codes.decoding.counts import Counts, clopper_pearson
from design.codes.decoding.min_sum.rule import MinSum
from design.codes.decoding.spec import SCHEDULES, DecoderSpec
from design.codes.matrix import ParityCheckMatrix
from design.codes.sizes import Size
from search_spaces.field import CHARACTERISTICS
from search_spaces.protograph import Protograph
from tests import plain

slow = pytest.mark.slow


def small_code(q, generator):
    dense = np.zeros((6, 9), int)
    for row in dense:
        columns = generator.choice(9, 3 if q < 100 else 2, replace=False)
        row[columns] = generator.integers(1, q, columns.size)
    return dense, ParityCheckMatrix.from_dense(dense, CHARACTERISTICS[q], q)


@pytest.mark.parametrize("schedule", SCHEDULES)
@pytest.mark.parametrize("q", [9, *(pytest.param(q, marks=slow) for q in (4, 8, 27, 49, 64, 121, 256))])
def test_sum_product_decides_as_brute_force_does(q, schedule):
    generator = np.random.default_rng(q)
    dense, matrix = small_code(q, generator)
    logs = 1.5 * generator.normal(size=(6, 9, q))
    decoder = DecoderSpec(schedule, 3).build(matrix)
    ours = decoder.decode_inputs(decoder.inputs(logs - logs.max(axis=-1, keepdims=True)))
    theirs = [plain.decode_logs(dense, frame, 3, schedule == "layered", make_field(q)) for frame in logs]
    assert ours.words.tolist() == [word.tolist() for word, _, _ in theirs]
    assert ours.iterations.tolist() == [count for _, _, count in theirs]


@slow
@pytest.mark.parametrize("schedule", SCHEDULES)
@pytest.mark.parametrize("q", [4, 9, 16])
def test_min_sum_decides_as_brute_force_does(q, schedule):
    generator, rule = np.random.default_rng(q), MinSum.of(message_bits=6)
    dense, matrix = small_code(q, generator)
    logs = generator.integers(-40, 0, (8, 9, q)) / 8
    logs -= logs.max(axis=-1, keepdims=True)
    decoder, (*numbers, _, step) = DecoderSpec(schedule, 4, min_sum=rule).build(matrix), rule.arithmetic
    ours = decoder.decode_inputs(decoder.inputs(logs))
    for k, costs in enumerate(np.minimum(np.rint(-logs / step), numbers[0])):
        word, passes, iterations = plain.min_sum(dense, costs, 4, schedule == "layered", *numbers, field=make_field(q))
        assert (ours.words[k].tolist(), ours.converged[k], ours.iterations[k]) == (word.tolist(), passes, iterations)


@slow
@pytest.mark.parametrize("rule", [None, MinSum.of(message_bits=6)])
def test_the_zero_word_loses_as_many_frames_as_real_codewords(rule):
    matrix, pmf = lift(Protograph([[2, 2]], digits=2), 3, Size(48, 24)), [0.88, 0.09, 0.03]
    decoder, generator = DecoderSpec(iterations=20, min_sum=rule).build(matrix), np.random.default_rng(0)
    words = design.encode(matrix, generator.integers(9, size=(4000, 12)))
    received = (matrix.to_digits(words) + generator.choice(3, (4000, 48), p=pmf)) % 3
    errors = (decoder.decode(received, AdditiveNoise(pmf)).words != words).any(axis=1).sum()
    low, high = clopper_pearson(int(errors), 4000)
    assert 0.02 < low - 0.005 < Counts.of(decoder.decode_noise(AdditiveNoise(pmf), 0, 0, 40_000)).fer < high + 0.005


def test_a_word_is_recovered_from_its_syndrome_and_noisy_digits():
    matrix, pmf = lift(Protograph([[2, 2]], digits=2), 3, Size(240, 120)), [0.96, 0.03, 0.01]
    generator = np.random.default_rng(0)
    key = generator.integers(9, size=120)
    heard = (matrix.to_digits(key) + generator.choice(3, 240, p=pmf)) % 3
    assert (matrix.from_digits(heard) != key).any()
    assert np.array_equal(design.decode(matrix, heard, pmf, syndrome=matrix.syndrome(key)).words, key)
