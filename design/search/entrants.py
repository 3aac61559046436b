"""Lifting a protograph, and scoring the matrix by simulation. Like a trial, each function here may run anywhere.

A score is the gap at which the matrix seems to reach the target. It comes from a rare-event estimate, whose cost hardly
depends on the error rate, on the channel where the matrix was last expected to reach it.
"""

import copy
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from design.channels.channel import Channel
from design.channels.grouped import grouped
from design.channels.law import Law
from design.codes.construction.blocks import in_order, light_first
from design.codes.construction.builder import Builder
from design.codes.construction.channel_labels import label_for_channel
from design.codes.construction.lifting import build
from design.codes.construction.nesting import NestedCode
from design.codes.decoding.counts import WRONG_SYMBOLS
from design.codes.decoding.decoder import Decoder
from design.codes.decoding.spec import DecoderSpec
from design.codes.matrix import ParityCheckMatrix
from design.codes.rare.splitting import Batch
from design.codes.rare.tally import gamma_interval
from design.codes.rare.traps import find_targets
from design.codes.sizes import Size
from design.measurement.axis import FLOOR_SLOPE, WATERFALL_SLOPE, GapAxis, quantile
from design.measurement.points import NEAR
from design.runtime.seeds import derive_seed
from design.search.duel import gap_losing
from design.search.floors import NoisierCount, floor_symbols
from design.search.goal import Goal
from design.search.halving import REDUCTION
from design.search.repair import repair
from design.search.tuning import Tuning
from search_spaces.arrays import Floats
from search_spaces.protograph import Protograph

REPAIR_RUNG = 1
"""A lifting is repaired as it enters this rung, and stays as it is from then on."""

FINAL_RUNG = 2

_LEAST_BATCH, _MOST_BATCH = 60, 500
_PROBE_FER = 0.1


@dataclass(frozen=True, kw_only=True)
class Contest:
    """What all entrants share: how they are lifted and decoded, their noise, and the error rate they are to reach."""

    channel: Channel
    decoder: DecoderSpec
    target: float
    construction: str
    is_repaired: bool
    tuning: Tuning
    floor_frames: int
    """Those in which an entrant's floor is counted on its `final_rung`. A further rung has three times as many."""
    seed: int
    weights: tuple[float, ...] = ()
    """Of a nested code's members."""

    def goal(self, p: int, size: Size) -> Goal:
        return Goal.of(self.channel, p, size.k, size.member_lengths, self.target, self.weights)

    def loss(self, entrant: "Entrant", scores: Sequence["Score"]) -> float:
        """What ranks an entrant whose members have these scores."""
        return self.goal(entrant.p, entrant.size).loss([score.gap for score in scores])


class Score(NamedTuple):
    """The `gap` in bits, with the ends of its 95% interval. It rests on an estimate `fer` at the gap `tried`."""

    gap: float
    low: float
    high: float
    tried: float = 0.0
    fer: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Entrant:
    """One lifting of a protograph. Its `builder` and its `scores`, by rung and then by member, follow from the rest."""

    protograph: Protograph
    p: int
    size: Size
    threshold_gap: float
    seed: int
    final_rung: int = FINAL_RUNG
    builder: Builder | None = None
    scores: tuple[tuple[Score, ...], ...] = ()


def _trimmed(weights: Floats) -> Floats:
    """The two heaviest count as the third: a little low, but much steadier."""
    return np.minimum(weights, np.sort(np.r_[np.zeros(3), weights])[-3] or np.inf)


def _estimate(contest: Contest, decoder: Decoder, law: Law, rung: int) -> tuple[Floats, Floats]:
    """What each independent frame adds to the error rate: in the waterfall, and in the floor."""
    tuning, work, seed = contest.tuning, REDUCTION**rung, derive_seed(contest.seed, "rung", rung)
    targets = find_targets(decoder, law, seed, min(work * tuning.trap_effort, 1))
    frames = max(work * tuning.rung_frames, _LEAST_BATCH)
    count, waterfall, floor = math.ceil(frames / _MOST_BATCH), [], []
    for number in range(count):
        errors = Batch(decoder, targets, derive_seed(seed, number), frames // count).errors
        is_floor = errors.outcomes[:, WRONG_SYMBOLS] < floor_symbols(decoder, law, tuning)
        waterfall.append(np.bincount(errors.lineages, errors.weights * ~is_floor / count))
        floor.append(np.bincount(errors.lineages, errors.weights * is_floor / count))
    return _trimmed(np.concatenate(waterfall)), _trimmed(np.concatenate(floor))


def _own_slope(axis: GapAxis, gap: float, fer: float, earlier: Sequence[Score]) -> float:
    """The slope from the farthest earlier estimate to this one. Two that are near each other show only their noise."""
    far = [each for each in earlier if each.fer and not fer / NEAR < each.fer < fer * NEAR and each.tried != gap]
    if not far:
        return WATERFALL_SLOPE
    other = max(far, key=lambda each: abs(each.tried - gap))
    slope = (quantile(fer) - quantile(other.fer)) / (axis.deviations(gap) - axis.deviations(other.tried) or math.inf)
    return max(slope, WATERFALL_SLOPE)


def scored(
    contest: Contest,
    matrix: ParityCheckMatrix,
    axis: GapAxis,
    gap: float,
    rung: int,
    counted: int,
    earlier: Sequence[Score] = (),
) -> Score:
    """By an estimate at this gap, of the rung's length. The floor is also `counted` in so many frames, if any.

    The more of the error rate is floor, the more slowly it is then taken to fall.
    """
    decoder, law, target = contest.decoder.build(matrix), axis.law(gap), contest.target
    waterfall, floor = _estimate(contest, decoder, law, rung)
    if counted:
        noisier = axis.law(axis.gap_for(max(contest.tuning.floor_channel, target), gap, target))
        count = NoisierCount(law=law, noisier=noisier, seed=derive_seed(contest.seed, "floor"), tuning=contest.tuning)
        floor = max(floor, count.errors(decoder, 0, counted).floor / counted, key=np.sum)
    shares = np.r_[waterfall, floor]
    if not (fer := float(shares.sum())):
        return Score(*(axis.gap_for(target, gap, rate) for rate in (target / 100, 0.0, target)))
    steep = _own_slope(axis, gap, fer, earlier)
    flat = steep + (FLOOR_SLOPE - steep) * floor.sum() / fer if counted else steep
    rates = (fer, *gamma_interval(fer, float(shares @ shares), shares.max()))
    middle, low, high = (axis.gap_for(target, gap, rate, flat if rate > target else steep) for rate in rates)
    return Score(middle, low, high, gap, fer)


def _lifted(contest: Contest, entrant: Entrant, law: Law) -> Builder:
    builder = build(entrant.protograph, entrant.p, entrant.size, contest.construction, "optimised", entrant.seed)
    if contest.is_repaired and (symbols := grouped(law, builder.digits).decisive).p > 2:
        label_for_channel(builder, symbols.overlaps)
    return builder


def _repaired(contest: Contest, entrant: Entrant, axes: Sequence[GapAxis]) -> Builder:
    """For each member in turn. The shortest has the lightest words, so it comes last."""
    assert entrant.builder
    builder = copy.deepcopy(entrant.builder)  # the entrant that was given stays as it is
    for axis, score in reversed(list(zip(axes, entrant.scores[-1], strict=True))):
        repair(builder, axis.law(score.gap), contest.decoder, contest.tuning, entrant.seed, builder.unsent(axis.length))
    return builder


def _first_guess(contest: Contest, entrant: Entrant, matrix: ParityCheckMatrix, axis: GapAxis) -> float:
    if not contest.decoder.is_hurried:
        return axis.gap_for(contest.target, entrant.threshold_gap)
    noisy = gap_losing(_PROBE_FER, contest.decoder.build(matrix), axis, entrant.threshold_gap, contest.seed)
    return axis.gap_for(contest.target, noisy, _PROBE_FER)


def advanced(contest: Contest, entrant: Entrant, rung: int) -> Entrant:
    """The entrant after this rung, and after any earlier ones that it has yet to take."""
    if len(entrant.scores) > rung:
        return entrant
    goal = contest.goal(entrant.p, entrant.size)
    if rung == 0:
        longest = goal.axes[-1]
        builder = _lifted(contest, entrant, longest.law(longest.gap_for(contest.target, entrant.threshold_gap)))
    else:
        entrant = advanced(contest, entrant, rung - 1)
        assert entrant.builder
        builder = (
            _repaired(contest, entrant, goal.axes) if contest.is_repaired and rung == REPAIR_RUNG else entrant.builder
        )
    counted = contest.floor_frames * REDUCTION ** (rung - entrant.final_rung) if rung >= entrant.final_rung else 0
    mother, scores = builder.sized(), []
    if contest.decoder.is_hurried and contest.decoder.is_layered:
        mother = in_order(mother, light_first(mother))
    for number, (matrix, axis) in enumerate(zip(NestedCode(mother, goal.lengths).members, goal.axes, strict=True)):
        earlier = [each[number] for each in entrant.scores]
        gap = earlier[-1].gap if earlier else _first_guess(contest, entrant, matrix, axis)
        scores.append(scored(contest, matrix, axis, gap, rung, counted, earlier))
    return replace(entrant, builder=builder, scores=(*entrant.scores, tuple(scores)))
