"""A study's winner beside the codes that a user would otherwise take, at one length and error rate."""

from dataclasses import dataclass, field
from typing import Any

from design.measurement.points import Point
from design.measurement.tracing import Tracer, frame_load
from design.text.showing import Result
from design.workflows.study.choose.liftings import Chosen
from design.workflows.study.measure.verdict import Contender, verdict

WINNER = "the winner"
_WORK_LOAD = 400  # the frames that measure the work, times their load


@dataclass(frozen=True)
class LiftingEstimate:
    """Where a lifting seemed to reach the error rate, by the short rare-event estimate that judged it."""

    at: float
    interval: list[float]


@dataclass(frozen=True, repr=False)
class Standing(Result):
    """Where a code reaches the error rate: at the parameter `at`, which is `gap_bits` from capacity.

    The figures are None if it does not. `interval` is a 95% one. `at` is only `trusted` if trusted points lie near
    it on both sides. `work` counts the decoder's edge updates for each information symbol, at `at`.

    A code that is `always_below` the error rate has no crossing. Its `at` is the noisiest parameter that was
    measured, which is the capacity limit or the end of the channel's range.

    Where the `matrix` was chosen among several `liftings`, they are listed from the best on. All were `repaired`, or
    none.
    """

    _HEADLINE = ("name", "length", "at", "interval", "mean_iterations", "work")

    name: str
    design: str
    matrix: str
    length: int
    points: list[Point]
    at: float | None = None
    interval: list[float] | None = None
    gap_bits: float | None = None
    trusted: bool = True
    mean_iterations: float | None = None
    work: float | None = None
    always_below: bool = False
    liftings: list[LiftingEstimate] = field(default_factory=list)
    repaired: bool = False


@dataclass(frozen=True, repr=False)
class Comparison(Result):
    """The `winner` is `ahead` of all its `rivals`, `behind` one, or `level` if their intervals overlap.

    The `verdict` is `open` if the trusted points prove none of these.
    """

    _HEADLINE = ("fer", "verdict", "rivals")

    fer: float
    winner: Standing
    rivals: list[Standing]
    verdict: str
    summary: str


def _standing(name: str, code: Chosen, tracer: Tracer) -> Standing:
    crossing, axis, matrix = tracer.crossing, tracer.axis, code.matrix
    figures: dict[str, Any] = crossing.figures(axis) | {"trusted": crossing.is_settled or crossing.gap is None}
    if crossing.always_below:
        figures["interval"] = [figures["at"]] * 2
    if crossing.gap is not None:
        counts = tracer.simulator.probe(figures["at"], max(round(_WORK_LOAD / frame_load(axis.p, axis.length)), 32))
        iterations = counts.total_iterations / counts.frames
        figures |= {"mean_iterations": iterations, "work": iterations * matrix.edges / (matrix.length - matrix.checks)}
    liftings = [
        LiftingEstimate(axis.parameter(score.gap), sorted(map(axis.parameter, (score.low, score.high))))
        for score in code.scores
    ]
    record, is_repaired = code.record, "repairs" in code.record.settings
    return Standing(
        name, record.design, record.id, record.length, tracer.points, **figures, liftings=liftings, repaired=is_repaired
    )


def compare(codes: dict[str, Chosen], tracers: dict[str, Tracer]) -> Comparison:
    """Both are by the codes' names, and the winner comes first."""
    own, *others = (_standing(name, codes[name], tracer) for name, tracer in tracers.items())
    winner, *rivals = (Contender(name, tracer.crossing, tracer.axis) for name, tracer in tracers.items())
    return Comparison(tracers[WINNER].target, own, others, *verdict(winner, rivals))
