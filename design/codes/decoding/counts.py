"""Raw simulation counts, which add up, and the error rates that follow from them."""

from __future__ import annotations

from dataclasses import astuple, dataclass
from typing import Any

OUTCOME = ITERATIONS, WRONG_SYMBOLS, PASSED = range(3)
"""The columns that describe one decoded frame. `PASSED` is 1 if the decided word passes every check."""

SOFT_ITERATIONS, SOFT_SCALE = len(OUTCOME), 10_000
"""The decoder adds a smooth form of `ITERATIONS` as a last column. An iteration adds up to `SOFT_SCALE` to it,
and less when it is expected to leave only a few wrong symbols."""


def clopper_pearson(errors: float, trials: float) -> tuple[float, float]:
    """The exact two-sided 95% interval for a proportion.

    >>> [round(end, 4) for end in clopper_pearson(0, 100)]
    [0.0, 0.0362]
    """
    from scipy.special import betaincinv

    low = float(betaincinv(errors, trials - errors + 1, 0.025)) if errors > 0 else 0.0
    return low, float(betaincinv(errors + 1, trials - errors, 0.975)) if errors < trials else 1.0


@dataclass(frozen=True)
class Counts:
    """An undetected error is a frame error in which the decoder reached another codeword."""

    frames: int = 0
    frame_errors: int = 0
    undetected_errors: int = 0
    symbol_errors: int = 0
    squared_symbol_errors: int = 0
    total_iterations: int = 0

    @classmethod
    def of(cls, outcomes: Any) -> Counts:
        """From an array with a row for each frame, and the columns of `OUTCOME`."""
        iterations, wrong, passed = outcomes[:, OUTCOME].astype("int64").T
        totals = (wrong > 0, (wrong > 0) * passed, wrong, wrong**2, iterations)
        return cls(len(outcomes), *(int(total.sum()) for total in totals))

    def __add__(self, other: Counts) -> Counts:
        return Counts(*(a + b for a, b in zip(astuple(self), astuple(other), strict=True)))

    @property
    def fer(self) -> float:
        return self.frame_errors / max(self.frames, 1)

    @property
    def effective_errors(self) -> int:
        """As for a rare-event estimate."""
        return self.frame_errors

    def rates(self, symbols_per_frame: int) -> dict[str, Any]:
        """The counts and rates, with 95% intervals, for JSON.

        Symbol errors come in bursts, so their interval uses the effective number of trials that the
        variance between frames implies (Korn and Graubard).
        """
        frames = max(self.frames, 1)
        ser = self.symbol_errors / (frames * symbols_per_frame)
        variance = self.squared_symbol_errors / (frames * symbols_per_frame**2) - ser**2
        spread = self.frames > 1 and variance > 1e-18
        effective = (
            min((frames - 1) * ser * (1 - ser) / variance, frames * symbols_per_frame) if spread else self.frames
        )
        fer_low, fer_high = clopper_pearson(self.frame_errors, self.frames)
        ser_low, ser_high = clopper_pearson(ser * effective, effective)
        return {
            "frames": self.frames,
            "frame_errors": self.frame_errors,
            "undetected_errors": self.undetected_errors,
            "symbol_errors": self.symbol_errors,
            "fer": self.fer,
            "fer_low": fer_low,
            "fer_high": fer_high,
            "ser": ser,
            "ser_low": ser_low,
            "ser_high": ser_high,
            "mean_iterations": self.total_iterations / frames,
        }
