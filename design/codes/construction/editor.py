"""Any parity-check matrix as a graph to change, with its size, its degrees and its circulants kept."""

from dataclasses import replace

import numpy as np

from design.codes.construction import growth
from design.codes.construction.lifted import Lifted, Shape, new_graph
from design.codes.construction.positions import message_positions
from design.codes.matrix import ParityCheckMatrix
from search_spaces.arrays import Flags, Integers32

_TRADES = 12


class Editor(Lifted):
    """Each circulant is a type of its own. The parity columns keep their places, so the encoder keeps its structure."""

    def __init__(self, matrix: ParityCheckMatrix, seed: int) -> None:
        size, self._original, self._generator = matrix.circulant, matrix, np.random.default_rng(seed)
        first, degrees = matrix.rows % size == 0, matrix.column_degrees[::size]
        columns, shifts = np.divmod(matrix.columns[first].astype(np.int64), size)
        graph = new_graph(
            matrix.rows[first] // size, columns, degrees, matrix.checks // size, Shape(1, size), matrix.field
        )
        graph.shifts[:], graph.labels[:], graph.placed[:] = shifts, matrix.labels[first], True
        hidden = np.flatnonzero(np.bincount(matrix.punctured // size, minlength=degrees.size) == size)
        super().__init__(graph, degrees, tuple(hidden.tolist()), seed, matrix.p)
        message = message_positions(matrix) if matrix.information is None else matrix.information
        self._is_parity = np.isin(np.arange(degrees.size), np.setdiff1d(matrix.unshortened, message) // size)
        self.fixed = self._is_parity[columns]

    @property
    def open_blocks(self) -> Flags:
        """The blocks that the encoder does not depend on. A layer with a parity column of degree 1 is solved last."""
        graph, is_leaf = self.graph, self._is_parity & (self.degrees == 1)
        has_leaf = np.isin(np.arange(self.checks // graph.size), graph.type_rows[is_leaf[graph.type_columns]])
        return ~self._is_parity | (has_leaf[:, None] & ~is_leaf)

    def edge_at(self, layer: int, column: int) -> int:
        return int(np.flatnonzero((self.graph.type_rows == layer) & (self.graph.type_columns == column))[0])

    def move(self, edge: int) -> None:
        """Take another shift or, with no circulants, trade columns with the best of a few other edges."""
        if self.graph.size > 1:
            return super().move(edge)
        scores, budget = {}, self.budget(self.graph.type_columns[edge])
        for other in self._generator.choice(np.flatnonzero(~self.fixed), _TRADES).tolist():
            if self.graph.type_columns[other] != self.graph.type_columns[edge]:
                self._trade(edge, other)
                scores[other] = growth.score_edges(self.graph, self.balls[0], np.array([edge, other]), budget).min()
                self._trade(edge, other)
        if any(scores.values()):  # 0 is that of a double edge
            self._trade(edge, max(scores, key=scores.__getitem__))

    def _trade(self, first: int, second: int) -> None:
        own, other = self.kinds(self.graph.type_columns[first]), self.kinds(self.graph.type_columns[second])
        own[own == first], other[other == second] = second, first
        self.graph.type_columns[[first, second]] = self.graph.type_columns[[second, first]]

    def choose_shifts_anew(self) -> None:
        """As a lifting does, from the lightest columns on."""
        self.graph.placed[~self.fixed] = False
        for column in np.argsort(self.degrees, kind="stable").tolist():
            growth.choose_shifts(
                self.graph, self.balls[0], self.free_kinds(column), 4 * self.budget(column), self.state
            )

    def _edge_arrays(self) -> tuple[Integers32, ...]:
        return self.graph.labels, self.graph.shifts, self.graph.type_columns, self.graph.column_types

    def sized(self) -> ParityCheckMatrix:
        """With the original's punctured and shortened columns."""
        return replace(self.matrix(), punctured=self._original.punctured, shortened=self._original.shortened)
