"""Deleting designs, studies, matrices and simulated points. Without `yes`, the refusal says what would go."""

from typing import Annotated

from fastapi import APIRouter, Depends, Query, Response

from design.web.service import Shared, answer
from design.workflows.designs.deletion import Deletion, delete

router = APIRouter(tags=["Deleting"])


def _consent(
    yes: Annotated[bool, Query(description="Without it, nothing is deleted: the answer is 409.")] = False,
    dry_run: Annotated[bool, Query(description="Only say what would go.")] = False,
) -> dict[str, bool]:
    return {"yes": yes, "dry_run": dry_run}


Consent = Annotated[dict, Depends(_consent)]


@router.delete("/designs/{design:path}", response_model=Deletion)
def delete_design(service: Shared, design: str, consent: Consent) -> Response:
    """Delete a design with its names, notes, thresholds, matrices and error rates."""
    return answer(delete(design, kind="design", **consent, db=service.db))


@router.delete("/studies/{name:path}", response_model=Deletion)
def delete_study(service: Shared, name: str, consent: Consent) -> Response:
    """Delete a study with its trials, and the designs that it alone found and nobody has used."""
    return answer(delete(name, kind="study", **consent, db=service.db))


@router.delete("/matrices/{matrix}", response_model=Deletion)
def delete_matrix(service: Shared, matrix: str, consent: Consent) -> Response:
    """Delete a matrix with its error rates."""
    return answer(delete(matrix, kind="matrix", **consent, db=service.db))


@router.delete("/matrices/{matrix}/points", response_model=Deletion)
def delete_points(service: Shared, matrix: str, at: str, consent: Consent, curve: str | None = None) -> Response:
    """Delete a matrix's simulated points at the parameters `at`, on one `curve` or on all."""
    return answer(delete(matrix, kind="point", at=at, curve=curve, **consent, db=service.db))
