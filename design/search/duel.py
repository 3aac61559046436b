"""Choosing among decoders by counting their errors on the same noise."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import optuna

from design.channels.law import Law
from design.codes.decoding.counts import Counts
from design.codes.decoding.decoder import Decoder
from design.measurement.axis import GapAxis
from design.runtime.parallel import Pool
from design.search.floors import NoisierCount
from design.search.goal import Goal, combined
from design.search.halving import REDUCTION, BestThird, successive_halving
from design.search.tuning import Tuning
from search_spaces.arrays import Floats

_PROBE_ERRORS, _MOST_PROBES = 20, 8


def _errors(decoder: Decoder, law: Law, seed: int, frames: int) -> int:
    return Counts.of(decoder.decode_noise(law, seed, 0, frames)).frame_errors


def gap_losing(fer: float, decoder: Decoder, axis: GapAxis, gap: float, seed: int) -> float:
    """About where the decoder loses this share of the frames, by short counts that begin at this gap."""
    frames = math.ceil(_PROBE_ERRORS / fer)
    for _ in range(_MOST_PROBES):
        errors = _errors(decoder, axis.law(gap), seed, frames)
        gap = axis.gap_for(fer, gap, max(errors, 0.5) / frames)
        if _PROBE_ERRORS / REDUCTION <= errors <= _PROBE_ERRORS * REDUCTION:
            break
    return gap


class Place(NamedTuple):
    """A member's noisy channel. On that of the target it has `seen` so many errors, where duels `expected` so many.

    A duel extrapolates along the usual slope. That ranks one member's variants, but not which member is the worst.
    """

    gap: float
    seen: float = 1.0
    expected: float = 1.0


@dataclass(frozen=True, kw_only=True)
class Duel:
    """It is counted on a noisy channel, and each error weighs by how likely it stays on the channel of the target.

    A *side* has a decoder for each member of the `goal`, and each member has its own channels.
    """

    goal: Goal
    tuning: Tuning
    pool: Pool

    @property
    def fer(self) -> float:
        """That of the noisy channel."""
        return max(self.tuning.floor_channel, self.goal.target)

    def best(
        self, sides: Sequence[Sequence[Decoder]], places: Sequence[Place], frames: int, seed: int
    ) -> tuple[int, tuple[Place, ...]]:
        """The number of the best side, and its members' places. Those of the first are the given ones.

        Successive halving begins with so many frames and leaves one challenger. That then meets the first side on
        noise which has chosen neither.
        """
        members, rungs = list(zip(self.goal.axes, places, strict=True)), _rungs(len(sides) - 1)
        counts = [
            NoisierCount(
                law=axis.law(self._aim(axis, place)), noisier=axis.law(place.gap), seed=seed, tuning=self.tuning
            )
            for axis, place in members
        ]
        losses, totals = self._losses(places, frames), np.zeros((len(sides), len(places)))
        latest = dict.fromkeys(range(1, len(sides)), 0.0)

        def scores(rung: int, numbers: list[int]) -> dict[int, float]:
            totals[numbers] += self._counted(counts, [sides[n] for n in numbers], rung, frames)[0] * REDUCTION**rung
            means = totals[numbers] / sum(REDUCTION**each for each in range(rung + 1))
            latest.update(zip(numbers, losses(means).tolist(), strict=True))
            return {number: latest[number] for number in numbers}

        study = optuna.create_study(pruner=BestThird(lambda _: None))
        trials = {number: study.ask() for number in latest}
        left = [number for number, is_pruned in successive_halving(trials, range(rungs), scores) if not is_pruned]
        pair = [0, *sorted(left, key=latest.__getitem__)[:1]]
        weighed, rates = self._counted(counts, [sides[number] for number in pair], rungs, frames)
        best, moved = losses(weighed).argmin(), []
        checked = frames * REDUCTION**rungs * (len(places) > 1)
        seen = self._errors_at_target(counts, sides[pair[best]], checked)
        for (axis, place), rate, errors, expected in zip(
            members, rates[best], seen, weighed[best] * checked, strict=True
        ):
            gap = axis.gap_for(self.fer, place.gap, max(rate, self.fer / REDUCTION))
            moved.append(Place(gap, place.seen + errors, place.expected + float(expected)))
        return pair[best], tuple(moved)

    def _aim(self, axis: GapAxis, place: Place, fold: float = 1) -> float:
        """Where the target would be reached, if the noisy channel lost so many times its share of frames."""
        return axis.gap_for(self.goal.target, place.gap, self.fer * fold)

    def _losses(self, places: Sequence[Place], frames: int) -> Callable[[Floats], Floats]:
        """Those of the goal, from the members' weighed error rates. Half an error keeps their logarithm finite."""
        members = list(zip(self.goal.axes, places, strict=True))
        distances, worse = (self.goal.distances([self._aim(*each, fold) for each in members]) for fold in (1, math.e))
        slopes, surprise = np.maximum(worse - distances, 1e-9), np.array([x.seen / x.expected for x in places])
        least = 0.5 / (frames * self.fer)
        return lambda rates: combined(distances + slopes * np.log(surprise * (rates / self.goal.target + least)))

    def _errors_at_target(self, counts: list[NoisierCount], side: Sequence[Decoder], frames: int) -> list[int]:
        tasks = [(each, count.law, count.seed + 1, frames) for each, count in zip(side, counts, strict=True)]
        return self.pool.map(_errors, tasks) if frames else [0] * len(tasks)

    def _counted(self, counts: list[NoisierCount], sides: list[Sequence[Decoder]], rung: int, frames: int) -> Floats:
        """The two rates of `_weighed`, each by side and member. A member that several sides share is counted once."""
        keys = [[(m, decoder.matrix.digest, decoder.spec) for m, decoder in enumerate(side)] for side in sides]
        distinct = {key: side[key[0]] for side, own in zip(sides, keys, strict=True) for key in own}
        parts = range(REDUCTION**rung, 2 * REDUCTION**rung)
        tasks = [(counts[key[0]], each, part * frames, frames) for key, each in distinct.items() for part in parts]
        sums = [self._weighed(*each) for each in self.pool.map(NoisierCount.errors, tasks)]
        rates = dict(zip(distinct, np.reshape(sums, (len(distinct), -1, 2)).mean(axis=1) / frames, strict=True))
        return np.array([[rates[key] for key in own] for own in keys]).transpose(2, 0, 1)

    def _weighed(self, waterfall: int, floor: Floats) -> tuple[float, int]:
        """The errors that are to be expected at the target, and those that were counted.

        A floor is taken to fall at least half as steeply as a waterfall. Else one light error would decide a duel.
        """
        fall = self.goal.target / self.fer
        return waterfall * fall + np.clip(floor, fall, math.sqrt(fall)).sum(), waterfall + floor.size


def _rungs(challengers: int) -> int:
    return next(rung for rung in range(challengers + 1) if REDUCTION**rung >= challengers)
