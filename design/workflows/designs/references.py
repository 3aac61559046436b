"""Results as arguments: the design or study that a result stands for, and where it is stored."""

from dataclasses import dataclass, replace
from typing import Any

from design.text.showing import Result, brief
from design.workflows.designs.database import Database, catalogue_names
from design.workflows.designs.views import Design
from search_spaces.errors import InputError

DesignLike = str | Result
"""An id, a prefix of one, a name, a `Design`, or a result that has one as its `best` or its `design`."""

StudyLike = str | Result
"""A name, a `StudyResult` or a `StudySummary`."""


@dataclass(frozen=True)
class Origin:
    """The database that a result came from, and the matrix and length that it speaks of."""

    db: Database = None
    matrix: str | None = None
    length: int | None = None


def remember(result: Result, **facts: Any) -> None:
    object.__setattr__(result, "_origin", replace(getattr(result, "_origin", Origin()), **facts))


def origin_of(reference: object) -> Origin:
    if not isinstance(reference, Result):
        return Origin()
    inner = getattr(reference, "best", None) or getattr(reference, "design", None)
    if isinstance(inner, Result):
        return origin_of(inner)
    origin = getattr(reference, "_origin", Origin())
    return replace(origin, matrix=getattr(reference, "matrix", origin.matrix))


def design_in(reference: DesignLike) -> Design | str:
    inner: Any = reference
    while isinstance(inner, Result) and not isinstance(inner, Design):
        inner = getattr(inner, "best", None) or getattr(inner, "design", None)
    if not isinstance(inner, Design | str):
        raise InputError(f"design must be an id, a name or a result that has a design, not {brief(reference)}")
    return inner


def identify(reference: DesignLike) -> str:
    """The word to look a design up by. A catalogue name goes before the id, since it means the catalogue's matrix."""
    design = design_in(reference)
    if isinstance(design, str):
        return design
    return design.name if design.name and catalogue_names().get(design.name) == design.id else design.id


def study_name(study: StudyLike) -> str:
    name = getattr(study, "study", None) or getattr(study, "name", None) if hasattr(study, "trials") else study
    if not isinstance(name, str):
        raise InputError(f"study must be a name or the result of a study, not {brief(study)}")
    return name
