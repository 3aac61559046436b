"""From a protograph to a parity-check matrix over Z_p."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from design.algebra.elimination import inverses
from design.codes.construction import growth
from design.codes.construction.encoder import Encoder
from design.codes.construction.tanner import Tanner, column_cost, new_ball
from design.codes.matrix import ParityCheckMatrix
from design.codes.sizes import check_size
from design.runtime.parallel import raise_if_stopped
from search_spaces.accumulators import Accumulator, find_accumulator
from search_spaces.arrays import Integers, Integers32
from search_spaces.errors import InputError
from search_spaces.field import check_prime
from search_spaces.protograph import Protograph
from search_spaces.splitmix import new_state

CONSTRUCTIONS = ("peg", "qc", "random")
LABELS = ("optimised", "random")

_BUDGETS = {2: 12_000, 3: 8_000, 4: 3_000}
_HIGH_DEGREE_BUDGET = 600
_STRIDE = 2_000


@dataclass(frozen=True)
class Shape:
    """Each protograph column becomes `blocks` circulants of size `circulant`."""

    blocks: int
    circulant: int

    @property
    def factor(self) -> int:
        return self.blocks * self.circulant


def plan_shape(protograph: Protograph, p: int, length: int, construction: str = "peg") -> Shape:
    """The shape whose number of sent symbols is nearest to `length`."""
    if construction not in CONSTRUCTIONS:
        raise InputError(f"construction must be one of {', '.join(CONSTRUCTIONS)}, not {construction!r}")
    least = max(2, *map(max, protograph.base))
    shortest = least * protograph.sent_columns * (2 if construction == "qc" else 1)
    if length < shortest:
        raise InputError(f"length must be at least {shortest} for this protograph, not {length}")
    check_size(1, length)
    factor = (2 * length + protograph.sent_columns) // (2 * protograph.sent_columns)
    shape = Shape(factor, 1)
    if construction == "qc":
        # A first lifting separates parallel edges, and lengthens the cycles that no shifts or labels can break.
        # With one label a block, the accumulator is singular whenever p - 1 divides the circulant's size.
        fewest = max(least, min(32, math.isqrt(factor) // 2))
        shapes = [
            Shape(blocks, max(2, factor // blocks + up)) for blocks in range(fewest, 2 * fewest + 1) for up in (0, 1)
        ]
        shape = min(shapes, key=lambda s: (abs(s.factor - factor), p > 2 and s.circulant % (p - 1) == 0, s.blocks))
    check_size(protograph.checks * shape.factor, protograph.columns * shape.factor, protograph.edges * shape.factor)
    return shape


def lift(
    protograph: Protograph, p: int, length: int, construction: str = "peg", labels: str = "optimised", seed: int = 0
) -> ParityCheckMatrix:
    """A matrix with the protograph's degrees and about `length` sent symbols.

    Column j of the protograph becomes columns `j * factor` to `(j + 1) * factor - 1`, and rows likewise.
    An accumulator becomes one long cycle, invertible unless p = 2 or the labels are random, and then the
    other columns are the information positions.
    """
    if labels not in LABELS:
        raise InputError(f"labels must be optimised or random, not {labels!r}")
    shape = plan_shape(protograph, check_prime(p), length, construction)
    builder = _Builder(protograph, p, shape, seed)
    ring = find_accumulator(protograph)
    if ring:
        builder.close_ring(ring, invertible=labels == "optimised")
    columns = [j for j in np.argsort(protograph.column_degrees, kind="stable") if not ring or j not in ring.columns]
    for column in columns:
        builder.place(column, construction != "random")
    if shape.circulant > 1:
        builder.shift(columns)
    if labels == "optimised" and p > 2:
        for column in columns + [j for j in columns if protograph.column_degrees[j] <= 3]:
            builder.label(column)
    matrix = builder.matrix().with_punctured(lifted_columns(protograph.punctured, shape.factor))
    if ring is None:
        return matrix
    return matrix.with_information(
        Encoder(matrix, lifted_columns(ring.columns + ring.leaves, shape.factor)).information
    )


def lifted_columns(columns: tuple[int, ...], factor: int) -> Integers:
    return (np.array(sorted(columns), np.int64)[:, None] * factor + np.arange(factor)).ravel()


def lifted_from(matrix: ParityCheckMatrix, columns: int) -> Protograph:
    """The protograph of so many columns that `lift` made this matrix from."""
    factor = matrix.length // columns
    base = np.zeros((matrix.checks // factor, columns), np.int64)
    np.add.at(base, (matrix.rows // factor, matrix.columns // factor), 1)
    return Protograph((base // factor).tolist(), np.unique(matrix.punctured // factor).tolist())


def _flat(array: NDArray[Any]) -> Integers32:
    return array.astype(np.int32).ravel()


class _Builder:
    def __init__(self, protograph: Protograph, p: int, shape: Shape, seed: int) -> None:
        base = np.array(protograph.base)
        self.protograph, self.state = protograph, new_state(seed)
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
        self.balls = [new_ball(protograph.checks * shape.factor) for _ in range(2)]

    def kinds(self, column: int) -> Integers32:
        return self.graph.column_types[self.graph.column_starts[column] : self.graph.column_starts[column + 1]]

    def by_type(self, array: NDArray[Any]) -> NDArray[Any]:
        return array.reshape(-1, self.graph.blocks)

    def close_ring(self, ring: Accumulator, invertible: bool) -> None:
        """Step one block on each trip round the ring, and one circulant offset after the last block."""
        graph, p, gain = self.graph, self.graph.p, 1
        for column, row in zip(ring.columns, ring.rows, strict=True):
            leaving, arriving = sorted(self.kinds(column), key=lambda kind: graph.type_rows[kind] == row)
            self.by_type(graph.placed)[[leaving, arriving]] = True
            for a, b in zip(*self.by_type(graph.labels)[[leaving, arriving]].tolist(), strict=True):
                gain = -gain * b * pow(a, -1, p) % p
        blocks = np.arange(graph.blocks)
        self.by_type(graph.sockets)[arriving] = np.roll(blocks, -1)
        self.by_type(graph.owners)[arriving] = np.roll(blocks, 1)
        last = (arriving + 1) * graph.blocks - 1
        graph.shifts[last] = 1 % graph.size
        if invertible:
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
            raise_if_stopped()
            growth.grow(graph, self.balls[0], kinds, start, budget, self.state, scores[start : start + _STRIDE])
        target = int(np.quantile(scores[graph.blocks // 2 :].min(axis=1), 0.3, method="lower"))
        weak = np.argwhere(scores < target)
        for block, k in weak[np.argsort(scores[tuple(weak.T)], kind="stable")][:200]:
            growth.repair(graph, self.balls[0], int(kinds[k]), int(block), target, budget, self.state)

    def shift(self, columns: list[Any]) -> None:
        """The second lifting: place the same edges again, now choosing their circulants."""
        graph = self.graph
        self.by_type(graph.placed)[np.isin(graph.type_columns, columns)] = False
        for column in columns:
            raise_if_stopped()
            growth.choose_shifts(graph, self.balls[0], self.kinds(column), 4 * self.budget(column), self.state)

    def label(self, column: int) -> None:
        """Scaling a column changes no cycle, so its first edge keeps its label."""
        edges = self.by_type(np.arange(self.graph.labels.size))[self.kinds(column)[1:]].T.ravel()
        for start in range(0, edges.size, _STRIDE):
            raise_if_stopped()
            growth.relabel(
                self.graph,
                self.balls[0],
                self.balls[1],
                edges[start : start + _STRIDE],
                self.budget(column) // 8,
                self.state,
            )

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
        return replace(matrix, circulant=graph.size)
