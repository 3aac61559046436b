"""Progress in a notebook: one bar that changes in place, and goes when the work ends."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from html import escape
from typing import Any

from design.runtime.progress import SILENT, Pace, Progress

_QUIET_SECONDS = 1.0
_DRAW_SECONDS = 0.25


class _Bar(Progress):
    def __init__(self) -> None:
        self._pace, self._next = Pace(), time.monotonic() + _QUIET_SECONDS
        self._stage = ""
        self._shown: Any = None

    def step(self, stage: str, done: float = 0, total: float | None = None, detail: str = "") -> None:
        status = self._pace.status(stage, done, total, detail)
        if time.monotonic() >= self._next or (self._shown and stage != self._stage):
            self._stage, self._next = stage, time.monotonic() + _DRAW_SECONDS
            amount = f' value="{done}" max="{total}"' if total else ""
            self._draw(f"<progress{amount}></progress> <b>{escape(stage)}</b> {escape(status)}", f"{stage} {status}")

    def note(self, text: str) -> None:
        print(f"note: {text}")

    def _draw(self, html: str, text: str) -> None:
        from IPython.display import display

        content = {"text/html": html, "text/plain": text}
        if self._shown:
            self._shown.update(content, raw=True)
        else:
            self._shown = display(content, raw=True, display_id=True)

    def clear(self) -> None:
        if self._shown:
            self._draw("", "")


@contextmanager
def usual_progress() -> Iterator[Progress]:
    """A bar in a notebook, and silence anywhere else."""
    ipython = sys.modules.get("IPython")
    if not (ipython and hasattr(ipython.get_ipython(), "kernel")):
        yield SILENT
        return
    bar = _Bar()
    try:
        yield bar
    finally:
        bar.clear()
