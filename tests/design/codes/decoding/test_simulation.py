import numpy as np
import pytest
from scipy.stats import binom, binomtest

from design.channels.additive import AdditiveNoise
from design.channels.branches import code_bits, limit
from design.channels.kinds.gaussian import Gaussian
from design.codes.analysis.bounds import normal_error_rate
from design.codes.construction.lifting import lift
from design.codes.decoding.counts import OUTCOME, Counts
from design.codes.decoding.simulation import StopRule, simulate_point
from design.codes.decoding.spec import SCHEDULES, USUAL_DECODER, DecoderSpec
from design.codes.matrix import ParityCheckMatrix
from design.runtime.parallel import Pool
from search_spaces.protograph import Protograph

REPETITION = ParityCheckMatrix.from_dense(np.eye(4, 5) + np.eye(4, 5, 1), 2)
NOISE = AdditiveNoise([0.8, 0.2])


def run(rule, jobs=1, first=0):
    return list(simulate_point(USUAL_DECODER.build(REPETITION), NOISE, 0, first, rule, Pool(jobs)))[-1]


def test_a_repetition_code_on_a_tree_errs_as_majority_voting_does():
    star = ParityCheckMatrix.from_dense(np.column_stack((np.ones(4), np.eye(4))), 2)
    *_, counts = simulate_point(DecoderSpec("flooding").build(star), NOISE, 0, 0, StopRule(10**6, 10**6), Pool(1))
    assert counts.fer == pytest.approx(binom.sf(2, 5, 0.2), rel=0.015)  # 3.7 standard errors
    assert counts.undetected_errors == counts.frame_errors == counts.symbol_errors / 5


def test_runs_stop_at_an_exact_frame_and_add_up_whatever_the_jobs():
    whole = run(StopRule(10**6, 200))
    assert whole.frame_errors == 200
    assert whole == run(StopRule(10**6, 200), jobs=3)
    assert whole == run(StopRule(1001, 10**6)) + run(StopRule(whole.frames - 1001, 10**6), jobs=2, first=1001)


def test_a_timeout_ends_an_endless_run():
    assert run(StopRule(10**12, 10**12, 0.3)).frames < 10**9


def test_a_timeout_counts_the_slow_frames_under_way():
    decoder, law = DecoderSpec(iterations=3000).build(lift(Protograph([[3, 3]]), 7, 400)), Gaussian().law(7, 6.7)
    *_, cut = simulate_point(decoder, law, 0, 0, StopRule(10**6, 10**6, 0.001), Pool(1))
    assert cut.frames >= decoder.width
    assert cut.frame_errors > 0
    assert cut == Counts.of(decoder.decode_noise(law, 0, 0, cut.frames))
    late = decoder.decode_noise(law, 0, 0, 3 * decoder.width, np.ones(1, bool))
    assert (late[:, 0] > 0).tolist() == [True] * decoder.width + [False] * 2 * decoder.width


def test_a_decoder_that_decodes_differently_has_a_new_name():
    matrix = ParityCheckMatrix.from_dense(np.hstack([np.eye(30, k=k) + 3 * np.eye(30, k=-k - 1) for k in range(3)]), 7)
    runs = (DecoderSpec(schedule).build(matrix).decode_noise(Gaussian().law(7, 9), 1, 0, 500) for schedule in SCHEDULES)
    assert (USUAL_DECODER.name, [run[:, OUTCOME].sum(axis=0).tolist() for run in runs]) == (
        "sum-product 1",
        [[86741, 3861, 68], [86253, 3843, 72]],
    )


@pytest.mark.parametrize("errors", [0, 3, 200])
def test_intervals_are_clopper_and_pearsons(errors):
    rates = Counts(200, errors, 0, 5 * errors, 25 * errors, 200).rates(100)
    assert (rates["fer_low"], rates["fer_high"]) == pytest.approx(tuple(binomtest(errors, 200).proportion_ci()))
    assert rates["ser_low"] <= rates["ser"] < rates["ser_high"]


def test_the_symbol_error_interval_covers_bursty_errors():
    generator, covered = np.random.default_rng(0), 0
    for _ in range(300):
        wrong = (generator.random(600) < 0.05) * generator.integers(1, 200, 600)
        rates = Counts.of(np.column_stack((np.ones(600), wrong, np.zeros(600)))).rates(1000)
        covered += rates["ser_low"] <= 0.005 <= rates["ser_high"]
    assert 275 <= covered < 300


@pytest.mark.parametrize(("length", "gap"), [(1024, 0.71), (10_000, 0.23)])
def test_the_normal_approximation(length, gap):
    bits = code_bits(7, 0.5)
    edge = limit(Gaussian(), 7, bits) + gap
    before, after = (normal_error_rate(Gaussian().law(7, edge + step), length, bits) for step in (-0.006, 0.006))
    assert before > 1e-3 > after
