"""A model of the frame error rate that a protograph will have at a finite length.

The waterfall term extends the scaling law of Amraoui, Montanari, Richardson and Urbanke (2009) from the narrowest
point of the EXIT trajectory to all of it. Each flooding iteration makes some progress, on which a finite graph puts
noise, and the chance of a stall there falls exponentially in the squared progress over the noise's variance. The
floor term counts light words: the cycles of degree-2 columns, of which there are about r^w / 2w of weight w.
"""

import math
from typing import NamedTuple

import numpy as np

from design.channels.law import Law
from design.runtime.jit import kernel, subroutine
from design.thresholds.exit.recursion import Entries, Ladder, blend, column_load, heard, iterate, list_entries, restart
from design.thresholds.stability import linearise, list_edges
from search_spaces.arrays import Flags, Floats, Floats32, Integers

_MOST_ITERATIONS = 400
_FINISHED = 0.003  # of the equivocation that the channel leaves
_STALLED = 1e-4
_WALK = 12
_RING_BRANCHING = 0.3  # keeps the girth of a bare accumulator finite


class Fit(NamedTuple):
    """The model's constants, fitted to simulation. `benchmarks/length_model.py` checks them, and fits anew.

    Those named `_by_` something multiply its logarithm. The field's measure is log2 p, and the length's unit is 1,000.
    """

    stiffness: float = -1.39
    stiffness_by_field: float = 0.97
    stiffness_by_dispersion: float = -0.33
    stiffness_by_redundancy: float = 0.25
    stiffness_by_pace: float = 1.41
    stalls: float = -2.62
    stalls_by_field: float = 1.77
    stalls_by_length: float = 0.42
    stalls_by_equivocation: float = 1.37
    cycles: float = -1.38
    girth_by_checks: float = 1.78
    girth_by_labels: float = 6.31


class Scaling(NamedTuple):
    """A code's field, its rate, its sent symbols, and the dispersion of the channel at the capacity limit."""

    fit: Fit
    p: int
    rate: float
    length: int
    dispersion: float

    @classmethod
    def of(cls, limit: Law, rate: float, length: int, fit: Fit | None = None) -> "Scaling":
        return cls(fit or Fit(), limit.decisive.p, rate, length, max(limit.decisive.dispersion, 1e-3))


@subroutine
def _read_equivocations(entries: Entries, loads: Floats32, to_checks: Floats, to_columns: Floats) -> float:
    """Write the equivocation, from 0 to 1, of each entry's two latest messages, and return the columns' sum."""
    starts, equivocation = entries.row_starts, 0.0
    for i in range(starts.size - 1):
        total = 0.0
        for e in range(starts[i], starts[i + 1]):
            total += entries.counts[e] * entries.loads[e]
        for e in range(starts[i], starts[i + 1]):
            to_checks[e], to_columns[e] = 1 - math.exp(-entries.loads[e]), 1 - math.exp(entries.loads[e] - total)
    for j in range(entries.sent.size):
        equivocation += 1 - math.exp(
            -column_load(loads, entries.sent[j], heard(entries.frozen[0, j], entries.frozen[1, j]))
        )
    return equivocation


@subroutine
def _clearance(entries: Entries, before: Floats, after: Floats, noises: Floats) -> float:
    """The squared progress of an iteration over its variance, for one copy of the protograph.

    An equivocation x varies as x (1 - x), and those that leave one column vary together. By the symmetry of belief
    propagation, each counts in proportion to the change of the message that comes back along its edge.
    """
    progress = 0.0
    noises[:] = 0
    for e in range(entries.nus.size):
        weight, equivocation = entries.counts[e] * (before[1, e] - after[1, e]), (before[0, e] + after[0, e]) / 2
        progress += weight * (before[0, e] - after[0, e])
        noises[entries.columns[e]] += weight * math.sqrt(equivocation * (1 - equivocation))
    variance = 1e-300
    for noise in noises:
        variance += noise * noise
    return progress * progress / variance


@subroutine
def _stall_rate(entries: Entries, loads: Floats32, nus: Floats32, scaling: Scaling) -> float:
    """The waterfall term."""
    fit, field = scaling.fit, math.log(math.log2(scaling.p))
    stiffness = fit.stiffness + fit.stiffness_by_field * field
    stiffness += fit.stiffness_by_dispersion * math.log(scaling.dispersion)
    stiffness += fit.stiffness_by_redundancy * math.log(1 - scaling.rate)
    stalls = fit.stalls + fit.stalls_by_field * field + fit.stalls_by_length * math.log(scaling.length / 1000)
    copies = scaling.length / entries.sent.sum()
    before, after = np.empty((2, entries.nus.size)), np.empty((2, entries.nus.size))
    noises = np.empty(entries.sent.size)
    restart(entries)
    iterate(entries, loads, nus, True)
    first = equivocation = _read_equivocations(entries, loads, before[0], before[1])
    rate = 0.0
    for _ in range(_MOST_ITERATIONS):
        iterate(entries, loads, nus, True)
        left = _read_equivocations(entries, loads, after[0], after[1])
        pace = math.log((equivocation + 1e-300) / (left + 1e-300))
        if pace < _STALLED:
            return 1.0
        cost = copies * _clearance(entries, before, after, noises) * math.exp(stiffness + fit.stiffness_by_pace * pace)
        rate += pace * (equivocation / first) ** fit.stalls_by_equivocation * math.exp(stalls - cost)
        if left < _FINISHED * first:
            return rate
        before, after, equivocation = after, before, left
    return 1.0


@subroutine
def _growth_of_walks(powers: Integers, overlap: float) -> float:
    """About r D, by power iteration on the matrix that `linearise` describes."""
    size = powers.shape[0]
    weights, totals = np.ones((2, size)), np.zeros(2 * _WALK)
    for step in range(2 * _WALK):
        old, new = weights[step % 2], weights[1 - step % 2]
        for a in range(size):
            new[a] = 0
            for b in range(size):
                if powers[a, b] >= 0:
                    new[a] += old[b] * (overlap if powers[a, b] == 1 else overlap ** powers[a, b])
            totals[step] += new[a]
    return (totals[-1] / (totals[_WALK - 1] + 1e-300)) ** (1 / _WALK)


@subroutine
def _floor_rate(base: Integers, sent: Flags, growth: float, overlap: float, scaling: Scaling) -> float:
    """The floor term, where the Bhattacharyya parameter is `overlap` and r D is `growth`.

    Cycles count from the girth that a lifting reaches, which more checks and a choice of labels both lengthen.
    """
    if growth >= 0.999:
        return 1.0
    fit, checks = scaling.fit, scaling.length / sent.sum() * base.shape[0]
    room = fit.girth_by_checks * math.log(checks) + fit.girth_by_labels * math.log(scaling.p - 1)
    girth = room / math.log(max(growth / overlap, 1.0) + _RING_BRANCHING)
    return math.exp(fit.cycles) * growth**girth / (1 - growth)


@kernel
def error_rate(base: Integers, sent: Flags, ladder: Ladder, level: float, scaling: Scaling) -> float:
    """The model's frame error rate where the capacity is `level`."""
    loads, nus = np.empty(ladder.loads.shape[1], np.float32), np.empty(ladder.nus.shape[1], np.float32)
    overlap = blend(ladder, level, loads, nus)
    growth = _growth_of_walks(linearise(list_edges(base, sent))[2], overlap)
    stalls = _stall_rate(list_entries(base, sent), loads, nus, scaling)
    return min(1.0, stalls + _floor_rate(base, sent, growth, overlap, scaling))
