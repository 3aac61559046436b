"""Querying and annotating stored designs."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, fields, replace
from typing import Any

from design.channels.registry import channel_named
from design.text.numbers import parse_rate
from design.text.points import parse_point
from design.text.showing import Result, html_heading, html_paragraph, html_table
from design.workflows.designs.database import Database, catalogue_store, holding, opened_or_empty
from design.workflows.designs.references import DesignLike, StudyLike, design_in, identify, study_name
from design.workflows.designs.views import Curve, Design, curves, design_view
from design.workflows.wording import curve_text, estimates_table, points_table, report_text
from results_db.records import DesignQuery
from results_db.store import Store
from search_spaces.errors import InputError, NotFoundError
from search_spaces.field import check_prime

MAX_COMPARED = 12


@dataclass(frozen=True, repr=False)
class StoredMatrix(Result):
    """A lifting of a design: `length` sent symbols, how it was made, its `MatrixReport`, and its error rates."""

    id: str
    length: int
    settings: dict[str, Any]
    report: dict[str, Any]
    version: str
    created: str
    curves: list[Curve]


@dataclass(frozen=True, repr=False)
class DesignDetails(Design):
    """A design with everything stored about it."""

    evaluations: list[dict[str, Any]]
    studies: list[str]
    matrices: list[StoredMatrix]

    def _html(self) -> Iterator[str]:
        yield from super()._html()
        for matrix in self.matrices:
            yield html_heading(f"Matrix {matrix.id}, of length {matrix.length:,}")
            yield html_paragraph(report_text(matrix.report))
            for curve in matrix.curves:
                yield html_paragraph(curve_text(curve))
                yield html_table(*(estimates_table if curve.rare else points_table)(curve.points))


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
    study: StudyLike | None = None,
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
        study=None if study is None else study_name(study),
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


def list_designs(
    *,
    p: int | Sequence[int] | None = None,
    rate: Any = None,
    family: str | Sequence[str] | None = None,
    checks: int | Sequence[int] | None = None,
    tags: str | Sequence[str] | None = None,
    name: str | None = None,
    channel: str | None = None,
    study: StudyLike | None = None,
    method: str | None = None,
    max_gap: float | None = None,
    max_gap_bits: float | None = None,
    max_checks: int | None = None,
    max_fer: float | None = None,
    length: int | None = None,
    at: float | str | None = None,
    pareto: bool = False,
    sort: str = "gap",
    limit: int | None = None,
    offset: int = 0,
    catalogue: bool = False,
    db: Database = None,
) -> list[Design]:
    """The designs that match every filter given. By default they are in the order of their gap, certified first.

    Args:
        p: One prime or several.
        rate: One rate or several, such as "1/2" or 0.8.
        family: One family or several, such as "ira".
        checks: One number of rows of the base matrix, or several.
        tags: One tag or several, all of which a design must have.
        name: Part of a name, or the start of an id.
        channel: A channel's name.
        study: A study's name or result, for the designs that it found.
        method: "de" for certified thresholds, or "exit" for estimated ones.
        max_gap: The largest gap to the limit, in dB.
        max_gap_bits: The largest gap to the limit, in bits.
        max_checks: The most rows of the base matrix.
        max_fer: A frame error rate that simulation must have shown, with 95% confidence.
        length: With `max_fer`, the length at which it was shown, give or take a tenth.
        at: With `max_fer`, the channel's parameter at which it was shown, or a noisier one.
        pareto: Whether to keep only designs that no other beats in gap, decoding cost and floor risk at once.
        sort: One of gap, gap_db, threshold, p, rate, bits, size, cost, risk, family, name and created.
            A "-" in front reverses the order.
        limit: The most designs to return.
        offset: The number of designs to skip.
        catalogue: Whether to list the designs that come with zpdesign, in place of yours.

    Example:
        >>> import zpdesign
        >>> [each.name for each in zpdesign.list_designs(catalogue=True, p=7, rate=0.8, name="paper", sort="name")]
        ['paper-ira-p7-r45', 'paper-ra-p7-r45']
    """
    query = _query(**{key: value for key, value in locals().items() if key not in ("catalogue", "db")})
    with _source(db, catalogue) as store:
        if query.study is not None:
            store.studies.get(query.study)
        return [design_view(record) for record in store.designs.find(query)]


def count_designs(*, db: Database = None, catalogue: bool = False, **filters: Any) -> int:
    query = replace(_query(**filters), limit=None, offset=0)
    with _source(db, catalogue) as store:
        return store.designs.count(query)


def get_design(reference: DesignLike, *, db: Database = None) -> Design:
    if isinstance(design := design_in(reference), Design):
        return design
    with holding(design, db) as (_, record):
        return design_view(record)


def is_stored(reference: DesignLike, db: Database) -> bool:
    """Only a `Design` can be at hand and not stored, as those from `threshold` are."""
    if isinstance(design_in(reference), str):
        return True
    with suppress(NotFoundError), holding(identify(reference), db):
        return True
    return False


def show(reference: DesignLike, *, db: Database = None) -> DesignDetails:
    """A design with all that is stored about it: its thresholds, its matrices and their error rates.

    Example:
        >>> import zpdesign
        >>> [matrix.length for matrix in zpdesign.show("best-binary-576").matrices]
        [576]
    """
    if not is_stored(reference, db):
        shared = {each.name: getattr(design_in(reference), each.name) for each in fields(Design)}
        return DesignDetails(**shared, evaluations=[], studies=[], matrices=[])
    with holding(identify(reference), db) as (store, record):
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


def compare(references: Sequence[DesignLike] | DesignLike, *, db: Database = None) -> list[DesignDetails]:
    """Several designs as `show` gives them, in the order given.

    Example:
        >>> import zpdesign
        >>> ira, ra = zpdesign.compare(["paper-ira-p7-r12", "paper-ra-p7-r12"])
        >>> ira.gap_db < ra.gap_db
        True
    """
    references = [references] if isinstance(references, DesignLike) else references
    if not 1 <= len(references) <= MAX_COMPARED:
        raise InputError(f"designs to compare must number from 1 to {MAX_COMPARED}, not {len(references)}")
    return [show(reference, db=db) for reference in references]
