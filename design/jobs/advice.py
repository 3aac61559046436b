"""Storing a recommended design on the channel that was asked about, so that it has a page and a download."""

from dataclasses import replace

from design.runtime.progress import Progress
from design.workflows.designs.database import holding
from design.workflows.designs.keeping import record_of
from design.workflows.designs.references import identify
from design.workflows.matrices.stored import Lifting, new_matrix
from design.workflows.system.recommend import Choice
from results_db.store import Store


def store_choice(choice: Choice, store: Store, progress: Progress) -> dict[str, str | None]:
    """The ids of the design and, with a length, of the matrix that was simulated."""
    design = record_of(choice.design)
    store.designs.add(design)
    if choice.length is None:
        return {"design": design.id, "matrix": None}
    if choice.matrix is None:
        return {"design": design.id, "matrix": new_matrix(store, design, Lifting(choice.length), progress).id}
    with holding(identify(choice.design), store) as (source, _):
        matrix = source.matrices.get(choice.matrix)
    return {"design": design.id, "matrix": store.matrices.add(replace(matrix, design=design.id)).id}
