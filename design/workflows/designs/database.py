"""Opening the user's database and the shipped catalogue, and finding a design in either."""

import gzip
import json
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from importlib.resources import files
from pathlib import Path

from results_db.designs.naming import stem
from results_db.errors import MissingDatabaseError
from results_db.records import DesignRecord
from results_db.shipped import Shipped
from results_db.store import Store, memory_store, open_store
from results_db.transfer import loading
from search_spaces.errors import InputError, NotFoundError

Database = str | Path | Store | None
"""A path, a URL or an open store. None means `$ZPDESIGN_DB`, else `zpdesign.db`."""

CATALOGUE_FILE = "catalogue/designs.json.gz"


def location(db: str | Path | None) -> str | Path:
    return db or os.environ.get("ZPDESIGN_DB") or "zpdesign.db"


@contextmanager
def opened(db: Database, *, create: bool = False, untouched: bool = False) -> Iterator[Store]:
    if isinstance(db, Store):
        yield db
    else:
        with open_store(location(db), create=create, untouched=untouched) as store:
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


def _catalogue_data() -> bytes:
    return (files("design") / CATALOGUE_FILE).read_bytes()


@cache
def catalogue_store() -> Store:
    """The shipped designs, in memory. Nothing writes to it."""
    return loading.restored(_catalogue_data())


def shipped() -> Shipped:
    return Shipped(catalogue_store())


@cache
def catalogue_names() -> dict[str, str]:
    """The id of each shipped design by its name, which is much quicker than loading them."""
    return {entry["name"]: entry["id"] for entry in json.loads(gzip.decompress(_catalogue_data()))["designs"]}


def check_name(name: str, identity: str, db: Database) -> None:
    """Refuse a name that means another design, in the user's database or else in the catalogue."""
    owner, where = None, ""
    with suppress(MissingDatabaseError), opened(db) as store:
        owner = store.designs.owner_of(name)
    if owner is None:
        owner, where = catalogue_names().get(name), " in the catalogue"
    if owner not in (None, identity):
        raise InputError(f"name must be free, and {name!r} belongs to design {owner}{where}")


def catalogue_name(identity: str) -> str | None:
    return next((name for name, each in catalogue_names().items() if each == identity), None)


def adopt(store: Store, identity: str) -> None:
    """Add all that the catalogue has on a design, if it has anything."""
    if catalogue_name(identity):
        loading.load(store, _dump_of(identity, catalogue_store(), store))


def _dump_of(identity: str, source: Store, user: Store) -> bytes:
    """The user's copy has the catalogue's name once it is adopted. From then on its tags are the user's to choose."""
    data = loading.dump(source, designs=[identity], trials=False)
    if source is user or not has_design(user, identity):
        return data
    copy = user.designs.get(identity)
    if catalogue_name(identity) not in {stem(name) for name in (copy.name, *copy.other_names) if name}:
        return data
    document = json.loads(data)
    document["designs"][0]["tags"] = []
    return json.dumps(document).encode()


def _find(reference: str, db: Database, stack: ExitStack) -> tuple[list[Store], str]:
    """The stores that have a design, and its id. The store whose word the reference is comes first."""
    store, where = None, " in the database or the catalogue"
    try:
        store = stack.enter_context(opened(db))
        record = store.designs.get(reference)
    except NotFoundError as error:
        where = f": {error}" if isinstance(error, MissingDatabaseError) else where
    else:
        if catalogue_names().get(reference) == record.id:
            return [catalogue_store(), store], record.id
        is_shipped = reference not in (record.name, *record.other_names) and record.id in catalogue_names().values()
        return [store, catalogue_store()] if is_shipped else [store], record.id
    try:
        identity = catalogue_store().designs.get(reference).id
    except NotFoundError:
        raise NotFoundError(f"no design has the id or name {reference[:80]!r}{where}") from None
    return [catalogue_store(), *([store] if store and has_design(store, identity) else [])], identity


def has_design(store: Store, identity: str) -> bool:
    with suppress(NotFoundError):
        return bool(store.designs.get(identity))
    return False


@contextmanager
def holding(reference: str, db: Database) -> Iterator[tuple[Store, DesignRecord]]:
    """The design with this id, id prefix or name, and a store to read it from.

    The user's copy of a catalogue design may know less than the catalogue, so it is read from both at once.
    """
    with ExitStack() as stack:
        stores, identity = _find(reference, db, stack)
        store = stores[0]
        if len(stores) > 1:
            (user,) = (source for source in stores if source is not catalogue_store())
            store = stack.enter_context(loading.restored(*(_dump_of(identity, source, user) for source in stores)))
        yield store, store.designs.get(identity)


@contextmanager
def owning(reference: str, db: Database) -> Iterator[tuple[Store, DesignRecord]]:
    """Like `holding`, for a change: what the catalogue has on the design is first added to the user's database."""
    with ExitStack() as stack:
        stores, identity = _find(reference, db, stack)
        record, store = stores[0].designs.get(identity), stack.enter_context(opened(db, create=True))
        if len(stores) > 1 or not has_design(store, identity):
            adopt(store, identity)
        yield store, record
