"""Sampled density evolution: a population of true messages on each edge, with fresh random labels.

It is the density evolution of Richardson and Urbanke (2001) for each edge of a protograph. Over Z_p a message's
density has too many dimensions for a grid, so samples stand in for it, as in Bennatan and Burshtein (2006).
"""

from typing import NamedTuple

from design.algebra.checks import accept, combine, incoming, reply
from design.algebra.fourier import size
from design.algebra.transform import Transform
from design.runtime.jit import inline, kernel, subroutine
from design.runtime.lanes import WIDTH, Constant, Pointer, Vector, flush_denormals, local, multiply_add, splat, vectors
from design.thresholds.sampling import Outputs, draw_channel, draw_labelled, lane_sum, normalised_product
from search_spaces.arrays import Flags, Floats, Floats32, Integers
from search_spaces.splitmix import State, below, uniform

_TERMS_BETWEEN_NORMALISING = 3


class Wiring(NamedTuple):
    """Check i owns edges `row_starts[i]` onwards, and edge e leads to `columns[e]`.

    Column j owns `column_edges[column_starts[j]:...]`.
    """

    base: Integers
    row_starts: Integers
    columns: Integers
    column_starts: Integers
    column_edges: Integers
    sent: Flags


class Population(NamedTuple):
    """`messages` is (edges, blocks, p, lanes), towards the columns. They alone carry over to the next iteration.

    `posteriors` is (columns, blocks, p, lanes). `channel` is (blocks, p, lanes), and `drawn` holds the channel's
    output behind each of its samples. `shuffles` is a stock of lane permutations, and `places` has the block that
    each edge of a check is at.
    """

    blocks: int
    messages: Floats32
    posteriors: Floats32
    channel: Floats32
    drawn: Integers
    slots: Floats32
    shuffles: Floats32
    places: Integers
    state: State


@inline
def impurity(transform: Transform, message: Pointer) -> Vector:
    """1 - sum of q(x)^2. Its mean is the error rate of a guess drawn from q, with less variance."""
    purity = splat(message, -0.0)
    for x in range(size(transform)):
        purity = multiply_add(message[x], message[x], purity)
    return 1 - purity


@subroutine
def _update_column(transform: Transform, width: Constant, wiring: Wiring, population: Population, column: int) -> float:
    """The column rule: a posterior is the product of the channel's and the checks' messages. Returns its impurity."""
    p, blocks, edges = size(transform), population.blocks, wiring.column_edges
    messages, channel = vectors(population.messages, width), vectors(population.channel, width)
    posteriors, running, total = vectors(population.posteriors, width), local(messages), splat(messages, 0)
    first, last = wiring.column_starts[column], wiring.column_starts[column + 1] - 1
    for block in range(blocks):
        for x in range(p):
            running[x] = channel[block * p + x] if wiring.sent[column] else splat(messages, 1)
        wait = _TERMS_BETWEEN_NORMALISING
        for k in range(first, last):
            message, wait = messages + (edges[k] * blocks + block) * p, wait - 1
            if wait:
                for x in range(p):
                    running[x] *= message[x]
            else:
                normalised_product(transform, running, message, running)
                wait = _TERMS_BETWEEN_NORMALISING
        posterior = posteriors + (column * blocks + block) * p
        normalised_product(transform, running, messages + (edges[last] * blocks + block) * p, posterior)
        total += impurity(transform, posterior)
    return lane_sum(total) / (blocks * WIDTH)


@subroutine
def _update_check(transform: Transform, width: Constant, wiring: Wiring, population: Population, row: int) -> None:
    """The check rule, on samples from random places. An edge's input is its column's posterior over its own message."""
    p, blocks, places, state = size(transform), population.blocks, population.places, population.state
    messages, posteriors = vectors(population.messages, width), vectors(population.posteriors, width)
    slots, shuffles, rest = vectors(population.slots, width), vectors(population.shuffles, width), local(messages)
    first, columns = wiring.row_starts[row], wiring.columns
    degree = wiring.row_starts[row + 1] - first
    for k in range(degree):
        places[k] = below(state, blocks)
    for _ in range(blocks):
        for k in range(degree):
            message = messages + ((first + k) * blocks + places[k]) * p
            posterior = posteriors + (columns[first + k] * blocks + places[k]) * p
            for x in range(p):
                rest[x] = posterior[x] / message[x]
            draw_labelled(transform, rest, shuffles, state, incoming(transform, slots, k))
            accept(transform, slots, k)
        combine(transform, slots, degree)
        for k in range(degree):
            reply(transform, slots, k, messages + ((first + k) * blocks + places[k]) * p)
            places[k] = 0 if places[k] + 1 == blocks else places[k] + 1


@kernel
def evolve(
    transform: Transform,
    width: Constant,
    wiring: Wiring,
    population: Population,
    outputs: Outputs,
    layered: bool,
    history: Floats,
) -> None:
    """Run an iteration for each row of `history`, which receives each column's impurity when it was last updated.

    Flooding updates every column and then every check. The layered schedule updates a check's columns just before it.
    It cannot adjust the posteriors as a decoder does: a fresh sample may be far weaker than the one that it replaces.
    """
    flush_denormals(True)
    for iteration in range(history.shape[0]):
        draw_channel(outputs, uniform(population.state), population.drawn, population.channel)
        for row in range(wiring.base.shape[0]):
            for column in range(wiring.base.shape[1]):
                if wiring.base[row, column] > 0 if layered else row == 0:
                    history[iteration, column] = _update_column(transform, width, wiring, population, column)
            _update_check(transform, width, wiring, population, row)
    flush_denormals(False)
