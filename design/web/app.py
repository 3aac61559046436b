"""The service as one application."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from fastapi import FastAPI
from fastapi.exceptions import RequestValidationError
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException

from design.jobs.queue import CAPACITY, JobQueue
from design.jobs.supervisor import supervising
from design.runtime.parallel import Pool
from design.version import __version__
from design.web import problems
from design.web.access import Access
from design.web.api import codes, deletions, designs, jobs, plots, studies
from design.web.cache import QueryCache
from design.web.guard import Guard
from design.web.pages import comparison
from design.web.pages import designs as design_pages
from design.web.pages import site as site_pages
from design.web.pages import studies as study_pages
from design.web.service import API, Problem, Service
from design.workflows.designs.database import catalogue_store, location, opened
from search_spaces.errors import ZpdesignError

_REFUSALS: dict[int | str, dict[str, Any]] = {
    "4XX": {"model": Problem, "description": "Refused, with the cause."},
    503: {"model": Problem, "description": "The database failed."},
}


def _routes(access: Access) -> FastAPI:
    app = FastAPI(
        title="zpdesign",
        version=__version__,
        description="Search, certify, simulate and export protograph LDPC codes over prime fields.",
        docs_url=None,
        redoc_url=None,
        redirect_slashes=False,
        generate_unique_id_function=lambda route: route.name,
    )
    for resource in (studies, designs, deletions, jobs, plots, codes):
        app.include_router(resource.router, prefix=API, responses=_REFUSALS)
    for pages in (design_pages, comparison, study_pages, site_pages):
        app.include_router(pages.router)
    app.mount("/static", StaticFiles(packages=[("design.web", "static")]))
    for kind in (ZpdesignError, RequestValidationError, HTTPException):
        app.add_exception_handler(kind, problems.handle)
    spec = app.openapi()
    app.openapi = lambda: spec  # type: ignore[method-assign]
    spec["components"]["securitySchemes"] = {"token": {"type": "http", "scheme": "bearer"}}
    spec["security"] = [{"token": []}] if access.token else []
    if access.root:
        spec["servers"] = [{"url": access.root}]
    return app


@contextmanager
def service(
    db: str | Path | None = None,
    *,
    access: Access | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    workers: bool = True,
    capacity: int = CAPACITY,
) -> Iterator[FastAPI]:
    """The application, with its database open and, if `workers`, its queue running."""
    access = access or Access()
    with Pool(jobs, scheduler if workers else None):  # a wrong option stops the server, not each job
        pass
    with ExitStack() as held:
        store = held.enter_context(opened(db, create=True))
        store.check_writable()
        catalogue_store()
        app = _routes(access)
        app.state.service, app.state.access = Service(JobQueue(store, capacity), workers), access
        remote = store.database.location.url is not None
        app.add_middleware(QueryCache, mark=held.enter_context(store.jobs.watching()), remote=remote)
        app.add_middleware(Guard, access=access)
        if workers:
            held.enter_context(supervising(store, location(db), jobs, scheduler))
        yield app
