"""The studies of a store, and the lock that gives each one owner."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

from sqlalchemy import insert, select, update

from results_db.engine.database import Database
from results_db.engine.locks import PATIENCE_SECONDS, Locks, StillHeld
from results_db.errors import ConflictError
from results_db.records import StudyRecord
from results_db.rows import study_row, to_record
from results_db.tables import studies
from results_db.values import fingerprint, label, now, text
from search_spaces.errors import NotFoundError


class Studies:
    def __init__(self, database: Database, locks: Locks) -> None:
        self._database = database
        self._locks = locks

    def get(self, name: str) -> StudyRecord:
        with self._database.reading() as connection:
            named = select(studies).where(studies.c.name == text("study name", name))
            row = connection.execute(named).mappings().first()
        if row is None:
            raise NotFoundError(f"no study has the name {name!r}")
        return to_record(StudyRecord, row)

    def all(self) -> list[StudyRecord]:
        """Every study, oldest first."""
        with self._database.reading() as connection:
            records = [to_record(StudyRecord, row) for row in connection.execute(select(studies)).mappings()]
        return sorted(records, key=lambda record: (record.created, record.name))

    def save(self, record: StudyRecord) -> StudyRecord:
        """Add or replace a study and return it as stored. The first `created` stays; `updated` is now."""
        row = study_row(record) | {"updated": now()}
        is_named = studies.c.name == record.name
        with self._database.writing() as connection:
            created = connection.scalar(select(studies.c.created).where(is_named))
            if created is None:
                origin = fingerprint(record.name, row["created"], record.settings)
                connection.execute(insert(studies), row | {"origin": origin})
            else:
                row["created"] = created
                connection.execute(update(studies).where(is_named).values(row))
        return to_record(StudyRecord, row)

    @contextmanager
    def lock(self, name: str) -> Iterator[Callable[[], bool]]:
        """Own a study, saved or not, until the block or the process ends.

        The block gets a function to call before each write. If the lock was lost it takes it again and returns
        True, since another owner may have come and gone. If another owner has it, it raises.
        """
        key = f"study {label('study name', name)}"
        with ExitStack() as held:

            def take() -> StillHeld:
                with self._database.translating_errors():
                    held.close()
                    if still_held := held.enter_context(self._locks.attempt(key, PATIENCE_SECONDS)):
                        return still_held
                raise ConflictError(f"study {name!r} is already running; wait for it to end, or stop it")

            still_held = take()

            def retake_if_lost() -> bool:
                nonlocal still_held
                if still_held():
                    return False
                still_held = take()
                return True

            yield retake_if_lost

    def is_locked(self, name: str) -> bool:
        with self._database.translating_errors():
            return self._locks.is_held(f"study {name}")
