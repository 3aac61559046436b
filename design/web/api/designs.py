"""Designs: querying them, evaluating a protograph, lifting, simulating and exporting."""

import json
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Request, Response
from pydantic import ConfigDict, Field

from design.jobs import requests as asked
from design.jobs.downloads import stored_export
from design.jobs.queue import Job
from design.runtime.progress import Notes
from design.text.numbers import parse_integers, parse_primes, parse_rates
from design.text.settings import TypedModel
from design.web.messages import without_flags
from design.web.service import MAX_PAGE_SIZE, PAGE_SIZE, PAGED, Shared, Typed, accepted, answer, paged
from design.workflows.designs.keeping import annotate
from design.workflows.designs.listing import list_designs, listing
from design.workflows.designs.queries import DesignDetails, get_design, show
from design.workflows.designs.views import Design
from design.workflows.matrices.wanted import Lifting
from design.workflows.tables import designs_csv
from search_spaces.errors import InputError

router = APIRouter(tags=["Designs"])

Format = Literal["alist", "mtx", "mat", "npz", "json", "zqc", "qc", "pchk", "csv", "protograph", "latex"]
_MOST_ROWS = 10_000
FILE = {
    "content": {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}},
    "headers": {"X-Notes": {"description": "What its reader must be told, as JSON.", "schema": {"type": "string"}}},
}


class DesignFilters(TypedModel):
    """The filters of `zpdesign list`."""

    p: list[str] = Field([], description="Primes, as in 5,7.")
    q: list[str] = Field([], description="Orders of the field, as in 49,64.")
    rate: list[str] = Field([], description="Rates, as in 1/2,2/3.")
    family: list[str] = Field([], description="Families, as in ira,ara.")
    checks: list[str] = Field([], description="Rows of the base matrix, as in 4,8.")
    tag: list[str] = Field([], description="Has this tag. Repeatable.")
    name: str | None = Field(None, description="Part of a name, or the start of an id.")
    channel: str | None = Field(None, description="A channel's name.")
    study: str | None = Field(None, description="Found by this study.")
    method: Literal["exit", "de"] | None = Field(None, description="Where the threshold came from.")
    max_gap: float | None = Field(None, description="Most gap, in dB.")
    max_gap_bits: float | None = Field(None, description="Most gap, in bits.")
    max_checks: int | None = Field(None, description="Most rows.")
    max_fer: float | None = Field(None, description="Simulated to this frame error rate, with 95% confidence.")
    length: int | None = Field(None, description="Simulated at this length, give or take a tenth.")
    at: str | None = Field(None, description="Reaches `target_fer`, or has shown `max_fer`, here or on more noise.")
    target_fer: float | None = Field(None, description="The frame error rate of each design's `reach`: 1e-4.")
    pareto: bool = Field(False, description="Only the front of gap, cost and floor risk.")
    catalogue: bool = Field(False, description="List the shipped designs instead.")
    with_catalogue: bool = Field(False, description="List the shipped designs too.")
    sort: str = Field(
        "gap",
        description="gap, gap_db, threshold, reach, p, rate, bits, size, cost, risk, family, name or created; "
        "-KEY descends.",
    )
    limit: int = Field(PAGE_SIZE, ge=1, le=MAX_PAGE_SIZE, description="Most items on the page.")
    offset: int = Field(0, ge=0, le=10**9, description="Items to skip.")

    def arguments(self) -> dict[str, Any]:
        """For `list_designs` and `listing`."""
        return self.model_dump(exclude={"tag"}) | {
            "p": [p for text in self.p for p in parse_primes(text)],
            "q": [q for text in self.q for q in parse_integers(text, "q")],
            "checks": [checks for text in self.checks for checks in parse_integers(text, "checks")],
            "rate": [rate for text in self.rate for rate in parse_rates(text)],
            "family": [family for text in self.family for family in text.replace(",", " ").split()],
            "tags": self.tag,
        }


class ExportOptions(TypedModel):
    model_config = ConfigDict(extra="ignore")

    format: Format = "alist"
    length: int | None = Field(None, ge=2, le=10**7, description="Default: the validated matrix.")
    construction: asked.Construction | None = None
    labels: asked.Labels | None = None
    seed: int | None = Field(None, ge=0, lt=2**63)
    matrix: str | None = Field(None, min_length=1, max_length=16, description="A stored matrix's id.")
    k: int | None = Field(None, ge=1, le=10**7)
    lifting_size: int | None = Field(None, ge=2, le=10**7)
    min_girth: int | None = Field(None, ge=4, le=12)
    image: bool = Field(False, description="A code over GF(p^m) as its matrix over Z_p.")


class Annotations(TypedModel):
    """What is left out stays as it is."""

    name: str | None = Field(None, description="The new main name. Empty text clears all names.")
    tags: list[str] | str | None = Field(None, description="All the design's tags, as a list or with commas between.")
    notes: str | None = Field(None, description="Text that replaces the notes.")
    old_name: str | None = Field(None, description="The main name as last seen. If it has changed, the answer is 409.")
    old_tags: list[str] | None = Field(None, description="The same for all the tags.")
    old_notes: str | None = Field(None, description="The same for the notes.")


def download(name: str, data: bytes, media: str) -> Response:
    return Response(data, headers={"Content-Disposition": f'attachment; filename="{name}"'}, media_type=media)


@router.get("/designs", response_model=list[Design], responses=PAGED)
def query_designs(request: Request, service: Shared, filters: Annotated[DesignFilters, Query()]) -> Response:
    """Stored or shipped designs: the certified by their gap, then the estimated. A `length` adds their `reach`."""
    with listing(**filters.arguments(), db=service.db) as found:
        return paged(request, found.designs(), found.count(), filters.limit, filters.offset)


def noted_download(name: str, data: bytes, heard: Notes) -> Response:
    response = download(name, data, "application/octet-stream")
    response.headers["X-Notes"] = json.dumps([without_flags(note) for note in heard.notes])
    return response


@router.get("/designs.csv", response_class=Response, responses={200: {"content": {"text/csv": {}}}})
def download_designs(request: Request, service: Shared, filters: Annotated[DesignFilters, Query()]) -> Response:
    """The same designs as a table for a spreadsheet. Without a `limit` it has all that match, up to 10,000."""
    most = filters.limit if "limit" in request.query_params else _MOST_ROWS + 1
    arguments: dict[str, Any] = filters.arguments() | {"limit": most}
    designs = list_designs(**arguments, db=service.db)
    if len(designs) > _MOST_ROWS:
        raise InputError(f"a table must have at most {_MOST_ROWS:,} rows: narrow the filters")
    return download("designs.csv", designs_csv(designs), "text/csv")


@router.get("/designs/{design:path}/export", response_class=Response, responses={200: FILE})
def export_design(
    request: Request, service: Shared, design: str, options: Annotated[ExportOptions, Query()]
) -> Response:
    """Download a stored matrix, or the base matrix as `protograph` or `latex`. POST /matrices lifts a new one."""
    if request.scope["raw_path"].lower().endswith(b"%2fexport"):  # an escaped slash is part of a name
        return show_design(service, f"{design}/export")
    lifting, heard = Lifting(**options.model_dump(exclude={"format", "image"})), Notes()
    return noted_download(
        *stored_export(design, options.format, lifting, service.db, heard, image=options.image), heard
    )


@router.get("/designs/{design:path}", response_model=DesignDetails)
def show_design(service: Shared, design: str) -> Response:
    """One design with its evaluations, matrices and error rates, by id, id prefix or name."""
    return answer(show(design, db=service.db))


@router.patch("/designs/{design:path}", response_model=Design)
def annotate_design(service: Shared, design: str, body: Annotations) -> Response:
    """Rename a design, or replace its tags or its notes. The refusal of a stale edit has the `current` values."""
    before = get_design(design, db=service.db)
    tags = [tag.strip() for tag in body.tags.split(",") if tag.strip()] if isinstance(body.tags, str) else body.tags
    dropped = [] if tags is None else [tag for tag in before.tags if tag not in tags]
    changes: dict[str, Any] = body.model_dump() | {"tags": tags or (), "remove_tags": dropped}
    return answer(annotate(design, **changes, db=service.db))


@router.post("/evaluations", response_model=Job, status_code=202)
def evaluate_protograph(service: Shared, body: asked.EvaluationRequest, typed: Typed) -> Response:
    """Queue the threshold of a protograph. The job's result is a design."""
    return accepted(service.queue.submit("evaluation", asked.check_evaluation(body, service.db, typed)))


@router.post("/capacities", response_model=Job, status_code=202)
def find_capacity(service: Shared, body: asked.CapacityRequest) -> Response:
    """Queue a channel's capacity, or its outage under fading, as `zpdesign capacity` gives them."""
    return accepted(service.queue.submit("capacity", asked.check_capacity(body)))


@router.post("/matrices", response_model=Job, status_code=202)
def lift_matrix(service: Shared, body: asked.MatrixRequest) -> Response:
    """Queue the lifting of a design. The matrix is stored, ready to export."""
    return accepted(service.queue.submit("matrix", asked.check_matrix(body, service.db)))


@router.post("/simulations", response_model=Job, status_code=202)
def start_simulation(service: Shared, body: asked.SimulationRequest) -> Response:
    """Queue a simulation of a design. Its counts add to those stored."""
    return accepted(service.queue.submit("simulation", asked.check_simulation(body, service.db)))


@router.post("/recommendations", response_model=Job, status_code=202)
def recommend_design(service: Shared, body: asked.RecommendationRequest) -> Response:
    """Queue the choice of a field, a rate and a design for a relay's channel, as `zpdesign recommend` makes it."""
    return accepted(service.queue.submit("recommendation", asked.check_recommendation(body)))
