"""Dumping, loading and merging databases."""

import gzip
from pathlib import Path

from design.text.decoding import read_bytes
from design.text.output import check_writable, write_file
from design.workflows.database import Database, opened
from results_db import transfer
from results_db.errors import MissingDatabaseError
from results_db.store import memory_store

MAX_DUMP_BYTES = 2 << 30


def dump_database(output: str | Path | None = None, *, force: bool = False, db: Database = None) -> bytes:
    """Everything in the database as JSON, written to `output` if given, compressed if that ends in .gz."""
    if output is not None:
        check_writable(output, force=force)
    with opened(db) as store:
        data = transfer.dump(store)
    if output is not None:
        write_file(output, gzip.compress(data, mtime=0) if str(output).endswith(".gz") else data, force=force)
    return data


def load_dump(path: str | Path, *, db: Database = None) -> dict[str, int]:
    """Add a dump's contents. Returns how many things of each kind were new."""
    data = read_bytes(path, MAX_DUMP_BYTES)
    try:
        with opened(db) as store:
            return transfer.load(store, data)
    except MissingDatabaseError:
        with memory_store() as rehearsal:  # a bad dump must not leave a new database behind
            transfer.load(rehearsal, data)
    with opened(db, create=True) as store:
        return transfer.load(store, data)


def merge_databases(source: str | Path, *, db: Database = None) -> dict[str, int]:
    """Add another database's contents, leaving it unchanged. Returns how many things of each kind were new."""
    with opened(source) as other, opened(db, create=True) as store:
        return transfer.merge(store, other)
