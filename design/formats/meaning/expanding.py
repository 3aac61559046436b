"""From circulant shifts to a matrix, at the size that the user or the file states."""

import numpy as np

from design.formats.contents import CodeFile, Entries, Shifts, Table
from design.formats.parts.circulants import Blocks, block_protograph, checked_protograph, shift_entries
from design.formats.request import Reading
from search_spaces.arrays import Integers
from search_spaces.errors import InputError
from search_spaces.field import CHARACTERISTICS

_5G_SHAPES = ((46, 68), (42, 52))


def table_shifts(table: Table, reading: Reading) -> Shifts:
    """The shifts of a bare table."""
    grid, stated = table.entries.dense(), table.stated.get("circulant")
    size = reading.scale_from or reading.circulant or stated
    if grid.min() == 0 and grid.max() == size and np.count_nonzero(grid == 0) > len(grid):
        raise InputError(
            f"the shifts run from 0 to {size} itself, so 0 may mark a zero block; "
            f"write -1 for a zero block, and shifts from 0 to {grid.max() - 1}"
        )
    return Shifts(table.format, shift_entries(grid), stated, table.notes)


def expand(shifts: Shifts, reading: Reading) -> CodeFile:
    """With no size, a threshold or an inspection gets the pattern of the blocks."""
    entries, p, notes = shifts.entries, reading.p or CHARACTERISTICS[reading.q or 2], shifts.notes
    if entries.shape in _5G_SHAPES and reading.puncture is None and not shifts.punctured:
        notes += ("5G does not send the first two blocks, but here they are sent (--puncture blocks:1,2 hides them)",)
    size = reading.circulant or shifts.size
    if size is None:
        if reading.purpose not in ("threshold", "inspection") or reading.scale_from:
            raise InputError(
                f"this {entries.shape[0]} x {entries.shape[1]} table of shifts needs the size of its circulants: "
                "give --circulant Z"
            )
        notes += ("only its pattern of blocks is used, since the size of its circulants is not known (--circulant Z)",)
        return CodeFile(shifts.format, None, checked_protograph(entries.counts()), p, notes, meaning="shifts")
    if shifts.size not in (None, size) and reading.scale_from is None:
        notes += (f"the file states circulants of {shifts.size}, and its shifts are not scaled",)
    values, fitting = _fitted(entries, size, reading.scale_from)
    _check_distinct(entries, values, size)
    blocks = Blocks(entries.shape, size, entries.rows, entries.columns, values, np.ones_like(values))
    matrix = blocks.expand(p, reading.q)
    matrix = matrix.with_punctured((np.array(shifts.punctured, int)[:, None] * size + np.arange(size)).ravel())
    notes += fitting + ("every label is 1",) * (matrix.q > 2 and reading.purpose != "threshold")
    return CodeFile(shifts.format, matrix, block_protograph(matrix), p, notes, meaning="shifts")


def _fitted(entries: Entries, size: int, scale_from: int | None) -> tuple[Integers, tuple[str, ...]]:
    """Standards list one table for several sizes: 802.16e scales its shifts, and most others reduce them."""
    shifts, highest = entries.values, int(entries.values.max(initial=0))
    if scale_from is not None:
        if highest >= scale_from:
            raise InputError(f"scale_from must exceed every shift, and so {highest}, not be {scale_from}")
        return shifts * size // scale_from, (f"each shift s is scaled to floor(s * {size} / {scale_from})",)
    if highest < size:
        return shifts, ()
    advice = ", and not scaled as in 802.16e (for that, give the size that the table was made for with --scale-from Z0)"
    return shifts % size, (f"shifts up to {highest} were taken mod {size}{advice * (entries.shape not in _5G_SHAPES)}",)


def _check_distinct(entries: Entries, shifts: Integers, size: int) -> None:
    blocks, counts = np.unique(np.column_stack((entries.rows, entries.columns, shifts)), axis=0, return_counts=True)
    for row, column, shift in blocks[counts > 1]:
        raise InputError(
            f"the block in row {row + 1}, column {column + 1} must sum different circulants, "
            f"but has the shift {shift} twice at size {size}"
        )
