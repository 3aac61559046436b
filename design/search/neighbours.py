"""The matrices that one small change to a quasi-cyclic matrix leads to."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from design.codes.construction.blocks import block_table, in_order, with_block
from design.codes.construction.editor import Editor
from design.codes.construction.nesting import member
from design.codes.construction.short_cycles import has_girth
from design.codes.matrix import ParityCheckMatrix
from design.thresholds.stability import starts_and_finishes
from search_spaces.arrays import Flags, Integers
from search_spaces.limits import DEFAULT_COLUMN_DEGREE, Limits

_LEAST_DEGREE = 2


@dataclass(frozen=True)
class Arrangement:
    """A matrix with its rows as they were lifted, and the order in which the decoder takes its layers."""

    lifted: ParityCheckMatrix
    order: tuple[int, ...]

    @cached_property
    def matrix(self) -> ParityCheckMatrix:
        return in_order(self.lifted, self.order)


@dataclass(frozen=True, kw_only=True)
class Freedom:
    """What may change: the order of the layers, the circulants' shifts and labels, and which blocks have one.

    A nested code has the length of its `shortest` member, which must stay sound too.
    """

    order: bool
    circulants: bool = False
    degrees: bool = False
    limits: Limits = field(default_factory=Limits)
    shortest: int | None = None


def _has_threshold(matrix: ParityCheckMatrix) -> bool:
    """Whether longer liftings of its table of blocks could decode. If not, it has a floor that a duel may miss."""
    table, size = block_table(matrix), matrix.circulant
    return starts_and_finishes(table, np.bincount(matrix.punctured // size, minlength=table.shape[1]) < size)


class Neighbourhood:
    """The blocks that the encoder depends on stay as they are, and no change closes a cycle below the limits' girth."""

    def __init__(self, centre: Arrangement, freedom: Freedom, generator: np.random.Generator) -> None:
        self.centre, self.limits, self.shortest, self.generator = centre, freedom.limits, freedom.shortest, generator
        self.changes: list[Callable[[], Arrangement | None]] = [self._reordered] * freedom.order
        if freedom.circulants:
            self.table, self.is_open = block_table(centre.lifted), Editor(centre.lifted, 0).open_blocks
            self.changes += [self._shifted] + [self._added, self._dropped, self._moved, self._moved] * freedom.degrees

    def draw(self) -> Arrangement | None:
        """None if the change that was drawn breaks a limit."""
        return self.changes[self.generator.integers(len(self.changes))]()

    def _reordered(self) -> Arrangement:
        order = list(self.centre.order)
        source, place = self.generator.integers(len(order), size=2)
        order.insert(place, order.pop(source))
        return replace(self.centre, order=tuple(order))

    def _block(self, wanted: Flags) -> Integers:
        """One of these blocks that may change, as an array of one row, or of none."""
        return self.generator.permutation(np.argwhere(wanted & self.is_open))[:1]

    def _shifted(self) -> Arrangement | None:
        block = self._block(self.table > 0)
        return self._changed(block, block)

    def _added(self) -> Arrangement | None:
        block = self._block(self.table == 0)
        return self._changed(block[:0], block)

    def _dropped(self) -> Arrangement | None:
        block = self._block(self.table > 0)
        return self._changed(block, block[:0])

    def _moved(self) -> Arrangement | None:
        """Along its layer or along its column."""
        block, axis = self._block(self.table > 0), self.generator.integers(2)
        is_in_line = np.isin(np.indices(self.table.shape)[axis], block[:, axis])
        return self._changed(block, self._block((self.table == 0) & is_in_line))

    def _changed(self, emptied: Integers, filled: Integers) -> Arrangement | None:
        matrix, generator = self.centre.lifted, self.generator
        for layer, column in emptied:
            matrix = with_block(matrix, layer, column, 0, 0)
        for layer, column in filled:
            shift, label = generator.integers((0, 1), (matrix.circulant, matrix.q)).tolist()
            editor = Editor(with_block(matrix, layer, column, shift, label), int(generator.integers(2**31)))
            editor.move(edge := editor.edge_at(layer, column))
            if not has_girth(editor, self.limits.girth, np.array([edge])):
                return None
            matrix = replace(editor.sized(), information=matrix.information)
        before = self.centre.lifted
        if self._excess(matrix) > self._excess(before) or (not self._is_sound(matrix) and self._is_sound(before)):
            return None
        return replace(self.centre, lifted=matrix)

    def _is_sound(self, matrix: ParityCheckMatrix) -> bool:
        return _has_threshold(matrix) and (not self.shortest or _has_threshold(member(matrix, self.shortest)))

    def _excess(self, matrix: ParityCheckMatrix) -> float:
        """The edges by which it breaks the limits, as a dual diagonal's third edge may from the start."""
        limits, table, k = self.limits, block_table(matrix), matrix.reduced.length - matrix.checks
        columns, checks = table.sum(axis=0), table.sum(axis=1)
        beyond = [
            columns - (limits.max_column_degree or DEFAULT_COLUMN_DEGREE),
            checks - (limits.max_check_degree or np.inf),
            _LEAST_DEGREE - np.r_[columns, checks],
            [(matrix.reduced.edges - k * (limits.max_edges or np.inf)) / matrix.circulant],
        ]
        return np.maximum(np.concatenate(beyond), 0).sum()
