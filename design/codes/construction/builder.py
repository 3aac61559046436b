"""The steps of a lifting, on the graph that they share."""

import copy
import math
from dataclasses import replace
from typing import Any

import numpy as np

from design.algebra.field import make_field
from design.codes.construction import growth
from design.codes.construction.cutting import cut, eliminated, trimmed
from design.codes.construction.editor import Editor
from design.codes.construction.encoder import Encoder
from design.codes.construction.lifted import Lifted, Shape, lifted_columns, new_graph
from design.codes.construction.nesting import evenly, member, with_parity_in_order
from design.codes.construction.parity import make_parity_invertible
from design.codes.construction.positions import message_first_encoder, with_message_positions
from design.codes.construction.short_cycles import reach_girth
from design.codes.matrix import ParityCheckMatrix
from design.codes.sizes import Size
from design.runtime.parallel import raise_if_stopped, report_share
from search_spaces.accumulators import Accumulator, find_accumulator, find_core
from search_spaces.arrays import Integers
from search_spaces.merging import sending_order
from search_spaces.protograph import Protograph

_STRIDE = 2_000
_SHIFT_WORK, _LABEL_WORK = 4, 1 / 4  # for each edge, where placing it is 1


def is_ring_singular(q: int, circulant: int) -> bool:
    """Whether no labels make a ring invertible, with one label for each circulant."""
    return circulant % (q - 1) == 0


def _opposite(ring: Accumulator, blocks: int) -> tuple[int, int]:
    """The block and the row of the check that lies halfway round the ring from its last column."""
    block, step = divmod(len(ring.rows) * blocks // 2, len(ring.rows))
    return block, ring.rows[step - 1]


def third_edge(ring: Accumulator, blocks: int) -> tuple[int, int]:
    """Where in the base matrix a dual diagonal gets its third edge."""
    return _opposite(ring, blocks)[1], ring.columns[-1]


class Builder(Lifted):
    """A lifting under way. It begins with no edge placed, and with random labels.

    With a `size`, a ring that would be singular becomes the standards' dual diagonal: it closes with no shift and a
    gain of 1, and its last block of columns gets a third edge. `third_edge` is that edge's place in the base matrix.
    """

    def __init__(self, protograph: Protograph, p: int, shape: Shape, seed: int, size: Size | None = None) -> None:
        base, degrees = np.array(protograph.base), np.array(protograph.column_degrees)
        field = make_field(protograph.order(p))
        self.protograph, self.size, self.third_edge = protograph, size, None
        self.ring = ring = find_core(protograph) if size else find_accumulator(protograph)
        if size and ring and is_ring_singular(field.q, shape.circulant):
            self.third_edge = third_edge(ring, shape.blocks)
            base[self.third_edge] += 1
        rows, columns = np.divmod(np.repeat(np.arange(base.size), base.ravel()), protograph.columns)
        graph = new_graph(rows, columns, degrees, len(base), shape, field)
        super().__init__(graph, degrees, protograph.punctured, seed, p)
        self.graph.labels[:] = np.random.default_rng(seed).integers(1, field.q, self.graph.labels.size)
        self._third_kind = -1
        if self.third_edge:
            self._third_kind = np.flatnonzero((rows == self.third_edge[0]) & (columns == self.third_edge[1]))[-1]
        if ring:
            self.fixed = np.isin(rows, ring.rows) & np.isin(columns, ring.columns)
        self._work_done, self._work_planned = 0.0, math.inf

    def plan(self, placed: list[Any], labelled: list[Any]) -> None:
        """Announce the columns to come, so that the steps can report their share of the work."""
        steps = [(placed, 1 + _SHIFT_WORK * (self.graph.size > 1)), (labelled, _LABEL_WORK)]
        work = sum(self.free_kinds(j).size * self.budget(j) * weight for columns, weight in steps for j in columns)
        self._work_planned = work * self.graph.blocks

    def _begin_step(self, column: int, work: float) -> None:
        raise_if_stopped()
        report_share(self._work_done / self._work_planned)
        self._work_done += work * self.budget(column)

    def _ring_kinds(self) -> list[list[int]]:
        """For each column of the ring, the type of edge by which a trip round it enters, and the other."""
        pairs = []
        for column, row in zip(self.ring.columns, self.ring.rows, strict=True) if self.ring else ():
            kinds = [kind for kind in self.kinds(column) if self.fixed[kind] and kind != self._third_kind]
            pairs.append(sorted(kinds, key=lambda kind: self.graph.type_rows[kind] == row))
        return pairs

    def close_ring(self) -> None:
        """Step one block on each trip round the ring. After the last, it or else the third edge steps one offset."""
        graph, kinds = self.graph, self._ring_kinds()
        self.by_type(graph.placed)[np.ravel(kinds)] = True
        shifted = kinds[-1][1]
        self._step_blocks(shifted, 1)
        if self.ring and self.third_edge:
            shifted = self._third_kind
            self._step_blocks(shifted, _opposite(self.ring, graph.blocks)[0] + 1)
            self.by_type(graph.placed)[shifted, -1] = True
        self.by_type(graph.shifts)[shifted, -1] = 1 % graph.size

    def _step_blocks(self, kind: int, step: int) -> None:
        blocks = np.arange(self.graph.blocks)
        self.by_type(self.graph.sockets)[kind] = np.roll(blocks, -step)
        self.by_type(self.graph.owners)[kind] = np.roll(blocks, step)

    def _ring_gain(self) -> int:
        """What a symbol is multiplied by on its way round all the ring's blocks. At 1, the ring is a codeword."""
        graph, field, gain = self.graph, self.graph.field, 1
        for pair in self._ring_kinds():
            for a, b in zip(*self.by_type(graph.labels)[pair].tolist(), strict=True):
                gain = int(field.quotient(field.times(field.negative(gain), b), a))
        return gain

    def make_invertible(self, keep_label: bool = False) -> None:
        """Set the ring's last label so that the parity columns are independent. With `keep_label`, only if needed."""
        graph, field, gain = self.graph, self.graph.field, self._ring_gain()
        if self.ring is None or (keep_label and not self.third_edge and field.power(gain, graph.size) != 1):
            return
        last = (self._ring_kinds()[-1][1] + 1) * graph.blocks - 1
        rest = field.quotient(gain, graph.labels[last])
        if self.third_edge:
            graph.labels[last] = field.inverses[rest]
        else:
            graph.labels[last] = max(
                range(1, field.q), key=lambda x: field.power(field.times(rest, x), graph.size) != 1
            )

    def place(self, column: int, careful: bool) -> None:
        graph, kinds, budget = self.graph._replace(size=1), self.free_kinds(column), self.budget(column)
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
        graph, placed = self.graph, self.graph.placed.copy()
        self.by_type(graph.placed)[~self.fixed] = False
        for column in columns:
            self._begin_step(column, _SHIFT_WORK * self.free_kinds(column).size * graph.blocks)
            growth.choose_shifts(graph, self.balls[0], self.free_kinds(column), 4 * self.budget(column), self.state)
        graph.placed[:] = placed

    def first_lifting(self) -> Lifted:
        """The graph of the blocks, whose changes are this graph's too. No shifts may have been chosen yet."""
        blocks = copy.copy(self)
        blocks.graph, blocks.checks = self.graph._replace(size=1), self.checks // self.graph.size
        return blocks

    def with_checks_merged(self) -> Lifted:
        """The graph as the shortest member has it, where a cycle passes for free the columns that are merged away.

        Its changes are this graph's too.
        """
        merged, factor = copy.copy(self), self.graph.blocks * self.graph.size
        if self.ring and self.size:
            unsent = np.bincount(self.unsent(self.size.member_lengths[0]) // factor, minlength=self.degrees.size)
            is_free = np.isin(np.arange(self.degrees.size), self.ring.columns) & (2 * unsent > factor)
            merged.graph = self.graph._replace(costs=self.graph.costs * ~is_free)
        return merged

    def label(self, column: int) -> None:
        edges, graph = self.edges_to_label(column), self.with_checks_merged().graph
        for start in range(0, edges.size, _STRIDE):
            self._begin_step(column, _LABEL_WORK * (some := edges[start : start + _STRIDE]).size)
            growth.relabel(graph, *self.balls, some, self.budget(column) // 8, self.state)

    def _sending_order(self, size: Size) -> Integers:
        """The parity columns of `matrix`. The blocks that all members send keep their order, and so their structure."""
        protograph, ring, blocks, circulant = self.protograph, self.ring, self.graph.blocks, self.graph.size
        order = list(range(protograph.columns - protograph.checks, protograph.columns))
        if ring:
            order = sending_order(ring, ring.columns[-1] if self.third_edge and blocks == 1 else None)
        listed = (np.array(order)[:, None] * blocks + evenly(blocks)).ravel()
        listed[: self._parity_sent(size, size.member_lengths[0]) // circulant].sort()
        return (listed[:, None] * circulant + np.arange(circulant)).ravel()

    def _parity_sent(self, size: Size, length: int) -> int:
        return (length - size.k) // self.digits + len(self.punctured) * self.graph.blocks * self.graph.size

    def unsent(self, length: int) -> Integers:
        """The parity columns of `matrix` that a nested code's member of this length punctures."""
        if not (self.size and self.size.lengths):
            return np.zeros(0, np.int64)
        return self._sending_order(self.size)[self._parity_sent(self.size, length) :]

    def _mother(self, size: Size) -> ParityCheckMatrix:
        lifting = with_parity_in_order(self.matrix(), self._sending_order(size))
        k = size.k // self.digits
        lifting = lifting.with_shortened(np.arange(k, lifting.length - lifting.checks)).with_information(np.arange(k))
        if size.min_girth:  # merging checks would shorten cycles
            return cut(lifting, length=size.length)
        return member(lifting if self.graph.size > 1 else lifting.reduced, size.length)

    def sized(self) -> ParityCheckMatrix:
        if self.size and self.size.lengths:
            return self._mother(self.size)
        return trimmed(self.matrix(), self.size, self.graph.blocks * self.graph.size) if self.size else self.matrix()

    def finished(self) -> ParityCheckMatrix:
        """The matrix, with its information positions if it has a size or an accumulator."""
        if self.size and not self.ring:
            make_parity_invertible(self)  # repair may have changed its edges
        matrix, ring = self.sized(), self.ring
        if self.size:
            return matrix if self.size.lengths else self._compact(with_message_positions(matrix), self.size)
        if ring is None:
            return matrix
        parity = lifted_columns(ring.columns + ring.leaves, matrix.length // self.protograph.columns)
        return matrix.with_information((message_first_encoder(matrix) or Encoder(matrix, parity)).information)

    def _compact(self, matrix: ParityCheckMatrix, size: Size) -> ParityCheckMatrix:
        """With no circulants to keep, the columns that were cut can go, so that every format holds the very code."""
        own = len(self.punctured) * self.graph.blocks
        if self.graph.size > 1 or not self.ring or matrix.length - own == size.length // self.digits:
            return matrix
        compact = eliminated(matrix.reduced, matrix.reduced.punctured[own:])
        editor = Editor(compact, int(self.graph.labels.sum()))
        if self.girth > 4 and not reach_girth(editor, self.girth) and size.min_girth:
            return matrix.reduced
        return replace(editor.sized(), information=compact.information)
