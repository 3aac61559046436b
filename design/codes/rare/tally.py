"""The sums behind a rare-event estimate, which add up over batches, and the figures that follow from them."""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import Any

TRUSTED_ERRORS = 15
"""With fewer effective errors than this, a few lineages of frames carry the estimate, and it is usually too low."""


def gamma_interval(total: float, squares: float, heaviest: float) -> tuple[float, float]:
    """The 95% interval of Fay and Feuer (1997) for a weighted sum of rare events, from the sum of squared weights.

    The upper end allows for one more event of the heaviest weight. With equal weights it is Poisson's exact interval.

    >>> [round(end, 2) for end in gamma_interval(10, 10, 1)]
    [4.8, 18.39]
    """
    from scipy.special import gammaincinv

    ends = ((total, squares, 0.025), (total + heaviest, squares + heaviest**2, 0.975))
    low, high = (float(gammaincinv(mean**2 / variance, level)) * variance / mean for mean, variance, level in ends)
    return low, high


@dataclass(frozen=True)
class Tally:
    """The integers count what was decoded, on biased noise. The weights estimate what the channel would give.

    A lineage is a drawn frame with all that splitting made of it. Lineages are as good as independent, so the
    `squares` of their weights give the variance. `heaviest` is the largest error weight of a lineage.
    """

    batches: int = 0
    frames: int = 0
    total_iterations: int = 0
    frame_errors: int = 0
    undetected_errors: int = 0
    symbol_errors: int = 0
    error_weight: float = 0.0
    error_squares: float = 0.0
    heaviest: float = 0.0
    undetected_weight: float = 0.0
    symbol_weight: float = 0.0
    symbol_squares: float = 0.0

    def __add__(self, other: Tally) -> Tally:
        sums: dict[str, Any] = {
            each.name: getattr(self, each.name) + getattr(other, each.name) for each in fields(self)
        }
        sums["heaviest"] = max(self.heaviest, other.heaviest)
        return Tally(**sums)

    @property
    def fer(self) -> float:
        return min(1.0, self.error_weight / max(self.batches, 1))

    @property
    def effective_errors(self) -> float:
        """How many errors plain simulation would need for the same precision."""
        return self.error_weight**2 / self.error_squares if self.error_squares else 0.0

    @property
    def is_trusted(self) -> bool:
        return self.effective_errors >= TRUSTED_ERRORS

    def rates(self, symbols_per_frame: int) -> dict[str, Any]:
        """As `Counts.rates`. Without any error, nothing is known: the interval is from 0 to 1."""
        frame_ends = symbol_ends = (0.0, 1.0)
        batches = max(self.batches, 1)
        if self.error_squares:
            frame_ends = gamma_interval(self.fer, self.error_squares / batches**2, self.heaviest / batches)
            scale = batches * symbols_per_frame
            heaviest = self.symbol_squares / self.symbol_weight / scale
            symbol_ends = gamma_interval(self.symbol_weight / scale, self.symbol_squares / scale**2, heaviest)
        return {
            "frames": self.frames,
            "frame_errors": self.frame_errors,
            "undetected_errors": self.undetected_errors,
            "symbol_errors": self.symbol_errors,
            "fer": self.fer,
            "fer_low": frame_ends[0],
            "fer_high": min(1.0, frame_ends[1]),
            "ser": self.symbol_weight / (batches * symbols_per_frame),
            "ser_low": symbol_ends[0],
            "ser_high": min(1.0, symbol_ends[1]),
            "mean_iterations": self.total_iterations / max(self.frames, 1),
            "effective_errors": self.effective_errors,
            "undetected_share": self.undetected_weight / (self.error_weight or 1),
            "trusted": self.is_trusted,
        }
