"""One min-sum iteration at p = 2, where a symbol has one number, its LLR."""

import numpy as np

from design.algebra.transform import Transform
from design.codes.decoding.graph import Graph
from design.codes.decoding.min_sum.memory import Memory, doubt, weakened
from design.codes.decoding.min_sum.rule import Arithmetic
from design.runtime.lanes import Constant, Vector, splat, vectors, where_less
from design.runtime.signed_lanes import as_floats, magnitude, maximum, minimum, signed, xor


def update_checks(transform: Transform, width: Constant, graph: Graph, memory: Memory, rule: Arithmetic) -> None:
    """Run every check once: on `sums` if layered, and else from there into `spare`."""
    is_layered, row_starts, columns = memory.spare.size == 0, graph.row_starts, graph.columns
    sums, messages = vectors(memory.sums, width), vectors(memory.messages, width)
    updated, rests = sums if is_layered else vectors(memory.spare, width), vectors(memory.scratch, width)
    fresh, zero = vectors(memory.fresh, width)[0], splat(sums, 0)
    top, bottom = splat(sums, rule.largest_sum), splat(sums, -rule.largest_sum)
    for row in range(np.uint64(row_starts.size - 1)):
        first, end = np.uint64(row_starts[row]), np.uint64(row_starts[row + np.uint64(1)])
        least, second, signs = top, top, zero
        for edge in range(first, end):
            rest = sums[columns[edge]] - where_less(zero, fresh, zero, messages[edge])
            rests[edge - first] = rest = minimum(maximum(rest, bottom), top)
            size, signs = magnitude(rest), xor(signs, rest)
            least, second = minimum(least, size), minimum(second, maximum(least, size))
        to_others, to_least = signed(weakened(least, rule), signs), signed(weakened(second, rule), signs)
        for edge in range(first, end):
            rest, column = rests[edge - first], columns[edge]
            messages[edge] = message = signed(where_less(least, magnitude(rest), to_others, to_least), rest)
            updated[column] = minimum(maximum((rest if is_layered else updated[column]) + message, bottom), top)


def decide(transform: Transform, width: Constant, graph: Graph, memory: Memory) -> tuple[Vector, Vector]:
    """Write the decisions. Return, by lane, 0 if they are all zero, and 0 if they pass every check."""
    sums, ties, decisions = vectors(memory.sums, width), vectors(memory.ties, width), vectors(memory.decisions, width)
    largest = failed = zero = splat(sums, 0)
    for column in range(graph.length):
        unless_negative = where_less(zero, sums[column], zero, ties[column])
        decisions[column] = decision = where_less(sums[column], zero, 1, unless_negative)
        largest = maximum(largest, decision)
    row_starts, columns = graph.row_starts, graph.columns
    for row in range(np.uint64(row_starts.size - 1)):
        parity = zero
        for edge in range(np.uint64(row_starts[row]), np.uint64(row_starts[row + np.uint64(1)])):
            parity = xor(parity, decisions[columns[edge]])
        failed = maximum(failed, parity)
    return largest, failed


def expected_errors(transform: Transform, width: Constant, graph: Graph, memory: Memory, rule: Arithmetic) -> Vector:
    sums = vectors(memory.sums, width)
    total = as_floats(splat(sums, 0))
    for column in range(graph.length):
        total += doubt(sums[column], rule)
    return total
