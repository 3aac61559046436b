"""From a protograph to a parity-check matrix."""

import math
from collections.abc import Iterable

import numpy as np

from design.algebra.elimination import row_reduce
from design.algebra.field import make_field
from design.codes.construction.builder import Builder, is_ring_singular
from design.codes.construction.digit_labels import label_by_digits, usual_overlaps
from design.codes.construction.lifted import Shape
from design.codes.construction.parity import make_parity_invertible
from design.codes.construction.short_cycles import most_crowding, reach_girth, widen_girth
from design.codes.matrix import ParityCheckMatrix
from design.codes.sizes import Size, check_size
from search_spaces.accumulators import find_core
from search_spaces.arrays import Integers
from search_spaces.errors import InputError
from search_spaces.moves import crowding
from search_spaces.protograph import Protograph

CONSTRUCTIONS = ("peg", "qc", "random")
LABELS = ("optimised", "random")

_USUAL_GIRTH = 6
SHORTEST_DUAL_DIAGONAL = 3  # blocks


class GirthError(InputError):
    """A lifting falls short of the girth that was asked for."""


def plan_shape(protograph: Protograph, p: int, size: int | Size, construction: str = "peg") -> Shape:
    """The least shape from which a `Size` can be cut. For a bare length, the one whose sent symbols come nearest."""
    if construction not in CONSTRUCTIONS:
        raise InputError(f"construction must be one of {', '.join(CONSTRUCTIONS)}, not {construction!r}")
    q, digits = protograph.order(p), protograph.digits
    columns = size.in_columns(digits) if isinstance(size, Size) else round(size / digits)
    if isinstance(columns, Size) and columns.lifting_size:
        shape = _given_shape(protograph, q, columns, columns.lifting_size, construction)
    else:
        shape = _free_shape(protograph, q, columns, construction)
    check_size(protograph.checks * shape.factor, protograph.columns * shape.factor, protograph.edges * shape.factor)
    return shape


def _fewest_blocks(protograph: Protograph, q: int, circulant: int) -> int:
    """Parallel edges go to different blocks, and so does the third edge of a dual diagonal."""
    core = find_core(protograph)
    for_core = -(-SHORTEST_DUAL_DIAGONAL // len(core.rows)) if core and is_ring_singular(q, circulant) else 1
    return max(for_core, *map(max, protograph.base))


def _given_shape(protograph: Protograph, q: int, size: Size, circulant: int, construction: str) -> Shape:
    if construction != "qc":
        raise InputError(f"construction must be qc with a lifting_size, not {construction}")
    factor = size.factor(protograph.checks, protograph.columns, len(protograph.punctured))
    if factor // circulant < (fewest := _fewest_blocks(protograph, q, circulant)):
        most = Size(size.length, size.k).factor(protograph.checks, protograph.columns, len(protograph.punctured))
        raise InputError(
            f"lifting_size must be at most {most // fewest} for this protograph and size, not {circulant}, since each "
            f"of its columns needs {fewest} blocks"
        )
    return Shape(factor // circulant, circulant)


def _free_shape(protograph: Protograph, q: int, size: int | Size, construction: str) -> Shape:
    least, length = max(2, *map(max, protograph.base)), size.length if isinstance(size, Size) else size
    shortest = least * protograph.sent_columns * (2 if construction == "qc" else 1)
    if length < shortest:
        digits = protograph.digits
        raise InputError(f"length must be at least {shortest * digits} for this protograph, not {length * digits}")
    check_size(1, length)
    factor, lowest = (2 * length + protograph.sent_columns) // (2 * protograph.sent_columns), 0
    if isinstance(size, Size):
        least = max(least, _fewest_blocks(protograph, q, q - 1 if construction == "qc" else 1))
        factor = lowest = max(size.factor(protograph.checks, protograph.columns, len(protograph.punctured)), least)
    if construction != "qc":
        return Shape(factor, 1)
    # A first lifting separates parallel edges, and lengthens the cycles that no shifts or labels can break.
    fewest = max(least, min(32, math.isqrt(factor) // 2))
    shapes = [Shape(blocks, max(2, factor // blocks + up)) for blocks in range(fewest, 2 * fewest + 1) for up in (0, 1)]
    return min(
        (each for each in shapes if each.factor >= lowest),
        key=lambda each: (abs(each.factor - factor), q > 2 and is_ring_singular(q, each.circulant), each.blocks),
    )


def lift(
    protograph: Protograph,
    p: int,
    size: int | Size,
    construction: str = "peg",
    labels: str = "optimised",
    seed: int = 0,
) -> ParityCheckMatrix:
    """A matrix with the protograph's degrees, of exactly this `Size` or about this length.

    Column j of the protograph becomes columns `j * factor` to `(j + 1) * factor - 1`, and rows likewise. An accumulator
    becomes one long cycle. For a `Size` the columns are first ordered with the parity last, and that is invertible.
    For a bare length it is singular if p = 2, and may be if the labels are random.
    """
    return build(protograph, p, size, construction, labels, seed).finished()


def build(protograph: Protograph, p: int, size: int | Size, construction: str, labels: str, seed: int) -> Builder:
    """As `lift`, but leave the graph open to changes."""
    if labels not in LABELS:
        raise InputError(f"labels must be optimised or random, not {labels!r}")
    exact, q = size if isinstance(size, Size) else None, protograph.order(p)
    protograph = _parity_last(protograph, q) if exact else protograph
    builder = Builder(protograph, p, plan_shape(protograph, p, size, construction), seed, exact)
    if builder.ring:
        builder.close_ring()
    if labels == "optimised" or exact:
        builder.make_invertible()
    columns = [j for j in np.argsort(protograph.column_degrees, kind="stable") if builder.free_kinds(j).size]
    labelled = labelling_order(builder.degrees, columns) if labels == "optimised" and 2 < p == q else []
    builder.plan(columns, labelled)
    for column in columns:
        builder.place(column, construction != "random")
    has_free_parity = exact and not builder.ring
    if builder.graph.size > 1:
        if has_free_parity and q == 2:  # no shifts mend binary blocks that are singular
            make_parity_invertible(builder.first_lifting())
        builder.shift(columns)
    if exact and construction != "random" and not (merged := builder.with_checks_merged()).graph.costs.all():
        reach_girth(merged, _USUAL_GIRTH)
    if exact and (exact.min_girth or construction != "random"):
        _raise_girth(builder, exact.min_girth)
    if q > p and construction != "random":
        widen_girth(builder, seed)
    for column in labelled:
        builder.label(column)
    if labels == "optimised" and q > p:
        label_by_digits(builder, usual_overlaps(p, q))
    if has_free_parity:
        make_parity_invertible(builder)
    return builder


def _parity_last(protograph: Protograph, q: int) -> Protograph:
    """The parity is the core, if there is one. Otherwise it has a column for each check, light and sent if possible.

    At q = 2 no lifting is invertible unless those columns are.
    """
    from scipy.optimize import linear_sum_assignment

    base, is_punctured = np.array(protograph.base), np.isin(np.arange(protograph.columns), protograph.punctured)
    preferred = np.lexsort((base.sum(axis=0), is_punctured))
    if core := find_core(protograph):
        parity = np.array(core.columns + core.leaves)
    elif q == 2 and (independent := row_reduce(base[:, preferred], make_field(2))[1]).size == protograph.checks:
        parity = preferred[independent]
    else:
        parity = linear_sum_assignment(base.sum(axis=0) + base.sum() * (is_punctured + base.size * (base == 0)))[1]
    order = np.lexsort((~is_punctured, np.isin(np.arange(protograph.columns), parity)))
    return Protograph(base[:, order], np.flatnonzero(is_punctured[order]), protograph.digits)


def _raise_girth(builder: Builder, wanted: int | None) -> None:
    """With none wanted, 4-cycles are removed where there is room."""
    base, factor = np.array(builder.protograph.base), builder.graph.blocks * builder.graph.size
    room = most_crowding(_USUAL_GIRTH, factor, is_cyclic=builder.graph.size > 1)
    girth = wanted or (_USUAL_GIRTH if crowding(base, _USUAL_GIRTH) <= room else 4)

    def reaches(girth: int) -> bool:
        return girth == 4 or (crowding(base, girth) <= factor and reach_girth(builder, girth))

    if reaches(girth):
        builder.girth = girth
    elif wanted:
        reached = next(filter(reaches, range(wanted - 2, 2, -2)))
        raise GirthError(f"min_girth must be at most {reached} for this protograph and size, not {wanted}")


def labelling_order(degrees: Integers, columns: Iterable[int]) -> list[int]:
    """From the lowest degree up, and then the lightest columns again."""
    rising = sorted(columns, key=lambda column: degrees[column])
    return rising + [column for column in rising if degrees[column] <= 3]


def lifted_from(matrix: ParityCheckMatrix, columns: int) -> Protograph:
    """The protograph of so many columns that `lift` made this matrix from, if that was for a bare length."""
    factor = matrix.length // columns
    base = np.zeros((matrix.checks // factor, columns), np.int64)
    np.add.at(base, (matrix.rows // factor, matrix.columns // factor), 1)
    return Protograph((base // factor).tolist(), np.unique(matrix.punctured // factor).tolist(), matrix.digits)
