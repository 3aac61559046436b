"""Min-sum against brute force, real codewords and published curves."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import ndtr

import design
from design.channels.amplitudes import Amplitudes
from design.codes.construction.lifting import lift
from design.codes.construction.positions import systematic_encoder
from design.codes.decoding.counts import Counts
from design.codes.decoding.min_sum.rule import MinSum
from design.codes.decoding.spec import SCHEDULES, DecoderSpec
from design.codes.matrix import ParityCheckMatrix
from design.codes.sizes import Size
from tests import known, plain

pytestmark = pytest.mark.slow

RULES = {
    "bytes": MinSum.of(message_bits=6),
    "cramped": MinSum.of(offset=1, scale=0.7, message_bits=4, sum_bits=4, llr_step=0.7),
    "words": MinSum.of(scale=0.825, message_bits=10, sum_bits=16, llr_step=1 / 16),
    "floats": MinSum.of(offset=0.25, scale=0.5),
}


def built(matrix, rule, **spec):
    return DecoderSpec(min_sum=RULES[rule], **spec).build(matrix)


@pytest.mark.parametrize("p", [2, 5, 37])
@pytest.mark.parametrize("rule", ["bytes", "cramped", "floats", "words"])
@given(seed=st.integers(0, 10**6), schedule=st.sampled_from(SCHEDULES))
def test_words_and_iterations_are_those_of_brute_force(p, rule, seed, schedule):
    generator, dense = np.random.default_rng(seed), np.zeros((6, 9), int)
    for row in dense:
        columns = generator.choice(9, generator.integers(1, 4 if p > 5 else 6), replace=False)
        row[columns] = generator.integers(1, p, columns.size)
    logs = generator.integers(-40, 0, (3, 9, p)) / 8  # floats hold these exactly
    logs -= logs.max(axis=-1, keepdims=True)
    decoder = built(ParityCheckMatrix.from_dense(dense, p), rule, schedule=schedule, iterations=4)
    ours, (*numbers, is_whole, step) = decoder.decode_inputs(decoder.inputs(logs)), RULES[rule].arithmetic
    for k, costs in enumerate(np.minimum(np.rint(-logs / step), numbers[0]) if is_whole else -logs):
        rounding = np.floor if is_whole else lambda values: values.round(7)
        word, passes, iterations = plain.min_sum(dense, costs, 4, schedule == "layered", *numbers, rounding)
        assert (ours.words[k].tolist(), ours.converged[k], ours.iterations[k]) == (word.tolist(), passes, iterations)


@pytest.mark.parametrize(("p", "spacing"), [(2, 2.9), (5, 2.35)])
def test_the_zero_word_loses_as_many_frames_as_real_codewords_though_ties_are_common(p, spacing):
    matrix, generator = lift(known.protograph("32"), p, Size(60, 30)), np.random.default_rng(0)
    decoder = DecoderSpec(iterations=5, min_sum=MinSum.of(0, 1, 3, llr_step=2.5)).build(matrix)
    words = systematic_encoder(matrix).encode(generator.integers(p, size=(20_000, 30)))
    cosets = generator.integers(p, size=words.shape)
    heard = spacing * ((words + cosets) % p) + generator.standard_normal(words.shape)
    logs = -((heard[..., None] - spacing * ((np.arange(p) + cosets[..., None]) % p)) ** 2) / 2
    real = (decoder.decode_inputs(decoder.inputs(logs - logs.max(axis=-1, keepdims=True))).words != words).any(axis=1)
    shortcut = Counts.of(decoder.decode_noise(Amplitudes(p, spacing), 0, 0, 100_000)).fer
    assert real.mean() > 0.03 and shortcut == pytest.approx(real.mean(), abs=3.5 * real.std() / np.sqrt(16_000))


@pytest.mark.parametrize("step", [0.5, 0.664, 0.83, 1.0])
def test_the_steps_do_not_beat_against_the_grid_of_the_law(step):
    """A column with no check decides by its channel value alone, and a quantised zero by a coin."""
    matrix = ParityCheckMatrix.from_dense(np.eye(1, 1001, dtype=int), 2)
    decoder = DecoderSpec(iterations=1, min_sum=MinSum.of(0, 1, 6, llr_step=step)).build(matrix)
    counts = Counts.of(decoder.decode_noise(Amplitudes(2, 2.0), 0, 0, 40_000))
    exact = (ndtr(-1 + step / 4) + ndtr(-1 - step / 4)) / 2
    assert counts.symbol_errors / 4e7 == pytest.approx(exact, abs=3e-4)


@pytest.mark.parametrize(("p", "rule"), [(2, "bytes"), (2, "cramped"), (2, "words"), (2, "floats"), (5, "bytes")])
def test_twice_the_lanes_change_no_outcome(monkeypatch, p, rule):
    decoder, outcomes = built(lift(known.protograph("32"), p, 100), rule, iterations=8), []
    for is_wide in (False, True):
        monkeypatch.setattr("design.codes.decoding.decoder.has_wide_registers", lambda is_wide=is_wide: is_wide)
        outcomes.append(decoder.decode_noise(Amplitudes(p, 2.0), 5, 0, 1000))
    assert outcomes[0][:, 1].any() and np.array_equal(*outcomes)


@pytest.mark.parametrize(("p", "rule"), [(2, "bytes"), (2, "floats"), (5, "bytes")])
def test_a_frame_does_not_depend_on_its_neighbours(p, rule):
    decoder, law = (
        built(lift(known.protograph("32"), p, 102), rule, iterations=9),
        Amplitudes(p, 3.2 if p == 2 else 2.2),
    )
    together = decoder.decode_noise(law, 5, 0, 200)
    assert len(set(together[:, 0])) > 3
    assert (together[137:] == decoder.decode_noise(law, 5, 137, 63)).all()


def test_a_syndrome_moves_the_word_and_nothing_else():
    matrix, generator = lift(known.protograph("33"), 2, 96), np.random.default_rng(0)
    llrs, word = 3 + 2.4 * generator.standard_normal((50, 96)), generator.integers(2, size=96)
    rule = {"message_bits": 10, "iterations": 8}
    zero = design.decode(matrix, llrs=llrs, **rule)
    moved = design.decode(matrix, llrs=llrs * (1 - 2 * word), syndrome=matrix.syndrome(word), **rule)
    assert (moved.words[zero.converged] == (zero.words ^ word)[zero.converged]).all()
    assert 0.5 < zero.converged.mean() < 1


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"decoder": "sum-product", "offset": 1}, "offset must be left out"),
        ({"llr_step": 1}, "message_bits must be given"),
        ({"message_bits": 6, "sum_bits": 5}, "sum_bits must be from"),
        ({"message_bits": 3, "offset": 6}, "must leave something"),
        ({"scale": 1.5}, "scale must be"),
        ({"offset": float("nan")}, "offset must"),
        ({"judge": "bits"}, "judge must"),
    ],
)
def test_bad_arithmetic_is_refused(options, cause):
    with pytest.raises(design.InputError, match=cause):
        design.simulate("best-binary-576", 2, **options)


def test_each_decoder_keeps_its_own_counts():
    for options in ({}, {"offset": 0.5, "message_bits": 6}, {"offset": 0.6, "message_bits": 6}, {"judge": "message"}):
        design.simulate("best-binary-576", 0.123, max_frames=20, iterations=7, **options)
    curves = [each for matrix in design.show("best-binary-576").matrices for each in matrix.curves]
    assert {each.decoder: each.points[0].frames for each in curves if each.iterations == 7} == {
        "sum-product 1": 20,
        "min-sum 1, offset 0.5, 6-bit messages, 8-bit sums, step 0.5": 40,
        "sum-product 1, message errors": 20,
    }


@pytest.mark.parametrize(("channel", "at"), [("awgn", 3), ("erasure", 0.3)])
@pytest.mark.parametrize("decoder", ["sum-product", "min-sum"])
def test_judging_the_message_ignores_the_parity(channel, at, decoder):
    pair = ParityCheckMatrix.from_dense([[1, 1]], 2)
    rule = {"channel": channel, "decoder": decoder, "max_frames": 2000, "max_errors": 2000}
    word, message = (design.simulate(pair, at, judge=each, **rule).points[0] for each in ("word", "message"))
    assert word.symbol_errors > 1.5 * message.symbol_errors > 0 and message.ser == message.fer


@pytest.mark.parametrize(("p", "at"), [(2, 4.4), (5, 10.15)])
def test_an_estimate_agrees_with_a_count(p, at):
    matrix, channel = lift(known.protograph("42"), p, Size(200, 100)), "awgn" if p == 2 else "gaussian"
    rule = {"channel": channel, "message_bits": 6, "iterations": 10, "judge": "message", "max_frames": 10**7}
    count, estimate = (design.simulate(matrix, at, rare=rare, **rule).points[0] for rare in (False, True))
    assert count.fer < 1e-3 and estimate.fer == pytest.approx(count.fer, rel=0.4)


FIVE_G = {"circulant": 64, "puncture": "blocks:1,2", "k": 512, "length": 1024, "iterations": 10}
LONG_FIVE_G = FIVE_G | {"circulant": 288, "k": 6144, "length": 12288}


@pytest.mark.parametrize(
    ("name", "options", "at", "published"),
    [
        ("5G_bg2.csv", FIVE_G | {"offset": 0.5}, 2.25, 1.14e-3),
        ("5G_bg1.csv", LONG_FIVE_G | {"message_bits": 10, "sum_bits": 16, "llr_step": 1 / 16}, 1.5, 7.04e-3),
        ("WIMAX_288_576.alist", {"scale": 0.825, "iterations": 100}, 2.5, 6.36e-4),
        ("10GBPS-ETHERNET_1723_2048.alist", {"scale": 0.5, "iterations": 30, "schedule": "flooding"}, 3.75, 4.47e-3),
    ],
)
def test_the_curves_of_aff3ct_come_out(samples, name, options, at, published):
    """Theirs have 100 errors a point and ours 200, so three standard errors are 37%."""
    rule = {"p": 2, "ebn0": True, "judge": "message", "max_errors": 200, "max_frames": 10**6}
    assert design.simulate(samples / name, at, **rule, **options).points[0].fer == pytest.approx(published, rel=0.37)


def test_a_plot_names_the_decoder_and_leaves_out_the_threshold_of_sum_product():
    design.simulate(
        design.add("3 3", p=2, channel="erasure", name="ours"),
        0.3,
        length=100,
        max_frames=8,
        iterations=2,
        message_bits=6,
    )
    plot = design.plot_waterfall("ours", length=100)
    (label, threshold, *_), *_ = plot.rows
    assert "6-bit messages" in label and threshold is None
    plot.render("png")
    assert plot.figure.legends[0].get_window_extent().x0 >= 0
