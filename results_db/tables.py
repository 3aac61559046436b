"""The current schema. Every name starts with "zp_", so that Optuna's tables can share the database."""

import json
from typing import Any

from sqlalchemy import (
    BigInteger,
    Column,
    Dialect,
    Double,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    String,
    Table,
    Text,
    TypeDecorator,
    UniqueConstraint,
)

from results_db.values import to_json

REVISION = "0003"
PREFIX = "zp_"
VERSION_TABLE = "zp_version"


class Json(TypeDecorator[Any]):
    """JSON kept as text, since PostgreSQL's own types refuse infinities."""

    impl = Text
    cache_ok = True

    def process_bind_param(self, value: Any, dialect: Dialect) -> str | None:
        return None if value is None else to_json(value)

    def process_result_value(self, value: str | None, dialect: Dialect) -> Any:
        return None if value is None else json.loads(value)


def _required(kind: Any, *names: str) -> list[Column[Any]]:
    return [Column(name, kind, nullable=False) for name in names]


def _optional(kind: Any, *names: str) -> list[Column[Any]]:
    return [Column(name, kind) for name in names]


def _design(*, primary_key: bool = True) -> Column[int]:
    reference = ForeignKey("zp_designs.number")
    return Column("design", Integer, reference, primary_key=primary_key, nullable=False, autoincrement=False)


metadata = MetaData(
    naming_convention={
        "pk": "%(table_name)s_pk",
        "fk": "%(table_name)s_%(column_0_name)s_fk",
        "uq": "%(table_name)s_%(column_0_name)s_unique",
        "ix": "%(table_name)s_%(column_0_name)s_index",
    }
)

# Only what queries filter and sort by, so that a scan of the whole table is quick. The figures repeat
# the evaluation at position `headline`. See results_db.designs.pareto for `contest`, `division` and `beaten_by`.
designs = Table(
    "zp_designs",
    metadata,
    Column("number", Integer, primary_key=True, autoincrement=False),
    *_required(String, "id"),
    *_optional(Double, "gap_bits", "gap_db", "threshold", "decoding_cost", "floor_risk", "proven_fer"),
    *_required(Integer, "p", "checks", "size", "headline"),
    Column("q", Integer, nullable=False, server_default="0"),
    *_required(Double, "rate", "bits"),
    *_required(String, "family", "channel_kind", "method", "created"),
    *_optional(String, "name"),
    *_required(BigInteger, "contest", "division"),
    *_optional(Integer, "beaten_by"),
    UniqueConstraint("id"),
    UniqueConstraint("name"),
    Index(None, "beaten_by", "division"),
)

descriptions = Table(
    "zp_descriptions", metadata, _design(), *_required(Json, "base", "punctured", "channel"), *_required(Text, "notes")
)

# A design's names beyond its first. No name is both here and in `designs`.
other_names = Table(
    "zp_other_names",
    metadata,
    Column("word", String, primary_key=True),
    _design(primary_key=False),
    Index(None, "design"),
)

evaluations = Table(
    "zp_evaluations",
    metadata,
    _design(),
    Column("position", Integer, primary_key=True, autoincrement=False),
    *_required(String, "fingerprint", "method", "version"),
    *_required(Double, "limit"),
    *_optional(Double, "threshold", "gap_db", "gap_bits", "capacity_at_threshold"),
    *_optional(Double, "floor_risk", "decoding_cost"),
    *_optional(BigInteger, "iteration_budget"),
    *_required(BigInteger, "samples", "seed"),
    *_required(Json, "settings", "details"),
)


def _links(name: str) -> Table:
    return Table(
        name,
        metadata,
        _design(),
        Column("word", String, primary_key=True),
        *_optional(Integer, "beaten_by"),
        Index(None, "word", "beaten_by", "design"),
    )


# A `word` is a tag in the one, and a study's name in the other.
tags = _links("zp_tags")
study_designs = _links("zp_study_designs")

# `origin` follows a study into every copy, under whatever name.
studies = Table(
    "zp_studies",
    metadata,
    Column("name", String, primary_key=True),
    *_required(String, "origin", "version", "state", "created", "updated"),
    *_required(BigInteger, "trials"),
    *_optional(String, "best"),
    *_required(Json, "settings", "outcome"),
)

matrices = Table(
    "zp_matrices",
    metadata,
    Column("number", Integer, primary_key=True),
    _design(primary_key=False),
    *_required(String, "id", "fingerprint", "version", "created"),
    *_required(BigInteger, "length"),
    *_required(Json, "settings", "report"),
    *_required(LargeBinary, "data"),
    UniqueConstraint("design", "fingerprint", "id"),
    Index(None, "id"),
)

counts = Table(
    "zp_counts",
    metadata,
    Column("stream", String, primary_key=True),
    *_required(String, "matrix", "decoder", "schedule", "version"),
    *_required(Json, "channel"),
    *_required(Double, "at"),
    *_required(BigInteger, "iterations", "seed", "symbols_per_frame", "frames", "frame_errors"),
    *_required(BigInteger, "undetected_errors", "symbol_errors", "squared_symbol_errors", "total_iterations"),
    *_optional(Json, "weights"),
    Index(None, "matrix"),
)

jobs = Table(
    "zp_jobs",
    metadata,
    Column("id", String, primary_key=True),
    *_required(String, "kind", "state", "created", "updated"),
    *_required(Json, "request", "progress"),
    *_optional(Json, "result"),
    *_optional(Text, "error"),
    *_required(Integer, "attempts"),
    *_optional(String, "owner"),
    Index(None, "state", "created"),
)
