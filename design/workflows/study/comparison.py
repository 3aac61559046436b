"""A study's winner beside the codes that a user would otherwise take, at one length and error rate."""

import math
from dataclasses import dataclass

from design.channels.branches import parameter_for
from design.channels.channel import Channel
from design.search.rungs import frame_load
from design.text.showing import Result
from design.workflows.designs.crossing import is_always_below
from design.workflows.designs.views import Point
from design.workflows.study.descent import Descent
from design.workflows.study.runner import Runner

_WORK_LOAD = 400  # the frames that measure the work, times their load


@dataclass(frozen=True, repr=False)
class Standing(Result):
    """Where a code reaches the error rate: at the parameter `at`, which is `gap_bits` from capacity.

    The figures are None if it does not. `interval` is a 95% one, unless it rests on a rare-event estimate that is
    not `trusted`. `work` counts the decoder's edge updates for each information symbol, at `at`.

    A code that is `always_below` the error rate has no crossing. Its `at` is the noisiest parameter that was
    measured, which is the capacity limit or the end of the channel's range.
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


@dataclass(frozen=True, repr=False)
class Comparison(Result):
    """The `winner` is `ahead` of the best of its `rivals`, `behind` it, or `level` if their intervals overlap."""

    _HEADLINE = ("fer", "verdict", "rivals")

    fer: float
    winner: Standing
    rivals: list[Standing]
    verdict: str
    summary: str


def _standing(name: str, descent: Descent[Runner], fer: float) -> Standing:
    runner, crossing = descent.runner, descent.crossing(fer)
    record, matrix = runner.record, runner.decoder.matrix
    facts = (name, record.design, record.id, record.length, descent.points)
    if always_below := is_always_below(descent.points, fer):
        first = descent.points[0]
        at, ends, gap = first.at, [first.at] * 2, descent.gap_of(first)
        is_trusted = getattr(first, "trusted", True)
    elif crossing:
        at, *ends = (
            parameter_for(runner.channel, matrix.p, runner.bits + max(gap, 0))
            for gap in (crossing.gap, crossing.low, crossing.high)
        )
        gap, is_trusted = crossing.gap, crossing.is_trusted
    else:
        return Standing(*facts)
    counts = runner.probe(at, max(round(_WORK_LOAD / frame_load(matrix.p, matrix.length)), 32))
    iterations = counts.total_iterations / counts.frames
    work = iterations * matrix.edges / (matrix.length - matrix.checks)
    return Standing(*facts, at, sorted(ends), gap, is_trusted, iterations, work, always_below)


def _verdict_without_crossing(winner: Standing, rival: Standing, fer: float) -> tuple[str, str]:
    """One of the two, or both, is always below the error rate, and the other reaches it."""
    if winner.always_below and rival.always_below:
        return "level", f"The winner and {rival.name} both stay below this error rate on every channel tried."
    below, other = (winner, rival) if winner.always_below else (rival, winner)
    point = below.points[0]
    fact = (
        f"{'it' if below is winner else rival.name} stays below this error rate even on the noisiest channel tried, "
        f"where it has {point.fer:.2g} ({point.fer_low:.2g} to {point.fer_high:.2g})"
    )
    low, high = other.interval or []
    if point.fer_high > fer and low <= point.at <= high:
        return "level", f"The winner is level with {rival.name}, within the uncertainty: {fact}."
    if below is winner:
        return "ahead", f"The winner is ahead of {rival.name}: {fact}."
    return "behind", f"The winner LOST: {fact}."


def _verdict(winner: Standing, rival: Standing, fer: float, channel: Channel) -> tuple[str, str]:
    """One word, and a sentence."""
    if winner.at is None and rival.at is None:
        return "level", "No code reached this error rate."
    if winner.at is None or rival.at is None:
        missed, reached = (winner, rival) if winner.at is None else (rival, winner)
        sign = -1 if channel.is_noisier_upwards else 1
        if not any(x.fer > fer and sign * x.at >= sign * (reached.at or 0) for x in missed.points):
            return "level", f"No verdict: {missed.name} has no figure where {reached.name} reaches this error rate."
        if rival.at is None:
            return "ahead", f"The winner is ahead: {rival.name} did not reach this error rate."
        return "behind", f"The winner LOST: it did not reach this error rate, and {rival.name} did."
    if winner.always_below or rival.always_below:
        return _verdict_without_crossing(winner, rival, fer)
    (low, high), (rival_low, rival_high) = winner.interval or [], rival.interval or []
    distance = f"{abs(winner.at - rival.at):.2f} dB" if channel.in_decibels else f"{abs(winner.at - rival.at):.2g}"
    side = "ahead of" if _need(winner) < _need(rival) else "behind"
    if low <= rival_high and rival_low <= high:
        return "level", f"The winner is {distance} {side} {rival.name}, which is within the uncertainty."
    if side == "behind":
        return "behind", f"The winner LOST: it is {distance} behind {rival.name}."
    return "ahead", f"The winner is {distance} ahead of {rival.name}."


def _need(standing: Standing) -> float:
    return -math.inf if standing.always_below else math.inf if standing.gap_bits is None else standing.gap_bits


def compare(winner: Descent[Runner], rivals: dict[str, Descent[Runner]], fer: float) -> Comparison:
    own, others = _standing("the winner", winner, fer), [_standing(name, each, fer) for name, each in rivals.items()]
    if not others:
        return Comparison(fer, own, others, "level", "No rival fits this length.")
    return Comparison(fer, own, others, *_verdict(own, min(others, key=_need), fer, winner.runner.channel))
