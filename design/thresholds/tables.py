"""The EXIT tables of one noise pmf, measured by Monte Carlo and cached on disk.

A message to a check is its load, -log of its mean squared Fourier coefficient: loads add exactly across
a check. A message to a column is the parameter nu of a Gaussian: nu adds at a column. The check table
gives the nu that has the same effect on the receiving column's output as the true message would have.
It depends on the summed load, on how many inputs share that load, and on the receiving column.
"""

from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import PchipInterpolator

from design.channels.noise import Pmf
from design.codes.field import make_field
from design.runtime import cache
from design.runtime.jit import source_stamp
from design.runtime.lanes import WIDTH, aligned_zeros, constant
from design.runtime.parallel import raise_if_stopped
from design.thresholds.population import lane_shuffles
from design.thresholds.probes import Samples, convolve, measure, sample_channel
from design.thresholds.recursion import COPIES, LOADS, NUS, SPREADS
from search_spaces.splitmix import new_state

Floats = NDArray[np.float64]

_INPUTS = {1: (0, 0), 2: (1, 1), 3: (2, 1), 4: (2, 2), 6: (3, 3), 8: (4, 4), 12: (6, 6), 16: (8, 8)}
"""Check inputs, each with the two smaller counts that it is convolved from."""

_MEASURED_NUS = np.concatenate((np.arange(0, 6, 0.4), np.arange(6, 10.6, 0.5))) ** 2
_LEAST_EVENTS = 40
_SHAPES = ((2, NUS.size), (2, len(COPIES), SPREADS.size, LOADS.size))


class Tables(NamedTuple):
    """`loads[sent, nu]` at a column and `nus[sent, copies, spread, load]` at a check, on the kernel's grids."""

    loads: NDArray[np.float32]
    nus: NDArray[np.float32]


def table_samples(p: int) -> int:
    return WIDTH * int(np.clip(30_000 // p, 256, 4096))


def exit_tables(pmf: Pmf) -> Tables:
    """The tables for this noise. They depend on nothing else, not even a seed."""
    return _cached(pmf.round(11).tobytes())


@lru_cache(maxsize=1024)
def _cached(pmf: bytes) -> Tables:
    key = pmf + source_stamp(Path(__file__))
    data = cache.load("tables", key)
    if data is None:
        data = b"".join(table.astype(np.float32).tobytes() for table in _Builder(np.frombuffer(pmf).copy()).build())
        cache.save("tables", key, data)
    loads, nus = np.split(np.frombuffer(data, np.float32), [2 * NUS.size])
    return Tables(loads.reshape(_SHAPES[0]), nus.reshape(_SHAPES[1]))


class _Builder:
    def __init__(self, pmf: Pmf) -> None:
        self.p, self.samples = pmf.size, table_samples(pmf.size)
        self.field, self.width = make_field(self.p, unroll=False), constant(WIDTH)
        generator = np.random.default_rng(self.p)
        self.shuffles = lane_shuffles(generator)
        self.normals = generator.standard_normal((self.samples // WIDTH, self.p, WIDTH), np.float32)
        self.normals -= self.normals.mean(axis=(0, 2), keepdims=True)
        self.normals /= self.normals.std(axis=(0, 2), keepdims=True)
        self.channel = aligned_zeros(self.samples * self.p)
        sample_channel(pmf, np.full(self.samples, -1), self.channel)
        self.channel_load = -np.log(max((self.p * float(pmf @ pmf) - 1) / (self.p - 1), 1e-9))
        self.least_load = _LEAST_EVENTS / self.samples

    def gaussian(self, nu: float) -> Samples:
        logs = self.normals * np.float32(np.sqrt(nu / 2))
        logs[:, 0] += nu / 2
        return np.exp(np.maximum(logs - logs.max(axis=1, keepdims=True), -40)).ravel()

    def loads(self, messages: Samples, copies: int) -> Floats:
        """The load of 1 to `copies` messages multiplied, without the channel (row 0) and with it (row 1)."""
        means = np.zeros((2, copies))
        measure(self.field, self.width, messages, self.channel, self.shuffles, new_state(1), means)
        return -np.log(np.clip(1 - means * self.p / (self.p - 1), 1e-9, 1 - 1e-12))

    def column_table(self) -> Floats:
        measured = np.array([self.loads(self.gaussian(nu), 1)[:, 0] for nu in _MEASURED_NUS[1:]]).T
        table = np.empty(_SHAPES[0])
        for sent, start in enumerate((np.inf, max(self.channel_load, 1e-12))):
            loads = np.minimum.accumulate(np.concatenate(([start], measured[sent])))
            kept = max(2, int((loads > self.least_load).sum()))
            nus, loads = _MEASURED_NUS[:kept], loads[:kept]
            doubts = PchipInterpolator(nus, np.log(-np.expm1(-loads)))(np.minimum(NUS, nus[-1]))
            doubts -= np.maximum(NUS - nus[-1], 0) / 8  # the Gaussian's Bhattacharyya parameter is exp(-nu / 8)
            table[sent] = -np.log(np.maximum(-np.expm1(doubts), 1e-9))
        return table

    def check_rows(self, inputs: Samples) -> Floats:
        """For each count of inputs, `loads` of the check's message."""
        outputs: dict[int, Samples] = {}
        for count, (left, right) in _INPUTS.items():
            raise_if_stopped()
            outputs[count] = aligned_zeros(inputs.size)
            pair = (outputs[left], outputs[right]) if left else (inputs, inputs[:0])
            convolve(self.field, self.width, *pair, outputs[count], self.shuffles, new_state(count))
        return np.array([self.loads(messages, max(COPIES)) for messages in outputs.values()])

    def build(self) -> tuple[Floats, Floats]:
        columns = self.column_table()
        alone, helped = (np.interp(_MEASURED_NUS, NUS, row) for row in columns)
        # Inputs are the channel with Gaussian help or, where weaker than the channel alone, just the Gaussian.
        weak = _MEASURED_NUS[(alone > 1.25 * self.channel_load) & (alone < 6)]
        strong = _MEASURED_NUS[(helped > self.least_load) | (_MEASURED_NUS == 0)]
        rows = np.array(
            [self.check_rows(self.gaussian(nu)) for nu in weak]
            + [self.check_rows(self.gaussian(nu) * self.channel) for nu in strong]
        )
        table = np.empty((2, len(COPIES), len(_INPUTS), LOADS.size))
        for sent, kind, count in np.ndindex(table.shape[:3]):
            own, output = rows[:, count, 0, 0], rows[:, count, sent, COPIES[kind] - 1]
            matched, plain = _invert(columns[sent], output) / COPIES[kind], _invert(columns[0], own)
            trusted = (output > self.least_load) & (plain * COPIES[kind] > 0.3) & (matched > 0)
            order = np.flatnonzero(trusted)[np.argsort(own[trusted])]
            ratio = (
                np.interp(np.log(LOADS + 1e-30), np.log(own[order]), (matched / (plain + 1e-30))[order])
                if order.size
                else 1
            )
            table[sent, kind, count] = ratio * _invert(columns[0], LOADS)
        spreads = np.array(list(_INPUTS))[::-1] ** -0.5
        weights = np.array([np.interp(SPREADS, spreads, unit[::-1]) for unit in np.eye(len(_INPUTS))])
        return columns, np.einsum("skcl,cw->skwl", table, weights)


def _invert(column_table: Floats, loads: Floats) -> Floats:
    """The nu at which a column's table gives these loads."""
    return np.interp(-np.log(-np.expm1(-loads) + 1e-300), -np.log(-np.expm1(-column_table)), NUS)
