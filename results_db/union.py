"""A query of a user's store and a small second one as if they were one. A design in both is the user's."""

from dataclasses import replace

from results_db.designs.naming import unite_annotations
from results_db.designs.writing import Arrival, write_designs
from results_db.records import DesignQuery, DesignRecord
from results_db.store import Store, memory_store


def _only_in_second(own: Store, second: Store, query: DesignQuery) -> list[DesignRecord]:
    whole = replace(query, limit=None, offset=0)
    theirs = second.designs.find(whole)
    shared = {each.id for each in own.designs.find(replace(whole, pareto=False, ids=tuple(each.id for each in theirs)))}
    return [each for each in theirs if each.id not in shared]


def _arranged(records: list[DesignRecord], query: DesignQuery) -> list[DesignRecord]:
    """The page of these records that a store would give."""
    arrivals, by_id = [Arrival.of(each, [each.evaluation], []) for each in records], {each.id: each for each in records}
    page = DesignQuery(**{name: getattr(query, name) for name in ("pareto", "sort", "first", "limit", "offset")})
    with memory_store() as store:
        with store.database.writing() as connection:
            write_designs(connection, arrivals)
            unite_annotations(connection, arrivals if query.sort.endswith("name") else [], rename=True, reserved={})
        return [by_id[each.id] for each in store.designs.find(page)]


def find_in_both(own: Store, second: Store, query: DesignQuery) -> list[DesignRecord]:
    """The second store's matches can push the user's only so many places down, so few of those need be read."""
    theirs = _only_in_second(own, second, query)
    skipped = 0 if query.pareto else max(query.offset - len(theirs), 0)
    needed = None if query.pareto or query.limit is None else query.offset - skipped + query.limit
    ours = own.designs.find(replace(query, limit=needed, offset=skipped))
    return _arranged(ours + theirs, replace(query, offset=query.offset - skipped))


def count_in_both(own: Store, second: Store, query: DesignQuery) -> int:
    if query.pareto:
        return len(find_in_both(own, second, replace(query, limit=None, offset=0)))
    return own.designs.count(query) + len(_only_in_second(own, second, query))
