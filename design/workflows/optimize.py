"""A whole study: search, certify, validate."""

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from design.codes.formats import Reading
from design.runtime.parallel import Pool
from design.workflows.certify import Certifier, certify, pareto_front, trade_offs
from design.workflows.channels import channel_named
from design.workflows.database import Database, opened
from design.workflows.json_form import to_json
from design.workflows.ownership import OwnedStudy
from design.workflows.plan import FindStart, Plan, automatic_name, complete, make_plan, stored_form
from design.workflows.progress import SILENT, Progress
from design.workflows.settings import MAY_CHANGE, SettingError, StudySettings, parse_settings, read_study_file
from design.workflows.sources import resolve_base
from design.workflows.trials import Search
from design.workflows.validate import Validation, Validator
from design.workflows.views import Design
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


def prepare(settings: StudySettings, db: Database = None, find_start: FindStart = resolve_base) -> tuple[str, Plan]:
    """A study's name and plan. If it exists, what is not stated is as stored, and what is stated must agree."""
    stored = None
    if settings.name:
        with contextlib.suppress(NotFoundError), opened(db) as store:
            stored = store.studies.get(settings.name).settings
    if stored is None:
        full = complete(settings, find_start)
        return settings.name or automatic_name(full), make_plan(full)
    given = settings.given()
    known = parse_settings(stored | {"timeout": None} | ({"trials": None} if "timeout" in given else {}))
    if "timeout" not in given and "trials" not in given:
        known = parse_settings(stored)
    stated = {key: value for key, value in given.items() if key not in MAY_CHANGE}
    if "start" in stated:
        stated["start"] = complete(parse_settings({"start": stated["start"]}), find_start).start
    if "pmf" in stated:
        stated["pmf"] = complete(parse_settings({"pmf": stated["pmf"]}), find_start).pmf
    if "channel" in stated:
        stated["channel"] = channel_named(stated["channel"]).kind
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
    puncture: Sequence[int] | None = None,
    read_as: str | None = None,
    circulant: int | None = None,
    transpose: bool | None = None,
    progress: Progress = SILENT,
    **settings: Any,
) -> StudyResult:
    """Run or resume a study. Settings are those of `StudySettings`, and override the study file's.

    `puncture`, `read_as`, `circulant` and `transpose` say how each `start` is read, as in `threshold`.
    """
    if hasattr(settings.get("channel"), "spec"):
        spec = settings.pop("channel").spec()
        settings |= {{"kind": "channel", "weights": "pmf"}.get(key, key): value for key, value in spec.items()}
    stated = {key: value for key, value in settings.items() if value is not None}
    given = parse_settings((read_study_file(study_file) if study_file else {}) | stated)
    reading = Reading(None, read_as, circulant, transpose, puncture)
    if reading != Reading() and not given.start:
        raise InputError("start must be given with puncture, as, circulant or transpose, which say how it is read")
    reading = replace(reading, p=given.p[0] if given.p and len(given.p) == 1 else None)
    name, plan = prepare(given, db, lambda start: resolve_base(start, reading, db=db, progress=progress))
    with Pool(jobs, scheduler) as pool, opened(db, create=True) as store:
        store.check_writable()
        with store.studies.lock(name) as retake_if_lost:
            return _Run(OwnedStudy(store, name, retake_if_lost), plan, pool, progress).run()


@dataclass(frozen=True)
class _Run:
    study: OwnedStudy
    plan: Plan
    pool: Pool
    progress: Progress

    def run(self) -> StudyResult:
        study, record = self.study, self.study.record
        self.progress.note(
            f"study {study.name}" + (f", resumed after {record.trials} trials" if record.created else "")
        )
        study.save(state="running", settings=stored_form(self.plan.settings))
        try:
            result = self.conclude()
        except BaseException as error:
            with contextlib.suppress(ZpdesignError):
                study.save(state="failed" if isinstance(error, Exception) else "interrupted")
            raise
        if self.plan.settings.name:
            result = replace(result, best=study.lend_name(result.best, self.progress))
        outcome: dict[str, Any] = {
            **{key: [design.id for design in getattr(result, key)] for key in ("finalists", "members", "front")},
            "paper": {family: design.id for family, design in result.paper.items()},
            "validation": to_json(result.validation),
        }
        study.save(state="finished", best=result.best.id, outcome=study.record.outcome | outcome)
        return result

    def conclude(self) -> StudyResult:
        plan, settings, shared = self.plan, self.plan.settings, (self.study.store, self.pool)
        search = Search(plan, self.study, self.pool, self.progress)
        certifier = Certifier(plan.channel, *shared, settings.precision, settings.iterations, settings.seed)
        finalists = certify(plan, search.run(), certifier, self.progress)
        if not finalists:
            demand = "decodes" if settings.at is None else f"decodes at {settings.at:g}"
            raise ZpdesignError(
                f"in {search.finished} trials no design {demand} within the limits: ease them, or run more trials"
            )
        designs, validation = [finalist.design for finalist in finalists], None
        if settings.validation:
            validator = Validator(settings, plan.channel, *shared, self.progress, self.study.notebook())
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
            self.study.name,
            search.finished,
            best,
            designs,
            winner.members,
            [designs[i] for i in front],
            paper,
            validation,
        )
