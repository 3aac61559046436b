"""The course of EXIT decoding at one channel point, as mutual information."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import entr, softmax

from design.channels.law import Law
from design.thresholds.exit.ladder import ladder_of
from design.thresholds.exit.recursion import NUS, trace
from design.thresholds.stability import arrays
from search_spaces.arrays import Flags, Floats
from search_spaces.protograph import Protograph

_ITERATIONS = 1000


@dataclass(frozen=True)
class Trajectory:
    """Row t is the state after t flooding iterations; information is in units of log2 p.

    `to_checks` and `to_columns` are means over the edges. `column_errors[t, j]` is the chance that a symbol
    drawn from column j's posterior is wrong.
    """

    decoded: bool
    to_checks: Floats
    to_columns: Floats
    column_errors: Floats


def _information(law: Law) -> Floats:
    """J at each of `NUS` (row 0), and the same with the channel's message added (row 1)."""
    if law.erased is not None:
        return 1 - np.outer((1, law.erased), np.exp(-NUS / 8))
    p, generator = law.p, np.random.default_rng(0)
    samples = max(1000, 100_000 // p)
    outputs = np.searchsorted(np.cumsum(law.probabilities)[:-1], (np.arange(samples) + 0.5) / samples)
    channel = np.log(np.maximum(law.likelihoods, 1e-300))[outputs]
    normals, table = generator.standard_normal((samples, p)), np.empty((2, NUS.size))
    for index, nu in enumerate(NUS):
        gaussian = normals * np.sqrt(nu / 2) + np.eye(p)[0] * nu / 2
        for sent in (0, 1):
            table[sent, index] = 1 - entr(softmax(gaussian + sent * channel, axis=1)).sum(axis=1).mean() / np.log(p)
    return table


def trajectory(protograph: Protograph, law: Law) -> Trajectory:
    base, sent = arrays(protograph)
    rows, columns = np.nonzero(base)
    ladder, history = ladder_of([law, law]), np.zeros((_ITERATIONS + 1, rows.size))
    iterations = trace(base, sent, ladder, _ITERATIONS, 0.0, history[1:])
    nus, counts = history[: abs(iterations) + 1], base[rows, columns]
    totals = nus * counts @ np.eye(protograph.columns)[columns]
    information, loads = _information(law), ladder.loads[0].reshape(2, -1)

    def look_up(table: NDArray[np.floating], values: Floats, helped: Flags) -> Floats:
        return np.where(helped, np.interp(values, NUS, table[1]), np.interp(values, NUS, table[0]))

    return Trajectory(
        decoded=iterations > 0,
        to_checks=np.average(look_up(information, totals[:, columns] - nus, sent[columns]), axis=1, weights=counts),
        to_columns=np.average(np.interp(nus, NUS, information[0]), axis=1, weights=counts),
        column_errors=-np.expm1(-look_up(loads, totals, sent)) * (1 - 1 / law.p),
    )
