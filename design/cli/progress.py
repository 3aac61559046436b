"""Progress on standard error: a live bar on a terminal, occasional lines anywhere else."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from design.runtime.progress import Pace, Progress

_LINE_SECONDS = 5.0
_QUIET_SECONDS = 1.0


class _Lines(Progress):
    def __init__(self) -> None:
        self._stage, self._printed = "", time.monotonic() + _QUIET_SECONDS - _LINE_SECONDS
        self._start, self._pace = time.monotonic(), Pace()

    def step(self, stage: str, done: float = 0, total: float | None = None, detail: str = "") -> None:
        now, status = time.monotonic(), self._pace.status(stage, done, total, detail)
        fresh = stage != self._stage and now - self._start > _QUIET_SECONDS
        if fresh or now - self._printed > _LINE_SECONDS or done == total != 1:
            print(f"{stage} {status}".rstrip(), file=sys.stderr, flush=True)
            self._stage, self._printed = stage, now

    def note(self, text: str) -> None:
        print(f"note: {text}", file=sys.stderr, flush=True)


class _Bar(Progress):
    def __init__(self, display: Any) -> None:
        self._display, self._stage, self._task, self._pace = display, "", None, Pace()

    def step(self, stage: str, done: float = 0, total: float | None = None, detail: str = "") -> None:
        if stage != self._stage:
            if self._task is not None:
                self._display.remove_task(self._task)
            self._stage, self._task = stage, self._display.add_task(stage, total=total, detail="")
        status = self._pace.status(stage, done, total, detail)
        self._display.update(self._task, completed=done, total=total, detail=status)

    def note(self, text: str) -> None:
        self._display.console.print(f"note: {text}", markup=False, highlight=False, emoji=False)


@contextmanager
def reporting(if_interrupted: str = "") -> Iterator[Progress]:
    try:
        if not sys.stderr.isatty():
            yield _Lines()
            return
        from rich import progress
        from rich.console import Console

        label, detail = (
            progress.TextColumn(text, markup=False) for text in ("{task.description}", "{task.fields[detail]}")
        )
        parts = (progress.SpinnerColumn(), label, progress.BarColumn(20), progress.TimeElapsedColumn(), detail)
        with progress.Progress(*parts, console=Console(stderr=True), transient=True, redirect_stdout=False) as display:
            yield _Bar(display)
    except KeyboardInterrupt:
        print(f"interrupted{if_interrupted and ': '}{if_interrupted}", file=sys.stderr)
        sys.exit(130)
