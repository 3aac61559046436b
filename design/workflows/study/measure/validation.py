"""Measuring the winner and its rivals, on fresh noise, since the noise that chose a code flatters it."""

from dataclasses import dataclass, field
from typing import Any

from design.measurement.ledger import Ledger, Measurement
from design.measurement.points import NEAR, Point, RarePoint, Total
from design.measurement.tracing import Tracer
from design.runtime.seeds import derive_seed
from design.text.showing import Result
from design.workflows.matrices.ledger import count_record
from design.workflows.matrices.stored import note_rounding
from design.workflows.study.choose.liftings import Chosen
from design.workflows.study.choose.screen import screen_frames, screen_points
from design.workflows.study.context import Context
from design.workflows.study.measure.comparison import WINNER, Comparison, compare
from results_db.store import Store


@dataclass(frozen=True, repr=False)
class Validation(Result):
    """The winner's matrix and error rates. With a `target_fer`, `reaches_target_at` is where it meets that,
    unless the measurement left that open.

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
class _PublishedLedger(Ledger):
    """The study reads only its own sums, which nothing else in the database can change. The store gets copies."""

    store: Store

    def save(self, measurement: Measurement, total: Total) -> None:
        self.store.counts.save(count_record(measurement, total))
        super().save(measurement, total)


def _tracer(context: Context, code: Chosen) -> Tracer:
    seed = derive_seed(context.plan.settings.seed, "confirmation") % 2**31
    simulator = context.simulator(code.matrix, seed, _PublishedLedger(context.store, entries=context.checkpoint))
    budget, fer = context.plan.measuring(code.design.p)
    guess = code.scores[0].gap if code.scores else simulator.axis.gap_for(fer, code.design.gap_bits or 0)
    return Tracer(simulator, budget, fer, guess)


def _traced(tracer: Tracer, powers: range) -> Tracer:
    """Its crossing, and then points at these negative powers of ten, as far as they lie above that."""
    tracer.settle()
    for fer in (10.0**-power for power in powers):
        if fer > NEAR * tracer.target:
            tracer.aim_at(fer)
    return tracer


def winners_curve(context: Context, winner: Chosen) -> Tracer:
    """Down to a tenth of the target. Without one: two points in the waterfall, and one well past it."""
    tracer = _tracer(context, winner)
    if not context.plan.settings.target_fer:
        *waterfall, past = screen_points(tracer.axis, winner.design)
        for at in waterfall:
            tracer.count(at, screen_frames(winner.design.p) * 3 // 7)
        tracer.count(past, screen_frames(winner.design.p))
    elif _traced(tracer, range(2, 7)).budget.can_measure(tracer.target / 10):
        tracer.aim_at(tracer.target / 10)
    return tracer


def validate(context: Context, winner: Chosen, rivals: dict[str, Chosen]) -> Validation:
    own, record, decoder = winners_curve(context, winner), winner.record, context.plan.decoder
    target = context.plan.settings.target_fer
    is_settled = (own.crossing if target else own.settle()).is_settled
    note_rounding(context.plan.settings.length, record.length, context.progress)
    tracers = {WINNER: own} | {name: _traced(_tracer(context, rival), range(2, 7, 2)) for name, rival in rivals.items()}
    comparison = compare({WINNER: winner} | rivals, tracers)
    if target and own.target != target:
        context.progress.note(
            f"frames this slow cannot be measured down to {target:g}, so the curve ends at {own.target:g}"
        )
    return Validation(
        design=record.design,
        matrix=record.id,
        length=record.length,
        report=record.report,
        schedule=decoder.schedule,
        iterations=decoder.iterations,
        points=[point for point in own.points if not isinstance(point, RarePoint)],
        target_fer=target,
        reaches_target_at=comparison.winner.at if is_settled and own.target == target else None,
        estimates=[point for point in own.points if isinstance(point, RarePoint)],
        comparison=comparison,
    )
