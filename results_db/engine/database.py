"""An engine and its two kinds of transaction, alike on a file, on a server and in memory."""

import sqlite3
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import partial
from typing import Any

from sqlalchemy import URL, Connection, NullPool, QueuePool, StaticPool, create_engine, func, select

from results_db.engine import sqlite_file
from results_db.engine.location import Location
from results_db.errors import StoreError, translating
from search_spaces.errors import InputError

_WRITER_LOCK = int.from_bytes(b"zpdesign")


class Database:
    def __init__(self, location: Location) -> None:
        self.location = location
        self.closed = False
        self.url: URL = location.url or URL.create("sqlite")
        self.engine_options: dict[str, Any]
        self._memory: sqlite3.Connection | None = None
        self._turn: AbstractContextManager[Any] = nullcontext()
        if location.url is not None:
            self.engine_options = {"pool_pre_ping": True, "max_overflow": 20}
        elif location.path is not None:
            self.engine_options = {"creator": partial(sqlite_file.connect, location.path)}
            if sqlite_file.is_writable(location.path):
                self.engine_options |= {"poolclass": QueuePool, "max_overflow": -1}
            else:
                # A kept connection would never see what the file's owner writes later.
                self.engine_options |= {"poolclass": NullPool}
        else:
            self._memory = sqlite3.connect(":memory:", check_same_thread=False)
            self._turn = threading.RLock()
            self.engine_options = {"creator": lambda: self._memory, "poolclass": StaticPool}
        try:
            with self.translating_errors():
                self.engine = create_engine(self.url, **self.engine_options)
        except ImportError:
            raise InputError("a PostgreSQL database needs psycopg: pip install 'zpdesign[postgres]'") from None

    def translating_errors(self) -> AbstractContextManager[None]:
        return translating(self.location.display_name, self.location.secrets)

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """A transaction that sees one state of the database throughout."""
        with self._connection() as connection:
            if self.location.url is None:
                connection.exec_driver_sql("BEGIN")
            else:
                connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield connection

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """An all-or-nothing transaction. Writers take turns, so what one has read stays true."""
        with self._connection() as connection:
            if self.location.url is None:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            else:
                connection.execute(select(func.pg_advisory_xact_lock(_WRITER_LOCK)))
            yield connection
            connection.commit()

    def close(self) -> None:
        with self._turn, self.translating_errors():
            self.closed = True
            self.engine.dispose()
            if self._memory is not None:
                self._memory.close()

    @contextmanager
    def _connection(self) -> Iterator[Connection]:
        if self.closed:
            raise StoreError(f"database {self.location.display_name} is closed")
        with self._turn, self.translating_errors(), self.engine.connect() as connection:
            yield connection
