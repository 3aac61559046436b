import itertools

import numpy as np
import pytest
from scipy.stats import binom

import design
from design.channels.registry import as_channel
from design.codes.construction.lifting import lift
from design.codes.decoding.counts import WRONG_SYMBOLS
from design.codes.decoding.simulation import StopRule, simulate_point
from design.codes.decoding.spec import USUAL_DECODER, DecoderSpec
from design.codes.matrix import ParityCheckMatrix
from design.codes.rare.estimation import estimate_point
from design.runtime.parallel import Pool
from tests.known import PAPER_IRA, protograph

pytestmark = pytest.mark.slow


def estimate(decoder, law, errors, jobs=2):
    *_, tally = estimate_point(decoder, law, 1, 0, StopRule(300_000, errors), Pool(jobs), effort=0.2)
    return tally


@pytest.mark.parametrize("crossover", [0.03, 0.003])
def test_a_short_code_loses_what_decoding_every_noise_pattern_says(crossover):
    """The rates are about 3e-6 and 6e-8. Each pattern is decoded many times, since ties fall at random."""
    matrix = ParityCheckMatrix.from_dense(np.eye(8, 9, dtype=int) + np.eye(8, 9, 1, dtype=int), 2)
    decoder, law = DecoderSpec("flooding").build(matrix), as_channel("qsc").law(2, crossover)
    noise = np.array(list(itertools.product((0, 1), repeat=9)) * 50, np.uint16)
    is_lost = decoder.decode_outputs(law, noise, 0)[:, WRONG_SYMBOLS] > 0
    exact = law.probabilities[noise].prod(axis=1) @ is_lost / 50
    assert exact >= 0.999 * binom.sf(4, 9, crossover)  # what a majority vote loses
    assert estimate(decoder, law, 400).fer == pytest.approx(exact, rel=0.2)


def test_it_agrees_with_counting():
    decoder, law = USUAL_DECODER.build(lift(protograph("32"), 2, 100)), as_channel("qsc").law(2, 0.018)
    *_, counts = simulate_point(decoder, law, 0, 0, StopRule(10**7, 200), Pool(2))
    counted, estimated = counts.rates(100), estimate(decoder, law, 300).rates(100)
    assert counts.fer < 3e-3
    for rate in ("fer", "ser"):
        assert estimated[f"{rate}_low"] < counted[f"{rate}_high"] and counted[f"{rate}_low"] < estimated[f"{rate}_high"]
    assert estimated["undetected_share"] > 0.5 and counts.undetected_errors > 100


def test_it_agrees_with_a_long_count_of_stalls_and_light_words():
    """Counting gave 1,859 errors in 12 million frames, of which 166 were undetected."""
    decoder, law = USUAL_DECODER.build(lift(protograph(PAPER_IRA), 7, 240)), as_channel("gaussian").law(7, 7.7)
    estimated = estimate(decoder, law, 1000).rates(240)
    assert estimated["fer"] == pytest.approx(1859 / 12e6, rel=0.15)
    assert estimated["undetected_share"] == pytest.approx(166 / 1859, rel=0.5)


def test_jobs_do_not_change_it():
    decoder, law = USUAL_DECODER.build(lift(protograph("42"), 7, 96)), as_channel("gaussian").law(7, 10)
    assert estimate(decoder, law, 20, jobs=1) == estimate(decoder, law, 20, jobs=3)


def test_estimates_are_stored_and_drawn_apart_from_counts(zpdesign):
    design.add("4 2", channel="gaussian", name="ra")
    plain = design.simulate("ra", 9, length=96, max_frames=100).points
    first, second = (zpdesign.json("simulate", "ra", "--at", 9, "--rare", "--max-errors", 20) for _ in range(2))
    assert first["points"][0]["trusted"] and second["points"][0]["frames"] > first["points"][0]["frames"]
    design.dump_database("all.json")
    design.load_dump("all.json", db="copy.db")
    for db in (None, "copy.db"):
        counts, estimates = design.show("ra", db=db).matrices[0].curves
        assert (counts.points, counts.rare, estimates.rare) == (plain, False, True)
        assert design.to_json(estimates.points) == second["points"]
    assert [row[-1] for row in design.plot_waterfall(["ra"]).rows] == ["plain", "rare"]
    assert design.list_designs(max_fer=0.01) == []  # only counts prove an error rate


def test_an_estimate_from_few_frames_says_that_it_is_not_trusted(zpdesign):
    design.add(protograph(PAPER_IRA), channel="gaussian", name="ira")
    done = zpdesign.run("simulate", "ira", "--length", 96, "--at", 13, "--rare", "--max-frames", 1)
    assert "not trusted" in done.stdout and "not to be trusted" in done.stderr


def test_splitting_has_no_bias_in_the_waterfall():
    """Counting gave 418 errors in 1,384,954 frames. A chain's length must not follow its frame's weight."""
    decoder, law = USUAL_DECODER.build(lift(protograph("42"), 3, 1000)), as_channel("gaussian").law(3, 10.6)
    assert estimate(decoder, law, 400).fer == pytest.approx(418 / 1_384_954, rel=0.2)


def repetition(length):
    return ParityCheckMatrix.from_dense(np.eye(length - 1, length, dtype=int) + np.eye(length - 1, length, 1), 2)


def test_an_estimate_that_only_measures_the_clipping_says_so(zpdesign):
    design.export(repetition(5), "code.json")
    command = ("simulate", "code.json", "--channel", "qsc", "--at", 1e-4, "--rare", "--max-errors", 20)
    done = zpdesign.run(*command)
    assert "not trusted" in done.stdout and "clipping" in done.stderr
    (point,) = zpdesign.json(*command)["points"]
    assert point["fer_low"] > 100 * binom.sf(2, 5, 1e-4)
    assert not point["trusted"] and "clipping" in point["note"]


def test_so_do_counts():
    """Two wrong symbols at one end of a copy outweigh a clipped message. A majority vote loses 5e-8 of the frames."""
    copies = ParityCheckMatrix.from_dense(np.kron(np.eye(200), repetition(5).to_dense()), 2)
    result = design.simulate(copies, 3e-4, channel="qsc", iterations=8, max_errors=4, max_frames=10**6)
    assert not result.points[0].trusted and "clipping" in result.points[0].note
    assert "not trusted" in result._repr_html_()


@pytest.mark.parametrize(("length", "at"), [(3, 1e-3), (4, 0.02)])
def test_errors_of_the_code_itself_and_of_ties_are_trusted(length, at):
    (point,) = design.simulate(repetition(length), at, channel="qsc", rare=True, max_errors=200).points
    ties = (1 - length % 2) * binom.pmf(length // 2, length, at) / 2
    assert point.trusted and point.fer == pytest.approx(binom.sf(length // 2, length, at) + ties, rel=0.25)


@pytest.mark.parametrize("limit", [1, 150, 5000])
def test_an_estimate_keeps_within_its_frames(limit):
    matrix, options = lift(protograph("42"), 7, 96), {"channel": "gaussian", "rare": True, "max_frames": limit}
    one, other = (design.simulate(matrix, 10, **options, jobs=jobs, db=f"{jobs}.db").points[0] for jobs in (1, 3))
    assert one == other and one.frames <= limit
    assert one.fer > 0 if limit == 5000 else "no room" in one.note


def test_a_timeout_ends_an_estimate_before_its_first_batch():
    (point,) = design.simulate(lift(protograph("42"), 7, 960), 7, channel="gaussian", rare=True, timeout=1e-6).points
    assert (point.frames, point.trusted, point.fer_high) == (0, False, 1) and "no room" in point.note
