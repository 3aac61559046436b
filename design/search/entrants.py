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

from design.channels.branches import code_bits
from design.channels.channel import Channel
from design.channels.law import Law
from design.codes.construction.builder import Builder
from design.codes.construction.channel_labels import label_for_channel
from design.codes.construction.lifting import build
from design.codes.decoding.counts import WRONG_SYMBOLS
from design.codes.decoding.decoder import Decoder, DecoderSpec
from design.codes.matrix import ParityCheckMatrix
from design.codes.rare.splitting import Batch, Frames
from design.codes.rare.tally import gamma_interval
from design.codes.rare.traps import find_targets
from design.codes.sizes import Size
from design.measurement.axis import GapAxis
from design.runtime.seeds import derive_seed
from design.search.halving import REDUCTION
from design.search.repair import repair
from design.search.tuning import Tuning
from search_spaces.arrays import Floats
from search_spaces.protograph import Protograph

REPAIR_RUNG = 1
"""A lifting is repaired as it enters this rung, and stays as it is from then on."""

FINAL_RUNG = 2

_LEAST_BATCH, _MOST_BATCH = 60, 500


@dataclass(frozen=True, kw_only=True)
class Contest:
    """What all entrants share: how they are lifted and decoded, their noise, and the error rate they are to reach."""

    channel: Channel
    decoder: DecoderSpec
    target: float
    construction: str
    is_repaired: bool
    tuning: Tuning
    harvest: int
    """The least frames that the search for traps decodes on an entrant's last rung."""
    seed: int


class Score(NamedTuple):
    """The `gap` in bits, with the ends of its 95% interval. The one that ranks is `weighted` against floors."""

    weighted: float
    gap: float
    low: float
    high: float


@dataclass(frozen=True, kw_only=True)
class Entrant:
    """One lifting of a protograph. Its `builder` and its `scores`, one for each rung so far, follow from the rest."""

    protograph: Protograph
    p: int
    size: Size
    threshold_gap: float
    seed: int
    last_rung: int = FINAL_RUNG
    builder: Builder | None = None
    scores: tuple[Score, ...] = ()


def _trimmed(batches: list[Frames], factors: Sequence[Floats | float]) -> Floats:
    """The lineages' weights, with the two heaviest counted as the third: a little low, but much steadier."""
    sums = [np.bincount(each.lineages, each.weights * factor) for each, factor in zip(batches, factors, strict=True)]
    weights = np.concatenate([np.zeros(3), *sums]) / len(batches)
    return np.minimum(weights, np.sort(weights)[-3] or np.inf)


def _error_rates(contest: Contest, decoder: Decoder, law: Law, rung: int, harvest: int) -> tuple[float, ...]:
    """One for each field of a `Score`."""
    tuning, work, seed = contest.tuning, REDUCTION**rung, derive_seed(contest.seed, "rung", rung)
    targets = find_targets(decoder, law, seed, min(work * tuning.trap_effort, 1), harvest)
    frames = max(work * tuning.rung_frames, _LEAST_BATCH)
    count = math.ceil(frames / _MOST_BATCH)
    errors = [Batch(decoder, targets, derive_seed(seed, number), frames // count).errors for number in range(count)]
    plain = _trimmed(errors, [1] * count)
    if not plain.any():
        return contest.target / 100, contest.target / 100, 0, contest.target
    few = tuning.floor_symbols * (1 - law.purity) * decoder.matrix.length
    factors = [np.where(each.outcomes[:, WRONG_SYMBOLS] < few, tuning.floor_weight, 1) for each in errors]
    return _trimmed(errors, factors).sum(), plain.sum(), *gamma_interval(plain.sum(), float(plain @ plain), plain.max())


def scored(contest: Contest, matrix: ParityCheckMatrix, axis: GapAxis, gap: float, rung: int, harvest: int) -> Score:
    """By an estimate at this gap, of the rung's length."""
    rates = _error_rates(contest, contest.decoder.build(matrix), axis.law(gap), rung, harvest)
    return Score(*(axis.gap_for(contest.target, gap, rate) for rate in rates))


def advanced(contest: Contest, entrant: Entrant, rung: int) -> Entrant:
    """The entrant after this rung, and after any earlier ones that it has yet to take."""
    if len(entrant.scores) > rung:
        return entrant
    axis = GapAxis(contest.channel, entrant.p, code_bits(entrant.p, entrant.size.rate), entrant.size.length)
    if rung == 0:
        builder = build(entrant.protograph, entrant.p, entrant.size, contest.construction, "optimised", entrant.seed)
        gap = axis.gap_for(contest.target, entrant.threshold_gap)
        if contest.is_repaired and (law := axis.law(gap).decisive).p > 2:
            label_for_channel(builder, law.overlaps)
    else:
        entrant = advanced(contest, entrant, rung - 1)
        assert entrant.builder
        builder, gap = entrant.builder, entrant.scores[-1].gap
        if contest.is_repaired and rung == REPAIR_RUNG:
            builder = copy.deepcopy(builder)  # the entrant that was given stays as it is
            repair(builder, axis.law(gap), contest.decoder, contest.tuning, entrant.seed)
    harvest = contest.harvest if rung == entrant.last_rung else 0
    score = scored(contest, builder.sized(), axis, gap, rung, harvest)
    return replace(entrant, builder=builder, scores=(*entrant.scores, score))
