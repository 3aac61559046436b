"""What may be asked of a threshold, and what comes back."""

import math
from dataclasses import dataclass

from search_spaces.arguments import check_numbers
from search_spaces.errors import InputError

PRECISION_RANGE = (0.0002, 0.05)
MAX_BUDGET = 10_000


@dataclass(frozen=True)
class Estimate:
    """A capacity in bits, the half-width of its interval, and the Monte-Carlo samples behind it.

    `correction` is what a check by density evolution added to EXIT's figure.
    """

    bits: float
    uncertainty: float
    samples: int
    replicates: int = 1
    correction: float | None = None


@dataclass(frozen=True)
class Threshold:
    """`threshold`, `interval`, `limit`, `iterations_at` and `fails_between` are values of the channel's parameter.

    If it never decodes, `obstacle` says why and the figures are None. `uncertainty_bits` is the half-width
    behind `interval`: 95% confidence for density evolution, the measured model error for EXIT.
    `stability_margin` is 1 - r D at the threshold. Flooding takes `iterations` to converge at
    `iterations_at`, where the capacity is 2% of log2 p higher. `fails_between` lists better parameters
    that do not decode. If EXIT was asked for and came out beyond capacity, `exit_fault` says by how many
    bits, and the figures are those of density evolution. If EXIT's figure was checked, `exit_correction` has the
    bits that the check added to it.
    """

    method: str
    limit: float
    iteration_budget: int | None
    precision: float | None
    threshold: float | None = None
    interval: tuple[float, float] | None = None
    gap_db: float | None = None
    gap_bits: float | None = None
    capacity_at_threshold: float | None = None
    uncertainty_bits: float | None = None
    stability_margin: float | None = None
    iterations: int | None = None
    iterations_at: float | None = None
    fails_between: tuple[tuple[float, float], ...] = ()
    obstacle: str | None = None
    samples: int = 0
    replicates: int = 0
    exit_fault: float | None = None
    exit_correction: float | None = None


def default_precision(p: int) -> float:
    """Bits. Tighter where thresholds are cheap."""
    return 0.001 if p == 2 else round(0.002 * max(1, math.sqrt(p / 17)), 4)


def check_settings(method: str, precision: float | None, iterations: int | None) -> None:
    if method not in ("exit", "de"):
        raise InputError(f"method must be exit or de, not {method!r}")
    check_numbers(precision=0 if precision is None else precision, iterations=0 if iterations is None else iterations)
    if precision is not None and not PRECISION_RANGE[0] <= precision <= PRECISION_RANGE[1]:
        raise InputError(f"precision must be from {PRECISION_RANGE[0]} to {PRECISION_RANGE[1]} bits, not {precision}")
    if iterations is not None and not 1 <= iterations <= MAX_BUDGET:
        raise InputError(f"iterations must be from 1 to {MAX_BUDGET:,}, not {iterations}")
