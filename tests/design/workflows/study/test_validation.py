"""What a study reports is certified, unselected, and its own."""

import shlex
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import design
from design.measurement.simulator import Simulator
from design.search import trial

STUDY = {"channel": "gaussian", "checks": 4, "trials": 4, "effort": 0.05, "precision": 0.02, "length": 240}
STUDY |= {"objective": "gap"}


def outcome(result):
    designs = [(each.id, each.base, each.family, each.threshold) for each in (result.best, *result.finalists)]
    return designs, result.validation


@pytest.mark.parametrize("goal", [{}, {"target_fer": 0.05}], ids=["screen", "race"])
@pytest.mark.slow
def test_the_result_does_not_depend_on_what_else_is_stored(zpdesign, goal):
    settings = STUDY | goal | {"name": "s", "finalists": 2, "seed": 1}
    alone = design.optimize(**settings, db="alone.db")
    point = alone.validation.points[-1].at
    for each in alone.finalists:
        design.add(np.array(each.base)[::-1, ::-1], channel="gaussian", method="de", precision=0.02, seed=1)
        design.export(each.id, format="zqc", length=240)
        for length in (96, 240):
            design.simulate(each.id, point, length=length, construction="peg", max_frames=50, seed=1)
    crowded = design.optimize(**settings)
    assert outcome(crowded) == outcome(alone)
    design.simulate("s", point, max_errors=50, seed=design.show("s").matrices[-1].curves[0].seeds[-1])
    assert outcome(design.optimize(name="s")) == outcome(alone)

    zpdesign(*shlex.split(zpdesign("optimize", "--name", "s").partition("Export it with: zpdesign ")[2]))
    validated = design.export("s", db="alone.db").data
    assert Path(f"{alone.best.id}.alist").read_bytes() == design.export("s").data == validated
    patterns = [design.export("s", format="mtx", merged_rates=["2/3"], db=db).data for db in (None, "alone.db")]
    assert patterns[0] == patterns[1]
    assert design.export("s", "s.json").matrix == alone.validation.matrix
    assert design.inspect("s.json")["base"] == [list(row) for row in alone.best.base]


@pytest.mark.slow
def test_the_screen_reports_other_noise_than_it_chose_by(monkeypatch):
    runs, complete = [], Simulator.complete

    def watched(simulator, *arguments):
        runs.append((simulator.seed, complete(simulator, *arguments)))
        return runs[-1][1]

    monkeypatch.setattr(Simulator, "complete", watched)
    result = design.optimize(**STUDY, finalists=2)
    stored = [curve for each in result.finalists for m in design.show(each.id).matrices for curve in m.curves]
    (curve,) = [curve for curve in stored if not curve.rare]
    assert curve.points == result.validation.points
    assert set(curve.points) <= {point for seed, point in runs if seed in curve.seeds}
    assert runs[0][0] not in curve.seeds


class Interrupter(design.Progress):
    def __init__(self, steps):
        self.steps = steps

    def step(self, stage, done=0, total=None, detail=""):
        self.steps -= stage == "simulating"
        if not self.steps:
            raise KeyboardInterrupt


@pytest.mark.slow
def test_an_interrupted_race_resumes_to_the_same_end():
    settings = STUDY | {"name": "s", "finalists": 2, "target_fer": 0.05}
    with pytest.raises(KeyboardInterrupt):
        design.optimize(**settings, progress=Interrupter(7))
    assert outcome(design.optimize(name="s")) == outcome(design.optimize(**settings, db="whole.db"))


def test_no_flattering_estimate_is_left_above_the_winner(monkeypatch):
    honest = trial.find_threshold

    def flattering(*arguments, **options):
        found = honest(*arguments, **options)
        return replace(found, gap_bits=0.001 / found.gap_bits)  # the worst design looks best

    monkeypatch.setattr(trial, "find_threshold", flattering)
    result = design.optimize(**STUDY | {"effort": 0.002, "precision": 0.005}, finalists=1, validate=False)
    found = design.list_designs(study=result.study)
    assert len(found) == 4
    assert {each.method for each in found} == {"de"}
    assert found[0].id == result.best.id


def test_a_study_keeps_the_catalogues_paper_codes_in_view():
    shipped = design.show("paper-ira-p7-r12")
    design.optimize(**STUDY, finalists=1, validate=False)
    (listed,) = design.list_designs(tags="paper", family="ira")
    assert (listed.name, listed.threshold) == (shipped.name, shipped.threshold)


def test_a_winner_that_has_a_name_gains_the_studys():
    first, second = (design.optimize(**STUDY, finalists=1, validate=False, name=name) for name in ("a", "b"))
    assert (design.show("b").id, second.best.name, second.best.other_names) == (first.best.id, "a", ("b",))
