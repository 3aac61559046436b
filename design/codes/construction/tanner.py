"""A lifted Tanner graph under construction, and distances in it.

Each protograph edge (a type) is copied `blocks` times; copy f of type t is edge `t * blocks + f`. It joins
block f of its column to block `sockets[edge]` of its check by a circulant of size `size`, which is 1 for
a plain lifting. A lifted check has the number `(row * blocks + block) * size + offset`.
"""

from typing import NamedTuple

import numpy as np

from design.algebra.arithmetic import cancelling, times
from design.algebra.field import Field
from design.runtime.jit import inline, subroutine
from search_spaces.arrays import Flags, Integers, Integers32

FAR = 4096
_BUCKETS = 8


class Tanner(NamedTuple):
    """Types are in row order. `owners` inverts `sockets`. `costs[column]` is what a cycle pays to pass it.

    A search goes on only from checks that are nearer than the `horizon`, and reaches none beyond the `radius`.
    """

    blocks: int
    size: int
    type_rows: Integers32
    type_columns: Integers32
    row_starts: Integers32
    column_starts: Integers32
    column_types: Integers32
    costs: Integers32
    sockets: Integers32
    owners: Integers32
    shifts: Integers32
    labels: Integers32
    placed: Flags
    field: Field
    horizon: int = FAR - _BUCKETS
    radius: int = FAR


class Ball(NamedTuple):
    """What the latest search reached. Where `stamps[check] == search[0]`, `distances` and `gains` are valid.

    A gain is what the path adds to that check when the starting symbol is 1 and every check before it is
    satisfied. `near` is stamped on checks that would close a 4-cycle. `reached[:found[0]]` lists the checks.
    `queues` and `lengths` are the buckets of Dial's form of Dijkstra's search.
    """

    search: Integers
    found: Integers
    stamps: Integers32
    near: Integers32
    distances: Integers32
    gains: Integers32
    reached: Integers32
    queues: Integers32
    lengths: Integers


def column_cost(degrees: Integers) -> Integers32:
    """Cycles through low-degree columns get little outside help (Tian et al., 2004), so they count as shorter."""
    return np.minimum(np.array([1, 1, 1, 3, 4, 5, 5, 6])[np.minimum(degrees, 7)], _BUCKETS - 1).astype(np.int32)


def new_ball(checks: int) -> Ball:
    stamps, near, distances, gains, reached = np.zeros((5, checks), np.int32)
    return Ball(
        search=np.zeros(1, np.int64),
        found=np.zeros(1, np.int64),
        stamps=stamps,
        near=near,
        distances=distances,
        gains=gains,
        reached=reached,
        queues=np.zeros((_BUCKETS, checks), np.int32),
        lengths=np.zeros(_BUCKETS, np.int64),
    )


@inline
def check_of(graph: Tanner, kind: int, block: int, offset: int) -> int:
    """The check that copy `offset` of an edge reaches."""
    edge = kind * graph.blocks + block
    offset -= graph.shifts[edge]
    return (
        (graph.type_rows[kind] * graph.blocks + graph.sockets[edge]) * graph.size
        + offset
        + (graph.size if offset < 0 else 0)
    )


@inline
def neighbour(graph: Tanner, kind: int, check: int) -> tuple[int, int]:
    """The block and the copy of the column that an edge of this type joins to a check."""
    block_row, offset = divmod(np.int64(check), graph.size)
    block = graph.owners[kind * graph.blocks + block_row % graph.blocks]
    copy = offset + graph.shifts[kind * graph.blocks + block]
    return int(block), int(copy - (graph.size if copy >= graph.size else 0))


@inline
def _reach(ball: Ball, check: int, distance: int, gain: int) -> None:
    if ball.stamps[check] != ball.search[0]:
        ball.stamps[check], ball.reached[ball.found[0]] = ball.search[0], check
        ball.found[0] += 1
    elif ball.distances[check] <= distance:
        return
    ball.distances[check], ball.gains[check] = distance, gain
    bucket = distance % _BUCKETS
    ball.queues[bucket, ball.lengths[bucket]] = check
    ball.lengths[bucket] += 1


@subroutine
def explore(graph: Tanner, ball: Ball, edge: int, budget: int, from_column: bool, with_gains: bool) -> None:
    """Dijkstra's search from one end of an edge, not through its column, for about `budget` steps."""
    blocks, size, field = graph.blocks, graph.size, graph.field
    own_kind, own_block = divmod(edge, blocks)
    own_column = graph.type_columns[own_kind]
    ball.search[0] += 1
    ball.found[0] = 0
    ball.lengths[:] = 0
    for k in range(graph.column_starts[own_column], graph.column_starts[own_column + 1]):
        kind = graph.column_types[k]
        if graph.placed[kind * blocks + own_block] and (kind != own_kind) == from_column:
            gain = graph.labels[kind * blocks + own_block] if from_column else 1
            _reach(ball, check_of(graph, kind, own_block, 0), 0, gain)
    distance = idle = 0
    while idle < _BUCKETS and distance < graph.horizon:
        bucket = distance % _BUCKETS
        idle = 0 if ball.lengths[bucket] else idle + 1
        position = 0
        while position < ball.lengths[bucket]:  # a column of no cost lengthens it
            check, position = ball.queues[bucket, position], position + 1
            if budget <= 0 and distance > 0:
                return
            if ball.distances[check] != distance:
                continue
            block_row, offset = divmod(np.int64(check), size)
            row, socket = divmod(block_row, blocks)
            for kind in range(graph.row_starts[row], graph.row_starts[row + 1]):
                block, column = graph.owners[kind * blocks + socket], graph.type_columns[kind]
                entry = kind * blocks + block
                if not graph.placed[entry] or distance + graph.costs[column] > graph.radius:
                    continue
                copy = offset + graph.shifts[entry]
                copy -= size if copy >= size else 0
                if column == own_column and block == own_block and copy == 0:
                    continue
                symbol = cancelling(field, ball.gains[check], graph.labels[entry]) if with_gains else 0
                for k in range(graph.column_starts[column], graph.column_starts[column + 1]):
                    other = graph.column_types[k]
                    if other != kind and graph.placed[other * blocks + block]:
                        target = check_of(graph, other, block, copy)
                        gain = times(field, symbol, graph.labels[other * blocks + block]) if with_gains else 1
                        _reach(ball, target, distance + graph.costs[column], gain)
                        if distance == 0:
                            ball.near[target] = ball.search[0]
                        budget -= 1
        ball.lengths[bucket] = 0
        distance += 1


@inline
def remoteness(ball: Ball, check: int) -> int:
    """The cost of the cheapest cycle that an edge to this check would close; a 4-cycle counts as the worst."""
    if ball.stamps[check] != ball.search[0]:
        return FAR
    if ball.distances[check] == 0 or ball.near[check] == ball.search[0]:
        return ball.distances[check]
    return ball.distances[check] + _BUCKETS
