from pathlib import Path

import pytest

# At 15 dB with a backhaul of 2 bits: gamma, a, the rates at p = 7 and 251, and at least this with power allocation.
WYNER_RATES = [
    (0.0, [0, 1, 0], 2, 2, 2),
    (0.2, [0, 1, 0], 1.2725, 1.4059, 1.273),
    (0.4, [1, 2, 1], 0.8383, 0.9083, 1.217),
    (0.5, [1, 2, 1], 1.142, 1.2518, 1.291),
    (0.6, [1, 2, 1], 1.0053, 1.095, 1.223),
    (0.8, [1, 1, 1], 1.4376, 1.6078, 1.438),
    (1.0, [1, 1, 1], 2, 2, 2),
]


def test_wyner_gives_the_papers_rates_by_default(zpdesign):
    small, large = ({x["gamma"]: x for x in zpdesign.json("wyner", *p)["points"]} for p in ((), ("--p", 251)))
    for gamma, a, rate_7, rate_251, allocated in WYNER_RATES:
        assert small[gamma]["a"] == a
        assert (small[gamma]["qcof"], large[gamma]["qcof"]) == pytest.approx((rate_7, rate_251), abs=5e-5)
        assert allocated - 5e-4 <= small[gamma]["qcof_power_allocation"] < allocated + 0.005


@pytest.mark.parametrize("users", [2, 3, 12])
def test_full_rank_rates_lie_below_the_bound_and_allocation_never_hurts(zpdesign, users):
    flags = ("--gamma", "0,0.3,0.5,0.9", "--at", "0,25", "--backhaul", 9, "--p", 17, "--L", users)
    points = zpdesign.json("wyner", *flags)["points"]
    assert len(points) == 8
    for point in points:
        assert point["qcof_full_rank"] - 1e-9 <= point["qcof_power_allocation_full_rank"] < point["upper_bound"]


def test_a_singular_system_is_explained(zpdesign):
    assert "gamma 0.6 at 15 dB: (1, 2, 1) at 9, (1, 1, 1) at 1" in zpdesign("wyner", "--gamma", 0.6)
    assert "cannot solve" not in zpdesign("wyner", "--gamma", 0.6, "--users", 11)


@pytest.mark.slow
def test_a_study_on_the_uplink_gives_a_code_that_works_there(zpdesign):
    search = ("--checks", 2, "--trials", 1, "--effort", 0.05, "--finalists", 1, "--precision", 0.05, "--no-validate")
    best = zpdesign.json("optimize", "--gamma", 0.6, "--users", 4, "--power-allocation", *search, "--jobs", 1)["best"]
    assert best["channel"] == {"kind": "wyner", "gamma": 0.6, "users": 4, "power_allocation": True}
    flags = ("--at", best["threshold"] + 4, "--length", 600, "--max-frames", 4, "--jobs", 1)
    (point,) = zpdesign.json("wyner", best["id"], *flags)["simulated"]
    assert point["user_errors"] == [0] * 4
    assert point["beta"] < 1


@pytest.mark.slow
def test_text_output_of_the_chains_and_the_advice(zpdesign):
    zpdesign("add", "3 3", "--name", "code")
    flags = ("--length", 200, "--max-frames", 3, "--jobs", 1)
    assert "100 symbols in 200 over Z_7" in zpdesign("link", "code", *flags)
    assert "wrong relays" in zpdesign("wyner", "code", "--gamma", 1, *flags)
    assert "zpdesign optimize --p 251" in zpdesign("recommend", "--at", 30, "--p", 251)


@pytest.mark.slow
def test_the_rates_figure_shows_the_shaping_loss(zpdesign):
    rows = zpdesign.json("plot", "rates", "--p", 251)["rows"]
    unquantised, quantised = ({round(r[2], 1): r[3] for r in rows if r[0] == name} for name in ("unquantised", "qcof"))
    assert (unquantised[25], quantised[25]) == pytest.approx((1.939, 1.6862), abs=1e-4)
    assert all(unquantised[snr] - quantised[snr] == pytest.approx(0.25, abs=0.015) for snr in range(10, 41))
    assert Path("rates.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.slow
def test_the_rates_figure_places_codes_at_their_thresholds(zpdesign):
    zpdesign("add", "00031001/02131100/20230110/01030011", "--channel", "gaussian")
    rows = zpdesign.json("plot", "rates", "--p", 7, "--rate", "1/2", "--jobs", 1, "-o", "rates.csv")["rows"]
    thresholds = {row[0]: row[2] for row in rows if row[4] == "1/2"}
    assert 23.34 < thresholds["ours, low floor"] < 25 < thresholds["paper's IRA"] < thresholds["paper's RA"]


def test_the_wyner_figure_has_both_rates(zpdesign):
    figure = zpdesign.json("plot", "wyner", "--gamma", "0.6,0.2", "-o", "wyner.svg")
    rows = [dict(zip(figure["columns"], row, strict=True)) for row in figure["rows"]]
    assert [row["qcof"] for row in rows] == pytest.approx([1.2725, 1.0053, 1.4059, 1.095], abs=1e-4)
    assert [row["qcof_full_rank"] < row["qcof"] - 0.1 for row in rows] == [False, True, False, True]
    assert "<svg" in Path("wyner.svg").read_text()


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ("wyner --gamma 1.5", "gamma"),
        ("wyner --gamma x", "gamma"),
        ("wyner --L 1", "users"),
        ("wyner --users 10001", "users"),
        ("wyner --backhaul 0", "backhaul"),
        ("wyner --backhaul nan", "backhaul"),
        ("wyner --at 101", "at"),
        ("wyner --p 8", "p"),
        ("wyner --length 100", "length"),
        ("recommend", "at"),
        ("recommend --at 25 --h 0,0", "h"),
        ("recommend --at 25 --margin -1", "margin"),
        ("recommend --at 25 --adc-bits 0", "adc-bits"),
        ("recommend --at 25 --adc-bits 2 --p 7", "p"),
        ("recommend --at 0.1 --channel qsc", "channel"),
        ("plot rates --channel gaussian", "channel"),
        ("plot wyner --p 2,3,5,7", "p"),
    ],
)
def test_bad_input_is_refused(zpdesign, arguments, named):
    assert zpdesign.refuses(*arguments.split()).startswith(f"error: {named} must")


def test_bad_input_with_a_design_is_refused_before_lifting(zpdesign):
    zpdesign("add", "3 3", "--name", "code")
    for arguments, named in [
        ("wyner code", "gamma"),
        ("wyner code --gamma 0.5", "at"),
        ("wyner code --gamma 1 --backhaul 1", "backhaul"),
        ("wyner code --gamma 1 --p 5", "p"),
        ("wyner code --gamma 1 --L 10000", "users times length"),
        ("link code --channel qsc", "channel"),
        ("link code --max-frames 0", "max-frames"),
        ("link code --a 7,0,7", "a"),
    ]:
        assert zpdesign.refuses(*arguments.split()).startswith(f"error: {named} must")
    assert zpdesign.json("show", "code")["matrices"] == []
