"""Rounded Gaussian noise."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from design.channels.channel import option
from design.channels.converter import LEVELS, Converted, Levels

if TYPE_CHECKING:
    from design.channels.law import Law


@dataclass(frozen=True)
class Gaussian(Converted):
    """Gaussian noise is rounded, and added mod p. Its variance is 1 at 0 dB, and the range is -60 to 60 dB."""

    levels: Levels | None = option(*LEVELS, default=None, usual="p")

    kind = "gaussian"
    title = "Rounded Gaussian noise"
    parameter = "inverse noise variance (dB)"
    in_decibels = True
    is_bell_shaped = True

    def span(self, p: int) -> tuple[float, float]:
        return -60.0, 60.0

    def law(self, p: int, at: float) -> "Law":
        from design.channels.additive import rounded_noise

        return rounded_noise(p, 10 ** (-at / 20), steps=self.steps(p))
