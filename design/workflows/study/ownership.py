"""A study's record, in the hands of the one command that holds its lock."""

from collections import UserDict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any

from design.runtime.progress import Progress
from design.version import __version__
from design.workflows.designs.database import check_name, has_design
from design.workflows.designs.views import Design
from results_db.errors import ConflictError
from results_db.records import StudyRecord
from results_db.rows import design_name
from results_db.store import Store
from search_spaces.errors import InputError, NotFoundError, ZpdesignError

CHECKPOINT = "notebook"
"""The key of a study's outcome under which its checkpoint is stored."""
RUNNING = "running"
"""The key under which an unfinished study has its leader and the time that its search has left."""


class Checkpoint(UserDict[str, Any]):
    """The results that a resumed study need not compute again, each under a hash of its inputs."""

    def __init__(self, entries: dict[str, Any], save: Callable[[dict[str, Any]], None]) -> None:
        super().__init__()
        self.data, self._save = dict(entries), save

    def __setitem__(self, key: str, value: Any) -> None:
        if self.data.get(key) != value:
            self.data[key] = value
            self._save(dict(self.data))


class OwnedStudy:
    """`retake_if_lost` comes from the study's lock."""

    def __init__(self, store: Store, name: str, retake_if_lost: Callable[[], bool]) -> None:
        self.store, self.name = store, name
        self.record = self._stored()
        self._retake_if_lost = retake_if_lost
        self._is_lost = False

    def _stored(self) -> StudyRecord:
        with suppress(NotFoundError):
            return self.store.studies.get(self.name)
        return StudyRecord(self.name, {}, __version__)

    def check_lock(self) -> None:
        """Before a write: go on only if no other command has had the study since our last one."""
        try:
            self._is_lost = self._is_lost or (self._retake_if_lost() and self._stored().updated != self.record.updated)
        except ConflictError:
            self._is_lost = True
        if self._is_lost:
            raise ZpdesignError(
                f"study {self.name!r} lost its lock and another command took it over, so this one stops"
            )

    def save(self, **changes: Any) -> None:
        self.check_lock()
        self.record = self.store.studies.save(replace(self.record, **changes))

    @cached_property
    def checkpoint(self) -> Checkpoint:
        return Checkpoint(
            self.record.outcome.get(CHECKPOINT, {}),
            lambda entries: self.save(outcome=self.record.outcome | {CHECKPOINT: entries}),
        )

    def lend_name(self, winner: Design, progress: Progress) -> Design:
        """Give the study's name to its winner beside any that it has, taking it back from an earlier winner."""
        designs, earlier = self.store.designs, self.record.best
        self.check_lock()
        if earlier is not None and earlier != winner.id and has_design(self.store, earlier):
            designs.take_name(earlier, self.name)
        try:
            check_name(design_name(self.name), winner.id, self.store)
        except InputError as error:
            progress.note(f"the winner goes by its id, not by the study's name: {error}")
            return winner
        designs.add(replace(designs.get(winner.id), name=self.name, notes=""))
        named = designs.get(winner.id)
        return replace(winner, name=named.name, other_names=named.other_names)
