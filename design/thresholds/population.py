"""Sampled density evolution: a population of true messages on each edge, with fresh random labels."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from design.codes.field import Field
from design.codes.fourier import at_least, multiply, set_certain, size, to_message, to_spectrum
from design.runtime.jit import inline, kernel, subroutine
from design.runtime.lanes import (
    WIDTH,
    Constant,
    Pointer,
    Vector,
    flush_denormals,
    lane,
    local,
    multiply_add,
    permute,
    splat,
    vectors,
)
from search_spaces.splitmix import State, below, uniform

_TINY = 1e-30


class Wiring(NamedTuple):
    """Check i owns edges `row_starts[i]` onwards; column j owns `column_edges[column_starts[j]:...]`."""

    row_starts: NDArray[np.int64]
    column_starts: NDArray[np.int64]
    column_edges: NDArray[np.int64]
    sent: NDArray[np.bool_]


class Population(NamedTuple):
    """`messages` is (edges, blocks, p, lanes), towards the columns between iterations.

    `channel` is (blocks, p, lanes), and `noise` holds the noise value behind each of its samples.
    `shuffles` is a stock of lane permutations.
    """

    blocks: int
    messages: NDArray[np.float32]
    channel: NDArray[np.float32]
    noise: NDArray[np.int64]
    scratch: NDArray[np.float32]
    shuffles: NDArray[np.float32]
    state: State


def lane_shuffles(generator: np.random.Generator) -> NDArray[np.float32]:
    """256 permutations in which every lane goes to every place equally often, so they bias nothing."""
    orders = generator.permuted(np.tile(np.arange(WIDTH), (256 // WIDTH, 1, 1)), axis=2)
    return ((orders + np.arange(WIDTH)[:, None]) % WIDTH).astype(np.int32).view(np.float32).ravel()


@subroutine
def draw_channel(
    pmf: NDArray[np.float64], offset: float, noise: NDArray[np.int64], channel: NDArray[np.float32]
) -> None:
    """Systematic sampling: each noise value gets its share of the samples to within one.

    Only samples that differ from `noise` are rewritten; fill it with -1 after changing the pmf.
    """
    p, blocks = pmf.size, noise.size // WIDTH
    largest, cumulative, start = 0.0, 0.0, 0
    for z in range(p):
        largest = max(largest, pmf[z])
    for z in range(p):
        cumulative += pmf[z]
        end = min(int(cumulative * noise.size + offset), noise.size)
        for sample in range(start, end):
            if noise[sample] != z:
                noise[sample] = z
                for x in range(p):
                    at = ((sample % blocks) * p + x) * WIDTH + sample // blocks
                    channel[at] = max(pmf[(z - x) % p] / largest, _TINY)
        start = end


@inline
def draw_labelled(field: Field, source: Pointer, shuffles: Pointer, state: State, target: Pointer) -> None:
    """Copy a message with a random label, and its lanes in random order."""
    p = size(field)
    choice = below(state, 256 * (p - 1))
    order, label = shuffles[choice & 255], (1 + (choice >> 8)) * p
    for y in range(p):
        target[y] = permute(source[field.products[np.uint64(label + y)]], order)


@inline
def normalised_product(field: Field, left: Pointer, right: Pointer, product: Pointer) -> None:
    p = size(field)
    total = splat(left, -0.0)
    for x in range(p):
        product[x] = at_least(left[x] * right[x], _TINY)
        total += product[x]
    scale = 1 / total
    for x in range(p):
        product[x] *= scale


@inline
def impurity(field: Field, message: Pointer) -> Vector:
    """1 - sum of q(x)^2. Its mean is the error rate of a guess drawn from q, with less variance."""
    purity = splat(message, -0.0)
    for x in range(size(field)):
        purity = multiply_add(message[x], message[x], purity)
    return 1 - purity


@inline
def lane_sum(vector: Vector) -> float:
    total = 0.0
    for index in range(WIDTH):
        total += lane(vector, index)
    return total


@inline
def _pick_blocks(population: Population, places: NDArray[np.int64], degree: int) -> None:
    for k in range(degree):
        places[k] = below(population.state, population.blocks)


@inline
def _advance(places: NDArray[np.int64], degree: int, blocks: int) -> None:
    for k in range(degree):
        places[k] = 0 if places[k] + 1 == blocks else places[k] + 1


@subroutine
def _update_checks(
    field: Field, width: Constant, wiring: Wiring, population: Population, places: NDArray[np.int64]
) -> None:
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
    field: Field,
    width: Constant,
    wiring: Wiring,
    population: Population,
    places: NDArray[np.int64],
    column: int,
) -> tuple[float, float]:
    """Returns the mean impurity of the column's posterior, and the sum of its messages' mean impurities."""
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
    field: Field,
    width: Constant,
    wiring: Wiring,
    population: Population,
    pmf: NDArray[np.float64],
    history: NDArray[np.float64],
) -> None:
    """Run a flooding iteration for each row of `history`.

    A row receives each column's impurity before the iteration, then the mean impurity of all messages.
    """
    columns = wiring.sent.size
    places = np.empty(wiring.column_edges.size, np.int64)
    flush_denormals(True)
    for iteration in range(history.shape[0]):
        draw_channel(pmf, uniform(population.state), population.noise, population.channel)
        history[iteration, columns] = 0
        for column in range(columns):
            history[iteration, column], extrinsic = _update_column(field, width, wiring, population, places, column)
            history[iteration, columns] += extrinsic / places.size
        _update_checks(field, width, wiring, population, places)
    flush_denormals(False)
