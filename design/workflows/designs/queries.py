"""Looking up stored designs, with all that is stored about them."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, fields
from typing import Any

from design.text.showing import Result, html_heading, html_paragraph, html_table
from design.workflows.designs.database import Database, holding
from design.workflows.designs.reach import Reach, reach_of, study_targets
from design.workflows.designs.references import DesignLike, design_in, identify
from design.workflows.designs.views import Curve, Design, curves, design_view
from design.workflows.wording import curve_text, estimates_table, points_table, report_text
from search_spaces.errors import InputError, NotFoundError

MAX_COMPARED = 12


@dataclass(frozen=True, repr=False)
class StoredMatrix(Result):
    """A lifting of a design: `length` sent symbols, how it was made, its `MatrixReport`, and its error rates."""

    id: str
    length: int
    settings: dict[str, Any]
    report: dict[str, Any]
    version: str
    created: str
    curves: list[Curve]


@dataclass(frozen=True, repr=False)
class DesignDetails(Design):
    """A design with everything stored about it. One that a study made for a length has its `reach` there."""

    evaluations: list[dict[str, Any]]
    studies: list[str]
    matrices: list[StoredMatrix]
    reach: Reach | None = field(default=None, kw_only=True)

    def _html(self) -> Iterator[str]:
        yield from super()._html()
        for matrix in self.matrices:
            yield html_heading(f"Matrix {matrix.id}, of length {matrix.length:,}")
            yield html_paragraph(report_text(matrix.report))
            for curve in matrix.curves:
                yield html_paragraph(curve_text(curve))
                yield html_table(*(estimates_table if curve.rare else points_table)(curve.points))


def get_design(reference: DesignLike, *, db: Database = None) -> Design:
    if isinstance(design := design_in(reference), Design):
        return design
    with holding(design, db) as (_, record):
        return design_view(record)


def is_stored(reference: DesignLike, db: Database) -> bool:
    """Only a `Design` can be at hand and not stored, as those from `threshold` are."""
    if isinstance(design_in(reference), str):
        return True
    with suppress(NotFoundError), holding(identify(reference), db):
        return True
    return False


def show(reference: DesignLike, *, db: Database = None) -> DesignDetails:
    """A design with all that is stored about it: its thresholds, its matrices and their error rates.

    Example:
        >>> import zpdesign
        >>> [matrix.length for matrix in zpdesign.show("best-binary-576").matrices]
        [576]
    """
    if not is_stored(reference, db):
        shared = {each.name: getattr(design_in(reference), each.name) for each in fields(Design)}
        return DesignDetails(**shared, evaluations=[], studies=[], matrices=[])
    with holding(identify(reference), db) as (store, record):
        matrices = [
            StoredMatrix(
                m.id, m.length, m.settings, m.report, m.version, m.created, curves(store.counts.of_matrix(m.id))
            )
            for m in store.matrices.of_design(record.id)
        ]
        evaluations = [vars(evaluation) for evaluation in store.designs.evaluations(record.id)]
        return DesignDetails(
            **vars(design_view(record)),
            evaluations=evaluations,
            studies=store.designs.studies(record.id),
            matrices=matrices,
            reach=reach_of(store, record, study_targets(store)),
        )


def show_all(references: Sequence[DesignLike] | DesignLike, *, db: Database = None) -> list[DesignDetails]:
    """Several designs as `show` gives them, in the order given."""
    references = [references] if isinstance(references, DesignLike) else references
    if not 1 <= len(references) <= MAX_COMPARED:
        raise InputError(f"designs to compare must number from 1 to {MAX_COMPARED}, not {len(references)}")
    return [show(reference, db=db) for reference in references]
