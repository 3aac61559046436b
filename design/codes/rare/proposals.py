"""Noise that makes errors common, with the weights that undo the bias.

Two kinds of error call for two kinds of noise. A waterfall error comes from a frame that is noisy as a whole, so
frames are drawn from noisier channels. An undetected error comes from noise along one light word, so other frames
are drawn halfway to such a word. Each weight is the frame's true probability over its probability under the
whole mixture (the balance heuristic of Veach and Guibas, 1995).
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from design.algebra.digits import places
from design.channels.grouped import grouped
from design.channels.law import Law
from design.codes.analysis.words.enumeration import word_overlaps
from design.codes.decoding.noise import Outputs, Sampler, fill_outputs
from design.codes.matrix import ParityCheckMatrix
from design.runtime.jit import kernel
from search_spaces.arrays import Flags, Floats, Integers, Integers32

_TILTS = {0.0: 4, 1.5: 1, 2.5: 1, 3.5: 1, 4.5: 1, 5.5: 1}
"""How many standard deviations noisier a frame is made, with the share of frames."""

_STEEPEST = 0.7
_MOST_TARGETS = 1000
_NEGLIGIBLE = 1e-6
_LARGEST_LOG = 300.0
_NEVER = -1e4
_IMPOSSIBLE = 1e-200


def draw(probabilities: Floats, shape: tuple[int, ...], generator: np.random.Generator) -> Outputs:
    outputs = np.empty(shape, np.uint16)
    fill_outputs(Sampler.of(probabilities), generator.integers(2**63, dtype=np.uint64), outputs.reshape(-1))
    return outputs


def _surprise(law: Law) -> Floats:
    """For each output, -log of the posterior that it gives the symbol which was sent."""
    return -np.log(law.confidences)


def _slopes(matrix: ParityCheckMatrix, law: Law, deviations: ArrayLike) -> Floats:
    spread = math.sqrt(max(law.dispersion, 1e-4) * matrix.sent_length) * math.log(2)
    return np.minimum(np.asarray(deviations) / spread, _STEEPEST)


def noisier_law(matrix: ParityCheckMatrix, law: Law, deviations: float) -> Floats:
    """The outputs' probabilities, tilted until a frame's information density is so many deviations lower."""
    tilted = law.probabilities * np.exp(_slopes(matrix, law, deviations) * _surprise(law))
    return tilted / tilted.sum()


def _roots(law: Law) -> Floats:
    with np.errstate(divide="ignore", invalid="ignore"):
        roots = np.log(law.likelihoods / law.likelihoods[:, :1]) / 2
    return np.where(np.isfinite(roots), roots, _NEVER)


@dataclass(frozen=True)
class Targets:
    """Patterns of wrong digits to aim noise at, one in each row of `words`, without those that are punctured.

    `overlaps` are their Bhattacharyya bounds, and `strengths` say how much of its bound each pattern makes good.
    `roots[y, x]` is the logarithm of sqrt(L(x) / L(0)) at the output y.
    """

    law: Law
    words: csr_array
    overlaps: Floats
    strengths: Floats
    roots: Floats

    @classmethod
    def of(cls, words: csr_array, strengths: Floats, matrix: ParityCheckMatrix, law: Law) -> "Targets":
        """These patterns and their multiples, the most dangerous first, and as many as are worth their time."""
        overlaps = word_overlaps(matrix, words, grouped(law, matrix.digits).overlaps)
        dangers = overlaps * strengths[:, None]
        chosen = np.argsort(-dangers, axis=None, kind="stable")[:_MOST_TARGETS]
        chosen = chosen[dangers.flat[chosen] > max(_IMPOSSIBLE, _NEGLIGIBLE * dangers.max(initial=0))]
        rows, multiples = np.unravel_index(chosen, overlaps.shape)
        some, digits = words[rows], matrix.digits
        symbols = matrix.field.times(some.data, np.repeat(multiples + 1, np.diff(some.indptr)))
        symbols[np.isin(some.indices, matrix.punctured)] = 0
        entries = (matrix.to_digits(symbols).astype(np.int32), places(some.indices, digits), some.indptr * digits)
        aimed = csr_array(entries, shape=(rows.size, matrix.digit_length))
        aimed.eliminate_zeros()
        return cls(law, aimed, overlaps[rows, multiples], strengths[rows], _roots(law))

    def on(self, law: Law, matrix: ParityCheckMatrix) -> "Targets":
        """The same patterns on the same channel at another parameter."""
        decisive, owners = law.decisive if matrix.digits == 1 else law, self.words.tocoo().row
        logs = np.log(np.maximum(decisive.overlaps, 1e-300))[self.words.data]
        overlaps = np.exp(np.bincount(owners, logs, self.words.shape[0]))
        kept = np.flatnonzero(overlaps > _IMPOSSIBLE)
        return Targets(law, self.words[kept], overlaps[kept], self.strengths[kept], _roots(decisive))

    @property
    def dangers(self) -> Floats:
        return self.overlaps * self.strengths

    def attraction(self, outputs: Outputs) -> Floats:
        """How much likelier each frame is to be aimed at the pattern of a `pick` than to come from the channel."""
        sums = np.zeros(len(outputs))
        if self.overlaps.size:
            starts, columns = self.words.indptr.astype(np.int32), self.words.indices.astype(np.int32)
            _sum_ratios(starts, columns, self.words.data, self.strengths, self.roots, outputs, sums)
            sums /= self.dangers.sum()
        return sums

    def frames_towards(self, chosen: Integers, generator: np.random.Generator) -> Outputs:
        """For each chosen pattern, a frame whose noise lies halfway between it and the zero word."""
        outputs = draw(self.law.probabilities, (chosen.size, self.words.shape[1]), generator)
        aims = self.words[chosen].tocoo()
        marks = generator.random(aims.nnz)
        for value in np.unique(aims.data):
            halfway, here = np.cumsum(self.law.probabilities * np.exp(self.roots[:, value])), aims.data == value
            outputs[aims.row[here], aims.col[here]] = np.searchsorted(halfway[:-1], marks[here] * halfway[-1], "right")
        return outputs

    def excesses(self, chosen: Integers, outputs: Outputs) -> Floats:
        """How far past halfway to its chosen pattern each frame's noise lies: half the log-likelihood ratio."""
        aims = self.words[chosen].tocoo()
        return np.bincount(aims.row, self.roots[outputs[aims.row, aims.col], aims.data], chosen.size).astype(float)

    def pick(self, count: int, generator: np.random.Generator) -> Integers:
        """So many patterns, drawn by their danger."""
        return generator.choice(self.dangers.size, count, p=self.dangers / self.dangers.sum())


class Mixture:
    """About twice `size` frames of tilted laws, and `size` aimed at the targets."""

    def __init__(self, matrix: ParityCheckMatrix, targets: Targets, size: int) -> None:
        law, self._targets = targets.law, targets
        self._is_sent = np.repeat(~np.isin(np.arange(matrix.length), matrix.punctured), matrix.digits)
        self._surprise, self._slopes = _surprise(law), _slopes(matrix, law, list(_TILTS))
        self._counts = np.array(list(_TILTS.values())) * 2 * size // sum(_TILTS.values())
        self._aimed = size if targets.overlaps.size else 0
        tilted = law.probabilities * np.exp(np.outer(self._slopes, self._surprise))
        self._laws = tilted / tilted.sum(axis=1, keepdims=True)
        self._offsets = matrix.sent_length * np.log(tilted.sum(axis=1))

    def draw(self, generator: np.random.Generator) -> Outputs:
        length = self._is_sent.size
        parts = [draw(law, (count, length), generator) for law, count in zip(self._laws, self._counts, strict=True)]
        if self._aimed:
            parts.append(self._targets.frames_towards(self._targets.pick(self._aimed, generator), generator))
        return np.concatenate(parts)

    def weights(self, outputs: Outputs) -> Floats:
        """What each of these frames would weigh among those of one `draw`, whose weights sum to about 1."""
        sums = np.zeros(len(outputs))
        _sum_surprises(self._surprise, self._is_sent, outputs, sums)
        ratios = np.exp(np.minimum(np.outer(sums, self._slopes) - self._offsets, _LARGEST_LOG))
        return 1 / (ratios @ self._counts + self._aimed * self._targets.attraction(outputs))


@kernel
def _sum_surprises(surprise: Floats, is_sent: Flags, outputs: Outputs, sums: Floats) -> None:
    for frame in range(outputs.shape[0]):
        total = 0.0
        for column in range(is_sent.size):
            total += is_sent[column] * surprise[outputs[frame, column]]
        sums[frame] = total


@kernel
def _sum_ratios(
    starts: Integers32,
    columns: Integers32,
    values: Integers32,
    strengths: Floats,
    roots: Floats,
    outputs: Outputs,
    sums: Floats,
) -> None:
    for frame in range(outputs.shape[0]):
        for word in range(starts.size - 1):
            total = 0.0
            for entry in range(np.uint64(starts[word]), np.uint64(starts[word + 1])):
                total += roots[outputs[frame, np.uint64(columns[entry])], np.uint64(values[entry])]
            sums[frame] += strengths[word] * math.exp(min(total, _LARGEST_LOG))
