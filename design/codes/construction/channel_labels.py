"""Choosing labels for one channel, so that the cycles which it favours carry no codeword.

A path of degree-2 columns carries a symbol from check to check, and the labels decide its values. Its weight is the
product of those values' overlaps. The heaviest paths from the two checks of a column meet on the dangerous cycles
through it, and each cycle is a codeword for just one label of its second edge.
"""

import heapq
import math
from typing import NamedTuple

import numpy as np

from design.codes.construction.lifted import Lifted
from design.codes.construction.lifting import labelling_order
from design.codes.construction.tanner import Tanner, check_of, neighbour
from design.runtime.jit import inline, kernel, subroutine
from design.runtime.parallel import raise_if_stopped
from search_spaces.arrays import Floats, Integers, Integers32

_PATHS, _MOST_PATHS = 14, 1_500  # from one check; the first is for each square root of the checks
_SWEEPS = 3
_PENALTY = 3  # times the danger that the last sweep left at an average column
_PROHIBITIVE = 1e12
_STRIDE = 200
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


def _new_paths(most: int, p: int, checks: int) -> Paths:
    ends, columns, gains, later = np.zeros((4, most), np.int32)
    first = np.full(checks, _NONE, np.int32)
    return Paths(np.zeros(1, np.int64), ends, columns, gains, np.zeros((most, p)), first, later)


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
    p, (own_kind, own_block) = graph.p, divmod(edge, graph.blocks)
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
            symbol = (p - paths.gains[k]) * graph.inverses[graph.labels[kind * graph.blocks + block]] % p
            gain = symbol * graph.labels[other * graph.blocks + block] % p
            longer, value, total = _add(paths, check_of(graph, other, block, copy), column, gain), 0, 0.0
            for x in range(1, p):
                value += symbol - (p if value + symbol >= p else 0)
                paths.weights[longer, x] = paths.weights[k, x] * overlaps[column_type, value]
                total += paths.weights[longer, x]
            heapq.heappush(heap, (-total, longer))


@subroutine
def _dangers(graph: Tanner, here: Paths, there: Paths, own_overlaps: Floats) -> Floats:
    """For each label, the weight of the cycles that it closes. One that is met at several checks counts as often."""
    p, dangers = graph.p, np.zeros(graph.p)
    for a in range(here.size[0]):
        b = there.first[here.checks[a]]
        while b != _NONE:
            if here.columns[a] != there.columns[b]:
                label = (p - here.gains[a]) * graph.inverses[there.gains[b]] % p
                for x in range(1, p):
                    dangers[label] += own_overlaps[x] * here.weights[a, x] * there.weights[b, label * x % p]
            b = there.later[b]
    return dangers


@kernel
def _relabel(graph: Tanner, here: Paths, there: Paths, overlaps: Floats, penalties: Floats, pairs: Integers) -> float:
    """Give the second edge of each column its safest label, where multiplying one by x costs `penalties[x - 1]`.

    Returns the sum of the dangers that are left.
    """
    left, unit = 0.0, graph.inverses[1]
    for first, second in pairs:
        _follow(graph, here, overlaps, first, graph.labels[first])
        _follow(graph, there, overlaps, second, unit)
        dangers = _dangers(graph, here, there, overlaps[graph.type_columns[first // graph.blocks]])
        labels = graph.labels[second] * np.arange(1, graph.p) % graph.p
        graph.labels[second] = labels[np.argmin(dangers[labels] + penalties)]
        left += dangers[graph.labels[second]]
    return left


def _unlikeness(overlaps: Floats) -> Floats:
    """For each factor from 1 to p - 1, how much the overlaps change if all values are multiplied by it.

    >>> _unlikeness(np.array([1, 0.4, 0.1, 0.1, 0.4])).tolist()
    [0.0, 1.2, 1.2, 0.0]
    """
    values = np.arange(1, overlaps.size)
    multiples = overlaps[np.outer(values, values) % overlaps.size]
    return np.round(np.abs(multiples - multiples[0]).sum(axis=1) / (multiples[0].sum() + 1e-300), 6)


def label_for_channel(lifted: Lifted, overlaps: Floats) -> None:
    """Relabel the degree-2 columns for a channel with these `Law.overlaps`, and then the others in the usual way.

    A free choice would lean to labels that give a check's symbols unlike values. That lowers the floor, but spoils
    the threshold, which holds for uniform labels. So only a change that the channel cannot tell, such as that of
    the sign, is free. Any other must remove much more danger than an average column has.
    """
    graph, degrees, checks = lifted.graph, lifted.degrees, lifted.checks
    light, edges = np.flatnonzero(np.diff(graph.column_starts) == 2), lifted.by_type(np.arange(graph.labels.size))
    if not light.size:
        return
    pairs = np.vstack([edges[lifted.kinds(j)].T.copy() for j in light.tolist()])
    here, there = (_new_paths(min(round(_PATHS * math.sqrt(checks)), _MOST_PATHS), graph.p, checks) for _ in range(2))
    by_column = np.where(np.isin(np.arange(degrees.size), lifted.punctured)[:, None], 1.0, overlaps)
    penalty = _PROHIBITIVE
    for _ in range(_SWEEPS):
        penalties, left = penalty * _unlikeness(overlaps), 0.0
        for start in range(0, len(pairs), _STRIDE):
            raise_if_stopped()
            left += _relabel(graph, here, there, by_column, penalties, pairs[start : start + _STRIDE])
        penalty = _PENALTY * left / len(pairs)
    lifted.make_invertible(keep_label=True)
    for column in labelling_order(degrees, np.flatnonzero(degrees > 2)):
        lifted.label(column)
