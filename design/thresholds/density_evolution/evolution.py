"""The capacity that a protograph needs, by sampled density evolution."""

import math
from dataclasses import dataclass

import numpy as np

from design.algebra.field import make_field
from design.algebra.fourier import MESSAGE_FLOOR
from design.channels.branches import Branch
from design.channels.law import Law
from design.runtime.lanes import WIDTH, aligned_zeros, constant
from design.runtime.parallel import raise_if_stopped
from design.thresholds.density_evolution.population import Population, Wiring, evolve
from design.thresholds.exit.recursion import DECODED
from design.thresholds.sampling import Outputs, lane_shuffles
from design.thresholds.stability import arrays
from search_spaces.arrays import Floats
from search_spaces.protograph import Protograph
from search_spaces.splitmix import new_state

MOST_ITERATIONS = 4000
_WINDOW = 10
_PATIENCE = 5
_MOST_BYTES = 300 << 20


def population_size(protograph: Protograph, p: int, precision: float) -> int:
    """Samples on each edge, so that their noise moves a threshold by less than `precision` bits."""
    total = 2e5 * (0.002 / precision) ** 1.5 * min(1, (17 / p) ** 0.75)
    fitting = _MOST_BYTES / (4 * p * protograph.edges)
    return WIDTH * max(8, int(min(max(total / protograph.edges, 1024), fitting)) // WIDTH)


class Evolution:
    """The message populations of one protograph. They start with no information."""

    def __init__(self, protograph: Protograph, p: int, samples: int, seed: int) -> None:
        base, sent = arrays(protograph)
        columns = np.repeat(np.tile(np.arange(protograph.columns), protograph.checks), base.ravel())
        row_starts, column_starts = (np.concatenate(([0], np.cumsum(base.sum(axis)))) for axis in (1, 0))
        self._wiring = Wiring(
            row_starts=row_starts,
            column_starts=column_starts,
            column_edges=np.argsort(columns, kind="stable"),
            sent=sent,
        )
        self._field = make_field(p)
        self._population = Population(
            blocks=samples // WIDTH,
            messages=aligned_zeros(columns.size * samples * p),
            channel=aligned_zeros(samples * p),
            drawn=np.zeros(samples, np.int64),
            scratch=aligned_zeros(2 * columns.size * p * WIDTH),
            shuffles=lane_shuffles(np.random.default_rng(seed)),
            state=new_state(seed),
        )
        self.messages = self._population.messages
        self.messages[:] = 1

    def run(self, law: Law, budget: int | None = None) -> tuple[bool, Floats]:
        """Iterate until it decodes, stalls or has used `budget` iterations.

        Returns whether it decoded, and each column's impurity after 0, 1, 2, ... iterations. It has decoded
        when every impurity is below `DECODED`, or at the floor that float32 sets for large p. It has stalled
        when five windows of ten iterations in a row bring no new low in the messages' mean impurity.
        """
        self._population.drawn[:] = -1
        outputs = Outputs.of(law)
        windows: list[Floats] = []
        lowest, waited, left = math.inf, 0, (budget or MOST_ITERATIONS) + 1
        while left and waited < _PATIENCE:
            raise_if_stopped()
            window = np.empty((min(_WINDOW, left), self._wiring.sent.size + 1))
            evolve(self._field, constant(WIDTH), self._wiring, self._population, outputs, window)
            decoded = np.flatnonzero(window[:, :-1].max(axis=1) < max(DECODED, 10 * law.p * MESSAGE_FLOOR))
            if decoded.size:
                return True, np.vstack((*windows, window[: decoded[0] + 1]))[:, :-1]
            windows.append(window)
            mean = window[:, -1].mean()
            waited = 0 if mean < lowest else waited + 1
            lowest = min(lowest, mean)
            left -= len(window)
        return False, np.vstack(windows)[:, :-1]


@dataclass(frozen=True)
class Bracketing:
    """One independent search for the least capacity that decodes, from `lowest` up, within a branch."""

    protograph: Protograph
    branch: Branch
    lowest: float
    guess: float
    resolution: float
    samples: int
    budget: int | None

    def search(self, seed: int) -> float | None:
        """Gallop from the guess, then bisect. None if even the branch's best point fails.

        With no budget, a run starts from where the last failure stalled: that fixed point lies on the way
        at every better channel. `lowest` is tried last, and the search starts at a random offset, so that
        the grid biases no mean of searches.
        """
        evolution = Evolution(self.protograph, self.branch.p, self.samples, seed)
        stalled = evolution.messages.copy()
        step = 2 * self.resolution
        failing, passing = None, None
        bits = self.guess + step * (np.random.default_rng(seed).random() - 0.5)
        while failing is None or passing is None or passing - failing > self.resolution * 1.01:
            bits = min(max(bits, self.lowest), self.branch.most)
            evolution.messages[:] = stalled
            if evolution.run(self.branch.law(bits), self.budget)[0]:
                if bits <= self.lowest:
                    return self.lowest
                passing = bits
            else:
                if bits >= self.branch.most:
                    return None
                failing = bits
                if self.budget is None:
                    stalled[:] = evolution.messages
            if failing is not None and passing is not None:
                bits = (failing + passing) / 2
            else:
                bits += step if passing is None else -step
                step *= 2
        return (failing + passing) / 2
