"""The queue of long work, as the service sees it."""

import contextlib
import re
import uuid
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, get_args

from design.runtime.seeds import digest
from results_db.errors import ConflictError as ConflictError
from results_db.errors import StaleEditError as StaleEditError
from results_db.jobs import ACTIVE, JobRecord
from results_db.jobs import QueueFullError as QueueFullError
from results_db.store import Store
from search_spaces.errors import NotFoundError

Kind = Literal[
    "study",
    "simulation",
    "evaluation",
    "matrix",
    "plot",
    "recommendation",
    "comparison",
    "improvement",
    "vectors",
    "capacity",
]
State = Literal["queued", "running", "cancelled", "failed", "finished"]
JOB_KINDS: tuple[Kind, ...] = get_args(Kind)
CAPACITY = 32
"""Queued and running jobs of each kind."""

DATABASE_FAILED = "the database failed; the server's log says why"

_PLACES = re.compile(r"\w+://\S+|(?<![\w/])(?:~?/|[A-Za-z]:\\)[^\s'\"]*[/\\.][^\s'\"]*")


@dataclass(frozen=True)
class JobProgress:
    """`done` of `total` units of a stage are finished. `total` and `seconds_left` are null where not known."""

    stage: str = ""
    done: float = 0
    total: float | None = None
    detail: str = ""
    notes: list[str] = field(default_factory=list)
    seconds_left: float | None = None


@dataclass(frozen=True)
class Job:
    """Queued work. A finished job's `result` is what the command line prints as JSON; listings leave it null."""

    id: str
    kind: Kind
    state: State
    request: dict[str, Any]
    progress: JobProgress
    result: dict[str, Any] | None
    error: str | None
    created: str
    updated: str


def without_places(text: str) -> str:
    """A message with no path or address in it.

    >>> without_places("rate 1/2: cannot read '/srv/cache/x' from tcp://node:8786")
    "rate 1/2: cannot read '...' from ..."
    """
    return _PLACES.sub("...", text)


def _view(record: JobRecord) -> Job:
    shown: dict[str, Any] = {name: getattr(record, name) for name in Job.__annotations__}
    progress = JobProgress(**{key: value for key, value in record.progress.items() if key != "saved"})
    shown |= {"progress": progress, "result": None if record.kind == "plot" else record.result}
    return Job(**shown)


def _study_job_id(name: str) -> str:
    return digest("study", name)[:16]


@dataclass(frozen=True)
class JobQueue:
    """Requests must have been checked: see `requests`."""

    store: Store
    capacity: int = CAPACITY

    def submit(self, kind: Kind, request: dict[str, Any]) -> Job:
        """A study has one job, whatever its runs. A plot that was drawn before is not drawn again."""
        identity = digest(kind, request)[:16] if kind in ("matrix", "plot") else uuid.uuid4().hex[:16]
        if kind == "study":
            identity, earlier = _study_job_id(request["name"]), self.of_study(request["name"])
            # A worker keeps its study for a moment after a cancellation.
            if not (earlier and earlier.state in (*ACTIVE, "cancelled")) and self.store.studies.is_locked(
                request["name"]
            ):
                raise ConflictError(f"study {request['name']!r} is already running outside this service")
        if kind == "plot":
            with contextlib.suppress(NotFoundError):
                if (known := self.get(identity)).state in (*ACTIVE, "finished"):
                    return known
        job = _view(self.store.jobs.add(identity, kind, request, self.capacity))
        if kind == "study" and job.request | {"read": []} != request | {"read": []}:
            raise ConflictError(f"study {request['name']!r} is already {job.state} with other settings")
        return job

    def get(self, id: str) -> Job:
        return _view(self.store.jobs.get(id))

    def of_study(self, name: str) -> Job | None:
        try:
            return self.get(_study_job_id(name))
        except NotFoundError:
            return None

    def find(
        self, kinds: Sequence[str] = JOB_KINDS, states: Sequence[str] = (), limit: int | None = None, offset: int = 0
    ) -> tuple[list[Job], int]:
        """A page of jobs, newest first, and the number on all pages."""
        records, total = self.store.jobs.find(kinds, states, limit, offset)
        return list(map(_view, records)), total

    def cancel(self, id: str) -> Job:
        return _view(self.store.jobs.cancel(id))

    def resume(self, id: str) -> Job:
        return _view(self.store.jobs.resume(id, self.capacity))

    def picture(self, id: str) -> bytes:
        """What a finished plot job drew."""
        return self.store.jobs.get(id).result["picture"].encode("latin-1")
