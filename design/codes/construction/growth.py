"""Progressive edge growth (Hu, Eleftheriou and Arnold, 2005) and label choice on a `Tanner` graph.

Edges that are not placed yet hold sockets too, and every change is a swap of two sockets. So the graph has
the protograph's degrees and no double edge at every step.
"""

import numpy as np

from design.algebra.arithmetic import cancelling, negative
from design.codes.construction.tanner import FAR, Ball, Tanner, check_of, explore, remoteness
from design.runtime.jit import kernel, subroutine
from search_spaces.arrays import Integers, Integers32
from search_spaces.splitmix import State, below, uniform

_SHIFT_TRIES = 24
_REPAIR_TRIES = 40
_MOVE_TRIES = 12


@subroutine
def _can_take(graph: Tanner, kind: int, block: int, socket: int) -> bool:
    """False if a parallel edge of the same column already holds the socket."""
    column = graph.type_columns[kind]
    for k in range(graph.column_starts[column], graph.column_starts[column + 1]):
        other = graph.column_types[k]
        parallel = other != kind and graph.type_rows[other] == graph.type_rows[kind]
        if parallel and graph.sockets[other * graph.blocks + block] == socket:
            return False
    return True


@subroutine
def _can_swap(graph: Tanner, kind: int, first: int, second: int) -> bool:
    start = kind * graph.blocks
    return _can_take(graph, kind, first, graph.sockets[start + second]) and _can_take(
        graph, kind, second, graph.sockets[start + first]
    )


@subroutine
def _swap(graph: Tanner, kind: int, first: int, second: int) -> None:
    start = kind * graph.blocks
    a, b = graph.sockets[start + first], graph.sockets[start + second]
    graph.sockets[start + first], graph.sockets[start + second] = b, a
    graph.owners[start + b], graph.owners[start + a] = first, second


@subroutine
def _farthest(graph: Tanner, ball: Ball, kind: int, block: int, start: int, enough: int, state: State) -> int:
    """The block from `start` on whose socket is most remote, or the first found to be remote enough."""
    count = graph.blocks - start
    best, chosen, turn = -1, block, below(state, count)
    for k in range(count):
        other = start + (k + turn) % count
        score = remoteness(ball, check_of(graph, kind, other, 0))
        if score > best and _can_swap(graph, kind, block, other):
            best, chosen = score, other
            if score >= enough:
                break
    return chosen


@subroutine
def _score(graph: Tanner, ball: Ball, kind: int, block: int, budget: int) -> int:
    explore(graph, ball, kind * graph.blocks + block, budget, from_column=True, with_gains=False)
    return remoteness(ball, check_of(graph, kind, block, 0))


@subroutine
def _choose_shift(graph: Tanner, ball: Ball, kind: int, block: int, budget: int, banned: int, state: State) -> None:
    """Try the most remote shifts. Placing one places all its copies, which may close a shorter cycle."""
    edge = kind * graph.blocks + block
    explore(graph, ball, edge, budget, from_column=True, with_gains=False)
    hopes = np.empty(graph.size)
    for shift in range(graph.size):
        graph.shifts[edge] = shift
        hopes[shift] = remoteness(ball, check_of(graph, kind, block, 0)) + uniform(state)
    if banned >= 0:
        hopes[banned] = -1
    graph.placed[edge] = True
    best, chosen = -1, 0
    for _ in range(_SHIFT_TRIES):
        shift = 0
        for other in range(graph.size):
            shift = other if hopes[other] > hopes[shift] else shift
        if int(hopes[shift]) <= best:
            break
        graph.shifts[edge], hopes[shift] = shift, -1
        score = _score(graph, ball, kind, block, budget)
        if score > best:
            best, chosen = score, shift
    graph.shifts[edge] = chosen


@kernel
def shuffle(graph: Tanner, kinds: Integers32, state: State) -> None:
    """Give these types random sockets."""
    for kind in kinds:
        for block in range(graph.blocks):
            other = block + below(state, graph.blocks - block)
            if _can_swap(graph, kind, block, other):
                _swap(graph, kind, block, other)


@kernel
def grow(
    graph: Tanner, ball: Ball, kinds: Integers32, start: int, budget: int, state: State, scores: Integers32
) -> None:
    """Place one column's edges in the blocks from `start` on, one row of `scores` for each."""
    for block in range(start, start + scores.shape[0]):
        for k in range(kinds.size):
            kind = kinds[k]
            explore(graph, ball, kind * graph.blocks + block, budget, from_column=True, with_gains=False)
            _swap(graph, kind, block, _farthest(graph, ball, kind, block, block, FAR, state))
            graph.placed[kind * graph.blocks + block] = True
            scores[block - start, k] = remoteness(ball, check_of(graph, kind, block, 0))


@kernel
def choose_shifts(graph: Tanner, ball: Ball, kinds: Integers32, budget: int, state: State) -> None:
    """Place one column's edges on the sockets that they hold, choosing their circulants."""
    for block in range(graph.blocks):
        for kind in kinds:
            _choose_shift(graph, ball, kind, block, budget, -1, state)


@kernel
def score_edges(graph: Tanner, ball: Ball, edges: Integers, budget: int) -> Integers:
    """The `remoteness` of each placed edge."""
    scores = np.empty(edges.size, np.int64)
    for k in range(edges.size):
        scores[k] = _score(graph, ball, edges[k] // graph.blocks, edges[k] % graph.blocks, budget)
    return scores


@kernel
def rewire(graph: Tanner, ball: Ball, kind: int, block: int, target: int, budget: int, state: State) -> None:
    """The last edges have few sockets to choose from: trade a bad one with an edge placed earlier."""
    for _ in range(_REPAIR_TRIES):
        score = _score(graph, ball, kind, block, budget)
        if score >= target:
            break
        other = _farthest(graph, ball, kind, block, 0, max(score + 1, target - below(state, 3)), state)
        _swap(graph, kind, block, other)
        if _score(graph, ball, kind, other, budget) <= score or _score(graph, ball, kind, block, budget) <= score:
            _swap(graph, kind, block, other)


@kernel
def move(graph: Tanner, ball: Ball, kind: int, block: int, budget: int, state: State) -> None:
    """Take another shift or, in a plain lifting, trade sockets with the best of a few remote edges."""
    edge = kind * graph.blocks + block
    if graph.size > 1:
        graph.placed[edge] = False
        _choose_shift(graph, ball, kind, block, 4 * budget, graph.shifts[edge], state)
        return
    best, chosen = -1, block
    for _ in range(_MOVE_TRIES):
        enough = _score(graph, ball, kind, block, budget) - below(state, 2)
        other = _farthest(graph, ball, kind, block, 0, enough, state)
        _swap(graph, kind, block, other)
        score = min(_score(graph, ball, kind, other, budget), _score(graph, ball, kind, block, budget))
        _swap(graph, kind, block, other)
        if other != block and score > best:
            best, chosen = score, other
    _swap(graph, kind, block, chosen)


@kernel
def relabel(graph: Tanner, here: Ball, there: Ball, edges: Integers, budget: int, state: State) -> None:
    """Give each edge the label that leaves the fewest short cycles through it able to carry a codeword.

    Searches from its two ends meet on those cycles, and each cycle rules out the one label that would make its
    submatrix singular. This is the full-rank condition of Poulliat, Fossorier and Declercq (2008).
    """
    field, q = graph.field, graph.field.q
    penalties = np.empty(q)
    for edge in edges:
        explore(graph, here, edge, budget, from_column=True, with_gains=True)
        explore(graph, there, edge, budget, from_column=False, with_gains=True)
        penalties[:] = 0
        for position in range(there.found[0]):
            check = there.reached[position]
            if here.stamps[check] == here.search[0]:
                label = cancelling(field, here.gains[check], there.gains[check])
                weight = 0.3 ** min(here.distances[check] + there.distances[check], 500)
                penalties[label] += weight
                penalties[negative(field, label)] += weight / 30  # twice round is a codeword of a double cover
        turn = below(state, q - 1)
        best = 1 + turn
        for k in range(q - 1):
            label = 1 + (k + turn) % (q - 1)
            best = label if penalties[label] < penalties[best] else best
        graph.labels[edge] = best
