"""Studies that design for one length."""

from pathlib import Path
from types import SimpleNamespace

import optuna
import pytest
from fastapi.testclient import TestClient

import design
from design.codes.construction.lifting import lift
from design.codes.rare import tally
from design.measurement.tracing import Budget
from design.web.app import service
from design.workflows.comparing.finding import Finder
from design.workflows.study.choose import liftings
from design.workflows.study.search import rungs
from design.workflows.study.settle.completion import complete
from design.workflows.study.settle.settings import StudySettings
from results_db.records import StudyRecord
from results_db.store import open_store

STUDY = {"channel": "gaussian", "length": 120, "target_fer": 1e-2, "trials": 7, "batch": 5, "effort": 0.05}
STUDY |= {"checks": [2, 4], "finalists": 2, "precision": 0.02}


class Interrupter(design.Progress):
    def __init__(self, stage, done):
        self.moment = (stage, done)

    def step(self, stage, done=0, total=None, detail=""):
        if (stage, done) == self.moment:
            raise KeyboardInterrupt


def trials(db):
    found = optuna.load_study(study_name="s", storage=f"sqlite:///{db}").trials
    return sorted((each.user_attrs["slot"], each.state.name, each.intermediate_values) for each in found)


@pytest.mark.slow
def test_jobs_and_interruptions_do_not_change_it():
    whole = design.optimize(**STUDY, name="s", jobs=1, db="whole.db")
    for moment in (("searching", 1), ("searching", 6), ("choosing liftings", 2), ("simulating", 0)):
        with pytest.raises(KeyboardInterrupt):
            design.optimize(**STUDY, name="s", jobs=3, progress=Interrupter(*moment))
    resumed = design.optimize(name="s", jobs=2)
    assert (resumed.best.id, resumed.validation) == (whole.best.id, whole.validation)
    assert trials("zpdesign.db") == trials("whole.db")
    assert {(state, len(scores)) for _, state, scores in trials("whole.db")} == {("COMPLETE", 2), ("PRUNED", 1)}
    assert design.export("s").matrix == whole.validation.matrix
    assert [row[-1] for row in design.plot_study("s").rows] == [len(scores) for *_, scores in trials("whole.db")]


@pytest.mark.slow
def test_the_comparison_holds_in_a_fresh_simulation(zpdesign):
    result = design.optimize(**STUDY, construction="qc", name="s")
    comparison = result.validation.comparison
    assert [each.design for each in comparison.rivals] == [each.id for each in result.paper.values()]
    for code in (comparison.winner, *comparison.rivals):
        (point,) = design.simulate(code.design, code.at, matrix=code.matrix, seed=1, max_frames=10**5).points
        matrix = design.parity_check_matrix(code.design, matrix=code.matrix)
        assert 0.5e-2 < point.fer < 2e-2
        assert code.interval[0] < code.at < code.interval[1]
        assert code.work == pytest.approx(point.mean_iterations * matrix.edges / 60, rel=0.2)
        assert (matrix.length, matrix.circulant > 1) == (120, True)
        assert code.repaired and len(code.liftings) == (1 if code is comparison.winner else 3)
        assert sum(1 / 5 <= each.fer / 1e-2 <= 5 for each in code.points) >= 2
    design.simulate(code.design, code.at, length=240, max_frames=16)
    assert [len({row[0] for row in design.plot_waterfall([code.design], length=n).rows}) for n in (None, 122)] == [2, 1]
    assert design.export("s", format="zqc").matrix == result.validation.matrix
    text = zpdesign("optimize", "--name", "s")
    assert comparison.summary in text and "The paper's IRA is the best of 3 repaired liftings" in text


@pytest.mark.slow
def test_a_rival_has_the_winners_length():
    comparison = design.optimize(**STUDY | {"length": 66, "checks": 3, "trials": 1}).validation.comparison
    assert [each.length for each in (comparison.winner, *comparison.rivals)] == [66, 66, 66]


@pytest.mark.slow
def test_a_crossing_that_no_trusted_estimate_shows_is_open(zpdesign, monkeypatch):
    monkeypatch.setattr(tally, "TRUSTED_ERRORS", 10**6)
    monkeypatch.setattr(Budget, "usual", lambda *_: Budget(600, can_estimate=True, most_points=2, effort=0.01))
    validation = design.optimize(**STUDY | {"trials": 1, "target_fer": 1e-3}, name="s").validation
    assert (validation.reaches_target_at, validation.comparison.verdict) == (None, "open")
    text = zpdesign("optimize", "--name", "s")
    assert "It is open where the winner reaches" in text and "ahead" not in text


@pytest.mark.slow
def test_a_winner_that_lost_says_so(zpdesign):
    design.optimize(**STUDY | {"channel": "qsc", "length": 400, "trials": 1}, max_column_degree=2, name="s")
    assert "The winner LOST" in zpdesign("optimize", "--name", "s")
    with service("zpdesign.db", workers=False) as app, TestClient(app, base_url="http://localhost") as client:
        assert "The winner LOST" in client.get("/study?name=s").text


@pytest.mark.slow
def test_other_rates_meet_the_regular_code():
    (rival,) = design.optimize(**STUDY | {"rate": "1/3", "trials": 1}).validation.comparison.rivals
    assert design.show(rival.design).protograph.column_degrees == (3, 3, 3)


def test_frames_too_slow_for_rungs_leave_exit_alone(monkeypatch):
    monkeypatch.setattr(rungs, "advanced", None)
    result = design.optimize(**STUDY | {"length": 50_000, "trials": 2}, validate=False)
    assert result.best.gap_bits < 0.09  # the paper's IRA code has 0.096


def test_a_length_chooses_the_objective_unless_release_1_0_began_the_study():
    given = StudySettings.parse({"length": 960})
    assert (complete(given).objective, complete(given).target_fer) == ("length", 1e-4)
    earlier = complete(StudySettings.parse({"length": 960, "objective": "gap"}))
    assert earlier.automatic_name == "p7-4279c1"  # as release 1.0.0 named it
    for version, objective in (("1.1.0", "length"), ("1.0.0", "gap")):
        with open_store(f"{version}.db", create=True) as store:
            store.studies.save(StudyRecord(earlier.automatic_name, earlier.model_dump(exclude={"name"}), version))
            assert complete(given, Finder(store)).objective == objective


def test_a_binary_study_that_release_1_1_began_keeps_its_family():
    given = StudySettings.parse({"p": 2, "length": 96})
    earlier = complete(StudySettings.parse({"p": 2, "length": 96, "family": "ira"}))
    for version, families in (("1.2.0", ["ira", "raptor"]), ("1.1.0", ["ira"])):
        with open_store(f"{version}.db", create=True) as store:
            store.studies.save(StudyRecord(earlier.automatic_name, earlier.model_dump(exclude={"name"}), version))
            assert complete(given, Finder(store)).family == families


def test_an_export_far_from_any_simulated_length_gets_a_note(zpdesign):
    notes = [zpdesign.run("export", "low-floor-p7-r12", *flags).stderr for flags in ([], ["--length", 160])]
    assert ["simulated only at length 4800" in each for each in notes] == [False, True]


SMALL = {"rate": "1/4", "length": 64, "trials": 2, "effort": 0.05, "precision": 0.05, "finalists": 1, "name": "s"}


@pytest.mark.slow
def test_a_repaired_winner_that_is_always_below_the_target_is_ahead(zpdesign):
    settings = SMALL | {"trials": 6, "table": [[0.9, 0.1, 0], [0, 0.5, 0.5]]}
    result = design.optimize(**settings, target_fer=5e-3, iterations=60)
    (record,) = design.show(result.best).matrices
    assert record.settings["repairs"] == 1
    assert record.id != lift(result.best.protograph, 2, 64, seed=record.settings["seed"]).digest
    comparison = result.validation.comparison
    assert (comparison.verdict, comparison.winner.always_below, comparison.winner.at) == ("ahead", True, 0)
    (point,) = design.simulate(comparison.rivals[0].design, 0, length=64, seed=1, max_frames=10**5).points
    assert point.fer_low > comparison.winner.points[0].fer_high
    text = zpdesign("optimize", "--name", "s")
    assert "not reached" not in text
    assert "very long codes with at most 60 flooding iterations" in text and "at most 60 layered iterations" in text


@pytest.mark.slow
def test_no_errors_at_all_is_below_the_target():
    comparison = design.optimize(**SMALL, table=[[99, 1, 0], [0, 1, 99]], target_fer=1e-2).validation.comparison
    assert comparison.verdict == "level"
    assert all(each.always_below for each in (comparison.winner, *comparison.rivals))


@pytest.mark.parametrize("channel", [{"table": [[1, 0], [0, 1]]}, {"pmf": [0, 1, 0]}])
def test_a_noiseless_channel_is_refused_for_what_it_is(channel):
    with pytest.raises(design.InputError, match="must have some noise"):
        design.optimize(**SMALL, **channel)


@pytest.mark.slow
def test_a_study_that_release_1_1_began_goes_on_with_the_new_search():
    design.load_dump(Path(__file__).with_name("length_study_1_1.json"))
    (before,) = design.list_studies()
    earlier, old_trials = (
        design.export(before.best, matrix=before.outcome["validation"]["matrix"]),
        trials("zpdesign.db"),
    )
    assert max(len(scores) for *_, scores in old_trials) == 3
    result = design.optimize(name="s", trials=7)
    assert (result.trials, trials("zpdesign.db")[:4]) == (7, old_trials)
    assert result.validation.reaches_target_at < before.outcome["validation"]["reaches_target_at"] + 0.2
    assert design.export(before.best, matrix=earlier.matrix).data == earlier.data


@pytest.mark.parametrize(("finalists", "last"), [(3, 2), (6, 2), (7, 3), (19, 4)])
def test_the_finals_go_on_while_three_are_left(finalists, last):
    entries = [liftings.Entry("finalists", None, SimpleNamespace(final_rung=2))] * finalists
    assert liftings._rungs(entries, 2, 3) == range(2, last + 1)
