import shlex
from dataclasses import replace

import pytest

import design
from design.workflows.system import known_designs as candidates
from search_spaces.plain import plain_codes

IRA = "10111100/01110110/11010011/00121001"
LOW_FLOOR = "00031001/02131100/20230110/01030011"
HIGH_FLOOR = "30111001/31001100/11110110/30000011"


@pytest.fixture(autouse=True)
def _no_catalogue(monkeypatch):
    stored = candidates.list_designs
    monkeypatch.setattr(candidates, "list_designs", lambda db, catalogue: [] if catalogue else stored(db=db))


def test_the_papers_code_misses_the_25_db_that_it_is_suggested_for():
    design.add(IRA, name="ira")
    advice = design.recommend(25, adc_bits=3)
    assert advice.best is None
    assert advice.study["p"] <= 7
    assert advice.study["bits"] < advice.study["capacity"]
    assert design.recommend(26).best.design.name == "ira"


def test_a_design_is_judged_on_the_users_channel():
    stored = design.add(LOW_FLOOR, channel="gaussian")
    best, truth = design.recommend(26).best, design.threshold(LOW_FLOOR, method="de", precision=0.004)
    assert (best.design.id, best.design.method, best.design.channel) == (stored.id, "de", truth.channel)
    assert best.margin_db == pytest.approx(26 - truth.threshold)
    assert design.recommend(26, margin=best.margin_db - 0.2).best
    assert design.recommend(26, margin=best.margin_db + 0.01).best is None


def test_a_low_floor_comes_first_unless_only_the_other_decodes():
    low, high = design.add(LOW_FLOOR), design.add(HIGH_FLOOR)
    assert high.threshold < low.threshold
    assert design.recommend(26).best.design.id == low.id
    tight = design.recommend((low.threshold + high.threshold) / 2).best
    assert (tight.design.id, tight.low_floor) == (high.id, False)


def test_a_range_that_fails_above_the_threshold_is_honoured(monkeypatch):
    dipping = replace(design.add(IRA), method="de", fails_between=[[27.0, 28.0]])
    monkeypatch.setattr(candidates, "list_designs", lambda **_: [dipping])
    assert design.recommend(27.5).best is None
    assert design.recommend(28.5).best.margin_db == pytest.approx(0.5)
    assert design.recommend(28.5, margin=2).best is None


def test_an_optimistic_estimate_is_not_recommended(monkeypatch):
    honest = design.add(LOW_FLOOR, method="de", precision=0.01)
    flattered = replace(design.add("3 3"), threshold=23.4, gap_bits=0.001, capacity_at_threshold=1.41)
    monkeypatch.setattr(candidates, "list_designs", lambda **_: [flattered, honest])
    assert design.recommend(26).best.design.id == honest.id
    assert design.recommend(24).best is None


def test_the_quantiser_and_the_backhaul_limit_the_advice():
    design.add(IRA)
    assert design.recommend(30, adc_bits=2).best is None
    assert design.recommend(30, adc_bits=2).study["p"] == 3
    narrow = design.recommend(30, backhaul=1.2)
    assert narrow.best is None
    assert 1.1 < narrow.study["bits"] <= 1.2
    assert design.recommend(30, backhaul=1.41).study is None
    assert design.recommend(-40).study is None


@pytest.mark.slow
def test_the_converters_bits_choose_the_levels_too(zpdesign):
    design.add(IRA)
    assert design.recommend(24, adc_bits=3).best is None
    best = design.recommend(24, adc_bits=4).best
    assert (best.levels, best.design.channel["levels"]) == (14, 14)
    assert best.margin_db == pytest.approx(24 - 22.956, abs=0.08)
    assert (
        zpdesign.json(*shlex.split(best.commands[0])[1:], "--length", 96, "--max-frames", 1)["channel"]["levels"] == 14
    )
    assert design.recommend(24, channel={"levels": 15}).study["levels"] == 15
    assert design.recommend(23.5, p=3, adc_bits=3).study["levels"] == 3  # six levels carry less there
    assert "2^adc-bits" in zpdesign.refuses("recommend", "--at", 24, "--adc-bits", 3, "--levels", 14)


@pytest.mark.slow
@pytest.mark.parametrize("channel", [("--h", "-1,0.75,sqrt(2)"), ("--gamma", "0.8")])
def test_the_printed_commands_run_on_the_same_channel(zpdesign, channel):
    design.add(LOW_FLOOR, channel={"gamma": 0.9, "users": 5}, db="my codes.db")
    advice = zpdesign.json("recommend", "--at", 28, "--p", 7, *channel, "--db", "my codes.db")
    chain, simulate, export = (shlex.split(command)[1:] for command in advice["best"]["commands"])
    sent = zpdesign.json(*chain, "--length", 200, "--max-frames", 1, "--jobs", 1)
    assert (sent["points"][0]["at"], sent.get("users")) == (28, advice["channel"].get("users"))
    assert zpdesign.json(*simulate, "--length", 200, "--max-frames", 1, "--jobs", 1)["channel"] == advice["channel"]
    zpdesign(*export, "--length", 200)
    assert design.read_matrix(f"{advice['best']['design']['id']}.alist").length == 200


@pytest.mark.slow
def test_a_short_code_needs_more_than_its_threshold(zpdesign):
    design.add(LOW_FLOOR, name="sharp")
    assert design.recommend(26, p=7).best.design.name == "sharp"
    assert design.recommend(26, p=7, length=400, target_fer=1e-2).best.design.bits < design.show("sharp").bits
    best = design.recommend(33, p=7, length=400, target_fer=3e-2).best
    (point,) = zpdesign.json(*shlex.split(best.commands[1])[1:], "--max-frames", 3000)["points"]
    assert best.length == 400
    assert point["fer_low"] < best.error_rate.fer_high and best.error_rate.fer_low < point["fer_high"] < 3e-2


@pytest.mark.slow
def test_a_plain_code_serves_a_length_and_the_margin_is_that_of_its_matrix(zpdesign):
    best = design.recommend(22, p=2, length=120, target_fer=3e-2).best
    assert best.design.protograph in plain_codes(best.design.rate)
    low, high = best.margin_interval
    assert 0 <= low <= best.margin_db < high < 22 - best.design.threshold - 1
    assert zpdesign.json(*shlex.split(best.commands[1])[1:], "--max-frames", 1)["sent"] == best.length
    (point,) = design.simulate(best.design, 22 - best.margin_db, length=120, seed=5).points
    assert 1.5e-2 < point.fer < 6e-2


@pytest.mark.slow
def test_the_advice_holds_in_the_users_decoder(zpdesign):
    decoder = ("--message-bits", 5, "--iterations", 4, "--judge", "message")
    assert "length must be given with a decoder" in zpdesign.refuses("recommend", "--at", 22, *decoder)
    question = ("recommend", "--at", 22, "--p", 2, "--length", 120, "--target-fer", 3e-2)
    best, patient = (zpdesign.json(*question, *flags)["best"] for flags in (decoder, ()))
    assert (best["design"]["bits"], best["margin_db"]) < (patient["design"]["bits"], patient["margin_db"])
    link, simulate, _ = (shlex.split(command)[1:] for command in best["commands"])
    fresh, (low, high) = zpdesign.json(*simulate), (best["error_rate"][end] for end in ("fer_low", "fer_high"))
    assert fresh["iterations"] == 4 and "5-bit" in fresh["decoder"] and "5-bit" in zpdesign.json(*link)["decoder"]
    assert fresh["points"][0]["fer_low"] < high and low < fresh["points"][0]["fer_high"]


@pytest.mark.slow
def test_a_plain_repeat_accumulate_code_is_not_passed_over():
    """The base 4 4 4 2 at p = 3 carries 1.189 bits here, and loses about one frame in 10,000."""
    assert design.recommend(26, adc_bits=3, length=500, target_fer=1e-3).best.design.bits > 1.188
