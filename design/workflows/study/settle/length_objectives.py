"""The objectives that simulate each trial: the best code of one length, and the best nested code."""

import math
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from design.channels.channel import Channel
from design.codes.sizes import DEFAULT_LENGTH, DEFAULT_TARGET, Size
from design.measurement.tracing import MOST_LOAD
from design.search.entrants import FINAL_RUNG
from design.search.goal import Goal
from design.search.halving import REDUCTION
from design.search.trial import Tier
from design.search.tuning import usual_iterations
from design.workflows.designs.views import Design
from design.workflows.study.settle.objectives import MOST_USUAL_FINALISTS, Candidate, Objective
from design.workflows.study.settle.settings import StudySettings
from search_spaces.sampler import Space
from search_spaces.space import Cell


class Length(Objective):
    """The noisiest channel on which a matrix of one length reaches the target.

    Where frames are too slow to simulate, every trial has the usual iterations and limit on the floor risk.
    """

    is_by_threshold = False
    knobs: tuple[str, ...] = ("pace", "edge_price")

    def __init__(self, settings: StudySettings, channel: Channel) -> None:
        super().__init__(settings, channel)
        self.length = settings.length or DEFAULT_LENGTH
        self.simulates_trials = self.has_finals = self.load <= MOST_LOAD
        self.annealing, self.usual_finalists = self.tuning.annealing, self.tuning.fewest_finalists
        if self.simulates_trials:  # the halving goes on
            cautions = self.tuning.cautions if self.search_target < DEFAULT_TARGET else (0.0,)
            self.tiers, self.usual_trials = tuple((caution, None) for caution in cautions), self.tuning.trials
            third = (settings.trials or self.usual_trials) // REDUCTION**FINAL_RUNG
            self.usual_finalists = min(max(third, self.usual_finalists), MOST_USUAL_FINALISTS)
        self.demand = f"is likely to reach {settings.target_fer or DEFAULT_TARGET:g} at length {self.length}"

    def space(self, cells: list[Cell]) -> Space:
        """Unless the user names the sizes, the first trials take the larger half, whose designs are the better.

        That does not hold where a symbol has several digits, since the few columns then need room for a high girth.
        """
        kinds = [(cell.family, self.asked_rate(cell.rate)) for cell in cells]
        largest = dict(sorted(zip(kinds, (cell.checks for cell in cells), strict=True)))
        small = [k for k, cell in enumerate(cells) if cell.digits == 1 and 2 * cell.checks <= largest[kinds[k]]]
        knobs = {name: getattr(self.tuning, name) for name in self.knobs if self.simulates_trials}
        return Space(cells, len(self.tiers), knobs, () if self.settings.checks else small)

    def tier(self, cell: Cell, chosen: dict[str, Any]) -> Tier:
        return self._tier_at(self.length, cell, chosen)

    def _tier_at(self, length: int, cell: Cell, chosen: dict[str, Any]) -> Tier:
        usual = usual_iterations(cell.p, float(cell.rate), length)
        most = self.tuning.guide_iterations * self.decoder.iterations * (2 if self.decoder.is_layered else 1)
        iterations = math.ceil(min(usual, most) * chosen.get("pace", 1))
        return replace(
            Objective.tier(self, cell, chosen), iterations=iterations, edge_price=chosen.get("edge_price", 0.0)
        )

    def rank(self, design: Design, gap: float) -> tuple[float, ...]:
        return ()

    def leader_text(self, leader: Candidate) -> str:
        if not self.simulates_trials:
            return super().leader_text(leader)
        aim = "has its waterfall" if self.channel.fades else "reaches the target"
        return f"the best {aim} about {leader.score:.3f} bit from capacity"


class Nested(Length):
    """The least distance of a nested code's worst member from its own bound, as in `Goal`."""

    knobs = (*Length.knobs, "tilt")

    def __init__(self, settings: StudySettings, channel: Channel) -> None:
        super().__init__(settings, channel)
        self.demand = f"is likely to reach {settings.target_fer or DEFAULT_TARGET:g} at all its lengths"

    @property
    def symbols(self) -> int:
        return max(sum(self.settings.size(Fraction(rate)).member_lengths) for rate in self.settings.rate or ())

    def _size(self, cell: Cell) -> Size:
        return self.settings.size(self.asked_rate(cell.rate))

    def shorter_rates(self, cell: Cell) -> list[Fraction]:
        """Each member sends the nearest whole number of the base matrix's parity columns."""
        size, (checks, columns), hidden = self._size(cell), cell.template.lower.shape, len(cell.template.punctured)
        factor, information = size.factor(checks, columns, hidden), columns - checks
        parities = (min(max(round((each - size.k) / factor), 1), checks - hidden) for each in size.member_lengths[:-1])
        return [Fraction(information, information + parity) for parity in parities]

    def member_tiers(self, cell: Cell, chosen: dict[str, Any]) -> list[Tier]:
        """A member's share is what its gap costs in its distance. Only the mother's comes first."""
        size, target = self._size(cell), self.search_target
        goal = Goal.of(self.channel, cell.p, size.k, size.member_lengths, target, self.settings.weights or ())
        shares = np.maximum(goal.prices(), 1e-9) * np.exp(chosen.get("tilt", 0) * np.linspace(-1, 1, len(goal.axes)))
        members = zip(goal.lengths, (*self.shorter_rates(cell), cell.rate), shares / shares.sum(), strict=True)
        *shorter, mother = (
            replace(self._tier_at(length, replace(cell, rate=rate), chosen), rate=rate, share=float(share))
            for length, rate, share in members
        )
        return [mother, *shorter]

    def leader_text(self, leader: Candidate) -> str:
        if not self.simulates_trials:
            return super().leader_text(leader)
        return f"the best is about {leader.score:.2f} {'dB' if self.channel.in_decibels else 'bit'} from its bounds"
