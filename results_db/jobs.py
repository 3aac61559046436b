"""The bounded queue of a store. Jobs of one kind run one at a time, oldest first."""

import threading
import uuid
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, delete, func, insert, select, update

from results_db.engine.database import Database
from results_db.engine.locks import Locks, StillHeld
from results_db.errors import ConflictError
from results_db.tables import jobs
from results_db.values import now, text
from search_spaces.errors import NotFoundError, ZpdesignError

ACTIVE = ("queued", "running")
MAX_ATTEMPTS = 3
KEPT_JOBS = 200
"""How many ended jobs of each kind stay."""

_ALL_BUT_RESULT = [column for column in jobs.c if column.name != "result"]
_FRESH = {"state": "queued", "result": None, "error": None, "attempts": 0, "owner": None}


class QueueFullError(ZpdesignError):
    """As many jobs of this kind are waiting as may."""


@dataclass(frozen=True)
class JobRecord:
    """`state` is queued, running, cancelled, failed or finished. `result` is None in listings.

    `owner` is new with each claim, so a worker that has lost a job can no longer write to it.
    `attempts` counts the claims that were not handed back.
    """

    id: str
    kind: str
    state: str
    request: dict[str, Any]
    progress: dict[str, Any]
    error: str | None
    attempts: int
    owner: str | None
    created: str
    updated: str
    result: Any = None


class Jobs:
    def __init__(self, database: Database, locks: Locks) -> None:
        self._database = database
        self._locks = locks

    def add(self, id: str, kind: str, request: dict[str, Any], capacity: int) -> JobRecord:
        """Queue a job. If its id is taken, an active job is returned as it is, and an ended one is replaced."""
        with self._database.writing() as connection:
            if connection.scalar(select(jobs.c.state).where(jobs.c.id == id)) not in ACTIVE:
                _check_room(connection, kind, capacity)
                ended = select(jobs.c.id).where(jobs.c.kind == kind, jobs.c.state.not_in(ACTIVE))
                old = connection.scalars(ended.order_by(jobs.c.updated.desc()).offset(KEPT_JOBS)).all()
                connection.execute(delete(jobs).where(jobs.c.id.in_([id, *old])))
                row = {"id": id, "kind": kind, "request": request, "progress": {}, "created": now(), "updated": now()}
                connection.execute(insert(jobs), row | _FRESH)
            return _read(connection, id)

    def get(self, id: str) -> JobRecord:
        with self._database.reading() as connection:
            return _read(connection, id)

    def find(
        self, kinds: Sequence[str], states: Sequence[str] = (), limit: int | None = None, offset: int = 0
    ) -> tuple[list[JobRecord], int]:
        """A page of jobs, newest first, and the number on all pages."""
        matching = [jobs.c.kind.in_(kinds), *([jobs.c.state.in_(states)] if states else [])]
        page = select(*_ALL_BUT_RESULT).where(*matching).order_by(jobs.c.created.desc(), jobs.c.id)
        with self._database.reading() as connection:
            rows = connection.execute(page.limit(limit).offset(offset)).mappings().all()
            total = connection.execute(select(func.count()).where(*matching)).scalar_one()
        return [JobRecord(**row) for row in rows], total

    def active_kinds(self) -> set[str]:
        with self._database.reading() as connection:
            return set(connection.scalars(select(jobs.c.kind).where(jobs.c.state.in_(ACTIVE))))

    def cancel(self, id: str) -> JobRecord:
        with self._database.writing() as connection:
            if (state := _read(connection, id).state) not in (*ACTIVE, "cancelled"):
                raise ConflictError(f"job {id} must be queued or running to be cancelled, not {state}")
            return _change(connection, id, state="cancelled", owner=None)

    def resume(self, id: str, capacity: int) -> JobRecord:
        """Queue a cancelled or failed job again, with its progress."""
        with self._database.writing() as connection:
            job = _read(connection, id)
            if job.state not in ("cancelled", "failed"):
                raise ConflictError(f"job {id} must be cancelled or failed to be resumed, not {job.state}")
            _check_room(connection, job.kind, capacity)
            return _change(connection, id, **_FRESH)

    def serving(self, kind: str, seconds: float) -> AbstractContextManager[StillHeld | None]:
        """Be the one worker of a kind until the block or the process ends. None if another still is."""
        return self._locks.attempt(f"worker {kind}", seconds)

    def claim(self, kind: str) -> JobRecord | None:
        """The next job, for the worker that is `serving`. To it, a running job is one whose worker died."""
        if kind not in self.active_kinds():
            return None
        waiting = select(jobs.c.id, jobs.c.attempts).where(jobs.c.kind == kind, jobs.c.state.in_(ACTIVE))
        with self._database.writing() as connection:
            for id, attempts in connection.execute(waiting.order_by(jobs.c.state.desc(), jobs.c.created)).all():
                if attempts < MAX_ATTEMPTS:
                    return _change(connection, id, state="running", attempts=attempts + 1, owner=uuid.uuid4().hex)
                error = f"its worker died {attempts} times, perhaps for lack of memory"
                _change(connection, id, state="failed", error=error, owner=None)
        return None

    def owns(self, claimed: JobRecord) -> bool:
        with self._database.reading() as connection:
            return connection.scalar(select(jobs.c.owner).where(jobs.c.id == claimed.id)) == claimed.owner

    def write(self, claimed: JobRecord, **changes: Any) -> bool:
        """Change a claimed job, and say whether it was still ours. A change of `state` gives it up."""
        ours = update(jobs).where(jobs.c.id == claimed.id, jobs.c.owner == claimed.owner)
        changes |= {"updated": now()} | ({"owner": None} if "state" in changes else {})
        with self._database.writing() as connection:
            return bool(connection.execute(ours.values(changes)).rowcount)

    @contextmanager
    def watching(self) -> Iterator[Callable[[], object]]:
        """A cheap function whose value changes with every commit to the database, by a job or by anyone else."""
        database, turn = self._database, threading.Lock()

        def snapshot() -> object:
            with database.translating_errors(), database.engine.connect() as connection:
                return connection.exec_driver_sql("SELECT pg_current_snapshot()::text").scalar()

        def data_version() -> object:
            with turn, database.translating_errors():
                return kept.execute("PRAGMA data_version").fetchall()

        if database.location.url is not None:
            yield snapshot
            return
        with database.engine.connect() as own:  # SQLite counts the commits of all connections but this one.
            kept: Any = own.connection.driver_connection
            yield data_version


def _read(connection: Connection, id: str) -> JobRecord:
    row = connection.execute(select(jobs).where(jobs.c.id == text("job id", id))).mappings().first()
    if row is None:
        raise NotFoundError(f"no job has the id {id[:80]!r}")
    return JobRecord(**row)


def _change(connection: Connection, id: str, **changes: Any) -> JobRecord:
    connection.execute(update(jobs).where(jobs.c.id == id).values(**changes, updated=now()))
    return _read(connection, id)


def _check_room(connection: Connection, kind: str, capacity: int) -> None:
    active = select(func.count()).where(jobs.c.kind == kind, jobs.c.state.in_(ACTIVE))
    if connection.execute(active).scalar_one() >= capacity:
        raise QueueFullError(f"the queue holds at most {capacity} {kind} jobs and is full: wait, or cancel one")
