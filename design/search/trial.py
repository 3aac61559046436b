"""One trial: a bounded local search. It is a pure function of its task, so it may run anywhere."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

import numpy as np

from design.channels.branches import branches, code_bits
from design.channels.channel import Channel
from design.channels.grouped import grouped
from design.channels.law import Law
from design.codes.construction.builder import third_edge
from design.runtime.parallel import raise_if_stopped, stop_flag
from design.search.annealing import Members, anneal
from design.search.levels import Rules
from design.search.risk import overlap_at_limit
from design.thresholds.exit.ladder import grid_levels, ladder_of
from design.thresholds.exit.recursion import Ladder
from design.thresholds.result import Threshold
from design.thresholds.threshold import find_threshold
from search_spaces.accumulators import find_core
from search_spaces.merging import merge_maps, sending_order
from search_spaces.moves import Bounds, within
from search_spaces.protograph import Protograph
from search_spaces.space import Base, Cell
from search_spaces.splitmix import new_state

REACHES = (0.07, 0.16, 0.35, 1.0)
"""How far above the rate, in units of log2 p, a start may decode. Each step costs more tables."""

_LOOKUPS = 20_000_000
_TEMPERATURE = 0.008  # of log2 p, for a matrix of one column
_START_TRIES = 60
_STABILITY_SAFETY = 0.98


@dataclass(frozen=True)
class Tier:
    """Limits on floor risk, which is r D at the threshold, and on the mean degree of the columns.

    A trial for one length has a limit on the flooding `iterations` too, and an `edge_price` as in `Rules`. Each member
    of a nested code has its own tier, with its `share` as in `Members` and, unless it is the mother, its `rate`.
    """

    risk: float = 1.0
    mean_degree: float | None = None
    iterations: int | None = None
    edge_price: float = 0.0
    share: float = 0.0
    rate: Fraction | None = None


@dataclass(frozen=True)
class TrialTask:
    """`temperature` and `effort` are relative to what suits the cell's size. `shorter` has the other members' tiers."""

    cell: Cell
    channel: Channel
    tier: Tier
    parent: Protograph | None
    temperature: float
    effort: float
    iterations: int | None
    shorter: tuple[Tier, ...]
    seed: int

    @property
    def tiers(self) -> tuple[Tier, ...]:
        return self.tier, *self.shorter

    @property
    def rates(self) -> tuple[Fraction, ...]:
        return tuple(tier.rate or self.cell.rate for tier in self.tiers)


@dataclass(frozen=True)
class Found:
    """The best protograph of a trial. `scored` counts the matrices tried.

    `gap_bits` is that of its worst member or, for one length, the score that the annealer reached.
    """

    protograph: Protograph
    threshold: Threshold
    gap_bits: float
    scored: int


def ladder_laws(channel: Channel, p: int, rates: Sequence[Fraction], reach: float, digits: int = 1) -> list[Law]:
    """The law at each level, taken at the noisiest parameter that has this capacity."""
    spans = [(code_bits(p, rate), code_bits(p, rate) + reach * math.log2(p)) for rate in rates]
    laws: list[Law] = []
    for level in sorted({level for span in spans for level in grid_levels(p, *span)}):
        branch = next(branches(channel, p, level, digits), None)
        if branch is None:
            return [*laws, grouped(channel.law(p, channel.span(p)[1]), digits)]
        laws.append(branch.law(level))
    return laws


@lru_cache(maxsize=64)
def _ladder(channel: Channel, p: int, rates: tuple[Fraction, ...], reach: float, digits: int) -> Ladder:
    return ladder_of(ladder_laws(channel, p, rates, reach, digits))


def _starts(task: TrialTask, bounds: Bounds) -> Iterator[tuple[Base, float]]:
    generator = np.random.default_rng(task.seed)
    if task.parent and (base := task.cell.adopt(task.parent, generator)) is not None and within(base, bounds):
        yield from ((base, reach) for reach in REACHES)
    for reach in REACHES:
        for _ in range(_START_TRIES):
            if (base := task.cell.random_start(generator, bounds)) is not None:
                yield base, reach


def _members(mother: Protograph, task: TrialTask) -> Members:
    cell, added, backwards = task.cell, np.zeros_like(task.cell.bounds.lower), []
    if (cell.has_third_edge or task.shorter) and (core := find_core(mother)):
        added[third_edge(core, blocks=1)] = cell.has_third_edge
        backwards = sending_order(core, core.columns[-1] if cell.has_third_edge else None)[::-1]
    unsent = (mother.sent_columns - int((mother.columns - mother.checks) / rate) for rate in task.rates)
    rows, columns = zip(*(merge_maps(mother, backwards[:count]) for count in unsent), strict=True)
    return Members(
        rows=np.array(rows),
        columns=np.array(columns),
        bits=np.array([code_bits(cell.p, rate) for rate in task.rates]),
        sent=~np.isin(np.arange(mother.columns), mother.punctured),
        added=added,
        shares=np.array([tier.share for tier in task.tiers]),
    )


def _rules(task: TrialTask) -> Rules:
    """A trial for one length does not know its threshold, so it keeps a limit on the floor risk at the capacity."""
    overlaps = [
        overlap_at_limit(task.channel, task.cell.p, rate, task.cell.digits)
        if tier.risk < 1 and tier.iterations
        else 0.0
        for tier, rate in zip(task.tiers, task.rates, strict=True)
    ]
    return Rules(
        budgets=np.array([tier.iterations or task.iterations or 0 for tier in task.tiers]),
        stabilities=np.array([tier.risk * _STABILITY_SAFETY if tier.risk < 1 else 1.0 for tier in task.tiers]),
        overlaps=np.array(overlaps),
        edge_price=task.tier.edge_price,
    )


def run_trial(task: TrialTask) -> Found | None:
    """Anneal from the parent, or else from the first random start that decodes. None if nothing keeps the limits."""
    cell, bounds = task.cell, task.cell.bounds
    columns = bounds.lower.shape[1]
    if task.tier.mean_degree:
        bounds = bounds._replace(max_edges=min(bounds.max_edges, int(task.tier.mean_degree * columns)))
    rules = _rules(task)
    temperature = task.temperature * _TEMPERATURE * math.log2(cell.p) / columns
    effort = int(task.effort * _LOOKUPS * max(1, columns / 16) ** 1.25 / (10 if bounds.regular else 1)) + 1
    for base, reach in _starts(task, bounds):
        ladder = _ladder(task.channel, cell.p, task.rates, reach, cell.digits)
        members = _members(cell.protograph(base), task)
        ceiling = reach * math.log2(cell.p)
        gap, scored = anneal(
            base, bounds, members, ladder, rules, ceiling, temperature, effort, new_state(task.seed), stop_flag()
        )
        raise_if_stopped()
        if scored:
            return _evaluate(task, cell.protograph(base), gap, scored) if gap < math.inf else None
    return None


def _evaluate(task: TrialTask, protograph: Protograph, gap: float, scored: int) -> Found | None:
    """Annealing seeks out the model's errors, so a threshold that is to be the score is always checked."""
    check = None if task.tier.iterations else True
    threshold = find_threshold(protograph, task.cell.p, task.channel, iterations=task.iterations, check=check)
    if threshold.gap_bits is None:
        return None
    is_own_score = task.shorter or task.tier.iterations
    return Found(protograph, threshold, max(threshold.gap_bits, gap if is_own_score else 0), scored)
