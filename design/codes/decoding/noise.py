"""Drawing a channel's outputs from random bits, in a time that does not grow with their number."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from design.runtime.jit import inline, kernel
from search_spaces.arrays import Floats
from search_spaces.splitmix import STEP, scramble

Outputs = NDArray[np.uint16]
"""The channel's outputs for the zero word, of shape (frames, length). Those of punctured columns are ignored."""

_LARGEST_DRAW = np.uint64(2**64 - 2)


class Sampler(NamedTuple):
    """An output is the number of entries in `cumulative` that 64 random bits reach.

    The bits that are left after dropping `shift` of them index `guide`, which says where the count may start.
    """

    cumulative: NDArray[np.uint64]
    guide: NDArray[np.uint16]
    shift: np.uint64

    @classmethod
    def of(cls, probabilities: Floats) -> "Sampler":
        ends = np.minimum(
            np.cumsum(probabilities[: np.flatnonzero(probabilities)[-1]]) * 2.0**64, np.nextafter(2.0**64, 0)
        )
        cumulative = np.append(ends.astype(np.uint64), _LARGEST_DRAW + np.uint64(1))
        bits = min(max(probabilities.size.bit_length() + 2, 9), 14)
        shift = np.uint64(64 - bits)
        guide = np.searchsorted(cumulative, np.arange(1 << bits, dtype=np.uint64) << shift, "right")
        return cls(cumulative, guide.astype(np.uint16), shift)


@inline
def draw_output(sampler: Sampler, bits: np.uint64) -> np.uint64:
    output = np.uint64(sampler.guide[bits >> sampler.shift])
    while min(bits, _LARGEST_DRAW) >= sampler.cumulative[output]:
        output += np.uint64(1)
    return output


@inline
def frame_counter(seed: int, number: int) -> np.uint64:
    """A frame's random bits come from a SplitMix64 counter, which depends on the seed and its number alone."""
    return scramble(np.uint64(seed) + np.uint64(number) * STEP)


@kernel
def fill_outputs(sampler: Sampler, counter: np.uint64, outputs: Outputs) -> None:
    for index in range(outputs.size):
        counter += STEP
        outputs[index] = draw_output(sampler, scramble(counter))


@kernel
def _counter_of(seed: int, number: int) -> np.uint64:
    return frame_counter(seed, number)


def frame_outputs(probabilities: Floats, seed: int, number: int, length: int) -> Outputs:
    """What the decoder draws for this frame of a stream."""
    outputs = np.empty(length, np.uint16)
    fill_outputs(Sampler.of(probabilities), np.uint64(_counter_of(seed, number)), outputs)
    return outputs
