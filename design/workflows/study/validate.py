"""Simulating a study's finalists: choosing by a screen for error floors or by a race, and reporting on the winner.

Choosing and reporting use different noise, since the counts that chose a winner flatter it.
"""

import math
from dataclasses import dataclass, field, replace
from typing import Any

from design.channels.channel import Channel
from design.codes.decoding.decoder import DEFAULT_ITERATIONS, Decoder
from design.codes.decoding.simulation import StopRule
from design.codes.matrix import ParityCheckMatrix
from design.codes.sizes import DEFAULT_LENGTH, DEFAULT_TARGET
from design.runtime.parallel import Pool
from design.runtime.seeds import derive_seed
from design.search.rungs import frame_load
from design.text.showing import Result
from design.workflows.designs.views import Design, Point, RarePoint
from design.workflows.matrices.stored import Lifting, new_matrix, note_rounding
from design.workflows.progress import Progress
from design.workflows.study.comparison import Comparison, compare
from design.workflows.study.descent import ERRORS, Budget, Descent
from design.workflows.study.ownership import Notebook
from design.workflows.study.runner import Runner
from design.workflows.study.settings import StudySettings
from results_db.store import Store
from search_spaces.errors import InputError

_SCREEN_FRAMES = 3000
_SCREEN_ERRORS = 6
_SCREEN_DEVIATIONS = (2, 4, 7)
_RACE_ERRORS = 12
_RACE_STEP = 0.5
_RACE_STEPS = 40
_WATERFALL_FER = 1e-2
_WATERFALL_LOAD = 30_000  # the most frames of a point times their load, where no length was asked for
_MOST_USUAL_LOAD, _LEAST_USUAL_LENGTH = 45, 1200
_RIVALS_ERRORS = 10
_RIVALS_SHARE = 10  # the winner may count this many times the frames


@dataclass(frozen=True, repr=False)
class Validation(Result):
    """The winner's matrix and error rates. With a `target_fer`, `reaches_target_at` is where it meets that.

    `points` are plain counts and `estimates` are rare-event estimates. All come from noise that played no part in
    choosing the winner.
    """

    _HEADLINE = ("design", "matrix", "length", "target_fer", "reaches_target_at", "points")

    design: str
    matrix: str
    length: int
    report: dict[str, Any]
    schedule: str
    iterations: int
    points: list[Point]
    target_fer: float | None = None
    reaches_target_at: float | None = None
    estimates: list[RarePoint] = field(default_factory=list)
    comparison: Comparison | None = None


@dataclass(frozen=True)
class Validator:
    settings: StudySettings
    channel: Channel
    store: Store
    pool: Pool
    progress: Progress
    notebook: Notebook

    def _runner(self, design: Design, length: int | None) -> Runner:
        """The study's own lifting of a design, whatever other matrices of it are stored."""
        settings, key = self.settings, design.id if length == self.settings.length else f"{design.id} {length}"
        known = self.notebook.entries.get(key)
        record = next((each for each in self.store.matrices.of_design(design.id) if each.id == known), None)
        if record is None:
            lifting = Lifting(length or usual_length(design.p), settings.construction, seed=settings.seed)
            record = new_matrix(self.store, design, lifting, self.progress)
            self.notebook.write(key, record.id)
        matrix = ParityCheckMatrix.from_bytes(self.store.matrices.get(record.id).data)
        decoder = Decoder(matrix, "layered", settings.iterations or DEFAULT_ITERATIONS)
        seed = derive_seed(settings.seed, "selection")
        return Runner(decoder, self.channel, seed, self.store, self.pool, self.progress, self.notebook, record)

    def screen(self, designs: list[Design]) -> Design:
        """The first design that shows no floor well past its waterfall, else the one with the lowest floor.

        A study that sets its own stability margin has chosen its risk, and keeps its first design.
        """
        if self.settings.stability_margin is not None:
            return designs[0]
        floors = []
        for design in designs:
            runner = self._runner(design, self.settings.length)
            at = _screen_points(runner, design)[-1]
            floor = runner.reach(at, StopRule(_screen_frames(design.p), _SCREEN_ERRORS))
            floors.append(floor.fer)
            if floor.frame_errors < _SCREEN_ERRORS:
                return design
            self.progress.note(
                f"design {design.id} has an error floor: {floor.frame_errors} errors in {floor.frames} frames at {at:g}"
            )
        return designs[floors.index(min(floors))]

    def race(self, designs: list[Design], target: float) -> Design:
        """Step all designs to ever better channels, until one reaches the target."""
        runners = [self._runner(design, self.settings.length) for design in designs]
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
                return designs[rates.index(min(rates))]
            level = min(level + (2 if min(rates) > 5 * target else 1), len(gaps) - 1)

    def _descent(self, design: Design, length: int | None, budget: Budget) -> Descent[Runner]:
        seed = derive_seed(self.settings.seed, "confirmation") % 2**31
        return Descent(replace(self._runner(design, length), seed=seed, is_reported=True), design.gap_bits or 0, budget)

    def _aim(self, p: int) -> tuple[Budget, float]:
        """The winner's budget, and the error rate of the comparison. A race is always confirmed by counting."""
        settings = self.settings
        length = settings.length or usual_length(p)
        budget = Budget.usual(p, length, settings.effort)
        if not settings.length:
            budget = Budget(min(budget.plain, max(round(_WATERFALL_LOAD / frame_load(p, length)), 100)), 0, 0)
        if settings.objective == "gap" and settings.target_fer:
            budget = replace(budget, plain=max(budget.plain, math.ceil(ERRORS / settings.target_fer)))
        return budget, budget.nearest(settings.target_fer or (DEFAULT_TARGET if settings.length else _WATERFALL_FER))

    def measure(self, design: Design) -> Descent[Runner]:
        """The curve down to a tenth of the target. Without one: two points in the waterfall, and one well past it."""
        budget, fer = self._aim(design.p)
        descent = self._descent(design, self.settings.length, budget)
        if self.settings.target_fer:
            descent.follow(_goals(fer, budget))
        else:
            points, frames = _screen_points(descent.runner, design), _screen_frames(design.p)
            for at in points:
                descent.count(at, StopRule(frames if at == points[-1] else frames * 3 // 7, ERRORS))
        return descent

    def report(self, design: Design, rivals: dict[str, Design]) -> Validation:
        """The winner's curve, and how it compares with these codes, lifted to its length in the usual way."""
        own, (budget, fer), target = self.measure(design), self._aim(design.p), self.settings.target_fer
        own.settle(fer)
        record, decoder, others = own.runner.record, own.runner.decoder, {}
        note_rounding(self.settings.length, record.length, self.progress)
        if not self.settings.length:
            budget = replace(budget, plain=min(math.ceil(_RIVALS_ERRORS / fer), budget.plain), errors=_RIVALS_ERRORS)
        elif budget.rare:
            budget = replace(budget, plain=max(budget.plain // _RIVALS_SHARE, 1000))
        for name, rival in rivals.items():
            try:
                others[name] = self._descent(rival, record.length, budget)
            except InputError as error:
                self.progress.note(f"{name} is left out of the comparison: {error}")
                continue
            others[name].follow(_goals(fer, budget) if target else [max(fer, _WATERFALL_FER)])
            others[name].settle(fer)
        comparison = compare(own, others, fer)
        if target and fer != target:
            self.progress.note(f"frames this slow cannot be measured down to {target:g}, so the curve ends at {fer:g}")
        return Validation(
            *(record.design, record.id, record.length, record.report, decoder.schedule, decoder.iterations),
            points=[point for point in own.points if not isinstance(point, RarePoint)],
            target_fer=target,
            reaches_target_at=comparison.winner.at if fer == target else None,
            estimates=[point for point in own.points if isinstance(point, RarePoint)],
            comparison=comparison,
        )


def usual_length(p: int) -> int:
    """The length of a study that asks for none. It is shorter where frames are slow.

    >>> [usual_length(p) for p in (7, 61, 127, 251)]
    [4800, 2400, 1200, 1200]
    """
    length = DEFAULT_LENGTH
    while frame_load(p, length) > _MOST_USUAL_LOAD and length > _LEAST_USUAL_LENGTH:
        length //= 2
    return length


def _goals(target: float, budget: Budget) -> list[float]:
    """The powers of ten above the target, the target, and a tenth of it if that can be measured."""
    above = [fer for fer in (10.0**-power for power in range(2, 7)) if fer > 3 * target]
    return [*above, target, *([target / 10] if budget.nearest(target / 10) <= target / 10 else [])]


def _screen_points(runner: Runner, design: Design) -> list[float]:
    return [runner.parameter((design.gap_bits or 0) + k * runner.deviation) for k in _SCREEN_DEVIATIONS]


def _screen_frames(p: int) -> int:
    return _SCREEN_FRAMES * 7 // max(p, 7)
