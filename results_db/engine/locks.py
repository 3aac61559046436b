"""Named locks that die with their process. One thread of one process holds a lock, or many share it."""

import sqlite3
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Protocol

from sqlalchemy import URL, Connection, NullPool, create_engine, text
from sqlalchemy.exc import SQLAlchemyError

from results_db.engine.location import Location
from results_db.engine.sqlite_file import BUSY_SECONDS, is_busy
from results_db.errors import StoreError
from results_db.values import fingerprint, integer_fingerprint

StillHeld = Callable[[], bool]
"""Says whether a lock is still ours. A server may end its connection, and a user may delete its file."""

Share = Callable[[str], None]
"""Takes a share in the lock of a name."""

PATIENCE_SECONDS = 0.25
"""Long enough to outlast another process that is only asking whether a lock is held."""

# A holder is idle for hours by design. Servers before version 14 have no such setting.
_NEVER_TIME_OUT = text("SELECT set_config(name, '0', false) FROM pg_settings WHERE name = 'idle_session_timeout'")


class Locks(Protocol):
    def attempt(self, name: str, seconds: float) -> AbstractContextManager[StillHeld | None]:
        """Hold the lock for the block, which gets None if it was not free within `seconds`."""

    def is_held(self, name: str) -> bool: ...

    def sharing(self) -> AbstractContextManager[Share]:
        """The shares that the block takes last until it ends. A name is either shared or held, never both."""

    def is_shared(self, name: str) -> bool: ...


def locks_at(location: Location) -> Locks:
    if location.url is not None:
        return AdvisoryLocks(location.url)
    return ThreadLocks() if location.path is None else FileLocks(location.path)


class FileLocks:
    """Each lock is a transaction on an empty SQLite file in a folder beside the database.

    That is the operating system's own lock on every platform, it tells threads apart, and unlike `flock`
    it does not live on in forked workers. The files stay, since removing one races with its next holder.
    """

    def __init__(self, database: Path) -> None:
        self._folder = database.with_name(f"{database.name}-locks")

    def _connect(self, name: str, seconds: float) -> closing[sqlite3.Connection]:
        try:
            self._folder.mkdir(exist_ok=True)
        except OSError as error:
            raise StoreError(f"lock folder {self._folder.name!r} cannot be made: {error.strerror}") from None
        return closing(sqlite3.connect(self._file(name), timeout=seconds, check_same_thread=False))

    @contextmanager
    def attempt(self, name: str, seconds: float) -> Iterator[StillHeld | None]:
        with self._connect(name, seconds) as holder:
            # The last statement fails on a read-only file, where the others pass without locking it.
            taken = _run(holder, "PRAGMA journal_mode = MEMORY", "BEGIN EXCLUSIVE", "PRAGMA user_version = 0")
            locked = self._inode(name)
            yield (lambda: self._inode(name) == locked) if taken else None

    def is_held(self, name: str) -> bool:
        if not self._file(name).exists():
            return False
        with closing(sqlite3.connect(self._file(name), timeout=0)) as reader:
            return not _run(reader, "PRAGMA schema_version")

    @contextmanager
    def sharing(self) -> Iterator[Share]:
        with ExitStack() as readers:

            def share(name: str) -> None:
                reader = readers.enter_context(self._connect(name, BUSY_SECONDS))
                reader.execute("BEGIN")
                reader.execute("SELECT count(*) FROM sqlite_master")

            yield share

    def is_shared(self, name: str) -> bool:
        if not self._file(name).exists():
            return False
        with self.attempt(name, PATIENCE_SECONDS) as taken:
            return not taken

    def _inode(self, name: str) -> int | None:
        with suppress(OSError):
            return self._file(name).stat().st_ino
        return None

    def _file(self, name: str) -> Path:
        return self._folder / f"{fingerprint(name)}.db.lock"


def _run(connection: sqlite3.Connection, *statements: str) -> bool:
    try:
        for statement in statements:
            connection.execute(statement)
    except sqlite3.OperationalError as error:
        if not is_busy(error):
            raise
        return False
    return True


class AdvisoryLocks:
    """Each lock is PostgreSQL's, on a connection of its own."""

    def __init__(self, url: URL) -> None:
        self._engine = create_engine(url, poolclass=NullPool, isolation_level="AUTOCOMMIT")

    @contextmanager
    def _holder(self) -> Iterator[Connection]:
        with self._engine.connect() as holder:
            holder.execute(_NEVER_TIME_OUT)
            try:
                yield holder
            finally:
                # Closing frees its locks too, but only a moment later. A lost connection has freed them already.
                with suppress(SQLAlchemyError):
                    holder.execute(text("SELECT pg_advisory_unlock_all()"))

    @contextmanager
    def attempt(self, name: str, seconds: float) -> Iterator[StillHeld | None]:
        key = {"key": integer_fingerprint(name)}
        deadline = time.monotonic() + seconds
        with self._holder() as holder:
            while not (taken := bool(holder.scalar(text("SELECT pg_try_advisory_lock(:key)"), key))):
                if time.monotonic() > deadline:
                    break
                time.sleep(0.02)
            yield partial(_is_connected, holder) if taken else None

    @contextmanager
    def sharing(self) -> Iterator[Share]:
        with ExitStack() as holders:
            holder = None

            def share(name: str) -> None:
                nonlocal holder
                if holder is None or not _is_connected(holder):
                    holder = holders.enter_context(self._holder())
                holder.execute(text("SELECT pg_advisory_lock_shared(:key)"), {"key": integer_fingerprint(name)})

            yield share

    def is_held(self, name: str) -> bool:
        holders = text(
            "SELECT count(*) FROM pg_locks JOIN pg_database ON pg_database.oid = database "
            "WHERE locktype = 'advisory' AND granted AND datname = current_database() "
            "AND objsubid = 1 AND ((classid::bigint << 32) | objid::bigint) = :key"
        )
        with self._engine.connect() as connection:
            return bool(connection.scalar(holders, {"key": integer_fingerprint(name)}))

    is_shared = is_held


def _is_connected(holder: Connection) -> bool:
    if not holder.invalidated:
        with suppress(SQLAlchemyError):
            return bool(holder.scalar(text("SELECT true")))
    return False


class ThreadLocks:
    """Locks for a database in memory, which no other process can reach."""

    def __init__(self) -> None:
        self._locks: dict[str, threading.Lock] = {}
        self._shares: list[str] = []

    @contextmanager
    def attempt(self, name: str, seconds: float) -> Iterator[StillHeld | None]:
        lock = self._locks.setdefault(name, threading.Lock())
        taken = lock.acquire(timeout=seconds)
        try:
            yield lock.locked if taken else None
        finally:
            if taken:
                lock.release()

    def is_held(self, name: str) -> bool:
        return name in self._locks and self._locks[name].locked()

    @contextmanager
    def sharing(self) -> Iterator[Share]:
        with ExitStack() as shares:

            def share(name: str) -> None:
                self._shares.append(name)
                shares.callback(self._shares.remove, name)

            yield share

    def is_shared(self, name: str) -> bool:
        return name in self._shares
