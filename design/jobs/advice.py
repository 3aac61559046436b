"""Storing a recommended design on the channel that was asked about, so that it has a page and a download."""

from dataclasses import replace

from design.runtime.progress import Progress
from design.workflows.designs.database import holding
from design.workflows.designs.keeping import record_of
from design.workflows.designs.references import identify
from design.workflows.matrices.stored import member_record, new_matrix
from design.workflows.matrices.wanted import Lifting
from design.workflows.system.advice import Choice
from results_db.store import Store


def store_choice(choice: Choice, store: Store, progress: Progress) -> dict[str, str | None]:
    """The ids of the design and, with a length, of the matrix that was simulated."""
    design = record_of(choice.design)
    store.designs.add(design)
    if choice.length is None:
        return {"design": design.id, "matrix": None}
    if (stored := choice.matrix or choice.mother) is None:
        return {"design": design.id, "matrix": new_matrix(store, design, Lifting(choice.length), progress).id}
    with holding(identify(choice.design), store) as (source, _):
        original = source.matrices.get(stored)
    matrix = store.matrices.add(replace(original, design=design.id))
    if matrix.length != choice.length and not choice.lengths:
        matrix = store.matrices.add(member_record(store, matrix, choice.length))
    return {"design": design.id, "matrix": matrix.id}
