"""Errors as answers: JSON under the API, a page elsewhere. None says where the server keeps anything."""

import json
import logging
import reprlib
from collections.abc import Mapping, Sequence
from http import HTTPStatus
from typing import Any

from fastapi import Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException

from design.jobs.queue import DATABASE_FAILED, ConflictError, QueueFullError, StaleEditError
from design.jobs.requests import EvaluationRequest, MatrixRequest, RecommendationRequest, SimulationRequest
from design.text.settings import SettingError, TypedModel, broken_rule
from design.web.messages import without_flags
from design.web.rendering import page
from design.web.service import API
from design.workflows.blame import DATABASE_ERRORS
from design.workflows.study.settle.settings import StudySettings
from search_spaces.errors import InputError, NotFoundError

_STATUSES = ((NotFoundError, 404), (ConflictError, 409), (QueueFullError, 429))
_MODELS: dict[str, type[TypedModel]] = {
    "studies": StudySettings,
    "evaluations": EvaluationRequest,
    "matrices": MatrixRequest,
    "simulations": SimulationRequest,
    "recommendations": RecommendationRequest,
}
_KEYS = {
    f"{API}/{route}": {field.alias or name for name, field in model.model_fields.items()}
    for route, model in _MODELS.items()
}
_FIELDS = {name for model in _MODELS.values() for name in model.model_fields}


def problem(
    request: Request,
    status: int,
    detail: str,
    field: str | None = None,
    headers: Mapping[str, str] | None = None,
    **more: Any,
) -> Response:
    path = request.scope["path"]
    detail = without_flags(detail, _KEYS.get(path, ()))
    if path.startswith("/api/") or "text/html" not in request.headers.get("accept", ""):
        return Response(json.dumps({"detail": detail, "field": field} | more), status, headers, "application/json")
    response = page(request, "problem.html", status, title=HTTPStatus(status).phrase, detail=detail)
    response.headers.update(headers or {})
    return response


def describe(error: Mapping[str, Any], place: Sequence[str | int]) -> tuple[str, str | None]:
    """Pydantic's complaint about the value at `place` as argument, rule and value, and the field at fault."""
    field = str(place[0])[:60] if place else None
    if error["type"] == "json_invalid":
        return f"the body must be JSON: {error['ctx']['error']} at character {field}", None
    if field is None:
        return "the body must be a JSON object, sent as application/json", None
    if error["type"] == "missing":
        return f"{field} must be given", field
    if error["type"] == "extra_forbidden":
        return f"{field!r} is not a field of this request", field
    if isinstance(cause := error.get("ctx", {}).get("error"), InputError):
        return str(cause), field
    return f"{field} must {broken_rule(error)}, not {reprlib.repr(error['input'])}", field


async def handle(request: Request, error: Exception) -> Response:
    if isinstance(error, RequestValidationError):
        first = error.errors()[0]
        return problem(request, 422, *describe(first, first["loc"][1:]))
    if isinstance(error, HTTPException):
        detail = "nothing is at this address" if error.status_code == 404 else error.detail
        return problem(request, error.status_code, detail, headers=error.headers)
    if isinstance(error, DATABASE_ERRORS):
        logging.getLogger("uvicorn.error").error("%s", error)
        return problem(request, 503, DATABASE_FAILED)
    if isinstance(error, StaleEditError):
        return problem(request, 409, str(error), next(iter(error.current)), current=error.current)
    status = next((status for kind, status in _STATUSES if isinstance(error, kind)), 422)
    subject = str(error).partition(" ")[0].replace("-", "_")  # a message starts with the argument at fault
    field = error.setting if isinstance(error, SettingError) else subject if subject in _FIELDS else None
    return problem(request, status, str(error), field, {"Retry-After": "10"} if status == 429 else None)
