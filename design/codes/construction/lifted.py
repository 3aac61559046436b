"""A lifted graph whose edges can still be changed, and undone."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from design.algebra.field import Field
from design.codes.construction import growth
from design.codes.construction.tanner import Tanner, column_cost, new_ball
from design.codes.matrix import ParityCheckMatrix
from search_spaces.arrays import Integers, Integers32
from search_spaces.field import digits_of
from search_spaces.splitmix import new_state

_BUDGETS = {2: 12_000, 3: 8_000, 4: 3_000}
_HIGH_DEGREE_BUDGET = 600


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


def new_graph(rows: Integers, columns: Integers, degrees: Integers, checks: int, shape: Shape, field: Field) -> Tanner:
    """A graph with a type for each of these edges, which are in row order. None is placed, and every label is 1."""
    cells, blocks = rows * degrees.size + columns, np.arange(shape.blocks)
    parallel = (np.arange(cells.size) - np.searchsorted(cells, cells))[:, None]
    edges = cells.size * shape.blocks
    return Tanner(
        blocks=shape.blocks,
        size=shape.circulant,
        type_rows=_flat(rows),
        type_columns=_flat(columns),
        row_starts=_flat(np.r_[0, np.cumsum(np.bincount(rows, minlength=checks))]),
        column_starts=_flat(np.r_[0, np.cumsum(np.bincount(columns, minlength=degrees.size))]),
        column_types=_flat(np.argsort(columns, kind="stable")),
        costs=column_cost(degrees),
        sockets=_flat((blocks + parallel) % shape.blocks),
        owners=_flat((blocks - parallel) % shape.blocks),
        shifts=np.zeros(edges, np.int32),
        labels=np.ones(edges, np.int32),
        placed=np.zeros(edges, bool),
        field=field,
    )


class Lifted:
    """`degrees` and `punctured` are those of the graph's columns before lifting, and `p` is the channel's alphabet.

    The types that are `fixed` keep their places, since the encoder needs them. Repair keeps the `girth`.
    """

    def __init__(self, graph: Tanner, degrees: Integers, punctured: tuple[int, ...], seed: int, p: int) -> None:
        self.p, self.digits = p, digits_of(p, graph.field.q)
        self.graph, self.degrees, self.punctured, self.state = graph, degrees, punctured, new_state(seed)
        self.checks = (graph.row_starts.size - 1) * graph.blocks * graph.size
        self.balls = (new_ball(self.checks), new_ball(self.checks))
        self.fixed, self.girth = np.zeros(graph.type_rows.size, bool), 4

    def kinds(self, column: int) -> Integers32:
        return self.graph.column_types[self.graph.column_starts[column] : self.graph.column_starts[column + 1]]

    def free_kinds(self, column: int) -> Integers32:
        return self.kinds(column)[~self.fixed[self.kinds(column)]]

    def by_type(self, array: NDArray[Any]) -> NDArray[Any]:
        return array.reshape(-1, self.graph.blocks)

    def budget(self, column: int) -> int:
        return _BUDGETS.get(int(self.degrees[column]), _HIGH_DEGREE_BUDGET)

    def edges_to_label(self, column: int) -> Integers:
        """Scaling a column changes no cycle, so one of its edges keeps its label, unless fixed ones do."""
        free = self.free_kinds(column)
        kinds = free[1:] if free.size == self.kinds(column).size else free
        return (kinds * self.graph.blocks + np.arange(self.graph.blocks)[:, None]).ravel()

    def label(self, column: int) -> None:
        growth.relabel(self.graph, *self.balls, self.edges_to_label(column), self.budget(column) // 8, self.state)

    def make_invertible(self, keep_label: bool = False) -> None:
        """Set whatever label the encoder depends on."""

    def edges_of(self, columns: Integers | Integers32) -> Integers:
        """The edges that these columns of the matrix are made from."""
        kinds, blocks = np.divmod(columns // self.graph.size, self.graph.blocks)
        edges = np.concatenate([self.kinds(j) * self.graph.blocks + b for j, b in zip(kinds, blocks, strict=True)])
        return np.unique(edges[self.graph.placed[edges]])

    def is_movable(self, edge: int) -> bool:
        return not self.fixed[edge // self.graph.blocks]

    def move(self, edge: int) -> None:
        """Give an edge another check of its type, or another shift, that closes no cheaper cycle than it must."""
        kind, block = divmod(edge, self.graph.blocks)
        growth.move(self.graph, self.balls[0], kind, block, self.budget(self.graph.type_columns[kind]), self.state)

    def alter(self, edge: int, generator: np.random.Generator, label_share: float) -> None:
        """Give an edge another label with this chance, if the field has one, and otherwise move it if it can.

        Where symbols have several digits, each check keeps its set of labels, which was chosen for them.
        """
        graph, field = self.graph, self.graph.field
        if field.q > 2 and (not self.is_movable(edge) or generator.random() < label_share):
            if self.digits > 1 and (others := self._unlike_on_its_check(edge)).size:
                pair = np.array([edge, generator.choice(others)])
                graph.labels[pair] = graph.labels[pair[::-1]]
            else:
                graph.labels[edge] = field.times(graph.labels[edge], generator.integers(2, field.q))
            self.make_invertible(keep_label=True)
            return
        labels, owners = (self.by_type(each)[edge // graph.blocks] for each in (graph.labels, graph.owners))
        by_check = labels[owners]
        self.move(edge)
        if self.digits > 1:
            labels[owners] = by_check

    @property
    def block_rows(self) -> Integers:
        """For each edge, its row of circulants."""
        return np.repeat(self.graph.type_rows, self.graph.blocks) * self.graph.blocks + self.graph.sockets

    def _unlike_on_its_check(self, edge: int) -> Integers:
        rows, graph = self.block_rows, self.graph
        return np.flatnonzero((rows == rows[edge]) & graph.placed & (graph.labels != graph.labels[edge]))

    def _edge_arrays(self) -> tuple[Integers32, ...]:
        return self.graph.labels, self.graph.shifts, self.graph.sockets, self.graph.owners

    def copy_of_edges(self) -> Integers32:
        return np.array(self._edge_arrays())

    def restore(self, saved: Integers32) -> None:
        for array, values in zip(self._edge_arrays(), saved, strict=True):
            array[:] = values

    def columns_changed_since(self, saved: Integers32) -> Integers32:
        """One column of the matrix for each block that has a changed edge."""
        graph = self.graph
        kinds, blocks = np.divmod(np.flatnonzero((self.copy_of_edges() != saved)[:3].any(axis=0)), graph.blocks)
        return np.unique(graph.type_columns[kinds] * graph.blocks + blocks) * graph.size

    def matrix(self) -> ParityCheckMatrix:
        """All of it, before any cutting to size."""
        graph, edges = self.graph, np.flatnonzero(self.graph.placed)
        kinds, blocks = np.divmod(edges, graph.blocks)
        offsets, factor = np.arange(graph.size), graph.blocks * graph.size
        rows = (graph.type_rows[kinds] * graph.blocks + graph.sockets[edges])[:, None] * graph.size + offsets
        columns = (graph.type_columns[kinds] * graph.blocks + blocks)[:, None] * graph.size
        columns = columns + (offsets + graph.shifts[edges, None]) % graph.size
        shape, labels = (self.checks, self.degrees.size * factor), np.repeat(graph.labels[edges], graph.size)
        matrix = ParityCheckMatrix.from_entries(
            self.p, shape, rows, columns, labels, graph.field.q, graph.field.polynomial
        )
        return replace(matrix, circulant=graph.size).with_punctured(lifted_columns(self.punctured, factor))
