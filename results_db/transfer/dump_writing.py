"""A store's content as the document that a dump holds."""

import base64
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import fields
from typing import Any

from sqlalchemy import Connection, select

from results_db import tables
from results_db.designs.collection import resolve, words_of
from results_db.matrices import select_matrices
from results_db.records import CountRecord, EvaluationRecord, MatrixRecord, StudyRecord
from results_db.tables import counts, descriptions, designs, evaluations, matrices, studies
from results_db.transfer.histories import is_blank
from results_db.transfer.trial_tables import TrialTables
from results_db.values import batches, to_json

FORMAT = "zpdesign-dump"
VERSION = 3
SECTIONS = ("designs", "matrices", "counts", "studies")
KEYS = {
    kind: tuple(field.name for field in fields(kind))
    for kind in (EvaluationRecord, MatrixRecord, CountRecord, StudyRecord)
}
Document = dict[str, Any]


def read_document(connection: Connection, references: Sequence[str] | None, *, trials: bool) -> Document:
    """Everything, or what belongs to the designs referred to."""
    if references is None:
        numbers = set(connection.scalars(select(designs.c.number)))
    else:
        numbers = {resolve(connection, reference) for reference in references}
    design_entries, matrix_entries = [], []
    for batch in batches(sorted(numbers)):
        design_entries += _designs(connection, batch)
        for row in connection.execute(select_matrices(data=True).where(matrices.c.design.in_(batch))).mappings():
            matrix_entries.append(_entry(MatrixRecord, row) | {"data": base64.b64encode(row["data"]).decode()})

    count_rows = list(connection.execute(select(counts)).mappings())
    linked = None
    if references is not None:
        own_matrices = {entry["id"] for entry in matrix_entries}
        count_rows = [row for row in count_rows if row["matrix"] in own_matrices]
        linked = {name for entry in design_entries for name in entry["studies"]}
    count_rows.sort(key=lambda row: (row["matrix"], row["at"], row["seed"], row["stream"]))
    return {
        "format": FORMAT,
        "version": VERSION,
        "designs": sorted(design_entries, key=lambda entry: entry["id"]),
        "matrices": sorted(matrix_entries, key=lambda entry: entry["design"]),
        "counts": [_entry(CountRecord, row) for row in count_rows],
        "studies": _studies(connection, linked, trials=trials),
    }


def encode(document: Document) -> bytes:
    """JSON with one entry a line, so that two dumps compare well as text."""
    parts = [f'"format":{to_json(document["format"])},"version":{document["version"]}']
    for section in SECTIONS:
        lines = ",".join(f"\n{to_json(entry)}" for entry in document[section])
        parts.append(f'"{section}":[{lines}\n]')
    return ("{" + ",\n".join(parts) + "}\n").encode()


def _entry(kind: Any, row: Mapping[Any, Any]) -> dict[str, Any]:
    return {key: row[key] for key in KEYS[kind]}


def _designs(connection: Connection, numbers: Sequence[int]) -> list[dict[str, Any]]:
    lists = {"other_names": tables.other_names, "tags": tables.tags, "studies": tables.study_designs}
    words = {key: words_of(connection, table, numbers) for key, table in lists.items()}
    results = defaultdict(list)
    chosen = select(evaluations).where(evaluations.c.design.in_(numbers)).order_by(evaluations.c.position)
    for result in connection.execute(chosen).mappings():
        results[result["design"]].append(_entry(EvaluationRecord, result))
    described = select(designs, descriptions).join_from(designs, descriptions)
    return [
        {
            **{key: row[key] for key in ("id", "p", "q", "base")},
            "punctured": [column + 1 for column in row["punctured"]],
            **{key: row[key] for key in ("family", "channel", "name", "notes", "created")},
            **{key: words[key][row["number"]] for key in lists},
            "evaluations": results[row["number"]],
        }
        for row in connection.execute(described.where(designs.c.number.in_(numbers))).mappings()
    ]


def _studies(connection: Connection, wanted: set[str] | None, *, trials: bool) -> list[dict[str, Any]]:
    rows = {row["name"]: row for row in connection.execute(select(studies)).mappings()}
    optuna = TrialTables(connection)
    names = rows.keys() | optuna.study_ids.keys()
    entries = []
    for name in sorted(names if wanted is None else names & wanted):
        history = optuna.read(name) if trials else None
        if history is not None and is_blank(history):
            history = None
        record = None
        if name in rows:
            record = _entry(StudyRecord, rows[name]) | {"origin": rows[name]["origin"]}
            del record["name"]
        if record or history:
            entries.append({"name": name, "record": record, "optuna": history})
    return entries
