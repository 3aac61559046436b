"""From a study's complete settings to what it will search. Everything that can be refused is refused here, at once."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from design.channels.branches import code_bits, limit
from design.channels.channel import Channel
from design.channels.registry import as_channel
from design.codes.decoding.decoder import frames_at_once
from design.codes.sizes import DEFAULT_LENGTH
from design.search.risk import DEFAULT_CAUTION, risk_limit
from design.search.rungs import MOST_LOAD, frame_load
from design.search.trial import Goal, Tier
from design.text.settings import SettingError
from design.workflows.channels import field_for
from design.workflows.matrices.stored import Lifting
from design.workflows.study.completion import written_start
from design.workflows.study.settings import DEFAULT_TRIALS, StudySettings
from search_spaces.errors import InputError
from search_spaces.families import find_family
from search_spaces.limits import Limits
from search_spaces.merging import puncturing_pattern
from search_spaces.protograph import Protograph
from search_spaces.sampler import Space
from search_spaces.space import Cell, sizes

MAX_CELLS = 2000
_TYPICAL_DEGREE = 4
_FEWEST_TRIALS = 12

# A tier is a caution, as in `risk_limit`, and a limit on the mean column degree.
_Tiers = tuple[tuple[float, float | None], ...]
_RACE_TIERS: _Tiers = tuple((caution, None) for caution in (0.62, 0.48, 0.36, 0.24))
_FRONT_TIERS: _Tiers = tuple((caution, degree) for caution in (0.8, 0.48, 0.2, 0.0) for degree in (None, 2.75))


@dataclass(frozen=True)
class Plan:
    """`settings` has every default filled in. Each start comes with the index of its cell."""

    settings: StudySettings
    channel: Channel
    space: Space
    tiers: _Tiers
    starts: tuple[tuple[int, Protograph], ...]

    @property
    def name(self) -> str:
        return self.settings.name or self.settings.automatic_name

    @property
    def goal(self) -> Goal | None:
        """What the finite-length model aims at: a little beyond the target, so that the curve goes on falling there."""
        settings = self.settings
        if settings.objective == "length" and settings.length and settings.target_fer:
            return Goal(settings.length, settings.target_fer / 3, self.load <= MOST_LOAD)
        return None

    @property
    def load(self) -> float:
        """The `frame_load` of the study's largest field."""
        return frame_load(max(cell.p for cell in self.space.cells), self.settings.length or DEFAULT_LENGTH)

    @property
    def has_rungs(self) -> bool:
        """Whether trials are lifted and simulated. Where frames are too slow for that, the model alone ranks them."""
        return self.goal is not None and self.goal.is_repaired

    @property
    def usual_trials(self) -> int:
        return (
            max(_FEWEST_TRIALS, round(DEFAULT_TRIALS / max(self.load, 1) ** 0.5)) if self.has_rungs else DEFAULT_TRIALS
        )

    @property
    def merged_rates(self) -> tuple[Fraction, ...]:
        return tuple(map(Fraction, self.settings.merged_rates))

    def tier(self, index: int, cell: Cell) -> Tier:
        caution, mean_degree = self.tiers[index]
        risk = risk_limit(self.channel, cell.p, cell.rate, caution)
        return Tier(min(risk, 1 - (self.settings.stability_margin or 0)), mean_degree)


def _check_together(settings: StudySettings) -> None:
    if (settings.objective == "bits") != (settings.at is not None):
        raise SettingError(
            "at", f"at goes with the objective bits, and that objective needs it; here it is {settings.objective}"
        )
    if settings.objective != "gap" and settings.merged_rates:
        raise SettingError("objective", f"objective must be gap with merged_rates, not {settings.objective}")
    if settings.objective == "length":
        if not settings.length:
            raise SettingError("length", "length must be given for the objective length")
    elif settings.target_fer and not (settings.length and settings.validation):
        raise SettingError("target_fer", "target_fer needs a length, and validation left on")
    elif settings.target_fer and settings.objective != "gap":
        raise SettingError("objective", f"objective must be length or gap with target_fer, not {settings.objective}")


def _cells(settings: StudySettings, channel: Channel) -> list[Cell]:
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
        for checks in sizes(family, rate, settings.checks, settings.max_checks, small=settings.objective == "length")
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
    if settings.length and (settings.validation or settings.objective == "length"):
        for cell in usable:
            _check_decodable(cell, settings.length)
    return usable


def _check_decodable(cell: Cell, length: int) -> None:
    """Refuse a length at which a typical design could not be validated."""
    width = cell.template.upper.shape[1]
    columns = length * width // (width - len(cell.template.punctured))
    try:
        frames_at_once(cell.p, columns, _TYPICAL_DEGREE * columns, 0, "layered")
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
    _check_together(settings)
    channel = as_channel(settings.stated_channel())
    cells = _cells(settings, channel)
    if settings.objective == "pareto":
        tiers = _FRONT_TIERS
    elif settings.objective == "length":
        tiers = ((0.0, None),)  # its model knows the floor
    elif settings.target_fer:
        tiers = _RACE_TIERS
    else:
        tiers = ((DEFAULT_CAUTION if settings.stability_margin is None else 0.0, None),)
    primes = sorted({cell.p for cell in cells})
    starts = tuple(_place(written_start(start), cells, p) for start in settings.start for p in primes)
    return Plan(settings, channel, Space(cells, len(tiers)), tiers, starts)
