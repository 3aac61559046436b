import math
import shlex
from fractions import Fraction

import numpy as np
import pytest

import design
from design.channels.kinds.gaussian import Gaussian
from design.codes.analysis.bounds import normal_error_rate
from design.codes.construction.nesting import member
from design.search.goal import Goal
from design.search.trial import TrialTask, run_trial
from design.thresholds.threshold import find_threshold
from design.workflows.study.settle.completion import complete
from design.workflows.study.settle.plan import make_plan
from design.workflows.study.settle.settings import StudySettings
from search_spaces.merging import merge_checks, puncturing_pattern

QUICK = {"name": "n", "trials": 2, "effort": 0.02, "precision": 0.05, "target_fer": 0.05, "finalists": 1}
SMALL = {"p": 7, "channel": "gaussian", "k": 48, "lengths": [60, 72, 96]}


def plan_of(**settings):
    return make_plan(complete(StudySettings.parse(settings)))


def test_the_bound_is_where_the_normal_approximation_meets_the_target():
    """The published figure for rate 1/2 and length 960 is 5.73 dB."""
    goal = Goal.of(Gaussian(), 7, 480, (600, 960), 1e-4, (3, 1))
    bounds = [axis.parameter(axis.bound(1e-4)) for axis in goal.axes]
    assert bounds[1] == pytest.approx(5.73, abs=0.005)
    assert normal_error_rate(Gaussian().law(7, bounds[0]), 600, 0.8 * math.log2(7)) == pytest.approx(1e-4, rel=1e-2)
    gaps = [axis.gap(at + 1) for axis, at in zip(goal.axes, bounds, strict=True)]
    assert goal.distances(gaps) == pytest.approx([1.5, 0.5], abs=1e-4)


@pytest.mark.slow
def test_annealing_favours_the_member_with_the_weight():
    def gaps(weights):
        plan = plan_of(p=7, channel="gaussian", k=4800, lengths=[6000, 9600], weights=weights, checks=8, family="ira")
        (cell,) = plan.space.cells
        tier, *shorter = plan.objective.member_tiers(cell, {"tier": 0})
        mother = run_trial(TrialTask(cell, plan.channel, tier, None, 1.0, 1.0, None, tuple(shorter), 0)).protograph
        merged = merge_checks(mother, puncturing_pattern(mother, Fraction(4, 5)))
        aims = ((merged, shorter[0].iterations), (mother, tier.iterations))
        return [find_threshold(each, 7, plan.channel, iterations=most).gap_bits for each, most in aims]

    short_first, long_first = gaps([100, 1]), gaps([1, 100])
    assert short_first[0] < long_first[0] and long_first[1] < short_first[1]


def test_lengths_in_any_order_keep_their_weights_and_merged_rates_become_lengths():
    settings = plan_of(**SMALL | {"lengths": "96,60,72", "weights": "3,1,2"}).settings
    assert (settings.lengths, settings.weights, settings.length) == ([60, 72, 96], [1, 2, 3], 96)
    plan = plan_of(length=960, merged_rates="2/3,4/5")
    assert plan.size(7, Fraction(1, 2)).lengths == (600, 720, 960) and plan.objective.simulates_trials
    assert plan_of(length=960, merged_rates="2/3", objective="gap").size(7, Fraction(1, 2)).lengths is None


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"k": None}, "k must be given with lengths"),
        ({"lengths": [48, 96]}, "lengths must all exceed k"),
        ({"lengths": [96, 96]}, "different numbers"),
        ({"length": 72}, "length must be left out"),
        ({"weights": [1, 2]}, "weights must number 3"),
        ({"weights": [1, 0, 1]}, "weights must be greater"),
        ({"lengths": None, "length": 96, "weights": [1]}, "weights must be left out"),
        ({"objective": "gap"}, "objective must be length"),
        ({"merged_rates": "2/3"}, "merged_rates must be left out"),
        ({"family": "protograph"}, "must have an accumulator"),
        ({"k": 20_000, "lengths": [30_000, 40_000], "decoder": "min-sum"}, "lengths must add up to at most"),
    ],
)
def test_a_nested_code_that_cannot_be_is_refused(changes, words):
    with pytest.raises(design.InputError, match=words):
        plan_of(**SMALL | changes)


@pytest.mark.slow
def test_a_study_measures_stores_and_shows_every_member(zpdesign):
    result = design.optimize(**SMALL, **QUICK)
    members, mother = result.validation.members, design.parity_check_matrix(result)
    assert [(each.length, str(each.rate)) for each in members] == [(60, "4/5"), (72, "2/3"), (96, "1/2")]
    assert members == design.optimize(**SMALL, **QUICK, db="other.db", jobs=1).validation.members
    for each in members:
        own, rivals = each.comparison.winner, each.comparison.rivals
        assert {(code.length, code.k) for code in (own, *rivals)} == {(each.length, 48)} and len(rivals) == 2
        assert each.distance == pytest.approx(own.at - each.bound)
        run = design.simulate("n", own.at, length=each.length, max_errors=150, seed=1)
        assert run.matrix == each.matrix and run.points[0].fer == pytest.approx(0.05, rel=0.5)
    assert design.export("n").matrix == mother.digest == members[-1].matrix
    assert design.export("n", length=81).matrix == member(mother, 81).digest
    assert design.simulate("n", 12, incremental=True, length=81, max_frames=10).lengths == [60, 72, 81]
    assert design.show("n").reach.length == 96
    assert "from 60 to 96" in zpdesign.refuses("export", "n", "--length", 200)
    assert design.parity_check_matrix("n", length=200, k=100).shape == (100, 200)
    assert len(design.compare(study="n").render("csv").splitlines()) == 10
    assert len({row[0] for row in design.plot_waterfall(result).rows}) == 9
    assert "The worst member is that of length" in zpdesign("optimize", "--name", "n")


@pytest.mark.slow
def test_merged_rates_with_a_length_keep_their_designs_and_patterns():
    result = design.optimize(p=7, channel="gaussian", length=96, merged_rates="2/3", **QUICK)
    assert [str(each.rate) for each in result.members] == ["2/3"]
    assert design.simulate("n", 10, rate="2/3", max_frames=10).matrix == result.validation.members[0].matrix
    assert str(list(range(73, 97))).encode() in design.export("n", format="json", merged_rates=["2/3"]).data


@pytest.mark.slow
def test_a_climb_keeps_the_code_nested_and_a_file_is_cut_to_each_length():
    size = {"p": 2, "k": 128, "lengths": [192, 256, 320]}
    design.export(design.Protograph([[2, 1, 1, 0], [1, 0, 1, 1], [1, 1, 0, 1]]), "rival.alist", **size)
    decoder = {"message_bits": 6, "iterations": 6, "offset": 0.5, "llr_step": 0.5}
    settings = size | decoder | QUICK | {"effort": 0.1, "family": "raptor"}
    result = design.optimize(**settings, channel="awgn", lifting_size=16, rival="rival.alist")
    messages, mother = np.random.default_rng(0).integers(2, size=(5, 128)), design.parity_check_matrix(result)
    for each in result.validation.members:
        matrix = design.parity_check_matrix("n", length=each.length)
        assert matrix.circulant == 16 and matrix.digest == each.matrix
        assert np.array_equal(
            design.encode(matrix, messages)[:, matrix.sent],
            design.encode(mother, messages)[:, mother.sent[: each.length]],
        )
        assert [(code.name, code.length) for code in each.comparison.rivals] == [("rival.alist", each.length)]


@pytest.mark.slow
def test_recommend_names_a_member_whose_rate_no_other_design_has(zpdesign):
    design.optimize(p=5, k=120, lengths=[150, 240], **QUICK)
    best = design.recommend(40, p=5, length=163, target_fer=0.1, backhaul=1.72).best
    assert (best.design.name, best.rate, best.length) == ("n", Fraction(120, 163), 163)
    simulated = zpdesign.json(*shlex.split(best.commands[1])[1:])
    assert simulated["matrix"] == member(design.parity_check_matrix("n"), 163).digest
    assert best.error_rate.fer_low <= simulated["points"][0]["fer_high"]
