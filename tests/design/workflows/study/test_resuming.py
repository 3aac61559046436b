"""Each sampler and objective across an interruption, with trials that are quick and made up."""

from dataclasses import replace

import numpy as np
import pytest

import design
from design.search.entrants import Score
from design.search.trial import Found
from design.thresholds.result import Threshold
from design.workflows.study import stages
from design.workflows.study.search import coordinator, rungs
from design.workflows.study.search.trial_records import stored_trials
from design.workflows.study.settle import objectives
from results_db.store import open_store
from search_spaces.protograph import Protograph

pytestmark = pytest.mark.slow

OBJECTIVES = {"gap": {}, "bits": {"at": 9.1}, "pareto": {"objective": "pareto"}, "length": {"length": 120}}
QUICK = (("tpe", "length"), ("nsga2", "pareto"))


class SearchEndedError(Exception):
    pass


class Listener(design.Progress):
    def __init__(self, stop_at=None):
        self.stop_at, self.notes = stop_at, []

    def step(self, stage, done=0, total=None, detail=""):
        if (stage, done) == ("searching", self.stop_at):
            raise KeyboardInterrupt

    def note(self, text):
        self.notes.append(text)


def made_up_trial(task):
    generator = np.random.default_rng(task.seed)
    base, gap = task.cell.random_start(generator, task.cell.bounds), generator.uniform(0.1, 0.2) / task.temperature
    figures = replace(Threshold("exit", 5, None, None), threshold=5 + gap, gap_bits=gap, stability_margin=0.5)
    return base is not None and Found(Protograph(base), replace(figures, iterations=round(9 / gap)), gap, 1)


def made_up_rung(contest, entrant, rung):
    """Few trials are complete, so that a sampler must rank the pruned ones too."""
    gap = 0.01 + entrant.threshold_gap * rung + 0.01 * (entrant.seed % 7)
    return replace(entrant, scores=(*entrant.scores, (Score(*[gap] * 3),)))


def end(*_):
    raise SearchEndedError


@pytest.fixture(autouse=True)
def _quick_trials(monkeypatch):
    monkeypatch.setattr(coordinator, "run_trial", made_up_trial)
    monkeypatch.setattr(rungs, "advanced", made_up_rung)
    monkeypatch.setattr(coordinator.Search, "_build_tables", lambda _: None)
    monkeypatch.setattr(coordinator, "POPULATION", 2)
    monkeypatch.setattr(stages, "certify", end)


def choices(db, progress, **settings):
    with pytest.raises(KeyboardInterrupt if progress.stop_at else SearchEndedError):
        design.optimize(
            name="s", channel="gaussian", checks=[2, 4], batch=4, jobs=1, db=db, progress=progress, **settings
        )
    with open_store(db) as store:
        return [(trial.params, trial.state, trial.values) for trial in stored_trials(store, "s")]


@pytest.mark.parametrize(
    ("sampler", "objective"),
    [
        pytest.param(sampler, objective, marks=[pytest.mark.slow] * ((sampler, objective) not in QUICK))
        for sampler in ("structure", "tpe", "random", "nsga2")
        for objective in OBJECTIVES
    ],
)
def test_a_resumed_study_chooses_as_an_unbroken_one(sampler, objective):
    settings = OBJECTIVES[objective] | {"sampler": sampler, "trials": 24}
    assert len(choices("broken.db", Listener(18), **settings)) == 18
    assert choices("broken.db", Listener(), **settings) == choices("whole.db", Listener(), **settings)


@pytest.mark.parametrize(("trials", "is_random"), [(4, True), (5, False)])
def test_nsga2_says_when_it_never_bred(trials, is_random):
    choices("s.db", listener := Listener(), sampler="nsga2", trials=trials)
    assert any("nsga2 chose at random" in note for note in listener.notes) == is_random


def test_for_a_low_target_each_limit_on_the_floor_risk_keeps_its_own_best():
    trials = choices("s.db", Listener(), length=120, target_fer=1e-5, trials=4)
    assert sorted(params["tier"] for params, _, values in trials if values) == [0, 1, 2]


def test_a_study_that_began_with_one_limit_on_the_floor_risk_resumes_with_it(monkeypatch):
    with monkeypatch.context() as earlier:
        earlier.setattr(objectives, "TUNING", replace(objectives.TUNING, cautions=(0.0,)))
        choices("s.db", Listener(), length=120, target_fer=1e-5, trials=4)
    assert [params["tier"] for params, *_ in choices("s.db", Listener(), trials=8)] == [0] * 8
