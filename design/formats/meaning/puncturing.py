"""Whether a list of punctured or shortened columns counts a matrix's blocks or its single columns."""

from collections.abc import Sequence

import numpy as np

from design.codes.matrix import ParityCheckMatrix
from design.formats.request import checked_columns
from design.text.numbers import ColumnList, format_ranges, some_ranges
from search_spaces.arrays import Integers
from search_spaces.errors import InputError

_KINDS = {"puncture": "punctured", "shorten": "shortened"}


def listed_columns(matrix: ParityCheckMatrix, columns: Sequence[int], size: int, flag: str = "puncture") -> Integers:
    """The single columns that a list means in a matrix made of blocks of `size` columns."""
    columns = checked_columns(columns, flag)
    listed = np.array(columns)
    if counts_blocks(columns, (matrix.checks // size, matrix.length // size), size, flag):
        return (listed[:, None] * size + np.arange(size)).ravel()
    return listed


def punctured_by_blocks(matrix: ParityCheckMatrix, columns: Sequence[int], size: int) -> ParityCheckMatrix:
    return matrix.with_punctured(listed_columns(matrix, columns, size))


def counts_blocks(columns: Sequence[int], shape: tuple[int, int], size: int, flag: str = "puncture") -> bool:
    """The numbers count the blocks of a grid of this shape, unless they exceed them or fill whole ones as columns.

    A typed list that makes sense both ways must say which it means.

    >>> [counts_blocks(columns, (42, 52), 4) for columns in ([0, 1], [0, 1, 50, 51], range(8), [60])]
    [True, True, False, False]
    """
    (checks, blocks), listed = shape, sorted(set(columns))
    beyond = [column for column in listed if not 0 <= column < blocks]
    if isinstance(columns, ColumnList) and columns.unit:
        if columns.unit == "blocks" and beyond:
            raise InputError(f"{_KINDS[flag]} block must be from 1 to {blocks} (counting from 1), not {beyond[0] + 1}")
        return columns.unit == "blocks"
    if beyond or not listed or size == 1:
        return False
    filled = len({column // size for column in listed})
    if filled * size != len(listed):
        return True
    # As blocks, these would leave no redundancy, or would hide the whole message and more.
    is_absurd = len(listed) >= checks or blocks - checks < len(listed) == listed[-1] + 1
    if isinstance(columns, ColumnList) and not is_absurd:
        typed = format_ranges(column + 1 for column in listed).replace(" ", "")
        raise InputError(
            f"{flag} is ambiguous: {typed} may be {len(listed)} blocks of {size} columns, or single columns that "
            f"fill {filled}; say which with --{flag} blocks:{typed} or --{flag} columns:{typed}"
        )
    return False


def how_punctured(matrix: ParityCheckMatrix, size: int) -> str:
    """Which columns are not sent, and which blocks of `size` columns they are."""
    if not matrix.punctured.size:
        return "nothing is punctured"
    columns, blocks = some_ranges((matrix.punctured + 1).tolist()), np.unique(matrix.punctured // size)
    if size == 1:
        return f"the punctured columns are {columns}"
    if blocks.size * size != matrix.punctured.size:
        return f"the punctured columns are {columns}, taken as single columns and not as blocks"
    return f"the punctured blocks are {some_ranges((blocks + 1).tolist())}, which are columns {columns}"
