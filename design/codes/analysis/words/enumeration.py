"""The lightest words of a matrix, and the words that a channel is likeliest to make the decoder choose."""

import itertools
from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array

from design.codes.analysis.words.clusters import ClusterGraph, ClusterLimits, cluster_graph, grow_clusters
from design.codes.analysis.words.collection import Collection, add_word, as_rows, new_collection
from design.codes.analysis.words.information_sets import is_short, search_information_sets
from design.codes.analysis.words.neighbourhoods import lightest_word
from design.codes.analysis.words.orbits import add_shifts
from design.codes.construction.encoder import Encoder
from design.codes.matrix import ParityCheckMatrix
from design.runtime.parallel import Watch, part_of, raise_if_stopped, report_share, stop_flag
from search_spaces.arrays import Floats, Integers32

STEPS_AN_ENTRY = 8_000
STEP_RANGE = (20_000_000, 200_000_000)
"""The work of `lightest_words` at an effort of 1: for each entry of the matrix, and its limits."""

SPREAD = 3
"""How much heavier than the lightest a listed word may be."""

OPEN_CHECK_COST = 3.0
"""About -log of how much less often the decoder ends on a near-word than on a word of the same symbols."""

LONE_CYCLE_COST = 4.0
"""The same, on top of that, for a near-word with at most one branching. Wrong beliefs hardly grow on a lone cycle."""

_LIKELIEST_STEPS_AN_ENTRY, _LIKELIEST_STEP_RANGE = 3_500, (10_000_000, 200_000_000)
_BRANCHINGS = (0, 1, 2, 3, 4, 6, 8)
_LEAST_COVERAGE = 1 / 50
_MOST_WORDS = 200_000
_MOST_MULTIPLES = 4_000_000
_MOST_LOCAL_WORDS = 2_000
_LOCAL_STEPS_A_CHECK_PAIR, _LOCAL_STEP_RANGE = 0.12, (30_000, 400_000)
_HEAVIEST = 390
_STEPS_A_CELL = 2_000


def lightest_words(matrix: ParityCheckMatrix, encoder: Encoder | None = None, effort: float = 1.0) -> csr_array:
    """The words found, one of each set of scalar multiples, that weigh at most `SPREAD` more than the lightest.

    >>> hamming = [[1, 1, 0, 1, 1, 0, 0], [1, 0, 1, 1, 0, 1, 0], [0, 1, 1, 1, 0, 0, 1]]
    >>> weight_counts(lightest_words(ParityCheckMatrix.from_dense(hamming, 2)))
    {3: 7, 4: 7}
    """
    words, steps = new_collection(_MOST_WORDS), int(effort * np.clip(STEPS_AN_ENTRY * matrix.edges, *STEP_RANGE))
    steps = min(steps, int(max(effort, 1) * _STEPS_A_CELL * matrix.length**2))  # a tiny code is soon exhausted
    for column in np.flatnonzero(matrix.column_degrees == 0):
        add_word(words, matrix.field, np.array([column]), np.ones(1))
    if (first := lightest_word(matrix, encoder)) is not None:
        add_word(words, matrix.field, np.flatnonzero(first), first[first != 0])
    done = 0.0
    if is_short(matrix):
        search_information_sets(matrix, SPREAD, steps // 2, words)
        steps, done = steps // 2, 0.5

    def heaviest() -> float:
        return np.diff(words.starts[: words.size[0] + 1]).min(initial=_HEAVIEST) + SPREAD

    graph = cluster_graph(matrix, np.zeros(matrix.length, bool))
    degrees = sorted({_low_degree(graph), int(graph.degrees.max())})
    for most, ends in zip(degrees, itertools.pairwise(np.linspace(done, 1, len(degrees) + 1)), strict=True):
        limits, watch = _first_limits(np.ones(matrix.q), 1.0, most), part_of(report_share, *ends)
        _deepen(graph, limits, np.ones(1, np.int32), steps // len(degrees), words, heaviest, watch)
    add_shifts(words, _lightest(as_rows(words, matrix.length)), matrix)
    return _lightest(as_rows(words, matrix.length))


def _lightest(words: csr_array) -> csr_array:
    weights = np.diff(words.indptr)
    return words[np.flatnonzero(weights <= weights.min(initial=words.shape[1]) + SPREAD)]


def weight_counts(words: csr_array) -> dict[int, int]:
    weights, counts = np.unique(np.diff(words.indptr), return_counts=True)
    return dict(zip(weights.tolist(), counts.tolist(), strict=True))


def _low_degree(graph: ClusterGraph) -> int:
    """The highest degree that light words are likely to have. Heavier columns would use up the search's steps.

    Columns of degree 1 can close the many checks that a heavy column opens, so with them no degree is unlikely.
    """
    highest = int(graph.degrees.max())
    lowest = int(graph.degrees[graph.degrees > 2].min(initial=highest))
    return highest if 1 in graph.degrees else min(lowest + 1, highest)


def _first_limits(costs: Floats, hop: float, most_degree: int) -> ClusterLimits:
    return ClusterLimits(
        costs, hop, bound=4 * hop, branchings=0, spare=0, splits=False, is_local=False, most_degree=most_degree
    )


def channel_limits(graph: ClusterGraph, overlaps: Floats) -> tuple[ClusterLimits, Integers32]:
    """Limits under which a word costs -log of the product of its symbols' overlaps, and the values to start from."""
    field, costs = graph.matrix.field, -np.log(np.clip(overlaps, 1e-30, 0.98))
    hop = (costs[1:].min() + np.average(costs[1:], weights=np.exp(-costs[1:]))) / 2
    values, negatives = np.arange(1, field.q, dtype=np.int32), field.negative(np.arange(1, field.q))
    if np.allclose(costs[values], costs[negatives]):
        values = values[values <= negatives]
    return _first_limits(costs, float(hop), _low_degree(graph)), values


def channel_graph(matrix: ParityCheckMatrix, like: ClusterGraph | None = None) -> ClusterGraph:
    """Punctured columns cost nothing. A graph that is nearly the same may lend its distances."""
    return cluster_graph(matrix, np.isin(np.arange(matrix.length), matrix.punctured), like.distances if like else None)


def likeliest_words(matrix: ParityCheckMatrix, overlaps: Floats, effort: float) -> csr_array:
    """Words and near-words whose symbols have, for some scalar multiple, a large product of `Law.overlaps`."""
    words = new_collection(_MOST_WORDS if matrix.field.is_prime else min(_MOST_WORDS, _MOST_MULTIPLES // matrix.q))
    steps = int(effort * np.clip(_LIKELIEST_STEPS_AN_ENTRY * matrix.edges, *_LIKELIEST_STEP_RANGE))
    if is_short(matrix):
        search_information_sets(matrix, 2 * SPREAD, steps // 4, words)
    graph = channel_graph(matrix)
    limits, values = channel_limits(graph, overlaps)
    for rules in (limits, limits._replace(spare=1, branchings=2)):
        _deepen(graph, rules, values, steps // 2, words, lambda: 100 * limits.hop)
    return as_rows(words, matrix.length)


def words_through(graph: ClusterGraph, columns: Integers32, overlaps: Floats, bound: float) -> csr_array:
    """A quick look for the words and near-words that have one of these columns, and cost at most `bound`."""
    words, (limits, values) = new_collection(_MOST_LOCAL_WORDS), channel_limits(graph, overlaps)
    starts, entries = graph.matrix.column_starts, graph.matrix.column_entries
    roots = np.concatenate([entries[starts[column] : starts[column + 1]] for column in columns])
    steps = int(np.clip(_LOCAL_STEPS_A_CHECK_PAIR * (graph.matrix.row_starts.size - 1) ** 2, *_LOCAL_STEP_RANGE))
    for branchings, spare in ((0, 0), (1, 1), (2, 0), (3, 1)):
        cost = spare * (OPEN_CHECK_COST + LONE_CYCLE_COST * (branchings < 2))
        rules = limits._replace(bound=bound - cost, branchings=branchings, spare=spare, is_local=True)
        grow_clusters(graph, rules, roots, values, steps, words, stop_flag())
    raise_if_stopped()
    return as_rows(words, graph.degrees.size)


def word_overlaps(matrix: ParityCheckMatrix, words: csr_array, overlaps: Floats) -> Floats:
    """For each word and each multiple 1 to q - 1 of it, the Bhattacharyya bound on mistaking it for the zero word."""
    sent, logs = ~np.isin(words.indices, matrix.punctured), np.log(np.maximum(overlaps, 1e-300))
    owners = np.repeat(np.arange(words.shape[0]), np.diff(words.indptr))
    histograms = np.bincount(owners * matrix.q + words.data, sent, words.shape[0] * matrix.q).reshape(-1, matrix.q)
    return np.exp(histograms @ logs[matrix.field.products[:, 1:]])


def _deepen(
    graph: ClusterGraph,
    limits: ClusterLimits,
    values: Integers32,
    steps: int,
    words: Collection,
    highest: Callable[[], float],
    watch: Watch | None = None,
) -> None:
    """From the `limits`' number of branchings on, raise the bound for as long as a pass visits enough of the roots.

    Each number may take half of the steps that are left. It starts where the one before found its first word.
    """
    entries = np.random.default_rng(0).permutation(graph.matrix.columns.size).astype(np.int32)
    entries = entries[graph.degrees[graph.matrix.columns[entries]] <= limits.most_degree]
    is_low, lowest, budget = graph.degrees[graph.matrix.columns[entries]] <= 2, None, max(steps, 1)
    for branchings in _BRANCHINGS[_BRANCHINGS.index(limits.branchings) :]:
        has_splits = graph.matrix.field.q > 2 and branchings <= 2 and not limits.spare
        roots = entries[is_low] if branchings == 0 else entries if has_splits else entries[~is_low]
        bound, share = min(lowest or limits.bound, highest()), steps // 2
        steps -= share
        while roots.size:
            known, rules = words.size[0], limits._replace(bound=float(bound), branchings=branchings, splits=has_splits)
            finished, spent = grow_clusters(graph, rules, roots, values, share // 2, words, stop_flag())
            raise_if_stopped()
            share -= spent
            if watch:
                watch(1 - (steps + share) / budget)
            lowest = lowest or (bound if words.size[0] > known else None)
            if finished < _LEAST_COVERAGE * roots.size or bound >= highest():
                break
            bound = min(bound + max(limits.hop, bound // 8), highest())
        steps += share
