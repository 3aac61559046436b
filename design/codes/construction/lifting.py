"""From a protograph to a parity-check matrix over Z_p."""

import math
from collections.abc import Iterable

import numpy as np

from design.codes.construction.builder import Builder, Shape
from design.codes.matrix import ParityCheckMatrix
from design.codes.sizes import check_size
from search_spaces.errors import InputError
from search_spaces.field import check_prime
from search_spaces.protograph import Protograph

CONSTRUCTIONS = ("peg", "qc", "random")
LABELS = ("optimised", "random")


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
    return build(protograph, p, length, construction, labels, seed).finished()


def build(protograph: Protograph, p: int, length: int, construction: str, labels: str, seed: int) -> Builder:
    """As `lift`, but leave the graph open to changes."""
    if labels not in LABELS:
        raise InputError(f"labels must be optimised or random, not {labels!r}")
    builder = Builder(protograph, p, plan_shape(protograph, check_prime(p), length, construction), seed)
    ring = builder.ring
    if ring:
        builder.close_ring()
    if labels == "optimised":
        builder.make_invertible()
    columns = [j for j in np.argsort(protograph.column_degrees, kind="stable") if not ring or j not in ring.columns]
    labelled = labelling_order(protograph, columns) if labels == "optimised" and p > 2 else []
    builder.plan(columns, labelled)
    for column in columns:
        builder.place(column, construction != "random")
    if builder.graph.size > 1:
        builder.shift(columns)
    for column in labelled:
        builder.label(column)
    return builder


def labelling_order(protograph: Protograph, columns: Iterable[int]) -> list[int]:
    """From the lowest degree up, and then the lightest columns again."""
    rising = sorted(columns, key=protograph.column_degrees.__getitem__)
    return rising + [column for column in rising if protograph.column_degrees[column] <= 3]


def lifted_from(matrix: ParityCheckMatrix, columns: int) -> Protograph:
    """The protograph of so many columns that `lift` made this matrix from."""
    factor = matrix.length // columns
    base = np.zeros((matrix.checks // factor, columns), np.int64)
    np.add.at(base, (matrix.rows // factor, matrix.columns // factor), 1)
    return Protograph((base // factor).tolist(), np.unique(matrix.punctured // factor).tolist())
