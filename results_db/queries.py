"""Which designs a query matches, and in what order."""

from __future__ import annotations

from typing import Any

from sqlalchemy import ColumnElement, Connection, Select, Table, exists, func, or_, select

from results_db import pareto, tables
from results_db.records import SORT_KEYS, DesignQuery
from results_db.tables import designs
from results_db.values import real, refusal, text, whole

MAX_FILTER_VALUES = 200
_MAX_COLUMN_INTEGER = 2**31 - 1
_SORT_COLUMNS = {"gap": "gap_bits", "cost": "decoding_cost", "risk": "floor_risk"}


def matching_numbers(connection: Connection, query: DesignQuery) -> list[int]:
    """The requested page of matches, as values of `designs.number`."""
    limit, offset = _page(query)
    order = _order(query.sort, connection.dialect.name)
    if query.pareto:
        return _front(connection, query, order)[offset:][:limit]
    matches = _matches(query, _links(query), designs.c.number)
    return list(connection.scalars(matches.order_by(*order).limit(limit).offset(offset)))


def count_matches(connection: Connection, query: DesignQuery) -> int:
    """The number of matches on all pages."""
    _page(query)
    _order(query.sort, connection.dialect.name)
    if query.pareto:
        return len(_front(connection, query, []))
    return connection.execute(_matches(query, _links(query), func.count())).scalar_one()


def _front(connection: Connection, query: DesignQuery, order: list[ColumnElement[Any]]) -> list[int]:
    figures = (designs.c.number, designs.c.contest, *pareto.OBJECTIVES)
    links = _links(query)
    if query.max_fer is not None:
        contenders = _matches(query, links, *figures)
    elif not links:
        contenders = _matches(query, links, *figures).where(designs.c.beaten_by.is_(None))
    else:
        (table, word), *others = links
        first = table.alias()
        rival_is_out = [~exists().where(t.c.design == first.c.beaten_by, t.c.word == w) for t, w in others]
        contenders = _matches(query, others, *figures).join(first, first.c.design == designs.c.number)
        contenders = contenders.where(first.c.word == word, or_(first.c.beaten_by.is_(None), *rival_is_out))
    rows = connection.execute(contenders.order_by(*order)).all()
    beaten = pareto.rivals(rows)
    return [row[0] for row in rows if row[0] not in beaten]


def _matches(query: DesignQuery, links: list[tuple[Table, str]], *selected: Any) -> Select[Any]:
    for argument in ("p", "rate", "family", "checks", "tags"):
        if (length := len(getattr(query, argument))) > MAX_FILTER_VALUES:
            raise refusal(argument, f"list at most {MAX_FILTER_VALUES} values", length)
    conditions: list[ColumnElement[bool]] = []
    choices: dict[str, list[Any]] = {
        "p": [whole("p", p, 0, _MAX_COLUMN_INTEGER) for p in query.p],
        "rate": [real("rate", rate) for rate in query.rate],
        "family": [text("family", family) for family in query.family],
        "checks": [whole("checks", checks, 0, _MAX_COLUMN_INTEGER) for checks in query.checks],
        "channel_kind": [] if query.channel is None else [text("channel", query.channel)],
        "method": [] if query.method is None else [text("method", query.method)],
    }
    conditions += [designs.c[name].in_(allowed) for name, allowed in choices.items() if allowed]
    for argument, name in (("max_gap_db", "gap_db"), ("max_gap_bits", "gap_bits"), ("max_fer", "proven_fer")):
        if (bound := getattr(query, argument)) is not None:
            conditions.append(designs.c[name] <= real(argument, bound))
    if query.max_checks is not None:
        conditions.append(designs.c.checks <= whole("max_checks", query.max_checks, 0, _MAX_COLUMN_INTEGER))
    for table, word in links:
        conditions.append(designs.c.number.in_(select(table.c.design).where(table.c.word == word)))
    return select(*selected).select_from(designs).where(*conditions)


def _links(query: DesignQuery) -> list[tuple[Table, str]]:
    links = [(tables.tags, text("tag", tag)) for tag in query.tags]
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
    return [designs.c.threshold.is_(None), directed.nulls_last(), tie]
