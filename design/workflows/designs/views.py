"""Stored records as users see them. Their fields are the keys of the JSON output."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from design.channels.registry import kind_of
from design.codes.decoding.counts import Counts
from design.codes.rare.tally import Tally
from design.measurement.points import Point, Total, point_of
from design.runtime.seeds import digest
from design.text.showing import Result, html_base_matrix, html_facts
from design.workflows.wording import design_facts
from results_db.records import CERTIFIED, CountRecord, DesignRecord, EvaluationRecord
from search_spaces.field import digits_of
from search_spaces.protograph import Protograph


@dataclass(frozen=True, repr=False)
class Design(Result):
    """A protograph on a channel, with its best-founded threshold: see `Threshold` for those fields.

    The channel has an alphabet of `p`, and the field has the order `q`, which is p or a power of it.
    `bits` is the rate in bits a symbol. `floor_risk` is r D at the threshold, 1 less the stability margin.
    `decoding_cost` is edges per information symbol times `iterations`. `other_names` work wherever `name` does.
    """

    _HEADLINE = ("id", "name", "p", "rate", "family", "threshold", "gap_bits", "method")

    id: str
    p: int
    rate: Fraction
    bits: float
    base: tuple[tuple[int, ...], ...]
    punctured: tuple[int, ...]
    family: str
    channel: dict[str, Any]
    method: str
    threshold: float | None
    interval: list[float] | None
    limit: float
    gap_db: float | None
    gap_bits: float | None
    capacity_at_threshold: float | None
    uncertainty_bits: float | None
    stability_margin: float | None
    floor_risk: float | None
    iterations: int | None
    iterations_at: float | None
    iteration_budget: int | None
    edges_per_information_symbol: float
    decoding_cost: float | None
    fails_between: list[list[float]]
    obstacle: str | None
    settings: dict[str, Any]
    seed: int
    version: str
    name: str | None
    tags: tuple[str, ...]
    notes: str
    created: str
    other_names: tuple[str, ...] = field(default=(), kw_only=True)
    q: int = field(default=0, kw_only=True)

    def __post_init__(self) -> None:
        object.__setattr__(self, "q", self.q or self.p)

    @property
    def certified(self) -> bool:
        """Whether the figures come from density evolution. EXIT's are estimates."""
        return self.method == CERTIFIED

    @property
    def protograph(self) -> Protograph:
        return Protograph(self.base, self.punctured, digits_of(self.p, self.q))

    def decodes_at(self, at: float) -> bool:
        """Whether a parameter is past the threshold and outside the ranges that fail."""
        if self.threshold is None:
            return False
        past = at <= self.threshold if kind_of(self.channel).is_noisier_upwards else at >= self.threshold
        return past and not any(start <= at < end for start, end in self.fails_between)

    def _html(self) -> Iterator[str]:
        yield html_facts({label: value for label, value in design_facts(self).items() if value})
        yield html_base_matrix(self.base)


ANNOTATIONS = ("id", "name", "other_names", "tags", "notes", "created")
"""The fields that say which stored design this is, and are no results."""

DETAILS = (
    "interval",
    "uncertainty_bits",
    "stability_margin",
    "iterations",
    "iterations_at",
    "fails_between",
    "obstacle",
)
"""The fields of a threshold that an evaluation keeps in its `details`."""


def design_view(record: DesignRecord, evaluation: EvaluationRecord | None = None) -> Design:
    protograph, figures = record.protograph, dict(vars(evaluation or record.evaluation))
    details = figures.pop("details")
    del figures["samples"]
    return Design(
        **{name: getattr(record, name) for name in (*ANNOTATIONS, "p", "family", "channel")},
        **figures,
        **{name: details.get(name) for name in DETAILS} | {"fails_between": details.get("fails_between", [])},
        q=protograph.order(record.p),
        rate=protograph.rate,
        bits=float(protograph.rate) * math.log2(record.p),
        base=protograph.base,
        punctured=protograph.punctured,
        edges_per_information_symbol=protograph.edges_per_information_symbol,
    )


@dataclass(frozen=True, repr=False)
class Curve(Result):
    """The stored points of one matrix, channel and decoder, summed over `seeds`. `id` is unique in the matrix.

    Rare-event estimates make a curve of their own, which has `rare` set.
    """

    _HEADLINE = ("id", "schedule", "iterations", "points", "rare")

    channel: dict[str, Any]
    schedule: str
    iterations: int
    seeds: list[int]
    points: list[Point]
    decoder: str
    id: str
    rare: bool = False


def total_of(records: list[CountRecord]) -> Total:
    """The sums of these streams of one curve and parameter."""
    kind = Tally if records[0].weights else Counts
    rows = [vars(record) | (record.weights or {}) for record in records]
    return sum((kind(**{name: row[name] for name in vars(kind())}) for row in rows), kind())


def curve_id(record: CountRecord) -> str:
    method = ["rare"] if record.weights else []
    return digest(record.channel, record.decoder, record.schedule, record.iterations, *method)[:8]


def curves(records: list[CountRecord]) -> list[Curve]:
    """Group one matrix's counts into curves: plain ones first, and of those the one with the most frames."""
    groups: dict[str, list[CountRecord]] = {}
    for record in records:
        groups.setdefault(curve_id(record), []).append(record)
    found = []
    for group in sorted(groups.values(), key=lambda group: (bool(group[0].weights), -sum(r.frames for r in group))):
        first, seeds = group[0], sorted({record.seed for record in group})
        streams = {at: [each for each in group if each.at == at] for at in sorted({each.at for each in group})}
        points = [point_of(at, total_of(each), first.symbols_per_frame) for at, each in streams.items()]
        decoder = (first.channel, first.schedule, first.iterations)
        found.append(Curve(*decoder, seeds, points, first.decoder, curve_id(first), rare=bool(first.weights)))
    return found


def by_decoder(curves: list[Curve]) -> list[list[Curve]]:
    """A plain curve and the rare-event estimates of the same decoder go together."""
    groups: dict[tuple[str, str, int], list[Curve]] = {}
    for curve in curves:
        groups.setdefault((curve.decoder, curve.schedule, curve.iterations), []).append(curve)
    return list(groups.values())
