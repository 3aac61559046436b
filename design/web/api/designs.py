"""Designs: querying them, evaluating a protograph, lifting, simulating and exporting."""

from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Request, Response
from pydantic import ConfigDict, Field

from design.formats.writing import EXTENSIONS
from design.jobs import requests as asked
from design.jobs.downloads import stored_export
from design.jobs.queue import Job
from design.text.numbers import parse_integers, parse_primes, parse_rates
from design.text.settings import TypedModel
from design.web.service import MAX_PAGE_SIZE, PAGE_SIZE, PAGED, Shared, accepted, answer, paged
from design.workflows.designs.queries import DesignDetails, count_designs, list_designs, show
from design.workflows.designs.views import Design
from design.workflows.matrices.stored import Lifting

router = APIRouter(tags=["Designs"])

Format = Literal["alist", "mtx", "mat", "npz", "json", "zqc", "qc", "pchk", "csv", "protograph", "latex"]
_FILE = {"content": {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}}


class DesignFilters(TypedModel):
    """The flags of `zpdesign list`."""

    p: list[str] = Field([], description="Primes, as in 5,7.")
    rate: list[str] = Field([], description="Rates, as in 1/2,2/3.")
    family: list[str] = Field([], description="Families, as in ira,ara.")
    checks: list[str] = Field([], description="Rows of the base matrix, as in 4,8.")
    tag: list[str] = Field([], description="Has this tag. Repeatable.")
    channel: str | None = Field(None, description="A channel's name.")
    study: str | None = Field(None, description="Found by this study.")
    method: Literal["exit", "de"] | None = Field(None, description="Where the threshold came from.")
    max_gap: float | None = Field(None, description="Most gap, in dB.")
    max_gap_bits: float | None = Field(None, description="Most gap, in bits.")
    max_checks: int | None = Field(None, description="Most rows.")
    max_fer: float | None = Field(None, description="Simulated to this frame error rate, with 95% confidence.")
    length: int | None = Field(None, description="With `max_fer`: at this length, give or take a tenth.")
    at: str | None = Field(None, description="With `max_fer`: at this parameter or a noisier one.")
    pareto: bool = Field(False, description="Only the front of gap, cost and floor risk.")
    catalogue: bool = Field(False, description="List the shipped designs instead.")
    sort: str = Field(
        "gap",
        description="gap, gap_db, threshold, p, rate, bits, size, cost, risk, family, name or created; -KEY descends.",
    )
    limit: int = Field(PAGE_SIZE, ge=1, le=MAX_PAGE_SIZE, description="Most items on the page.")
    offset: int = Field(0, ge=0, le=10**9, description="Items to skip.")

    def arguments(self) -> dict[str, Any]:
        """For `list_designs` and `count_designs`."""
        return self.model_dump(exclude={"tag"}) | {
            "p": [p for text in self.p for p in parse_primes(text)],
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


@router.get("/designs", response_model=list[Design], responses=PAGED)
def query_designs(request: Request, service: Shared, filters: Annotated[DesignFilters, Query()]) -> Response:
    """Stored or shipped designs: the certified by their gap, then the estimated."""
    arguments = filters.arguments() | {"db": service.db}
    return paged(request, list_designs(**arguments), count_designs(**arguments), filters.limit, filters.offset)


@router.get("/designs/{design}", response_model=DesignDetails)
def show_design(service: Shared, design: str) -> Response:
    """One design with its evaluations, matrices and error rates, by id, id prefix or name."""
    return answer(show(design, db=service.db))


@router.get("/designs/{design}/export", response_class=Response, responses={200: _FILE})
def export_design(service: Shared, design: str, options: Annotated[ExportOptions, Query()]) -> Response:
    """Download a stored matrix, or the base matrix as `protograph` or `latex`. POST /matrices lifts a new one."""
    file = stored_export(design, options.format, Lifting(**options.model_dump(exclude={"format"})), service.db)
    name = f"{file.design}" + (f"-{file.report['sent']}" if file.report else "") + EXTENSIONS[file.format]
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    return Response(file.data, headers=headers, media_type="application/octet-stream")


@router.post("/evaluations", response_model=Job, status_code=202)
def evaluate_protograph(service: Shared, body: asked.EvaluationRequest) -> Response:
    """Queue the threshold of a protograph. The job's result is a design."""
    return accepted(service.queue.submit("evaluation", asked.check_evaluation(body, service.db)))


@router.post("/matrices", response_model=Job, status_code=202)
def lift_matrix(service: Shared, body: asked.MatrixRequest) -> Response:
    """Queue the lifting of a design. The matrix is stored, ready to export."""
    return accepted(service.queue.submit("matrix", asked.check_matrix(body, service.db)))


@router.post("/simulations", response_model=Job, status_code=202)
def start_simulation(service: Shared, body: asked.SimulationRequest) -> Response:
    """Queue a simulation of a design on its channel. Its counts add to those stored."""
    return accepted(service.queue.submit("simulation", asked.check_simulation(body, service.db)))
