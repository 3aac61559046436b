"""The Monte-Carlo measurements behind the EXIT tables, on populations of shape (blocks, p, lanes)."""

import numpy as np
from numpy.typing import NDArray

from design.codes.fourier import Field, set_certain, size, to_message, to_spectrum
from design.runtime.jit import kernel
from design.runtime.lanes import WIDTH, Constant, flush_denormals, local, splat, vectors
from design.thresholds.population import draw_channel, draw_labelled, impurity, lane_sum, normalised_product
from search_spaces.splitmix import State, below

Samples = NDArray[np.float32]


@kernel
def sample_channel(pmf: NDArray[np.float64], noise: NDArray[np.int64], channel: Samples) -> None:
    draw_channel(pmf, 0.5, noise, channel)


@kernel
def convolve(
    field: Field,
    width: Constant,
    left: Samples,
    right: Samples,
    output: Samples,
    shuffles: Samples,
    state: State,
) -> None:
    """A check's message from one randomly labelled sample of each population; `right` may be empty."""
    p = size(field)
    blocks = left.size // (p * WIDTH)
    orders, result = vectors(shuffles, width), vectors(output, width)
    message, first, second = local(result), local(result), local(result)
    offset = 1 + below(state, blocks - 1)
    set_certain(field, second)
    flush_denormals(True)
    for block in range(blocks):
        draw_labelled(field, vectors(left, width) + block * p, orders, state, message)
        to_spectrum(field, message, first)
        if right.size:
            draw_labelled(field, vectors(right, width) + (block + offset) % blocks * p, orders, state, message)
            to_spectrum(field, message, second)
        to_message(field, first, second, result + block * p)
    flush_denormals(False)


@kernel
def measure(
    field: Field,
    width: Constant,
    messages: Samples,
    channel: Samples,
    shuffles: Samples,
    state: State,
    means: NDArray[np.float64],
) -> None:
    """`means[0, c]` is the impurity of the product of c + 1 independent messages; row 1 has the channel too."""
    p = size(field)
    blocks = messages.size // (p * WIDTH)
    orders = vectors(shuffles, width)
    message, product, joint = local(orders), local(orders), local(orders)
    stride = 1 + below(state, blocks // means.shape[1] - 1)
    flush_denormals(True)
    for block in range(blocks):
        for x in range(p):
            product[x] = splat(orders, 1)
        for copy in range(means.shape[1]):
            source = vectors(messages, width) + (block + copy * stride) % blocks * p
            draw_labelled(field, source, orders, state, message)
            normalised_product(field, product, message, product)
            normalised_product(field, product, vectors(channel, width) + block * p, joint)
            means[0, copy] += lane_sum(impurity(field, product)) / (blocks * WIDTH)
            means[1, copy] += lane_sum(impurity(field, joint)) / (blocks * WIDTH)
    flush_denormals(False)
