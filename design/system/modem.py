"""The analogue ends of Quantized Compute and Forward, on real signals with noise of variance 1."""

import math
from dataclasses import dataclass

import numpy as np

from search_spaces.arrays import Floats, Integers

Signal = Floats


@dataclass(frozen=True)
class Modem:
    """p points, a `step` apart, in a cell whose uniform distribution has the power of the SNR.

    The receiver's converter has `steps` levels for each point.

    >>> modem, dither = Modem(5, 20.0), np.full(5, 7.7)
    >>> modem.quantise(modem.transmit(np.arange(5), dither) - dither).tolist()
    [0, 1, 2, 3, 4]
    """

    p: int
    snr_db: float
    steps: int = 1

    @property
    def cell(self) -> float:
        return math.sqrt(12 * 10 ** (self.snr_db / 10))

    @property
    def step(self) -> float:
        return self.cell / self.p

    def sawtooth(self, signal: Signal) -> Signal:
        """The signal folded into the cell around zero."""
        return signal - self.cell * np.floor(signal / self.cell + 0.5)

    def dither(self, generator: np.random.Generator, shape: tuple[int, ...]) -> Signal:
        return generator.uniform(-self.cell / 2, self.cell / 2, shape)

    def transmit(self, symbols: Integers, dither: Signal) -> Signal:
        return self.sawtooth(self.step * symbols + dither)

    def quantise(self, signal: Signal) -> Integers:
        """The sawtooth, then the quantiser, with its levels read as residues."""
        return np.rint(self.sawtooth(signal) / self.step * self.steps).astype(np.int64) % (self.steps * self.p)
