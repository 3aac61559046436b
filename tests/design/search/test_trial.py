"""Trials for one length, judged by thresholds that the annealer did not compute."""

from fractions import Fraction

import pytest

from design.channels.registry import as_channel
from design.codes.construction.blocks import block_table
from design.codes.construction.lifting import lift
from design.codes.sizes import Size
from design.search.trial import Tier, TrialTask, run_trial
from design.search.tuning import usual_iterations
from design.thresholds.threshold import find_threshold
from search_spaces.families import find_family
from search_spaces.limits import Limits
from search_spaces.protograph import Protograph
from search_spaces.space import Cell

GAUSSIAN = as_channel("gaussian")


def bred(tier, family="ira", checks=4, p=7, channel=GAUSSIAN, **limits):
    rate, family = Fraction(1, 2), find_family(family)
    cell = Cell(p, rate, family.name, family.template(checks, family.columns(checks, rate)), Limits(**limits))
    return run_trial(TrialTask(cell, channel, tier, None, 1.0, 0.1, None, (), 0))


def test_few_iterations_trade_the_threshold_for_a_wider_tunnel_and_a_lower_floor():
    quick, slow = (bred(Tier(iterations=limit)) for limit in (15, 150))
    own, other = (find_threshold(each.protograph, 7, GAUSSIAN, iterations=15) for each in (quick, slow))
    assert own.gap_bits < other.gap_bits - 0.03
    assert quick.threshold.gap_bits > slow.threshold.gap_bits
    assert quick.threshold.stability_margin > slow.threshold.stability_margin + 0.2


def test_a_price_on_edges_gives_a_sparser_design():
    free, priced = (bred(Tier(iterations=40, edge_price=price)).protograph for price in (0.0, 1.0))
    assert priced.edges < free.edges


def test_a_limit_on_the_floor_risk_holds_at_the_true_threshold():
    assert bred(Tier(risk=0.4, iterations=60)).threshold.stability_margin >= 0.6


def test_without_that_limit_a_design_may_be_unstable_at_the_capacity():
    cycles = bred(Tier(iterations=20), checks=1, p=2, channel=as_channel("erasure"), max_column_degree=2)
    assert cycles.threshold.threshold == pytest.approx(1 / 3, abs=1e-3)


def test_a_raptor_code_with_many_further_checks_finds_a_start():
    found = bred(Tier(iterations=40), "raptor", checks=10, p=2, channel=as_channel("erasure"))
    assert found.threshold.gap_bits < 0.05


def test_the_annealer_scores_the_dual_diagonal_that_lifting_will_make():
    channel, template = as_channel("qsc"), find_family("raptor").template(9, 17)
    cell = Cell(2, Fraction(1, 2), "raptor", template, Limits(max_entry=1), has_third_edge=True)
    found = run_trial(TrialTask(cell, channel, Tier(iterations=20), None, 1.0, 0.1, None, (), 0))
    lifted = Protograph(block_table(lift(found.protograph, 2, Size(256, 128, 16), "qc")), punctured=[0])
    bases = (found.protograph, lifted)
    ring, diagonal = (find_threshold(each, 2, channel, iterations=20, check=False).gap_bits for each in bases)
    assert abs(found.gap_bits - diagonal) < abs(found.gap_bits - ring) / 3


@pytest.mark.slow
def test_a_search_for_one_length_does_not_end_on_a_noiseless_channel():
    cell = Cell(3, Fraction(2, 3), "ira", find_family("ira").template(4, 12), Limits())
    tier = Tier(iterations=round(usual_iterations(3, 2 / 3, 1500)))
    found = run_trial(TrialTask(cell, GAUSSIAN, tier, None, 1.0, 0.1, None, (), 0))
    assert found.gap_bits < 0.25  # a noiseless channel has 0.53
