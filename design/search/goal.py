"""What a search for a length minimises, for one code or for the members of a nested one."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from design.channels.branches import code_bits
from design.channels.channel import Channel
from design.measurement.axis import GapAxis
from search_spaces.arrays import Floats

_MEAN_SHARE = 1 / 3
"""Of the loss. With the worst member alone, a change that helps only the others would count for nothing."""


@dataclass(frozen=True)
class Goal:
    """Each member is to reach the `target` near its own bound. The `axes` and `weights` begin with the shortest's."""

    axes: tuple[GapAxis, ...]
    target: float
    weights: tuple[float, ...] = ()

    @classmethod
    def of(
        cls, channel: Channel, p: int, k: int, lengths: Sequence[int], target: float, weights: Sequence[float] = ()
    ) -> "Goal":
        bits = [code_bits(p, k / length) for length in lengths]
        axes = (GapAxis(channel.for_code(p, each), p, each, n) for each, n in zip(bits, lengths, strict=True))
        return cls(tuple(axes), target, tuple(weights))

    @property
    def lengths(self) -> tuple[int, ...]:
        return tuple(axis.length for axis in self.axes)

    def distances(self, gaps: Sequence[float]) -> Floats:
        """The members' weighted distances from their bounds, if they reach the target at these gaps."""
        weights = np.array(self.weights or [1.0])
        return weights / weights.mean() * [a.distance(g, self.target) for a, g in zip(self.axes, gaps, strict=True)]

    def loss(self, gaps: Sequence[float]) -> float:
        """For a single code it is the gap itself."""
        return gaps[0] if len(gaps) == 1 else float(combined(self.distances(gaps)))

    def prices(self) -> Floats:
        """What a bit more of gap adds to each member's distance, at about the gap of a good code."""
        steps = np.array([2 * axis.deviation for axis in self.axes])
        return self.distances([axis.bound(self.target) for axis in self.axes] + steps) / steps


def combined(distances: Floats) -> Floats:
    """Mostly the worst along the last axis.

    >>> combined(np.array([[1.0, 1.0, 1.0], [0.1, 1.0, 1.0], [0.1, 0.1, 1.6]])).round(2).tolist()
    [1.0, 0.9, 1.27]
    """
    return (1 - _MEAN_SHARE) * distances.max(axis=-1) + _MEAN_SHARE * distances.mean(axis=-1)
