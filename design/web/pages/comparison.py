"""The pages that compare codes, first of all by their error rates at one length."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from design.codes.sizes import DEFAULT_TARGET, MAX_LENGTH
from design.jobs.queue import Job
from design.web.rendering import page
from design.web.service import Shared
from design.workflows.designs.database import Database, holding
from design.workflows.designs.lengths import matrices_at, simulated_length
from design.workflows.designs.queries import DesignDetails, show_all
from design.workflows.designs.reach import Reach, reach_of, study_targets

router = APIRouter(include_in_schema=False)

_USUAL_LENGTH = 1000


def _lengths(designs: list[DesignDetails]) -> dict[int, int]:
    """How many designs were simulated at each length. Lengths that differ only by rounding count as one."""
    found: dict[int, int] = {}
    seen = set()
    for length in sorted({matrix.length for design in designs for matrix in design.matrices}):
        own = tuple(simulated_length(design, length) for design in designs)
        if length in own and own not in seen:
            seen.add(own)
            found[length] = sum(map(bool, own))
    return found


def _unfinished(design: DesignDetails, length: int, jobs: list[Job]) -> Job | None:
    """The design's latest simulation at this length, unless that ran to its end."""
    ids = {matrix.id for matrix in matrices_at(design, length)}
    own = (job for job in jobs if job.request["design"] == design.id)
    latest = next((job for job in own if job.request.get("matrix") in ids or job.request["length"] == length), None)
    return latest if latest and latest.state != "finished" else None


def _reach(design: DesignDetails, length: int, db: Database) -> Reach | None:
    if (own := simulated_length(design, length)) is None:
        return None
    with holding(design.id, db) as (store, record):
        return reach_of(store, record, study_targets(store), own, DEFAULT_TARGET)


@router.get("/compare")
def comparison(
    request: Request,
    service: Shared,
    design: Annotated[list[str] | None, Query()] = None,
    length: Annotated[int | None, Query(ge=2, le=MAX_LENGTH)] = None,
) -> Response:
    found = show_all(list(dict.fromkeys(design)), db=service.db) if design else []
    designs = list({each.id: each for each in found}.values())
    lengths = _lengths(designs)
    ranks = {each: (count, bool(simulated_length(designs[0], each))) for each, count in lengths.items()}
    length = length or max(ranks, key=ranks.__getitem__, default=_USUAL_LENGTH)
    missing = [each for each in designs if not simulated_length(each, length)]
    by_channel: dict[str, list[DesignDetails]] = {}
    for each in (each for each in designs if each not in missing):
        by_channel.setdefault(str(sorted(each.channel.items())), []).append(each)
    jobs = service.queue.find(["simulation"], limit=100)[0]
    return page(
        request,
        "compare.html",
        designs=designs,
        lengths=lengths,
        length=length,
        groups=list(by_channel.values()),
        missing=missing,
        reaches={each.id: _reach(each, length, service.db) for each in designs},
        matrices={each.id: matrices_at(each, length) for each in designs},
        jobs={each.id: job for each in designs if (job := _unfinished(each, length, jobs))},
    )


@router.get("/codes")
def own_codes(request: Request) -> Response:
    return page(request, "codes.html")
