"""Records as checked rows, and rows as records."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, TypeVar

from results_db import values
from results_db.records import FIRST_DECODER, CountRecord, DesignRecord, EvaluationRecord, MatrixRecord, StudyRecord
from results_db.values import label, mapping, optional_real, real, refusal, timestamp, whole
from search_spaces.field import check_prime

Row = dict[str, Any]
STUDY_STATES = ("running", "interrupted", "failed", "finished")
_FIGURES = ("threshold", "gap_db", "gap_bits", "capacity_at_threshold", "floor_risk", "decoding_cost")
_Record = TypeVar("_Record", EvaluationRecord, StudyRecord, MatrixRecord, CountRecord)


def to_record(kind: type[_Record], row: Mapping[Any, Any]) -> _Record:
    columns = row.keys()
    return kind(**{name: row[name] for name in kind.__dataclass_fields__ if name in columns})


def design_name(name: object) -> str:
    checked = label("name", name)
    if values.ID_PATTERN.fullmatch(checked.lower()):
        raise refusal("name", "differ from an id's 12 hexadecimal digits", name)
    return checked


def tag_set(tags: Any) -> set[str]:
    if isinstance(tags, str):
        raise refusal("tags", "be a list", tags)
    return {label("tag", tag, values.MAX_TAG) for tag in tags}


def design_row(record: DesignRecord) -> Row:
    """The columns that never change."""
    p, rate = check_prime(record.p), float(record.protograph.rate)
    return {
        "id": values.design_id(record.id),
        "p": p,
        "rate": rate,
        "bits": rate * math.log2(p),
        "checks": record.protograph.checks,
        "size": record.protograph.checks * record.protograph.columns,
        "family": label("family", record.family),
        "channel_kind": label("channel kind", mapping("channel", record.channel).get("kind")),
        "contest": values.integer_fingerprint(p, rate, record.channel),
        "created": timestamp("created", record.created),
    }


def evaluation_row(record: EvaluationRecord) -> Row:
    budget = record.iteration_budget
    row: Row = {
        "method": label("method", record.method),
        "limit": real("limit", record.limit),
        **{name: optional_real(name, getattr(record, name)) for name in _FIGURES},
        "iteration_budget": None if budget is None else whole("iteration_budget", budget),
        "samples": whole("samples", record.samples),
        "settings": mapping("settings", record.settings),
        "details": mapping("details", record.details),
        "seed": whole("seed", record.seed),
        "version": label("version", record.version),
    }
    row["fingerprint"] = values.fingerprint(row["method"], row["settings"], row["seed"], row["version"])
    return row


def study_row(record: StudyRecord) -> Row:
    if record.state not in STUDY_STATES:
        raise refusal("study state", f"be one of {', '.join(STUDY_STATES)}", record.state)
    return {
        "name": label("study name", record.name),
        "settings": mapping("settings", record.settings),
        "version": label("version", record.version),
        "state": record.state,
        "trials": whole("trials", record.trials),
        "best": None if record.best is None else label("best", record.best),
        "outcome": mapping("outcome", record.outcome),
        "created": timestamp("created", record.created),
        "updated": timestamp("updated", record.updated),
    }


def matrix_row(record: MatrixRecord) -> Row:
    if not isinstance(record.data, bytes) or not record.data:
        raise refusal("matrix data", "be one byte or more", record.data)
    return {
        "id": label("matrix id", record.id),
        "design": values.design_id(record.design),
        "length": whole("length", record.length, 1),
        "settings": mapping("settings", record.settings),
        "report": mapping("report", record.report),
        "version": label("version", record.version),
        "data": record.data,
        "created": timestamp("created", record.created),
        "fingerprint": values.fingerprint(record.length, record.settings),
    }


def count_row(record: CountRecord) -> Row:
    stream = {
        "matrix": label("matrix id", record.matrix),
        "channel": mapping("channel", record.channel),
        "at": real("at", record.at),
        "schedule": label("schedule", record.schedule),
        "iterations": whole("iterations", record.iterations),
        "seed": whole("seed", record.seed),
    }
    decoder = label("decoder", record.decoder)
    totals = ("symbols_per_frame", "frames", "symbol_errors", "squared_symbol_errors", "total_iterations")
    return {
        "stream": values.fingerprint(stream) if decoder == FIRST_DECODER else values.fingerprint(stream, decoder),
        "decoder": decoder,
        **stream,
        **{name: whole(name, getattr(record, name)) for name in totals},
        "frame_errors": whole("frame_errors", record.frame_errors, 0, record.frames),
        "undetected_errors": whole("undetected_errors", record.undetected_errors, 0, record.frames),
        "version": label("version", record.version),
    }
