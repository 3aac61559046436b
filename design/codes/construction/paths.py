"""The cycles of degree-2 columns that a channel favours.

A path of such columns carries a symbol from check to check, and the labels decide its values. Its weight is the
product of those values' overlaps. The heaviest paths from the two checks of a column meet on the dangerous cycles
through it, and each cycle is a codeword for just one label of its second edge.
"""

import heapq
import math
from typing import NamedTuple

import numpy as np

from design.algebra.arithmetic import cancelling, times
from design.codes.construction.lifted import Lifted
from design.codes.construction.tanner import Tanner, check_of, neighbour
from design.runtime.jit import inline, subroutine
from search_spaces.arrays import Floats, Integers, Integers32

_PATHS, _MOST_PATHS = 14, 1_500  # from one check; the first is for each square root of the checks
_NONE = -1


class Paths(NamedTuple):
    """From a symbol x, path k of `size[0]` adds x times `gains[k]` to `checks[k]`, and weighs `weights[k, x]`.

    `columns[k]` is its last column. Paths that end on one check are chained from `first[check]` through `later`.
    """

    size: Integers
    checks: Integers32
    columns: Integers32
    gains: Integers32
    weights: Floats
    first: Integers32
    later: Integers32


def new_paths(lifted: Lifted) -> Paths:
    checks, most = lifted.checks, min(round(_PATHS * math.sqrt(lifted.checks)), _MOST_PATHS)
    ends, columns, gains, later = np.zeros((4, most), np.int32)
    first = np.full(checks, _NONE, np.int32)
    return Paths(np.zeros(1, np.int64), ends, columns, gains, np.zeros((most, lifted.graph.field.q)), first, later)


@inline
def _add(paths: Paths, check: int, column: int, gain: int) -> int:
    k = paths.size[0]
    paths.checks[k], paths.columns[k], paths.gains[k] = check, column, gain
    paths.later[k], paths.first[check] = paths.first[check], k
    paths.size[0] += 1
    return int(k)


@subroutine
def _follow(graph: Tanner, paths: Paths, overlaps: Floats, edge: int, gain: int) -> None:
    """Fill `paths` from an edge's check, always extending the heaviest. None passes the edge's own column."""
    field, (own_kind, own_block) = graph.field, divmod(edge, graph.blocks)
    own_column = (graph.type_columns[own_kind] * graph.blocks + own_block) * graph.size
    paths.first[paths.checks[: paths.size[0]]] = _NONE
    paths.size[0] = 0
    paths.weights[_add(paths, check_of(graph, own_kind, own_block, 0), own_column, gain)] = 1
    heap = [(0.0, 0)]
    while heap:
        k = heapq.heappop(heap)[1]
        row = paths.checks[k] // (graph.blocks * graph.size)
        for kind in range(graph.row_starts[row], graph.row_starts[row + 1]):
            column_type = graph.type_columns[kind]
            start = graph.column_starts[column_type]
            if graph.column_starts[column_type + 1] - start != 2:
                continue
            block, copy = neighbour(graph, kind, paths.checks[k])
            column = (column_type * graph.blocks + block) * graph.size + copy
            if column in (own_column, np.int64(paths.columns[k])):
                continue
            if paths.size[0] == paths.checks.size:
                return
            other = graph.column_types[start] + graph.column_types[start + 1] - kind
            symbol = cancelling(field, paths.gains[k], graph.labels[kind * graph.blocks + block])
            gain = times(field, symbol, graph.labels[other * graph.blocks + block])
            longer, total = _add(paths, check_of(graph, other, block, copy), column, gain), 0.0
            for x in range(1, field.q):
                paths.weights[longer, x] = paths.weights[k, x] * overlaps[column_type, times(field, symbol, x)]
                total += paths.weights[longer, x]
            heapq.heappush(heap, (-total, longer))


@subroutine
def cycle_dangers(graph: Tanner, here: Paths, there: Paths, overlaps: Floats, first: int, second: int) -> Floats:
    """For each label of a column's second edge, the weight of the cycles that it closes.

    One that is met at several checks counts as often.
    """
    field, own_overlaps = graph.field, overlaps[graph.type_columns[first // graph.blocks]]
    _follow(graph, here, overlaps, first, graph.labels[first])
    _follow(graph, there, overlaps, second, np.int32(1))  # type: ignore[arg-type]
    dangers = np.zeros(field.q)
    for a in range(here.size[0]):
        b = there.first[here.checks[a]]
        while b != _NONE:
            if here.columns[a] != there.columns[b]:
                label = cancelling(field, here.gains[a], there.gains[b])
                for x in range(1, field.q):
                    dangers[label] += own_overlaps[x] * here.weights[a, x] * there.weights[b, times(field, label, x)]
            b = there.later[b]
    return dangers


def edge_pairs(lifted: Lifted) -> Integers:
    """A row for each degree-2 column of circulants, with its two edges."""
    light = np.flatnonzero(np.diff(lifted.graph.column_starts) == 2).tolist()
    edges = lifted.by_type(np.arange(lifted.graph.labels.size))
    return np.ascontiguousarray(np.vstack([np.zeros((0, 2), np.int64), *(edges[lifted.kinds(j)].T for j in light)]))


def overlaps_by_column(lifted: Lifted, overlaps: Floats) -> Floats:
    return np.where(np.isin(np.arange(lifted.degrees.size), lifted.punctured)[:, None], 1.0, overlaps)
