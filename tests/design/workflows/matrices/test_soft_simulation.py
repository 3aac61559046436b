"""The shortcut of sending zero, against real words through each channel."""

from pathlib import Path

import numpy as np
import pytest
from scipy.stats import fisher_exact

import design
from design.channels.transitions import Erasures
from design.codes.construction.lifting import lift
from design.codes.decoding.counts import WRONG_SYMBOLS, clopper_pearson
from design.codes.decoding.spec import DecoderSpec
from tests import known

FRAMES = 3000


def coset_errors(matrix, hear):
    """Random words with their syndromes are random codewords of random cosets."""
    generator = np.random.default_rng(0)
    words = generator.integers(matrix.p, size=(FRAMES, matrix.length))
    decoded = design.decode(matrix, likelihoods=hear(words, generator), syndrome=matrix.syndrome(words), iterations=20)
    return int((decoded.words != words).any(axis=1).sum())


def agrees(errors, matrix, at, channel):
    (point,) = design.simulate(matrix, at, channel=channel, max_frames=FRAMES, max_errors=FRAMES, iterations=20).points
    assert 0.02 < point.fer < 0.6
    return fisher_exact([[errors, FRAMES - errors], [point.frame_errors, FRAMES - point.frame_errors]]).pvalue > 0.001


def test_amplitudes_in_gaussian_noise():
    matrix, points = lift(known.protograph("32"), 7, 120), (np.arange(7) - 3) / 2 * 10 ** (10.3 / 20)

    def hear(words, generator):
        return np.exp(-(((points[words] + generator.standard_normal(words.shape))[..., None] - points) ** 2) / 2)

    assert agrees(coset_errors(matrix, hear), matrix, 10.3, "awgn")


def test_a_table_that_is_not_symmetric():
    matrix, table = lift(known.protograph("33"), 2, 120), np.array([[1, 0], [0.2, 0.8]])
    errors = coset_errors(matrix, lambda words, generator: table.T[words * (generator.random(words.shape) < 0.8)])
    assert agrees(errors, matrix, 1, {"table": table})


@pytest.mark.parametrize("schedule", ["layered", "flooding"])
def test_erasures_leave_the_largest_stopping_set(schedule):
    matrix = lift(known.protograph("00102/11013/12021", [4]), 2, 40)
    erased = np.random.default_rng(0).random((200, matrix.length)) < 0.35
    outcomes = DecoderSpec(schedule).build(matrix).decode_outputs(Erasures(2, 0.35), erased.astype(np.uint16), 0)
    erased[:, matrix.punctured], dense = True, matrix.to_dense()
    for _ in range(matrix.length):
        erased &= (erased @ dense.T == 1) @ dense == 0
    assert 20 < erased.any(axis=1).sum() < 180
    assert (outcomes[:, WRONG_SYMBOLS] == erased.sum(axis=1)).all()


def test_an_undecided_symbol_is_an_error():
    repetition = design.ParityCheckMatrix.from_dense([[1, 1, 0], [0, 1, 1]], 2)
    (counted,) = design.simulate(repetition, 0.5, channel="erasure", max_frames=20_000, max_errors=20_000).points
    (estimated,) = design.simulate(repetition, 0.01, channel="erasure", rare=True, max_errors=400).points
    assert counted.fer_low < 0.5**3 < counted.fer_high and counted.undetected_errors == 0
    assert estimated.fer == pytest.approx(0.01**3, rel=0.2)


def test_ebn0_counts_the_true_rank_and_the_sent_symbols(zpdesign):
    """A repetition code gains nothing: it has the error rate of one bit, Q(sqrt(2 Eb/N0))."""
    ring = design.ParityCheckMatrix.from_dense(np.eye(5, dtype=int) + np.roll(np.eye(5, dtype=int), 1, axis=1), 2)
    options = {"channel": {"ebn0": True}, "iterations": 1000, "max_frames": 50_000, "max_errors": 50_000}
    (point,) = design.simulate(ring.with_punctured([4]), 0, **options).points
    assert point.fer == pytest.approx(0.0786, rel=0.1)


def test_p_levels_are_the_default_and_other_levels_keep_the_designs_channel(zpdesign):
    plain = design.add("3 2", channel="gaussian", name="code")
    assert zpdesign.json("add", "3 2", "--channel", "gaussian", "--levels", 7)["id"] == plain.id
    command = ("simulate", "code", "--at", 6.5, "--length", 100, "--max-frames", 300, "--max-errors", 300)
    hard, again, soft = (zpdesign.json(*command, *more) for more in ((), ("--levels", 7), ("--levels", "INF")))
    assert (again["channel"], again["points"][0]["frames"]) == (plain.channel, 600)
    assert soft["channel"] == {"kind": "gaussian", "levels": "inf"}
    assert soft["points"][0]["fer_high"] < hard["points"][0]["fer_low"]


def test_a_table_comes_from_a_file_and_its_design_asks_for_a_coset(zpdesign):
    Path("z.csv").write_text("1,0\n0.2,0.8\n")
    assert zpdesign.json("add", "3 3", "--table", "z.csv", "--name", "z")["channel"]["table"] == [[1, 0], [0.2, 0.8]]
    assert "coset" in zpdesign.run("export", "z", "--length", 48).stderr


# aff3ct/error_rate_references, with about 100 errors a point: file, schedule, iterations, counted points, last point.
PUBLISHED = [
    ("WIMAX_288_576.alist", "flooding", 100, {2: 0.0172, 2.5: 7.61e-4}, (3.5, 2.81e-6)),
    ("CCSDS_64_128.alist", "layered", 50, {3: 0.0496, 4: 1.52e-3, 5: 1.77e-5}, (5.5, 1.12e-6)),
    ("WRAN_360_480.alist", "layered", 40, {4: 2.05e-4}, (5.5, 1.94e-7)),
    ("10GBPS-ETHERNET_1723_2048.alist", "flooding", 100, {3.6: 9.99e-3}, (4.4, 8.93e-8)),
]


@pytest.mark.slow
@pytest.mark.parametrize(("file", "schedule", "iterations", "counted", "last"), PUBLISHED)
def test_published_curves_of_standards(samples, file, schedule, iterations, counted, last):
    options = {"p": 2, "channel": {"ebn0": True}, "schedule": schedule, "iterations": iterations}
    for point in design.simulate(samples / file, list(counted), max_frames=10**7, **options).points:
        low, high = clopper_pearson(100, 100 / counted[point.at])
        assert point.fer_low < high and low < point.fer_high
    (point,) = design.simulate(samples / file, last[0], rare=True, max_errors=30, **options).points
    assert 1 / 3 < point.fer / last[1] < 3
