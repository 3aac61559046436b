"""Users' own codes: comparing them, improving one, and making test vectors."""

from typing import Annotated, Literal

from fastapi import APIRouter, Response

from design.jobs.codes import check_comparison, check_improvement, check_vectors, improved_file, report_of, vectors_file
from design.jobs.queue import Job
from design.runtime.progress import Notes
from design.web.api.designs import FILE, download, noted_download
from design.web.service import AnyCase, Shared, planned
from design.workflows.comparing.compare import study_comparison
from design.workflows.comparing.contest import ComparisonSettings
from design.workflows.comparing.improve import ImprovementSettings
from design.workflows.comparing.report import SUFFIXES
from design.workflows.comparing.vectors import VectorSettings
from search_spaces.errors import InputError

router = APIRouter(tags=["Your codes"])

TableFormat = Annotated[Literal["csv", "latex", "toml"], AnyCase]
MatrixFormat = Annotated[Literal["alist", "mtx", "mat", "npz", "json", "zqc", "qc", "pchk", "csv"], AnyCase]


@router.post("/comparisons", response_model=Job, status_code=202)
async def compare_codes(service: Shared, body: ComparisonSettings) -> Response:
    """Queue a comparison. A code is a design, a matrix's id, or an object with a file's `content` in base64."""
    return await planned(service, "comparison", lambda: check_comparison(body, service.db))


@router.get("/comparisons/table", response_class=Response, responses={200: FILE})
def download_comparison(
    service: Shared, study: str | None = None, job: str | None = None, format: TableFormat = "csv"
) -> Response:
    """The comparison of a study or of a job as a table, or as `toml` settings that repeat it."""
    if (study is None) == (job is None):
        raise InputError("study or job must be given, and not both")
    report = report_of(service.queue.get(job or "")) if study is None else study_comparison(study, service.db)
    return download(f"comparison{SUFFIXES[format]}", report.render(format), "application/octet-stream")


@router.post("/improvements", response_model=Job, status_code=202)
async def improve_code(service: Shared, body: ImprovementSettings) -> Response:
    """Queue the search for a better matrix of the same size, degrees and circulants. The code is as in a comparison."""
    return await planned(service, "improvement", lambda: check_improvement(body, service.db))


@router.get("/improvements/{job}/export", response_class=Response, responses={200: FILE})
def download_improvement(service: Shared, job: str, format: MatrixFormat = "alist") -> Response:
    """The matrix that a finished improvement gave."""
    heard = Notes()
    return noted_download(*improved_file(service.queue.get(job), format, heard), heard)


@router.post("/vectors", response_model=Job, status_code=202)
async def make_vectors(service: Shared, body: VectorSettings) -> Response:
    """Queue the tables and test frames for a fixed-point min-sum decoder. The code is as in a comparison."""
    return await planned(service, "vectors", lambda: check_vectors(body, service.db))


@router.get("/vectors/{job}/archive", response_class=Response, responses={200: FILE})
def download_vectors(service: Shared, job: str) -> Response:
    """The files of a finished job, in one ZIP file."""
    return download(*vectors_file(service.queue.get(job)), "application/zip")
