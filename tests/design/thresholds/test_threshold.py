import numpy as np
import pytest

from design.channels.kinds.gaussian import Gaussian
from design.channels.kinds.own_pmf import OwnPmf
from design.channels.kinds.qcof import Qcof
from design.channels.kinds.symmetric import Symmetric
from design.channels.registry import make_channel
from design.runtime.parallel import Pool
from design.thresholds.density_evolution.method import DensityEvolution
from design.thresholds.exit.method import Exit
from design.thresholds.result import Estimate
from design.thresholds.threshold import BeyondCapacityError, find_threshold
from search_spaces.paper import PAPER_IRA
from search_spaces.protograph import Protograph
from tests import known

QUICK = [row for row in known.THRESHOLDS if row[:2] == (7, "gaussian")]


def errors(rows, method):
    return np.array(
        [
            find_threshold(
                known.protograph(base, punctured), p, make_channel(kind), method, pool=Pool()
            ).capacity_at_threshold
            - expected
            for p, kind, base, punctured, _, expected in rows
        ]
    )


@pytest.mark.parametrize("rows", [QUICK, pytest.param(known.THRESHOLDS, marks=pytest.mark.slow)], ids=["p7", "all"])
def test_exit_is_near_the_known_thresholds(rows):
    sizes = np.abs(errors(rows, "exit"))
    assert sizes.max() < 0.010
    assert rows is QUICK or sizes.mean() < 0.003


@pytest.mark.parametrize(
    "rows", [QUICK[3::7], pytest.param(known.THRESHOLDS, marks=pytest.mark.slow)], ids=["p7", "all"]
)
def test_density_evolution_gives_the_known_thresholds(rows):
    assert np.abs(errors(rows, "de")).max() < 0.005


@pytest.mark.slow
@pytest.mark.parametrize(
    ("base", "published"), [("33", 0.084), ("44", 0.076), ("11111/11111/11111", 0.113), ("1111/1111/1111", 0.167)]
)
def test_richardson_and_urbankes_bsc_thresholds(base, published):
    found = find_threshold(known.protograph(base), 2, Symmetric(), "de")
    assert found.threshold == pytest.approx(published + 0.0005, abs=0.001)  # they are cut, not rounded
    assert found.interval[0] < found.threshold < found.interval[1]


def test_stability_sets_the_threshold_of_the_papers_ira_at_p_3():
    found = find_threshold(PAPER_IRA, 3, Gaussian())
    assert found.stability_margin == 0
    assert 2.074 * Gaussian().law(3, found.threshold).bhattacharyya == pytest.approx(1, abs=1e-3)


@pytest.mark.slow
def test_a_range_above_the_threshold_that_fails_is_reported():
    protograph = known.protograph("2" * 12 + "3")  # r = 23, so stability fails where the channel drops
    found = find_threshold(protograph, 3, Qcof())
    ((start, end),) = found.fails_between
    assert found.threshold < start == pytest.approx(35.125, abs=0.025)
    risk = [23 * Qcof().law(3, at).bhattacharyya for at in (start - 0.01, start + 0.01, end + 0.01)]
    assert [value > 1 for value in risk] == [False, True, False]


def test_an_iteration_budget_costs_alike_by_both_methods():
    free, by_exit, by_de = (
        find_threshold(PAPER_IRA, 7, Gaussian(), method, iterations=budget, precision=0.005).gap_bits
        for method, budget in (("exit", None), ("exit", 20), ("de", 20))
    )
    assert by_de > free + 0.04
    assert by_exit == pytest.approx(by_de, abs=0.02)


def test_the_result_does_not_depend_on_the_number_of_jobs():
    one, two = (find_threshold(PAPER_IRA, 7, Gaussian(), "de", precision=0.01, pool=Pool(jobs)) for jobs in (1, 2))
    assert one == two


def test_the_result_does_not_depend_on_the_order_of_rows_and_columns():
    turned = Protograph(np.array(PAPER_IRA.base)[::-1, ::-1])
    one, two = (find_threshold(each, 7, Gaussian(), "de", precision=0.02) for each in (PAPER_IRA, turned))
    assert one == two


@pytest.mark.slow
def test_noise_that_is_mild_at_its_worst_decodes_everywhere():
    found = find_threshold(known.protograph("32"), 7, OwnPmf((3, 1, 0, 0, 0, 0, 0)))
    assert found.threshold == found.limit == 0


@pytest.mark.slow
def test_a_threshold_beyond_capacity_is_a_fault_and_is_not_clamped(monkeypatch):
    impossible = Estimate(1.39, 0.001, 1)
    monkeypatch.setattr(Exit, "least", lambda *_: impossible)
    found = find_threshold(known.protograph("32"), 7, Gaussian())
    assert (found.method, found.exit_fault) == ("de", pytest.approx(0.0137, abs=1e-4))
    assert found.capacity_at_threshold == pytest.approx(1.533, abs=0.005)
    monkeypatch.setattr(DensityEvolution, "least", lambda *_: impossible)
    with pytest.raises(BeyondCapacityError):
        find_threshold(known.protograph("32"), 7, Gaussian())


def test_a_coarse_search_that_ends_beyond_capacity_is_repeated_at_the_usual_precision(monkeypatch):
    monkeypatch.setattr(DensityEvolution, "iterations", lambda *_: 1)
    monkeypatch.setattr(DensityEvolution, "least", lambda self, *_: Estimate(1.5 - 4 * self.precision, 0.001, 1))
    found = find_threshold(known.protograph("32"), 7, Gaussian(), "de", precision=0.05)
    assert (found.precision, found.capacity_at_threshold, found.exit_fault) == (0.002, 1.492, None)


@pytest.mark.slow
def test_both_methods_agree_at_the_largest_prime():
    by_exit, by_de = (
        find_threshold(known.protograph("32"), 251, Gaussian(), method, pool=Pool()) for method in ("exit", "de")
    )
    assert by_exit.gap_bits == pytest.approx(by_de.gap_bits, abs=by_exit.uncertainty_bits)


@pytest.mark.slow
def test_exit_is_not_misled_by_checks_of_degree_2_in_a_large_field():
    rows = "001000000001/000101000000/000000110000/100100000011/000010001000/001000021011/020000010002/101211102200"
    alone, checked = (find_threshold(known.protograph(rows), 251, Qcof(), check=check) for check in (False, None))
    assert alone.gap_bits == pytest.approx(0.37, abs=0.1)
    assert checked.gap_bits == pytest.approx(0.37, abs=checked.uncertainty_bits)


def test_exit_is_not_misled_by_one_strong_message_at_a_punctured_column():
    rows = "10211000000000/00020020000000/10122021001000/00003000010100/"
    rows += "10000120010000/13111010012102/01000010100000/00100030000111"
    found = find_threshold(known.protograph(rows, [0, 1]), 7, Gaussian(), check=False)
    assert found.gap_bits == pytest.approx(0.071, abs=0.025)  # a column that only adds its messages needs 0.003


def test_a_check_corrects_exit_where_it_is_not_trusted(monkeypatch):
    base, punctured = known.protograph("32"), known.protograph("00102/11013/12021", [4])
    truth = find_threshold(punctured, 7, Gaussian(), "de", precision=0.004).capacity_at_threshold
    monkeypatch.setattr(Exit, "least", lambda *_: Estimate(1.41, 0.015, 1))
    assert find_threshold(base, 7, Gaussian()).capacity_at_threshold == 1.41
    found = find_threshold(punctured, 7, Gaussian())
    assert (found.method, found.exit_correction) == ("exit", pytest.approx(truth - 1.41, abs=found.uncertainty_bits))
