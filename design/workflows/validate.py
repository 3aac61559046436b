"""Simulating a study's finalists: a screen for error floors, or a race to a target error rate."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from design.channels.channel import Channel
from design.codes.counts import Counts
from design.codes.decoder import DEFAULT_ITERATIONS, Decoder
from design.codes.simulation import StopRule
from design.runtime.parallel import Pool
from design.runtime.seeds import derive_seed
from design.workflows.experiment import Experiment
from design.workflows.matrices import Lifting, stored_matrix
from design.workflows.progress import Progress
from design.workflows.settings import StudySettings
from design.workflows.views import Design, Point
from results_db.store import Store

_SCREEN_FRAMES = 3000
_SCREEN_ERRORS = 6
_SCREEN_DEVIATIONS = 7
_RACE_ERRORS = 12
_RACE_STEP = 0.5
_RACE_STEPS = 40
_CONFIRMING_ERRORS = 30


@dataclass(frozen=True)
class Validation:
    """The winner's matrix and error rates. After a race, `reaches_target_at` is where it meets `target_fer`.

    That parameter and the winner's points come from fresh noise, so winning does not bias them.
    """

    design: str
    matrix: str
    length: int
    report: dict[str, Any]
    schedule: str
    iterations: int
    points: list[Point]
    target_fer: float | None = None
    reaches_target_at: float | None = None


@dataclass(frozen=True)
class Validator:
    settings: StudySettings
    channel: Channel
    store: Store
    pool: Pool
    progress: Progress

    def _experiment(self, design: Design) -> tuple[Experiment, Callable[..., Validation]]:
        settings = self.settings
        _, record, matrix = stored_matrix(
            design.id, Lifting(settings.length, "peg", "optimised"), self.store, self.progress, settings.seed
        )
        decoder = Decoder(matrix, "layered", settings.iterations or DEFAULT_ITERATIONS)

        def result(points: list[Point], **race: float | None) -> Validation:
            return Validation(
                design.id,
                record.id,
                record.length,
                record.report,
                decoder.schedule,
                decoder.iterations,
                points,
                **race,
            )

        return Experiment(decoder, self.channel, settings.seed, self.store, self.pool, self.progress), result

    def screen(self, designs: list[Design]) -> Validation:
        """The first design that shows no floor well past its waterfall, else the one with the lowest floor.

        A study that sets its own stability margin has chosen its risk, and keeps its first design.
        """
        tried = []
        for design in designs if self.settings.stability_margin is None else designs[:1]:
            experiment, result = self._experiment(design)
            points = [
                experiment.parameter((design.gap_bits or 0) + k * experiment.deviation)
                for k in (2, 4, _SCREEN_DEVIATIONS)
            ]
            floor = experiment.reach(points[-1], StopRule(_SCREEN_FRAMES * 7 // max(design.p, 7), _SCREEN_ERRORS))
            tried.append((floor.fer, experiment, result, points))
            if floor.frame_errors < _SCREEN_ERRORS:
                break
            self.progress.note(
                f"design {design.id} has an error floor: "
                f"{floor.frame_errors} errors in {floor.frames} frames at {points[-1]:g}"
            )
        _, experiment, result, points = min(tried, key=lambda attempt: attempt[0])
        for at in points[:-1]:
            experiment.reach(at, StopRule(_SCREEN_FRAMES * 3 // max(experiment.decoder.matrix.p, 7), 30))
        return result([experiment.point(at, all_seeds=False) for at in dict.fromkeys(points)])

    def race(self, designs: list[Design], target: float) -> Validation:
        """Step all designs to ever better channels; the first to reach the target wins, and is then confirmed."""
        runners = [self._experiment(design) for design in designs]
        start = min(design.gap_bits or 0 for design in designs)
        step = _RACE_STEP * min(experiment.deviation for experiment, _ in runners)
        gaps = [start + step * (k + 4 + max(0, k - 16) ** 2 / 8) for k in range(_RACE_STEPS)]
        rule = StopRule(math.ceil(_RACE_ERRORS / target), _RACE_ERRORS + 1)
        level = 0
        while True:
            gap = gaps[level]
            self.progress.step("racing", detail=f"{len(runners)} finalists, {gap:.3f} bit from capacity")
            rates = [experiment.reach(experiment.parameter(gap), rule).fer for experiment, _ in runners]
            if min(rates) <= target or level + 1 == len(gaps):
                break
            level = min(level + (2 if min(rates) > 5 * target else 1), len(gaps) - 1)
        experiment, result = runners[rates.index(min(rates))]
        fresh = replace(experiment, seed=derive_seed(experiment.seed, "confirmation") % 2**31)
        rule = StopRule(math.ceil(_CONFIRMING_ERRORS / target), _CONFIRMING_ERRORS + 1)
        counts: dict[int, Counts] = {}
        while 0 <= level < len(gaps) and level not in counts:
            counts[level] = fresh.reach(fresh.parameter(gaps[level]), rule)
            level += 1 if counts[level].fer > target else -1
        points = [fresh.point(fresh.parameter(gaps[level]), all_seeds=False) for level in sorted(counts)]
        reached = _crossing(points, target)
        if reached is None:
            self.progress.note(f"no finalist reaches a frame error rate of {target:g} at this length")
        return result(points, target_fer=target, reaches_target_at=reached)


def _crossing(points: list[Point], target: float) -> float | None:
    """Interpolate the logarithm of the error rate between the points on either side of the target."""
    below = next((index for index, point in enumerate(points) if point.fer <= target), None)
    if below is None:
        return None
    worse, better = points[below - 1], points[below]
    if below == 0 or not better.fer:
        return better.at
    return worse.at + (better.at - worse.at) * math.log(worse.fer / target) / math.log(worse.fer / better.fer)
