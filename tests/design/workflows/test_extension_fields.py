"""Each workflow on a code whose symbols have several digits, or whose channel takes whole symbols."""

import math
from pathlib import Path

import numpy as np
import optuna
import pytest

import design
from design.channels.registry import as_channel
from design.codes.analysis.cycles import girth
from design.codes.construction.lifting import lift
from design.codes.decoding.counts import WRONG_SYMBOLS
from design.codes.decoding.spec import DecoderSpec
from design.codes.sizes import Size
from search_spaces.protograph import Protograph
from tests.known import agree

BINARY = {"p": 2, "q": 16, "channel": "awgn", "ebn0": True}
QUICK = {"trials": 2, "effort": 0.02, "target_fer": 0.05, "precision": 0.02}


def cycle_code(p, digits, length):
    return lift(Protograph([[2, 2]], digits=digits), p, Size(length, length // 2))


@pytest.mark.parametrize(("columns", "best"), [(10, 6), (16, 8), (60, 10)])
def test_a_small_graph_gets_a_high_girth(columns, best):
    """The least 4-regular graphs of girth 3, 4 and 5 have 5, 8 and 19 nodes. Our girth counts each edge twice."""
    assert girth(cycle_code(2, 4, 4 * columns)) >= best


def test_a_codeword_passes_the_checks_of_the_image():
    matrix = cycle_code(2, 4, 64)
    design.export(matrix, "image.alist", image=True)
    image = design.read_matrix("image.alist")
    word = design.encode(matrix, np.arange(8))
    assert (image.shape, image.q) == ((32, 64), 2)
    assert word.any() and not image.syndrome(matrix.to_digits(word)).any()


def test_a_key_of_whole_symbols_is_recovered_from_its_syndrome():
    matrix, generator = cycle_code(4, 1, 400), np.random.default_rng(0)
    key, pmf = generator.integers(4, size=400), [0.97, 0.01, 0.01, 0.01]
    heard = key ^ generator.choice(4, 400, p=pmf)
    assert (heard != key).any()
    assert (design.decode(matrix, heard, pmf, syndrome=matrix.syndrome(key)).words == key).all()


def test_whole_symbols_have_the_capacities_and_thresholds_of_the_textbook():
    entropy = -0.9 * math.log2(0.9) - 0.1 * math.log2(0.1 / 3)
    assert design.capacity(0.1, p=4, channel="qsc").points[0]["capacity"] == pytest.approx(2 - entropy)
    assert design.threshold("3 3", p=8, channel="erasure").threshold == pytest.approx(0.4294, abs=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize(("channel", "p", "q", "step"), [("awgn", 2, 16, 0.2), ("gaussian", 3, 9, 0.2)])
def test_a_long_code_fails_before_its_threshold_and_decodes_past_it(channel, p, q, step):
    found = design.threshold("3 2", p=p, q=q, channel=channel, method="de")
    decoder = DecoderSpec("layered", 200).build(lift(found.protograph, p, 48_000, "random", "random"))
    laws = (as_channel(channel).law(p, found.threshold + each) for each in (-step, step))
    before, past = (decoder.decode_noise(law, 0, 0, 8)[:, WRONG_SYMBOLS] for law in laws)
    assert before.min() > 500 and past.max() < 50


@pytest.mark.slow
@pytest.mark.parametrize("extra", [{}, {"decoder": "min-sum"}, {"fading": "rayleigh"}], ids=str)
def test_real_signals_lose_the_frames_that_a_simulation_does(extra):
    code = design.add("2 2", p=3, q=9)
    asked = {"length": 48, "iterations": 20, "max_frames": 2000, "max_errors": 2000} | extra
    (sent,), (simulated,) = (verb(code, 19, **asked).points for verb in (design.link, design.simulate))
    assert 0.02 < sent.fer < 0.8 and agree(sent, simulated)


@pytest.mark.slow
def test_a_rare_event_estimate_agrees_with_a_count():
    asked = {"channel": "awgn", "ebn0": True, "max_errors": 60, "max_frames": 10**6}
    counted, estimated = (
        design.simulate(cycle_code(2, 4, 64), 4, rare=rare, **asked).points[0] for rare in (False, True)
    )
    assert counted.fer < 3e-3 and agree(counted, estimated)


@pytest.mark.slow
def test_improving_keeps_the_field_and_beats_random_labels():
    plain = lift(Protograph([[2, 2]], digits=4), 2, Size(96, 48), labels="random")
    result = design.improve(plain, channel="awgn", ebn0=True, at=4, effort=0.2)
    assert result.matrix.q == 16 and result.after.fer_high < result.before.fer_low


@pytest.mark.slow
def test_a_study_searches_several_fields_and_exports_its_winner(zpdesign):
    result = design.optimize(name="s", **BINARY | {"q": [4, 16]}, k=32, length=64, **QUICK | {"trials": 6})
    trials = optuna.load_study(study_name="s", storage="sqlite:///zpdesign.db").trials
    assert {trial.params["q"] for trial in trials} == {4, 16}
    assert {each.q for each in design.list_designs(q=result.best.q)} == {result.best.q}
    zpdesign("export", "s", "-o", "s.json")
    matrix = design.read_matrix("s.json")
    assert (matrix.q, matrix.sent_length, result.validation.length) == (result.best.q, 64, 64)
    zpdesign("vectors", "s", "--frames", 4, "-o", "vectors")
    assert f"LDPC_Q {matrix.q}" in Path("vectors/ldpc.h").read_text()


@pytest.mark.slow
def test_each_member_of_a_nested_code_counts_digits():
    result = design.optimize(p=2, q=16, channel="awgn", k=32, lengths=[48, 64], **QUICK)
    assert [design.parity_check_matrix(result.best, length=n).sent_length for n in (48, 56, 64)] == [48, 56, 64]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (("--p", 7, "--q", 64), "q must be a power of p"),
        (("--p", 2, "--q", 512), "from 2 to 256"),
        (("--p", 4, "--channel", "gaussian"), "--p 2 --q 4"),
        (("--p", 2, "--q", 64, "--k", 50, "--length", 100), "multiple of 6"),
    ],
)
def test_a_field_that_does_not_fit_is_refused(zpdesign, flags, words):
    assert words in zpdesign.refuses("optimize", *flags)
