"""A whole study: search, certify, validate."""

import contextlib
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from design.runtime.parallel import Pool
from design.version import __version__
from design.workflows.certify import Certifier, certify, pareto_front, trade_offs
from design.workflows.database import Database, opened
from design.workflows.json_form import to_json
from design.workflows.plan import Plan, automatic_name, complete, make_plan, stored_form
from design.workflows.progress import SILENT, Progress
from design.workflows.settings import MAY_CHANGE, SettingError, StudySettings, parse_settings, read_study_file
from design.workflows.trials import Search
from design.workflows.validate import Validation, Validator
from design.workflows.views import Design
from results_db.records import StudyRecord
from results_db.store import Store
from search_spaces.errors import InputError, NotFoundError, ZpdesignError
from search_spaces.paper import paper_codes


@dataclass(frozen=True)
class StudyResult:
    """Every design here is certified by density evolution. `trials` counts the finished trials.

    `members` are the winner's merged rates, `front` is the Pareto front if that was the objective, and
    `paper` has the paper's `ra` and `ira` codes where it has codes of the winner's rate.
    """

    study: str
    trials: int
    best: Design
    finalists: list[Design]
    members: list[Design]
    front: list[Design]
    paper: dict[str, Design]
    validation: Validation | None


def prepare(settings: StudySettings, db: Database = None, *, files: bool = True) -> tuple[str, Plan]:
    """A study's name and plan. If it exists, what is not stated is as stored, and what is stated must agree."""
    stored = None
    if settings.name:
        with contextlib.suppress(NotFoundError), opened(db) as store:
            stored = store.studies.get(settings.name).settings
    if stored is None:
        full = complete(settings, db, files)
        return settings.name or automatic_name(full), make_plan(full)
    given = settings.given()
    known = parse_settings(stored | {"timeout": None} | ({"trials": None} if "timeout" in given else {}))
    if "timeout" not in given and "trials" not in given:
        known = parse_settings(stored)
    stated = {key: value for key, value in given.items() if key not in MAY_CHANGE}
    if "start" in stated:
        stated["start"] = complete(parse_settings({"start": stated["start"]}), db, files).start
    if "pmf" in stated:
        stated["pmf"] = complete(parse_settings({"pmf": stated["pmf"]})).pmf
    if changed := sorted(key for key, value in stated.items() if value != getattr(known, key)):
        differences = "; ".join(f"{key} is {getattr(known, key)} there, not {stated[key]}" for key in changed)
        raise SettingError(changed[0], f"study {settings.name!r} must resume with its own settings: {differences}")
    return settings.name or "", make_plan(
        parse_settings(known.given() | {key: given[key] for key in MAY_CHANGE if key in given})
    )


def optimize(
    study_file: str | Path | None = None,
    *,
    db: Database = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress = SILENT,
    **settings: Any,
) -> StudyResult:
    """Run or resume a study. Settings are those of `StudySettings`, and override the study file's."""
    if hasattr(settings.get("channel"), "spec"):
        spec = settings.pop("channel").spec()
        settings |= {{"kind": "channel", "weights": "pmf"}.get(key, key): value for key, value in spec.items()}
    stated = {key: value for key, value in settings.items() if value is not None}
    name, plan = prepare(parse_settings((read_study_file(study_file) if study_file else {}) | stated), db)
    with Pool(jobs, scheduler) as pool, opened(db, create=True) as store:
        store.check_writable()
        with store.studies.lock(name):
            return _Run(name, plan, store, pool, progress).run()


class _Run:
    def __init__(self, name: str, plan: Plan, store: Store, pool: Pool, progress: Progress) -> None:
        self.name, self.plan, self.store, self.pool, self.progress = name, plan, store, pool, progress
        self.record = StudyRecord(name, {}, __version__)
        with contextlib.suppress(NotFoundError):
            self.record = store.studies.get(name)

    def save(self, **changes: Any) -> None:
        self.record = self.store.studies.save(replace(self.record, **changes))

    def run(self) -> StudyResult:
        self.progress.note(
            f"study {self.name}" + (f", resumed after {self.record.trials} trials" if self.record.created else "")
        )
        self.save(state="running", settings=stored_form(self.plan.settings))
        try:
            result = self.conclude()
        except BaseException as error:
            with contextlib.suppress(ZpdesignError):
                self.save(state="failed" if isinstance(error, Exception) else "interrupted")
            raise
        result = self.name_winner(result)
        outcome = {key: [design.id for design in getattr(result, key)] for key in ("finalists", "members", "front")}
        paper = {family: design.id for family, design in result.paper.items()}
        self.save(
            state="finished",
            best=result.best.id,
            outcome=outcome | {"paper": paper, "validation": to_json(result.validation)},
        )
        return result

    def name_winner(self, result: StudyResult) -> StudyResult:
        """Lend a study's own name to its winner, taking it back from an earlier winner. Users' names stay."""
        if not self.plan.settings.name or result.best.name:
            return result
        with contextlib.suppress(InputError):
            if self.record.best and self.store.designs.get(self.record.best).name == self.name:
                self.store.designs.annotate(self.record.best, name="")
            self.store.designs.annotate(result.best.id, name=self.name)
            return replace(result, best=replace(result.best, name=self.name))
        return result

    def conclude(self) -> StudyResult:
        plan, settings, shared = self.plan, self.plan.settings, (self.store, self.pool)
        search = Search(plan, self.name, *shared, self.progress, lambda trials: self.save(trials=trials))
        certifier = Certifier(plan.channel, *shared, settings.precision, settings.iterations, settings.seed)
        finalists = certify(plan, self.name, search.run(), certifier, self.progress)
        if not finalists:
            demand = "decodes" if settings.at is None else f"decodes at {settings.at:g}"
            raise ZpdesignError(
                f"in {search.finished} trials no design {demand} within the limits: ease them, or run more trials"
            )
        designs, validation = [finalist.design for finalist in finalists], None
        if settings.validation:
            validator = Validator(settings, plan.channel, *shared, self.progress)
            validation = (
                validator.race(designs, settings.target_fer) if settings.target_fer else validator.screen(designs)
            )
        winner = next(finalist for finalist in finalists if not validation or finalist.design.id == validation.design)
        best = winner.design
        paper: dict[str, Design] = {}
        for family, code in paper_codes(best.rate).items():
            self.progress.step("the paper's codes", len(paper), 2)
            paper[family] = certifier(code, best.p)
        front = pareto_front([trade_offs(design) for design in designs]) if settings.objective == "pareto" else []
        return StudyResult(
            self.name,
            search.finished,
            best,
            designs,
            winner.members,
            [designs[i] for i in front],
            paper,
            validation,
        )
