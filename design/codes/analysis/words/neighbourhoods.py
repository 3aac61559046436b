"""A quick search for one light word, by solving the checks in the neighbourhood of a column."""

import numpy as np
from scipy.sparse import block_array, csc_array
from scipy.sparse.csgraph import dijkstra

from design.algebra.elimination import row_reduce
from design.algebra.field import Field
from design.codes.analysis.words.single_symbols import lightest_single, sparse_encoders
from design.codes.construction.encoder import Encoder
from design.codes.construction.tanner import column_cost
from design.codes.matrix import ParityCheckMatrix
from design.runtime.parallel import raise_if_stopped
from search_spaces.arrays import Integers

_STARTS = 48
_LARGEST_CORE = 1200
_MOST_WORK = 3e9


def lightest_word(matrix: ParityCheckMatrix, encoder: Encoder | None = None) -> Integers | None:
    """The lightest non-zero codeword found, or None.

    Light words lie on few checks, mostly joined by low-degree columns. So grow a ball of checks around a
    column until the columns inside it are dependent, and solve for the dependences. The encoder's words
    for single symbols are candidates too.
    """
    generator = np.random.default_rng(0)
    degrees, by_column = matrix.column_degrees, matrix.to_sparse().tocsc()
    if not degrees.all():
        return (np.arange(matrix.length) == degrees.argmin()).astype(np.int64)
    words: list[Integers] = []
    if encoder is not None and encoder.dimension:
        words = [lightest_single(each) for each in sparse_encoders(encoder)]
    costs = (by_column != 0) * (column_cost(degrees) * generator.uniform(0.9, 1.1, matrix.length))
    graph = block_array([[None, costs], [costs.T, None]], format="csr")
    work = 0.0
    for start in np.argsort(generator.random(matrix.length) * np.maximum(degrees, 2) ** 2)[:_STARTS]:
        raise_if_stopped()
        distances = dijkstra(graph, indices=matrix.checks + start)
        order = np.argsort(np.maximum.reduceat(distances[by_column.indices], by_column.indptr[:-1]), kind="stable")
        word, spent = _first_dependence(by_column, order, matrix.field)
        words = sorted(words + ([] if word is None else [word]), key=np.count_nonzero)[:1]
        work += spent + 50 * matrix.edges
        if work > _MOST_WORK:
            break
    return words[0] if words else None


def _first_dependence(by_column: csc_array, order: Integers, field: Field) -> tuple[Integers | None, float]:
    """The lightest word within the shortest dependent prefix of `order`, and the work that took."""
    size, work = 32, 0.0
    while size < 3 * order.size:
        core = _core(by_column, order[:size])
        if core.size > _LARGEST_CORE:
            break
        part = by_column[:, core]
        reduced, leading = row_reduce(part[np.unique(part.indices)].toarray(), field)
        work += reduced.size * leading.size
        dependent = np.setdiff1d(np.arange(core.size), leading)
        if dependent.size:
            best = dependent[np.count_nonzero(reduced[:, dependent], axis=0).argmin()]
            word = np.zeros(order.size, np.int64)
            word[core[best]], word[core[leading]] = 1, field.negative(reduced[: leading.size, best])
            return word, work
        size *= 2
    return None, work


def _core(by_column: csc_array, columns: Integers) -> Integers:
    """Drop, again and again, each column that is alone on a check: no codeword within the set uses it."""
    part = by_column[:, columns]
    owners, rows = (
        np.repeat(np.arange(columns.size), np.diff(part.indptr)),
        np.unique(part.indices, return_inverse=True)[1],
    )
    kept = np.ones(columns.size, bool)
    for _ in range(64):
        alone = owners[np.bincount(rows)[rows] == 1] if rows.size else rows
        if not alone.size:
            break
        kept[alone] = False
        owners, rows = owners[kept[owners]], rows[kept[owners]]
    return columns[kept]
