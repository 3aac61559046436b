"""A matrix as the decoding kernels take it, and the test of its checks."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from design.algebra.elimination import inverses
from design.codes.matrix import ParityCheckMatrix
from design.runtime.jit import inline
from design.runtime.lanes import Pointer, Vector, all_positive, floor, splat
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
            inverses=inverses(matrix.p).astype(np.uint8)[matrix.labels],
            judged=judged,
        )


@inline
def open_checks(p: int, graph: Graph, decisions: Pointer, idle: Vector) -> Vector:
    """By lane, 0 if the decisions pass every check and the lane is not idle."""
    failed = idle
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
