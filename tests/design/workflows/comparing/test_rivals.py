import csv
import math
from pathlib import Path

import numpy as np
import pytest

import design
from design.codes.analysis.cycles import girth
from design.codes.construction.lifting import lift
from design.codes.sizes import Size
from design.workflows.comparing.finding import Finder
from design.workflows.study.settle.completion import complete
from design.workflows.study.settle.plan import make_plan
from design.workflows.study.settle.settings import StudySettings
from tests.known import protograph

QUICK = {"channel": "erasure", "p": 2, "trials": 2, "effort": 0.02, "target_fer": 0.02}
CRIPPLED = {"max_column_degree": 2, "family": "ira", "checks": 1}


def written(base, name, construction="peg", length=96, p=2):
    design.export(lift(protograph(base), p, Size(length, length // 2), construction), name)
    return name


def plan_of(**settings):
    return make_plan(complete(StudySettings.parse({"p": 2, "channel": "erasure"} | settings), Finder()))


@pytest.mark.slow
def test_a_study_meets_its_size_and_beats_a_file(zpdesign):
    size = {"k": 49, "length": 97, "lifting_size": 4, "min_girth": 6}
    result = design.optimize(**QUICK, **size, rival=written("22", "poor.alist", "random"), name="ours")
    matrix, comparison = design.parity_check_matrix("ours"), result.validation.comparison
    assert (matrix.sent_length, matrix.information.tolist(), matrix.circulant) == (97, list(range(49)), 4)
    assert girth(matrix) >= 6
    assert [(each.name, each.design, each.length) for each in comparison.rivals] == [("poor.alist", None, 96)]
    assert (comparison.verdict, comparison.recommended) == ("ahead", "the winner")
    assert comparison.winner.efficiency == pytest.approx(48 / 97 / comparison.winner.at)
    assert {row[0] for row in design.plot_waterfall(result).rows} == {"the winner, n = 97", "poor.alist, n = 96"}
    zpdesign("compare", "--study", "ours", "--study-file", "again.toml")
    Path("poor.alist").unlink()
    assert design.optimize("again.toml", db="other.db").validation.comparison == comparison


@pytest.mark.slow
def test_a_study_that_loses_recommends_its_rival(zpdesign):
    good = design.add("3 3", p=2, channel="erasure", name="good")
    matrix = design.parity_check_matrix(good, length=96)
    result = design.optimize(**QUICK, **CRIPPLED, length=96, rival="good", name="lost")
    assert (result.validation.comparison.verdict, result.best.id) == ("behind", good.id)
    assert design.parity_check_matrix("lost").digest == result.validation.matrix == matrix.digest
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in (QUICK | CRIPPLED).items()]
    printed = zpdesign("optimize", *flags, "--rival", written("33", "good.alist"))
    assert "So use good.alist" in printed and "Export it" not in printed


def test_a_start_is_a_rival_with_its_own_matrix():
    design.export(lift(protograph("32"), 2, 96, "qc"), "start.json")
    (rival,) = plan_of(start="start.json", length=96).rivals
    assert (rival.is_start, rival.matrix.digest) == (True, design.read_matrix("start.json").digest)
    assert rival.at(2, Size(400, 200), None).matrix.sent_length == 96


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"k": 60}, "length must be given with k"),
        ({"k": 120, "length": 120}, "k must be from 1 to 119"),
        ({"k": 50, "length": 120, "rate": "1/2"}, "which make it 5/12"),
        ({"length": 120, "min_girth": 10}, "min_girth must be at most [68] "),
        ({"length": 120, "min_girth": 7}, "even number"),
        ({"length": 128, "lifting_size": 64}, "lifting_size must be at most 22 "),
        ({"length": 128, "lifting_size": 8, "construction": "peg"}, "must be qc"),
        ({"length": 96, "rate": "3/4", "rival": "3 3"}, "far from 3/4"),
        ({"length": 96, "rival": "3 3", "validate": False}, "validation"),
        ({"length": 96, "rival": {"content": "?"}}, "base64"),
    ],
)
def test_what_cannot_be_met_is_refused_before_the_search(settings, cause):
    with pytest.raises(design.InputError, match=cause):
        plan_of(**settings)


@pytest.mark.parametrize(("k", "length"), [(517, 1000), (101, 331), (900, 1001), (64, 640)])
def test_any_size_finds_base_matrices_that_need_little_cutting(k, length):
    for cell in plan_of(k=k, length=length).space.cells:
        assert Size(length, k).waste(*cell.template.lower.shape, len(cell.template.punctured)) <= 0.05 * length


@pytest.mark.slow
def test_compare_writes_its_table_and_repeats_from_its_own_file(zpdesign):
    files, labels = (written("33", "a.alist"), written("22", "b.alist")), ("--label", "=A_1", "--label", "B & C")
    outputs = ("--csv", "t.csv", "--latex", "t.tex", "--study-file", "t.toml")
    result = zpdesign.json("compare", *files, *labels, "--channel", "qsc", "--target-fer", 0.05, *outputs)
    rows = list(csv.DictReader(Path("t.csv").read_text().splitlines()))
    assert ([row["name"] for row in rows], result["verdict"]) == (["'=A_1", "B & C"], "ahead")
    at = float(rows[0]["at"])
    assert float(rows[0]["efficiency"]) == pytest.approx(0.5 / -(at * math.log2(at) + (1 - at) * math.log2(1 - at)))
    assert r"=A\_1 & 96 & 48" in Path("t.tex").read_text() and r"B \& C & 96" in Path("t.tex").read_text()
    assert {row[0] for row in design.plot_waterfall(files, labels=["A", "B"]).rows} == {"A", "B"}
    assert zpdesign.json("compare", "t.toml", "--db", "other.db", "--jobs", 1) == result


def test_compare_lifts_a_design_anew_if_its_matrix_has_another_k():
    designs = [design.add(base, p=2, channel="erasure") for base in ("3 3", "4 2")]
    for each in designs:
        design.parity_check_matrix(each, length=96)
    report = design.compare([each.id for each in designs], length=96, k=44, target_fer=0.1)
    assert [(each.length, each.k) for each in report.codes] == [(96, 44)] * 2


def test_codes_of_other_rates_get_no_verdict_and_other_fields_are_refused():
    first, options = written("33", "a.alist"), {"channel": "erasure", "target_fer": 0.1}
    assert design.compare([first, lift(protograph("333"), 2, 96)], **options).verdict == "open"
    with pytest.raises(design.InputError, match="same for all"):
        design.compare([lift(protograph("33"), p, 96) for p in (2, 3)], **options)


def test_redundant_checks_do_not_lower_a_codes_rate():
    rows = lift(protograph("33"), 2, Size(96, 48)).to_dense()
    for name, matrix in (("plain.alist", rows), ("redundant.alist", np.r_[rows, rows[:12]])):
        design.export(design.ParityCheckMatrix.from_dense(matrix, p=2), name)
    comparison = design.compare(["plain.alist", "redundant.alist"], channel="erasure", p=2, target_fer=0.05)
    assert comparison.verdict == "level"
    assert comparison.codes[1].gap_bits == pytest.approx(0.5 - comparison.codes[1].at, abs=1e-3)


def test_improve_lowers_a_floor_and_keeps_the_degrees():
    poor = lift(protograph("32"), 2, Size(200, 100), "random")
    result = design.improve(poor, "better.alist", channel="erasure", target_fer=3e-3, effort=0.1)
    better = design.read_matrix("better.alist")
    assert result.improved and better.digest == result.matrix.digest
    assert np.array_equal(better.column_degrees, poor.column_degrees)
    assert np.array_equal(better.check_degrees, poor.check_degrees)
    old, new = (
        design.simulate(x, result.before.at, channel="erasure", max_frames=10**5, seed=5) for x in (poor, better)
    )
    assert new.points[0].fer_high < old.points[0].fer_low


def test_improve_returns_the_original_unless_a_variant_proves_better():
    good = lift(protograph("33"), 2, Size(192, 96), "qc")
    result = design.improve(good, channel="erasure", at=0.4, effort=0.1)
    assert (result.improved, result.changed, result.matrix.digest) == (False, 0, good.digest)
