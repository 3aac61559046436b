"""A matrix as the decoding kernels take it, and the test of its checks."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from design.algebra.arithmetic import plus, times
from design.algebra.fourier import size
from design.algebra.transform import Transform, is_extension
from design.codes.matrix import ParityCheckMatrix
from design.runtime.jit import chosen_by_type, inline
from design.runtime.lanes import Pointer, Vector, all_positive, floor, lane, lane_count, splat, with_lane
from search_spaces.arrays import Flags

_TERMS_BETWEEN_RESIDUES = 32


class Graph(NamedTuple):
    """Rows in compressed form. `inverses` holds each label's inverse. Errors count in the `judged` columns."""

    length: int
    row_starts: NDArray[np.uint32]
    columns: NDArray[np.uint32]
    labels: NDArray[np.uint8]
    inverses: NDArray[np.uint8]
    judged: Flags

    @classmethod
    def of(cls, matrix: ParityCheckMatrix, judged: Flags) -> "Graph":
        return cls(
            length=matrix.length,
            row_starts=matrix.row_starts.astype(np.uint32),
            columns=np.pad(matrix.columns, (0, 64)).astype(np.uint32),  # a kernel looks ahead to prefetch
            labels=matrix.labels.astype(np.uint8),
            inverses=matrix.field.inverses[matrix.labels],
            judged=judged,
        )


def _open_by_tables(transform: Transform, graph: Graph, decisions: Pointer, idle: Vector) -> Vector:
    field, failed = transform.field, idle
    for slot in range(lane_count(idle)):
        row, total = 0, np.int64(lane(idle, slot))
        while total == 0 and row < graph.row_starts.size - 1:
            for edge in range(graph.row_starts[row], graph.row_starts[row + 1]):
                symbol = np.int64(lane(decisions[graph.columns[edge]], slot))
                total = np.int64(plus(field, total, times(field, graph.labels[edge], symbol)))
            row += 1
        failed = with_lane(failed, slot, total)
    return failed


def _open_by_residues(transform: Transform, graph: Graph, decisions: Pointer, idle: Vector) -> Vector:
    p, failed = size(transform), idle
    row_starts, columns, labels = graph.row_starts, graph.columns, graph.labels
    for row in range(row_starts.size - 1):
        total = splat(decisions, 0)
        for edge in range(np.int64(row_starts[row]), np.int64(row_starts[row + 1])):
            total += decisions[columns[np.uint64(edge)]] * labels[np.uint64(edge)]
            if (edge + 1) % _TERMS_BETWEEN_RESIDUES == 0:
                total = _residue(total, p)
        failed += _residue(total, p)
        if all_positive(failed):
            break
    return failed


@inline
def _residue(total: Vector, p: int) -> Vector:
    """Exact for whole numbers below 2^21, which 32 products of residues never reach."""
    return total - floor((total + 0.5) * (1 / p)) * p


open_checks = chosen_by_type(is_extension, _open_by_tables, _open_by_residues, is_inlined=True)
"""By lane, 0 if the decisions pass every check and the lane is not idle."""
