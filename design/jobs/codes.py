"""The jobs on users' own codes, which compare them, improve one or make its vectors: their checks and their files."""

from collections.abc import Callable
from functools import partial
from typing import Any

from design.formats.memory_files import archive
from design.formats.writing import EXTENSIONS
from design.jobs.queue import Job
from design.jobs.requests import blaming_field, check_limits
from design.runtime.progress import Notes, Progress
from design.text.settings import SettingError, listed
from design.workflows.comparing.contest import CodeSettings, ComparisonSettings, Given, settle_comparison
from design.workflows.comparing.finding import Finder
from design.workflows.comparing.improve import ImprovementSettings, settle_improvement
from design.workflows.comparing.report import ComparisonReport
from design.workflows.comparing.rival import Rival
from design.workflows.comparing.vectors import VectorSettings, settle_vectors
from design.workflows.matrices.export import export
from results_db.store import Store
from search_spaces.errors import NotFoundError

_MOST_ITERATIONS, _MOST_VECTOR_VALUES = 1000, 1_000_000


def _check(settings: CodeSettings, codes: list[dict[str, Any]]) -> None:
    check_limits({key: each for key, each in settings.given().items() if key not in ("p", "q")})
    if settings.iterations > _MOST_ITERATIONS:
        raise SettingError(
            "iterations", f"iterations must be at most {_MOST_ITERATIONS:,} on this service, not {settings.iterations}"
        )
    for rival in map(Rival.from_setting, codes):
        check_limits({"length": rival.matrix and rival.matrix.sent_length})


def _request(given: Given, settle: Callable[[Given, Finder], Given], field: str, store: Store) -> dict[str, Any]:
    """The settled settings, whose codes are under `field`. `read` says how those were read."""
    heard = Notes()
    _check(given, [])
    with blaming_field(field):
        settings = settle(given, Finder(store, files=False, progress=heard))
    _check(settings, listed(getattr(settings, field)))
    return settings.model_dump(exclude_none=True) | {"read": heard.notes}


def check_comparison(given: ComparisonSettings, store: Store) -> dict[str, Any]:
    return _request(given, settle_comparison, "codes", store)


def check_improvement(given: ImprovementSettings, store: Store) -> dict[str, Any]:
    return _request(given, settle_improvement, "code", store)


def check_vectors(given: VectorSettings, store: Store) -> dict[str, Any]:
    return _request(given, partial(settle_vectors, most_values=_MOST_VECTOR_VALUES), "code", store)


def _result(job: Job, kind: str) -> dict[str, Any]:
    if job.kind != kind or job.result is None:
        raise NotFoundError(f"job {job.id} is no finished {kind}")
    return job.result


def report_of(job: Job) -> ComparisonReport:
    return ComparisonReport.from_json(_result(job, "comparison"))


def improved_file(job: Job, format: str, progress: Progress) -> tuple[str, bytes]:
    """A file's name and bytes."""
    result = _result(job, "improvement")
    matrix = Rival.from_setting(result["code"]).matrix
    assert matrix
    return f"improved-{result['matrix'][:6]}{EXTENSIONS[format]}", export(matrix, format=format, progress=progress).data


def vectors_file(job: Job) -> tuple[str, bytes]:
    result = _result(job, "vectors")
    return f"vectors-{result['matrix'][:6]}.zip", archive(result["files"])
