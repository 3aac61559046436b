"""One sum-product iteration on a vector of frames.

Each column keeps its posterior, p probabilities up to a factor, and each edge its check's last message,
indexed by label times symbol. Dividing the two gives the message to the check. The check rule works on
Fourier transforms (Declercq and Fossorier, 2007), and the layered schedule is that of Hocevar (2004).
"""

import numpy as np

from design.algebra.checks import accept_from, combine, incoming, normaliser, reply
from design.algebra.fourier import entry, size
from design.algebra.transform import Transform
from design.codes.decoding.graph import Graph, open_checks
from design.runtime.jit import inline, subroutine
from design.runtime.lanes import Pointer, Vector, local, prefetch, splat, where_less
from design.runtime.signed_lanes import maximum

POSTERIOR_FLOOR = 1e-37
SATURATED = 1e-22
"""A check stops lowering a probability that is below this, so a posterior stays the exact product of what
is stored for it. Clipping the posterior itself would turn into false confidence when messages weaken."""

_PREFETCH_EDGES = 6


@subroutine
def update_checks(
    transform: Transform,
    graph: Graph,
    posteriors: Pointer,
    updated: Pointer,
    layered: bool,
    messages: Pointer,
    scratch: Pointer,
    fresh: Vector,
) -> None:
    """Run every check once. Lanes where `fresh` is 1 ignore the stored messages.

    Layered: `updated` is `posteriors`. Flooding: it enters as the channel and leaves as the new posteriors.
    `scratch` has the slots of the largest check.
    """
    p = size(transform)
    row_starts, columns, inverses = graph.row_starts, graph.columns, graph.inverses
    news = local(messages)
    for row in range(row_starts.size - 1):
        first, end = np.int64(row_starts[row]), np.int64(row_starts[row + 1])
        for edge in range(first, end):
            ahead = posteriors + np.int64(columns[np.uint64(edge + _PREFETCH_EDGES)]) * p
            posterior, label = posteriors + np.int64(columns[np.uint64(edge)]) * p, inverses[np.uint64(edge)]
            message, rest = messages + edge * p, _rest(transform, messages + edge * p, scratch, edge - first)
            for y in range(0, 0 if len(transform.degree) else p, 2):
                prefetch(ahead + y)
            for y in range(p):
                rest[y] = entry(transform, posterior, label, y)[0] / where_less(fresh, 0.5, message[y], 1)
            accept_from(transform, scratch, edge - first, rest)
        combine(transform, scratch, end - first)
        for edge in range(first, first if layered else end):
            posterior, label = updated + np.int64(columns[np.uint64(edge)]) * p, inverses[np.uint64(edge)]
            rest = _rest(transform, messages + edge * p, scratch, edge - first)
            normaliser(transform, scratch, edge - first)[0] = _gather(transform, posterior, label, rest)
        for edge in range(first, end):
            posterior, label = updated + np.int64(columns[np.uint64(edge)]) * p, inverses[np.uint64(edge)]
            message, rest = messages + edge * p, _rest(transform, messages + edge * p, scratch, edge - first)
            reply(transform, scratch, edge - first, news)
            scale = normaliser(transform, scratch, edge - first)[0]
            for y in range(p):
                before = rest[y] * scale
                factor = where_less(before, SATURATED, 1, news[y])
                message[y] = factor
                entry(transform, posterior, label, y)[0] = maximum(before * factor, POSTERIOR_FLOOR)


@inline
def _rest(transform: Transform, message: Pointer, scratch: Pointer, edge: int | np.int64) -> Pointer:
    """Room for the message to a check. A long one takes the place of the check's last, which spares the cache."""
    return message if len(transform.degree) else incoming(transform, scratch, edge)


@inline
def _gather(transform: Transform, source: Pointer, label: int, target: Pointer) -> Vector:
    """Copy a posterior in an edge's order, and return the factor that normalises it."""
    total = source[0]
    for x in range(1, size(transform)):
        total += source[x]
    for y in range(size(transform)):
        target[y] = entry(transform, source, label, y)[0]
    return 1 / total


@subroutine
def decide(
    transform: Transform, graph: Graph, posteriors: Pointer, decisions: Pointer, idle: Vector
) -> tuple[Vector, Vector, Vector]:
    """Write the likeliest symbols.

    Return, by lane, how many judged ones are non-zero, how many the posteriors expect to be, and 0 if they
    pass every check.
    """
    p = size(transform)
    weight = expected_errors = splat(posteriors, 0)
    for column in range(graph.length):
        posterior = posteriors + column * p
        best, symbol, wrong = posterior[0], splat(posteriors, 0), splat(posteriors, 0)
        for x in range(1, p):
            wrong += posterior[x]
            symbol = where_less(posterior[x], best, symbol, x)
            best = maximum(best, posterior[x])
        decisions[column] = symbol
        weight += where_less(symbol, 1, 0, graph.judged[column])
        expected_errors += wrong / (wrong + posterior[0])
    return weight, expected_errors, open_checks(transform, graph, decisions, idle)
