"""Records as checked rows, and rows as records."""

import math
from collections.abc import Callable, Mapping
from dataclasses import fields
from functools import partial
from types import NoneType, UnionType
from typing import Any, TypeVar, get_args, get_origin

from results_db import values
from results_db.records import (
    FIRST_DECODER,
    WEIGHTS,
    CountRecord,
    DesignRecord,
    EvaluationRecord,
    MatrixRecord,
    StudyRecord,
)
from results_db.values import label, mapping, real, refusal, timestamp, whole
from search_spaces.field import check_order

Row = dict[str, Any]
STUDY_STATES = ("running", "interrupted", "failed", "finished")
_CHECKS: dict[Any, Callable[[str, Any], Any]] = {str: label, int: whole, float: real, dict: mapping}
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
    p, rate = check_order(record.p), float(record.protograph.rate)
    return {
        "id": values.design_id(record.id),
        "p": p,
        "q": record.protograph.order(p),
        "rate": rate,
        "bits": rate * math.log2(p),
        "checks": record.protograph.checks,
        "size": record.protograph.checks * record.protograph.columns,
        "family": label("family", record.family),
        "channel_kind": label("channel kind", mapping("channel", record.channel).get("kind")),
        "contest": values.integer_fingerprint(p, rate, record.channel),
        "created": timestamp("created", record.created),
    }


def _checked(record: _Record, **special: Callable[[str, Any], Any]) -> Row:
    """A record's fields, each checked as its type asks, unless it has a check of its own."""
    row: Row = {}
    for field in fields(record):
        kinds = get_args(field.type) if isinstance(field.type, UnionType) else [get_origin(field.type) or field.type]
        check, value = special.get(field.name) or _CHECKS[kinds[0]], getattr(record, field.name)
        row[field.name] = None if value is None and NoneType in kinds else check(field.name, value)
    return row


def evaluation_row(record: EvaluationRecord) -> Row:
    row = _checked(record)
    return row | {"fingerprint": values.fingerprint(row["method"], row["settings"], row["seed"], row["version"])}


def study_row(record: StudyRecord) -> Row:
    if record.state not in STUDY_STATES:
        raise refusal("study state", f"be one of {', '.join(STUDY_STATES)}", record.state)
    label("study name", record.name)
    return _checked(record, created=timestamp, updated=timestamp)


def matrix_row(record: MatrixRecord) -> Row:
    if not isinstance(record.data, bytes) or not record.data:
        raise refusal("matrix data", "be one byte or more", record.data)
    values.design_id(record.design)
    row = _checked(record, length=partial(whole, low=1), data=lambda _, data: data, created=timestamp)
    return row | {"fingerprint": values.fingerprint(record.length, record.settings)}


def _weights(name: str, given: Any) -> dict[str, Any]:
    if mapping(name, given).keys() != set(WEIGHTS):
        raise refusal(name, f"have the keys {', '.join(WEIGHTS)}", given)
    sums = {key: real(key, given[key]) for key in WEIGHTS}
    signs = {sums[key] > 0 for key in WEIGHTS if key not in ("batches", "undetected_weight")}
    if len(signs) > 1 or not all(0 <= each < 1e100 for each in sums.values()):
        raise refusal(name, "be the sums of positive weights", given)
    return sums | {"batches": whole("batches", given["batches"], 1)}


def count_row(record: CountRecord) -> Row:
    at_most_frames = partial(whole, high=whole("frames", record.frames))
    row = _checked(record, frame_errors=at_most_frames, undetected_errors=at_most_frames, weights=_weights)
    stream = {name: row[name] for name in ("matrix", "channel", "at", "schedule", "iterations", "seed")}
    decoder = [] if record.decoder == FIRST_DECODER else [record.decoder]
    method = [] if record.weights is None else ["rare"]
    return row | {"stream": values.fingerprint(stream, *decoder, *method)}
