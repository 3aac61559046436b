"""Sum-product decoding."""

from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from design.algebra.transform import make_transform
from design.channels.law import Law
from design.codes.decoding.decoder import Decoder, Run
from design.codes.decoding.frames import CHANNEL_FLOOR, Memory, Source, run_frames
from design.codes.decoding.noise import Sampler
from design.codes.decoding.peeling import peel_frames
from design.runtime.lanes import aligned_zeros, constant
from search_spaces.arrays import Floats, Floats32

if TYPE_CHECKING:
    from design.codes.decoding.spec import DecoderSpec


class SumProductDecoder(Decoder):
    """In float32, with early stopping. Its inputs are positive likelihoods, the largest of each symbol near 1."""

    @staticmethod
    def array_sizes(spec: "DecoderSpec", p: int, columns: int, edges: int, largest_check: int) -> dict[str, int]:
        copies = 0 if spec.is_layered else columns * p
        return {
            "posteriors": columns * p,
            "channel": copies,
            "spare": copies,
            "messages": edges * p,
            "decisions": columns,
            "scratch": 3 * p * largest_check,
            "idle": 1,
            "fresh": 1,
        }

    def inputs(self, logs: Floats) -> Floats32:
        return np.maximum(np.exp(logs), CHANNEL_FLOOR).astype(np.float32)

    def certain_inputs(self) -> Floats32:
        return np.maximum(np.eye(self.matrix.q, dtype=np.float32), CHANNEL_FLOOR)

    def _table(self, law: Law, *, is_drawn: bool) -> tuple[Floats32, Sampler]:
        return _table(law)

    def _run(self, law: Law, source: Source, run: Run) -> None:
        if law.erased is not None and self.matrix.digits == 1:
            return peel_frames(self._graph, source, self.spec.is_layered, *run)
        width = self._width_for(len(run.outcomes))
        memory = Memory(**{name: aligned_zeros(size * width) for name, size in self._sizes.items()})
        memory.posteriors[:] = memory.channel[:] = 1  # what idle lanes work on
        transform = make_transform(self.matrix.q, self.matrix.polynomial)
        return run_frames(transform, constant(width), self._graph, source, memory, *run)


@lru_cache(maxsize=8)
def _table(law: Law) -> tuple[Floats32, Sampler]:
    """The likelihoods of each output, with a last row for a punctured column, and the means to draw outputs."""
    rows = np.vstack((np.maximum(law.relative_likelihoods, CHANNEL_FLOOR), np.ones(law.p)))
    return rows.astype(np.float32), Sampler.of(law.probabilities)
