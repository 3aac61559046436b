"""The pages of studies and of the queue."""

import contextlib

from fastapi import APIRouter, Request, Response

from design.jobs.queue import ACTIVE, JOB_KINDS
from design.text.settings import described
from design.web.rendering import page
from design.web.service import Shared
from design.workflows.channel_settings import ChannelSettings
from design.workflows.designs.database import has_design
from design.workflows.designs.queries import count_designs, get_design, list_designs
from design.workflows.study.leader import leader_of
from design.workflows.study.summaries import get_study, list_studies
from search_spaces.errors import NotFoundError

router = APIRouter(include_in_schema=False)

_SHOWN_DESIGNS, _SHOWN_JOBS = 8, 100


@router.get("/studies")
def study_table(request: Request, service: Shared) -> Response:
    studies = {study.name: study for study in reversed(list_studies(db=service.db))}
    jobs = {job.request["name"]: job for job in service.queue.find(["study"])[0]}
    names = [name for name in jobs if name not in studies] + list(studies)
    live = any(each.state in ACTIVE for group in (studies, jobs) for each in group.values())
    return page(request, "studies.html", names=names, studies=studies, jobs=jobs, live=live)


@router.get("/studies/new")
def study_form(request: Request) -> Response:
    return page(request, "new_study.html", channel_settings=described(ChannelSettings))


@router.get("/study")
def study_page(request: Request, service: Shared, name: str) -> Response:
    """The name is a parameter, since a browser would rewrite a path such as "/studies/.."."""
    job, db, study = service.queue.of_study(name), service.db, None
    with contextlib.suppress(*([NotFoundError] if job else [])):
        study = get_study(name, db=db)
    if job and study and job.state not in ACTIVE and study.updated > job.updated and study.state != "interrupted":
        job = None  # the command line has run it since
    designs = list_designs(db=db, study=name, limit=_SHOWN_DESIGNS) if study else []
    outcome = study.outcome if study and study.state == "finished" else {}
    winner = study.best.id if study and study.best else None
    roles = {f"paper's {family.upper()}": id for family, id in outcome.get("paper", {}).items()}
    listed = [("winner" if id == winner else "finalist", id) for id in outcome.get("finalists", [])]
    listed += [("merged", id) for id in outcome.get("members", [])] + list(roles.items())
    comparison = (outcome.get("validation") or {}).get("comparison")
    codes = (comparison["winner"], *comparison["rivals"]) if comparison else ()
    return page(
        request,
        "study.html",
        drawn=[
            code["design"] for code in codes if has_design(db, code["design"]) and db.counts.of_matrix(code["matrix"])
        ],
        name=name,
        study=study,
        job=job,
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
    return page(request, "job.html", job=service.queue.get(id))
