"""The search for light words in a sparse matrix of any length, by growing connected clusters of columns.

A check is open while the cluster's symbols do not sum to zero on it. The search takes the newest open check,
and tries each of its other columns with the value that closes it, until no check is open (after Dumer, Kovalev
and Pryadko, 2014). Columns of degree 2 only move an open check along, and are cheap to follow. A branching
opens more checks than it closes: it is a column of higher degree, or a value that leaves the check open.
Branchings are limited in number, and must come early. A word is reached from every edge that it has, so nearly
every word has some edge from which they do.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from design.algebra.arithmetic import cancelling, negative, plus, times
from design.algebra.elimination import Sparse
from design.codes.analysis.words.collection import Collection, keep
from design.codes.matrix import ParityCheckMatrix
from design.codes.sparse import sparse_form
from design.runtime.jit import inline, kernel
from search_spaces.arrays import Flags, Floats, Integers32

_DEAD_END, _ALL_TRIED = -1, -2
_DEEPEST = 400
_PAIRS_A_STEP = 16
_MOST_OPEN = 48
_EARLY = 0.75
_FAR = 255
_MOST_TABLED_CHECKS = 8192


class ClusterGraph(NamedTuple):
    """`by_degree` lists each row's entries, those of the lowest column degree first. `free` marks costless columns.

    `distances[a, b]` counts the degree-2 columns on the shortest path between two checks. `distances[a, a]` is twice
    the count up to and with a degree-1 column, which can end a path. A matrix with many checks has no such table.
    """

    matrix: Sparse
    degrees: Integers32
    by_degree: Integers32
    free: Flags
    distances: NDArray[np.uint8]


class ClusterLimits(NamedTuple):
    """A symbol x adds `costs[x]` to a word, up to `bound`. `hop` is the cost to assume for a symbol not yet chosen.

    `spare` is 1 to collect near-words too, which leave one check open, and otherwise 0. `splits` allows the branchings
    that leave a check open. A search that `is_local` has few roots, and cannot leave any word to another root.
    Columns of more than `most_degree` are left out.
    """

    costs: Floats
    hop: float
    bound: float
    branchings: int
    spare: int
    splits: bool
    is_local: bool
    most_degree: int


class _Cluster(NamedTuple):
    """Index d describes the cluster of the first d + 1 `columns`; `place` and `shift` say what to try next on it."""

    columns: Integers32
    values: Integers32
    opened: Integers32
    open_counts: Integers32
    costs: Floats
    branchings: Integers32
    place: Integers32
    shift: Integers32
    used: Flags
    syndrome: Integers32


def cluster_graph(matrix: ParityCheckMatrix, free: Flags, distances: NDArray[np.uint8] | None = None) -> ClusterGraph:
    """`distances` may come from a matrix that differs in a few entries."""
    degrees = matrix.column_degrees.astype(np.int32)
    by_degree = np.lexsort((degrees[matrix.columns], matrix.rows)).astype(np.int32)
    return ClusterGraph(
        sparse_form(matrix), degrees, by_degree, free, _distances(matrix) if distances is None else distances
    )


def _distances(matrix: ParityCheckMatrix) -> NDArray[np.uint8]:
    if matrix.checks > _MOST_TABLED_CHECKS:
        return np.zeros((0, 0), np.uint8)
    degrees = matrix.column_degrees
    links = matrix.to_sparse()[:, np.flatnonzero(degrees == 2)]
    neighbours = csr_array(links @ links.T)
    table = np.full((matrix.checks, matrix.checks), _FAR, np.uint8)
    _breadth_first(neighbours.indptr.astype(np.int32), neighbours.indices.astype(np.int32), table)
    to_end = table[:, matrix.rows[degrees[matrix.columns] == 1]].min(axis=1, initial=_FAR)
    np.fill_diagonal(table, np.minimum(2 * (to_end.astype(int) + 1), _FAR))
    return table


@kernel
def _breadth_first(starts: Integers32, neighbours: Integers32, table: NDArray[np.uint8]) -> None:
    queue = np.empty(table.shape[0], np.int32)
    for source in range(table.shape[0]):
        row = table[source]
        row[source], queue[0] = 0, source
        head, tail = 0, 1
        while head < tail and row[queue[head]] < _FAR - 1:
            check = queue[head]
            head += 1
            for k in range(starts[check], starts[check + 1]):
                if row[neighbours[k]] == _FAR:
                    row[neighbours[k]], queue[tail] = row[check] + 1, neighbours[k]
                    tail += 1


@inline
def _add(graph: ClusterGraph, cluster: _Cluster, column: int, value: int) -> None:
    """Add a symbol to the syndrome. Adding its negative takes the column out again."""
    matrix = graph.matrix
    cluster.used[column] = not cluster.used[column]
    for k in range(matrix.column_starts[column], matrix.column_starts[column + 1]):
        entry = matrix.column_entries[k]
        row, term = matrix.rows[entry], times(matrix.field, value, matrix.labels[entry])
        cluster.syndrome[row] = plus(matrix.field, term, cluster.syndrome[row])


@inline
def _list_open(graph: ClusterGraph, cluster: _Cluster, depth: int, entry: int) -> int:
    """The earlier open checks, then those of the new column. Its own entry's comes last for a root, else first."""
    matrix, count = graph.matrix, 0
    start, degree = matrix.column_starts[matrix.columns[entry]], graph.degrees[matrix.columns[entry]]
    own = matrix.rows[entry]
    for k in range(cluster.open_counts[depth - 1] if depth else 0):
        check = cluster.opened[depth - 1, k]
        if cluster.syndrome[check]:
            cluster.opened[depth, count] = check
            count += 1
    earlier = count
    for k in range(start, start + degree):
        check = matrix.rows[matrix.column_entries[k]]
        is_new = check != own and cluster.syndrome[check] != 0
        for index in range(earlier):
            is_new &= cluster.opened[depth, index] != check
        if is_new and count < _MOST_OPEN:
            cluster.opened[depth, count] = check
            count += 1
    if depth == 0 and count < _MOST_OPEN:
        cluster.opened[depth, count] = own
        count += 1
    return count


@inline
def _hops_to_close(graph: ClusterGraph, cluster: _Cluster, depth: int, count: int, spare: int) -> float:
    """At least this many columns are needed without a branching: half of each open check's way to another."""
    if graph.distances.size == 0:
        return (count - spare) / 2
    total = longest = 0
    for a in range(count):
        nearest = _FAR
        for b in range(count):
            nearest = min(nearest, graph.distances[cluster.opened[depth, a], cluster.opened[depth, b]])
        total, longest = total + nearest, max(longest, nearest)
    return (total - spare * (count % 2) * longest) / 2


@inline
def _may_branch(limits: ClusterLimits, cost: float, branchings: int) -> bool:
    latest = _EARLY * limits.bound * (branchings + 1) / (limits.branchings + 1)
    return branchings < limits.branchings and cost - branchings * limits.hop <= latest


@inline
def _extend(
    graph: ClusterGraph, limits: ClusterLimits, cluster: _Cluster, depth: int, entry: int, value: int, branches: bool
) -> int:
    """Make this symbol the cluster's at `depth`, and return the checks left open, or else `_DEAD_END`."""
    column = graph.matrix.columns[entry]
    cost = (cluster.costs[depth - 1] if depth else 0.0) + (0.0 if graph.free[column] else limits.costs[value])
    is_ordered = limits.branchings == limits.spare == 0 and not limits.is_local  # each word from its first column
    is_repeat = is_ordered and depth > 0 and column < cluster.columns[0]
    if cost > limits.bound or cluster.used[column] or is_repeat or depth == _DEEPEST:
        return _DEAD_END
    _add(graph, cluster, column, value)
    branchings = (cluster.branchings[depth - 1] if depth else 0) + branches
    count = _list_open(graph, cluster, depth, entry)
    is_hopeless = count == _MOST_OPEN
    if not _may_branch(limits, cost, branchings):
        hops = (limits.bound - cost) / limits.hop
        is_hopeless = (
            is_hopeless or count > 2 * hops + 1 or _hops_to_close(graph, cluster, depth, count, limits.spare) > hops
        )
    if is_hopeless:
        _add(graph, cluster, column, negative(graph.matrix.field, value))
        return _DEAD_END
    cluster.columns[depth], cluster.values[depth], cluster.open_counts[depth] = column, value, count
    cluster.costs[depth], cluster.branchings[depth] = cost, branchings
    cluster.place[depth], cluster.shift[depth] = 0, 0
    return count


@inline
def _turn_round(limits: ClusterLimits, cluster: _Cluster, depth: int) -> int:
    """A local search for near-words may leave this end of a path open, and go on from the other, as a branching."""
    is_path = cluster.open_counts[depth] == 2 and cluster.branchings[depth] == 0
    if not (limits.is_local and limits.spare and is_path and _may_branch(limits, cluster.costs[depth], 0)):
        return _ALL_TRIED
    cluster.opened[depth, 0], cluster.opened[depth, 1] = cluster.opened[depth, 1], cluster.opened[depth, 0]
    cluster.place[depth], cluster.branchings[depth] = 0, 1
    return _DEAD_END


@inline
def _try_next(graph: ClusterGraph, limits: ClusterLimits, cluster: _Cluster, depth: int) -> int:
    """As `_extend`, for the next symbol on the newest open check, unless it returns `_ALL_TRIED`.

    Only a root of high degree is joined by others, since each word that has one is found from it.
    """
    matrix, field = graph.matrix, graph.matrix.field
    if cluster.open_counts[depth] <= limits.spare * (depth > 0):
        return _ALL_TRIED
    check = cluster.opened[depth, cluster.open_counts[depth] - 1]
    position, shift = matrix.row_starts[check] + cluster.place[depth], cluster.shift[depth]
    if position == matrix.row_starts[check + 1]:
        return _turn_round(limits, cluster, depth)
    entry = graph.by_degree[position]
    is_high = graph.degrees[matrix.columns[entry]] > 2
    may_branch = _may_branch(limits, cluster.costs[depth], cluster.branchings[depth])
    is_allowed = may_branch and graph.degrees[matrix.columns[entry]] <= limits.most_degree
    if is_high and not (is_allowed and (limits.is_local or graph.degrees[cluster.columns[0]] > 2)):
        return _turn_round(limits, cluster, depth)
    if may_branch and limits.splits and not is_high and shift + 1 < field.q:
        cluster.shift[depth] += 1
    else:
        cluster.place[depth], cluster.shift[depth] = cluster.place[depth] + 1, 0
    value = plus(field, cancelling(field, cluster.syndrome[check], matrix.labels[entry]), shift)
    return _extend(graph, limits, cluster, depth + 1, entry, value, is_high or shift > 0) if value else _DEAD_END


@inline
def _grow(
    graph: ClusterGraph,
    limits: ClusterLimits,
    cluster: _Cluster,
    root: int,
    value: int,
    allowance: int,
    words: Collection,
    stop: Flags,
) -> int:
    """Search depth first from one root. Returns the steps taken, which reach `allowance` if it did not finish."""
    matrix, steps = graph.matrix, 1
    is_high = graph.degrees[matrix.columns[root]] > 2
    depth = -1 if _extend(graph, limits, cluster, 0, root, value, is_high) == _DEAD_END else 0
    while depth >= 0 and steps < allowance:
        steps += 1 + cluster.open_counts[depth] ** 2 // _PAIRS_A_STEP
        outcome = _try_next(graph, limits, cluster, depth)
        if outcome == _ALL_TRIED:
            _add(graph, cluster, cluster.columns[depth], negative(matrix.field, cluster.values[depth]))
            depth -= 1
        elif outcome != _DEAD_END:
            depth += 1
        is_full = 0 <= outcome <= limits.spare and not keep(
            words, matrix.field, cluster.columns, cluster.values, depth + 1
        )
        if is_full or stop[0]:
            return allowance
    return steps


@kernel
def grow_clusters(
    graph: ClusterGraph,
    limits: ClusterLimits,
    roots: Integers32,
    values: Integers32,
    allowance: int,
    words: Collection,
    stop: Flags,
) -> tuple[int, int]:
    """Collect the words that grow from each entry in `roots` with each of the `values`.

    Returns how many roots were finished, and the steps taken, at most `allowance`. A step tries one symbol, and
    counts for more while many checks are open.
    """
    matrix = graph.matrix
    cluster = _Cluster(
        columns=np.zeros(_DEEPEST, np.int32),
        values=np.zeros(_DEEPEST, np.int32),
        opened=np.zeros((_DEEPEST, _MOST_OPEN), np.int32),
        open_counts=np.zeros(_DEEPEST, np.int32),
        costs=np.zeros(_DEEPEST),
        branchings=np.zeros(_DEEPEST, np.int32),
        place=np.zeros(_DEEPEST, np.int32),
        shift=np.zeros(_DEEPEST, np.int32),
        used=np.zeros(graph.degrees.size, np.bool_),
        syndrome=np.zeros(matrix.row_starts.size - 1, np.int32),
    )
    steps = 0
    for index in range(roots.size * values.size):
        finished, value = index // values.size, values[index % values.size]
        steps += _grow(graph, limits, cluster, roots[finished], value, allowance - steps, words, stop)
        if steps >= allowance:
            return finished, allowance
    return roots.size, steps
