"""Decide which stored study an arriving one is a copy of, and keep whichever is further along."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from sqlalchemy import Connection, delete, insert, select

from results_db.designs.naming import free_name, stem
from results_db.rows import Row
from results_db.tables import studies
from results_db.transfer.histories import History, results
from results_db.transfer.trial_tables import TrialTables


@dataclass(frozen=True)
class StudyCopy:
    """A study has our row, or Optuna's history, or both."""

    name: str
    row: Row | None = None
    history: History | None = None

    @cached_property
    def results(self) -> set[str]:
        return results(self.history)

    @property
    def origin(self) -> tuple[str, str]:
        return ("record", self.row["origin"]) if self.row else ("name", stem(self.name))

    @property
    def progress(self) -> tuple[int, bool, str]:
        if self.row is None:
            return -1, False, ""
        return self.row["trials"], self.row["state"] == "finished", self.row["updated"]

    def likeness(self, other: StudyCopy) -> tuple[bool, bool, bool]:
        return self.results == other.results, self.progress == other.progress, self.name == other.name

    def agrees_with(self, other: StudyCopy) -> bool:
        """False for copies that were each continued in their own way."""
        if self.history is None or other.history is None:
            return True
        nested = self.results <= other.results or other.results <= self.results
        return nested and self.history["directions"] == other.history["directions"]


def merge_studies(
    connection: Connection, arrivals: Sequence[StudyCopy], claim: Callable[[str], object]
) -> tuple[dict[str, str], Counter[str]]:
    """Return the name that each arrival has here, and counts of what was new.

    `claim` is called with a stored study's name before it is changed, and raises if the study is running.
    """
    optuna = TrialTables(connection)
    rows = {row["name"]: dict(row) for row in connection.execute(select(studies)).mappings()}
    stored = {name: StudyCopy(name, rows.get(name)) for name in {*rows, *optuna.study_ids}}
    matches = _matches(arrivals, stored.values(), optuna)
    taken = {*stored, *(arrival.name for arrival in arrivals if arrival.name not in matches)}
    names: dict[str, str] = {}
    added: Counter[str] = Counter()
    for arrival in arrivals:
        ours = matches.get(arrival.name)
        if ours is None:
            ours = StudyCopy(free_name(arrival.name, taken.__contains__) if arrival.name in stored else arrival.name)
            taken.add(ours.name)
        names[arrival.name] = ours.name

        newer_row = arrival.row if arrival.progress > ours.progress else None
        longer_history = None
        if ours.history is None or arrival.results > ours.results or (newer_row and arrival.results == ours.results):
            longer_history = arrival.history
        if ours.name in stored and (newer_row or longer_history):
            claim(ours.name)
        if newer_row:
            connection.execute(delete(studies).where(studies.c.name == ours.name))
            connection.execute(insert(studies), newer_row | {"name": ours.name})
        if longer_history:
            optuna.write(ours.name, longer_history)
            added["trials"] += len(arrival.results - ours.results)
        added["studies"] += bool(newer_row or longer_history)
    return names, added


def _matches(arrivals: Sequence[StudyCopy], stored: Iterable[StudyCopy], optuna: TrialTables) -> dict[str, StudyCopy]:
    """The stored copy of each arrival that has one. Among several branches the most alike is taken."""
    unmatched = sorted(stored, key=lambda ours: ours.name)
    matches = {}
    for arrival in arrivals:
        relatives = [replace(c, history=optuna.read(c.name)) for c in unmatched if c.origin == arrival.origin]
        if copies := [ours for ours in relatives if ours.agrees_with(arrival)]:
            matches[arrival.name] = match = max(copies, key=arrival.likeness)
            unmatched = [ours for ours in unmatched if ours.name != match.name]
    return matches
