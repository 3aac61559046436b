"""Listing stored studies."""

from dataclasses import dataclass
from typing import Any

from design.text.showing import Result
from design.workflows.designs.database import Database, has_design, opened, opened_or_empty
from design.workflows.designs.references import remember
from design.workflows.designs.views import Design, design_view
from design.workflows.study.ownership import CHECKPOINT
from results_db.records import StudyRecord
from results_db.store import Store


@dataclass(frozen=True, repr=False)
class StudySummary(Result):
    """`state` is running, interrupted, failed or finished. `trials` counts the finished ones."""

    _HEADLINE = ("name", "state", "trials", "best")

    name: str
    state: str
    trials: int
    best: Design | None
    settings: dict[str, Any]
    outcome: dict[str, Any]
    version: str
    created: str
    updated: str


def _summary(store: Store, record: StudyRecord) -> StudySummary:
    killed = record.state == "running" and not store.studies.is_locked(record.name)
    best = design_view(store.designs.get(record.best)) if record.best and has_design(store, record.best) else None
    if best and (validation := record.outcome.get("validation")) and validation["design"] == best.id:
        remember(best, matrix=validation["matrix"], length=validation["length"])
    outcome = {key: value for key, value in record.outcome.items() if key != CHECKPOINT}
    changes: dict[str, Any] = {"best": best, "state": "interrupted" if killed else record.state, "outcome": outcome}
    return StudySummary(**vars(record) | changes)


def list_studies(*, db: Database = None) -> list[StudySummary]:
    """The stored studies, oldest first, each with its state, its settings and its winner.

    Example:
        >>> import zpdesign
        >>> result = zpdesign.optimize(checks=2, trials=1, effort=0.02, precision=0.05, validate=False)
        >>> [(study.state, study.trials) for study in zpdesign.list_studies()]
        [('finished', 1)]
    """
    with opened_or_empty(db) as store:
        return [_summary(store, record) for record in store.studies.all()]


def get_study(name: str, *, db: Database = None) -> StudySummary:
    with opened(db) as store:
        return _summary(store, store.studies.get(name))
