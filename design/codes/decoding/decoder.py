"""What all decoders do, whatever their rule."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from design.algebra.digits import for_symbols
from design.channels.additive import AdditiveNoise
from design.channels.law import Law
from design.channels.relays.draws import BlockFading
from design.codes.construction.positions import systematic_encoder
from design.codes.decoding.counts import ITERATIONS, PASSED, SOFT_ITERATIONS
from design.codes.decoding.frames import Source
from design.codes.decoding.graph import Graph
from design.codes.decoding.noise import Outputs, Sampler, frame_outputs
from design.codes.matrix import ParityCheckMatrix
from design.runtime.cluster import Common
from design.runtime.lanes import has_wide_registers
from design.runtime.parallel import stop_flag
from design.runtime.seeds import derive_seed
from design.text.showing import Result
from search_spaces.arrays import Flags, Floats, Integers, Integers32

if TYPE_CHECKING:
    from design.codes.decoding.spec import DecoderSpec

LONG_RUN, _LONG_EXTENSION_RUN, _CACHED_FRAME = 1000, 32, 1 << 18  # frames, frames and numbers
_MOST_OUTPUTS, _MOST_LIKELIHOODS = (1 << 16) - 1, 1 << 21

FrameLaw = Law | BlockFading


@dataclass(frozen=True, repr=False)
class Decoded(Result):
    """For each frame: the decided `words`, whether they pass every check, and the iterations used."""

    words: Integers
    converged: Flags
    iterations: Integers


class Run(NamedTuple):
    """The last arguments of every decoding kernel."""

    max_iterations: int
    stop: Flags
    late: Flags
    outcomes: Integers32
    words: NDArray[np.uint8]


def _message(matrix: ParityCheckMatrix) -> Integers | Integers32:
    return systematic_encoder(matrix).information if matrix.information is None else matrix.information


class Decoder(ABC):
    """One instance may serve many threads.

    Its `matrix` is the reduced one, so its frames and words have no shortened symbols. Errors count in the columns that
    are `judged`.
    """

    def __init__(self, matrix: ParityCheckMatrix, spec: "DecoderSpec") -> None:
        self.matrix, self.spec = matrix.reduced, spec
        columns = np.arange(self.matrix.length)
        shape = (matrix.q, columns.size, self.matrix.edges, int(self.matrix.check_degrees.max()))
        self._sizes, self._floats_wide = self.array_sizes(spec, *shape), spec.frames_at_once(*shape)
        self.judged = np.isin(columns, _message(self.matrix) if spec.judge == "message" else columns)
        self._graph, self._hidden = Graph.of(self.matrix, self.judged), np.isin(columns, self.matrix.punctured)

    @staticmethod
    @abstractmethod
    def array_sizes(spec: "DecoderSpec", p: int, columns: int, edges: int, largest_check: int) -> dict[str, int]:
        """The numbers that one frame takes in each of its working arrays."""

    @abstractmethod
    def inputs(self, logs: Floats) -> NDArray[Any]:
        """What it works on, for log-likelihoods whose largest along the last axis is 0."""

    def symbol_inputs(self, logs: Floats) -> NDArray[Any]:
        """`inputs` for each symbol, from a row of log-likelihoods for each symbol or for each digit."""
        return self.inputs(for_symbols(logs, self.matrix.q))

    @abstractmethod
    def certain_inputs(self) -> NDArray[Any]:
        """For each symbol, the input that says that it is known."""

    @abstractmethod
    def _table(self, law: Law, *, is_drawn: bool) -> tuple[NDArray[Any], Sampler]:
        """The `rows` and the `sampler` of a `Source` of fresh noise, or else of given outputs."""

    @abstractmethod
    def _run(self, law: Law, source: Source, run: Run) -> None: ...

    @property
    def width(self) -> int:
        """How many frames a core decodes together."""
        return self._floats_wide

    def _width_for(self, frames: int) -> int:
        """AVX-512 has twice the lanes, which changes no outcome. In a short run most would wait for one frame."""
        is_long = (
            frames >= LONG_RUN and self.matrix.q <= 7 if self.matrix.field.is_prime else frames >= _LONG_EXTENSION_RUN
        )
        is_worth_it = is_long and sum(self._sizes.values()) <= _CACHED_FRAME
        return self.width * (2 if is_worth_it and has_wide_registers() else 1)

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
        logs = law.log_likelihoods()
        if self.matrix.digits > 1:
            return self.decode_sent(np.asarray(received), lambda some: self.symbol_inputs(logs[some]))
        return self.decode_sent(np.asarray(received), self.inputs(logs).__getitem__)

    def decode_sent(self, frames: NDArray[Any], inputs_of: Callable[[NDArray[Any]], ArrayLike]) -> Decoded:
        """Decode a few frames at a time. `inputs_of` gives theirs, for the sent symbols."""
        matrix, parts = self.matrix, []
        step, unsent = max(4 * self.width, (16 << 20) // (matrix.length * matrix.q)), self.inputs(np.zeros(matrix.q))
        for some in (frames[first : first + step] for first in range(0, len(frames), step)):
            inputs = np.tile(unsent, (len(some), matrix.length, 1))
            inputs[:, ~self._hidden] = inputs_of(some)
            parts.append(vars(self.decode_inputs(inputs)).values())
        return Decoded(*map(np.concatenate, zip(*parts, strict=True)))

    def decode_inputs(self, inputs: NDArray[Any]) -> Decoded:
        """Decode from `inputs` with an axis for the frames, one for the columns, and one for a symbol's numbers."""
        unused, words = AdditiveNoise(np.ones(self.matrix.p)), np.zeros(inputs.shape[:2], np.uint8)
        source = self._source(unused, 0, np.arange(len(words)))
        source = source._replace(inputs=np.ascontiguousarray(inputs, source.rows.dtype))
        outcomes = self._outcomes(unused, source, words)
        return Decoded(words.astype(np.int64), outcomes[:, PASSED] == 1, outcomes[:, ITERATIONS].astype(np.int64))

    def decode_noise(self, law: FrameLaw, seed: int, first: int, frames: int, late: Flags | None = None) -> Integers32:
        """Send the zero word in frames `first` onwards of the noise stream `seed`.

        Returns a row for each frame, with the columns of `OUTCOME` and `SOFT_ITERATIONS`. Once `late[0]` is set, the
        frames under way are finished and no more begin. A frame that was left undone has 0 iterations.
        """
        return self.decode_numbered(law, seed, np.arange(first, first + frames), late)

    def decode_numbered(self, law: FrameLaw, seed: int, numbers: Integers, late: Flags | None = None) -> Integers32:
        """As `decode_noise`, for just these frames of the stream."""
        if isinstance(law, Law):
            return self._outcomes(law, self._source(law, seed, numbers), None, late)
        size = max(min(_MOST_OUTPUTS, _MOST_LIKELIHOODS // law.p) // law.levels, 1)
        size = min(size, max(_MOST_LIKELIHOODS // self.matrix.digit_length, self.width))
        outcomes = np.zeros((numbers.size, SOFT_ITERATIONS + 1), np.int32)
        for first in range(0, numbers.size, size):
            if first and (stop_flag()[0] or (late is not None and late[0])):
                break
            outcomes[first : first + size] = self._decode_faded(law, seed, numbers[first : first + size], late)
        return outcomes

    def _decode_faded(self, fading: BlockFading, seed: int, numbers: Integers, late: Flags | None) -> Integers32:
        """The frames' laws stand in one table, and each frame's outputs point into its own part."""
        laws, length, noise = fading.laws(seed, numbers), self.matrix.digit_length, derive_seed(seed, "noise")
        own = [frame_outputs(pmf, noise, int(n), length) for pmf, n in zip(laws.pmfs, numbers, strict=True)]
        outputs = (np.array(own) + fading.levels * np.arange(numbers.size)[:, None]).astype(np.uint16)
        return self._outcomes(laws, self._source(laws, seed, numbers, outputs), None, late)

    def decode_outputs(
        self, law: Law, outputs: Outputs, seed: int, words: NDArray[np.uint8] | None = None
    ) -> Integers32:
        """As `decode_noise`, for these outputs, one for each digit. `words` may receive the decisions."""
        return self._outcomes(law, self._source(law, seed, np.arange(len(outputs)), outputs), words)

    def _source(self, law: Law, seed: int, numbers: Integers, outputs: Outputs | None = None) -> Source:
        rows, sampler = self._table(law, is_drawn=outputs is None)
        return Source(
            inputs=np.zeros((0, 0, 0), rows.dtype),
            outputs=np.zeros((0, 0), np.uint16) if outputs is None else outputs,
            rows=rows,
            sampler=sampler,
            hidden=self._hidden,
            seed=seed,
            numbers=numbers,
            digits=self.matrix.digits,
        )

    def _outcomes(
        self, law: Law, source: Source, words: NDArray[np.uint8] | None, late: Flags | None = None
    ) -> Integers32:
        run = Run(
            max_iterations=self.spec.iterations,
            stop=stop_flag(),
            late=np.zeros(1, np.bool_) if late is None else late,
            outcomes=np.zeros((source.numbers.size, SOFT_ITERATIONS + 1), np.int32),
            words=np.zeros((0, 0), np.uint8) if words is None else words,
        )
        self._run(law, source, run)
        return run.outcomes
