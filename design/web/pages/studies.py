"""The pages of studies and of the queue."""

import contextlib
from typing import Any

from fastapi import APIRouter, Request, Response

from design.jobs.queue import ACTIVE, JOB_KINDS
from design.text.settings import described
from design.web.rendering import page
from design.web.service import Shared
from design.workflows.channel_settings import ChannelSettings, channel_in
from design.workflows.designs.database import has_design
from design.workflows.designs.listing import count_designs, list_designs
from design.workflows.designs.queries import get_design
from design.workflows.study.report.leader import leader_of
from design.workflows.study.report.summaries import get_study, list_studies
from search_spaces.errors import InputError, NotFoundError

router = APIRouter(include_in_schema=False)

_SHOWN_DESIGNS, _SHOWN_JOBS = 8, 100


@router.get("/studies")
def study_table(request: Request, service: Shared) -> Response:
    studies = {study.name: study for study in reversed(list_studies(db=service.db))}
    jobs = {job.request["name"]: job for job in service.queue.find(["study"])[0]}
    names = [name for name in jobs if name not in studies] + list(studies)
    live = any(each.state in ACTIVE for group in (studies, jobs) for each in group.values())
    settings = {name: studies[name].settings if name in studies else jobs[name].request for name in names}
    channels = {name: _channel_of(each) for name, each in settings.items()}
    return page(request, "studies.html", settings=settings, channels=channels, studies=studies, jobs=jobs, live=live)


@router.get("/studies/new")
def study_form(request: Request, service: Shared) -> Response:
    known = [study.name for study in service.db.studies.all()]
    return page(request, "new_study.html", channel_settings=described(ChannelSettings), known=known)


def _channel_of(settings: dict[str, Any]) -> dict[str, Any]:
    """A channel that only a later release knows is just its name."""
    with contextlib.suppress(InputError):
        return channel_in(settings).spec()
    return {"kind": settings.get("channel", "")}


def _is_drawable(code: dict[str, Any], db: Any) -> bool:
    is_stored = any(matrix.id == code["matrix"] for matrix in db.matrices.of_design(code["design"]))
    return is_stored and bool(db.counts.of_matrix(code["matrix"]))


@router.get("/study")
def study_page(request: Request, service: Shared, name: str) -> Response:
    """The name is a parameter, since a browser would rewrite a path such as "/studies/.."."""
    job, db, study = service.queue.of_study(name), service.db, None
    with contextlib.suppress(*([NotFoundError] if job else [])):
        study = get_study(name, db=db)
    if job and study and job.state not in ACTIVE and study.updated > job.updated and study.state != "interrupted":
        job = None  # the command line has run it since
    settings, outcome = (study.settings, study.outcome) if study else (job.request if job else {}, {})
    designs = list_designs(db=db, study=name, limit=_SHOWN_DESIGNS) if study else []
    winner = study.best.id if study and study.best else None
    listed = [("winner" if id == winner else "finalist", id) for id in outcome.get("finalists", [])]
    listed += [("merged", id) for id in outcome.get("members", [])]
    listed += [("rival", id) for id in outcome.get("paper", {}).values()]
    validation = outcome.get("validation")
    comparison = validation and validation.get("comparison")
    codes = [comparison["winner"], *comparison["rivals"]] if comparison else []
    return page(
        request,
        "study.html",
        name=name,
        study=study,
        job=job,
        settings=settings,
        channel=_channel_of(settings),
        outcome=outcome,
        codes=codes,
        stored={code["design"] for code in codes if code["design"] and has_design(db, code["design"])},
        drawn=[code for code in codes if code["design"] and _is_drawable(code, db)],
        leader=leader_of(study, db) if study else None,
        designs=[(None, design) for design in designs],
        total=count_designs(db=db, study=name) if study else 0,
        certified=[(role, get_design(id, db=db)) for role, id in listed if has_design(db, id)],
    )


@router.get("/jobs")
def job_table(request: Request, service: Shared) -> Response:
    jobs = service.queue.find([kind for kind in JOB_KINDS if kind != "plot"], limit=_SHOWN_JOBS)[0]
    return page(request, "jobs.html", jobs=sorted(jobs, key=lambda job: job.state not in ACTIVE))


@router.get("/jobs/{id}")
def job_page(request: Request, service: Shared, id: str) -> Response:
    job = service.queue.get(id)
    channel = (
        _channel_of(job.request)
        if job.kind in ("study", "comparison", "improvement", "vectors")
        else job.request.get("channel")
    )
    if job.kind == "simulation" and not channel:
        with contextlib.suppress(NotFoundError):
            channel = get_design(job.request["design"], db=service.db).channel
    return page(request, "job.html", job=job, channel=channel)
