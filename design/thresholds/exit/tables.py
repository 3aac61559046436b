"""The EXIT tables of one channel law, measured by Monte Carlo and cached on disk.

A message to a check is its load, -log of its mean squared Fourier coefficient: loads add exactly across
a check. A message to a column is the parameter nu of a Gaussian: nu adds at a column. The check table
gives the nu that has the same effect on the receiving column's output as the true message would have.
It depends on the summed load, on the load of a typical input, and on the receiving column.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.interpolate import PchipInterpolator

from design.algebra.transform import make_transform
from design.channels.law import Law
from design.runtime import cache
from design.runtime.lanes import WIDTH, aligned_zeros, constant
from design.runtime.parallel import raise_if_stopped
from design.runtime.stamps import CodeStamp
from design.thresholds.exit.probes import convolve, measure, sample_channel
from design.thresholds.exit.recursion import COPIES, LOADS, NUS, SHAPES
from design.thresholds.sampling import Outputs, lane_shuffles
from search_spaces.arrays import Floats, Floats32
from search_spaces.splitmix import new_state

_INPUTS = {1: 0, 2: 1, 3: 1, 4: 2, 6: 3, 8: 4, 12: 6, 16: 8, 32: 16, 64: 32}
"""The numbers of inputs at which a check is measured, each with one of the two parts it is convolved from."""

_WEAKEST_NU = 0.3
_MEASURED_NUS = np.concatenate((np.arange(0, 6, 0.4), np.arange(6, 10.6, 0.5))) ** 2
_LEAST_EVENTS = 40
_STAMP = CodeStamp(__name__, __file__)
_SIZES = ((2, NUS.size), (2, len(COPIES), SHAPES.size, LOADS.size))


class Tables(NamedTuple):
    """`loads[sent, nu]` at a column and `nus[sent, copies, shape, load]` at a check, on the kernel's grids."""

    loads: Floats32
    nus: Floats32


def table_samples(p: int) -> int:
    return WIDTH * int(np.clip(200_000 // p, 512, 24576))


def exit_tables(law: Law) -> Tables:
    """The tables for this law. They depend on nothing else, not even a seed."""
    return _cached(law.rounded()) if law.erased is None else _erasure_tables(law.erased)


def _erasure_tables(erased: float) -> Tables:
    """These need no measuring: a message of parameter nu is taken to be erased with the probability exp(-nu / 8)."""
    loads = -np.log(np.maximum(1 - np.outer((1, erased), np.exp(-NUS / 8)), 1e-9))
    nus = np.minimum(-8 * np.log(np.maximum(-np.expm1(-LOADS), 1e-300)), NUS[-1])
    return Tables(loads.astype(np.float32), np.broadcast_to(nus, _SIZES[1]).astype(np.float32))


@lru_cache(maxsize=1024)
def _cached(law: Law) -> Tables:
    key = law.key + _STAMP.digest()
    data = cache.load("tables", key)
    if data is None:
        data = b"".join(table.astype(np.float32).tobytes() for table in _Builder(law).build())
        cache.save("tables", key, data)
    loads, nus = np.split(np.frombuffer(data, np.float32), [2 * NUS.size])
    return Tables(loads.reshape(_SIZES[0]), nus.reshape(_SIZES[1]))


class _Builder:
    def __init__(self, law: Law) -> None:
        self.p, self.samples = law.p, table_samples(law.p)
        self.transform, self.width = make_transform(self.p, unroll=False), constant(WIDTH)
        generator = np.random.default_rng(self.p)
        self.shuffles = lane_shuffles(generator)
        self.normals = generator.standard_normal((self.samples // WIDTH, self.p, WIDTH), np.float32)
        self.normals -= self.normals.mean(axis=(0, 2), keepdims=True)
        self.normals /= self.normals.std(axis=(0, 2), keepdims=True)
        self.channel = aligned_zeros(self.samples * self.p)
        sample_channel(Outputs.of(law.sampled(self.samples, seed=0)), np.full(self.samples, -1), self.channel)
        self.channel_load = -np.log(max((self.p * law.purity - 1) / (self.p - 1), 1e-9))
        self.least_load = _LEAST_EVENTS / self.samples

    def gaussian(self, nu: float) -> Floats32:
        logs = self.normals * np.float32(np.sqrt(nu / 2))
        logs[:, 0] += nu / 2
        return np.exp(np.maximum(logs - logs.max(axis=1, keepdims=True), -40)).ravel()

    def loads(self, messages: Floats32, copies: int) -> Floats:
        """The load of 1 to `copies` messages multiplied, without the channel (row 0) and with it (row 1)."""
        means = np.zeros((2, copies))
        measure(self.transform, self.width, messages, self.channel, self.shuffles, new_state(1), means)
        return -np.log(np.clip(1 - means * self.p / (self.p - 1), 1e-9, 1 - 1e-12))

    def column_table(self) -> Floats:
        measured = np.array([self.loads(self.gaussian(nu), 1)[:, 0] for nu in _MEASURED_NUS[1:]]).T
        table = np.empty(_SIZES[0])
        for sent, start in enumerate((np.inf, max(self.channel_load, 1e-12))):
            loads = np.minimum.accumulate(np.concatenate(([start], measured[sent])))
            kept = max(2, int((loads > self.least_load).sum()))
            nus, loads = _MEASURED_NUS[:kept], loads[:kept]
            log_equivocations = PchipInterpolator(nus, np.log(-np.expm1(-loads)))(np.minimum(NUS, nus[-1]))
            log_equivocations -= (
                np.maximum(NUS - nus[-1], 0) / 8
            )  # the Gaussian's Bhattacharyya parameter is exp(-nu / 8)
            table[sent] = -np.log(np.maximum(-np.expm1(log_equivocations), 1e-9))
        return table

    def check_loads(self, inputs: Floats32, columns: Floats) -> Floats:
        """`loads` of a check's message from ever more of these inputs, until it is too weak to measure."""
        rows, outputs = [], {0: inputs[:0], 1: inputs}
        for count, part in _INPUTS.items():
            raise_if_stopped()
            messages = aligned_zeros(inputs.size)
            convolve(
                self.transform,
                self.width,
                outputs[count - part],
                outputs[part],
                messages,
                self.shuffles,
                new_state(count),
            )
            outputs = {key: kept for key, kept in outputs.items() if 3 * key > count} | {count: messages}
            rows.append(self.loads(messages, max(COPIES)))
            if _invert(columns[0], rows[-1][0, 0]) < _WEAKEST_NU / 3:
                break
        return np.array(rows)

    def ratios(self, load: float, sent: int, columns: Floats) -> tuple[float, Floats]:
        """For inputs of about this load: their measured load, and the matching nu over the nu of the same load."""
        inputs = self.gaussian(float(_invert(columns[sent], load)))
        rows = self.check_loads(inputs * self.channel if sent else inputs, columns)
        own = np.maximum.accumulate(rows[:, 0, 0]) * (1 + 1e-9 * np.arange(len(rows)))
        plain, ratios = _invert(columns[0], own), np.ones((2, len(COPIES), LOADS.size))
        for helped, kind in np.ndindex(ratios.shape[:2]):
            output = rows[:, helped, COPIES[kind] - 1]
            matched = _invert(columns[helped], output) / COPIES[kind]
            trusted = (output > self.least_load) & (plain * COPIES[kind] > _WEAKEST_NU) & (matched > 0)
            if trusted.sum() > 1:
                curve = PchipInterpolator(np.log(own[trusted]), matched[trusted] / plain[trusted])
                ratios[helped, kind] = curve(np.clip(np.log(LOADS + 1e-30), curve.x[0], curve.x[-1]))
            elif kind:
                ratios[helped, kind] = ratios[helped, kind - 1]
        return own[0], ratios

    def build(self) -> tuple[Floats, Floats]:
        """Inputs are the channel with Gaussian help or, where weaker than the channel alone, just the Gaussian."""
        columns = self.column_table()
        loads = self.channel_load * SHAPES[1:-1] / (1 - SHAPES[1:-1])
        middle = loads.size // 2
        strong = np.unique(
            np.maximum(np.r_[loads[0] / 3, loads[1 : middle + 1 : 2], loads[middle - 1]], self.least_load)
        )
        weak = np.unique(np.minimum(loads[middle + 1 :: 2], max(6, 1.2 * self.channel_load)))
        measured = [self.ratios(load, sent, columns) for sent, some in ((1, strong), (0, weak)) for load in some]
        measured.sort(key=lambda pair: pair[0])
        shapes = [load / (load + self.channel_load + 1e-12) for load, _ in measured]
        weights = np.array([np.interp(SHAPES, shapes, unit) for unit in np.eye(len(shapes))])
        ratios = np.einsum("iskl,iw->skwl", np.array([ratios for _, ratios in measured]), weights)
        return columns, ratios * _invert(columns[0], LOADS)


def _invert(column_table: Floats, loads: Floats | float) -> Floats:
    """The nu at which a column's table gives these loads."""
    return np.interp(-np.log(-np.expm1(-np.asarray(loads)) + 1e-300), -np.log(-np.expm1(-column_table) + 1e-300), NUS)
