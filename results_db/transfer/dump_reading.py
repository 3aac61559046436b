"""From the bytes of a dump to checked rows, before anything is written."""

import base64
import gzip
import io
import json
import zlib
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from results_db.designs.writing import Arrival
from results_db.records import CountRecord, DesignRecord, EvaluationRecord, MatrixRecord, StudyRecord
from results_db.rows import Row, count_row, matrix_row, study_row, to_record
from results_db.transfer.dump_writing import Document
from results_db.transfer.study_merging import StudyCopy
from results_db.values import label, refusal
from search_spaces.errors import InputError
from search_spaces.field import check_order, digits_of
from search_spaces.protograph import Protograph

MAX_UNPACKED_BYTES = 512 * 2**20
_MAX_OPTUNA_NAME = 512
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


def content_of(document: Document) -> Content:
    """The document must have the shape of a dump: see `dump_shape`."""
    content = Content(
        _section(document, "designs", _design),
        _section(document, "matrices", _matrix),
        _section(document, "counts", lambda entry: count_row(CountRecord(**entry))),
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
    for position, entry in enumerate(document[section], 1):
        try:
            checked.append(check(entry))
        except InputError as error:
            raise InputError(f"dump's {section}, entry {position}: {error}") from None
    return checked


def _design(entry: Row) -> Arrival:
    results = [EvaluationRecord(**result) for result in entry["evaluations"]]
    digits = digits_of(check_order(entry["p"]), entry.get("q"))
    record = DesignRecord(
        protograph=Protograph(entry["base"], [column - 1 for column in entry["punctured"]], digits),
        evaluation=results[0],
        **{
            key: entry[key]
            for key in ("id", "p", "family", "channel", "name", "notes", "created", "tags", "other_names")
        },
    )
    return Arrival.of(record, results, entry["studies"])


def _matrix(entry: Row) -> Row:
    try:
        data = base64.b64decode(entry["data"], validate=True)
    except ValueError:
        raise refusal("matrix data", "be Base64", entry["data"]) from None
    return matrix_row(replace(MatrixRecord(**entry), data=data))


def _study(entry: Row) -> StudyCopy:
    name, row = label("study name", entry["name"], _MAX_OPTUNA_NAME), None
    if entry["record"] is not None:
        row = study_row(to_record(StudyRecord, entry["record"] | {"name": name}))
        row["origin"] = label("origin", entry["record"]["origin"])
    elif entry["optuna"] is None:
        raise InputError(f"study {name!r} must have a record or Optuna's trials, but has neither")
    return StudyCopy(name, row, entry["optuna"])
