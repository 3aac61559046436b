"""Measuring the winner and its rivals, on fresh noise, since the noise that chose a code flatters it."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from design.codes.decoding.spec import SUM_PRODUCT
from design.measurement.points import Point, RarePoint
from design.measurement.tracing import Tracer
from design.runtime.seeds import derive_seed
from design.text.showing import Result
from design.workflows.comparing.standings import Comparison, Competitor, Standing, compare
from design.workflows.comparing.verdict import WINNER
from design.workflows.designs.views import Design
from design.workflows.matrices.ledger import PublishedLedger
from design.workflows.matrices.stored import member_record, note_rounding
from design.workflows.study.choose.liftings import Chosen
from design.workflows.study.choose.rivals import Rivals
from design.workflows.study.choose.screen import screen_frames, screen_points
from design.workflows.study.context import Context


@dataclass(frozen=True, repr=False)
class MemberValidation(Result):
    """One member of a nested code, with its `comparison` against the rivals' members of the same length.

    The best possible code of its size would reach that error rate at the parameter `bound`, by the normal
    approximation. The member's `distance` from that is in dB, or else in bits. It is None if it was left open.
    """

    _HEADLINE = ("length", "rate", "distance")

    length: int
    rate: Fraction
    matrix: str
    weight: float
    bound: float
    distance: float | None
    comparison: Comparison


@dataclass(frozen=True, repr=False)
class Validation(Result):
    """The winner's matrix and error rates. With a `target_fer`, `reaches_target_at` is where it meets that,
    unless the measurement left that open.

    `points` are plain counts and `estimates` are rare-event estimates. All come from noise that played no part in
    choosing the winner. `decoder_options` are the keywords with which `simulate` runs the same `decoder`. Of a
    nested code these are the mother's figures, and `members` has those of all its lengths.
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
    members: list[MemberValidation] = field(default_factory=list)


def _tracer(context: Context, code: Competitor) -> Tracer:
    seed = derive_seed(context.plan.settings.seed, "confirmation") % 2**31
    ledger = PublishedLedger(context.store, entries=context.checkpoint)
    simulator = context.simulator(code.matrix, seed, ledger, code.decoder)
    return code.tracer(simulator, *context.plan.measuring(code.matrix.p))


def winners_curve(context: Context, winner: Competitor, design: Design) -> Tracer:
    """Down to the target. Without one: two points in the waterfall, and one well past it."""
    tracer = _tracer(context, winner)
    if context.plan.settings.target_fer:
        return tracer.trace(range(1 if context.plan.channel.fades else 2, 7))
    *waterfall, past = screen_points(tracer.axis, design)
    for at in waterfall:
        tracer.count(at, screen_frames(design.q) * 3 // 7)
    tracer.count(past, screen_frames(design.q))
    return tracer


@dataclass(frozen=True)
class _Compared:
    """The codes of one length."""

    tracers: dict[str, Tracer]
    comparison: Comparison

    @classmethod
    def of(cls, context: Context, codes: dict[str, Competitor], winner: Design) -> "_Compared":
        tracers = {WINNER: winners_curve(context, codes[WINNER], winner)}
        if not context.plan.settings.target_fer:
            tracers[WINNER].settle()
        powers = range(1 if context.plan.channel.fades else 2, 7, 2)
        tracers |= {name: _tracer(context, codes[name]).trace(powers) for name in codes if name != WINNER}
        return cls(tracers, compare(codes, tracers))

    def standing(self, name: str) -> Standing:
        return next(each for each in (self.comparison.winner, *self.comparison.rivals) if each.name == name)

    def member(self, name: str, weight: float) -> MemberValidation:
        tracer, standing = self.tracers[name], self.standing(name)
        axis, crossing, fer = tracer.axis, tracer.crossing, tracer.target
        is_known = crossing.is_settled and not crossing.always_below
        return MemberValidation(
            length=standing.length,
            rate=Fraction(standing.k or 0, standing.length),
            matrix=standing.matrix,
            weight=weight,
            bound=axis.parameter(axis.bound(fer)),
            distance=axis.distance(crossing.gap, fer) if is_known and crossing.gap is not None else None,
            comparison=self.comparison,
        )


def validate(context: Context, winner: Chosen, rivals: Rivals) -> tuple[Chosen, Validation]:
    """The code to use, and its validation.

    That is the winner, unless a design of the user's beats it at the target, and at every length.
    """
    plan, target = context.plan, context.plan.settings.target_fer
    size = plan.size(winner.design.p, winner.design.rate)
    note_rounding(plan.settings.length, winner.record.length, context.progress)
    codes = {WINNER: winner.competitors(size.lengths)} | rivals.competitors
    by_length = [
        _Compared.of(context, dict(zip(codes, members, strict=True)), winner.design)
        for members in zip(*codes.values(), strict=True)
    ]
    longest, (name, *others) = by_length[-1], {each.comparison.recommended for each in by_length}
    name = name if target and name in rivals.given and not others else WINNER
    best, tracer = rivals.given.get(name, winner), longest.tracers[name]
    if target and tracer.target != target:
        context.progress.note(
            f"frames this slow cannot be measured down to {target:g}, so the curve ends at {tracer.target:g}"
        )
    for length in size.member_lengths[:-1]:
        context.store.matrices.add(member_record(context.store, best.record, length))
    decoder, weights = tracer.simulator.decoder.spec, plan.marks(size).get("weights", ())
    return best, Validation(
        design=best.record.design,
        matrix=best.record.id,
        length=best.record.length,
        report=best.record.report,
        schedule=decoder.schedule,
        iterations=decoder.iterations,
        points=[point for point in tracer.points if not isinstance(point, RarePoint)],
        target_fer=target,
        reaches_target_at=longest.standing(name).at if tracer.crossing.is_settled and tracer.target == target else None,
        estimates=[point for point in tracer.points if isinstance(point, RarePoint)],
        comparison=longest.comparison,
        decoder=decoder.name,
        decoder_options=decoder.keywords(),
        members=[each.member(name, weight) for each, weight in zip(by_length, weights, strict=False)],
    )
