import math
from pathlib import Path

import pytest

import design
from tests.known import agree

CODE = {"length": 120, "iterations": 20, "max_errors": 10**6}
PAPER, FADING = "paper-ira-p7-r12", {"fading": "rayleigh", "users": 2}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("channel", "at"),
    [({"h": "1+0.5j,-0.3+0.9j"}, 14), (FADING, 21), (FADING | {"levels": 14, "decoder": "min-sum"}, 21)],
)
def test_complex_signals_lose_the_frames_that_the_law_says(channel, at):
    (sent,), (simulated,) = (
        verb(PAPER, at, **channel, **CODE, max_frames=1500).points for verb in (design.link, design.simulate)
    )
    assert 0.05 < sent.fer < 0.8 and agree(sent, simulated)
    assert [count / sum(sent.noise_counts) for count in sent.noise_counts] == pytest.approx(sent.pmf, abs=0.012)


def test_one_measured_draw_is_the_fixed_channel_and_a_dead_one_loses_its_frames():
    h, asked = [1 + 0.5j, -0.3 + 0.9j], CODE | {"max_frames": 1000}
    assert agree(*(design.simulate(PAPER, 14, **each, **asked).points[0] for each in ({"h": h}, {"fading": [h]})))
    for verb in (design.simulate, design.link):
        (point,) = verb(PAPER, 40, fading=[h, [0, 0], h, h], **asked).points
        assert point.fer_low < 0.25 == point.outage < point.fer_high
        assert point.throughput == pytest.approx(math.log2(7) / 2 * (1 - point.fer))


@pytest.mark.parametrize("verb", [design.simulate, design.link])
def test_the_cores_change_no_count(verb):
    one, two = (verb(PAPER, 20, **FADING, **CODE, max_frames=333, jobs=jobs, db=f"{jobs}.db").points for jobs in (1, 2))
    assert one == two


@pytest.mark.slow
def test_incremental_redundancy_keeps_the_gains_and_beats_one_rate():
    asked = FADING | {"iterations": 20, "max_frames": 1000, "max_errors": 1000}
    single = design.simulate(PAPER, 30, length=192, **asked).points[0]
    sent, simulated = (
        verb(PAPER, 30, lengths=[120, 144, 192], **asked).points[0] for verb in (design.link, design.simulate)
    )
    assert sent.throughput_low < simulated.throughput_high and simulated.throughput_low < sent.throughput_high
    assert simulated.throughput_low > single.throughput_high and agree(single, simulated)


@pytest.mark.slow
def test_the_figures_draw_the_outage(zpdesign):
    flags = ("--fading", "rayleigh", "--length", 120)
    assert "outage" in zpdesign("simulate", PAPER, *flags, "--at", "20,26", "--max-frames", 200, "--plot", "t.csv")
    assert "ideal codes" in Path("t.csv").read_text()
    rows = zpdesign.json("plot", "waterfall", PAPER, *flags, "-o", "w.svg")["rows"]
    bound = min((row for row in rows if row[-1] == "outage"), key=lambda row: abs(row[3] - 20))
    assert bound[7] == pytest.approx(0.267, abs=0.02)
    rates = design.to_dataframe(design.plot_rates(p=3, rate=["1/2"], **FADING)).set_index("at")
    ours, unquantised = (rates[rates.series.str.startswith(name)].throughput for name in ("qcof", "unquantised, at"))
    assert (ours <= unquantised).all() and ours[48] == pytest.approx(math.log2(3) / 2, abs=1e-3)


@pytest.mark.parametrize(
    ("command", "instead"),
    [
        (["threshold", PAPER], "`capacity`"),
        (["plot", "exit", PAPER], "`plot waterfall`"),
        (["simulate", PAPER, "--rare"], "count"),
        (["improve", PAPER, "--length", 120, "-o", "x.alist"], "`optimize`"),
        (["vectors", PAPER, "--length", 120, "-o", "x"], "fixed gains"),
        (["optimize"], "length must be given"),
    ],
)
def test_a_verb_without_meaning_names_what_has_one(zpdesign, command, instead):
    assert instead in zpdesign.refuses(*command, "--fading", "rayleigh")


@pytest.mark.slow
def test_a_study_aims_at_one_frame_in_a_hundred_and_stays_behind_the_outage():
    validation = design.optimize(**FADING, p=7, length=120, trials=4, effort=0.1, checks=[4]).validation
    winner = validation.comparison.winner
    assert validation.target_fer == 0.01 and 0.5 < winner.at - winner.outage_at < 4
    assert design.show(winner.design).reach.at == pytest.approx(winner.at)


@pytest.mark.slow
def test_the_advice_is_no_worse_than_any_rate_tried_by_hand():
    advice = design.recommend(22, **FADING, p=[3, 5], length=200)
    by_hand = [
        design.simulate(
            design.Protograph([base]), 22, p=p, length=200, **FADING, max_frames=4000, max_errors=4000
        ).points[0]
        for p in (3, 5)
        for base in ([3, 3, 2], [3, 2], [3, 3, 3, 3, 2])
    ]
    assert advice.best.error_rate.throughput_high > max(each.throughput_low for each in by_hand)
    careful = design.recommend(22, **FADING, p=[3, 5], length=200, target_fer=0.02).best
    assert careful.error_rate.fer <= 0.02 and careful.bits < advice.best.bits
