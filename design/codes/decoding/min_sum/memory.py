"""What the min-sum kernels share: their working arrays, and what a check does to a message's size."""

from typing import Any, NamedTuple

from numpy.typing import NDArray

from design.codes.decoding.min_sum.rule import Arithmetic
from design.runtime.jit import inline
from design.runtime.lanes import Vector, splat
from design.runtime.signed_lanes import as_floats, maximum, minimum, product

_DOUBT = 4.0
"""A symbol whose LLR is below this counts in part as a wrong one."""


class Memory(NamedTuple):
    """Each array has a vector of lanes for each number. A binary symbol has one number, its LLR, and others p costs.

    `channel` and `spare` are empty for the layered schedule. `ties` says how each column decides among equal values.
    `fresh` is 1 in a lane whose stored messages are of an earlier frame, and `idle` in one that has no frame.
    """

    sums: NDArray[Any]
    channel: NDArray[Any]
    spare: NDArray[Any]
    messages: NDArray[Any]
    ties: NDArray[Any]
    decisions: NDArray[Any]
    scratch: NDArray[Any]
    fresh: NDArray[Any]
    idle: NDArray[Any]


@inline
def weakened(size: Vector, rule: Arithmetic) -> Vector:
    """Times the scale, less the offset, and held between 0 and the largest message."""
    if rule.scale < 1:
        size = product(size, rule.scale, rule.is_whole)
    return minimum(maximum(size - rule.offset, splat(size, 0)), splat(size, rule.largest_message))


@inline
def doubt(margin: Vector, rule: Arithmetic) -> Vector:
    """From 0 to 1: about the chance that a symbol is wrong, if 0 is ahead of its other values by this margin."""
    share = 0.5 - as_floats(margin) * (rule.llr_step / (2 * _DOUBT))
    return minimum(maximum(share, splat(share, 0)), splat(share, 1))
