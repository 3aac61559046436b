"""Choosing among decoders by counting their errors on the same noise."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import optuna

from design.codes.decoding.counts import Counts
from design.codes.decoding.decoder import Decoder
from design.measurement.axis import GapAxis
from design.runtime.parallel import Pool
from design.search.floors import NoisierCount
from design.search.halving import REDUCTION, BestThird, successive_halving
from design.search.tuning import Tuning
from search_spaces.arrays import Floats

_PROBE_ERRORS, _MOST_PROBES = 20, 8


def gap_losing(fer: float, decoder: Decoder, axis: GapAxis, gap: float, seed: int) -> float:
    """About where the decoder loses this share of the frames, by short counts that begin at this gap."""
    frames = math.ceil(_PROBE_ERRORS / fer)
    for _ in range(_MOST_PROBES):
        errors = Counts.of(decoder.decode_noise(axis.law(gap), seed, 0, frames)).frame_errors
        gap = axis.gap_for(fer, gap, max(errors, 0.5) / frames)
        if _PROBE_ERRORS / REDUCTION <= errors <= _PROBE_ERRORS * REDUCTION:
            break
    return gap


@dataclass(frozen=True, kw_only=True)
class Duel:
    """It is counted on a noisy channel, and each error weighs by how likely it stays on the channel of the `target`."""

    axis: GapAxis
    target: float
    tuning: Tuning
    pool: Pool

    @property
    def fer(self) -> float:
        """That of the noisy channel."""
        return max(self.tuning.floor_channel, self.target)

    def best(self, decoders: Sequence[Decoder], gap: float, frames: int, seed: int) -> tuple[int, float]:
        """The number of the best decoder, and the gap of its noisy channel. That of the first is the given one.

        Successive halving begins with so many frames and leaves one challenger. That then meets the first decoder on
        noise which has chosen neither.
        """
        axis, totals = self.axis, np.zeros(len(decoders))
        law = axis.law(axis.gap_for(self.target, gap, self.fer))
        count = NoisierCount(law=law, noisier=axis.law(gap), seed=seed, tuning=self.tuning)

        def counted(rung: int, numbers: list[int]) -> Floats:
            parts = range(REDUCTION**rung, 2 * REDUCTION**rung)
            tasks = [(decoders[number], part * frames, frames) for number in numbers for part in parts]
            sums = [self._weighed(*each) for each in self.pool.map(count.errors, tasks)]
            return np.reshape(sums, (len(numbers), -1, 2)).mean(axis=1).T / frames

        def scores(rung: int, numbers: list[int]) -> dict[int, float]:
            totals[numbers] += counted(rung, numbers)[0] * REDUCTION**rung
            return {number: totals[number] for number in numbers}

        study, rungs = optuna.create_study(pruner=BestThird(lambda _: None)), _rungs(len(decoders) - 1)
        trials = {number: study.ask() for number in range(1, len(decoders))}
        left = [number for number, is_pruned in successive_halving(trials, range(rungs), scores) if not is_pruned]
        pair = [0, *sorted(left, key=totals.__getitem__)[:1]]
        losses, rates = counted(rungs, pair)
        return pair[losses.argmin()], axis.gap_for(self.fer, gap, max(rates[losses.argmin()], self.fer / REDUCTION))

    def _weighed(self, waterfall: int, floor: Floats) -> tuple[float, int]:
        """The errors that are to be expected at the target, and those that were counted.

        A floor is taken to fall at least half as steeply as a waterfall. Else one light error would decide a duel.
        """
        fall = self.target / self.fer
        return waterfall * fall + np.clip(floor, fall, math.sqrt(fall)).sum(), waterfall + floor.size


def _rungs(challengers: int) -> int:
    return next(rung for rung in range(challengers + 1) if REDUCTION**rung >= challengers)
