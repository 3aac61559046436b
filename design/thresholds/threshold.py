"""A protograph's threshold on a channel: the worst parameter at which it decodes."""

import math
from dataclasses import dataclass, replace

from scipy.optimize import brentq

from design.channels.branches import LARGEST_DROP, Branch, branches, code_bits, limit
from design.channels.channel import Channel
from design.channels.noise import bhattacharyya
from design.runtime.parallel import Pool
from design.thresholds.methods import DensityEvolution, Estimate, Exit
from design.thresholds.stability import Stability
from search_spaces.canonical import canonical
from search_spaces.errors import InputError, ZpdesignError
from search_spaces.field import check_prime
from search_spaces.protograph import Protograph

PRECISION_RANGE = (0.0002, 0.05)
MAX_BUDGET = 10_000
_OPERATING_MARGIN = 0.02
_SHAPE_EFFECT = 0.05
"""Bits: more than the shape of the noise moves the capacity that one protograph needs, within one channel."""


class BeyondCapacityError(ZpdesignError):
    """A method claimed the impossible."""


@dataclass(frozen=True)
class Threshold:
    """`threshold`, `interval`, `limit`, `iterations_at` and `fails_between` are values of the channel's parameter.

    If it never decodes, `obstacle` says why and the figures are None. `uncertainty_bits` is the half-width
    behind `interval`: 95% confidence for density evolution, the measured model error for EXIT.
    `stability_margin` is 1 - r D at the threshold. Flooding takes `iterations` to converge at
    `iterations_at`, where the capacity is 2% of log2 p higher. `fails_between` lists better parameters
    that do not decode. If EXIT was asked for and came out beyond capacity, `exit_fault` says by how many
    bits, and the figures are those of density evolution.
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


def default_precision(p: int) -> float:
    """Bits. Tighter where thresholds are cheap."""
    return 0.001 if p == 2 else round(0.002 * max(1, math.sqrt(p / 17)), 4)


def check_settings(method: str, precision: float | None, iterations: int | None) -> None:
    if method not in ("exit", "de"):
        raise InputError(f"method must be exit or de, not {method!r}")
    if precision is not None and not PRECISION_RANGE[0] <= precision <= PRECISION_RANGE[1]:
        raise InputError(f"precision must be from {PRECISION_RANGE[0]} to {PRECISION_RANGE[1]} bits, not {precision}")
    if iterations is not None and not 1 <= iterations <= MAX_BUDGET:
        raise InputError(f"iterations must be from 1 to {MAX_BUDGET:,}, not {iterations}")


def find_threshold(
    protograph: Protograph,
    p: int,
    channel: Channel,
    method: str = "exit",
    *,
    precision: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    pool: Pool | None = None,
) -> Threshold:
    """By `exit` or `de`, with the exact stability bound, in at most `iterations` flooding iterations if given.

    Density evolution samples the canonical form, so that the order of rows and columns changes no figure.
    """
    check_settings(method, precision, iterations)
    bits = code_bits(check_prime(p), protograph.rate)
    precision = (precision or default_precision(p)) if method == "de" else None
    result = Threshold(method, limit(channel, p, bits), iterations, precision)
    stability = Stability(protograph)
    if stability.obstacle:
        return replace(result, obstacle=stability.obstacle)
    solver = (
        DensityEvolution(canonical(protograph), iterations, precision, seed, pool or Pool(1))
        if precision
        else Exit(protograph, iterations)
    )

    def solve(branch: Branch) -> Estimate | None:
        lowest = _stable_from(branch, stability.largest_overlap)
        return None if lowest is None or branch.most < bits else solver.least(branch, lowest)

    remaining = branches(channel, p, bits)
    for branch in remaining:
        if estimate := solve(branch):
            break
    else:
        within = f" within {iterations} iterations" if iterations else ""
        return replace(result, obstacle=f"it does not decode{within} even at this channel's best")
    needed = estimate.bits
    if needed < bits and method == "exit":
        certified = find_threshold(protograph, p, channel, "de", iterations=iterations, seed=seed, pool=pool)
        return replace(certified, exit_fault=bits - needed)
    if needed < bits:
        raise BeyondCapacityError(
            f"density evolution puts {protograph} {bits - needed:.4f} bit beyond capacity, which is a fault: "
            "try a smaller precision"
        )
    failing: list[tuple[float, float]] = []
    for later in remaining:
        if later.least > min(needed + LARGEST_DROP, (needed + 9 * math.log2(p)) / 10):
            break
        if later.least < needed + _SHAPE_EFFECT:
            again = solve(later) if later.most > needed - _SHAPE_EFFECT else None
            if again is None or again.bits > later.least + 1e-9:
                _extend(failing, later.start, later.parameter(again.bits) if again else later.end)
    at = branch.parameter(needed)
    operating = needed + min(_OPERATING_MARGIN * math.log2(p), (math.log2(p) - needed) / 3)
    working = next(branches(channel, p, operating), branch)
    upper = next(branches(channel, p, needed + estimate.uncertainty), branch).parameter(needed + estimate.uncertainty)
    ends = (branch.parameter(max(needed - estimate.uncertainty, bits)), at, upper)
    return replace(
        result,
        threshold=at,
        interval=(min(ends), max(ends)),
        gap_db=at - result.limit if channel.in_decibels else None,
        gap_bits=needed - bits,
        capacity_at_threshold=needed,
        uncertainty_bits=estimate.uncertainty,
        stability_margin=max(0.0, round(1 - stability.radius(bhattacharyya(channel.pmf(p, at))), 6)),
        iterations=solver.iterations(working, min(operating, working.most)),
        iterations_at=working.parameter(operating),
        fails_between=tuple(failing),
        samples=estimate.samples,
        replicates=estimate.replicates,
    )


def _stable_from(branch: Branch, largest_overlap: float) -> float | None:
    """The least capacity in the branch that meets the stability bound."""

    def excess(at: float) -> float:
        return bhattacharyya(branch.channel.pmf(branch.p, at)) - largest_overlap

    if excess(branch.start) <= 1e-9:
        return branch.least
    if excess(branch.end) >= 0:
        return None
    return branch.channel.capacity(branch.p, brentq(excess, branch.start, branch.end, xtol=1e-9))


def _extend(ranges: list[tuple[float, float]], start: float, end: float) -> None:
    if ranges and start - ranges[-1][1] < 1e-4:
        start = ranges.pop()[0]
    ranges.append((start, end))
