"""The designs of a store."""

import re
import reprlib
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from sqlalchemy import Connection, Integer, Table, bindparam, delete, select

from results_db import tables
from results_db.designs import pareto
from results_db.designs.naming import name_owner, names_of, set_names, set_notes, unite_annotations
from results_db.designs.queries import count_matches, matching_numbers
from results_db.designs.writing import Arrival, link, write_designs
from results_db.engine.database import Database
from results_db.errors import StaleEditError
from results_db.records import DesignQuery, DesignRecord, EvaluationRecord
from results_db.rows import design_name, tag_set, to_record
from results_db.tables import descriptions, designs, evaluations
from results_db.values import MAX_NOTES, batches, text
from search_spaces.errors import InputError, NotFoundError
from search_spaces.field import digits_of
from search_spaces.protograph import Protograph

_CANDIDATES_SHOWN = 8

# Built once: making a statement costs more than running it.
_NUMBERS = bindparam("numbers", type_=Integer, expanding=True)
_IS_HEADLINE = (evaluations.c.design == designs.c.number) & (evaluations.c.position == designs.c.headline)
_WHOLE_DESIGNS = (
    select(
        *designs.c["number", "id", "p", "q", "family", "name", "created"],
        *descriptions.c["base", "punctured", "channel", "notes"],
        evaluations,
    )
    .select_from(designs.join(descriptions).join(evaluations, _IS_HEADLINE))
    .where(designs.c.number.in_(_NUMBERS))
)
_WORDS = {
    table: select(table.c.design, table.c.word).where(table.c.design.in_(_NUMBERS))
    for table in (tables.tags, tables.other_names, tables.study_designs)
}
_PREFIXED = (
    select(designs.c.number, designs.c.id)
    .where(designs.c.id.between(bindparam("first"), bindparam("last")))
    .order_by(designs.c.id)
    .limit(_CANDIDATES_SHOWN + 1)
)
_EVALUATIONS = select(evaluations).where(evaluations.c.design == bindparam("number")).order_by(evaluations.c.position)


class Designs:
    """Wherever a method takes a design, it may be an id, a name or a unique prefix of an id."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def add(self, record: DesignRecord, study: str | None = None) -> None:
        """Store what is new of a design. The first row order and family stay, as do all names and notes."""
        self.add_many([record], study)

    def add_many(self, records: Iterable[DesignRecord], study: str | None = None) -> None:
        """Add all the records or none."""
        studies = [] if study is None else [study]
        arrivals = [Arrival.of(record, [record.evaluation], studies) for record in records]
        for arrival in arrivals:
            text("notes", arrival.notes, MAX_NOTES)
        with self._database.writing() as connection:
            write_designs(connection, arrivals)
            unite_annotations(connection, arrivals, rename=False, reserved={})

    def get(self, reference: str) -> DesignRecord:
        with self._database.reading() as connection:
            return read_designs(connection, [resolve(connection, reference)])[0]

    def owner_of(self, name: str) -> str | None:
        """The id of the design that has exactly this name."""
        with self._database.reading() as connection:
            number = name_owner(connection, text("name", name))
            return connection.scalar(select(designs.c.id).where(designs.c.number == number))

    def find(self, query: DesignQuery) -> list[DesignRecord]:
        with self._database.reading() as connection:
            return read_designs(connection, matching_numbers(connection, query))

    def count(self, query: DesignQuery) -> int:
        """The number of matches, whatever the query's limit and offset."""
        with self._database.reading() as connection:
            return count_matches(connection, query)

    def evaluations(self, id: str) -> list[EvaluationRecord]:
        """Every evaluation of a design, in the order stored."""
        with self._database.reading() as connection:
            rows = connection.execute(_EVALUATIONS, {"number": resolve(connection, id)}).mappings()
            return [to_record(EvaluationRecord, row) for row in rows]

    def studies(self, id: str) -> list[str]:
        """The names of the studies that found a design, sorted."""
        links = tables.study_designs.c
        with self._database.reading() as connection:
            return sorted(connection.scalars(select(links.word).where(links.design == resolve(connection, id))))

    def annotate(
        self,
        id: str,
        *,
        name: str | None = None,
        add_tags: Iterable[str] = (),
        remove_tags: Iterable[str] = (),
        notes: str | None = None,
        seen: Mapping[str, Any] | None = None,
        lasting_name: str | None = None,
    ) -> DesignRecord:
        """Change the main name, tags or notes. None leaves one as it is; "" clears the notes, or every name.

        `seen` has the "name", "tags" or "notes" on which the change is based. It is refused if they differ now.
        A design that has the `lasting_name` keeps it.
        """
        added, removed = tag_set(add_tags), tag_set(remove_tags)
        with self._database.writing() as connection:
            number = resolve(connection, id)
            stored = connection.execute(select(designs).where(designs.c.number == number)).one()
            if seen:
                _check_fresh(read_designs(connection, [number])[0], seen)
            if name is not None:
                names = names_of(connection, number)
                chosen = [design_name(name), *(names if name in names else names[1:])] if name else []
                set_names(connection, number, chosen + [each for each in names if each == lasting_name])
            if notes is not None:
                set_notes(connection, number, text("notes", notes, MAX_NOTES))
            link(connection, tables.tags, {(number, tag) for tag in added})
            for batch in batches(removed):
                pareto.release(connection, [number])
                links = tables.tags.c
                connection.execute(delete(tables.tags).where(links.design == number, links.word.in_(batch)))
            pareto.settle(connection, [stored.division], [number])
            return read_designs(connection, [number])[0]

    def take_name(self, id: str, name: str) -> None:
        """Take one name from a design, if it has it."""
        with self._database.writing() as connection:
            number = resolve(connection, id)
            set_names(connection, number, [other for other in names_of(connection, number) if other != name])


def _check_fresh(record: DesignRecord, seen: Mapping[str, Any]) -> None:
    now: dict[str, Any] = {"name": record.name or "", "tags": list(record.tags), "notes": record.notes}
    if changed := {
        key: now[key] for key, old in seen.items() if now[key] != (sorted({*old}) if key == "tags" else old)
    }:
        raise StaleEditError(changed)


def resolve(connection: Connection, reference: str) -> int:
    """The `number` of the design meant. A name goes before a prefix, and never looks like a whole id."""
    named = name_owner(connection, text("design", reference))
    if named is not None:
        return named
    prefix = reference.lower()
    if re.fullmatch("[0-9a-f]{1,12}", prefix):
        matches = connection.execute(_PREFIXED, {"first": prefix.ljust(12, "0"), "last": prefix.ljust(12, "f")}).all()
        if len(matches) == 1:
            return matches[0].number
        if matches:
            shown = ", ".join(match.id for match in matches[:_CANDIDATES_SHOWN])
            more = " and more" if len(matches) > _CANDIDATES_SHOWN else ""
            raise InputError(f"design id must match one design, but {reference!r} matches {shown}{more}")
    quoted = repr(reference) if len(reference) <= 200 else reprlib.repr(reference)
    raise NotFoundError(f"no design has the id or name {quoted}")


def words_of(connection: Connection, table: Table, numbers: Sequence[int]) -> defaultdict[int, list[str]]:
    """The tags, other names or studies of each of these designs, sorted."""
    words = defaultdict(list)
    for number, word in sorted(connection.execute(_WORDS[table], {"numbers": numbers})):
        words[number].append(word)
    return words


def read_designs(connection: Connection, numbers: Sequence[int]) -> list[DesignRecord]:
    """The records of these designs, in the same order."""
    records = {}
    for batch in batches(numbers):
        tags, names = (words_of(connection, table, batch) for table in (tables.tags, tables.other_names))
        for row in connection.execute(_WHOLE_DESIGNS, {"numbers": batch}).mappings():
            records[row["number"]] = DesignRecord(
                protograph=Protograph(row["base"], row["punctured"], digits_of(row["p"], row["q"])),
                evaluation=to_record(EvaluationRecord, row),
                tags=tuple(tags[row["number"]]),
                other_names=tuple(names[row["number"]]),
                **{key: row[key] for key in ("id", "p", "family", "channel", "name", "notes", "created")},
            )
    return [records[number] for number in numbers]
