"""Remove designs, a study, matrices or counts, with all that hangs on them, in one transaction."""

from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from typing import Any

from sqlalchemy import Column, Connection, Row, delete, exists, select, update

from results_db import tables
from results_db.designs import pareto
from results_db.designs.collection import read_designs, resolve
from results_db.designs.error_rates import refresh_designs
from results_db.records import CountRecord, DesignRecord
from results_db.rows import count_row, to_record
from results_db.store import Store
from results_db.tables import counts, descriptions, designs, matrices, studies, study_designs
from results_db.transfer.trial_tables import TrialTables
from results_db.values import batches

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
class Removal:
    """All that goes. `matrices` gives the length of each by its id. `won` names the studies that lose their winner."""

    designs: list[DesignRecord] = field(default_factory=list)
    matrices: dict[str, int] = field(default_factory=dict)
    counts: list[CountRecord] = field(default_factory=list)
    won: list[str] = field(default_factory=list)


def remove(store: Store, selection: Selection, *, dry_run: bool) -> Removal:
    """Refused while the study, or a study that found one of the designs, is running.

    A design takes its matrices along, and a matrix its counts unless another design still has it. A study
    takes the designs that it alone stored, except its winner and those with a name, tag, note or matrix.
    """
    database = store.database
    with ExitStack() as locks, database.reading() if dry_run else database.writing() as connection:
        numbers = [resolve(connection, id) for id in selection.designs]
        finders = {row.word for row in _rows(connection, study_designs.c.design, numbers)}
        if selection.study is not None:
            finders.add(selection.study)
            numbers += _found_only_by(connection, selection.study)
        for name in sorted(finders):
            locks.enter_context(store.studies.lock(name))
        removal = _consequences(connection, numbers, selection)
        if not dry_run:
            _carry_out(connection, numbers, selection, removal)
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


def _consequences(connection: Connection, numbers: list[int], selection: Selection) -> Removal:
    records = read_designs(connection, numbers)
    lifted = _rows(connection, matrices.c.design, numbers) + _rows(connection, matrices.c.id, selection.matrices)
    lengths = {row.id: row.length for row in lifted}
    shared = {row.id for row in _rows(connection, matrices.c.id, lengths) if row not in lifted}
    streams = _rows(connection, counts.c.matrix, {*lengths, *selection.matrices} - shared)
    return Removal(
        designs=records,
        matrices=lengths,
        counts=[*selection.counts, *(to_record(CountRecord, row._mapping) for row in streams)],
        won=sorted(row.name for row in _rows(connection, studies.c.best, [record.id for record in records])),
    )


def _carry_out(connection: Connection, numbers: list[int], selection: Selection, removal: Removal) -> None:
    touched = {*removal.matrices, *(record.matrix for record in removal.counts)}
    simulated = {row.design for row in _rows(connection, matrices.c.id, touched)}
    divisions = {row.division for row in _rows(connection, designs.c.number, numbers)}
    _delete(connection, counts.c.stream, [count_row(record)["stream"] for record in removal.counts])
    _delete(connection, matrices.c.id, selection.matrices)
    pareto.release(connection, numbers)
    for table in (matrices, *_PARTS_OF_A_DESIGN):
        _delete(connection, table.c.design, numbers)
    _delete(connection, designs.c.number, numbers)
    connection.execute(update(studies).where(studies.c.name.in_(removal.won)).values(best=None))
    if selection.study is not None:
        _delete(connection, study_designs.c.word, [selection.study])
        _delete(connection, studies.c.name, [selection.study])
        _delete(connection, tables.jobs.c.id, [selection.job])
        TrialTables(connection).delete(selection.study)
    pareto.settle(connection, divisions, [])
    refresh_designs(connection, simulated)
