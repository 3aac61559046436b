"""Decode a dump and check all of it, before anything is written."""

from __future__ import annotations

import base64
import gzip
import io
import json
import zlib
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from results_db.design_writing import Arrival
from results_db.dump_writing import FORMAT, KEYS, SECTIONS, VERSION, Document
from results_db.histories import checked_history
from results_db.records import FIRST_DECODER, CountRecord, DesignRecord, EvaluationRecord, MatrixRecord, StudyRecord
from results_db.rows import Row, count_row, matrix_row, study_row
from results_db.study_merging import StudyCopy
from results_db.values import label, listed, refusal, whole, with_keys
from search_spaces.errors import InputError
from search_spaces.protograph import MAX_COLUMNS, Protograph

MAX_UNPACKED_BYTES = 512 * 2**20
_MAX_OPTUNA_NAME = 512
_PLAIN_DESIGN_KEYS = ("id", "p", "family", "channel", "name", "notes", "created")
_DESIGN_KEYS = (*_PLAIN_DESIGN_KEYS, "base", "punctured", "other_names", "tags", "studies", "evaluations")
_STUDY_KEYS = {"origin", *KEYS[StudyRecord]} - {"name"}
_LACKING_IN_VERSION_1: dict[str, dict[str, Any]] = {
    "designs": {"other_names": []},
    "counts": {"decoder": FIRST_DECODER},
}
_Checked = TypeVar("_Checked")


@dataclass(frozen=True)
class Content:
    designs: list[Arrival]
    matrices: list[Row]
    counts: list[Row]
    studies: list[StudyCopy]


def decode(data: bytes) -> Any:
    if data.startswith(b"\x1f\x8b"):
        data = _unpacked(data)
    try:
        return json.loads(data)
    except json.JSONDecodeError as error:
        raise InputError(f"dump must be JSON, but is cut short or damaged at line {error.lineno}") from None
    except UnicodeDecodeError:
        raise InputError("dump must be JSON text or gzip, not other binary data") from None
    except (RecursionError, ValueError):
        raise InputError("dump must be JSON without very deep nesting or very long numbers") from None


def _unpacked(data: bytes) -> bytes:
    unpacked = io.BytesIO()
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as packed:
            while piece := packed.read(2**20):
                unpacked.write(piece)
                if unpacked.tell() > MAX_UNPACKED_BYTES:
                    raise InputError(
                        f"gzip dump must unpack to at most {MAX_UNPACKED_BYTES // 2**20} MiB; unpack it first"
                    )
    except (OSError, EOFError, zlib.error):
        raise InputError("gzip dump must be whole, but is cut short or damaged") from None
    return unpacked.getvalue()


def checked_content(document: Any) -> Content:
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(f'dump must come from zpdesign, but lacks "format": "{FORMAT}"')
    if (version := whole("dump version", document.get("version"), 1)) > VERSION:
        raise InputError(
            f"dump comes from a newer zpdesign (format {version}, where this one reads up to {VERSION}); "
            "upgrade zpdesign"
        )
    with_keys("dump", document, ("format", "version", *SECTIONS))
    content = Content(
        _section(document, "designs", _design),
        _section(document, "matrices", _matrix),
        _section(document, "counts", _count),
        _section(document, "studies", _study),
    )
    if orphans := {row["design"] for row in content.matrices} - {a.design["id"] for a in content.designs}:
        raise InputError(f"dump must hold the design of each matrix, but lacks {min(orphans)}")
    for name, times in Counter(study.name for study in content.studies).items():
        if times > 1:
            raise InputError(f"dump must hold each study once, but has {name!r} {times} times")
    return content


def _section(document: Document, section: str, check: Callable[[Any], _Checked]) -> list[_Checked]:
    checked = []
    lacking = _LACKING_IN_VERSION_1.get(section, {}) if document["version"] == 1 else {}
    for position, entry in enumerate(listed(f"dump's {section}", document[section]), 1):
        try:
            checked.append(check(lacking | entry if isinstance(entry, dict) else entry))
        except InputError as error:
            raise InputError(f"dump's {section}, entry {position}: {error}") from None
    return checked


def _design(value: Any) -> Arrival:
    entry = with_keys("design", value, _DESIGN_KEYS)
    results = [
        EvaluationRecord(**with_keys("evaluation", result, KEYS[EvaluationRecord]))
        for result in listed("evaluations", entry["evaluations"])
    ]
    if not results:
        raise refusal("evaluations", "have one entry or more", results)
    punctured = [whole("punctured column", n, 1, MAX_COLUMNS) - 1 for n in listed("punctured", entry["punctured"])]
    for row in listed("base", entry["base"]):
        if any(isinstance(edges, str) for edges in listed("base row", row)):
            raise refusal("base row", "hold numbers", row)
    record = DesignRecord(
        protograph=Protograph(entry["base"], punctured),
        evaluation=results[0],
        tags=tuple(listed("tags", entry["tags"])),
        other_names=tuple(listed("other_names", entry["other_names"])),
        **{key: entry[key] for key in _PLAIN_DESIGN_KEYS},
    )
    return Arrival.of(record, results, listed("studies", entry["studies"]))


def _matrix(value: Any) -> Row:
    entry = with_keys("matrix", value, KEYS[MatrixRecord])
    try:
        data = base64.b64decode(entry["data"], validate=True)
    except (TypeError, ValueError):
        raise refusal("matrix data", "be Base64", entry["data"]) from None
    return matrix_row(replace(MatrixRecord(**entry), data=data))


def _count(value: Any) -> Row:
    return count_row(CountRecord(**with_keys("count", value, KEYS[CountRecord])))


def _study(value: Any) -> StudyCopy:
    entry = with_keys("study", value, ("name", "record", "optuna"))
    name, row = label("study name", entry["name"], _MAX_OPTUNA_NAME), None
    if entry["record"] is not None:
        given = dict(with_keys("study record", entry["record"], _STUDY_KEYS))
        origin = label("origin", given.pop("origin"))
        row = study_row(StudyRecord(name=name, **given)) | {"origin": origin}
    elif entry["optuna"] is None:
        raise InputError(f"study {name!r} must have a record or Optuna's trials, but has neither")
    return StudyCopy(name, row, None if entry["optuna"] is None else checked_history(entry["optuna"]))
