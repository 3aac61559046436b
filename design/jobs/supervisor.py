"""Keeping a worker process for each kind of job that has work."""

import contextlib
import json
import os
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from pathlib import Path

from results_db.store import Store
from search_spaces.errors import ZpdesignError

_LOOK_SECONDS = 0.25
_PAUSE_AFTER_CRASH = 2.0


def _start(orders: dict[str, object]) -> subprocess.Popen[bytes]:
    """The orders go through the pipe, since a command line would show the database's password."""
    environment = {"OPENBLAS_NUM_THREADS": "1", **os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    environment.pop("ZPDESIGN_TOKEN", None)
    command = [sys.executable, "-P", "-m", "design.jobs.worker"]
    worker = subprocess.Popen(command, stdin=subprocess.PIPE, bufsize=0, env=environment)
    assert worker.stdin
    with contextlib.suppress(BrokenPipeError):
        worker.stdin.write(json.dumps(orders).encode() + b"\n")
    return worker


def _end(*workers: subprocess.Popen[bytes]) -> None:
    for worker in workers:
        assert worker.stdin
        worker.stdin.close()
    for worker in workers:
        with contextlib.suppress(subprocess.TimeoutExpired):
            worker.wait(4)
        worker.kill()
        worker.wait()


@contextlib.contextmanager
def supervising(store: Store, db: str | Path, jobs: int | None, scheduler: str | None) -> Iterator[None]:
    """Run the queue of `store`, which is at `db`, until the block or the process ends."""
    workers: dict[str, subprocess.Popen[bytes]] = {}
    not_before: dict[str, float] = {}
    stop = threading.Event()

    def look() -> None:
        for kind in [kind for kind, worker in workers.items() if worker.poll() is not None]:
            not_before[kind] = time.monotonic() + (_PAUSE_AFTER_CRASH if workers[kind].returncode else 0)
            _end(workers.pop(kind))
        for kind in store.jobs.active_kinds() - workers.keys():
            if time.monotonic() >= not_before.get(kind, 0):
                workers[kind] = _start({"kind": kind, "db": str(db), "jobs": jobs, "scheduler": scheduler})

    def keep_looking() -> None:
        while not stop.wait(_LOOK_SECONDS):
            try:
                look()
            except (ZpdesignError, OSError) as error:
                print(f"no worker can start: {error}", file=sys.stderr, flush=True)
                stop.wait(5)

    thread = threading.Thread(target=keep_looking, name="supervisor", daemon=True)
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join()
        _end(*workers.values())
