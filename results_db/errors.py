"""What can go wrong with a database, and the translation of the drivers' errors into it."""

import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from sqlalchemy.exc import SQLAlchemyError

from search_spaces.errors import InputError, NotFoundError, ZpdesignError


class MissingDatabaseError(NotFoundError):
    """There is no database at the location yet."""


class UnusableDatabaseError(InputError):
    """The location holds something else, is damaged or read-only, or comes from a newer version."""


class ConflictError(InputError):
    """The request is sound, but the state of a job or study forbids it for now."""


class StaleEditError(ConflictError):
    """Someone else has changed what an edit was based on. `current` has those fields as they are now."""

    def __init__(self, current: dict[str, Any]) -> None:
        texts = {key: value if isinstance(value, str) else ", ".join(value) for key, value in current.items()}
        changes = " and ".join(f"the {key} to {text!r}" for key, text in texts.items())
        super().__init__(f"nothing was saved, since someone else has meanwhile changed {changes}")
        self.current = current


class StoreError(ZpdesignError):
    """The database failed for a reason outside the input, such as a full disk or a lost server."""


_READ_ONLY = (UnusableDatabaseError, "is read-only; work on a copy, or allow writing to it and its folder")
_DAMAGED = (UnusableDatabaseError, "is damaged; restore it from a copy or a dump")
_FULL = (StoreError, "cannot be written: the disk is full or failing; what was saved before is intact")
# The keys are prefixes of SQLite's error names and of PostgreSQL's SQLSTATE codes.
_CAUSES: dict[str, tuple[type[ZpdesignError], str]] = {
    "SQLITE_FULL": _FULL,
    "SQLITE_IOERR_WRITE": _FULL,
    "SQLITE_IOERR_SHMSIZE": _FULL,
    "SQLITE_IOERR_SHMOPEN": _FULL,
    "SQLITE_IOERR_TRUNCATE": _FULL,
    "SQLITE_IOERR_FSYNC": _FULL,
    "SQLITE_READONLY": _READ_ONLY,
    "SQLITE_CORRUPT": _DAMAGED,
    "SQLITE_NOTADB": (UnusableDatabaseError, "is not a zpdesign database: it is not an SQLite file"),
    "SQLITE_CANTOPEN": (UnusableDatabaseError, "cannot be opened; check its permissions and its folder's"),
    "SQLITE_BUSY": (StoreError, "is kept locked by another program; try again when that has finished"),
    "53100": _FULL,
    "25006": (UnusableDatabaseError, "is read-only"),
    "XX001": _DAMAGED,
}


@contextmanager
def translating(display_name: str, secrets: Sequence[str] = ()) -> Iterator[None]:
    """Turn the errors of SQLAlchemy, the drivers and Optuna's storage into one line free of `secrets`."""
    try:
        yield
    except Exception as error:
        if not _is_from_storage(error):
            raise
        # The original is left out of tracebacks, since it may quote a password.
        raise _translated(error, display_name, secrets) from None


def _is_from_storage(error: BaseException) -> bool:
    kind = type(error)
    return (
        isinstance(error, SQLAlchemyError | sqlite3.Error)
        or kind.__module__.partition(".")[0] == "psycopg"
        or (kind.__module__, kind.__name__) == ("optuna.exceptions", "StorageInternalError")
    )


def _translated(error: BaseException, display_name: str, secrets: Sequence[str]) -> ZpdesignError:
    if isinstance(error.__cause__, ZpdesignError):
        return error.__cause__  # One of our column types refused a value.
    while error.__cause__ is not None and _is_from_storage(error.__cause__):
        error = error.__cause__
    code = getattr(error, "sqlite_errorname", None) or getattr(error, "sqlstate", None) or ""
    for prefix, (kind, cause) in _CAUSES.items():
        if code.startswith(prefix):
            return kind(f"database {display_name} {cause}")
    detail = str(error)
    if "invalid connection option" in detail:
        # The supposed option may be the tail of a password with an "&" in it.
        return InputError(f"database URL of {display_name} must have only PostgreSQL's options after '?'")
    for secret in sorted(secrets, key=len, reverse=True):
        detail = detail.replace(secret, "***")
    first_line = " ".join(detail.strip().partition("\n")[0].split())
    return StoreError(f"database {display_name} failed: {first_line or type(error).__name__}")
