"""What the crossings of a winner and its rivals prove. Only decisive points count, so no untrusted estimate does."""

import math
from typing import NamedTuple

from design.measurement.axis import GapAxis
from design.measurement.crossing import Crossing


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
    own = winner.crossing
    if better := [each for each in rivals if each.crossing.high <= own.low]:
        rival = min(better, key=lambda each: each.need)
        return "behind", f"The winner LOST: it is {_lead(rival, winner, f'behind {rival.name}')}.", rival
    unbeaten = [each for each in rivals if each.crossing.low < own.high]
    if not unbeaten:
        rival = min(rivals, key=lambda each: each.need if each.crossing.is_settled else each.crossing.low)
        return "ahead", f"The winner is {_lead(winner, rival, f'ahead of {rival.name}')}.", rival
    rival = min(unbeaten, key=lambda each: each.need)
    if unsettled := [each.name for each in (winner, *unbeaten) if not each.crossing.is_settled]:
        missing = f"no trusted points show where {' or '.join(unsettled)} reaches this error rate"
        return "open", f"The comparison is open: {missing}. A higher effort measures more.", rival
    if not _have_figures(winner, rival):
        return "level", f"The winner is level with {rival.name}, even on the noisiest channel tried.", rival
    relation = f"{'ahead of' if winner.need < rival.need else 'behind'} {rival.name}"
    return "level", f"The winner is {_lead(winner, rival, relation)}, which is within the uncertainty.", rival


def verdict(winner: Contender, rivals: list[Contender]) -> tuple[str, str]:
    """One of the words ahead, behind, level and open, and a sentence."""
    if not rivals:
        return "level", "No rival fits this length."
    word, sentence, rival = _judge(winner, rivals)
    if (length := rival.axis.length) != winner.axis.length:
        sentence += f" That rival cannot have {winner.axis.length} symbols, so it has the advantage of {length}."
    return word, sentence
