"""What every route shares: the database, the queue, and the forms of an answer."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Annotated, Any
from urllib.parse import urlencode

import anyio
import pydantic_core
from fastapi import Depends, Query, Request, Response
from pydantic import BaseModel, BeforeValidator

from design.jobs.queue import Job, JobQueue, Kind
from design.workflows.json_form import to_json

API = "/api/v1"
PAGE_SIZE, MAX_PAGE_SIZE = 50, 500

Limit = Annotated[int, Query(ge=1, le=MAX_PAGE_SIZE, description="Most items on the page.")]
Offset = Annotated[int, Query(ge=0, le=10**9, description="Items to skip.")]
AnyCase = BeforeValidator(lambda word: word.lower() if isinstance(word, str) else word)


class Problem(BaseModel):
    """Why a request was refused, and the field at fault if there is one."""

    detail: str
    field: str | None


PAGED: dict[int | str, dict[str, Any]] = {
    200: {
        "headers": {
            "X-Total-Count": {"description": "The items on all pages.", "schema": {"type": "integer"}},
            "Link": {"description": "The next page, if there is one.", "schema": {"type": "string"}},
        }
    }
}


@dataclass(frozen=True)
class Service:
    """`working` says whether this server runs the queue's jobs. `planning` lets it check one study at a time."""

    queue: JobQueue
    working: bool
    planning: anyio.CapacityLimiter = field(default_factory=lambda: anyio.CapacityLimiter(1))

    @property
    def db(self) -> Any:
        return self.queue.store


async def _service(request: Request) -> Service:
    return request.app.state.service


async def _typed(request: Request) -> Any:
    """It also runs for a body that is no JSON, which the route's model refuses."""
    with suppress(ValueError):
        return await request.json()
    return {}


Shared = Annotated[Service, Depends(_service)]
Typed = Annotated[Any, Depends(_typed)]
"""A request's body before its model has made numbers of any text."""


def answer(value: Any, status: int = 200, headers: dict[str, str] | None = None) -> Response:
    """The JSON of the command line. A route's `response_model` describes it, and takes no part in writing it."""
    return Response(pydantic_core.to_json(to_json(value), inf_nan_mode="null"), status, headers, "application/json")


def accepted(job: Job) -> Response:
    return answer(job, 202, {"Location": f"{API}/jobs/{job.id}"})


async def planned(service: Service, kind: Kind, check: Callable[[], dict[str, Any]]) -> Response:
    """Queue the request that `check` gives. Checking can be slow, so it waits for one of the `planning` threads."""

    def submit() -> Job:
        return service.queue.submit(kind, check())

    return accepted(await anyio.to_thread.run_sync(submit, limiter=service.planning))


def changed_url(request: Request, **changes: object) -> str:
    """This request's path and query with some parameters replaced, or left out where None."""
    kept = [(key, value) for key, value in request.query_params.multi_items() if key not in changes and value]
    return f"{request.url.path}?" + urlencode(kept + [pair for pair in changes.items() if pair[1] is not None])


def paged(request: Request, items: list[Any], total: int, limit: int, offset: int) -> Response:
    headers = {"X-Total-Count": str(total)}
    if offset + limit < total:
        headers["Link"] = f'<{changed_url(request, limit=limit, offset=offset + limit)}>; rel="next"'
    return answer(items, headers=headers)
