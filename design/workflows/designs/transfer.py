"""Dumping, loading and merging databases."""

import gzip
from pathlib import Path

from design.text.decoding import read_bytes
from design.text.output import check_writable, write_file
from design.workflows.designs.database import Database, catalogue_names, opened
from results_db.errors import MissingDatabaseError
from results_db.records import DesignQuery
from results_db.store import Store, memory_store
from results_db.transfer import loading
from search_spaces.errors import InputError

MAX_DUMP_BYTES = 2 << 30
_OTHER_FORMATS = (".db", ".sqlite", ".sqlite3", ".sql", ".csv", ".tsv", ".xlsx", ".xml", ".toml", ".yaml", ".yml")
_OTHER_PACKINGS = (".zip", ".tar", ".tgz", ".bz2", ".xz", ".zst", ".7z")


def _reserved(store: Store) -> dict[str, str]:
    """What arrives may not change what a catalogue name means. An empty database takes all as it was."""
    return catalogue_names() if store.designs.count(DesignQuery()) else {}


def dump_database(output: str | Path | None = None, *, force: bool = False, db: Database = None) -> bytes:
    """Everything in the database, as the bytes of a JSON document.

    Args:
        output: A file to write it to, which is compressed if its name ends in .gz.

    Example:
        >>> import zpdesign
        >>> stored = zpdesign.add([[4, 2]], p=7, channel="gaussian", db="mine.db")
        >>> stored.id.encode() in zpdesign.dump_database(db="mine.db")
        True
    """
    suffix = Path(output or "").suffix.lower()
    if suffix in _OTHER_FORMATS + _OTHER_PACKINGS:
        raise InputError(f"output must end in .json or .json.gz, since a dump is JSON, not in {suffix}")
    if output is not None:
        check_writable(output, force=force)
    with opened(db) as store:
        data = loading.dump(store)
    if output is not None:
        write_file(output, gzip.compress(data, mtime=0) if suffix == ".gz" else data, force=force)
    return data


def load_dump(path: str | Path, *, db: Database = None) -> dict[str, int]:
    """Add the contents of a dump to the database, and return how many things of each kind were new.

    Args:
        path: A file that `dump_database` wrote.

    Example:
        >>> import zpdesign
        >>> stored = zpdesign.add([[4, 2]], p=7, channel="gaussian", db="mine.db")
        >>> data = zpdesign.dump_database("mine.json.gz", db="mine.db")
        >>> zpdesign.load_dump("mine.json.gz", db="copy.db")["designs"]
        1
    """
    data = read_bytes(path, MAX_DUMP_BYTES)
    try:
        with opened(db) as store:
            return loading.load(store, data, _reserved(store))
    except MissingDatabaseError:
        with memory_store() as rehearsal:  # a bad dump must not leave a new database behind
            loading.load(rehearsal, data)
    with opened(db, create=True) as store:
        return loading.load(store, data)


def merge_databases(source: str | Path, *, db: Database = None) -> dict[str, int]:
    """Add the contents of another database, and return how many things of each kind were new.

    Args:
        source: The path or URL of the other database, which stays as it is.

    Example:
        >>> import zpdesign
        >>> stored = zpdesign.add([[4, 2]], p=7, channel="gaussian", db="mine.db")
        >>> zpdesign.merge_databases("mine.db", db="ours.db")["designs"]
        1
    """
    with opened(source, untouched=True) as other, opened(db, create=True) as store:
        return loading.merge(store, other, _reserved(store))
