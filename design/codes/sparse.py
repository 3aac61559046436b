"""A parity-check matrix in the form that kernels take."""

from design.algebra.elimination import Sparse
from design.codes.matrix import ParityCheckMatrix


def sparse_form(matrix: ParityCheckMatrix) -> Sparse:
    column_starts, column_entries = matrix.by_column
    return Sparse(
        field=matrix.field,
        row_starts=matrix.row_starts,
        columns=matrix.columns,
        labels=matrix.labels,
        rows=matrix.rows,
        column_starts=column_starts,
        column_entries=column_entries,
    )
