"""Stored and catalogue designs, judged on a channel that they need not have been made for."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from design.channels.branches import code_bits, limit
from design.channels.channel import Channel
from design.channels.registry import as_channel, kind_of
from design.runtime.parallel import Pool, Watch
from design.search.risk import risk_limit
from design.thresholds.result import Threshold, default_precision
from design.thresholds.threshold import find_threshold
from design.workflows.channels import channel_spec
from design.workflows.designs.database import Database, holding, opened_or_empty
from design.workflows.designs.evaluate import design_record
from design.workflows.designs.listing import list_designs
from design.workflows.designs.references import identify
from design.workflows.designs.views import ANNOTATIONS, Design, design_view
from design.workflows.matrices.wanted import Lifting, find_matrix
from results_db.records import MatrixRecord
from search_spaces.errors import NotFoundError
from search_spaces.plain import plain_codes

CARRY_OVER = 0.04
"""Bits: twice what the capacity at a design's threshold moves by between channels of bell-shaped noise."""


def has_low_floor(design: Design) -> bool:
    limit = risk_limit(as_channel(design.channel), design.p, design.rate, digits=design.protograph.digits)
    return "low-floor" in design.tags or (design.floor_risk is not None and design.floor_risk <= limit)


def least_capacity(design: Design) -> float:
    """Below this capacity the design surely fails on a QCoF channel, so it need not be evaluated."""
    carried = kind_of(design.channel).is_bell_shaped and design.capacity_at_threshold
    return max(design.bits, carried - CARRY_OVER if carried else 0)


def known_designs(primes: Sequence[int], db: Database) -> dict[tuple[int, Fraction], list[Design]]:
    """The designs that decode, by p and rate, the certified first and then by gap."""
    found = {design.id: design for design in list_designs(db=db, catalogue=True)}
    for own in list_designs(db=db, catalogue=False):  # a copy must not hide what the catalogue knows
        shipped = found.get(own.id)
        found[own.id] = replace(shipped, name=own.name or shipped.name) if shipped else own
    groups: dict[tuple[int, Fraction], list[Design]] = {}
    for design in sorted(found.values(), key=lambda design: (not design.certified, design.gap_bits or 0, design.id)):
        if design.p in primes and design.threshold is not None:
            groups.setdefault((design.p, design.rate), []).append(design)
    return groups


def stored_mothers(designs: Iterable[Design], db: Database) -> Iterator[tuple[Design, MatrixRecord]]:
    """Those of the designs that were made as nested codes, each with its mother. They have won a study, or a name."""
    with opened_or_empty(db) as store:
        winners = {study.best for study in store.studies.all()}
    for design in (each for each in designs if each.name or each.id in winners):
        with suppress(NotFoundError), holding(reference := identify(design), db) as (store, record):
            if (usual := find_matrix(store, record, Lifting(), reference)) and "weights" in usual.settings:
                yield design, replace(usual, data=store.matrices.get(usual.id).data)


def plain_designs(p: int, rate: Fraction, channel: Channel) -> list[Design]:
    """Textbook designs, with no figures yet."""
    unknown = Threshold("exit", limit(channel, p, code_bits(p, rate)), None, None)
    return [design_view(design_record(base, p, channel, unknown)) for base in plain_codes(rate)]


def closest_first(designs: list[Design], channel: Channel) -> list[Design]:
    """The certified first. Among equals, a gap on another kind of noise or output says little, so those come last."""

    def is_foreign(design: Design) -> bool:
        is_soft = "levels" in design.channel or design.channel["kind"] == "awgn"
        return not kind_of(design.channel).is_bell_shaped or is_soft != ("levels" in channel_spec(channel, design.p))

    return sorted(designs, key=lambda design: (not design.certified, is_foreign(design)))


def judged_on(design: Design, channel: Channel) -> Design:
    """The design, under its own id, with its figures on this channel: the stored ones, or else EXIT's."""
    if (
        design.channel == channel_spec(channel, design.p)
        and not design.iteration_budget
        and design.threshold is not None
    ):
        return design
    return _with_figures(design, channel, find_threshold(design.protograph, design.p, channel))


def certified_on(design: Design, channel: Channel, pool: Pool, watch: Watch) -> Design:
    """The same by density evolution, to an interval twice as wide as a study's, which is much quicker."""
    precision = 2 * default_precision(design.p)
    found = find_threshold(design.protograph, design.p, channel, "de", precision=precision, pool=pool, watch=watch)
    return _with_figures(design, channel, found)


def _with_figures(design: Design, channel: Channel, found: Threshold) -> Design:
    view = design_view(design_record(design.protograph, design.p, channel, found, family=design.family))
    return replace(view, **{name: getattr(design, name) for name in ANNOTATIONS})
