"""Querying and annotating stored designs."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from design.channels.registry import channel_named
from design.text.numbers import parse_rate
from design.text.points import parse_point
from design.workflows.designs.database import Database, catalogue_store, check_name, holding, opened_or_empty, owning
from design.workflows.designs.views import Curve, Design, curves, design_view
from results_db.records import DesignQuery
from results_db.store import Store
from search_spaces.errors import InputError
from search_spaces.field import check_prime

MAX_COMPARED = 12


@dataclass(frozen=True)
class StoredMatrix:
    """A lifting of a design: `length` sent symbols, how it was made, its `MatrixReport`, and its error rates."""

    id: str
    length: int
    settings: dict[str, Any]
    report: dict[str, Any]
    version: str
    created: str
    curves: list[Curve]


@dataclass(frozen=True)
class DesignDetails(Design):
    """A design with everything stored about it."""

    evaluations: list[dict[str, Any]]
    studies: list[str]
    matrices: list[StoredMatrix]


def _several(value: Any) -> tuple[Any, ...]:
    return () if value is None else tuple(value) if isinstance(value, list | tuple) else (value,)


def _query(
    *,
    p: Any = None,
    rate: Any = None,
    family: Any = None,
    checks: Any = None,
    tags: Any = None,
    max_gap: float | None = None,
    channel: str | None = None,
    method: str | None = None,
    at: float | str | None = None,
    **rest: Any,
) -> DesignQuery:
    if method not in (None, "exit", "de"):
        raise InputError(f"method must be exit or de, not {method!r}")
    if channel is not None:
        named = channel_named(channel)
        channel, p = named.kind, p or named.only_prime
    return DesignQuery(
        p=tuple(map(check_prime, _several(p))),
        rate=tuple(map(parse_rate, _several(rate))),
        family=tuple(name.lower() for name in _several(family)),
        checks=_several(checks),
        tags=_several(tags),
        max_gap_db=max_gap,
        channel=channel,
        method=method,
        at=parse_point(at, "at", None) if isinstance(at, str) else at,
        **{name: value for name, value in rest.items() if value is not None},
    )


@contextmanager
def _source(db: Database, catalogue: bool) -> Iterator[Store]:
    if catalogue:
        yield catalogue_store()
    else:
        with opened_or_empty(db) as store:
            yield store


def list_designs(*, db: Database = None, catalogue: bool = False, **filters: Any) -> list[Design]:
    """Stored designs, or with `catalogue` the shipped ones: the certified by their gap, then the estimated.

    Filters that take one value or a list: `p`, `rate`, `family`, `checks`, `tags`. Others: `channel`,
    `study`, `method`, `max_gap` (dB), `max_gap_bits`, `max_checks`, `max_fer` with `length` and `at`,
    `pareto`, `sort`, `limit` and `offset`.
    """
    query = _query(**filters)
    with _source(db, catalogue) as store:
        if query.study is not None:
            store.studies.get(query.study)
        return [design_view(record) for record in store.designs.find(query)]


def count_designs(*, db: Database = None, catalogue: bool = False, **filters: Any) -> int:
    query = replace(_query(**filters), limit=None, offset=0)
    with _source(db, catalogue) as store:
        return store.designs.count(query)


def get_design(reference: str, *, db: Database = None) -> Design:
    with holding(reference, db) as (_, record):
        return design_view(record)


def show(reference: str, *, db: Database = None) -> DesignDetails:
    """One design in full, by its id, a unique prefix of it, or its name."""
    with holding(reference, db) as (store, record):
        matrices = [
            StoredMatrix(
                m.id, m.length, m.settings, m.report, m.version, m.created, curves(store.counts.of_matrix(m.id))
            )
            for m in store.matrices.of_design(record.id)
        ]
        evaluations = [vars(evaluation) for evaluation in store.designs.evaluations(record.id)]
        return DesignDetails(
            **vars(design_view(record)),
            evaluations=evaluations,
            studies=store.designs.studies(record.id),
            matrices=matrices,
        )


def compare(references: Sequence[str], *, db: Database = None) -> list[DesignDetails]:
    """Several designs in full, in the order given."""
    if not 1 <= len(references) <= MAX_COMPARED:
        raise InputError(f"designs to compare must number from 1 to {MAX_COMPARED}, not {len(references)}")
    return [show(reference, db=db) for reference in references]


def annotate(
    reference: str,
    *,
    name: str | None = None,
    tags: Sequence[str] = (),
    remove_tags: Sequence[str] = (),
    notes: str | None = None,
    db: Database = None,
) -> Design:
    """Replace a design's main name or notes (empty text clears all names, or the notes), and add or remove tags."""
    if name:
        check_name(name, get_design(reference, db=db).id, db)
    with owning(reference, db) as (store, record):
        changes = {"name": name, "add_tags": _several(tags), "remove_tags": _several(remove_tags), "notes": notes}
        return design_view(store.designs.annotate(record.id, **changes))  # type: ignore[arg-type]
