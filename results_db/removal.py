"""Remove designs, a study, matrices or counts, with all that hangs on them, in one transaction."""

from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Column, Connection, Row, delete, exists, select, update

from results_db import tables
from results_db.counts import write_counts
from results_db.designs import pareto
from results_db.designs.collection import read_designs, resolve
from results_db.designs.error_rates import refresh_designs
from results_db.records import CountRecord, DesignRecord
from results_db.rows import count_row, to_record
from results_db.shipped import Shipped
from results_db.store import Store
from results_db.tables import counts, descriptions, designs, matrices, studies, study_designs
from results_db.transfer.trial_tables import TrialTables
from results_db.uses import Affected
from results_db.values import batches
from search_spaces.errors import InputError

_PARTS_OF_A_DESIGN = (tables.tags, tables.other_names, study_designs, tables.evaluations, descriptions)


@dataclass(frozen=True)
class Selection:
    """Designs and matrices by their ids. `job` is the id of the study's ended job, if it has one."""

    designs: Sequence[str] = ()
    study: str | None = None
    job: str | None = None
    matrices: Sequence[str] = ()
    counts: Sequence[CountRecord] = ()


@dataclass(frozen=True)
class RemovedMatrix:
    """`designs` lose it, and `studies` validated it."""

    length: int
    designs: list[str]
    studies: list[str]


@dataclass(frozen=True)
class Removal:
    """All that goes, without the catalogue's share of it. `won` names the studies that lose their winner."""

    designs: list[DesignRecord]
    matrices: dict[str, RemovedMatrix]
    counts: list[CountRecord]
    won: list[str]


@dataclass(frozen=True)
class _Rows:
    """What leaves the tables: designs by their numbers, the rows of matrices, and streams."""

    designs: list[int]
    matrices: list[Row[Any]]
    counts: list[CountRecord]


def remove(store: Store, selection: Selection, shipped: Shipped, *, dry_run: bool) -> Removal:
    """Refused if running or queued work uses any of it, or if all of it is the catalogue's.

    A design takes its matrices along, and a matrix its counts unless another design still has it. A study
    takes the designs that it alone stored, except its winner and those with a name, tag, note or matrix.
    A stream that continues one of the catalogue's goes back to that.
    """
    database = store.database
    with ExitStack() as locks, database.reading() if dry_run else database.writing() as connection:
        rows = _select(connection, selection, shipped)
        removal = _describe(connection, rows, shipped)
        if (selection.matrices or selection.counts) and not (removal.matrices or removal.counts):
            subject = f"matrix {selection.matrices[0]}" if selection.matrices else "every such point"
            raise InputError(f"{subject} is the catalogue's, which cannot be changed")
        owners = _owners(connection, rows)
        affected = _affected(connection, rows, selection, owners)
        store.uses.check_unused(connection, affected)
        for name in sorted(affected.studies):
            locks.enter_context(store.studies.lock(name))
        if not dry_run:
            _carry_out(connection, rows, selection, removal.won, shipped.starts_of(selection.counts).values())
            refresh_designs(connection, owners)
    return removal


def _rows(connection: Connection, key: Column[Any], values: Iterable[Any]) -> list[Row[Any]]:
    columns = [column for column in key.table.c if column is not matrices.c.data]
    return [row for batch in batches(values) for row in connection.execute(select(*columns).where(key.in_(batch)))]


def _delete(connection: Connection, key: Column[Any], values: Iterable[Any]) -> None:
    for batch in batches(values):
        connection.execute(delete(key.table).where(key.in_(batch)))


def _found_only_by(connection: Connection, name: str) -> list[int]:
    number, links = designs.c.number, study_designs.c
    unwanted = (
        select(number)
        .join(descriptions)
        .where(
            number.in_(select(links.design).where(links.word == name)),
            designs.c.created >= select(studies.c.created).where(studies.c.name == name).scalar_subquery(),
            designs.c.name.is_(None),
            descriptions.c.notes == "",
            ~exists().where(links.design == number, links.word != name),
            ~exists().where(tables.tags.c.design == number),
            ~exists().where(matrices.c.design == number),
            ~exists().where(studies.c.best == designs.c.id),
        )
    )
    return list(connection.scalars(unwanted.order_by(designs.c.id)))


def _ids(connection: Connection, numbers: Iterable[int]) -> dict[int, str]:
    return {row.number: row.id for row in _rows(connection, designs.c.number, set(numbers))}


def _own(connection: Connection, lifted: list[Row[Any]], shipped: Shipped) -> list[Row[Any]]:
    owners = _ids(connection, (row.design for row in lifted))
    return [row for row in lifted if not shipped.has_matrix(owners[row.design], row.id)]


def _select(connection: Connection, selection: Selection, shipped: Shipped) -> _Rows:
    numbers = [resolve(connection, id) for id in selection.designs]
    if selection.study is not None:
        numbers += _found_only_by(connection, selection.study)
    lifted = _rows(connection, matrices.c.design, numbers)
    lifted += _own(connection, _rows(connection, matrices.c.id, selection.matrices), shipped)
    ids = {*selection.matrices, *(row.id for row in lifted)}
    staying = {row.id for row in _rows(connection, matrices.c.id, ids) if row not in lifted}
    streams = [to_record(CountRecord, row._mapping) for row in _rows(connection, counts.c.matrix, ids - staying)]
    return _Rows(numbers, lifted, [*selection.counts, *streams])


def _describe(connection: Connection, rows: _Rows, shipped: Shipped) -> Removal:
    records, own = read_designs(connection, rows.designs), _own(connection, rows.matrices, shipped)
    owners = _ids(connection, (row.design for row in own))
    outcomes = connection.execute(select(studies.c.name, studies.c.outcome).order_by(studies.c.name)) if own else ()
    validated = {name: (outcome.get("validation") or {}).get("matrix") for name, outcome in outcomes}
    lost = {
        row.id: RemovedMatrix(
            row.length,
            sorted({owners[other.design] for other in own if other.id == row.id}),
            [name for name, matrix in validated.items() if matrix == row.id],
        )
        for row in own
    }
    won = sorted(row.name for row in _rows(connection, studies.c.best, [record.id for record in records]))
    return Removal(records, lost, shipped.own(rows.counts), won)


def _owners(connection: Connection, rows: _Rows) -> set[int]:
    """The designs that lose a matrix or counts."""
    simulated = _rows(connection, matrices.c.id, {record.matrix for record in rows.counts})
    return {row.design for row in rows.matrices + simulated}


def _affected(connection: Connection, rows: _Rows, selection: Selection, owners: set[int]) -> Affected:
    finders = {row.word for row in _rows(connection, study_designs.c.design, {*rows.designs, *owners})}
    return Affected(
        designs=sorted(_ids(connection, rows.designs).values()),
        matrices=sorted({*selection.matrices, *(record.matrix for record in rows.counts)}),
        owners=sorted(_ids(connection, owners).values()),
        studies=finders | ({selection.study} if selection.study is not None else set()),
    )


def _carry_out(
    connection: Connection, rows: _Rows, selection: Selection, won: list[str], restored: Iterable[CountRecord]
) -> None:
    divisions = {row.division for row in _rows(connection, designs.c.number, rows.designs)}
    _delete(connection, counts.c.stream, [count_row(record)["stream"] for record in rows.counts])
    write_counts(connection, map(count_row, restored))
    _delete(connection, matrices.c.number, [row.number for row in rows.matrices])
    pareto.release(connection, rows.designs)
    for table in _PARTS_OF_A_DESIGN:
        _delete(connection, table.c.design, rows.designs)
    _delete(connection, designs.c.number, rows.designs)
    connection.execute(update(studies).where(studies.c.name.in_(won)).values(best=None))
    if selection.study is not None:
        _delete(connection, study_designs.c.word, [selection.study])
        _delete(connection, studies.c.name, [selection.study])
        _delete(connection, tables.jobs.c.id, [selection.job])
        TrialTables(connection).delete(selection.study)
    pareto.settle(connection, divisions, [])
