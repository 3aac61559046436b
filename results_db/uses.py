"""What running and queued work uses, which cannot be removed meanwhile."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from sqlalchemy import Connection, select

from results_db.engine.database import Database
from results_db.engine.locks import Locks, Share
from results_db.errors import ConflictError
from results_db.jobs import ACTIVE
from results_db.tables import jobs


@dataclass(frozen=True)
class Use:
    """One piece of work says here what it uses, stored yet or not, before it reads it."""

    _database: Database
    _share: Share

    def design(self, id: str) -> None:
        self._keep(f"design {id}")

    def matrices_of(self, design_id: str) -> None:
        """A design, and all its matrices with their counts."""
        self._keep(f"design {design_id}", f"matrices of {design_id}")

    def matrix(self, id: str) -> None:
        """A matrix and its counts."""
        self._keep(f"matrix {id}")

    def _keep(self, *names: str) -> None:
        with self._database.translating_errors():
            for name in names:
                self._share(name)
        with self._database.writing():  # a removal that looked before the shares were taken has now ended
            pass


@dataclass(frozen=True)
class Affected:
    """The ids and names of what a removal touches.

    `matrices` go or lose counts, and `owners` are their designs. `studies` go, or found one of all those designs.
    """

    designs: Collection[str]
    matrices: Collection[str]
    owners: Collection[str]
    studies: Collection[str]


class Uses:
    def __init__(self, database: Database, locks: Locks) -> None:
        self._database = database
        self._locks = locks

    @contextmanager
    def begin(self) -> Iterator[Use]:
        """What the block uses stays until the block or the process ends."""
        with self._locks.sharing() as share:
            yield Use(self._database, share)

    def check_unused(self, connection: Connection, affected: Affected) -> None:
        """Refuse a removal, within its transaction. A running study is guarded by its own lock as well."""
        for job in connection.execute(select(*jobs.c["kind", "state", "request"]).where(jobs.c.state.in_(ACTIVE))):
            design, matrix = job.request.get("design"), job.request.get("matrix")
            if job.kind == "study" and job.request["name"] in affected.studies:
                raise ConflictError(f"study {job.request['name']!r} is {job.state}; cancel it first")
            if design in affected.designs or matrix in affected.matrices:
                subject = f"design {design}" if design in affected.designs else f"matrix {matrix}"
                raise ConflictError(f"{subject} has a {job.kind} job that is {job.state}; cancel that first")
        subjects = {f"design {id}": f"design {id}" for id in affected.designs}
        subjects |= {f"matrix {id}": f"matrix {id}" for id in affected.matrices}
        subjects |= {f"matrices of {id}": f"design {id}" for id in affected.owners}
        for name, subject in subjects.items():
            if self._locks.is_shared(name):
                raise ConflictError(f"{subject} is in use by work that is running; wait for that to end, or stop it")
