"""Studies for a hurried decoder."""

from dataclasses import replace

import numpy as np
import pytest

import design
from design.codes.construction.blocks import block_table, in_order
from design.codes.construction.lifting import lift
from design.codes.sizes import Size
from design.search.tuning import TUNING
from design.workflows.study.settle import objectives
from search_spaces.protograph import Protograph
from tests.design.workflows.study.test_length import Interrupter

STUDY = {"p": 2, "channel": "awgn", "k": 128, "length": 256, "lifting_size": 32, "family": "raptor", "max_edges": 6}
STUDY |= {"target_fer": 1e-2, "trials": 3, "effort": 0.05, "finalists": 1, "precision": 0.02}
STUDY |= {"message_bits": 6, "iterations": 5, "judge": "message"}
ROWS = ("111111000", "111101100", "111110100", "110100010", "101000001")
HEAVY_FIRST = Protograph([list(map(int, row)) for row in ROWS], punctured=[0])


@pytest.fixture(autouse=True)
def short_climbs(monkeypatch):
    monkeypatch.setattr(objectives, "TUNING", replace(TUNING, climb_load=1.5))


@pytest.mark.slow
def test_the_winner_and_a_file_are_fitted_and_their_figures_hold(zpdesign):
    rival = lift(HEAVY_FIRST, 2, Size(256, 128, 32), "qc")
    design.export(rival, "rival.zqc")
    result = design.optimize(**STUDY, rival="rival.zqc", name="s")
    validation, (theirs,) = result.validation, result.validation.comparison.rivals
    design.export("s", "winner.zqc")
    matrix = design.read_matrix("winner.zqc")
    assert matrix.digest == validation.matrix and matrix.edges <= 6 * 128
    assert result.best.id == result.finalists[0].id
    assert block_table(matrix).sum() == np.sum(result.best.base) + 1 and result.best.family == "raptor"
    assert result.best.iteration_budget is None and theirs.matrix == in_order(rival, theirs.order).digest
    at, options = validation.reaches_target_at, validation.decoder_options
    fresh = design.simulate("winner.zqc", at, channel="awgn", seed=1, max_frames=10**5, **options)
    assert fresh.decoder == validation.decoder and fresh.points[0].fer == pytest.approx(1e-2, rel=0.5)
    assert all("6-bit messages" in label for label, *_ in design.plot_waterfall(study="s").rows)
    printed = zpdesign("optimize", "--name", "s")
    assert "Thresholds say little about min-sum" in printed and "are taken in a better order" in printed
    assert "--decoder=min-sum" in printed and f"--matrix {validation.matrix[:8]}" in printed


@pytest.mark.slow
def test_jobs_and_interruptions_do_not_change_a_climb():
    whole = design.optimize(**STUDY, name="s", jobs=1, db="whole.db")
    for done in (1, 4):
        with pytest.raises(KeyboardInterrupt):
            design.optimize(**STUDY, name="s", jobs=3, progress=Interrupter("fitting to the decoder", done))
    assert design.optimize(name="s", jobs=2).validation == whole.validation


@pytest.mark.slow
@pytest.mark.parametrize(
    "changes",
    [
        {"offset": 0.5, "llr_step": 0.25, "schedule": "flooding", "max_floor_risk": 0.9},
        {"p": 3, "channel": "qsc", "lifting_size": None, "family": "ira", "message_bits": None, "scale": 0.75},
        {"channel": "erasure", "message_bits": None, "family": "protograph"},
    ],
)
def test_what_is_given_of_the_decoder_stays_for_every_code(changes):
    validation = design.optimize(**STUDY | changes).validation
    given = {name: changes[name] for name in changes.keys() & {"offset", "llr_step", "scale", "schedule"}}
    assert given.items() <= validation.decoder_options.items()
    assert {code.decoder for code in validation.comparison.rivals} == {validation.decoder}


@pytest.mark.parametrize(
    ("flags", "reason"),
    [
        (["--decoder", "min-sum"], "length must be the objective with min-sum"),
        (["--decoder", "min-sum", "--length", 100_000], "length must be at most 40,000 to design for min-sum"),
        (["--decoder", "sum-product", "--offset", 1, "--length", 100], "offset must be left out with sum-product"),
        (["--llr-step", 1, "--length", 100], "message_bits must be given"),
    ],
)
def test_a_decoder_without_a_meaning_is_refused_at_once(zpdesign, flags, reason):
    assert reason in zpdesign.refuses("optimize", *flags)
