"""Drawing and multiplying sampled messages, which the EXIT tables and density evolution share."""

from typing import NamedTuple

import numpy as np

from design.algebra.fourier import entry, size
from design.algebra.transform import Transform
from design.channels.law import Law
from design.runtime.jit import inline, subroutine
from design.runtime.lanes import WIDTH, Pointer, Vector, lane, permute, splat
from design.runtime.signed_lanes import maximum
from search_spaces.arrays import Floats, Floats32, Integers
from search_spaces.splitmix import State, below

_TINY = 1e-30
_SHUFFLES = 256


def lane_shuffles(generator: np.random.Generator) -> Floats32:
    """Permutations in which every lane goes to every place equally often, so they bias nothing."""
    orders = generator.permuted(np.tile(np.arange(WIDTH), (_SHUFFLES // WIDTH, 1, 1)), axis=2)
    return ((orders + np.arange(WIDTH)[:, None]) % WIDTH).astype(np.int32).view(np.float32).ravel()


class Outputs(NamedTuple):
    """A law as kernels take it. The largest entry in each row of `likelihoods` is 1."""

    probabilities: Floats
    likelihoods: Floats

    @classmethod
    def of(cls, law: Law) -> "Outputs":
        return cls(law.probabilities, np.maximum(law.relative_likelihoods, _TINY))


@subroutine
def draw_channel(outputs: Outputs, offset: float, drawn: Integers, channel: Floats32) -> None:
    """Systematic sampling: each output gets its share of the samples to within one.

    `drawn` holds the output behind each sample, and only those that change are rewritten. So fill it with -1
    after changing the law.
    """
    p, blocks = outputs.likelihoods.shape[1], drawn.size // WIDTH
    cumulative, start = 0.0, 0
    for output in range(outputs.probabilities.size):
        cumulative += outputs.probabilities[output]
        end = min(int(cumulative * drawn.size + offset), drawn.size)
        for sample in range(start, end):
            if drawn[sample] != output:
                drawn[sample] = output
                for x in range(p):
                    channel[((sample % blocks) * p + x) * WIDTH + sample // blocks] = outputs.likelihoods[output, x]
        start = end


@inline
def draw_labelled(transform: Transform, source: Pointer, shuffles: Pointer, state: State, target: Pointer) -> None:
    """Copy a message with a random label, and its lanes in random order."""
    p = size(transform)
    choice = np.uint64(below(state, _SHUFFLES * (p - 1)))  # one draw settles both
    order = shuffles[np.int64(choice % np.uint64(_SHUFFLES))]
    label = 1 + np.int64(choice // np.uint64(_SHUFFLES))
    for y in range(p):
        target[y] = permute(entry(transform, source, label, y)[0], order)


@inline
def normalised_product(transform: Transform, left: Pointer, right: Pointer, product: Pointer) -> None:
    """The column rule: product(x) is proportional to left(x) right(x), and sums to 1."""
    p = size(transform)
    total = splat(left, -0.0)
    for x in range(p):
        product[x] = maximum(left[x] * right[x], _TINY)
        total += product[x]
    scale = 1 / total
    for x in range(p):
        product[x] *= scale


@inline
def lane_sum(vector: Vector) -> float:
    total = 0.0
    for index in range(WIDTH):
        total += lane(vector, index)
    return total
