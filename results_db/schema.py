"""Recognise a database, and bring its schema up to date."""

from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, NullPool, column, create_engine, inspect, select, table

from results_db.designs.error_rates import refresh_designs
from results_db.designs.writing import refresh_headlines
from results_db.engine import sqlite_file
from results_db.engine.database import Database
from results_db.engine.location import Location
from results_db.errors import MissingDatabaseError, UnusableDatabaseError
from results_db.tables import PREFIX, REVISION, VERSION_TABLE, matrices

OPTUNA_TABLES = frozenset(
    {
        "alembic_version",
        "studies",
        "study_directions",
        "study_system_attributes",
        "study_user_attributes",
        "trial_heartbeats",
        "trial_intermediate_values",
        "trial_params",
        "trial_system_attributes",
        "trial_user_attributes",
        "trial_values",
        "trials",
        "version_info",
    }
)
version_table = table(VERSION_TABLE, column("version_num"))


def prepare(database: Database, *, create: bool, untouched: bool) -> Database:
    """The database at the current revision; or raise without having written to it.

    An older file that is read-only, or is to stay `untouched`, is migrated as a read-only copy in memory.
    """
    path, name = database.location.path, database.location.display_name
    if path is None:
        with database.reading() as connection:
            revision = _revision(connection, name)
    else:
        looking = partial(sqlite_file.connect_to_look, path)
        with create_engine("sqlite://", creator=looking, poolclass=NullPool).connect() as connection:
            revision = _revision(connection, name)
    if revision is None and not create:
        raise MissingDatabaseError(f"database {name} holds no zpdesign tables")
    if path is not None:
        if sqlite_file.is_writable(path) and not untouched:
            sqlite_file.use_write_ahead_log(path)
        elif revision not in (None, REVISION):
            database.close()
            return _migrated_copy(path, name)
    if revision != REVISION:
        _migrate(database)
    return database


def _migrate(database: Database) -> None:
    """Migrations change tables alone. The columns that follow from others are then worked out by today's rules."""
    from results_db.engine.migrate import upgrade

    with database.writing() as connection:
        if _revision(connection, database.location.display_name) != REVISION:
            upgrade(connection)
            refresh_headlines(connection)
            refresh_designs(connection, connection.scalars(select(matrices.c.design)))


def _migrated_copy(path: Path, name: str) -> Database:
    copy = Database(Location(name))
    with closing(sqlite_file.connect_to_look(path)) as file, copy.engine.connect() as connection:
        memory: Any = connection.connection.driver_connection
        file.backup(memory)
    _migrate(copy)
    memory.execute("PRAGMA query_only = ON")
    return copy


def _revision(connection: Connection, name: str) -> str | None:
    """The stored revision, or None if our tables may be added."""
    present = set(inspect(connection).get_table_names())
    if VERSION_TABLE not in present:
        only_optuna = {"studies", "study_directions", "trials", "version_info"} <= present <= OPTUNA_TABLES
        if connection.dialect.name == "sqlite" and not only_optuna:
            strangers = present
        else:
            strangers = {found for found in present if found.startswith(PREFIX)}
        if strangers:
            raise UnusableDatabaseError(
                f"database {name} is not a zpdesign database: it has a table {min(strangers)!r} of its own"
            )
        return None
    revision = connection.scalar(select(version_table.c.version_num))
    if not isinstance(revision, str) or not revision:
        raise UnusableDatabaseError(f"database {name} is damaged: its schema version is missing")
    if not (revision.isdecimal() and len(revision) == len(REVISION) and "0001" <= revision <= REVISION):
        raise UnusableDatabaseError(
            f"database {name} comes from a newer zpdesign (schema {revision!r}, where this one reads "
            f"up to {REVISION!r}); upgrade zpdesign"
        )
    return revision
