"""From a study's settings to what it will search. Everything that can be refused is refused here, at once."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from design.channels.branches import code_bits, limit
from design.channels.channel import Channel
from design.codes.decoder import frames_at_once
from design.runtime.seeds import digest
from design.search.risk import DEFAULT_CAUTION, risk_limit
from design.search.trial import Tier
from design.workflows.channels import as_channel, field_for, make_channel
from design.workflows.json_form import to_json
from design.workflows.matrices import Lifting
from design.workflows.settings import CHANNEL_OPTIONS, MAY_CHANGE, SettingError, StudySettings, parse_settings
from design.workflows.sources import BaseSource
from search_spaces.accumulators import classify
from search_spaces.errors import InputError
from search_spaces.families import find_family
from search_spaces.merging import puncturing_pattern
from search_spaces.protograph import Protograph
from search_spaces.sampler import Space
from search_spaces.space import Cell, Limits, sizes

FindStart = Callable[[Any], BaseSource]
"""Resolves a start that is text, a file or a stored design."""

MAX_CELLS = 2000
_TYPICAL_DEGREE = 4
_COMMON_RATES = tuple(map(Fraction, "1/8 1/6 1/5 1/4 1/3 2/5 1/2 3/5 2/3 3/4 4/5 5/6 7/8 9/10".split()))  # noqa: SIM905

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
    def merged_rates(self) -> tuple[Fraction, ...]:
        return tuple(map(Fraction, self.settings.merged_rates))

    def tier(self, index: int, cell: Cell) -> Tier:
        caution, mean_degree = self.tiers[index]
        risk = risk_limit(self.channel, cell.p, cell.rate, caution)
        return Tier(min(risk, 1 - (self.settings.stability_margin or 0)), mean_degree)


def stored_form(settings: StudySettings) -> dict[str, Any]:
    return {key: value for key, value in settings.model_dump().items() if key != "name"}


def automatic_name(settings: StudySettings) -> str:
    """The same settings give the same name, so repeating a command resumes its study."""
    fixed = {key: value for key, value in settings.model_dump(exclude_defaults=True).items() if key not in MAY_CHANGE}
    return f"p{'-'.join(map(str, (settings.p or [])[:3]))}-{digest(fixed)[:6]}"


def _written_start(start: dict[str, Any]) -> Protograph:
    try:
        return Protograph(start["base"], [column - 1 for column in start.get("punctured", ())])
    except (KeyError, TypeError):
        raise InputError(
            "start must have `base`, a list of rows, and may have `punctured`, a list of columns"
        ) from None


def complete(settings: StudySettings, find_start: FindStart) -> StudySettings:
    """Fill in the defaults, and replace starts that are files or ids by their matrices."""
    values = settings.given()
    sources = [
        BaseSource(_written_start(start)) if isinstance(start, dict) else find_start(start) for start in settings.start
    ]
    starts = [source.protograph for source in sources]
    options = {name: values.pop(name, None) for name in CHANNEL_OPTIONS}
    unstated = settings.channel is None and all(option is None for option in options.values())
    channel = as_channel(sources[0].channel) if sources and unstated else make_channel(settings.channel, **options)
    values |= {
        "pmf" if key == "weights" else "channel" if key == "kind" else key: value
        for key, value in channel.spec().items()
    }
    values["start"] = [to_json(start) for start in starts]
    primes = values.setdefault("p", sorted({source.p for source in sources if source.p}) or [field_for(channel, None)])
    for p in primes:
        field_for(channel, p)
    values.setdefault("objective", "gap" if settings.at is None else "bits")
    values.setdefault(
        "family", [family if (family := classify(start)) != "ra" else "ira" for start in starts] or ["ira"]
    )
    if starts and not settings.max_checks:
        values.setdefault("checks", sorted({start.checks for start in starts}))
    if starts and settings.max_entry is None and (largest := max(max(map(max, start.base)) for start in starts)) > 3:
        values["max_entry"] = largest
    rates = [start.rate for start in starts]
    if settings.at is not None and not rates:
        for p in primes:
            room = channel.capacity(field_for(channel, p), channel.check_parameter(p, settings.at))
            rates += [rate for rate in _COMMON_RATES if code_bits(p, rate) < room - 0.005][-3:]
    values.setdefault("rate", rates or [Fraction(1, 2)])
    return parse_settings(values)


def _check_together(settings: StudySettings) -> None:
    if (settings.objective == "bits") != (settings.at is not None):
        raise SettingError(
            "at",
            f"at goes with the objective bits, and that objective needs it; here it is {settings.objective}",
        )
    if settings.target_fer and not (settings.length and settings.validation):
        raise SettingError("target_fer", "target_fer needs a length, and validation left on")
    if settings.objective != "gap" and (settings.target_fer or settings.merged_rates):
        raise SettingError(
            "objective", f"objective must be gap with target_fer or merged_rates, not {settings.objective}"
        )


def _cells(settings: StudySettings, channel: Channel) -> list[Cell]:
    limits = Limits(settings.max_entry, settings.max_column_degree, settings.max_check_degree, settings.max_edges)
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
        for checks in sizes(family, rate, settings.checks, settings.max_checks)
    ]
    if len(shapes) > MAX_CELLS:
        raise InputError(
            f"a study must have at most {MAX_CELLS} choices of p, rate, family and size, not {len(shapes)}"
        )
    for p, rate in pairs:
        for each in (rate, *map(Fraction, settings.merged_rates)):
            limit(channel, p, code_bits(p, each))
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
    if settings.validation and settings.length:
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
        densest = max(2, int(cell.bounds.upper.max())) * example.sent_columns
        if settings.length < densest:
            raise SettingError("length", f"length must be at least {densest} for {cell}, not {settings.length}")
        Lifting(settings.length).shape(example, cell.p)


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
    """`settings` must be complete."""
    _check_together(settings)
    channel = make_channel(settings.channel, **{name: getattr(settings, name) for name in CHANNEL_OPTIONS})
    cells = _cells(settings, channel)
    if settings.objective == "pareto":
        tiers = _FRONT_TIERS
    elif settings.target_fer:
        tiers = _RACE_TIERS
    else:
        tiers = ((DEFAULT_CAUTION if settings.stability_margin is None else 0.0, None),)
    primes = sorted({cell.p for cell in cells})
    starts = tuple(_place(_written_start(start), cells, p) for start in settings.start for p in primes)
    return Plan(settings, channel, Space(cells, len(tiers)), tiers, starts)
