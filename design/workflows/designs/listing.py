"""Filtering and sorting the user's designs, the catalogue's, or both."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

from design.channels.registry import channel_named, kind_of
from design.codes.sizes import DEFAULT_TARGET
from design.text.numbers import parse_rate
from design.text.points import parse_point
from design.workflows.designs import database
from design.workflows.designs.database import Database, opened_or_empty
from design.workflows.designs.reach import Reach, reach_of, study_targets
from design.workflows.designs.references import StudyLike, study_name
from design.workflows.designs.views import Design, design_view
from results_db.records import SORT_KEYS, DesignQuery, DesignRecord
from results_db.store import Store
from results_db.union import count_in_both, find_in_both
from results_db.values import real, refusal
from search_spaces.errors import InputError
from search_spaces.field import check_order

_SORT_KEYS = (*SORT_KEYS, "reach")


@dataclass(frozen=True, repr=False)
class MeasuredDesign(Design):
    """A design with its `reach` at the length asked for, or else at the one that it was made for, if any."""

    reach: Reach | None = field(kw_only=True)


def _several(value: Any) -> tuple[Any, ...]:
    return () if value is None else tuple(value) if isinstance(value, list | tuple) else (value,)


def _query(
    *,
    p: Any = None,
    q: Any = None,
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
        p=tuple(map(check_order, _several(p))),
        q=tuple(check_order(each, "q") for each in _several(q)),
        rate=tuple(map(parse_rate, _several(rate))),
        family=tuple(name.strip().lower() for name in _several(family)),
        checks=_several(checks),
        tags=_several(tags),
        max_gap_db=max_gap,
        channel=channel,
        method=method,
        study=None if study is None else study_name(study),
        at=parse_point(at, "at", None) if isinstance(at, str) else at,
        **{name: value for name, value in rest.items() if value is not None},
    )


@dataclass(frozen=True)
class Listing:
    """The matches of a query in one or two stores. `fer` is the error rate at which their reaches are compared."""

    stores: list[Store]
    query: DesignQuery
    fer: float | None

    def count(self) -> int:
        (first, *second), query = self.stores, replace(self.query, limit=None, offset=0)
        return count_in_both(first, second[0], query) if second else first.designs.count(query)

    def designs(self, *, measured: bool = False) -> list[Design]:
        first, *second = self.stores
        records = find_in_both(first, second[0], self.query) if second else first.designs.find(self.query)
        if not (measured or self.fer):
            return list(map(design_view, records))
        reaches = self._reaches(tuple(record.id for record in records))
        return [
            MeasuredDesign(**vars(design_view(each)), reach=reaches.get(each.id, (each, None))[1]) for each in records
        ]

    def _reaches(self, ids: tuple[str, ...] | None = None) -> dict[str, tuple[DesignRecord, Reach]]:
        """Of the matches that have one."""
        query, found = replace(self.query, pareto=False, limit=None, offset=0, simulated=True, ids=ids), {}
        for store in reversed(self.stores):
            targets = study_targets(store)
            for record in store.designs.find(query):
                if reach := reach_of(store, record, targets, query.length, self.fer):
                    found[record.id] = record, reach
        return found

    def by_reach(self, sort: str, at: float | None) -> "Listing":
        """Only the designs that reach the error rate at `at` or on a noisier channel, and perhaps in that order."""
        reaches, query = self._reaches(), self.query
        if at is not None:
            ids = (id for id, (record, reach) in reaches.items() if self._is_reached(record, reach, at))
            query = replace(query, ids=tuple(ids))
        if sort.removeprefix("-") == "reach":
            ranks = {
                id: (reach.fer != self.fer, reach.fer, reach.gap_bits)
                for id, (_, reach) in reaches.items()
                if reach.at is not None
            }
            query = replace(query, first=tuple(sorted(sorted(ranks), key=ranks.__getitem__, reverse=sort != "reach")))
        return replace(self, query=query)

    def _is_reached(self, record: DesignRecord, reach: Reach, at: float) -> bool:
        if reach.at is None or reach.fer != self.fer:
            return False
        return reach.at >= at if kind_of(record.channel).is_noisier_upwards else reach.at <= at


@contextmanager
def listing(
    *,
    db: Database = None,
    catalogue: bool = False,
    with_catalogue: bool = False,
    target_fer: float | None = None,
    sort: str = "gap",
    **filters: Any,
) -> Iterator[Listing]:
    """It takes the arguments of `list_designs`."""
    if not isinstance(sort, str) or sort.removeprefix("-") not in _SORT_KEYS:
        raise refusal("sort", f"be one of {', '.join(_SORT_KEYS)}, with '-' in front to descend", sort)
    if target_fer is not None and not 0 < real("target_fer", target_fer) < 1:
        raise refusal("target_fer", "lie between 0 and 1", target_fer)
    is_ranked = sort.removeprefix("-") == "reach"
    query = _query(**filters, sort="gap" if is_ranked else sort)
    at = None if query.at is None or query.max_fer is not None else real("at", query.at)
    is_measured = is_ranked or (query.length, at, target_fer) != (None, None, None)
    with ExitStack() as stack:
        stores = [] if catalogue else [stack.enter_context(opened_or_empty(db))]
        stores += [database.catalogue_store()] if catalogue or with_catalogue else []
        if query.study is not None:
            stores[0].studies.get(query.study)
        found = Listing(stores, query, (target_fer or query.max_fer or DEFAULT_TARGET) if is_measured else None)
        yield found.by_reach(sort, at) if is_ranked or at is not None else found


def list_designs(
    *,
    p: int | Sequence[int] | None = None,
    q: int | Sequence[int] | None = None,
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
    with_catalogue: bool = False,
    target_fer: float | None = None,
    db: Database = None,
) -> list[Design]:
    """The designs that match every filter given. By default they are in the order of their gap, certified first.

    With `length`, `at`, `target_fer` or the order "reach", each also has its `reach`: where its simulated matrix of
    that length, or else the one that a study chose, reaches the target error rate.

    Args:
        p: One size of the channel's alphabet, or several.
        q: One order of the field, or several.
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
        length: A length at which it was simulated, give or take a tenth.
        at: The channel's parameter, or a noisier one, at which it reaches `target_fer` or has shown `max_fer`.
        pareto: Whether to keep only designs that no other beats in gap, decoding cost and floor risk at once.
        sort: One of gap, gap_db, threshold, reach, p, rate, bits, size, cost, risk, family, name and created.
            A "-" in front reverses the order.
        limit: The most designs to return.
        offset: The number of designs to skip.
        catalogue: Whether to list the designs that come with zpdesign, in place of yours.
        with_catalogue: Whether to list those together with yours.
        target_fer: The frame error rate of each design's `reach`. Default: `max_fer`, else 1e-4.

    Example:
        >>> import zpdesign
        >>> [each.name for each in zpdesign.list_designs(catalogue=True, p=7, rate=0.8, name="paper", sort="name")]
        ['paper-ira-p7-r45', 'paper-ra-p7-r45']
    """
    with listing(**locals()) as found:
        return found.designs()


def count_designs(**arguments: Any) -> int:
    with listing(**arguments) as found:
        return found.count()
