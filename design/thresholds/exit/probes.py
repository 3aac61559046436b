"""The Monte-Carlo measurements behind the EXIT tables, on populations of shape (blocks, p, lanes)."""

from design.algebra.fourier import fold, invert, multiply, size, to_spectrum, unfold
from design.algebra.transform import Transform
from design.runtime.jit import kernel, subroutine
from design.runtime.lanes import WIDTH, Constant, Pointer, flush_denormals, local, splat, vectors, where_less
from design.thresholds.sampling import Outputs, draw_channel, draw_labelled, lane_sum, normalised_product
from search_spaces.arrays import Floats, Floats32, Integers
from search_spaces.splitmix import State, below


@kernel
def sample_channel(outputs: Outputs, drawn: Integers, channel: Floats32) -> None:
    draw_channel(outputs, 0.5, drawn, channel)


@subroutine
def _draw_spectrum(transform: Transform, source: Pointer, shuffles: Pointer, state: State, spectrum: Pointer) -> None:
    message = local(source)
    draw_labelled(transform, source, shuffles, state, message)
    to_spectrum(transform, spectrum, message[0], fold(transform, message, spectrum), spectrum)


@kernel
def convolve(
    transform: Transform,
    width: Constant,
    left: Floats32,
    right: Floats32,
    output: Floats32,
    shuffles: Floats32,
    state: State,
) -> None:
    """A check's message from one randomly labelled sample of each population; `right` may be empty."""
    p = size(transform)
    blocks = left.size // (p * WIDTH)
    orders, result = vectors(shuffles, width), vectors(output, width)
    first, second = local(result), local(result)
    offset = 1 + below(state, blocks - 1)
    flush_denormals(True)
    for block in range(blocks):
        _draw_spectrum(transform, vectors(left, width) + block * p, orders, state, first)
        if right.size:
            _draw_spectrum(transform, vectors(right, width) + (block + offset) % blocks * p, orders, state, second)
            multiply(transform, first, second, first)
        invert(transform, first)
        unfold(transform, first, result + block * p)
    flush_denormals(False)


@kernel
def measure(
    transform: Transform,
    width: Constant,
    messages: Floats32,
    channel: Floats32,
    shuffles: Floats32,
    state: State,
    means: Floats,
) -> None:
    """`means[0, c]` is the impurity of the product of c + 1 independent messages; row 1 has the channel too."""
    p = size(transform)
    blocks = messages.size // (p * WIDTH)
    orders = vectors(shuffles, width)
    likelihoods, message, product, sums = vectors(channel, width), local(orders), local(orders), local(orders)
    for index in range(means.size):
        sums[index] = splat(orders, 0)
    stride = 1 + below(state, blocks // means.shape[1] - 1)
    flush_denormals(True)
    for block in range(blocks):
        for x in range(p):
            product[x] = splat(orders, 1)
        for copy in range(means.shape[1]):
            source = vectors(messages, width) + (block + copy * stride) % blocks * p
            draw_labelled(transform, source, orders, state, message)
            normalised_product(transform, product, message, product)
            alone = heard = total = splat(orders, 0)
            for x in range(p):
                joint = product[x] * likelihoods[block * p + x]
                alone, heard, total = alone + product[x] * product[x], heard + joint * joint, total + joint
            sums[2 * copy] += 1 - alone
            sums[2 * copy + 1] += where_less(total, 1e-18, 0, 1 - heard / (total * total))
    for index in range(means.size):
        means[index % 2, index // 2] = lane_sum(sums[index]) / (blocks * WIDTH)
    flush_denormals(False)
