import pytest

import design

STUDY = {"channel": "gaussian", "checks": 2, "trials": 2, "effort": 0.01, "finalists": 1, "precision": 0.05}


@pytest.mark.slow
def test_a_winner_reaches_what_its_study_said_and_is_ranked_by_that():
    result = design.optimize(**STUDY, objective="gap", length=96, target_fer=0.05)
    comparison = result.validation.comparison
    reach = design.show(result.best).reach
    assert (reach.matrix, reach.fer) == (result.validation.matrix, 0.05)
    assert [reach.at, *reach.interval] == pytest.approx([comparison.winner.at, *comparison.winner.interval])
    codes = sorted((comparison.winner, *comparison.rivals), key=lambda code: code.at)
    asked = {"length": 100, "target_fer": 0.05}
    assert [each.id for each in design.list_designs(**asked, sort="reach")] == [code.design for code in codes]
    assert [each.id for each in design.list_designs(**asked, sort="-reach", limit=1)] == [codes[-1].design]
    assert [each.id for each in design.list_designs(**asked, at=codes[0].at + 1e-6)] == [codes[0].design]
    assert design.list_designs(length=200) == []


def test_on_a_channel_that_gets_noisier_upwards_the_filter_turns_round():
    stored = design.add("3 3", p=2, channel="erasure")
    design.simulate(stored, [0.3, 0.35, 0.4], length=200, max_frames=500)
    (found,) = design.list_designs(length=200, target_fer=0.1)
    assert 0.3 < found.reach.at < 0.4
    assert [len(design.list_designs(length=200, target_fer=0.1, at=at)) for at in (0.3, 0.4)] == [1, 0]
    (found,) = design.list_designs(length=200, target_fer=0.9)
    assert (found.reach.at, found.reach.always_below) == (0.4, True)
    assert design.simulate(stored, 0.05, max_frames=5000).points[0].frame_errors == 0
    assert design.list_designs(length=200, target_fer=1e-4)[0].reach.at is None


def test_the_command_lists_both_stores_by_reach(zpdesign):
    own = zpdesign.json("add", "3 2", "--channel", "erasure")["id"]
    flags = ("list", "--with-catalogue", "--p", 7, "--rate", "1/2", "--sort", "reach")
    found = zpdesign.json(*flags)
    lengths = [each["reach"] and each["reach"]["length"] for each in found[:7]]
    assert lengths == [4800, 996, 960, 1000, 120, 1000, None]
    assert own in [each["id"] for each in found]
    assert "at 28.76 dB" in zpdesign(*flags, "--length", 1000)
    assert "reach_at" in zpdesign(*flags, "--csv")
