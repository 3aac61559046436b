"""Run independent tasks through joblib: on threads here, or on a Dask cluster.

The kernels release the GIL, so threads use every core, share tables and compiled code, and cannot be left
behind by a kill. Tasks take and return plain values, and never touch the database.
"""

from __future__ import annotations

import contextlib
import functools
import logging
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

import numpy as np

from design.runtime.cluster import Common, Note, close_quietly, connect, numbered, on_cluster
from search_spaces.arguments import check_numbers
from search_spaces.arrays import Flags
from search_spaces.errors import InputError

Result = TypeVar("Result")
Watch = Callable[[float], None]
"""Hears now and then what share of some work is done, from 0 to 1."""

MAX_JOBS = 1024
_WATCH_SECONDS = 0.5
_POLL_SECONDS = 0.02
_thread = threading.local()


class AbandonedError(Exception):
    """Ends a task whose result nobody waits for any more."""


def stop_flag() -> Flags:
    """An array for kernels to poll: its one entry is set when this thread's task should stop."""
    return getattr(_thread, "stop", np.zeros(1, np.bool_))


@contextlib.contextmanager
def time_limit(seconds: float | None) -> Iterator[Flags]:
    """An array for kernels to poll: its one entry is set when the time is up."""
    late = np.zeros(1, np.bool_)
    timer = threading.Timer(min(seconds or 0, threading.TIMEOUT_MAX), late.fill, [True])
    if seconds is not None:
        timer.start()
    try:
        yield late
    finally:
        timer.cancel()


def within(seconds: float | None, function: Callable[..., Result], *arguments: Any) -> Result | None:
    """What the function returns, or None if it is stopped because the time is up."""
    if seconds is None:
        return function(*arguments)
    outer, own, ended = stop_flag(), np.zeros(1, np.bool_), threading.Event()
    deadline = time.monotonic() + seconds

    def keep_time() -> None:
        while not outer[0] and time.monotonic() < deadline:
            if ended.wait(_POLL_SECONDS):
                return
        own[0] = True

    threading.Thread(target=keep_time, daemon=True).start()
    _thread.stop = own
    try:
        result = function(*arguments)
    except AbandonedError:
        result = None
    finally:
        _thread.stop = outer
        ended.set()
    raise_if_stopped()
    return None if own[0] else result  # a kernel that is stopped returns what it has


def raise_if_stopped() -> None:
    if stop_flag()[0]:
        raise AbandonedError


def report_share(share: float) -> None:
    """Say how much of this thread's task is done, from 0 to 1, in case someone watches."""
    getattr(_thread, "share", [0.0])[0] = share


def part_of(watch: Watch | None, start: float, end: float) -> Watch | None:
    """A watch for the part of the work that lies between two shares."""
    return watch and (lambda share: watch(start + share * (end - start)))


class _Batch:
    """The local tasks of one call, which can be told to stop and waited for."""

    def __init__(self, size: int) -> None:
        self.stop = np.zeros(1, np.bool_)
        self._places = threading.Semaphore(size)
        self._running = 0
        self._shares: list[list[float]] = []
        self._finished = threading.Semaphore(0)
        self._changed = threading.Condition()

    def run(self, function: Callable[..., Result], *arguments: Any) -> Result:
        _thread.stop, _thread.share = self.stop, [0.0]
        with self._changed:
            self._running += 1
            self._shares.append(_thread.share)
        try:
            with self._places:
                return function(*arguments)
        finally:
            report_share(1)
            self._finished.release()
            with self._changed:
                self._running -= 1
                self._changed.notify_all()

    def wait_for_one(self, watch: Watch, tasks: int) -> None:
        while not self._finished.acquire(timeout=_WATCH_SECONDS):
            watch(sum(share for (share,) in self._shares.copy()) / tasks)

    def end(self) -> None:
        self.stop[0] = True
        with self._changed:
            self._changed.wait_for(lambda: self._running == 0, timeout=1)


def _counted(results: Iterator[Result], total: int, watch: Watch | None) -> Iterator[Result]:
    for done, result in enumerate(results, 1):
        if watch:
            watch(done / total)
        yield result


class Pool:
    """`jobs` threads (all cores if None), or the workers of the Dask scheduler at `scheduler`.

    Tasks wait for as long as the scheduler has no worker. `note` hears of that, or else a warning is logged.
    """

    def __init__(self, jobs: int | None = None, scheduler: str | None = None, note: Note | None = None) -> None:
        check_numbers(jobs=1 if jobs is None else jobs)
        if jobs is not None and jobs != -1 and not 1 <= jobs <= MAX_JOBS:
            raise InputError(f"jobs must be from 1 to {MAX_JOBS}, or -1 for all cores, not {jobs}")
        self._jobs = None if jobs == -1 else jobs
        self._note = note or logging.getLogger(__name__).warning
        self._client = connect(scheduler) if scheduler else None

    @property
    def size(self) -> int:
        """How many tasks run at once."""
        import joblib

        if self._client:
            return max(1, sum(self._client.nthreads().values()))
        return self._jobs or joblib.cpu_count()

    def as_completed(
        self,
        function: Callable[..., Result],
        tasks: Iterable[tuple[Any, ...]],
        common: Common | None = None,
        watch: Watch | None = None,
    ) -> Iterator[tuple[int, Result]]:
        """Yield `(i, function(*tasks[i]))` as each finishes. Leaving early, or Ctrl-C, stops the others.

        The value of `common` goes before each task's own arguments. On a cluster, `watch` hears only of whole tasks.
        """
        waiting = dict(enumerate(tasks))
        if self._client:
            return _counted(on_cluster(self._client, function, waiting, common, self._note), len(waiting), watch)
        return self._on_threads(functools.partial(function, common.value) if common else function, waiting, watch)

    def _on_threads(
        self, function: Callable[..., Result], tasks: dict[int, tuple[Any, ...]], watch: Watch | None
    ) -> Iterator[tuple[int, Result]]:
        import joblib

        batch = _Batch(self.size)
        # With n_jobs=1 joblib would compute in this thread, where a kernel is deaf to Ctrl-C.
        parallel = joblib.Parallel(
            max(self.size, 2), backend="threading", return_as="generator_unordered", batch_size=1
        )
        results = parallel(
            joblib.delayed(batch.run)(numbered, number, function, task) for number, task in tasks.items()
        )
        try:
            for _ in tasks:
                if watch:
                    batch.wait_for_one(watch, len(tasks))
                yield next(results)
            next(results, None)
        finally:
            batch.end()
            close_quietly(results)

    def in_order(
        self, function: Callable[..., Result], tasks: Iterable[tuple[Any, ...]], common: Common | None = None
    ) -> Iterator[Result]:
        """Yield each task's result as soon as those before it are done."""
        arrived, due = {}, 0
        for number, result in self.as_completed(function, tasks, common):
            arrived[number] = result
            while due in arrived:
                yield arrived.pop(due)
                due += 1

    def map(
        self,
        function: Callable[..., Result],
        tasks: Iterable[tuple[Any, ...]],
        common: Common | None = None,
        watch: Watch | None = None,
    ) -> list[Result]:
        results = dict(self.as_completed(function, tasks, common, watch))
        return [results[number] for number in range(len(results))]

    def __enter__(self) -> Pool:
        return self

    def __exit__(self, *failure: object) -> None:
        if self._client:
            with contextlib.suppress(OSError):
                self._client.close()
