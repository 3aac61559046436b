import io
import json
import sys

import optuna
import pytest

import design
from results_db.store import open_store

STUDY = {"channel": "gaussian", "checks": 4, "trials": 5, "effort": 0.01, "finalists": 1, "precision": 0.05}


@pytest.fixture(params=["sqlite", "postgresql"])
def db(request, monkeypatch):
    location = "zpdesign.db" if request.param == "sqlite" else request.getfixturevalue("postgres_url")
    monkeypatch.setenv("ZPDESIGN_DB", location)
    return location


def simulated(base="3 2", name="mine", **options):
    design.add(base, channel="gaussian", name=name, notes="thesis")
    return design.simulate(name, [7, 8], length=100, max_frames=20, **options)


def points(name="mine"):
    return [point.at for matrix in design.show(name).matrices for curve in matrix.curves for point in curve.points]


def test_a_design_goes_with_all_that_is_its_own(db):
    simulated("3 3", "other")
    before = design.dump_database()
    result = simulated()
    design.add("3 2", channel="gaussian", name="second", tags=["t"])
    whole = design.dump_database()
    with pytest.raises(design.InputError, match=r"yes must .* 'mine'.* 'second'.* notes; matrix .* 2 simulated points"):
        design.delete("mine")
    plan = design.delete("mine", yes=True, dry_run=True)
    assert (plan.deleted, plan.matrices, plan.frames, design.dump_database()) == (False, [result.matrix], 40, whole)
    assert design.delete("second", yes=True).summary == plan.summary
    assert design.dump_database() == before


def test_a_matrix_that_another_design_shares_keeps_its_counts(db):
    simulated()
    design.add("3 2", name="twin")
    design.simulate("twin", 30, length=100, max_frames=20)
    design.delete("mine", yes=True)
    assert 30 in points("twin")


def test_points_and_matrices(db):
    matrix = simulated().matrix
    design.simulate("mine", 7, max_frames=30, iterations=5)
    design.simulate("mine", 9, max_frames=500)
    assert design.list_designs(max_fer=0.1, at=9)
    curve = next(each.id for each in design.show("mine").matrices[0].curves if each.iterations == 5)
    assert design.delete(matrix[:6], at=7, curve=curve, yes=True).frames == 30
    assert design.delete("mine", at="8:9", yes=True).points == 2
    assert (points(), design.list_designs(max_fer=0.1)) == ([7], [])
    assert design.delete(matrix, yes=True).kind == "matrix"
    assert (design.show("mine").matrices, json.loads(design.dump_database())["counts"]) == ([], [])


def test_a_study_leaves_what_people_have_used(db):
    result = design.optimize(**STUDY, name="s", validate=False)
    others = [each.id for each in design.list_designs(study="s") if each.id != result.best.id]
    design.annotate(others[0], tags=["keep"])
    with pytest.raises(design.InputError, match="is a design and a study"):
        design.delete("s", yes=True)
    with open_store(db) as store, store.studies.lock("s"):
        for kind in ("study", "design"):
            with pytest.raises(design.InputError, match="already running"):
                design.delete("s", kind=kind, yes=True)
    gone = design.delete("s", kind="study", yes=True)
    assert (gone.trials, sorted(gone.designs)) == (5, sorted(others[1:]))
    assert {each.id for each in design.list_designs()} == {
        result.best.id,
        others[0],
        *(e.id for e in result.paper.values()),
    }
    with open_store(db) as store:
        assert (design.list_studies(), optuna.get_all_study_names(store.optuna_storage())) == ([], [])
    assert design.optimize(**STUDY | {"trials": 2}, name="s", seed=1, validate=False).trials == 2


@pytest.mark.slow
def test_a_study_finds_its_deleted_winner_again():
    first = design.optimize(**STUDY, name="s", length=96, target_fer=0.1)
    assert "winner of study 's'" in design.delete("s", kind="design", yes=True).summary[1]
    assert design.list_studies()[0].best is None
    assert design.optimize(name="s").validation == first.validation
    assert design.show("s").matrices[0].curves[0].points == first.validation.points


@pytest.mark.parametrize(("answer", "code"), [("y\n", 0), ("n\n", 2), ("", 2)])
def test_the_command_asks_first(zpdesign, monkeypatch, answer, code):
    simulated()
    monkeypatch.setattr(sys, "stdin", io.StringIO(answer))
    done = zpdesign.run("delete", "design", "mine")
    assert "2 simulated points (at 7, 8), from 40 frames\nGo on?" in done.stderr
    assert (done.returncode, len(design.list_designs())) == (code, int(code > 0))


class Meanwhile(design.Progress):
    """Runs an action once, when the work reaches a stage."""

    def __init__(self, stage, action):
        self.stage, self.action, self.outcomes = stage, action, []

    def step(self, stage, done=0, total=None, detail=""):
        if stage == self.stage and not self.outcomes:
            self.outcomes.append(self.action())


def refusals(*deletions):
    found = []
    for reference, options in deletions:
        with pytest.raises(design.InputError) as refusal:
            design.delete(reference, **options, yes=True)
        found.append(str(refusal.value))
    return found


@pytest.mark.slow
def test_a_running_study_keeps_its_matrices_and_its_rivals(db):
    first = design.optimize(**STUDY, name="s", objective="gap", length=96, target_fer=0.1)
    codes = [first.validation.comparison.winner, *first.validation.comparison.rivals]
    parts = [(code.matrix, {}) for code in codes] + [(code.design, {"kind": "design"}) for code in codes]
    parts += [(code.matrix, {"at": code.points[0].at}) for code in codes]
    progress = Meanwhile("certifying the rivals", lambda: refusals(*parts))
    assert design.optimize(name="s", progress=progress).validation == first.validation
    assert ["running" in refusal for refusal in progress.outcomes[0]] == [True] * 9
    assert "the matrix that study 's' validated" in design.delete(codes[0].matrix, yes=True).summary
    assert design.delete(codes[1].matrix, yes=True).deleted


def test_the_catalogue_keeps_its_matrix_and_its_frames(db):
    name = "best-binary-576"
    (shipped,) = design.show(name).matrices
    curve = next(curve for curve in shipped.curves if not curve.rare)
    point, decoder = curve.points[0], {"iterations": curve.iterations, "schedule": curve.schedule}
    own = design.parity_check_matrix(name, length=144).digest
    assert all("is the catalogue's" in each for each in refusals((shipped.id, {}), (name, {"at": point.at})))
    design.simulate(name, point.at, seed=curve.seeds[0], max_frames=7, **decoder)
    design.simulate(name, point.at, seed=1, max_frames=5, **decoder)
    assert design.delete(name, at=point.at, yes=True).frames == 12
    assert design.show(name).matrices[0] == shipped
    design.simulate(name, 1.23, max_frames=3)
    gone = design.delete(name, yes=True)
    assert (gone.matrices, gone.frames, "the catalogue's own stays" in gone.summary[0]) == ([own], 3, True)
    assert design.show(name).matrices == [shipped]


def test_deleting_a_shared_matrix_names_every_design_that_loses_it():
    matrix = simulated().matrix
    twin = design.add("3 2", name="twin")
    design.parity_check_matrix(twin, length=100)
    assert all(id in design.delete(matrix, dry_run=True).summary[0] for id in (twin.id, design.show("mine").id))


@pytest.mark.slow
def test_more_trials_without_validation_leave_the_earlier_one():
    first = design.optimize(**STUDY, name="s", objective="gap", length=96)
    design.optimize(name="s", trials=9, validate=False)
    assert design.list_studies()[0].outcome["validation"] == design.to_json(first.validation)
    design.parity_check_matrix(first.best.id, length=96, seed=5)
    assert design.export(first.best.id).matrix == first.validation.matrix


@pytest.mark.parametrize("rate", [None, "2/3"])
def test_a_running_simulation_keeps_its_design_matrix_and_points_and_nothing_else(db, rate):
    design.add("10111100/01110110/11010011/00121001", name="mine")
    used, other = (design.parity_check_matrix("mine", length=length).digest for length in (96, 64))
    sent = design.simulate("mine", 30, matrix=used, rate=rate, max_frames=5).matrix

    def try_deleting():
        return refusals(("mine", {}), (used, {}), (sent, {"at": 30})), design.delete(other, yes=True).matrices

    progress = Meanwhile("simulating", try_deleting)
    assert design.simulate("mine", 30, matrix=used, rate=rate, max_frames=5, progress=progress).points[0].frames == 10
    refused, gone = progress.outcomes[0]
    assert (["in use" in each for each in refused], gone) == ([True] * 3, [other])
    assert design.delete("mine", yes=True).deleted
