"""From a study's complete settings to what it will search. Everything that can be refused is refused here, at once."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from design.channels.channel import Channel
from design.channels.registry import as_channel
from design.codes.decoding.min_sum.rule import MinSum, rules_like
from design.codes.decoding.spec import DecoderSpec
from design.codes.sizes import DEFAULT_LENGTH, DEFAULT_TARGET, Size
from design.measurement.tracing import Budget, frame_load
from design.runtime.seeds import derive_seed
from design.search.entrants import Contest, Entrant
from design.text.settings import SettingError
from design.workflows.comparing.rival import Rival
from design.workflows.json_form import written_protograph
from design.workflows.study.settle.cells import cells_of
from design.workflows.study.settle.consistency import objective_of
from design.workflows.study.settle.objectives import Objective
from design.workflows.study.settle.settings import StudySettings
from search_spaces.errors import InputError
from search_spaces.protograph import Protograph
from search_spaces.sampler import Space
from search_spaces.space import Cell

_TYPICAL_DEGREE = 4
_WATERFALL_FER, _WATERFALL_LOAD = 1e-2, 30_000
"""A study without a length compares at this error rate, with at most so many frames a point times their load."""
_MOST_USUAL_LOAD, _LEAST_USUAL_LENGTH = 45, 1200


@dataclass(frozen=True)
class Plan:
    """`settings` has every default filled in. Each start comes with the index of its cell."""

    settings: StudySettings
    channel: Channel
    objective: Objective
    space: Space
    starts: tuple[tuple[int, Protograph], ...]
    rivals: tuple[Rival, ...]

    @property
    def name(self) -> str:
        return self.settings.name or self.settings.automatic_name

    @property
    def merged_rates(self) -> tuple[Fraction, ...]:
        return tuple(map(Fraction, self.settings.merged_rates))

    @property
    def decoder(self) -> DecoderSpec:
        """What the settings leave open of min-sum's rule is as usual here. `rules` has the others to choose from."""
        return self.objective.decoder

    @property
    def rules(self) -> tuple[MinSum, ...]:
        if not (usual := self.decoder.min_sum):
            return ()
        is_open = (self.settings.offset, self.settings.scale) == (None, None)
        return rules_like(usual, is_weakening_open=is_open, is_step_open=self.settings.llr_step is None)

    @property
    def threshold_iterations(self) -> int | None:
        """The limit on the flooding iterations of sum-product, to which all thresholds belong."""
        return None if self.decoder.min_sum else self.settings.iterations

    @property
    def fits_to_decoder(self) -> bool:
        return self.objective.simulates_trials and self.decoder.is_hurried

    @cached_property
    def contest(self) -> Contest:
        budget, fer = self.measuring(max(cell.p for cell in self.space.cells))
        return Contest(
            channel=self.channel,
            decoder=self.decoder,
            target=self.objective.search_target,
            construction=self.settings.construction or "peg",
            is_repaired=self.objective.simulates_trials,
            tuning=self.objective.tuning,
            floor_frames=budget.harvest(fer),
            seed=self.settings.seed,
            weights=tuple(self.settings.weights or ()),
        )

    def entrant(self, protograph: Protograph, p: int, threshold_gap: float | None, number: int) -> Entrant:
        """A lifting at the study's length. `number` tells it from the study's others."""
        seed = derive_seed(self.settings.seed, "lifting", number) % 2**31
        size = self.size(p, protograph.rate)
        return Entrant(protograph=protograph, p=p, size=size, threshold_gap=threshold_gap or 0, seed=seed)

    def size(self, p: int, rate: Fraction) -> Size:
        """That of the matrices which are lifted from a base matrix of this rate."""
        return self.settings.size(self.objective.asked_rate(rate), usual_length(p))

    def marks(self, size: Size) -> dict[str, Any]:
        """For the settings of the winner's matrix, whose `weights` show that it was made as a nested code."""
        return {"weights": self.settings.weights or [1.0] * len(size.lengths)} if size.lengths else {}

    def measuring(self, p: int) -> tuple[Budget, float]:
        """What a curve may cost in the slowest field of this p, and the error rate of the comparison."""
        settings = self.settings
        digits = max([digits for own, digits in settings.fields if own == p] + [each.digits for each in self.rivals])
        if settings.length:
            budget = Budget.usual(p**digits, settings.length // digits, settings.effort).on(self.channel)
            return budget, budget.nearest(settings.target_fer or DEFAULT_TARGET)
        budget = Budget(round(_WATERFALL_LOAD / frame_load(p**digits, usual_length(p) // digits)), can_estimate=False)
        return budget, budget.nearest(_WATERFALL_FER)


def usual_length(p: int) -> int:
    """The length of a study that asks for none. It is shorter where frames are slow.

    >>> [usual_length(p) for p in (7, 61, 127, 251)]
    [4800, 2400, 1200, 1200]
    """
    length = DEFAULT_LENGTH
    while frame_load(p, length) > _MOST_USUAL_LOAD and length > _LEAST_USUAL_LENGTH:
        length //= 2
    return length


def _check_decodable(cell: Cell, length: int, decoder: DecoderSpec) -> None:
    """Refuse a length at which a typical design could not be validated."""
    width = cell.template.upper.shape[1]
    columns = length // cell.digits * width // (width - len(cell.template.punctured))
    try:
        decoder.frames_at_once(cell.q, columns, _TYPICAL_DEGREE * columns, 0)
    except InputError as error:
        raise SettingError("length", str(error)) from None


def _place(start: Protograph, cells: list[Cell], field: tuple[int, int]) -> tuple[int, Protograph]:
    generator = np.random.default_rng(0)
    for index, cell in enumerate(cells):
        if (cell.p, cell.digits) == field and cell.adopt(start, generator) is not None:
            return index, start
    raise SettingError(
        "start",
        f"start must have a rate, family and size of the study and keep its limits, and {str(start)[:80]} does not",
    )


def _check_rival(rival: Rival, plan: Plan) -> None:
    """It must suit one of the study's fields and rates."""
    if rival.is_start:
        return
    if not plan.settings.validation:
        raise SettingError("rival", "rival needs validation left on, which simulates it")
    reasons = []
    for p, size in dict.fromkeys((cell.p, plan.size(cell.p, cell.rate)) for cell in plan.space.cells):
        try:
            rival.at(p, size, plan.settings.construction)
        except InputError as error:
            reasons.append(f"rival must suit the study, and {rival.name} does not: {error}")
        else:
            return
    raise SettingError("rival", reasons[0])


def make_plan(settings: StudySettings) -> Plan:
    channel = as_channel(settings.stated_channel())
    objective = objective_of(settings, channel)
    cells = cells_of(objective)
    if settings.length and (settings.validation or not objective.is_by_threshold):
        for cell in cells:
            _check_decodable(cell, settings.length, objective.decoder)
    fields = sorted({(cell.p, cell.digits) for cell in cells})
    starts = tuple(_place(written_protograph(start), cells, each) for start in settings.start for each in fields)
    rivals = tuple(map(Rival.from_setting, settings.rival))
    plan = Plan(settings, channel, objective, objective.space(cells), starts, rivals)
    for rival in rivals:
        _check_rival(rival, plan)
    return plan
