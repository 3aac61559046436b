"""Tracing curves whose truth is a formula."""

from dataclasses import dataclass
from types import SimpleNamespace

import numpy as np
from scipy.optimize import brentq
from scipy.stats import norm

from design.channels.registry import as_channel
from design.codes.construction.lifting import lift
from design.codes.decoding.counts import Counts
from design.codes.decoding.simulation import StopRule
from design.codes.decoding.spec import USUAL_DECODER
from design.codes.matrix import ParityCheckMatrix
from design.codes.rare.tally import Tally
from design.measurement.axis import GapAxis
from design.measurement.ledger import Ledger
from design.measurement.methods import COUNTING, Estimating
from design.measurement.points import RarePoint, point_of
from design.measurement.simulator import Simulator
from design.measurement.tracing import Budget, Tracer
from design.runtime.parallel import Pool
from tests.known import protograph

TARGET = 1e-4


@dataclass
class MadeUpSimulator:
    """A waterfall on top of a floor, which falls to a tenth in two deviations. No estimate is worth anything."""

    axis = GapAxis(as_channel("erasure"), 2, 0.5, 1000)

    seed: int
    floor: float

    def fer(self, gap):
        steps = gap / self.axis.deviation
        return norm.sf(0.8 * (steps - 1)) + self.floor * 10 ** min((6 - steps) / 2, 1)

    def complete(self, at, rule, method=COUNTING):
        if method is not COUNTING:
            return point_of(at, Tally(4, 1000, 0, 1, 0, 1, 1e-6, 1e-12, 1e-6, 0, 1e-6, 1e-12), 100)
        generator = np.random.default_rng([self.seed, round(1e6 * at)])
        places = generator.geometric(min(self.fer(self.axis.gap(at)), 1), rule.max_errors).cumsum()
        return point_of(at, Counts(int(min(places[-1], rule.max_frames)), int((places <= rule.max_frames).sum())), 100)


def traced(simulator, budget):
    tracer = Tracer(simulator, budget, TARGET, guess=5 * simulator.axis.deviation)
    return tracer.settle(), tracer.points


def test_the_interval_holds_the_truth_with_and_without_a_floor():
    covered = settled = 0
    for seed, floor in enumerate(np.geomspace(1e-6, 1e-3, 100)):
        simulator = MadeUpSimulator(seed, floor)
        crossing, _ = traced(simulator, Budget(10**6, can_estimate=False))
        truth = brentq(lambda gap, fer=simulator.fer: fer(gap) - TARGET, 0, 0.5)
        covered += crossing.low <= truth <= crossing.high
        settled += crossing.is_settled
    assert covered >= 95 and settled >= 98


def test_a_count_replaces_an_estimate_that_is_not_trusted_or_else_the_crossing_is_open():
    crossing, points = traced(MadeUpSimulator(0, 0), Budget(500_000, can_estimate=True))
    assert crossing.is_settled and not any(isinstance(point, RarePoint) for point in points)
    crossing, points = traced(MadeUpSimulator(0, 0), Budget(5000, can_estimate=True))
    assert not crossing.is_settled


def test_a_count_may_draw_on_the_reserve():
    for reserve in (1, 10):
        crossing, _ = traced(MadeUpSimulator(0, 0), Budget(50_000, can_estimate=True, reserve=reserve))
        assert crossing.is_settled == (reserve == 10)


def test_an_estimate_near_the_target_decodes_enough_to_meet_an_unknown_floor():
    decoder = USUAL_DECODER.build(lift(protograph("33"), 2, 200))
    simulator = Simulator(decoder=decoder, channel=as_channel("erasure"), seed=0, pool=Pool(1))
    near, far = (Tracer(simulator, Budget(10**5, can_estimate=True), target, guess=0.2) for target in (5e-5, 1e-3))
    assert far.measure(0.26, 2e-5).frames < 50_000 < 2 / 2e-5 <= near.measure(0.26, 2e-5).frames


def test_a_point_that_is_measured_again_is_the_same_in_a_second_run():
    """A repetition code loses (7/8)^8 = 0.34 at the capacity limit, too near the target for 30 errors to decide."""
    matrix, ledger = ParityCheckMatrix.from_dense(np.eye(7, 8, dtype=int) + np.eye(7, 8, 1, dtype=int), 2), Ledger()
    channel = as_channel("erasure")
    simulator = Simulator(decoder=USUAL_DECODER.build(matrix), channel=channel, seed=0, pool=Pool(1), ledger=ledger)
    runs = [Tracer(simulator, Budget(10**5, can_estimate=False), 0.33, guess=0.01) for _ in range(2)]
    assert runs[0].settle() == runs[1].settle()
    assert runs[0].points == runs[1].points
    assert runs[0].points[0].frame_errors == 120


def test_a_rounded_parameter_stays_past_a_jump_of_the_capacity():
    axis = GapAxis(as_channel("qcof"), 7, 1.4, 1000)
    assert axis.gap(35.11) < 0.31 < 0.36 < axis.gap(35.12)
    assert axis.round_parameter(0.33) == 35.12


def test_an_estimate_is_not_shown_as_done_before_its_least_frames():
    done, rule = SimpleNamespace(frames=1000, effective_errors=90), StopRule(10_000, 30)
    assert (Estimating().share(rule, done), Estimating(least_frames=4000).share(rule, done)) == (1, 0.25)
