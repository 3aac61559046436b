"""Dump, load and merge stores, duplicating nothing and losing nothing."""

from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace

from results_db.counts import write_counts
from results_db.designs.error_rates import refresh_proven_rates
from results_db.designs.naming import unite_annotations
from results_db.designs.writing import write_designs
from results_db.matrices import write_matrix
from results_db.store import Store, memory_store
from results_db.transfer.dump_reading import Content, content_of, decode
from results_db.transfer.dump_writing import encode, read_document
from results_db.transfer.study_merging import merge_studies

COUNTED = ("designs", "evaluations", "studies", "trials", "matrices", "counts")


def dump(store: Store, *, designs: Sequence[str] | None = None, trials: bool = True) -> bytes:
    """The store as JSON, the same bytes for the same content.

    With `designs`, only those, with their evaluations, matrices, counts and the studies that found them.
    """
    with store.database.reading() as connection:
        return encode(read_document(connection, designs, trials=trials))


def load(store: Store, data: bytes, reserved: Mapping[str, str] | None = None) -> dict[str, int]:
    """Add a dump, plain or gzip, wholly or not at all. Count what was new or further along, by `COUNTED`.

    `reserved` maps names to the id of the one design that may arrive under each.
    """
    return _write(store, checked_content(decode(data)), reserved or {})


def restored(*dumps: bytes) -> Store:
    """A store in memory with dumps that this program wrote. It needs neither pydantic nor SciPy, so it is quick."""
    store = memory_store()
    for data in dumps:
        _write(store, content_of(decode(data)), {}, prove=False)
    return store


def merge(store: Store, source: Store, reserved: Mapping[str, str] | None = None) -> dict[str, int]:
    """Add all of `source`, which is only read, as `load` would add its dump."""
    with source.database.reading() as connection:
        document = read_document(connection, None, trials=True)
    return _write(store, checked_content(document), reserved or {})


def checked_content(document: object) -> Content:
    from results_db.transfer.dump_shape import checked_document

    return content_of(checked_document(document))


def _write(store: Store, content: Content, reserved: Mapping[str, str], *, prove: bool = True) -> dict[str, int]:
    if any(study.history for study in content.studies):
        store.check_writable()
        store.optuna_storage()  # Makes Optuna's tables, or checks their version.
    with ExitStack() as locks, store.database.writing() as connection:
        names, added = merge_studies(
            connection, content.studies, lambda name: locks.enter_context(store.studies.lock(name))
        )
        arrivals = content.designs
        if any(theirs != ours for theirs, ours in names.items()):
            arrivals = [replace(a, studies={names.get(name, name) for name in a.studies}) for a in arrivals]
        added.update(write_designs(connection, arrivals))
        unite_annotations(connection, arrivals, rename=True, reserved=reserved)
        added["matrices"] = sum(write_matrix(connection, row) for row in content.matrices)
        added["counts"] = write_counts(connection, content.counts)
        if prove:
            simulated = [row["id"] for row in content.matrices] + [row["matrix"] for row in content.counts]
            refresh_proven_rates(connection, simulated)
    return {kind: added[kind] for kind in COUNTED}
