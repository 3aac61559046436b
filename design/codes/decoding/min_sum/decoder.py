"""The min-sum decoder."""

from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from design.algebra.digits import for_symbols
from design.algebra.transform import make_transform
from design.channels.law import Law
from design.codes.decoding.decoder import Decoder, Run
from design.codes.decoding.frames import Source
from design.codes.decoding.min_sum.frames import run_frames
from design.codes.decoding.min_sum.loading import CELL_BITS, DRAWS, TIE_CHOICES, Chances
from design.codes.decoding.min_sum.memory import Memory
from design.codes.decoding.min_sum.rule import MinSum
from design.codes.decoding.noise import Sampler
from design.runtime.lanes import aligned_zeros, constant
from search_spaces.arrays import Floats

if TYPE_CHECKING:
    from design.codes.decoding.spec import DecoderSpec

_MOST_PARTS, _MOST_ROWS, _MOST_COSTS = 16, 1 << 16, 1 << 20


def _dtype(rule: MinSum, q: int) -> np.dtype[Any]:
    """The narrowest lanes that hold its sums."""
    bits = rule.sum_bits if q == 2 and rule.sum_bits else 32
    return np.dtype(np.int8 if bits <= 8 else np.int16 if bits <= 16 else np.float32)


def _as_inputs(costs: NDArray[Any], rule: MinSum, q: int) -> NDArray[Any]:
    return np.ascontiguousarray(costs[..., 1:] - costs[..., :1] if q == 2 else costs, _dtype(rule, q))


class MinSumDecoder(Decoder):
    """Layered or flooding min-sum with early stopping."""

    @staticmethod
    def array_sizes(spec: "DecoderSpec", p: int, columns: int, edges: int, largest_check: int) -> dict[str, int]:
        depth, columns = 1 if p == 2 else p, columns + DRAWS
        copies = 0 if spec.is_layered else columns * depth
        sizes = {"sums": columns * depth, "channel": copies, "spare": copies, "messages": edges * depth}
        sizes |= {"ties": columns, "decisions": columns, "scratch": 2 * depth * largest_check}
        return sizes | {"fresh": 1, "idle": 1}

    @property
    def rule(self) -> MinSum:
        assert self.spec.min_sum
        return self.spec.min_sum

    @property
    def width(self) -> int:
        return self._floats_wide * 4 // _dtype(self.rule, self.matrix.q).itemsize

    def inputs(self, logs: Floats) -> NDArray[Any]:
        return _as_inputs(self.rule.costs(logs), self.rule, self.matrix.q)

    def symbol_inputs(self, logs: Floats) -> NDArray[Any]:
        return _as_inputs(for_symbols(self.rule.costs(logs), self.matrix.q), self.rule, self.matrix.q)

    def certain_inputs(self) -> NDArray[Any]:
        return _as_inputs((1 - np.eye(self.matrix.q)) * self.rule.arithmetic.largest_sum, self.rule, self.matrix.q)

    def _table(self, law: Law, *, is_drawn: bool) -> tuple[NDArray[Any], Sampler]:
        return _table(law, self.rule, is_drawn, self.matrix.q)

    def _run(self, law: Law, source: Source, run: Run) -> None:
        q, dtype, width = self.matrix.q, _dtype(self.rule, self.matrix.q), self._width_for(len(run.outcomes))
        memory = Memory(**{name: aligned_zeros(size * width, dtype) for name, size in self._sizes.items()})
        chances, numbers = _chances(law, self.rule, not len(source.outputs), q), self.rule.arithmetic
        transform = make_transform(q, self.matrix.polynomial)
        run_frames(transform, constant(width), self._graph, source, chances, memory, numbers, *run)


@lru_cache(maxsize=8)
def _chances(law: Law, rule: MinSum, is_drawn: bool, q: int) -> Chances:
    rows, sampler = _table(law, rule, is_drawn, q)
    undecided, cells = rows.dtype.type(-rule.arithmetic.largest_message - 1), rows[:0, 0]
    if q == 2 and is_drawn:
        starts = np.arange(1 << CELL_BITS, dtype=np.uint64) << np.uint64(64 - CELL_BITS)
        ends = starts + (starts[1] - np.uint64(1))
        first, last = (np.searchsorted(sampler.cumulative[:-1], each, "right") for each in (starts, ends))
        cells = np.where(first == last, rows[first, 0], undecided)
    parts = (len(rows) - 1) // law.probabilities.size
    return Chances(_ties(law, q, rows.dtype), parts, np.array(cells), undecided)


def _ties(law: Law, q: int, dtype: np.dtype[Any]) -> NDArray[Any]:
    """A tie decides the least symbol, which would flatter the zero word. So each column stands for a random symbol.

    A symbol that stays erased is wrong, as it is for sum-product.
    """
    is_erasure = law.erased is not None and law.p == q
    symbols = np.ones(TIE_CHOICES) if is_erasure else np.arange(TIE_CHOICES) * q // TIE_CHOICES
    return symbols.astype(dtype)


@lru_cache(maxsize=8)
def _table(law: Law, rule: MinSum, is_drawn: bool, q: int) -> tuple[NDArray[Any], Sampler]:
    """In fixed point each output has several rows, so that the steps do not beat against the law's own grid.

    For drawing, equal neighbours are merged, which makes it quicker.
    """
    outputs = law.probabilities.size
    parts = int(np.clip(min(_MOST_ROWS, _MOST_COSTS // law.p) // outputs, 1, _MOST_PARTS)) if rule.message_bits else 1
    rows = _as_inputs(rule.costs(law.log_likelihoods(parts)), rule, q)
    firsts = np.flatnonzero(np.r_[True, (rows[1:] != rows[:-1]).any(axis=1)])
    sampler = Sampler.of(np.add.reduceat(np.repeat(law.probabilities / parts, parts), firsts))
    return np.vstack((rows[firsts] if is_drawn else rows, np.zeros_like(rows[:1]))), sampler
