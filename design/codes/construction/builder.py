"""The steps of a lifting, on the graph that they share."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from design.algebra.elimination import inverses
from design.codes.construction import growth
from design.codes.construction.encoder import Encoder
from design.codes.construction.positions import message_first_encoder
from design.codes.construction.tanner import Tanner, column_cost, new_ball
from design.codes.matrix import ParityCheckMatrix
from design.runtime.parallel import raise_if_stopped, report_share
from search_spaces.accumulators import find_accumulator
from search_spaces.arrays import Integers, Integers32
from search_spaces.protograph import Protograph
from search_spaces.splitmix import new_state

_BUDGETS = {2: 12_000, 3: 8_000, 4: 3_000}
_HIGH_DEGREE_BUDGET = 600
_STRIDE = 2_000
_SHIFT_WORK, _LABEL_WORK = 4, 1 / 4  # for each edge, where placing it is 1


@dataclass(frozen=True)
class Shape:
    """Each protograph column becomes `blocks` circulants of size `circulant`."""

    blocks: int
    circulant: int

    @property
    def factor(self) -> int:
        return self.blocks * self.circulant


def lifted_columns(columns: tuple[int, ...], factor: int) -> Integers:
    return (np.array(sorted(columns), np.int64)[:, None] * factor + np.arange(factor)).ravel()


def _flat(array: NDArray[Any]) -> Integers32:
    return array.astype(np.int32).ravel()


class Builder:
    """A lifting under way. It begins with no edge placed, and with random labels."""

    def __init__(self, protograph: Protograph, p: int, shape: Shape, seed: int) -> None:
        base = np.array(protograph.base)
        self.protograph, self.ring, self.state = protograph, find_accumulator(protograph), new_state(seed)
        cells = np.repeat(np.arange(base.size), base.ravel())
        rows, columns = np.divmod(cells, protograph.columns)
        parallel = np.arange(cells.size) - np.searchsorted(cells, cells)
        blocks = np.arange(shape.blocks)
        edges = cells.size * shape.blocks
        self.graph = Tanner(
            blocks=shape.blocks,
            size=shape.circulant,
            type_rows=_flat(rows),
            type_columns=_flat(columns),
            row_starts=_flat(np.r_[0, np.cumsum(base.sum(1))]),
            column_starts=_flat(np.r_[0, np.cumsum(base.sum(0))]),
            column_types=_flat(np.argsort(columns, kind="stable")),
            costs=column_cost(base.sum(0)),
            sockets=_flat((blocks + parallel[:, None]) % shape.blocks),
            owners=_flat((blocks - parallel[:, None]) % shape.blocks),
            shifts=np.zeros(edges, np.int32),
            labels=_flat(np.random.default_rng(seed).integers(1, p, edges)),
            placed=np.zeros(edges, bool),
            p=p,
            inverses=inverses(p),
        )
        self.balls = (new_ball(protograph.checks * shape.factor), new_ball(protograph.checks * shape.factor))
        self._work_done, self._work_planned = 0.0, math.inf

    def plan(self, placed: list[Any], labelled: list[Any]) -> None:
        """Announce the columns to come, so that the steps can report their share of the work."""
        steps = [(placed, 1 + _SHIFT_WORK * (self.graph.size > 1)), (labelled, _LABEL_WORK)]
        work = sum(self.kinds(j).size * self.budget(j) * weight for columns, weight in steps for j in columns)
        self._work_planned = work * self.graph.blocks

    def _begin_step(self, column: int, work: float) -> None:
        raise_if_stopped()
        report_share(self._work_done / self._work_planned)
        self._work_done += work * self.budget(column)

    def kinds(self, column: int) -> Integers32:
        return self.graph.column_types[self.graph.column_starts[column] : self.graph.column_starts[column + 1]]

    def by_type(self, array: NDArray[Any]) -> NDArray[Any]:
        return array.reshape(-1, self.graph.blocks)

    def _ring_kinds(self) -> list[list[int]]:
        """For each column of the accumulator, the type of edge by which a trip round it enters, and the other."""
        pairs = zip(self.ring.columns, self.ring.rows, strict=True) if self.ring else ()
        return [sorted(self.kinds(j), key=lambda kind: self.graph.type_rows[kind] == row) for j, row in pairs]

    def close_ring(self) -> None:
        """Step one block on each trip round the ring, and one circulant offset after the last block."""
        graph, kinds = self.graph, self._ring_kinds()
        self.by_type(graph.placed)[np.ravel(kinds)] = True
        blocks, closing = np.arange(graph.blocks), kinds[-1][1]
        self.by_type(graph.sockets)[closing] = np.roll(blocks, -1)
        self.by_type(graph.owners)[closing] = np.roll(blocks, 1)
        self.by_type(graph.shifts)[closing, -1] = 1 % graph.size

    def _ring_gain(self) -> int:
        """What a symbol is multiplied by on its way round all the ring's blocks. At 1, the ring is a codeword."""
        graph, p, gain = self.graph, self.graph.p, 1
        for pair in self._ring_kinds():
            for a, b in zip(*self.by_type(graph.labels)[pair].tolist(), strict=True):
                gain = -gain * b * pow(a, -1, p) % p
        return gain

    def make_invertible(self, keep_label: bool = False) -> None:
        """Set the ring's last label so that the ring is no codeword. With `keep_label`, only if it is one."""
        graph, p, gain = self.graph, self.graph.p, self._ring_gain()
        if self.ring is None or (keep_label and pow(gain, graph.size, p) != 1):
            return
        last = (self._ring_kinds()[-1][1] + 1) * graph.blocks - 1
        rest = gain * pow(int(graph.labels[last]), -1, p)
        graph.labels[last] = max(range(1, p), key=lambda label: pow(rest * label, graph.size, p) != 1)

    def budget(self, column: int) -> int:
        return _BUDGETS.get(self.protograph.column_degrees[column], _HIGH_DEGREE_BUDGET)

    def place(self, column: int, careful: bool) -> None:
        graph, kinds, budget = self.graph._replace(size=1), self.kinds(column), self.budget(column)
        growth.shuffle(graph, kinds, self.state)
        if not careful:
            self.by_type(graph.placed)[kinds] = True
            return
        scores = np.zeros((graph.blocks, kinds.size), np.int32)
        for start in range(0, graph.blocks, _STRIDE):
            self._begin_step(column, (some := scores[start : start + _STRIDE]).size)
            growth.grow(graph, self.balls[0], kinds, start, budget, self.state, some)
        target = int(np.quantile(scores[graph.blocks // 2 :].min(axis=1), 0.3, method="lower"))
        weak = np.argwhere(scores < target)
        for block, k in weak[np.argsort(scores[tuple(weak.T)], kind="stable")][:200]:
            growth.rewire(graph, self.balls[0], int(kinds[k]), int(block), target, budget, self.state)

    def shift(self, columns: list[Any]) -> None:
        """The second lifting: place the same edges again, now choosing their circulants."""
        graph = self.graph
        self.by_type(graph.placed)[np.isin(graph.type_columns, columns)] = False
        for column in columns:
            self._begin_step(column, _SHIFT_WORK * self.kinds(column).size * graph.blocks)
            growth.choose_shifts(graph, self.balls[0], self.kinds(column), 4 * self.budget(column), self.state)

    def label(self, column: int) -> None:
        """Scaling a column changes no cycle, so its first edge keeps its label."""
        edges = self.by_type(np.arange(self.graph.labels.size))[self.kinds(column)[1:]].T.ravel()
        for start in range(0, edges.size, _STRIDE):
            self._begin_step(column, _LABEL_WORK * (some := edges[start : start + _STRIDE]).size)
            growth.relabel(self.graph, *self.balls, some, self.budget(column) // 8, self.state)

    def edges_of(self, columns: Integers) -> Integers:
        """The edges that these columns of the matrix are made from."""
        kinds, blocks = np.divmod(columns // self.graph.size, self.graph.blocks)
        return np.unique(
            np.concatenate([self.kinds(j) * self.graph.blocks + b for j, b in zip(kinds, blocks, strict=True)])
        )

    def is_movable(self, edge: int) -> bool:
        """The accumulator must stay one ring."""
        return self.ring is None or self.graph.type_columns[edge // self.graph.blocks] not in self.ring.columns

    def move(self, edge: int) -> None:
        """Give an edge another check of its type, or another shift, that closes no cheaper cycle than it must."""
        kind, block = divmod(edge, self.graph.blocks)
        growth.move(self.graph, self.balls[0], kind, block, self.budget(self.graph.type_columns[kind]), self.state)

    def _edge_arrays(self) -> tuple[Integers32, ...]:
        return self.graph.labels, self.graph.shifts, self.graph.sockets, self.graph.owners

    def copy_of_edges(self) -> Integers32:
        return np.array(self._edge_arrays())

    def restore(self, saved: Integers32) -> None:
        for array, values in zip(self._edge_arrays(), saved, strict=True):
            array[:] = values

    def columns_changed_since(self, saved: Integers32) -> Integers32:
        """One column of the matrix for each block that has a changed label, shift or socket."""
        graph = self.graph
        kinds, blocks = np.divmod(np.flatnonzero((self.copy_of_edges() != saved)[:3].any(axis=0)), graph.blocks)
        return np.unique(graph.type_columns[kinds] * graph.blocks + blocks) * graph.size

    def matrix(self) -> ParityCheckMatrix:
        graph = self.graph
        kinds, blocks = np.divmod(np.arange(graph.labels.size), graph.blocks)
        offsets = np.arange(graph.size)
        rows = (graph.type_rows[kinds] * graph.blocks + graph.sockets)[:, None] * graph.size + offsets
        columns = (graph.type_columns[kinds] * graph.blocks + blocks)[:, None] * graph.size
        columns = columns + (offsets + graph.shifts[:, None]) % graph.size
        factor = graph.blocks * graph.size
        shape = (self.protograph.checks * factor, self.protograph.columns * factor)
        matrix = ParityCheckMatrix.from_entries(graph.p, shape, rows, columns, np.repeat(graph.labels, graph.size))
        return replace(matrix, circulant=graph.size).with_punctured(lifted_columns(self.protograph.punctured, factor))

    def finished(self) -> ParityCheckMatrix:
        """The matrix, with its information positions if it has an accumulator."""
        matrix, ring = self.matrix(), self.ring
        if ring is None:
            return matrix
        parity = lifted_columns(ring.columns + ring.leaves, matrix.length // self.protograph.columns)
        return matrix.with_information((message_first_encoder(matrix) or Encoder(matrix, parity)).information)
