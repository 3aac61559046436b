"""Sum-product decoding over Z_p."""

import copy
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from design.algebra.elimination import inverses
from design.algebra.field import make_field
from design.channels.additive import AdditiveNoise
from design.channels.law import Law
from design.codes.decoding.counts import ITERATIONS, PASSED, SOFT_ITERATIONS
from design.codes.decoding.frames import CHANNEL_FLOOR, Memory, Source, run_frames
from design.codes.decoding.noise import Outputs, Sampler
from design.codes.decoding.peeling import peel_frames
from design.codes.decoding.propagation import Graph
from design.codes.matrix import ParityCheckMatrix
from design.runtime.cluster import Common
from design.runtime.lanes import WIDTH, aligned_zeros, constant, has_wide_registers
from design.runtime.parallel import stop_flag
from design.text.showing import Result
from search_spaces.arguments import check_numbers
from search_spaces.arrays import Flags, Floats32, Integers, Integers32
from search_spaces.errors import InputError

SCHEDULES = ("layered", "flooding")
DEFAULT_ITERATIONS = 200
MAX_ITERATIONS = 100_000
MAX_MEMORY = 4 << 30
_WIDE_MEMORY = 1 << 29
LONG_RUN, _CACHED_FRAME = 1000, 1 << 18  # frames; floats


@dataclass(frozen=True, repr=False)
class Decoded(Result):
    """For each frame: the decided `words`, whether they pass every check, and the iterations used."""

    words: Integers
    converged: Flags
    iterations: Integers


@dataclass(frozen=True)
class DecoderSpec:
    """All that decides how a frame is decoded, except the matrix."""

    name: ClassVar[str] = "sum-product 1"
    """Stored with all counts. Any change that alters the outcome of a frame needs a new name."""

    schedule: str = SCHEDULES[0]
    iterations: int = DEFAULT_ITERATIONS

    def __post_init__(self) -> None:
        if self.schedule not in SCHEDULES:
            raise InputError(f"schedule must be layered or flooding, not {self.schedule!r}")
        check_numbers(iterations=self.iterations)
        if not 1 <= self.iterations <= MAX_ITERATIONS:
            raise InputError(f"iterations must be from 1 to {MAX_ITERATIONS:,}, not {self.iterations}")
        object.__setattr__(self, "iterations", int(self.iterations))

    @property
    def key(self) -> tuple[str, str, int]:
        return self.name, self.schedule, self.iterations

    @property
    def is_layered(self) -> bool:
        return self.schedule == "layered"

    def limited(self, iterations: int) -> "DecoderSpec":
        return replace(self, iterations=min(self.iterations, iterations))

    def build(self, matrix: ParityCheckMatrix) -> "Decoder":
        return Decoder(matrix, self)

    def array_sizes(self, p: int, columns: int, edges: int, largest_check: int) -> dict[str, int]:
        """The floats that one frame takes in each array of `Memory`."""
        copies = 0 if self.is_layered else columns * p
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

    def frames_at_once(self, p: int, columns: int, edges: int, largest_check: int) -> int:
        """How many frames of such a matrix a core decodes together. One that does not fit in memory is refused."""
        frame_bytes = 4 * sum(self.array_sizes(p, columns, edges, largest_check).values())
        width = WIDTH if frame_bytes * WIDTH <= _WIDE_MEMORY else WIDTH // 2
        if frame_bytes * width > MAX_MEMORY:
            raise InputError(
                f"length must let the decoder fit in {MAX_MEMORY >> 30} GB a core, not {columns:,} at p = {p}, "
                f"which needs {frame_bytes * width / 2**30:.1f} GB"
            )
        return width


USUAL_DECODER = DecoderSpec()


class Decoder:
    """Sum-product in float32 with early stopping. One instance may serve many threads.

    Its `matrix` is the reduced one, so its frames and words have no shortened symbols.
    """

    def __init__(self, matrix: ParityCheckMatrix, spec: DecoderSpec = USUAL_DECODER) -> None:
        matrix = matrix.reduced
        self.matrix, self.spec = matrix, spec
        p, columns = matrix.p, matrix.length
        shape = (p, columns, matrix.edges, int(matrix.check_degrees.max()))
        self._sizes, self.width = spec.array_sizes(*shape), spec.frames_at_once(*shape)
        self._graph = Graph(
            length=columns,
            row_starts=matrix.row_starts.astype(np.uint32),
            columns=np.pad(matrix.columns, (0, 64)).astype(np.uint32),  # the kernel looks ahead to prefetch
            labels=matrix.labels.astype(np.uint8),
            inverses=inverses(p).astype(np.uint8)[matrix.labels],
        )
        self._hidden = np.isin(np.arange(columns), matrix.punctured)

    @property
    def shared(self) -> Common:
        """For tasks on a cluster, which then receive it only once."""
        return Common((self.matrix.digest, *self.spec.key), self)

    def limited(self, iterations: int) -> "Decoder":
        """The same decoder, stopped after at most so many iterations."""
        shorter = copy.copy(self)
        shorter.spec = self.spec.limited(iterations)
        return shorter

    def decode(self, received: ArrayLike, law: Law) -> Decoded:
        """Decode the channel's outputs for the sent symbols, of shape (frames, sent symbols)."""
        rows = _tables(law)[0]
        return self.decode_sent(np.asarray(received), rows.__getitem__)

    def decode_sent(self, frames: NDArray[Any], likelihoods_of: Callable[[NDArray[Any]], ArrayLike]) -> Decoded:
        """Decode a few frames at a time. `likelihoods_of` gives theirs, of shape (frames, sent symbols, p)."""
        matrix, parts = self.matrix, []
        step = max(4 * self.width, (16 << 20) // (matrix.length * matrix.p))
        for some in (frames[first : first + step] for first in range(0, len(frames), step)):
            likelihoods = np.ones((len(some), matrix.length, matrix.p), np.float32)
            likelihoods[:, ~self._hidden] = likelihoods_of(some)
            parts.append(vars(self.decode_likelihoods(likelihoods)).values())
        return Decoded(*map(np.concatenate, zip(*parts, strict=True)))

    def decode_likelihoods(self, likelihoods: Floats32) -> Decoded:
        """Decode from positive likelihoods of shape (frames, length, p), the largest of each symbol near 1."""
        unused = AdditiveNoise(np.ones(self.matrix.p))
        source = self._source(unused, 0, 0)._replace(likelihoods=np.ascontiguousarray(likelihoods, np.float32))
        words = np.zeros(likelihoods.shape[:2], np.uint8)
        outcomes = self._run(unused, source, len(words), words)
        return Decoded(words.astype(np.int64), outcomes[:, PASSED] == 1, outcomes[:, ITERATIONS].astype(np.int64))

    def decode_noise(self, law: Law, seed: int, first: int, frames: int, late: Flags | None = None) -> Integers32:
        """Send the zero word in frames `first` onwards of the noise stream `seed`.

        Returns a row for each frame, with the columns of `OUTCOME` and `SOFT_ITERATIONS`. Once `late[0]` is set, the
        frames under way are finished and no more begin. A frame that was left undone has 0 iterations.
        """
        return self._run(law, self._source(law, seed, first), frames, np.zeros((0, 0), np.uint8), late)

    def decode_outputs(
        self, law: Law, outputs: Outputs, seed: int, words: NDArray[np.uint8] | None = None
    ) -> Integers32:
        """As `decode_noise`, for these outputs of shape (frames, length). `words` may receive the decisions."""
        source = self._source(law, seed, 0)._replace(outputs=outputs)
        return self._run(law, source, len(outputs), np.zeros((0, 0), np.uint8) if words is None else words)

    def _width_for(self, frames: int) -> int:
        """AVX-512 has twice the lanes, which changes no outcome. In a short run most would wait for one frame."""
        is_worth_it = frames >= LONG_RUN and sum(self._sizes.values()) <= _CACHED_FRAME and self.matrix.p <= 7
        return self.width * (2 if is_worth_it and has_wide_registers() else 1)

    def _source(self, law: Law, seed: int, first: int) -> Source:
        rows, sampler = _tables(law)
        return Source(
            likelihoods=np.zeros((0, 0, 0), np.float32),
            outputs=np.zeros((0, 0), np.uint16),
            rows=rows,
            sampler=sampler,
            hidden=self._hidden,
            seed=seed,
            first=first,
        )

    def _run(
        self, law: Law, source: Source, frames: int, words: NDArray[np.uint8], late: Flags | None = None
    ) -> Integers32:
        outcomes = np.zeros((frames, SOFT_ITERATIONS + 1), np.int32)
        rest = (self.spec.iterations, stop_flag(), np.zeros(1, np.bool_) if late is None else late, outcomes, words)
        if law.erased is None:
            width = self._width_for(frames)
            memory = Memory(**{name: aligned_zeros(size * width) for name, size in self._sizes.items()})
            memory.posteriors[:] = memory.channel[:] = 1  # what idle lanes work on
            run_frames(make_field(self.matrix.p), constant(width), self._graph, source, memory, *rest)
        else:
            peel_frames(self._graph, source, self.spec.is_layered, *rest)
        return outcomes


@lru_cache(maxsize=8)
def _tables(law: Law) -> tuple[Floats32, Sampler]:
    """The likelihoods of each output, with a last row for a punctured column, and the means to draw outputs."""
    rows = np.vstack((np.maximum(law.relative_likelihoods, CHANNEL_FLOOR), np.ones(law.p)))
    return rows.astype(np.float32), Sampler.of(law.probabilities)
