"""Scoring a design by lifting and decoding it. Like a trial, each function here may run anywhere.

The score comes from a rare-event estimate, whose cost hardly depends on the error rate. Errors that leave few wrong
symbols count extra: they are the floor, which falls slowly as the channel improves.
"""

import math
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from design.channels.branches import code_bits, parameter_short_of_noiseless
from design.channels.channel import Channel
from design.channels.law import Law
from design.codes.analysis.bounds import capacity_deviation
from design.codes.construction.lifting import build
from design.codes.decoding.counts import WRONG_SYMBOLS
from design.codes.decoding.decoder import Decoder
from design.codes.matrix import ParityCheckMatrix
from design.codes.rare.splitting import Batch
from design.codes.rare.traps import find_targets
from design.runtime.seeds import derive_seed
from design.search.repair import repair
from design.search.trial import TrialTask, run_trial
from search_spaces.protograph import Protograph

WATERFALL_SLOPE = 0.8
"""How much the normal quantile of a good code's error rate moves for each deviation of the capacity."""

MOST_LOAD = 40
"""Beyond this `frame_load`, a study makes no rare-event estimates."""

_FEW_SYMBOLS = 0.25  # of those that the channel leaves in doubt
_FLOOR_WEIGHT = 4  # about how much less the floor falls while the waterfall falls tenfold
_HEAVIEST_FAMILY = 0.5  # of the target
_BATCH_SIZE = 300
_LEAST_BATCH_SIZE = 60
_MOST_PILOT_ESTIMATES = 8
_PILOT_REACH = 100  # a ratio of error rates
_TRAP_EFFORT = 0.05  # for each batch
_STALL_EFFORT = 0.1  # for each round of repair


def frame_load(p: int, length: int) -> float:
    """About how long a frame takes to decode, where 1 is a length of 1,000 at p = 7."""
    return length / 1000 * (p * math.log2(p) + 6) / (7 * math.log2(7) + 6)


def quantile(fer: float) -> float:
    """The number of standard deviations that a normal variable exceeds this often."""
    return float(-ndtri(np.clip(fer, 1e-15, 0.9)))


@dataclass(frozen=True)
class Work:
    """The rounds of repair that a lifting gets, and the batches of its estimate.

    `patience` limits the iterations at a length of 1,000, since the few frames that need more take most of the time.
    """

    repairs: int
    batches: int
    patience: int


RUNGS = (
    Work(repairs=0, batches=2, patience=60),
    Work(repairs=1, batches=4, patience=100),
    Work(repairs=2, batches=8, patience=200),
)


@dataclass(frozen=True)
class Bench:
    """Where designs of one field and rate meet: on the channel whose capacity exceeds that rate by `gap` bits.

    `target` is the frame error rate that they are to reach.
    """

    channel: Channel
    p: int
    rate: Fraction
    target: float
    length: int
    construction: str
    iterations: int
    effort: float
    gap: float = 0.0

    @property
    def law(self) -> Law:
        bits = code_bits(self.p, self.rate) + self.gap
        return self.channel.law(self.p, parameter_short_of_noiseless(self.channel, self.p, bits))

    def gap_for(self, fer: float) -> float:
        """The gap at which a code that has `fer` here would reach the target, if its waterfall had the usual slope."""
        return (
            self.gap
            + (quantile(self.target) - quantile(fer)) * capacity_deviation(self.law, self.length) / WATERFALL_SLOPE
        )

    def repairs(self, rounds: int) -> int:
        """The rounds at this effort. Trials count on the last rung's repair, so that always has one."""
        return max(round(rounds * min(self.effort, 2)), int(rounds >= RUNGS[-1].repairs))


def make_matrix(bench: Bench, protograph: Protograph, seed: int, repairs: int) -> ParityCheckMatrix:
    builder, rounds = (
        build(protograph, bench.p, bench.length, bench.construction, "optimised", seed),
        bench.repairs(repairs),
    )
    return repair(builder, bench.law, rounds, seed, _STALL_EFFORT * rounds)


def _typical(weights: ArrayLike) -> float:
    """The third heaviest, so that a code with many errors keeps them."""
    return float(np.sort(np.r_[0.0, 0.0, 0.0, weights])[-3])


def weighted_error_rate(bench: Bench, matrix: ParityCheckMatrix, seed: int, work: Work) -> float:
    """The frame error rate, with extra weight on the floor's errors. Equal seeds start from the same noise.

    A stray heavy family of frames is cut down. That makes the figure too low, but much steadier as a score.
    """
    iterations = min(bench.iterations, round(work.patience * math.sqrt(max(bench.length / 1000, 1))))
    decoder, law, total = Decoder(matrix, "layered", iterations), bench.law, 0.0
    size = max(_LEAST_BATCH_SIZE, round(_BATCH_SIZE * min(bench.effort, 1)))
    count = max(1, round(work.batches * bench.effort * _BATCH_SIZE / size))
    targets = find_targets(decoder, law, seed, min(_TRAP_EFFORT * work.batches * bench.effort, 1))
    for number in range(count):
        errors = Batch(decoder, targets, derive_seed(seed, number), size).errors
        is_floor = errors.outcomes[:, WRONG_SYMBOLS] < _FEW_SYMBOLS * (1 - law.purity) * matrix.length
        families = np.bincount(errors.families, errors.weights * np.where(is_floor, _FLOOR_WEIGHT, 1))
        total += float(np.minimum(families, max(_HEAVIEST_FAMILY * bench.target, _typical(families))).sum())
    return total / count


def climb(bench: Bench, protograph: Protograph, lifting_seed: int, noise_seed: int, work: Work) -> float:
    """Lift a design, and return its `weighted_error_rate`."""
    matrix = make_matrix(bench, protograph, lifting_seed, work.repairs)
    return weighted_error_rate(bench, matrix, noise_seed, work)


def pilot_gap(bench: Bench, task: TrialTask) -> float | None:
    """The gap at which a trial's design reaches the target, from the model's guess and two estimates.

    Where the guess was far off, as it can be on a nearly noiseless channel, more estimates follow, in bolder steps.
    """
    found = run_trial(task)
    if found is None:
        return None
    matrix, gap = make_matrix(bench, found.protograph, 0, 0), found.gap_bits
    for number in range(_MOST_PILOT_ESTIMATES):
        probe = replace(bench, gap=gap)
        fer = weighted_error_rate(probe, matrix, derive_seed(task.seed, number), RUNGS[1 if number == 1 else 0])
        is_near = 1 / _PILOT_REACH < fer / probe.target < _PILOT_REACH
        gap = max(probe.gap_for(fer if number else max(fer, probe.target / _PILOT_REACH)), gap / 2)
        if number and is_near:
            break
    return gap
