"""What the crossings of a winner and its rivals prove. Only decisive points count, so no untrusted estimate does."""

import math
from typing import NamedTuple

from design.measurement.axis import GapAxis
from design.measurement.crossing import Crossing

WINNER = "the winner"
NEAR_RATE = 0.02
"""Codes whose rates differ by more cannot be ranked by the channel that they need."""


class Contender(NamedTuple):
    name: str
    crossing: Crossing
    axis: GapAxis

    @property
    def need(self) -> float:
        gap = self.crossing.gap
        return -math.inf if self.crossing.always_below else math.inf if gap is None else gap


def _distance(first: Contender, first_gap: float, second: Contender, second_gap: float) -> str:
    distance = abs(first.axis.parameter(first_gap) - second.axis.parameter(second_gap))
    return f"{distance:.2f} dB" if first.axis.channel.in_decibels else f"{distance:.2g}"


def _have_figures(*codes: Contender) -> bool:
    return all(each.crossing.is_settled and math.isfinite(each.need) for each in codes)


def _lead(better: Contender, worse: Contender, relation: str) -> str:
    if _have_figures(better, worse):
        return f"{_distance(better, better.need, worse, worse.need)} {relation}"
    if better.crossing.always_below:
        return f"{relation}, since {better.name} stays below this error rate even on the noisiest channel tried"
    return f"at least {_distance(better, better.crossing.high, worse, worse.crossing.low)} {relation}"


def _judge(winner: Contender, rivals: list[Contender]) -> tuple[str, str, Contender]:
    own, subject = winner.crossing, "The winner" if winner.name == WINNER else winner.name
    if better := [each for each in rivals if each.crossing.high <= own.low]:
        rival = min(better, key=lambda each: each.need)
        return "behind", f"{subject} LOST: it is {_lead(rival, winner, f'behind {rival.name}')}.", rival
    unbeaten = [each for each in rivals if each.crossing.low < own.high]
    if not unbeaten:
        rival = min(rivals, key=lambda each: each.need if each.crossing.is_settled else each.crossing.low)
        return "ahead", f"{subject} is {_lead(winner, rival, f'ahead of {rival.name}')}.", rival
    rival = min(unbeaten, key=lambda each: each.need)
    if unsettled := [each.name for each in (winner, *unbeaten) if not each.crossing.is_settled]:
        missing = f"no trusted points show where {' or '.join(unsettled)} reaches this error rate"
        return "open", f"The comparison is open: {missing}. A higher effort measures more.", rival
    if not _have_figures(winner, rival):
        return "level", f"{subject} is level with {rival.name}, even on the noisiest channel tried.", rival
    relation = f"{'ahead of' if winner.need < rival.need else 'behind'} {rival.name}"
    return "level", f"{subject} is {_lead(winner, rival, relation)}, which is within the uncertainty.", rival


def verdict(winner: Contender, rivals: list[Contender]) -> tuple[str, str, str]:
    """One of the words ahead, behind, level and open; a sentence; and the name of the code to use."""
    if not rivals:
        return "level", "No rival fits this length.", winner.name
    axis = winner.axis
    if any(abs(each.axis.bits - axis.bits) > NEAR_RATE * math.log2(axis.p) for each in rivals):
        return "open", "These codes differ in rate, so their parameters do not rank them.", winner.name
    word, sentence, rival = _judge(winner, rivals)
    if (length := rival.axis.length) != axis.length:
        sentence += f" That rival has {length} symbols, not {axis.length}, and the longer code has the advantage."
    return word, sentence, rival.name if word == "behind" else winner.name
