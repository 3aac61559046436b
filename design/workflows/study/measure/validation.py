"""Measuring the winner and its rivals, on fresh noise, since the noise that chose a code flatters it."""

from dataclasses import dataclass, field
from typing import Any

from design.codes.decoding.spec import SUM_PRODUCT
from design.measurement.points import Point, RarePoint
from design.measurement.tracing import Tracer
from design.runtime.seeds import derive_seed
from design.text.showing import Result
from design.workflows.comparing.standings import Comparison, Competitor, compare
from design.workflows.comparing.verdict import WINNER
from design.workflows.matrices.ledger import PublishedLedger
from design.workflows.matrices.stored import note_rounding
from design.workflows.study.choose.liftings import Chosen
from design.workflows.study.choose.rivals import Rivals
from design.workflows.study.choose.screen import screen_frames, screen_points
from design.workflows.study.context import Context


@dataclass(frozen=True, repr=False)
class Validation(Result):
    """The winner's matrix and error rates. With a `target_fer`, `reaches_target_at` is where it meets that,
    unless the measurement left that open.

    `points` are plain counts and `estimates` are rare-event estimates. All come from noise that played no part in
    choosing the winner. `decoder_options` are the keywords with which `simulate` runs the same `decoder`.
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
    decoder: str = SUM_PRODUCT
    decoder_options: dict[str, Any] = field(default_factory=dict)


def _tracer(context: Context, code: Competitor) -> Tracer:
    seed = derive_seed(context.plan.settings.seed, "confirmation") % 2**31
    ledger = PublishedLedger(context.store, entries=context.checkpoint)
    simulator = context.simulator(code.matrix, seed, ledger, code.decoder)
    return code.tracer(simulator, *context.plan.measuring(code.matrix.p))


def winners_curve(context: Context, winner: Chosen) -> Tracer:
    """Down to the target. Without one: two points in the waterfall, and one well past it."""
    tracer = _tracer(context, winner.competitor())
    if context.plan.settings.target_fer:
        return tracer.trace(range(2, 7))
    *waterfall, past = screen_points(tracer.axis, winner.design)
    for at in waterfall:
        tracer.count(at, screen_frames(winner.design.p) * 3 // 7)
    tracer.count(past, screen_frames(winner.design.p))
    return tracer


def validate(context: Context, winner: Chosen, rivals: Rivals) -> tuple[Chosen, Validation]:
    """The code to use, and its validation. That is the winner, unless a design of the user's beats it at the target."""
    own, target = winners_curve(context, winner), context.plan.settings.target_fer
    if not target:
        own.settle()
    note_rounding(context.plan.settings.length, winner.record.length, context.progress)
    codes = {WINNER: winner.competitor()} | rivals.competitors
    tracers = {WINNER: own} | {name: _tracer(context, codes[name]).trace(range(2, 7, 2)) for name in rivals.competitors}
    comparison = compare(codes, tracers)
    if target and own.target != target:
        context.progress.note(
            f"frames this slow cannot be measured down to {target:g}, so the curve ends at {own.target:g}"
        )
    name = comparison.recommended if target and comparison.recommended in rivals.given else WINNER
    best, tracer = rivals.given.get(name, winner), tracers[name]
    standing = next(each for each in (comparison.winner, *comparison.rivals) if each.name == name)
    decoder = tracer.simulator.decoder.spec
    return best, Validation(
        design=best.record.design,
        matrix=best.record.id,
        length=best.record.length,
        report=best.record.report,
        schedule=decoder.schedule,
        iterations=decoder.iterations,
        points=[point for point in tracer.points if not isinstance(point, RarePoint)],
        target_fer=target,
        reaches_target_at=standing.at if tracer.crossing.is_settled and tracer.target == target else None,
        estimates=[point for point in tracer.points if isinstance(point, RarePoint)],
        comparison=comparison,
        decoder=decoder.name,
        decoder_options=decoder.keywords(),
    )
