"""An Optuna sampler that knows what a trial's parameters mean.

A trial picks a cell, a tier of limits, a parent design and a temperature; its local search does the rest.
The sampler tries every cell and tier once, then favours the good cells, and mostly breeds from the best. It spreads
any further knobs evenly at first, and then keeps near those of the best trials.
"""

import itertools
import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from optuna import Study
from optuna.distributions import BaseDistribution, CategoricalDistribution, FloatDistribution, IntDistribution
from optuna.samplers import BaseSampler
from optuna.trial import FrozenTrial, TrialState

from search_spaces.space import Cell

FRESH = -1
_DEEPEST_PARENT = 11
_TEMPERATURES = (0.3, 4.0)
_FRESH_SHARE = 0.15
_KNOB_STEP = 0.15  # of a knob's range
_EVEN_RATIOS = {2: 1.324717957244746, 3: 1.2207440846057596}
"""The roots of x^(d + 1) = x + 1. Steps of their inverse powers fill a cube of d dimensions evenly."""


@dataclass(frozen=True)
class Space:
    """`tiers` counts the study's sets of limits on floor risk and decoding cost.

    `knobs` has the ranges of two or three further parameters. The first trials pass over the cells whose indices are
    `deferred`.
    """

    cells: Sequence[Cell]
    tiers: int
    knobs: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    deferred: Collection[int] = ()

    def distributions(self) -> dict[str, BaseDistribution]:
        """`parent` is a rank among the earlier designs that fit the cell, or `FRESH` for a random start."""
        named = [self.parameters(cell) for cell in self.cells]
        choices = {key: CategoricalDistribution(list(dict.fromkeys(cell[key] for cell in named))) for key in named[0]}
        return choices | {
            "tier": CategoricalDistribution(range(self.tiers)),
            "parent": IntDistribution(FRESH, _DEEPEST_PARENT),
            "temperature": FloatDistribution(*_TEMPERATURES, log=True),
            **{name: FloatDistribution(*ends) for name, ends in self.knobs.items()},
        }

    def cell_index(self, parameters: dict[str, Any]) -> int:
        """The cell nearest to a choice: a general sampler may pair a rate with a size that it cannot have."""

        def distance(index: int) -> list[float]:
            own = self.parameters(self.cells[index])
            checks = own.pop("checks")
            return [*(value != parameters[key] for key, value in own.items()), abs(checks - parameters["checks"])]

        return min(range(len(self.cells)), key=distance)

    @cached_property
    def _has_digits(self) -> bool:
        return any(cell.digits > 1 for cell in self.cells)

    def parameters(self, cell: Cell) -> dict[str, Any]:
        """Optuna cannot add a choice to a stored study, so q is one only where it can differ from p."""
        order = {"q": cell.q} if self._has_digits else {}
        return {"p": cell.p, **order, "rate": str(cell.rate), "family": cell.family, "checks": cell.checks}


class StructureSampler(BaseSampler):
    """Reads each finished trial's first objective, and its cell from the user attribute `cell`."""

    def __init__(self, space: Space, seed: int) -> None:
        self._space, self._seed = space, seed
        self._plan: tuple[int, dict[str, Any]] = (-1, {})

    def infer_relative_search_space(self, study: Study, trial: FrozenTrial) -> dict[str, BaseDistribution]:
        return {}

    def sample_relative(
        self, study: Study, trial: FrozenTrial, search_space: dict[str, BaseDistribution]
    ) -> dict[str, Any]:
        return {}

    def sample_independent(
        self, study: Study, trial: FrozenTrial, param_name: str, param_distribution: BaseDistribution
    ) -> Any:
        if self._plan[0] != trial.number:
            self._plan = (trial.number, self._choose(study, trial.number))
        return self._plan[1][param_name]

    def _choose(self, study: Study, number: int) -> dict[str, Any]:
        generator, cells = np.random.default_rng([self._seed, number]), self._space.cells
        turn, tier = divmod(number, self._space.tiers)
        best: dict[int, float] = {}
        for trial in (complete := study.get_trials(deepcopy=False, states=[TrialState.COMPLETE])):
            if trial.params["tier"] == tier:
                cell = trial.user_attrs["cell"]
                best[cell] = min(best.get(cell, math.inf), trial.values[0])
        if turn < len(first_round := self._first_round()) or not best:
            index = first_round[turn % len(first_round)]
        else:
            ranked = sorted(range(len(cells)), key=lambda index: best.get(index, math.inf))
            if generator.random() < 0.5:  # every p and rate deserves its own best design
                chosen = cells[int(generator.integers(len(cells)))]
                ranked = [index for index in ranked if (cells[index].p, cells[index].rate) == (chosen.p, chosen.rate)]
            index = ranked[(generator.geometric(0.6) - 1) % len(ranked)]
        fresh = generator.random() < _FRESH_SHARE
        return self._space.parameters(cells[index]) | {
            "tier": tier,
            "parent": FRESH if fresh else min(int(generator.geometric(0.35)) - 1, _DEEPEST_PARENT),
            "temperature": float(np.exp(generator.uniform(*np.log(_TEMPERATURES)))),
            **self._knobs(complete, number, generator),
        }

    def _knobs(self, complete: list[FrozenTrial], number: int, generator: np.random.Generator) -> dict[str, float]:
        knobs = self._space.knobs
        lows, highs = np.reshape(list(knobs.values()), (-1, 2)).T
        known = sorted((each for each in complete if knobs.keys() <= each.params.keys()), key=lambda each: each.values)
        if known:
            near = known[(generator.geometric(0.5) - 1) % len(known)].params
            values = generator.normal([near[name] for name in knobs], _KNOB_STEP * (highs - lows))
        else:
            steps = _EVEN_RATIOS.get(len(knobs), 1.0) ** -np.arange(1.0, len(knobs) + 1)
            values = lows + (highs - lows) * ((0.5 + number * steps) % 1)
        return dict(zip(knobs, np.clip(values, lows, highs).tolist(), strict=True))

    def _first_round(self) -> list[int]:
        """All cells, with the field and the rate changing fastest so that a short study meets each of them."""
        groups: dict[tuple[int, int, Any], list[int]] = {}
        for index, cell in enumerate(self._space.cells):
            if index not in self._space.deferred:
                groups.setdefault((cell.p, cell.q, cell.rate), []).append(index)
        return [index for row in itertools.zip_longest(*groups.values()) for index in row if index is not None]
