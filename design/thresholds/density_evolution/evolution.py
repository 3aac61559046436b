"""The capacity that a protograph needs, by sampled density evolution."""

import math
from dataclasses import dataclass

import numpy as np

from design.algebra.extension import MESSAGE_FLOOR
from design.algebra.transform import make_transform
from design.channels.branches import Branch
from design.channels.law import Law
from design.runtime.lanes import WIDTH, aligned_zeros, constant
from design.runtime.parallel import raise_if_stopped, report_share
from design.thresholds.density_evolution.population import Population, Wiring, evolve
from design.thresholds.exit.recursion import DECODED
from design.thresholds.sampling import Outputs, lane_shuffles
from design.thresholds.stability import arrays
from search_spaces.arrays import Floats
from search_spaces.protograph import Protograph
from search_spaces.splitmix import new_state

MOST_ITERATIONS = 4000
_WINDOW = 8
_PATIENCE = 5
_USUAL_ITERATIONS = 350  # of a whole search
_MOST_BYTES = 300 << 20


def population_size(protograph: Protograph, p: int, precision: float) -> int:
    """Samples on each edge, so that their noise moves a threshold by less than `precision` bits."""
    q, precision = protograph.order(p), precision * protograph.digits
    steadiness = max(q / 17, 1) ** 0.75  # a message of many symbols averages over them
    total, least = 1.5e5 * (0.002 / precision) ** 1.5 / steadiness, 1024 / steadiness
    fitting = _MOST_BYTES / (4 * q * (protograph.edges + protograph.columns))
    return WIDTH * max(8, int(min(max(total / protograph.edges, least), fitting)) // WIDTH)


class Evolution:
    """The message populations of one protograph. They start with no information."""

    def __init__(self, protograph: Protograph, p: int, samples: int, seed: int) -> None:
        (base, sent), q, self._seed = arrays(protograph), protograph.order(p), seed
        columns = np.repeat(np.tile(np.arange(protograph.columns), protograph.checks), base.ravel())
        row_starts, column_starts = (np.concatenate(([0], np.cumsum(base.sum(axis)))) for axis in (1, 0))
        self._wiring = Wiring(
            base=base,
            row_starts=row_starts,
            columns=columns,
            column_starts=column_starts,
            column_edges=np.argsort(columns, kind="stable"),
            sent=sent,
        )
        self._transform = make_transform(q)
        self._population = Population(
            blocks=samples // WIDTH,
            messages=aligned_zeros(columns.size * samples * q),
            posteriors=aligned_zeros(protograph.columns * samples * q),
            channel=aligned_zeros(samples * q),
            drawn=np.zeros(samples, np.int64),
            slots=aligned_zeros(3 * columns.size * q * WIDTH),
            shuffles=lane_shuffles(np.random.default_rng(seed)),
            places=np.zeros(columns.size, np.int64),
            state=new_state(seed),
        )
        self.messages = self._population.messages
        self.messages[:] = 1
        self._iterations = 0

    def run(self, law: Law, budget: int | None = None) -> tuple[bool, Floats]:
        """Iterate until it decodes, stalls or has used `budget` flooding iterations. With no budget it is layered.

        Returns whether it decoded, and each column's impurity after 0, 1, 2, ... iterations. It has decoded
        when every impurity is below `DECODED`, or at the floor that float32 sets for large p. It has stalled
        when five windows of eight iterations in a row bring no new low in the mean impurity.
        """
        self._population.drawn[:] = -1
        outputs = Outputs.of(law.sampled(self._population.drawn.size, self._seed))
        windows: list[Floats] = []
        lowest, waited, left = math.inf, 0, (budget or MOST_ITERATIONS) + 1
        while left and waited < _PATIENCE:
            raise_if_stopped()
            window = np.empty((min(_WINDOW, left), self._wiring.sent.size))
            evolve(self._transform, constant(WIDTH), self._wiring, self._population, outputs, not budget, window)
            self._iterations += len(window)
            report_share(math.tanh(self._iterations / _USUAL_ITERATIONS))
            decoded = np.flatnonzero(window.max(axis=1) < max(DECODED, 10 * law.p * MESSAGE_FLOOR))
            if decoded.size:
                return True, np.vstack((*windows, window[: decoded[0] + 1]))
            windows.append(window)
            mean = window.mean()
            waited = 0 if mean < lowest else waited + 1
            lowest = min(lowest, mean)
            left -= len(window)
        return False, np.vstack(windows)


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
        step, gallops = self.resolution, 0
        failing, passing = None, None
        bits = self.guess - step * np.random.default_rng(seed).random()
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
                step, gallops = step * (2 if gallops else 1), gallops + 1
        return (failing + passing) / 2
