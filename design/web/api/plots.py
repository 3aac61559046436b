"""Plots. A worker draws each once, and the request waits for it without holding a thread."""

import time
from typing import Annotated, Any, Literal

import anyio
from fastapi import APIRouter, Query, Response
from fastapi.concurrency import run_in_threadpool

from design.codes.sizes import MAX_LENGTH
from design.jobs.downloads import plot_request
from design.jobs.queue import ACTIVE, Job
from design.plots.tanner import tanner_svg
from design.web.service import AnyCase, Service, Shared, accepted
from design.workflows.designs.queries import MAX_COMPARED, get_design
from search_spaces.errors import InputError

router = APIRouter(prefix="/plots", tags=["Plots"], default_response_class=Response)

Format = Annotated[Literal["svg", "png", "pdf", "csv"], AnyCase]
Wait = Annotated[float, Query(ge=0, le=120, description="Seconds to wait for the picture before answering 202.")]

_MEDIA = {"svg": "image/svg+xml", "png": "image/png", "pdf": "application/pdf", "csv": "text/csv"}
_DRAWN: dict[int | str, dict[str, Any]] = {
    200: {"content": {media: {} for media in _MEDIA.values()}},
    202: {
        "description": "Still being drawn: ask again.",
        "content": {"application/json": {"schema": {"$ref": "#/components/schemas/Job"}}},
    },
}
_PICTURE_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'"


def _picture(data: bytes, name: str, format: str) -> Response:
    headers = {"Content-Disposition": f'inline; filename="{name}.{format}"', "Content-Security-Policy": _PICTURE_POLICY}
    return Response(data, headers=headers, media_type=_MEDIA[format])


async def _drawn(
    service: Service, figure: str, subjects: list[str], format: str, wait: float, **narrowing: Any
) -> Response:
    def submit() -> Job:
        return service.queue.submit("plot", plot_request(figure, subjects, format, service.db, **narrowing))

    job, deadline = await run_in_threadpool(submit), time.monotonic() + wait
    while job.state in ACTIVE and service.working and time.monotonic() < deadline:
        await anyio.sleep(0.2)
        job = await run_in_threadpool(service.queue.get, job.id)
    if job.state in ACTIVE:
        return accepted(job)
    if job.state != "finished":
        raise InputError(f"the plot was not drawn: {job.error or 'its job was cancelled'}")
    name = figure if figure in ("study", "rivals") else f"{job.request['subjects'][0]}-{figure}"
    return _picture(await run_in_threadpool(service.queue.picture, job.id), name, format)


@router.get("/exit", responses=_DRAWN)
async def exit_chart(service: Shared, design: str, format: Format = "svg", wait: Wait = 60) -> Response:
    """A design's EXIT chart just past its threshold, and each column's convergence."""
    return await _drawn(service, "exit", [design], format, wait)


@router.get("/waterfall", responses=_DRAWN)
async def waterfall(
    service: Shared,
    design: Annotated[list[str], Query(min_length=1, max_length=MAX_COMPARED, description="Repeatable.")],
    length: Annotated[int | None, Query(ge=2, le=MAX_LENGTH, description="Only matrices of about this length.")] = None,
    matrix: Annotated[
        list[str] | None, Query(max_length=MAX_COMPARED, description="Only this matrix of its design. Repeatable.")
    ] = None,
    format: Format = "svg",
    wait: Wait = 60,
) -> Response:
    """The stored error rates of designs that share a channel."""
    return await _drawn(service, "waterfall", design, format, wait, length=length, matrices=matrix or [])


@router.get("/study", responses=_DRAWN)
async def study_plot(service: Shared, name: str, format: Format = "svg", wait: Wait = 60) -> Response:
    """A study's progress and its Pareto front."""
    return await _drawn(service, "study", [name], format, wait)


@router.get("/comparison", responses=_DRAWN)
async def comparison_plot(
    service: Shared, study: str | None = None, job: str | None = None, format: Format = "svg", wait: Wait = 60
) -> Response:
    """The error rates in the comparison of a study, or in that of a job."""
    if (study is None) == (job is None):
        raise InputError("study or job must be given, and not both")
    return await _drawn(service, "comparison" if study is None else "rivals", [study or job or ""], format, wait)


@router.get("/throughput", responses=_DRAWN)
async def throughput_plot(service: Shared, job: str, format: Format = "svg", wait: Wait = 60) -> Response:
    """The throughput that a simulation's job has measured, beside the capacity."""
    return await _drawn(service, "throughput", [job], format, wait)


@router.get("/rates", responses=_DRAWN)
async def rates_plot(
    service: Shared,
    job: str,
    p: Annotated[list[int] | None, Query(max_length=6, description="Repeatable.")] = None,
    rate: Annotated[list[str] | None, Query(max_length=8, description="Repeatable.")] = None,
    format: Format = "svg",
    wait: Wait = 60,
) -> Response:
    """The rates against the SNR, or under fading the throughputs, for the relay of a capacity's job."""
    return await _drawn(service, "rates", [job], format, wait, p=p, rate=rate)


@router.get("/tanner", responses={200: {"content": {_MEDIA["svg"]: {}}}})
def tanner_graph(service: Shared, design: str) -> Response:
    """The Tanner graph of a design's protograph, as SVG."""
    found = get_design(design, db=service.db)
    return _picture(tanner_svg(found.protograph).encode(), f"{found.id}-tanner", "svg")
