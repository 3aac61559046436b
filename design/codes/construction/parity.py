"""Making the last columns of a lifting invertible where no accumulator sees to that."""

from contextlib import suppress

import numpy as np
from scipy.sparse.csgraph import connected_components, maximum_bipartite_matching

from design.algebra.elimination import row_reduce
from design.codes.construction.encoder import Encoder, GapTooLargeError
from design.codes.construction.lifted import Lifted
from design.codes.construction.short_cycles import keeps_girth
from search_spaces.arrays import Integers

_TRIES = 30
_MOST_GAP = 2000
"""Rows of dense elimination, which each try repeats."""
_WORDS = 32
"""So many random words of a code all but surely cover its support."""


def make_parity_invertible(lifted: Lifted) -> None:
    """Change edges until the last columns are independent. A matrix too large to test quickly stays as it is.

    An edge is removed only if no other change helps, as at p = 2 when all columns have an even degree.
    """
    generator, idle, removals = np.random.default_rng(0), 0, _unavoidable_removals(lifted)
    with suppress(GapTooLargeError):
        code = _square(lifted)
        while code.dimension and idle <= _TRIES:
            edges, missing = _suspects(lifted, code, generator), code.dimension
            if idle == _TRIES or np.count_nonzero(~lifted.graph.placed) < removals:
                code, idle = _without_one(lifted, edges, code), _TRIES
            else:
                code = _changed(lifted, int(generator.choice(edges)), code, generator)
            idle = 0 if code.dimension < missing else idle + 1


def _unavoidable_removals(lifted: Lifted) -> int:
    """At p = 2, columns of the base matrix that are dependent stay so in every lifting."""
    graph, checks = lifted.graph, lifted.graph.row_starts.size - 1
    base = np.zeros((checks, lifted.degrees.size), np.int64)
    np.add.at(base, (graph.type_rows, graph.type_columns), 1)
    return checks - row_reduce(base[:, -checks:], graph.field)[1].size if graph.field.q == 2 else 0


def _square(lifted: Lifted, *, transposed: bool = False) -> Encoder:
    """Of the code that the last columns are by themselves, or of the sums of their rows that vanish.

    Only the diagonal blocks of their block-triangular form count, so that each block can be mended by itself.
    """
    matrix = lifted.matrix()
    square = matrix.to_sparse()[:, -matrix.checks :]
    partners = maximum_bipartite_matching(square)
    blocks = connected_components(square[partners], connection="strong")[1]
    entries, is_matched = square.tocoo(), (partners >= 0).all()
    kept = (blocks[np.argsort(partners)[entries.row]] == blocks[entries.col]) & is_matched
    rows, columns = (entries.col, entries.row) if transposed else (entries.row, entries.col)
    diagonal = matrix.alike(square.shape, rows[kept], columns[kept], entries.data[kept])
    return Encoder(diagonal, most_gap=_MOST_GAP)


def _suspects(lifted: Lifted, code: Encoder, generator: np.random.Generator) -> Integers:
    """The edges of the dependent columns. Those in dependent rows are preferred, since each can raise the rank."""
    graph = lifted.graph
    columns, rows = (
        np.flatnonzero(each.encode(generator.integers(graph.field.q, size=(_WORDS, each.dimension))).any(axis=0))
        for each in (code, _square(lifted, transposed=True))
    )
    edges = lifted.edges_of(columns + lifted.degrees.size * graph.blocks * graph.size - lifted.checks)
    critical = edges[np.isin(lifted.block_rows[edges], rows // graph.size)]
    return critical if critical.size else edges


def _changed(lifted: Lifted, edge: int, code: Encoder, generator: np.random.Generator) -> Encoder:
    """The change is undone if it costs girth or rank."""
    saved = lifted.copy_of_edges()
    lifted.alter(edge, generator, label_share=1 / 2)
    is_sound = keeps_girth(lifted, lifted.columns_changed_since(saved))
    if is_sound and (changed := _square(lifted)).dimension <= code.dimension:
        return changed
    lifted.restore(saved)
    return code


def _without_one(lifted: Lifted, edges: Integers, code: Encoder) -> Encoder:
    """Remove the first edge that raises the rank, from the heaviest columns on."""
    graph = lifted.graph
    for edge in sorted(edges.tolist(), key=lambda edge: -lifted.degrees[graph.type_columns[edge // graph.blocks]]):
        graph.placed[edge] = False
        if (changed := _square(lifted)).dimension < code.dimension:
            return changed
        graph.placed[edge] = True
    return code
