"""Fitting a matrix and a hurried decoder to each other, by duels between the present pair and its neighbours."""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from design.codes.construction.blocks import light_first
from design.codes.construction.nesting import NestedCode
from design.codes.decoding.decoder import Decoder
from design.codes.decoding.min_sum.rule import MinSum
from design.codes.decoding.spec import DecoderSpec
from design.codes.matrix import ParityCheckMatrix
from design.runtime.seeds import derive_seed
from design.search.duel import Duel, Place, gap_losing
from design.search.neighbours import Arrangement, Freedom, Neighbourhood

_DRAWS = 10  # for each challenger, since many changes break a limit
_ORDER_SHARE = 9  # there are few orders to try, so their duel has fewer rungs than that of the rules


@dataclass(frozen=True)
class Position:
    """At these `places`, the members lose about the share of frames at which duels are counted."""

    arrangement: Arrangement
    decoder: DecoderSpec
    places: tuple[Place, ...]


Step = tuple[Callable[[Position, int], list[Position]], float]
"""What gives the challengers of a position for a seed, and the errors with which their duel begins."""


@dataclass(frozen=True, kw_only=True)
class Climb:
    """Each step is a pure function of the position before it, so a climb can go on from any of them.

    `load` is that of a frame, as in `frame_load`. Only a quasi-cyclic matrix has neighbours.
    """

    duel: Duel
    freedom: Freedom
    rules: Sequence[MinSum]
    is_cyclic: bool
    load: float
    seed: int

    def start(self, matrix: ParityCheckMatrix, decoder: DecoderSpec, gap: float) -> Position:
        """`gap` is a first guess."""
        members = zip(self._side(matrix, decoder), self.duel.goal.axes, strict=True)
        tasks = [(self.duel.fer, each, axis, gap, derive_seed(self.seed, "climb")) for each, axis in members]
        layers = tuple(range(matrix.checks // matrix.circulant))
        return Position(Arrangement(matrix, layers), decoder, tuple(map(Place, self.duel.pool.map(gap_losing, tasks))))

    def _side(self, matrix: ParityCheckMatrix, decoder: DecoderSpec) -> list[Decoder]:
        return [decoder.build(each) for each in NestedCode(matrix, self.duel.goal.lengths).members]

    @cached_property
    def steps(self) -> list[Step]:
        """The gains shrink as the climb goes on, so its duels grow longer."""
        tuning, freedom = self.duel.tuning, self.freedom
        has_neighbours = self.is_cyclic and (freedom.order or freedom.circulants)
        orders: list[Step] = [(_other_orders, _ORDER_SHARE * tuning.rule_errors(self.load))] * freedom.order
        rules: list[Step] = [(self._other_rules, tuning.rule_errors(self.load))] * bool(self.rules)
        errors = tuning.climb_errors * np.linspace(1 / 3, 5 / 3, tuning.generations(self.load, freedom.degrees))
        generations: list[Step] = [(self._neighbours, each) for each in errors if has_neighbours]
        return orders + rules + (generations and generations + rules)

    def after(self, position: Position, number: int) -> Position:
        (challengers_of, errors), seed = self.steps[number], derive_seed(self.seed, "climb", number)
        distinct: dict[Any, Position] = {}
        for each in (position, *challengers_of(position, seed)):
            distinct.setdefault((each.arrangement.matrix.digest, each.decoder), each)
        sides = [self._side(each.arrangement.matrix, each.decoder) for each in distinct.values()]
        best, places = self.duel.best(sides, position.places, math.ceil(errors / self.duel.fer), seed)
        return replace(list(distinct.values())[best], places=places)

    def _other_rules(self, position: Position, seed: int) -> list[Position]:
        return [replace(position, decoder=replace(position.decoder, min_sum=rule)) for rule in self.rules]

    def _neighbours(self, position: Position, seed: int) -> list[Position]:
        near = Neighbourhood(position.arrangement, self.freedom, np.random.default_rng(seed))
        count = self.duel.tuning.challengers
        drawn = filter(None, (near.draw() for _ in range(_DRAWS * count)))
        return [replace(position, arrangement=each) for each in itertools.islice(drawn, count)]


def _other_orders(position: Position, seed: int) -> list[Position]:
    given = position.arrangement
    orders = (given.order[::-1], tuple(light_first(given.lifted).tolist()))
    return [replace(position, arrangement=replace(given, order=order)) for order in orders]
