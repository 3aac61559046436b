"""Which designs a query matches, and in what order."""

import unicodedata
from collections.abc import Collection
from typing import Any

from sqlalchemy import (
    Column,
    ColumnElement,
    Connection,
    Select,
    Table,
    bindparam,
    case,
    exists,
    false,
    func,
    or_,
    select,
)

from results_db import tables
from results_db.designs import pareto
from results_db.designs.error_rates import lengths_near, proven_rates
from results_db.records import CERTIFIED, SORT_KEYS, DesignQuery
from results_db.tables import designs
from results_db.values import real, refusal, text, whole

MAX_FILTER_VALUES = 200
_MAX_COLUMN_INTEGER = 2**31 - 1
_SORT_COLUMNS = {"gap": "gap_bits", "cost": "decoding_cost", "risk": "floor_risk"}
_COMPUTED_FIGURES = ("gap", "gap_db", "threshold", "cost", "risk")


def matching_numbers(connection: Connection, query: DesignQuery) -> list[int]:
    """The requested page of matches, as values of `designs.number`."""
    limit, offset = _page(query)
    order = _order(query.sort, connection.dialect.name)
    if query.first:
        places = {id: place for place, id in enumerate(query.first)}
        order.insert(0, case(places, value=designs.c.id, else_=len(places)))
    if query.pareto:
        return _front(connection, query, order)[offset:][:limit]
    matches = _matches(connection, query, _links(connection, query), designs.c.number)
    return list(connection.scalars(matches.order_by(*order).limit(limit).offset(offset)))


def count_matches(connection: Connection, query: DesignQuery) -> int:
    """The number of matches on all pages."""
    _page(query)
    _order(query.sort, connection.dialect.name)
    if query.pareto:
        return len(_front(connection, query, []))
    return connection.execute(_matches(connection, query, _links(connection, query), func.count())).scalar_one()


def _front(connection: Connection, query: DesignQuery, order: list[ColumnElement[Any]]) -> list[int]:
    figures = (designs.c.number, designs.c.contest, *pareto.OBJECTIVES, designs.c.method)
    links = _links(connection, query)
    if query.simulated or (query.max_fer, query.length, query.name, query.ids) != (None,) * 4:
        contenders = _matches(connection, query, links, *figures)
    elif not links:
        contenders = _matches(connection, query, links, *figures).where(designs.c.beaten_by.is_(None))
    else:
        (table, word), *others = links
        first = table.alias()
        rival_is_out = [~exists().where(t.c.design == first.c.beaten_by, t.c.word == w) for t, w in others]
        contenders = _matches(connection, query, others, *figures).join(first, first.c.design == designs.c.number)
        contenders = contenders.where(first.c.word == word, or_(first.c.beaten_by.is_(None), *rival_is_out))
    rows = connection.execute(contenders.order_by(*order)).all()
    by_any = pareto.rivals(row[:-1] for row in rows)
    by_certified = pareto.rivals(row[:-1] for row in rows if row.method == CERTIFIED)
    return [row.number for row in rows if row.number not in (by_certified if row.method == CERTIFIED else by_any)]


def _matches(connection: Connection, query: DesignQuery, links: list[tuple[Table, str]], *selected: Any) -> Select[Any]:
    for argument in ("p", "q", "rate", "family", "checks", "tags"):
        if (length := len(getattr(query, argument))) > MAX_FILTER_VALUES:
            raise refusal(argument, f"list at most {MAX_FILTER_VALUES} values", length)
    conditions = _error_rate_conditions(connection, query)
    choices: dict[str, list[Any]] = {
        "p": [whole("p", p, 0, _MAX_COLUMN_INTEGER) for p in query.p],
        "q": [whole("q", q, 0, _MAX_COLUMN_INTEGER) for q in query.q],
        "rate": [real("rate", rate) for rate in query.rate],
        "family": [text("family", family) for family in query.family],
        "checks": [whole("checks", checks, 0, _MAX_COLUMN_INTEGER) for checks in query.checks],
        "channel_kind": [] if query.channel is None else [text("channel", query.channel)],
        "method": [] if query.method is None else [text("method", query.method)],
    }
    conditions += [designs.c[name].in_(allowed) for name, allowed in choices.items() if allowed]
    for argument, name in (("max_gap_db", "gap_db"), ("max_gap_bits", "gap_bits")):
        if (bound := getattr(query, argument)) is not None:
            conditions.append(designs.c[name] <= real(argument, bound))
    if query.max_checks is not None:
        conditions.append(designs.c.checks <= whole("max_checks", query.max_checks, 0, _MAX_COLUMN_INTEGER))
    if query.name is not None:
        conditions.append(_named(connection, _folded(text("name", query.name))))
    if query.ids is not None:
        conditions.append(_among(designs.c.id, query.ids))
    for table, word in links:
        conditions.append(designs.c.number.in_(select(table.c.design).where(table.c.word == word)))
    return select(*selected).select_from(designs).where(*conditions)


def _folded(words: str) -> str:
    return unicodedata.normalize("NFC", words.strip().casefold())


def _among(column: Column[Any], values: Collection[Any]) -> ColumnElement[bool]:
    """For more values than a statement may have parameters."""
    return column.in_(bindparam(None, list(values), column.type, expanding=True, literal_execute=True))


def _named(connection: Connection, part: str) -> ColumnElement[bool]:
    """The databases fold only the case of ASCII letters alike, so names are compared here."""
    main = select(designs.c.number, designs.c.name).where(designs.c.name.is_not(None))
    names = connection.execute(main.union_all(select(tables.other_names.c.design, tables.other_names.c.word)))
    numbers = {number for number, name in names if part in _folded(name)}
    return _among(designs.c.number, numbers) | designs.c.id.startswith(part, autoescape=True)


def _simulated(length: int | None) -> ColumnElement[bool]:
    matrices = tables.matrices.c
    near = [] if length is None else [matrices.length.between(*lengths_near(length))]
    return designs.c.number.in_(select(matrices.design).where(matrices.id.in_(select(tables.counts.c.matrix)), *near))


def _error_rate_conditions(connection: Connection, query: DesignQuery) -> list[ColumnElement[bool]]:
    length = None if query.length is None else whole("length", query.length, 1, _MAX_COLUMN_INTEGER)
    at = None if query.at is None else real("at", query.at)
    if query.max_fer is None:
        return [_simulated(length)] if query.simulated or length else []
    most = real("max_fer", query.max_fer)
    if (length, at) == (None, None):
        unknown = exists().where(designs.c.number == tables.matrices.c.design, designs.c.proven_fer.is_(None))
        proven = proven_rates(connection, unknown)
        known = designs.c.proven_fer <= most
    else:
        proven, known = proven_rates(connection, length=length, at=at), false()
    return [known | designs.c.number.in_([number for number, rate in proven.items() if rate <= most])]


def _stored_tag(connection: Connection, tag: str) -> str:
    words = tables.tags.c.word
    if connection.scalar(select(exists().where(words == tag))):
        return tag
    alike = (each for each in connection.scalars(select(words).distinct()) if _folded(each) == _folded(tag))
    return min(alike, default=tag)


def _links(connection: Connection, query: DesignQuery) -> list[tuple[Table, str]]:
    links = [(tables.tags, _stored_tag(connection, text("tag", tag))) for tag in query.tags]
    if query.study is not None:
        links.append((tables.study_designs, text("study", query.study)))
    return links


def _page(query: DesignQuery) -> tuple[int | None, int]:
    return None if query.limit is None else whole("limit", query.limit), whole("offset", query.offset)


def _order(sort: str, dialect: str) -> list[ColumnElement[Any]]:
    key = text("sort", sort).removeprefix("-")
    if key not in SORT_KEYS:
        raise refusal("sort", f"be one of {', '.join(SORT_KEYS)}, with '-' in front to descend", sort)
    column: ColumnElement[Any] = designs.c[_SORT_COLUMNS.get(key, key)]
    tie: ColumnElement[Any] = designs.c.id
    if dialect == "postgresql":
        # Order text by code point as SQLite does, whatever the server's locale.
        tie = tie.collate("C")
        column = column.collate("C") if key in ("family", "name", "created") else column
    directed = column.desc() if sort.startswith("-") else column.asc()
    estimates_last = [designs.c.method != CERTIFIED] if key in _COMPUTED_FIGURES else []
    return [designs.c.threshold.is_(None), *estimates_last, directed.nulls_last(), tie]
