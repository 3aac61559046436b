"""Studies: launching and listing them."""

from fastapi import APIRouter, Request, Response

from design.jobs.queue import Job
from design.jobs.requests import check_study
from design.web.service import PAGE_SIZE, PAGED, Limit, Offset, Shared, Typed, answer, paged, planned
from design.workflows.study.report.summaries import StudySummary, get_study, list_studies
from design.workflows.study.settle.settings import StudySettings

router = APIRouter(tags=["Studies"])


@router.post("/studies", response_model=Job, status_code=202)
async def launch_study(service: Shared, body: StudySettings, typed: Typed) -> Response:
    """Queue a study. The name of an existing one resumes it. Watch, cancel and resume it through its job."""
    return await planned(service, "study", lambda: check_study(body, service.db, typed))


@router.get("/studies", response_model=list[StudySummary], responses=PAGED)
def query_studies(request: Request, service: Shared, limit: Limit = PAGE_SIZE, offset: Offset = 0) -> Response:
    """The studies that have started, oldest first."""
    studies = list_studies(db=service.db)
    return paged(request, studies[offset : offset + limit], len(studies), limit, offset)


@router.get("/studies/{name:path}", response_model=StudySummary)
def show_study(service: Shared, name: str) -> Response:
    """One study that has started, with its settings and outcome."""
    return answer(get_study(name, db=service.db))
