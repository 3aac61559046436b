"""A protograph's threshold on a channel: the noisiest parameter at which it decodes."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

from scipy.optimize import brentq

from design.channels.branches import LARGEST_DROP, Branch, branches, code_bits, limit
from design.channels.channel import Channel
from design.runtime.parallel import Pool, Watch
from design.thresholds.density_evolution.method import CheckedExit, DensityEvolution
from design.thresholds.erasures import ErasureEvolution
from design.thresholds.exit.method import Exit, is_trusted
from design.thresholds.result import Estimate, Threshold, check_settings, default_precision
from design.thresholds.stability import Stability
from search_spaces.canonical import canonical
from search_spaces.errors import ZpdesignError
from search_spaces.protograph import Protograph

_Solver = Exit | DensityEvolution | ErasureEvolution

_OPERATING_MARGIN = 0.02
_SHAPE_EFFECT = 0.05
"""Bits: more than the shape of the noise moves the capacity that one protograph needs, within one channel."""


class BeyondCapacityError(ZpdesignError):
    """A method claimed the impossible."""


def find_threshold(
    protograph: Protograph,
    p: int,
    channel: Channel,
    method: str = "exit",
    *,
    precision: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    check: bool | None = None,
    pool: Pool | None = None,
    watch: Watch | None = None,
) -> Threshold:
    """By `exit` or `de`, with the exact stability bound, in at most `iterations` flooding iterations if given.

    Density evolution samples the canonical form, so that the order of rows and columns changes no figure.
    On erasures of whole symbols it is exact and quick, so it is always used. With `check`, a quick density
    evolution corrects EXIT; by default it does so where EXIT is not to be trusted.
    """
    check_settings(method, precision, iterations)
    protograph.order(p)
    bits, digits = code_bits(p, protograph.rate), protograph.digits
    channel = channel.for_code(p, bits)
    precision = (precision or default_precision(p)) if method == "de" else None
    result = Threshold(method, limit(channel, p, bits), iterations, precision)
    stability = Stability(protograph)
    if stability.obstacle:
        return replace(result, obstacle=stability.obstacle)
    solver: _Solver = Exit(protograph, iterations)
    if channel.law(p, result.limit).erased is not None and digits == 1:
        solver, result = ErasureEvolution(protograph, iterations), replace(result, method="de")
    elif precision:
        solver = DensityEvolution(canonical(protograph), iterations, precision, seed, pool or Pool(1), watch)
    elif check or (check is None and not is_trusted(protograph, p)):
        solver = CheckedExit(canonical(protograph), iterations)
    finder, remaining = _Finder(channel, p, bits, stability, solver), branches(channel, p, bits, digits)
    for branch in remaining:
        if estimate := finder.least(branch):
            break
    else:
        within = f" within {iterations} flooding iterations" if iterations else ""
        return replace(result, obstacle=f"it does not decode{within} even at this channel's best")
    if estimate.bits >= bits:
        fails_between = finder.failing_ranges(remaining, estimate.bits)
        return replace(finder.with_figures(result, branch, estimate), fails_between=fails_between)
    if precision is None or precision > default_precision(p):  # a coarse search has a small population
        certified = find_threshold(
            protograph, p, channel, "de", iterations=iterations, seed=seed, pool=pool, watch=watch
        )
        return certified if precision else replace(certified, exit_fault=bits - estimate.bits)
    raise BeyondCapacityError(
        f"density evolution puts {protograph} {bits - estimate.bits:.4f} bit beyond capacity, which is a fault: "
        "try a smaller precision"
    )


@dataclass(frozen=True)
class _Finder:
    """One protograph, whose rate is `bits` a symbol, on the branches of one channel."""

    channel: Channel
    p: int
    bits: float
    stability: Stability
    solver: _Solver

    def least(self, branch: Branch) -> Estimate | None:
        """The least capacity in the branch at which it is stable and decodes."""
        lowest = _stable_from(branch, self.stability.largest_overlap)
        return None if lowest is None or branch.most < self.bits else self.solver.least(branch, lowest)

    def failing_ranges(self, later: Iterable[Branch], needed: float) -> tuple[tuple[float, float], ...]:
        """Where it fails again past its threshold, because a later branch starts below the capacity that it needs."""
        ranges: list[tuple[float, float]] = []
        for branch in later:
            if branch.least > min(needed + LARGEST_DROP, (needed + 9 * math.log2(self.p)) / 10):
                break
            if branch.least < needed + _SHAPE_EFFECT:
                again = self.least(branch) if branch.most > needed - _SHAPE_EFFECT else None
                if again is None or again.bits > branch.least + 1e-9:
                    _extend(ranges, branch.start, branch.parameter(again.bits) if again else branch.end)
        return tuple(ranges)

    def with_figures(self, result: Threshold, branch: Branch, estimate: Estimate) -> Threshold:
        channel, p, needed = self.channel, self.p, estimate.bits
        at = branch.parameter(needed)
        operating = needed + min(_OPERATING_MARGIN * math.log2(p), (math.log2(p) - needed) / 3)
        working = next(branches(channel, p, operating, branch.digits), branch)
        least, most = max(needed - estimate.uncertainty, self.bits), needed + estimate.uncertainty
        ends = (branch.parameter(least), at, next(branches(channel, p, most), branch).parameter(most))
        if branch.least == branch.most:  # the parameter changes nothing
            ends = (at, at, at)
        return replace(
            result,
            threshold=at,
            interval=(min(ends), max(ends)),
            gap_db=at - result.limit if channel.in_decibels else None,
            gap_bits=needed - self.bits,
            capacity_at_threshold=needed,
            uncertainty_bits=estimate.uncertainty,
            stability_margin=max(0.0, round(1 - self.stability.radius(branch.law_at(at).bhattacharyya), 6)),
            iterations=self.solver.iterations(working, min(operating, working.most)),
            iterations_at=working.parameter(operating),
            samples=estimate.samples,
            replicates=estimate.replicates,
            exit_correction=estimate.correction,
        )


def _stable_from(branch: Branch, largest_overlap: float) -> float | None:
    """The least capacity in the branch that meets the stability bound."""

    def excess(at: float) -> float:
        return branch.law_at(at).bhattacharyya - largest_overlap

    if excess(branch.start) <= 1e-9:
        return branch.least
    if excess(branch.end) >= 0:
        return None
    return branch.channel.capacity(branch.p, brentq(excess, branch.start, branch.end, xtol=1e-9))


def _extend(ranges: list[tuple[float, float]], start: float, end: float) -> None:
    if ranges and start - ranges[-1][1] < 1e-4:
        start = ranges.pop()[0]
    ranges.append((start, end))
