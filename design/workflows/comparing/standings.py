"""One code beside others, at one error rate."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from design.channels.relays.outage import snr_for_outage, snr_interval
from design.codes.construction.encoder import dimension
from design.codes.decoding.spec import SUM_PRODUCT, DecoderSpec
from design.codes.matrix import ParityCheckMatrix
from design.measurement.fading_axis import FadingAxis
from design.measurement.points import Point
from design.measurement.simulator import Simulator
from design.measurement.sweep import first_step
from design.measurement.tracing import Budget, Tracer, frame_load
from design.search.entrants import Score
from design.text.showing import Result
from design.workflows.comparing.verdict import Contender, verdict

_WORK_LOAD = 400  # the frames that measure the work, times their load


@dataclass(frozen=True)
class Competitor:
    """A matrix to measure. If simulation chose it, `scores` has those of its design's liftings, its own first.

    A study may have given it its own `decoder`, and put a file's layers in another `order`.
    """

    matrix: ParityCheckMatrix
    design: str | None = None
    threshold_gap: float | None = None
    scores: Sequence[Score] = ()
    is_repaired: bool = False
    decoder: DecoderSpec | None = None
    order: Sequence[int] = ()

    def tracer(self, simulator: Simulator, budget: Budget, fer: float) -> Tracer:
        """It begins where the score, the threshold or else a few frames say that the curve should cross."""
        if simulator.channel.fades:
            return Tracer(simulator, budget, fer, simulator.axis.bound(fer))
        if self.scores:
            return Tracer(simulator, budget, fer, self.scores[0].gap)
        axis, half = simulator.axis, self.threshold_gap
        half = (first_step(simulator) - 0.5) * axis.deviation if half is None else half
        return Tracer(simulator, budget, fer, axis.gap_for(fer, half))


@dataclass(frozen=True)
class LiftingEstimate:
    """Where a lifting seemed to reach the error rate, by the short rare-event estimate that judged it."""

    at: float
    interval: list[float]


@dataclass(frozen=True, repr=False)
class Standing(Result):
    """Where a code reaches the error rate: at the parameter `at`, which is `gap_bits` from capacity.

    The figures are None if it does not. `interval` is a 95% one. `at` is only `trusted` if trusted points lie near
    it on both sides. `work` counts the decoder's edge updates for each information symbol, at `at`. A file has no
    `design`. On a channel with no SNR, the `efficiency` f is the syndrome's size over n H(X | Y), so 1 is ideal.

    A code that is `always_below` the error rate has no crossing. Its `at` is the noisiest parameter that was
    measured, which is the capacity limit or the end of the channel's range.

    Where the `matrix` was chosen among several `liftings`, they are listed from the best on. All were `repaired`, or
    none. Where a file's checks did better in another `order`, that lists its rows of circulants, or else its rows.

    Under fading, `outage_at` is the SNR at which the outage of its rate equals the error rate, with its 95% interval.
    """

    _HEADLINE = ("name", "length", "at", "interval", "mean_iterations", "work")

    name: str
    design: str | None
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
    k: int | None = None
    efficiency: float | None = None
    decoder: str = SUM_PRODUCT
    order: list[int] = field(default_factory=list)
    outage_at: float | None = None
    outage_interval: list[float] | None = None


@dataclass(frozen=True, repr=False)
class Comparison(Result):
    """The `winner` is `ahead` of all its `rivals`, `behind` one, or `level` if their intervals overlap.

    The `verdict` is `open` if the trusted points prove none of these. `recommended` names the code to use.
    """

    _HEADLINE = ("fer", "verdict", "rivals")

    fer: float
    winner: Standing
    rivals: list[Standing]
    verdict: str
    summary: str
    recommended: str = ""


def _standing(name: str, code: Competitor, tracer: Tracer) -> Standing:
    crossing, axis, matrix = tracer.crossing, tracer.axis, code.matrix.reduced
    figures: dict[str, Any] = crossing.figures(axis, tracer.target) | {
        "trusted": crossing.is_settled or crossing.gap is None
    }
    if crossing.always_below:
        figures["interval"] = [figures["at"]] * 2
    if crossing.gap is not None:
        frames = max(round(_WORK_LOAD / frame_load(matrix.q, matrix.sent.size)), 32)
        counts = tracer.simulator.probe(figures["at"], frames)
        iterations = counts.total_iterations / counts.frames
        figures |= {"mean_iterations": iterations, "work": iterations * matrix.edges / max(dimension(matrix), 1)}
    liftings = [
        LiftingEstimate(axis.parameter(score.gap), sorted(map(axis.parameter, (score.low, score.high))))
        for score in code.scores
        if not axis.channel.fades
    ]
    figures |= {"liftings": liftings, "repaired": code.is_repaired, "k": dimension(matrix)}
    figures |= {"decoder": tracer.simulator.decoder.spec.name, "order": list(code.order)}
    if isinstance(axis, FadingAxis):
        outage = (axis.channel, axis.p, axis.bits, tracer.target)
        figures |= {"outage_at": snr_for_outage(*outage), "outage_interval": snr_interval(*outage)}
    return Standing(name, code.design, matrix.digest, matrix.sent_length, tracer.points, **figures)


def compare(codes: dict[str, Competitor], tracers: dict[str, Tracer]) -> Comparison:
    """Both are by the codes' names. The first is judged against the others."""
    own, *others = (_standing(name, codes[name], tracer) for name, tracer in tracers.items())
    winner, *rivals = (Contender(name, tracer.crossing, tracer.axis) for name, tracer in tracers.items())
    return Comparison(tracers[own.name].target, own, others, *verdict(winner, rivals))
