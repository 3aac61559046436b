"""Simulating a study's finalists: a screen for error floors, or a race to a target error rate.

Choosing and reporting use different noise, since the counts that chose a winner flatter it. The study keeps all
its counts in its own record, so that nothing else in the database can change them. Only those that chose
nothing also go among the stored error rates.
"""

import math
from dataclasses import asdict, dataclass, replace
from typing import Any

from design.channels.channel import Channel
from design.codes.decoding.counts import Counts
from design.codes.decoding.decoder import DECODER, DEFAULT_ITERATIONS, Decoder
from design.codes.decoding.simulation import StopRule
from design.codes.matrix import ParityCheckMatrix
from design.runtime.parallel import Pool
from design.runtime.seeds import derive_seed, digest
from design.workflows.designs.views import Design, Point
from design.workflows.matrices.experiment import Experiment
from design.workflows.matrices.stored import Lifting, new_matrix, note_rounding
from design.workflows.progress import Progress
from design.workflows.study.ownership import Notebook
from design.workflows.study.settings import StudySettings
from results_db.records import MatrixRecord
from results_db.store import Store

_SCREEN_FRAMES = 3000
_SCREEN_ERRORS = 6
_SCREEN_DEVIATIONS = (2, 4, 7)
_RACE_ERRORS = 12
_RACE_STEP = 0.5
_RACE_STEPS = 40
_CONFIRMING_ERRORS = 30


@dataclass(frozen=True)
class Validation:
    """The winner's matrix and error rates. After a race, `reaches_target_at` is where it meets `target_fer`.

    That parameter and the points come from noise that played no part in choosing the winner.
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
class _Runner(Experiment):
    """A finalist's matrix on one of the study's two streams of noise."""

    notebook: Notebook
    record: MatrixRecord
    is_reported: bool = False

    def _key(self, at: float) -> str:
        return digest(self.record.id, at, self.seed, DECODER)[:16]

    def counts(self, at: float) -> Counts:
        return Counts(**self.notebook.entries.get(self._key(at), {}))

    def save(self, at: float, total: Counts) -> None:
        if self.is_reported:
            super().save(at, total)
        self.notebook.write(self._key(at), asdict(total))

    def result(self, parameters: list[float]) -> Validation:
        record, decoder = self.record, self.decoder
        for at in parameters:  # a resumed study has them in its notebook, but they may have been deleted since
            super().save(at, self.counts(at))
        points = [self.point(at, all_seeds=False) for at in dict.fromkeys(parameters)]
        return Validation(
            record.design, record.id, record.length, record.report, decoder.schedule, decoder.iterations, points
        )


@dataclass(frozen=True)
class Validator:
    settings: StudySettings
    channel: Channel
    store: Store
    pool: Pool
    progress: Progress
    notebook: Notebook

    def _runner(self, design: Design) -> _Runner:
        """The study's own lifting of a design, whatever other matrices of it are stored."""
        settings, known = self.settings, self.notebook.entries.get(design.id)
        record = next((each for each in self.store.matrices.of_design(design.id) if each.id == known), None)
        if record is None:
            record = new_matrix(self.store, design, Lifting(settings.length, seed=settings.seed), self.progress)
            self.notebook.write(design.id, record.id)
        note_rounding(settings.length, record.length, self.progress)
        matrix = ParityCheckMatrix.from_bytes(self.store.matrices.get(record.id).data)
        decoder = Decoder(matrix, "layered", settings.iterations or DEFAULT_ITERATIONS)
        seed = derive_seed(settings.seed, "selection")
        return _Runner(decoder, self.channel, seed, self.store, self.pool, self.progress, self.notebook, record)

    def _reporter(self, runner: _Runner) -> _Runner:
        return replace(runner, seed=derive_seed(self.settings.seed, "confirmation") % 2**31, is_reported=True)

    def screen(self, designs: list[Design]) -> Validation:
        """The first design that shows no floor well past its waterfall, else the one with the lowest floor.

        A study that sets its own stability margin has chosen its risk, and keeps its first design.
        """
        if self.settings.stability_margin is not None:
            return self.measure(designs[0])
        floors = []
        for design in designs:
            runner = self._runner(design)
            at = _screen_points(runner, design)[-1]
            floor = runner.reach(at, StopRule(_screen_frames(design.p), _SCREEN_ERRORS))
            floors.append(floor.fer)
            if floor.frame_errors < _SCREEN_ERRORS:
                return self.measure(design)
            self.progress.note(
                f"design {design.id} has an error floor: {floor.frame_errors} errors in {floor.frames} frames at {at:g}"
            )
        return self.measure(designs[floors.index(min(floors))])

    def measure(self, design: Design) -> Validation:
        """Error rates at two points in the waterfall, and at one well past it."""
        runner, frames = self._reporter(self._runner(design)), _screen_frames(design.p)
        points = _screen_points(runner, design)
        for at in points:
            runner.reach(at, StopRule(frames if at == points[-1] else frames * 3 // 7, _CONFIRMING_ERRORS))
        return runner.result(points)

    def race(self, designs: list[Design], target: float) -> Validation:
        """Step all designs to ever better channels; the first to reach the target wins, and is then confirmed."""
        runners = [self._runner(design) for design in designs]
        start = min(design.gap_bits or 0 for design in designs)
        step = _RACE_STEP * min(runner.deviation for runner in runners)
        gaps = [start + step * (k + 4 + max(0, k - 16) ** 2 / 8) for k in range(_RACE_STEPS)]
        rule = StopRule(math.ceil(_RACE_ERRORS / target), _RACE_ERRORS + 1)
        level = 0
        while True:
            gap = gaps[level]
            self.progress.step("racing", detail=f"{len(runners)} finalists, {gap:.3f} bit from capacity")
            rates = [runner.reach(runner.parameter(gap), rule).fer for runner in runners]
            if min(rates) <= target or level + 1 == len(gaps):
                break
            level = min(level + (2 if min(rates) > 5 * target else 1), len(gaps) - 1)
        fresh = self._reporter(runners[rates.index(min(rates))])
        rule = StopRule(math.ceil(_CONFIRMING_ERRORS / target), _CONFIRMING_ERRORS + 1)
        counts: dict[int, Counts] = {}
        while 0 <= level < len(gaps) and level not in counts:
            counts[level] = fresh.reach(fresh.parameter(gaps[level]), rule)
            level += 1 if counts[level].fer > target else -1
        validation = fresh.result([fresh.parameter(gaps[level]) for level in sorted(counts)])
        reached = _crossing(validation.points, target)
        if reached is None:
            self.progress.note(f"no finalist reaches a frame error rate of {target:g} at this length")
        return replace(validation, target_fer=target, reaches_target_at=reached)


def _screen_points(experiment: Experiment, design: Design) -> list[float]:
    return [experiment.parameter((design.gap_bits or 0) + k * experiment.deviation) for k in _SCREEN_DEVIATIONS]


def _screen_frames(p: int) -> int:
    return _SCREEN_FRAMES * 7 // max(p, 7)


def _crossing(points: list[Point], target: float) -> float | None:
    """Interpolate the logarithm of the error rate between the points on either side of the target."""
    below = next((index for index, point in enumerate(points) if point.fer <= target), None)
    if below is None:
        return None
    worse, better = points[below - 1], points[below]
    if below == 0 or not better.fer:
        return better.at
    return worse.at + (better.at - worse.at) * math.log(worse.fer / target) / math.log(worse.fer / better.fer)
