"""The way in: open a store, and reach its designs, studies, matrices, counts and Optuna trials."""

from __future__ import annotations

import threading
from contextlib import AbstractContextManager
from pathlib import Path
from typing import TYPE_CHECKING, Self

from sqlalchemy import update

from results_db import schema
from results_db.counts import Counts
from results_db.designs.collection import Designs
from results_db.engine import sqlite_file
from results_db.engine.database import Database
from results_db.engine.location import Location, parse_location
from results_db.engine.locks import locks_at
from results_db.errors import StoreError, UnusableDatabaseError, translating
from results_db.jobs import Jobs
from results_db.matrices import Matrices
from results_db.studies import Studies
from results_db.tables import metadata
from results_db.uses import Uses

if TYPE_CHECKING:
    from optuna.storages import RDBStorage


class Store:
    """One database. Threads may share a store; each process opens its own."""

    def __init__(self, database: Database) -> None:
        self.database = database
        self.display_name = database.location.display_name
        self._locks = locks_at(database.location)
        self._optuna: RDBStorage | None = None
        self._optuna_turn = threading.Lock()
        self.designs = Designs(database)
        self.studies = Studies(database, self._locks)
        self.matrices = Matrices(database)
        self.counts = Counts(database)
        self.jobs = Jobs(database, self._locks)
        self.uses = Uses(database, self._locks)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *failure: object) -> None:
        self.close()

    def close(self) -> None:
        with self._optuna_turn, self.translating_errors():
            if self._optuna is not None:
                self._optuna.remove_session()
                self._optuna.engine.dispose()
                self._optuna = None
        self.database.close()

    def check_writable(self) -> None:
        """Raise now what a write would raise later, before any computing is spent."""
        if self.database.location != _MEMORY:
            version = schema.version_table
            with self.database.writing() as connection:
                connection.execute(update(version).values(version_num=version.c.version_num))

    def translating_errors(self) -> AbstractContextManager[None]:
        """Turn the errors of SQLAlchemy, the drivers and Optuna's storage into one-line errors."""
        return self.database.translating_errors()

    def optuna_storage(self) -> RDBStorage:
        """Optuna's storage in this database, whose tables are made on first use. It closes with the store."""
        with self._optuna_turn, self.translating_errors():
            if self.database.closed:
                raise StoreError(f"database {self.display_name} is closed")
            if self._optuna is None:
                self._optuna = self._open_optuna()
            return self._optuna

    def _open_optuna(self) -> RDBStorage:
        from optuna.storages import RDBStorage

        path = self.database.location.path
        url = self.database.url.render_as_string(hide_password=False)
        options = dict(self.database.engine_options)
        try:
            if path is not None and not sqlite_file.is_writable(path):
                return RDBStorage(url, options)
            # Optuna looks for its tables and makes them in separate steps, so processes must take turns.
            with self._locks.attempt("optuna tables", sqlite_file.BUSY_SECONDS) as taken:
                if not taken:
                    raise StoreError(f"database {self.display_name} is kept locked by another program")
                return RDBStorage(url, options)
        except RuntimeError as error:
            reason = " ".join(str(error).split())
            raise UnusableDatabaseError(f"database {self.display_name} does not suit Optuna: {reason}") from None


_MEMORY = Location("in memory")


def open_store(location: str | Path, *, create: bool = False, untouched: bool = False) -> Store:
    """Open a path, an SQLite URL or a PostgreSQL URL, and migrate it if it is older.

    Without `create`, a location that has no store yet raises MissingDatabaseError and stays as it is.
    With `untouched`, an older file is read through a copy in memory.
    """
    parsed = parse_location(location)
    with translating(parsed.display_name, parsed.secrets):
        if parsed.path is not None:
            sqlite_file.check_path(parsed.path, parsed.display_name, create=create)
        database = Database(parsed)
        try:
            return Store(schema.prepare(database, create=create, untouched=untouched))
        except BaseException:
            database.close()
            raise


def memory_store() -> Store:
    """An empty store that lasts until it is closed.

    >>> with memory_store() as store:
    ...     store.studies.all()
    []
    """
    database = Database(_MEMORY)
    with database.writing() as connection:
        metadata.create_all(connection, checkfirst=False)
    return Store(database)
