"""Opening the user's database and the shipped catalogue, and finding a design in either."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from importlib.resources import files
from pathlib import Path

from results_db import transfer
from results_db.errors import MissingDatabaseError
from results_db.records import DesignRecord
from results_db.store import Store, memory_store, open_store
from search_spaces.errors import NotFoundError

Database = str | Path | Store | None
"""A path, a URL or an open store. None means `$ZPDESIGN_DB`, else `zpdesign.db`."""

CATALOGUE_FILE = "catalogue/designs.json.gz"


def location(db: str | Path | None) -> str | Path:
    return db or os.environ.get("ZPDESIGN_DB") or "zpdesign.db"


@contextmanager
def opened(db: Database, *, create: bool = False) -> Iterator[Store]:
    if isinstance(db, Store):
        yield db
    else:
        with open_store(location(db), create=create) as store:
            yield store


@contextmanager
def opened_or_empty(db: Database) -> Iterator[Store]:
    """For listings: the default database is empty until first used, but one that was named must exist."""
    if isinstance(db, Store):
        yield db
        return
    try:
        store = open_store(location(db))
    except MissingDatabaseError:
        if db is not None:
            raise
        store = memory_store()
    with store:
        yield store


@cache
def catalogue_store() -> Store:
    """The shipped designs, in memory. Nothing writes to it."""
    store = memory_store()
    if (data := files("design") / CATALOGUE_FILE).is_file():
        transfer.load(store, data.read_bytes())
    return store


def _find(reference: str, db: Database, stack: ExitStack) -> tuple[Store, DesignRecord, bool]:
    """The store that has a design, its record, and whether that store is the catalogue."""
    store, where = None, " in the database or the catalogue"
    try:
        store = stack.enter_context(opened(db))
        return store, store.designs.get(reference), False
    except NotFoundError as error:
        where = f": {error}" if isinstance(error, MissingDatabaseError) else where
    try:
        record = catalogue_store().designs.get(reference)
    except NotFoundError:
        raise NotFoundError(f"no design has the id or name {reference[:80]!r}{where}") from None
    with suppress(NotFoundError):
        if store is not None:
            return store, store.designs.get(record.id), False
    return catalogue_store(), record, True


@contextmanager
def holding(reference: str, db: Database) -> Iterator[tuple[Store, DesignRecord]]:
    """The design with this id, id prefix or name, and the store that has it: the user's, else the catalogue."""
    with ExitStack() as stack:
        yield _find(reference, db, stack)[:2]


@contextmanager
def owning(reference: str, db: Database) -> Iterator[tuple[Store, DesignRecord]]:
    """Like `holding`, for a change: a catalogue design is first copied into the user's database."""
    with ExitStack() as stack:
        store, record, shipped = _find(reference, db, stack)
        if shipped:
            store = stack.enter_context(opened(db, create=True))
            transfer.load(store, transfer.dump(catalogue_store(), designs=[record.id], trials=False))
        yield store, record
