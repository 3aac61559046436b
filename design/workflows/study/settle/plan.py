"""From a study's complete settings to what it will search. Everything that can be refused is refused here, at once."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from design.channels.branches import code_bits, limit
from design.channels.channel import Channel
from design.channels.registry import as_channel
from design.codes.decoding.decoder import DEFAULT_ITERATIONS, DecoderSpec
from design.codes.sizes import DEFAULT_LENGTH, DEFAULT_TARGET
from design.measurement.tracing import Budget, frame_load
from design.runtime.seeds import derive_seed
from design.search.entrants import Contest, Entrant
from design.search.risk import risk_limit
from design.search.trial import Goal, Tier
from design.text.settings import SettingError
from design.workflows.channels import field_for
from design.workflows.matrices.stored import Lifting
from design.workflows.study.settle.completion import written_start
from design.workflows.study.settle.objectives import Objective, objective_of
from design.workflows.study.settle.settings import StudySettings
from search_spaces.errors import InputError
from search_spaces.families import find_family
from search_spaces.limits import Limits
from search_spaces.merging import puncturing_pattern
from search_spaces.protograph import Protograph
from search_spaces.sampler import Space
from search_spaces.space import Cell, sizes

MAX_CELLS = 2000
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
    decoder: DecoderSpec
    space: Space
    starts: tuple[tuple[int, Protograph], ...]

    @property
    def name(self) -> str:
        return self.settings.name or self.settings.automatic_name

    @property
    def merged_rates(self) -> tuple[Fraction, ...]:
        return tuple(map(Fraction, self.settings.merged_rates))

    @cached_property
    def contest(self) -> Contest:
        budget, fer = self.measuring(max(cell.p for cell in self.space.cells))
        return Contest(
            channel=self.channel,
            decoder=self.decoder,
            target=self.settings.target_fer or DEFAULT_TARGET,
            construction=self.settings.construction or "peg",
            is_repaired=self.objective.simulates_trials,
            tuning=self.objective.tuning,
            harvest=budget.harvest(fer),
            seed=self.settings.seed,
        )

    def entrant(self, protograph: Protograph, p: int, threshold_gap: float | None, number: int) -> Entrant:
        """A lifting at the study's length. `number` tells it from the study's others."""
        seed = derive_seed(self.settings.seed, "lifting", number) % 2**31
        return Entrant(protograph=protograph, p=p, length=self.length(p), threshold_gap=threshold_gap or 0, seed=seed)

    def length(self, p: int) -> int:
        return self.settings.length or usual_length(p)

    def measuring(self, p: int) -> tuple[Budget, float]:
        """What a curve may cost, and the error rate of the comparison."""
        settings = self.settings
        if settings.length:
            budget = Budget.usual(p, settings.length, settings.effort)
            return budget, budget.nearest(settings.target_fer or DEFAULT_TARGET)
        budget = Budget(round(_WATERFALL_LOAD / frame_load(p, usual_length(p))), can_estimate=False)
        return budget, budget.nearest(_WATERFALL_FER)

    def guide(self, tier: int, cell: Cell, ancestor: int) -> tuple[Goal | None, Tier]:
        goal, caution, mean_degree = self.objective.guide(tier, derive_seed(self.settings.seed, "guide", ancestor))
        risk = risk_limit(self.channel, cell.p, cell.rate, caution)
        return goal, Tier(min(risk, 1 - (self.settings.stability_margin or 0)), mean_degree)


def usual_length(p: int) -> int:
    """The length of a study that asks for none. It is shorter where frames are slow.

    >>> [usual_length(p) for p in (7, 61, 127, 251)]
    [4800, 2400, 1200, 1200]
    """
    length = DEFAULT_LENGTH
    while frame_load(p, length) > _MOST_USUAL_LOAD and length > _LEAST_USUAL_LENGTH:
        length //= 2
    return length


def _cells(objective: Objective) -> list[Cell]:
    settings, channel = objective.settings, objective.channel
    limits = Limits(**settings.model_dump(include={*Limits.__annotations__}))
    pairs = [(field_for(channel, p), Fraction(rate)) for p in settings.p or () for rate in settings.rate or ()]
    if settings.at is not None:
        room = {p: channel.capacity(p, channel.check_parameter(p, settings.at)) for p, _ in pairs}
        pairs = [(p, rate) for p, rate in pairs if code_bits(p, rate) < room[p]]
        if not pairs:
            raise SettingError(
                "rate",
                f"rate must be below the capacity at {settings.at:g}, which is {max(room.values()):.3f} bits a symbol",
            )
    shapes = [
        (p, rate, family, checks)
        for p, rate in pairs
        for family in map(find_family, settings.family or ())
        for checks in sizes(family, rate, settings.checks, settings.max_checks, small=not objective.is_by_threshold)
    ]
    if len(shapes) > MAX_CELLS:
        raise InputError(
            f"a study must have at most {MAX_CELLS} choices of p, rate, family and size, not {len(shapes)}"
        )
    for p, rate in pairs:
        for each in (rate, *map(Fraction, settings.merged_rates)):
            if not channel.law(p, limit(channel, p, code_bits(p, each))).bhattacharyya:
                raise SettingError(
                    "channel",
                    "channel must have some noise: on this one no symbol can be mistaken, so every code decodes "
                    "and none is better than another",
                )
    cells = [
        Cell(p, rate, family.name, family.template(m, family.columns(m, rate) or 0), limits)
        for p, rate, family, m in shapes
    ]
    reasons: dict[str, InputError | None] = {}  # by rate, family and size: p makes no difference
    for cell in cells:
        if str(cell) not in reasons:
            try:
                reasons[str(cell)] = None
                _check_cell(cell, settings)
            except InputError as error:
                reasons[str(cell)] = error
    if not (usable := [cell for cell in cells if reasons[str(cell)] is None]):
        raise next(reason for reason in reversed(reasons.values()) if reason)
    return usable


def _check_decodable(cell: Cell, length: int, decoder: DecoderSpec) -> None:
    """Refuse a length at which a typical design could not be validated."""
    width = cell.template.upper.shape[1]
    columns = length * width // (width - len(cell.template.punctured))
    try:
        decoder.frames_at_once(cell.p, columns, _TYPICAL_DEGREE * columns, 0)
    except InputError as error:
        raise SettingError("length", str(error)) from None


def _check_cell(cell: Cell, settings: StudySettings) -> None:
    generator = np.random.default_rng(0)
    base = next(
        (base for _ in range(200 * cell.has_room) if (base := cell.random_start(generator, cell.bounds)) is not None),
        None,
    )
    if base is None:
        raise InputError(
            f"the limits on entries, degrees and edges must leave a base matrix of {cell}, and these do not"
        )
    example = Protograph(base, cell.template.punctured)
    if example.rate != cell.rate:
        raise InputError(f"the template of {cell} must have that rate, not {example.rate}")
    if settings.merged_rates and cell.family in ("protograph", "punctured"):
        raise SettingError("merged_rates", f"merged_rates needs a family with an accumulator, not {cell.family}")
    for rate in settings.merged_rates:
        puncturing_pattern(example, Fraction(rate))
    if settings.length:
        densest = max(2, int(cell.bounds.upper.max())) * example.sent_columns * (1 + (settings.construction == "qc"))
        if settings.length < densest:
            raise SettingError("length", f"length must be at least {densest} for {cell}, not {settings.length}")
        Lifting(settings.length, settings.construction).shape(example, cell.p)


def _place(start: Protograph, cells: list[Cell], p: int) -> tuple[int, Protograph]:
    generator = np.random.default_rng(0)
    for index, cell in enumerate(cells):
        if cell.p == p and cell.adopt(start, generator) is not None:
            return index, start
    raise SettingError(
        "start",
        f"start must have a rate, family and size of the study and keep its limits, and {str(start)[:80]} does not",
    )


def make_plan(settings: StudySettings) -> Plan:
    channel = as_channel(settings.stated_channel())
    objective, decoder = (
        objective_of(settings, channel),
        DecoderSpec(iterations=settings.iterations or DEFAULT_ITERATIONS),
    )
    cells = _cells(objective)
    if settings.length and (settings.validation or not objective.is_by_threshold):
        for cell in cells:
            _check_decodable(cell, settings.length, decoder)
    primes = sorted({cell.p for cell in cells})
    starts = tuple(_place(written_start(start), cells, p) for start in settings.start for p in primes)
    return Plan(settings, channel, objective, decoder, Space(cells, len(objective.tiers)), starts)
