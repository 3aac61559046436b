"""A study's winner beside the codes that a user would otherwise take, at one length and error rate."""

import math
from dataclasses import dataclass

from design.channels.branches import parameter_for
from design.search.rungs import frame_load
from design.text.showing import Result
from design.workflows.designs.views import Point
from design.workflows.study.descent import Descent

_WORK_LOAD = 400  # the frames that measure the work, times their load


@dataclass(frozen=True, repr=False)
class Standing(Result):
    """Where a code reaches the error rate: at the parameter `at`, which is `gap_bits` from capacity.

    The figures are None if it does not. `interval` is a 95% one, unless it rests on a rare-event estimate that is
    not `trusted`. `work` counts the decoder's edge updates for each information symbol, at `at`.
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


@dataclass(frozen=True, repr=False)
class Comparison(Result):
    """The `winner` is `ahead` of the best of its `rivals`, `behind` it, or `level` if their intervals overlap."""

    _HEADLINE = ("fer", "verdict", "rivals")

    fer: float
    winner: Standing
    rivals: list[Standing]
    verdict: str
    summary: str


def _standing(name: str, descent: Descent, fer: float) -> Standing:
    runner, crossing = descent.runner, descent.crossing(fer)
    record, matrix = runner.record, runner.decoder.matrix
    facts = (name, record.design, record.id, record.length, descent.points)
    if crossing is None:
        return Standing(*facts)
    at, *ends = (
        parameter_for(runner.channel, matrix.p, runner.bits + max(gap, 0))
        for gap in (crossing.gap, crossing.low, crossing.high)
    )
    counts = runner.probe(at, max(round(_WORK_LOAD / frame_load(matrix.p, matrix.length)), 32))
    iterations = counts.total_iterations / counts.frames
    work = iterations * matrix.edges / (matrix.length - matrix.checks)
    return Standing(*facts, at, sorted(ends), crossing.gap, crossing.is_trusted, iterations, work)


def _verdict(winner: Standing, rival: Standing, in_decibels: bool) -> tuple[str, str]:
    """One word, and a sentence."""
    if winner.at is None and rival.at is None:
        return "level", "No code reached this error rate."
    if winner.at is None or rival.at is None:
        if rival.at is None:
            return "ahead", f"The winner is ahead: {rival.name} did not reach this error rate."
        return "behind", f"The winner LOST: it did not reach this error rate, and {rival.name} did."
    (low, high), (rival_low, rival_high) = winner.interval or [], rival.interval or []
    distance = f"{abs(winner.at - rival.at):.2f} dB" if in_decibels else f"{abs(winner.at - rival.at):.2g}"
    side = "ahead of" if _need(winner) < _need(rival) else "behind"
    if low <= rival_high and rival_low <= high:
        return "level", f"The winner is {distance} {side} {rival.name}, which is within the uncertainty."
    if side == "behind":
        return "behind", f"The winner LOST: it is {distance} behind {rival.name}."
    return "ahead", f"The winner is {distance} ahead of {rival.name}."


def _need(standing: Standing) -> float:
    return math.inf if standing.gap_bits is None else standing.gap_bits


def compare(winner: Descent, rivals: dict[str, Descent], fer: float) -> Comparison:
    own, others = _standing("the winner", winner, fer), [_standing(name, each, fer) for name, each in rivals.items()]
    in_decibels = winner.runner.channel.in_decibels
    verdict = _verdict(own, min(others, key=_need), in_decibels) if others else ("level", "No rival fits this length.")
    return Comparison(fer, own, others, *verdict)
