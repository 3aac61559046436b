"""The course of EXIT decoding at one channel point, as mutual information."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import entr, softmax

from design.channels.noise import Pmf
from design.thresholds.ladder import ladder_of
from design.thresholds.recursion import NUS, trace
from design.thresholds.stability import arrays
from search_spaces.protograph import Protograph

_ITERATIONS = 1000


@dataclass(frozen=True)
class Trajectory:
    """Row t is the state after t flooding iterations; information is in units of log2 p.

    `to_checks` and `to_columns` are means over the edges. `column_errors[t, j]` is the chance that a symbol
    drawn from column j's posterior is wrong.
    """

    decoded: bool
    to_checks: NDArray[np.float64]
    to_columns: NDArray[np.float64]
    column_errors: NDArray[np.float64]


def _information(pmf: Pmf) -> NDArray[np.float64]:
    """J at each of `NUS` (row 0), and the same with the channel's message added (row 1)."""
    p, generator = pmf.size, np.random.default_rng(0)
    samples = max(1000, 100_000 // p)
    noise = np.minimum(np.searchsorted(np.cumsum(pmf), (np.arange(samples) + 0.5) / samples), p - 1)
    channel = np.log(np.maximum(pmf, 1e-300))[(noise[:, None] - np.arange(p)) % p]
    normals, table = generator.standard_normal((samples, p)), np.empty((2, NUS.size))
    for index, nu in enumerate(NUS):
        gaussian = normals * np.sqrt(nu / 2) + np.eye(p)[0] * nu / 2
        for sent in (0, 1):
            table[sent, index] = 1 - entr(softmax(gaussian + sent * channel, axis=1)).sum(axis=1).mean() / np.log(p)
    return table


def trajectory(protograph: Protograph, pmf: Pmf) -> Trajectory:
    base, sent = arrays(protograph)
    rows, columns = np.nonzero(base)
    ladder, history = ladder_of([pmf, pmf]), np.zeros((_ITERATIONS + 1, rows.size))
    iterations = trace(base, sent, ladder, _ITERATIONS, 0.0, history[1:])
    nus, counts = history[: abs(iterations) + 1], base[rows, columns]
    totals = nus * counts @ np.eye(protograph.columns)[columns]
    information, loads = _information(pmf), ladder.loads[0].reshape(2, -1)

    def look_up(
        table: NDArray[np.floating], values: NDArray[np.float64], helped: NDArray[np.bool_]
    ) -> NDArray[np.float64]:
        return np.where(helped, np.interp(values, NUS, table[1]), np.interp(values, NUS, table[0]))

    return Trajectory(
        iterations > 0,
        np.average(look_up(information, totals[:, columns] - nus, sent[columns]), axis=1, weights=counts),
        np.average(np.interp(nus, NUS, information[0]), axis=1, weights=counts),
        -np.expm1(-look_up(loads, totals, sent)) * (1 - 1 / pmf.size),
    )
