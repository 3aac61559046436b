"""A process that runs the jobs of one kind. The first line of its input says how; the end of its input ends it.

Every workflow survives a kill, so that is also how a job is stopped: the process exits, which no kernel can
delay, and the supervisor starts another when there is work.
"""

import contextlib
import json
import os
import signal
import sys
import threading
import time
import traceback
from typing import TYPE_CHECKING, Any, NoReturn

from design.runtime.progress import Pace, Progress
from search_spaces.errors import ZpdesignError

if TYPE_CHECKING:
    from results_db.jobs import JobRecord
    from results_db.store import Store

MOST_SECONDS = {
    "capacity": 3600,
    "study": 48 * 3600,
    "simulation": 6 * 3600,
    "comparison": 6 * 3600,
    "improvement": 6 * 3600,
    "vectors": 600,
    "evaluation": 3600,
    "recommendation": 3600,
    "matrix": 1800,
    "plot": 600,
}
_IDLE_SECONDS = 300
_REPORT_SECONDS = 0.5
_KEPT_NOTES = 20


class Attempt(Progress):
    """One run of a claimed job."""

    def __init__(self, store: "Store", job: "JobRecord") -> None:
        self.store, self.job, self.began = store, job, time.monotonic()
        self._state = {"stage": "starting", "saved": job.progress.get("saved", {}), "notes": []}
        self._written: dict[str, Any] = {}
        self._turn = threading.RLock()
        self._ended, self._pace = False, Pace()

    def step(self, stage: str, done: float = 0, total: float | None = None, detail: str = "") -> None:
        with self._turn:
            left = self._pace.seconds_left(stage, done, total)
            self._state = self._state | {"stage": stage, "done": done, "total": total, "detail": detail}
            self._state["seconds_left"] = None if left is None else round(left)

    def note(self, text: str) -> None:
        from design.jobs.queue import without_places

        with self._turn:
            self._state = self._state | {"notes": [*self._state["notes"], without_places(text)][-_KEPT_NOTES:]}

    def remember(self, key: str, value: Any) -> Any:
        with self._turn:
            self._state = self._state | {"saved": {key: value} | self._state["saved"]}
            if not self.report():
                raise KeyboardInterrupt
            return self._state["saved"][key]

    def report(self) -> bool:
        """Write the progress if it is new, and say whether to go on."""
        with self._turn:
            if self._ended:
                return True
            if time.monotonic() - self.began > (most := MOST_SECONDS[self.job.kind]):
                self.end("failed", error=f"it ran for {most / 60:g} minutes, the most that a {self.job.kind} job may")
                return False
            if self._state is self._written:
                return self.store.jobs.owns(self.job)
            self._written = self._state
            return self.store.jobs.write(self.job, progress=self._state)

    def end(self, state: str, **changes: Any) -> None:
        with self._turn:
            self._ended = True
            self.store.jobs.write(self.job, state=state, progress=self._state, **changes)

    def run(self, jobs: int | None = None, scheduler: str | None = None) -> None:
        from design.jobs.queue import DATABASE_FAILED, without_places
        from design.jobs.work import Work
        from design.workflows.blame import DATABASE_ERRORS

        try:
            work = Work(self.store, self, self.remember, jobs, scheduler)
            self.end("finished", result=work.run(self.job.kind, self.job.request))
        except ZpdesignError as error:
            print(f"job {self.job.id} failed: {error}", file=sys.stderr, flush=True)
            public = DATABASE_FAILED if isinstance(error, DATABASE_ERRORS) else without_places(str(error))
            self.end("failed", error=public)
        except Exception as error:
            traceback.print_exc()
            self.end("failed", error=f"an unexpected {type(error).__name__}; the server's log has the details")


class _Worker:
    def __init__(self) -> None:
        self.attempt: Attempt | None = None

    def serve(self, kind: str, db: str, jobs: int | None, scheduler: str | None) -> None:
        from design.workflows.designs.database import opened

        with opened(db) as store, store.translating_errors(), store.jobs.serving(kind, 10) as still_alone:
            last_busy = time.monotonic()
            while still_alone and still_alone() and time.monotonic() - last_busy < _IDLE_SECONDS:
                if job := store.jobs.claim(kind):
                    self.attempt = Attempt(store, job)
                    self.attempt.run(jobs, scheduler)
                    self.attempt, last_busy = None, time.monotonic()
                else:
                    time.sleep(0.15)

    def watch_job(self) -> NoReturn:
        while True:
            time.sleep(_REPORT_SECONDS)
            with contextlib.suppress(ZpdesignError):  # the database may be back by the next round
                if (attempt := self.attempt) and not attempt.report():
                    os._exit(0)

    def watch_server(self, pipe: int) -> NoReturn:
        """Hand the job back when the server is gone: that is not the job's fault."""
        while os.read(pipe, 1):
            pass
        threading.Timer(2, os._exit, [0]).start()
        with contextlib.suppress(ZpdesignError):
            if attempt := self.attempt:
                attempt.end("queued", attempts=attempt.job.attempts - 1)
        os._exit(0)


def _take_standard_input() -> int:
    """Move the server's pipe to a descriptor of our own, and leave the null device in its place.

    On Windows, loading a compiled library looks at standard input, and hangs while a thread waits to read that.
    """
    pipe = os.dup(0)
    with open(os.devnull, "rb") as nothing:  # noqa: PTH123
        os.dup2(nothing.fileno(), 0)
    return pipe


def main() -> NoReturn:
    # A signal to the whole process group reaches the server too, which then closes our input.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    orders = json.loads(sys.stdin.readline())
    if hasattr(os, "nice"):
        os.nice(5 if orders["kind"] == "plot" else 15)
    worker, code = _Worker(), 0
    threading.Thread(target=worker.watch_server, args=[_take_standard_input()], daemon=True).start()
    threading.Thread(target=worker.watch_job, daemon=True).start()
    try:
        worker.serve(**orders)
    except KeyboardInterrupt:
        pass
    except ZpdesignError as error:
        print(f"the {orders['kind']} worker stopped: {error}", file=sys.stderr, flush=True)
        code = 1
    os._exit(code)


if __name__ == "__main__":
    main()
