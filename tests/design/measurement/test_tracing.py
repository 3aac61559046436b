"""Tracing curves whose truth is a formula."""

import numpy as np
from scipy.optimize import brentq
from scipy.stats import norm

from design.channels.registry import as_channel
from design.codes.decoding.counts import Counts
from design.codes.rare.tally import Tally
from design.measurement.axis import GapAxis
from design.measurement.methods import COUNTING
from design.measurement.points import RarePoint, point_of
from design.measurement.tracing import Budget, Tracer

TARGET = 1e-4


class MadeUpSimulator:
    """A waterfall on top of a floor, which falls to a tenth in two deviations. No estimate is worth anything."""

    axis = GapAxis(as_channel("erasure"), 2, 0.5, 1000)

    def __init__(self, seed, floor):
        self.generator, self.floor = np.random.default_rng(seed), floor

    def fer(self, gap):
        steps = gap / self.axis.deviation
        return norm.sf(0.8 * (steps - 1)) + self.floor * 10 ** min((6 - steps) / 2, 1)

    def complete(self, at, rule, method=COUNTING):
        if method is not COUNTING:
            return point_of(at, Tally(4, 1000, 0, 1, 0, 1, 1e-6, 1e-12, 1e-6, 0, 1e-6, 1e-12), 100)
        places = self.generator.geometric(min(self.fer(self.axis.gap(at)), 1), rule.max_errors).cumsum()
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
