"""Jobs: watching, cancelling and resuming queued work."""

from fastapi import APIRouter, Request, Response

from design.jobs.queue import JOB_KINDS, Job, Kind, State
from design.web.service import PAGE_SIZE, PAGED, Limit, Offset, Shared, accepted, answer, paged

router = APIRouter(tags=["Jobs"])


@router.get("/jobs", response_model=list[Job], responses=PAGED)
def query_jobs(
    request: Request,
    service: Shared,
    kind: Kind | None = None,
    state: State | None = None,
    limit: Limit = PAGE_SIZE,
    offset: Offset = 0,
) -> Response:
    """Jobs, newest first, without their results."""
    jobs, total = service.queue.find([kind] if kind else JOB_KINDS, [state] if state else [], limit, offset)
    return paged(request, jobs, total, limit, offset)


@router.get("/jobs/{job}", response_model=Job)
def watch_job(service: Shared, job: str) -> Response:
    """A job's state and progress, and its result once it has finished."""
    return answer(service.queue.get(job))


@router.post("/jobs/{job}/cancel", response_model=Job)
def cancel_job(service: Shared, job: str) -> Response:
    """Stop a queued or running job. Finished trials and counted frames stay."""
    return answer(service.queue.cancel(job))


@router.post("/jobs/{job}/resume", response_model=Job, status_code=202)
def resume_job(service: Shared, job: str) -> Response:
    """Queue a cancelled or failed job again. It goes on from where it stopped."""
    return accepted(service.queue.resume(job))
