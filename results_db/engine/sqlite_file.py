"""Connections to an SQLite file that leave it unharmed, whatever it turns out to be."""

import os
import sqlite3
import time
from contextlib import closing
from pathlib import Path, PurePath

from results_db.errors import MissingDatabaseError, UnusableDatabaseError

BUSY_SECONDS = 60
_SMALLEST_PAGE = 512


def is_writable(path: Path) -> bool:
    """The folder counts too, because the write-ahead log lies beside the file."""
    return os.access(path.parent, os.W_OK) and (not path.exists() or os.access(path, os.W_OK))


def check_path(path: Path, display_name: str, *, create: bool) -> None:
    """Refuse a path that cannot be a database, and make the empty file if asked."""
    try:
        if not path.exists():
            if not create:
                raise MissingDatabaseError(f"database {display_name} does not exist")
            if not path.parent.is_dir():
                raise UnusableDatabaseError(f"database {display_name} must be in a folder that exists")
            if not is_writable(path):
                raise UnusableDatabaseError(f"database {display_name} cannot be made: its folder is read-only")
            _open(path, "mode=rwc").close()
        elif not path.is_file():
            found = "a folder" if path.is_dir() else "a device or pipe"
            raise UnusableDatabaseError(f"database {display_name} must be a file, not {found}")
        elif 0 < path.stat().st_size < _SMALLEST_PAGE:
            # SQLite would take a file of one byte for an empty database, and overwrite it.
            raise UnusableDatabaseError(f"database {display_name} is not a zpdesign database: it is not an SQLite file")
    except OSError as error:
        raise UnusableDatabaseError(f"database {display_name} cannot be opened: {error.strerror}") from None


def connect(path: Path) -> sqlite3.Connection:
    """Open for writing where that is allowed, and otherwise for reading."""
    if is_writable(path):
        connection = _open(path, "mode=rw")
    else:
        # With no log to read, plain read-only mode would try to make one, and leave it behind read-only.
        connection = _open(path, "mode=ro" if _has_log(path) else "immutable=1")
    try:
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute("PRAGMA synchronous = NORMAL")
    except sqlite3.Error:
        connection.close()
        raise
    return connection


def connect_to_look(path: Path) -> sqlite3.Connection:
    """Open a file that may be another program's, without folding that program's log into it on closing."""
    return _open(path, "mode=ro") if _has_log(path) else connect(path)


def use_write_ahead_log(path: Path) -> None:
    """Switch the journal mode, retrying because SQLite's busy timeout does not cover this step."""
    deadline = time.monotonic() + BUSY_SECONDS
    while True:
        try:
            with closing(connect(path)) as connection:
                connection.execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:
            if not is_busy(error) or time.monotonic() > deadline:
                raise
            time.sleep(0.01)


def is_busy(error: sqlite3.Error) -> bool:
    return error.sqlite_errorname.startswith("SQLITE_BUSY")


def _has_log(path: Path) -> bool:
    return path.with_name(f"{path.name}-wal").exists()


def file_uri(path: PurePath) -> str:
    r"""SQLite refuses a host in the usual place, so that of a Windows share goes into the path.

    >>> from pathlib import PureWindowsPath
    >>> file_uri(PureWindowsPath(r"\\lab\codes\a b.db")), file_uri(PureWindowsPath(r"C:\a.db"))
    ('file:////lab/codes/a%20b.db', 'file:///C:/a.db')
    """
    uri = path.as_uri()
    return uri if uri.startswith("file:///") else f"file://{uri.removeprefix('file:')}"


def _open(path: Path, options: str) -> sqlite3.Connection:
    return sqlite3.connect(f"{file_uri(path)}?{options}", uri=True, timeout=BUSY_SECONDS, check_same_thread=False)
