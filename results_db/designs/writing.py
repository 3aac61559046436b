"""Store designs and evaluations in bulk, keeping each headline and the Pareto notes true."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from sqlalchemy import Connection, Table, bindparam, func, insert, select, update

from results_db import tables
from results_db.designs import pareto
from results_db.records import CERTIFIED, DesignRecord, EvaluationRecord
from results_db.rows import Row, design_name, design_row, evaluation_row, tag_set
from results_db.tables import descriptions, designs, evaluations
from results_db.values import batches, integer_fingerprint, label, text

_REPEATED = ("method", "threshold", "gap_db", "gap_bits", "decoding_cost", "floor_risk")
_RANKED_BY = ("design", "position", "fingerprint", "iteration_budget", "samples", "settings")
_division = lru_cache(maxsize=4096)(integer_fingerprint)


@dataclass(frozen=True)
class Arrival:
    """A checked design with everything that comes with it. The first of `names` is its main one."""

    design: Row
    description: Row
    evaluations: list[Row]
    names: list[str]
    notes: str
    tags: set[str]
    studies: set[str]

    @classmethod
    def of(cls, record: DesignRecord, results: Iterable[EvaluationRecord], studies: Iterable[str]) -> Arrival:
        protograph = record.protograph
        return cls(
            design_row(record),
            {"base": protograph.base, "punctured": protograph.punctured, "channel": record.channel},
            [evaluation_row(result) for result in results],
            [design_name(name) for name in (record.name, *record.other_names) if name not in (None, "")],
            text("notes", record.notes),
            tag_set(record.tags),
            {label("study name", study) for study in studies},
        )


def write_designs(connection: Connection, arrivals: Sequence[Arrival]) -> Counter[str]:
    """Store all but names and notes, and count what was new."""
    added: Counter[str] = Counter()
    divisions: set[int] = set()
    numbers: set[int] = set()
    for batch in batches(arrivals):
        added.update(_write_batch(connection, batch, divisions, numbers))
    pareto.settle(connection, divisions, numbers)
    return added


def _write_batch(
    connection: Connection, arrivals: Sequence[Arrival], divisions: set[int], numbers: set[int]
) -> dict[str, int]:
    """Also add to `divisions` and `numbers` those that the batch touches."""
    found = connection.execute(select(designs).where(designs.c.id.in_({a.design["id"] for a in arrivals})))
    known = {row["id"]: dict(row) for row in found.mappings()}
    stored = {row["number"] for row in known.values()}
    results: defaultdict[int, list[Row]] = defaultdict(list)
    if stored:
        ranked = select(*evaluations.c[_RANKED_BY + _REPEATED]).where(evaluations.c.design.in_(stored))
        for row in connection.execute(ranked).mappings():
            results[row["design"]].append(dict(row))

    last = connection.scalar(select(func.max(designs.c.number))) or 0
    new_descriptions, new_results = [], []
    for arrival in arrivals:
        if arrival.design["id"] not in known:
            last += 1
            known[arrival.design["id"]] = {**arrival.design, "number": last}
            new_descriptions.append({**arrival.description, "design": last, "notes": ""})
        number = known[arrival.design["id"]]["number"]
        for result in arrival.evaluations:
            if all(result["fingerprint"] != other["fingerprint"] for other in results[number]):
                new_results.append({**result, "design": number, "position": len(results[number])})
                results[number].append(new_results[-1])

    new_designs, changes = [], []
    for design in known.values():
        headline = _headline(design, results[design["number"]])
        numbers.add(design["number"])
        divisions.add(headline["division"])
        if design["number"] not in stored:
            new_designs.append(design | headline)
        elif headline["headline"] != design["headline"]:
            changes.append({"changed": design["number"], **headline})
            divisions.add(design["division"])
    for table, rows in ((designs, new_designs), (descriptions, new_descriptions), (evaluations, new_results)):
        if rows:
            connection.execute(insert(table), rows)
    if changes:
        connection.execute(update(designs).where(designs.c.number == bindparam("changed")), changes)
        pareto.release(connection, [change["changed"] for change in changes])

    numbered = [(known[arrival.design["id"]]["number"], arrival) for arrival in arrivals]
    link(connection, tables.study_designs, {(n, study) for n, a in numbered for study in a.studies})
    link(connection, tables.tags, {(n, tag) for n, a in numbered for tag in a.tags})
    return {"designs": len(new_designs), "evaluations": len(new_results)}


def refresh_headlines(connection: Connection) -> None:
    """Choose again for every design that has several evaluations."""
    several = select(designs.c.id).where(designs.c.number.in_(select(evaluations.c.design).filter_by(position=1)))
    write_designs(connection, [Arrival({"id": id}, {}, [], [], "", set(), set()) for id in connection.scalars(several)])


def _merit(result: Row) -> tuple[bool, bool, float, int, int]:
    """How well founded an evaluation is. Among equals the first stored is best."""
    precision = result["settings"].get("precision")
    return (
        result["iteration_budget"] is None,
        result["method"] == CERTIFIED,
        -precision if isinstance(precision, float) else -math.inf,
        result["samples"],
        -result["position"],
    )


def _headline(design: Row, results: list[Row]) -> dict[str, Any]:
    """The columns that follow the best evaluation."""
    best = max(results, key=_merit)
    return {
        "headline": best["position"],
        "division": _division(design["contest"], design["family"], design["checks"], best["method"]),
        **{name: best[name] for name in _REPEATED},
    }


def link(connection: Connection, table: Table, pairs: set[tuple[int, str]]) -> None:
    """Add the missing (design, word) pairs to the table of tags or of study links."""
    if not pairs:
        return
    present = connection.execute(
        select(table.c.design, table.c.word).where(table.c.design.in_({number for number, _ in pairs}))
    )
    if missing := sorted(pairs - {tuple(row) for row in present}):
        connection.execute(insert(table), [{"design": number, "word": word} for number, word in missing])
