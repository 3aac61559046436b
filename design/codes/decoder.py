"""Sum-product decoding over Z_p."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from design.codes.elimination import inverses
from design.codes.field import make_field
from design.codes.frames import CHANNEL_FLOOR, Memory, Source, run_frames
from design.codes.matrix import ParityCheckMatrix
from design.codes.propagation import Graph
from design.runtime.lanes import WIDTH, aligned_zeros, constant
from design.runtime.parallel import stop_flag
from search_spaces.errors import InputError

DECODER = "sum-product 1"
"""Stored with all counts. Any change that alters the outcome of a frame needs a new name."""

SCHEDULES = ("layered", "flooding")
DEFAULT_ITERATIONS = 200
MAX_ITERATIONS = 100_000
MAX_MEMORY = 4 << 30
_WIDE_MEMORY = 1 << 30


@dataclass(frozen=True)
class Decoded:
    """For each frame: the decided `words`, whether they pass every check, and the iterations used."""

    words: NDArray[np.int64]
    converged: NDArray[np.bool_]
    iterations: NDArray[np.int64]


def check_decoding(schedule: str, iterations: int) -> None:
    if schedule not in SCHEDULES:
        raise InputError(f"schedule must be layered or flooding, not {schedule!r}")
    if not 1 <= iterations <= MAX_ITERATIONS:
        raise InputError(f"iterations must be from 1 to {MAX_ITERATIONS:,}, not {iterations}")


def _array_sizes(p: int, columns: int, edges: int, largest_check: int, schedule: str) -> tuple[int, ...]:
    """The floats that one frame takes in each array of `Memory`."""
    copies = columns * p if schedule == "flooding" else 0
    return (columns * p, copies, copies, edges * p, columns, 3 * p * largest_check, 2)


def frames_at_once(p: int, columns: int, edges: int, largest_check: int, schedule: str) -> int:
    """How many frames of such a matrix a core decodes together. One that does not fit in memory is refused."""
    frame_bytes = 4 * sum(_array_sizes(p, columns, edges, largest_check, schedule))
    width = WIDTH if frame_bytes * WIDTH <= _WIDE_MEMORY else 4
    if frame_bytes * width > MAX_MEMORY:
        raise InputError(
            f"length must let the decoder fit in {MAX_MEMORY >> 30} GB a core, not {columns:,} at p = {p}, "
            f"which needs {frame_bytes * width / 2**30:.1f} GB"
        )
    return width


class Decoder:
    """Exact sum-product in float32 with early stopping. One instance may serve many threads."""

    def __init__(
        self, matrix: ParityCheckMatrix, schedule: str = "layered", iterations: int = DEFAULT_ITERATIONS
    ) -> None:
        check_decoding(schedule, iterations)
        self.matrix, self.schedule, self.iterations = matrix, schedule, int(iterations)
        p, columns = matrix.p, matrix.length
        shape = (p, columns, matrix.edges, int(matrix.check_degrees.max()), schedule)
        self._sizes, self.width = _array_sizes(*shape), frames_at_once(*shape)
        self._graph = Graph(
            columns,
            matrix.row_starts.astype(np.uint32),
            np.pad(matrix.columns, (0, 64)).astype(np.uint32),  # the kernel looks ahead to prefetch
            matrix.labels.astype(np.uint8),
            inverses(p).astype(np.uint8)[matrix.labels],
        )
        self._hidden = np.isin(np.arange(columns), matrix.punctured)

    def decode(self, received: ArrayLike, pmf: ArrayLike) -> Decoded:
        """Decode words that had noise of distribution `pmf` added.

        `received` has shape (frames, n) or (n,), where n counts either the sent symbols or all of them.
        """
        words = self._with_all_columns(np.asarray(received))
        frames = np.where(self._hidden, self.matrix.p, np.atleast_2d(words))
        rows = _likelihood_rows(_checked_pmf(pmf, self.matrix.p))
        step = max(4 * self.width, (64 << 20) // (self.matrix.length * rows.shape[1]))
        parts = [self.decode_likelihoods(rows[frames[i : i + step]]) for i in range(0, len(frames), step)]
        joined = (np.concatenate(arrays) for arrays in zip(*(vars(part).values() for part in parts), strict=True))
        return Decoded(*(array[0] if words.ndim == 1 else array for array in joined))

    def decode_likelihoods(self, likelihoods: NDArray[np.float32]) -> Decoded:
        """Decode from positive likelihoods of shape (frames, length, p), the largest of each symbol near 1."""
        source = self._source(np.ones(self.matrix.p), 0, 0)._replace(
            likelihoods=np.ascontiguousarray(likelihoods, np.float32)
        )
        words = np.zeros(likelihoods.shape[:2], np.uint8)
        outcomes = self._run(source, len(words), words)
        return Decoded(words.astype(np.int64), outcomes[:, 2] == 1, outcomes[:, 0].astype(np.int64))

    def decode_noise(
        self, pmf: NDArray[np.float64], seed: int, first: int, frames: int, late: NDArray[np.bool_] | None = None
    ) -> NDArray[np.int32]:
        """Send the zero word in frames `first` onwards of the noise stream `seed`.

        Returns a row a frame: iterations, symbol errors, and 1 if the checks pass. Once `late[0]` is set, the
        frames under way are finished and no more begin. A frame that was left undone has 0 iterations.
        """
        return self._run(self._source(pmf, seed, first), frames, np.zeros((0, 0), np.uint8), late)

    def _source(self, pmf: NDArray[np.float64], seed: int, first: int) -> Source:
        cumulative = np.minimum(np.cumsum(pmf) * 2.0**64, np.nextafter(2.0**64, 0)).astype(np.uint64)
        return Source(np.zeros((0, 0, 0), np.float32), _likelihood_rows(pmf), cumulative, self._hidden, seed, first)

    def _run(
        self, source: Source, frames: int, words: NDArray[np.uint8], late: NDArray[np.bool_] | None = None
    ) -> NDArray[np.int32]:
        memory = Memory(*(aligned_zeros(size * self.width) for size in self._sizes))
        memory.posteriors[:] = memory.channel[:] = 1  # what idle lanes work on
        outcomes = np.zeros((frames, 3), np.int32)
        zp, width = make_field(self.matrix.p), constant(self.width)
        late = np.zeros(1, np.bool_) if late is None else late
        run_frames(zp, width, self._graph, source, memory, self.iterations, stop_flag(), late, outcomes, words)
        return outcomes

    def _with_all_columns(self, received: NDArray[np.int64]) -> NDArray[np.int64]:
        matrix = self.matrix
        if (
            received.ndim not in (1, 2)
            or not received.size
            or received.shape[-1] not in (matrix.length, matrix.sent_length)
        ):
            raise InputError(f"received must have {matrix.sent_length} symbols a frame, not shape {received.shape}")
        sent = received[..., ~self._hidden] if received.shape[-1] == matrix.length else received
        if sent.dtype.kind not in "biuf" or not np.isin(sent, np.arange(matrix.p)).all():
            raise InputError(f"received symbols must be whole numbers from 0 to {matrix.p - 1}")
        words = np.zeros((*received.shape[:-1], matrix.length), np.int64)
        words[..., ~self._hidden] = sent
        return words


def _checked_pmf(values: ArrayLike, p: int) -> NDArray[np.float64]:
    pmf = np.asarray(values, float)
    if pmf.shape != (p,) or not np.isfinite(pmf).all() or pmf.min() < 0 or pmf.max() == 0:
        raise InputError(f"pmf must be {p} probabilities, not {np.array2string(pmf.ravel(), threshold=8)}")
    return pmf


def _likelihood_rows(pmf: NDArray[np.float64]) -> NDArray[np.float32]:
    symbols = np.arange(pmf.size)
    rows = np.maximum(pmf / pmf.max(), CHANNEL_FLOOR)[(symbols[:, None] - symbols) % pmf.size]
    return np.vstack((rows, np.ones(pmf.size))).astype(np.float32)
