from fractions import Fraction

import numpy as np
import optuna
import pytest

import design
from design.workflows.study.search import coordinator as trials
from design.workflows.study.settle.objectives import trade_offs
from search_spaces.paper import PAPER_IRA

SMALL = {
    "channel": "gaussian",
    "checks": 4,
    "trials": 6,
    "batch": 4,
    "effort": 0.05,
    "finalists": 1,
    "precision": 0.02,
    "validate": False,
}


def optimize(**settings):
    return design.optimize(**SMALL | settings)


def stored(db="zpdesign.db"):
    return [(found.id, found.base, found.threshold) for found in design.list_designs(db=db)]


class Interrupter(design.Progress):
    def step(self, stage, done=0, total=None, detail=""):
        if stage == "searching" and done == 5:
            raise KeyboardInterrupt


@pytest.mark.parametrize("sampler", ["structure", pytest.param("tpe", marks=pytest.mark.slow)])
def test_jobs_and_interruptions_do_not_change_a_study(sampler):
    settings = {"name": "s", "trials": 14, "sampler": sampler, "checks": [2, 4], "effort": 0.01}
    whole = optimize(**settings, jobs=1, db="whole.db")
    with pytest.raises(KeyboardInterrupt):
        optimize(**settings, jobs=3, progress=Interrupter())
    assert [(study.state, study.trials) for study in design.list_studies()] == [("interrupted", 5)]
    resumed = design.optimize(name="s", jobs=2)
    assert (resumed.trials, resumed.best.id) == (14, whole.best.id)
    assert stored() == stored("whole.db")
    states = [trial.state for trial in optuna.load_study(study_name="s", storage="sqlite:///zpdesign.db").trials]
    assert len(states) == 14
    assert all(state.is_finished() for state in states)


@pytest.mark.slow
def test_resuming_adds_trials_and_refuses_other_changes_by_name():
    optimize(name="s")
    result = design.optimize(name="s", trials=19)
    assert (result.trials, design.show("s").id) == (19, result.best.id)
    with pytest.raises(design.InputError, match=r"p is \[7\] there, not \[5\]; seed is 0 there, not 3"):
        optimize(name="s", p=5, seed=3)


@pytest.mark.slow
def test_a_failed_trial_does_not_end_the_study(monkeypatch):
    real, calls = trials.run_trial, []

    def flaky(task):
        calls.append(task)
        if len(calls) in (2, 3):
            raise ArithmeticError("broken")
        return real(task)

    monkeypatch.setattr(trials, "run_trial", flaky)
    assert (optimize(jobs=1).trials, len(calls)) == (6, 8)
    monkeypatch.setattr(trials, "run_trial", lambda task: 1 / 0)
    with pytest.raises(design.ZpdesignError, match="ZeroDivisionError"):
        optimize(seed=1)


def test_every_design_keeps_the_limits():
    best = optimize(max_entry=2, max_column_degree=5, max_edges=5.5, stability_margin=0.45).best
    assert best.stability_margin >= 0.45
    for found in design.list_designs(study=design.list_studies()[0].name):
        assert np.max(found.base) <= 2
        assert max(found.protograph.column_degrees) <= 5
        assert found.edges_per_information_symbol <= 5.5
        assert found.stability_margin >= 0.44


def test_most_bits_at_a_channel_point():
    # Capacity is 2.03 bits here: rate 2/3 carries 1.87, and rate 4/5 would need 2.25.
    result = optimize(at=9.1, rate="1/2,2/3,4/5", checks=2, finalists=2)
    assert result.best.rate == Fraction(2, 3)
    assert result.best.threshold <= 9.1


@pytest.mark.slow
def test_no_design_on_the_front_beats_another():
    front = np.array([trade_offs(each) for each in optimize(objective="pareto", trials=8, finalists=4).front])
    assert len(front) > 1
    assert (front[:, None] <= front).all(axis=2).sum() == len(front)


@pytest.mark.slow
def test_a_mother_code_beats_the_papers_worst_member():
    result = optimize(merged_rates="2/3,4/5", effort=0.2, precision=0.005, stability_margin=0)
    assert [str(member.rate) for member in result.members] == ["2/3", "4/5"]
    assert max(each.gap_bits for each in (result.best, *result.members)) < 0.085  # the paper's worst is 0.097


def test_a_start_is_where_the_search_begins():
    result = design.optimize(
        start=[PAPER_IRA], trials=1, effort=0, stability_margin=0, channel="gaussian", precision=0.02, validate=False
    )
    assert result.best.id == result.paper["ira"].id


def test_a_users_own_family():
    design.register_family(design.Family("heavy", lambda m, n: design.Template.free(m, n).fix(np.s_[:, 0], 3)))
    best = optimize(family="heavy").best
    assert (best.family, [row[0] for row in best.base]) == ("heavy", [3, 3, 3, 3])


@pytest.mark.slow
def test_the_race_is_won_at_the_target_and_confirmed_on_fresh_noise():
    result = optimize(objective="gap", length=240, target_fer=0.05, finalists=3, validate=True)
    points = result.validation.points
    assert points[0].fer > 0.05 >= points[-1].fer
    assert points[0].at <= result.validation.reaches_target_at <= points[-1].at
    assert design.show(result.best.id).matrices[0].curves[0].points == points
    assert [design.show(each.id).matrices for each in result.finalists if each.id != result.best.id] == [[]] * 2


@pytest.mark.slow
@pytest.mark.parametrize("family", ["ra", "ara", "protograph", "punctured"])
def test_each_family_beats_the_papers_ra_code(family):
    result = optimize(family=family, checks=None, effort=0.3)
    assert result.best.family == family
    assert result.best.threshold < result.paper["ra"].threshold - 0.3


def test_a_channel_that_is_mild_even_at_its_noisiest_has_a_winner():
    best = optimize(channel={"pmf": [3, 1, 0, 0, 0, 0, 0]}, trials=1).best
    assert best.threshold == best.limit == 0
    assert "at most" in best._repr_html_()
