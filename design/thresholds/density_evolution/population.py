"""Sampled density evolution: a population of true messages on each edge, with fresh random labels.

It is the density evolution of Richardson and Urbanke (2001) for each edge of a protograph. Over Z_p a message's
density has too many dimensions for a grid, so samples stand in for it, as in Bennatan and Burshtein (2006).
"""

from typing import NamedTuple

import numpy as np

from design.algebra.field import Field
from design.algebra.fourier import multiply, set_certain, size, to_message, to_spectrum
from design.runtime.jit import inline, kernel, subroutine
from design.runtime.lanes import WIDTH, Constant, Pointer, Vector, flush_denormals, local, multiply_add, splat, vectors
from design.thresholds.sampling import Outputs, draw_channel, draw_labelled, lane_sum, normalised_product
from search_spaces.arrays import Flags, Floats, Floats32, Integers
from search_spaces.splitmix import State, below, uniform


class Wiring(NamedTuple):
    """Check i owns edges `row_starts[i]` onwards; column j owns `column_edges[column_starts[j]:...]`."""

    row_starts: Integers
    column_starts: Integers
    column_edges: Integers
    sent: Flags


class Population(NamedTuple):
    """`messages` is (edges, blocks, p, lanes), towards the columns between iterations.

    `channel` is (blocks, p, lanes), and `drawn` holds the channel's output behind each of its samples.
    `shuffles` is a stock of lane permutations.
    """

    blocks: int
    messages: Floats32
    channel: Floats32
    drawn: Integers
    scratch: Floats32
    shuffles: Floats32
    state: State


@inline
def impurity(field: Field, message: Pointer) -> Vector:
    """1 - sum of q(x)^2. Its mean is the error rate of a guess drawn from q, with less variance."""
    purity = splat(message, -0.0)
    for x in range(size(field)):
        purity = multiply_add(message[x], message[x], purity)
    return 1 - purity


@inline
def _pick_blocks(population: Population, places: Integers, degree: int) -> None:
    for k in range(degree):
        places[k] = below(population.state, population.blocks)


@inline
def _advance(places: Integers, degree: int, blocks: int) -> None:
    for k in range(degree):
        places[k] = 0 if places[k] + 1 == blocks else places[k] + 1


@subroutine
def _update_checks(field: Field, width: Constant, wiring: Wiring, population: Population, places: Integers) -> None:
    """The check rule: each edge gets the convolution of the other edges' messages, by a product of spectra.

    A forward pass saves the product of the earlier edges, and a backward pass joins that of the later ones.
    """
    p, blocks, state = size(field), population.blocks, population.state
    messages, scratch = vectors(population.messages, width), vectors(population.scratch, width)
    shuffles = vectors(population.shuffles, width)
    incoming, spectrum, running = local(messages), local(messages), local(messages)
    for row in range(wiring.row_starts.size - 1):
        first = wiring.row_starts[row]
        degree = wiring.row_starts[row + 1] - first
        _pick_blocks(population, places, degree)
        for _ in range(blocks):
            set_certain(field, running)
            for k in range(degree):
                draw_labelled(field, messages + ((first + k) * blocks + places[k]) * p, shuffles, state, incoming)
                to_spectrum(field, incoming, spectrum)
                for f in range(p - 1):
                    scratch[2 * k * p + f], scratch[(2 * k + 1) * p + f] = spectrum[f], running[f]
                multiply(field, running, spectrum, running)
            set_certain(field, running)
            for k in range(degree - 1, -1, -1):
                message = messages + ((first + k) * blocks + places[k]) * p
                to_message(field, scratch + (2 * k + 1) * p, running, message)
                multiply(field, running, scratch + 2 * k * p, running)
            _advance(places, degree, blocks)


@subroutine
def _update_column(
    field: Field, width: Constant, wiring: Wiring, population: Population, places: Integers, column: int
) -> tuple[float, float]:
    """The column rule: each edge gets the product of the channel's message and the other edges' messages.

    Returns the mean impurity of the column's posterior, and the sum of its messages' mean impurities.
    """
    p, blocks = size(field), population.blocks
    messages, scratch = vectors(population.messages, width), vectors(population.scratch, width)
    channel = vectors(population.channel, width)
    running, outgoing = local(messages), local(messages)
    first = wiring.column_starts[column]
    degree = wiring.column_starts[column + 1] - first
    posterior = extrinsic = splat(messages, 0)
    _pick_blocks(population, places, degree)
    for block in range(blocks):
        for x in range(p):
            running[x] = channel[block * p + x] if wiring.sent[column] else splat(messages, 1)
        for k in range(degree):
            for x in range(p):
                scratch[k * p + x] = running[x]
            message = messages + (wiring.column_edges[first + k] * blocks + places[k]) * p
            normalised_product(field, running, message, running)
        posterior += impurity(field, running)
        for x in range(p):
            running[x] = splat(messages, 1)
        for k in range(degree - 1, -1, -1):
            message = messages + (wiring.column_edges[first + k] * blocks + places[k]) * p
            normalised_product(field, scratch + k * p, running, outgoing)
            extrinsic += impurity(field, outgoing)
            if k:
                normalised_product(field, running, message, running)
            for x in range(p):
                message[x] = outgoing[x]
        _advance(places, degree, blocks)
    return lane_sum(posterior) / (blocks * WIDTH), lane_sum(extrinsic) / (blocks * WIDTH)


@kernel
def evolve(
    field: Field, width: Constant, wiring: Wiring, population: Population, outputs: Outputs, history: Floats
) -> None:
    """Run a flooding iteration for each row of `history`.

    A row receives each column's impurity before the iteration, then the mean impurity of all messages.
    """
    columns = wiring.sent.size
    places = np.empty(wiring.column_edges.size, np.int64)
    flush_denormals(True)
    for iteration in range(history.shape[0]):
        draw_channel(outputs, uniform(population.state), population.drawn, population.channel)
        history[iteration, columns] = 0
        for column in range(columns):
            history[iteration, column], extrinsic = _update_column(field, width, wiring, population, places, column)
            history[iteration, columns] += extrinsic / places.size
        _update_checks(field, width, wiring, population, places)
    flush_denormals(False)
