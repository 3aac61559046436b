"""How long work reports to whoever started it."""

import math
import time
from collections.abc import Callable

_LEAST_SECONDS = 2


class Progress:
    """Reports nothing: override it to listen. Raising KeyboardInterrupt from `step` stops the work cleanly."""

    def step(self, stage: str, done: float = 0, total: float | None = None, detail: str = "") -> None:
        """`done` of `total` units of a stage are finished."""

    def note(self, text: str) -> None:
        """Something the user should know, such as a rounded length."""


class Notes(Progress):
    """Keeps the notes, for an answer that has them all."""

    def __init__(self) -> None:
        self.notes: list[str] = []

    def note(self, text: str) -> None:
        self.notes.append(text)


class _Silence(Progress):
    def __repr__(self) -> str:
        return "<usual>"


SILENT: Progress = _Silence()


def watching(
    progress: Progress, stage: str, done: int = 0, total: int = 1, detail: str = ""
) -> Callable[[float], None]:
    """Report that a unit of a stage begins, and return a function that reports how much of that unit is done."""
    progress.step(stage, done, total, detail)
    return lambda share: progress.step(stage, done + share, total, detail)


class Pace:
    """Estimates the time that a stage has left, from how fast it has gone since it was first heard of."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock, self._stage = clock, ("", 0.0)
        self._began = self._first = self._last = 0.0

    def seconds_left(self, stage: str, done: float, total: float | None) -> float | None:
        """None until there is enough to go on."""
        now, current = self._clock(), (stage, total or 0.0)
        if current != self._stage or done < self._last:
            self._stage, self._began, self._first = current, now, done
        self._last = done
        if not total or not self._first < done < total or now - self._began < _LEAST_SECONDS:
            return None
        return (now - self._began) * (total - done) / (done - self._first)

    def status(self, stage: str, done: float, total: float | None, detail: str) -> str:
        """How far the stage is and the time that it has left, then the detail."""
        left = time_left(self.seconds_left(stage, done, total))
        return " ".join(filter(None, (_amount(done, total), left and f"({left})", detail)))


def _amount(done: float, total: float | None) -> str:
    if total == 1:
        return f"{min(done, 1):.0%}"
    return f"{round(done, 1):g}/{total:g}" if total else f"{done:g}" if done else ""


def time_left(seconds: float | None) -> str:
    """
    >>> [time_left(seconds) for seconds in (None, 2, 43, 200, 8000)]
    ['', 'about 5 s left', 'about 45 s left', 'about 3 min left', 'about 2.2 h left']
    """
    if seconds is None:
        return ""
    if seconds < 90:
        return f"about {5 * math.ceil(seconds / 5)} s left"
    return f"about {seconds / 60:.0f} min left" if seconds < 6000 else f"about {seconds / 3600:.1f} h left"
