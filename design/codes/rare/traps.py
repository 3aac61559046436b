"""Finding the small patterns of wrong symbols on which the decoder ends up or stalls.

A trap is a codeword, or a pattern that leaves only one or two checks open (Richardson, 2003). Enumeration finds
those with few branchings. Others are taken from frames that the decoder is slow on, on a noisier channel.

A trap's strength is the root mean square of what a frame aimed at it adds to the error rate, in units of its
Bhattacharyya bound. Most near-words are weak: they defeat the decoder only when the noise is far past halfway.
"""

import math
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array, vstack

from design.algebra.arithmetic import plus, times
from design.algebra.elimination import Sparse
from design.algebra.field import Field
from design.channels.grouped import grouped
from design.channels.law import Law
from design.codes.analysis.words.enumeration import LONE_CYCLE_COST, OPEN_CHECK_COST, likeliest_words, word_overlaps
from design.codes.analysis.words.orbits import all_shifts, circulant_size
from design.codes.decoding.counts import ITERATIONS, WRONG_SYMBOLS
from design.codes.decoding.decoder import Decoder
from design.codes.decoding.noise import Outputs
from design.codes.matrix import ParityCheckMatrix
from design.codes.rare.proposals import Targets, draw, noisier_law
from design.codes.sparse import sparse_form
from design.runtime.jit import kernel
from design.runtime.parallel import raise_if_stopped
from search_spaces.arrays import Floats, Integers

WORD_STRENGTH = 0.2

_HARVEST_SYMBOLS = 20_000_000
_PROBE_FRAMES = 96
_SLOW_SHARE = 0.08
_SNAPSHOTS = (0.4, 0.55, 0.7, 0.85, 1.0)
_MOST_OPEN = 2
_LARGEST_TRAP = 100
_MOST_SHIFTS = 20_000
_TRIED = 400
_TRIES = 8
_CALIBRATIONS, _CALIBRATION_FRAMES = 4, 500


def find_traps(
    decoder: Decoder, law: Law, seed: int, effort: float = 1.0, harvest: int = 0
) -> tuple[csr_array, Floats]:
    """One trap in each row, and its strength. At least `harvest` frames are decoded in the search."""
    matrix, generator = decoder.matrix, np.random.default_rng(seed)
    usual = np.median(decoder.limited(100).decode_noise(law, seed, 0, 2 * decoder.width)[:, ITERATIONS])
    impatient = decoder.limited(int(2.5 * usual) + 8)
    overlaps = grouped(law, matrix.digits).overlaps
    enumerated = likeliest_words(matrix, overlaps, effort)
    frames = int(effort * _harvest_frames(matrix)) + 1
    patterns = csr_array(vstack([enumerated, _stalls(impatient, law, max(frames, harvest), generator)]))
    patterns = patterns[_distinct(patterns, matrix.field)]
    opened = open_checks(matrix, patterns)
    guesses = guessed_dangers(matrix, patterns, overlaps)
    tried = [k for k in np.argsort(-guesses, kind="stable") if opened[k]][: int(min(effort * _TRIED, frames / _TRIES))]
    strengths = np.where(opened == 0, WORD_STRENGTH, 0.0)
    strengths[tried] = [_strength(impatient, law, patterns[[k]], generator) for k in tried]
    return patterns[np.flatnonzero(strengths)], strengths[strengths > 0]


def _harvest_frames(matrix: ParityCheckMatrix) -> float:
    """A code of few symbols with many digits takes about as long as a binary one of half as many as it has values."""
    return _HARVEST_SYMBOLS / (matrix.length * (matrix.q / 2 if matrix.digits > 1 else 1))


@kernel
def _count_open(matrix: Sparse, starts: Integers, columns: Integers, values: Integers, counts: Integers) -> None:
    """Each pattern adds to the sums of its checks, and then counts and clears them."""
    field, sums = matrix.field, np.zeros(matrix.row_starts.size, np.int64)
    for step in range(2 * counts.size):
        pattern, is_clearing = divmod(step, 2)
        for k in range(starts[pattern], starts[pattern + 1]):
            for place in range(matrix.column_starts[columns[k]], matrix.column_starts[columns[k] + 1]):
                row, label = matrix.rows[matrix.column_entries[place]], matrix.labels[matrix.column_entries[place]]
                counts[pattern] += is_clearing and sums[row] != 0
                sums[row] = 0 if is_clearing else plus(field, sums[row], times(field, label, values[k]))


def open_checks(matrix: ParityCheckMatrix, patterns: csr_array) -> Integers:
    counts = np.zeros(patterns.shape[0], np.int64)
    arrays = (each.astype(np.int64) for each in (patterns.indptr, patterns.indices, patterns.data))
    _count_open(sparse_form(matrix), *arrays, counts)  # type: ignore[call-arg]
    return counts


def guessed_dangers(matrix: ParityCheckMatrix, patterns: csr_array, overlaps: Floats) -> Floats:
    """Each pattern's Bhattacharyya bound, less for one that leaves checks open."""
    opened, owners = open_checks(matrix, patterns), np.repeat(np.arange(patterns.shape[0]), np.diff(patterns.indptr))
    branchings = np.bincount(owners, np.abs(matrix.column_degrees - 2)[patterns.indices], patterns.shape[0])
    costs = OPEN_CHECK_COST * opened + LONE_CYCLE_COST * (opened > 0) * (branchings < 2)
    return word_overlaps(matrix, patterns, overlaps).sum(axis=1) * np.exp(-costs)


def _distinct(patterns: csr_array, field: Field) -> Integers:
    """The first row of each set of scalar multiples."""
    patterns.sort_indices()
    firsts: dict[bytes, int] = {}
    for row, (start, end) in enumerate(zip(patterns.indptr[:-1], patterns.indptr[1:], strict=True)):
        values = field.quotient(patterns.data[start:end], patterns.data[start])
        firsts.setdefault(patterns.indices[start:end].tobytes() + values.tobytes(), row)
    return np.array(list(firsts.values()), int)


def _lost(decoder: Decoder, law: Law, outputs: Outputs) -> Outputs:
    raise_if_stopped()
    return outputs[decoder.decode_outputs(law, outputs, 0)[:, WRONG_SYMBOLS] > 0]


def _stalls(decoder: Decoder, law: Law, frames: int, generator: np.random.Generator) -> csr_array:
    """The patterns of the frames that the decoder loses, on the noisiest channel where it loses few."""
    matrix, deviations = decoder.matrix, 0.0
    while deviations < 12:
        probe = draw(noisier_law(matrix, law, deviations + 1), (_PROBE_FRAMES, matrix.digit_length), generator)
        if len(_lost(decoder, law, probe)) > _SLOW_SHARE * _PROBE_FRAMES:
            break
        deviations += 1
    noisier, parts = noisier_law(matrix, law, deviations), math.ceil(frames * matrix.digit_length / _HARVEST_SYMBOLS)
    shape, most = (frames // parts, matrix.digit_length), int(2 * _SLOW_SHARE * frames / parts) + 1
    lost = (_lost(decoder, law, draw(noisier, shape, generator))[:most] for _ in range(parts))
    return csr_array(vstack([_nearest_patterns(decoder, law, outputs) for outputs in lost]))


def _nearest_patterns(decoder: Decoder, law: Law, outputs: Outputs) -> csr_array:
    """Where the decoder came nearest to passing on these frames, if that was near."""
    matrix = decoder.matrix
    best, fewest = np.zeros((len(outputs), matrix.length), np.uint8), np.full(len(outputs), _MOST_OPEN + 1)
    for share in _SNAPSHOTS:
        words = np.zeros_like(best)
        decoder.limited(max(1, int(share * decoder.spec.iterations))).decode_outputs(law, outputs, 0, words)
        opened, weights = open_checks(matrix, csr_array(words)), np.count_nonzero(words, axis=1)
        better = (opened < fewest) & (weights > 2 * opened) & (weights <= _LARGEST_TRAP)
        best[better], fewest[better] = words[better], opened[better]
    return csr_array(best[fewest <= _MOST_OPEN].astype(np.int32))


def _strength(decoder: Decoder, law: Law, pattern: csr_array, generator: np.random.Generator) -> float:
    targets = Targets.of(pattern, np.ones(1), decoder.matrix, law)
    if not targets.overlaps.size:
        return 0.0
    return float(np.sqrt(_squared_shares(decoder, targets, np.zeros(_TRIES, int), generator).mean()))


def _squared_shares(decoder: Decoder, targets: Targets, chosen: Integers, generator: np.random.Generator) -> Floats:
    """Decode a frame aimed at each chosen trap. One lost before halfway counts as 1, which keeps this steady."""
    raise_if_stopped()
    outputs = targets.frames_towards(chosen, generator)
    is_lost = decoder.decode_outputs(targets.law, outputs, 0)[:, WRONG_SYMBOLS] > 0
    return is_lost * np.exp(-2 * np.maximum(targets.excesses(chosen, outputs), 0))


def _with_shifts(
    patterns: csr_array, strengths: Floats, matrix: ParityCheckMatrix, law: Law
) -> tuple[csr_array, Floats]:
    """In a quasi-cyclic matrix, each shift of a trap is just as dangerous."""
    if (size := circulant_size(matrix)) == 1:
        return patterns, strengths
    dangers = word_overlaps(matrix, patterns, grouped(law, matrix.digits).overlaps).sum(axis=1) * strengths
    worst = np.argsort(-dangers, kind="stable")[: _MOST_SHIFTS // size + 1]
    shifted = all_shifts(patterns[worst], size)
    kept = _distinct(shifted, matrix.field)
    return shifted[kept], np.tile(strengths[worst], size)[kept]


def find_targets(decoder: Decoder, law: Law, seed: int, effort: float, harvest: int = 0) -> Targets:
    """The traps, of which many only delay the decoder. A few rounds of aimed frames show which really defeat it.

    The variance is least if a trap is aimed at in proportion to its bound times its strength.
    """
    if law.decisive.p != law.p and decoder.matrix.digits == 1:
        plain = decoder.spec.build(decoder.matrix.over(2))
        return replace(find_targets(plain, law.decisive, seed, effort, harvest), law=law)
    targets = Targets.of(
        *_with_shifts(*find_traps(decoder, law, seed, effort, harvest), decoder.matrix, law), decoder.matrix, law
    )
    generator, guesses = np.random.default_rng([seed, 1]), targets.strengths**2
    tries, squares = np.zeros((2, guesses.size))
    frames = int(effort * min(_CALIBRATION_FRAMES, _harvest_frames(decoder.matrix) / 8)) + 1
    for _ in range(_CALIBRATIONS if guesses.size else 0):
        chosen = targets.pick(frames, generator)
        np.add.at(tries, chosen, 1)
        np.add.at(squares, chosen, _squared_shares(decoder, targets, chosen, generator))
        targets = replace(targets, strengths=np.sqrt((squares + guesses) / (tries + 1)))
    return targets
