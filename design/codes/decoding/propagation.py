"""One sum-product iteration on a vector of frames.

Each column keeps its posterior, p probabilities up to a factor, and each edge its check's last message,
indexed by label times symbol. Dividing the two gives the message to the check. The check rule works on
Fourier transforms (Declercq and Fossorier, 2007), and the layered schedule is that of Hocevar (2004).
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from design.algebra.field import Field
from design.algebra.fourier import at_least, multiply, set_certain, size, to_message, to_spectrum
from design.runtime.jit import inline, subroutine
from design.runtime.lanes import Pointer, Vector, all_positive, floor, local, prefetch, splat, where_less

POSTERIOR_FLOOR = 1e-37
SATURATED = 1e-22
"""A check stops lowering a probability that is below this, so a posterior stays the exact product of what
is stored for it. Clipping the posterior itself would turn into false confidence when messages weaken."""

_PREFETCH_EDGES = 6
_TERMS_BETWEEN_RESIDUES = 32


class Graph(NamedTuple):
    """Rows in compressed form. `inverses` holds each label's inverse."""

    length: int
    row_starts: NDArray[np.uint32]
    columns: NDArray[np.uint32]
    labels: NDArray[np.uint8]
    inverses: NDArray[np.uint8]


@subroutine
def update_checks(
    field: Field,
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
    For each edge of a check, `scratch` has 3 p vectors: the message to the check; its spectrum and the factor that
    normalises it; and the product of the earlier spectra. The divisions have a loop of their own, so that they overlap.
    """
    p = size(field)
    products = field.products
    row_starts, columns, inverses = graph.row_starts, graph.columns, graph.inverses
    outgoing, running = local(messages), local(messages)
    for row in range(row_starts.size - 1):
        first, end = np.int64(row_starts[row]), np.int64(row_starts[row + 1])
        for edge in range(first, end):
            ahead = posteriors + np.int64(columns[np.uint64(edge + _PREFETCH_EDGES)]) * p
            posterior = posteriors + np.int64(columns[np.uint64(edge)]) * p
            order = np.int64(inverses[np.uint64(edge)]) * p
            message, saved = messages + edge * p, scratch + (edge - first) * 3 * p
            for y in range(0, p, 2):
                prefetch(ahead + y)
            for y in range(p):
                saved[y] = posterior[products[np.uint64(order + y)]] / where_less(0, fresh, 1, message[y])
        set_certain(field, running)
        for edge in range(first, end):
            saved = scratch + (edge - first) * 3 * p
            saved[2 * p - 1] = to_spectrum(field, saved, saved + p)
            for f in range(p - 1):
                saved[2 * p + f] = running[f]
            multiply(field, running, saved + p, running)
        set_certain(field, running)
        for edge in range(end - 1, first - 1, -1):
            posterior = updated + np.int64(columns[np.uint64(edge)]) * p
            order = np.int64(inverses[np.uint64(edge)]) * p
            message, saved = messages + edge * p, scratch + (edge - first) * 3 * p
            to_message(field, saved + 2 * p, running, outgoing)
            multiply(field, running, saved + p, running)
            scale = saved[2 * p - 1] if layered else _gather(field, posterior, int(order), saved)
            for y in range(p):
                before = saved[y] * scale
                factor = where_less(before, SATURATED, 1, outgoing[y])
                message[y] = factor
                posterior[products[np.uint64(order + y)]] = at_least(before * factor, POSTERIOR_FLOOR)


@inline
def _gather(field: Field, source: Pointer, order: int, target: Pointer) -> Vector:
    """Copy a posterior in an edge's order, and return the factor that normalises it."""
    p, products = size(field), field.products
    total = source[0]
    for x in range(1, p):
        total += source[x]
    for y in range(p):
        target[y] = source[products[np.uint64(order + y)]]
    return 1 / total


@subroutine
def decide(
    field: Field, graph: Graph, posteriors: Pointer, decisions: Pointer, idle: Vector
) -> tuple[Vector, Vector, Vector]:
    """Write the likeliest symbols. Return, by lane, how many are non-zero, the doubt, and 0 if they pass every check.

    The doubt is the number of non-zero symbols that the posteriors expect.
    """
    p = size(field)
    weight = doubt = splat(posteriors, 0)
    for column in range(graph.length):
        posterior = posteriors + column * p
        best, symbol, others = posterior[0], splat(posteriors, 0), splat(posteriors, 0)
        for x in range(1, p):
            others += posterior[x]
            symbol = where_less(posterior[x], best, symbol, x)
            best = where_less(posterior[x], best, best, posterior[x])
        decisions[column] = symbol
        weight += where_less(symbol, 1, 0, 1)
        doubt += others / (others + posterior[0])
    failed = idle
    row_starts, columns, labels = graph.row_starts, graph.columns, graph.labels
    for row in range(row_starts.size - 1):
        total = splat(posteriors, 0)
        for edge in range(np.int64(row_starts[row]), np.int64(row_starts[row + 1])):
            total += decisions[columns[np.uint64(edge)]] * labels[np.uint64(edge)]
            if (edge + 1) % _TERMS_BETWEEN_RESIDUES == 0:
                total = _residue(total, p)
        failed += _residue(total, p)
        if all_positive(failed):
            break
    return weight, doubt, failed


@inline
def _residue(total: Vector, p: int) -> Vector:
    """Exact for whole numbers below 2^21, which 32 products of residues never reach."""
    return total - floor((total + 0.5) * (1 / p)) * p
