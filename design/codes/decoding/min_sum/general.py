"""One min-sum iteration in a field other than Z_2. A symbol has a cost for each value, and the least cost is 0.

The lanes are float32, which holds the whole numbers of fixed point exactly.
"""

import numpy as np

from design.algebra.arithmetic import negative, plus
from design.algebra.fourier import entry, size
from design.algebra.transform import Transform
from design.codes.decoding.graph import Graph, open_checks
from design.codes.decoding.min_sum.memory import Memory, doubt, weakened
from design.codes.decoding.min_sum.rule import Arithmetic
from design.runtime.jit import inline, subroutine
from design.runtime.lanes import Constant, Index, Pointer, Vector, lane, local, splat, vectors, where_less, with_lane
from design.runtime.signed_lanes import maximum, minimum


@inline
def _least(costs: Pointer, count: int) -> Vector:
    least = costs[0]
    for y in range(1, count):
        least = minimum(least, costs[y])
    return least


@inline
def _copy(source: Pointer, target: Pointer, count: int) -> None:
    for y in range(count):
        target[y] = source[y]


@subroutine
def _add(transform: Transform, left: Pointer, right: Pointer, result: Pointer) -> None:
    """For each value, the least cost at which two symbols have that sum. `result` may be one of the two."""
    p, addend, least = size(transform), local(left), local(left)
    _copy(right, addend, p)
    for z in range(p):
        least[z] = left[0] + addend[z]
    for y in range(1, p):
        cost = left[y]
        if len(transform.degree):
            for z in range(p):
                total = plus(transform.field, y, z)
                least[total] = minimum(least[total], cost + addend[z])
            continue
        for z in range(y):
            least[z] = minimum(least[z], cost + addend[z - y + p])
        for z in range(y, p):
            least[z] = minimum(least[z], cost + addend[z - y])
    _copy(least, result, p)


@inline
def _sums_of_others(transform: Transform, terms: Pointer, degree: Index, others: Pointer, top: Vector) -> None:
    """For each term, the costs of the sum of the rest: forwards, and then backwards."""
    p, later = size(transform), local(terms)
    if degree == 1:
        for y in range(p):
            others[y] = top if y else splat(top, 0)
        return
    _copy(terms, others + p, p)
    for k in range(2, degree):
        _add(transform, others + (k - 1) * p, terms + (k - 1) * p, others + k * p)
    _copy(terms + (degree - 1) * p, later, p)
    for k in range(degree - 2, 0, -1):
        _add(transform, others + k * p, later, others + k * p)
        _add(transform, terms + k * p, later, later)
    _copy(later, others, p)


@inline
def _negative(transform: Transform, value: int) -> int:
    """Small primes need no table, since their loops are unrolled."""
    return (size(transform) - value if value else 0) if len(transform.unrolled) else negative(transform.field, value)


@inline
def _least_shown(transform: Transform, width: Constant, costs: Pointer, ties: Vector) -> Vector:
    """The decisions of one column in an extension field, lane by lane."""
    symbols = ties
    for slot in range(len(width)):
        back = negative(transform.field, np.int64(lane(ties, slot)))
        for shown in range(size(transform)):
            symbol = plus(transform.field, shown, back)
            if lane(costs[symbol], slot) <= 0:
                symbols = with_lane(symbols, slot, symbol)
                break
    return symbols


def update_checks(transform: Transform, width: Constant, graph: Graph, memory: Memory, rule: Arithmetic) -> None:
    """As at p = 2. An edge's costs are in the order of label times symbol."""
    p, is_layered, columns, inverses = size(transform), memory.spare.size == 0, graph.columns, graph.inverses
    sums, messages, terms = vectors(memory.sums, width), vectors(memory.messages, width), vectors(memory.scratch, width)
    updated, costs = sums if is_layered else vectors(memory.spare, width), local(sums)
    fresh, top = vectors(memory.fresh, width)[0], splat(sums, rule.largest_sum)
    for row in range(graph.row_starts.size - 1):
        first, degree = np.int64(graph.row_starts[row]), np.int64(graph.row_starts[row + 1] - graph.row_starts[row])
        others = terms + degree * p
        for k in range(degree):
            edge = np.uint64(first + k)
            own, message = sums + np.int64(columns[edge]) * p, messages + (first + k) * p
            for y in range(p):
                costs[y] = entry(transform, own, inverses[edge], y)[0] - where_less(0, fresh, 0, message[y])
            least = _least(costs, p)
            for y in range(p):
                terms[k * p + y] = minimum(costs[y] - least, top)
        if degree:
            _sums_of_others(transform, terms, degree, others, top)
        for k in range(degree):
            edge = np.uint64(first + k)
            own, message = updated + np.int64(columns[edge]) * p, messages + (first + k) * p
            for y in range(p):
                message[y] = weakened(others[k * p + _negative(transform, y)], rule)
                costs[y] = message[y] + (
                    terms[k * p + y] if is_layered else entry(transform, own, inverses[edge], y)[0]
                )
            least = _least(costs, p)
            for y in range(p):
                entry(transform, own, inverses[edge], y)[0] = minimum(costs[y] - least, top)


def decide(transform: Transform, width: Constant, graph: Graph, memory: Memory) -> tuple[Vector, Vector]:
    """As at p = 2. Among equal costs the least value wins, as it would be if `ties` had been added to the word."""
    p, sums, ties = size(transform), vectors(memory.sums, width), vectors(memory.ties, width)
    decisions, largest = vectors(memory.decisions, width), splat(sums, 0)
    for column in range(graph.length):
        best, symbol = splat(sums, p), splat(sums, 0)
        if len(transform.degree):
            symbol = _least_shown(transform, width, sums + column * p, ties[column])
        for x in range(0 if len(transform.degree) else p):
            shown = where_less(ties[column], p - x, ties[column] + x, ties[column] + (x - p))
            rank = where_less(0, sums[column * p + x], p, shown)
            best, symbol = minimum(rank, best), where_less(rank, best, x, symbol)
        decisions[column], largest = symbol, maximum(largest, symbol)
    return largest, open_checks(transform, graph, decisions, vectors(memory.idle, width)[0])


def expected_errors(transform: Transform, width: Constant, graph: Graph, memory: Memory, rule: Arithmetic) -> Vector:
    p, sums = size(transform), vectors(memory.sums, width)
    total = splat(sums, 0)
    for column in range(graph.length):
        total += doubt(_least(sums + column * p + 1, p - 1) - sums[column * p], rule)
    return total
