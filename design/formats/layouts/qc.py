"""AFF3CT's binary quasi-cyclic format: a grid of shifts, then the block columns that are sent."""

import numpy as np

from design.codes.matrix import ParityCheckMatrix
from design.formats.contents import Shifts, stated_field
from design.formats.parts.circulants import punctured_blocks, required_blocks, shift_entries
from design.formats.parts.tokens import format_rows, tokenise
from design.formats.request import Reading


def write_qc(matrix: ParityCheckMatrix) -> bytes:
    """The last line is always written: without it a small grid could pass for a base matrix."""
    blocks = required_blocks(matrix, "qc")
    checks, columns = blocks.shape
    shifts = np.full(blocks.shape, -1, np.int32)
    shifts[blocks.rows, blocks.columns] = blocks.shifts
    sent = np.ones((1, columns), np.int32)
    if (punctured := punctured_blocks(matrix)) is not None:
        sent[0, punctured] = 0
    return f"{columns} {checks} {blocks.size}\n\n{format_rows(shifts)}\n{format_rows(sent)}".encode()


def read_qc(text: str, reading: Reading) -> Shifts:
    tokens = tokenise(text)
    (columns, checks, size), body = tokens.split_header((3,), "block_columns block_rows Z")
    if size < 1:
        raise tokens.error(0, f"the block size must be at least 1, not {size}")
    tokens.check_size(checks * size, columns * size)
    body.check_width(columns, "a row of blocks")
    found = len(body) // columns
    if found not in (checks, checks + 1):
        hint = "the file is truncated: " if found < checks else ""
        raise tokens.error(-1, f"{hint}the header states {checks} rows of blocks, but {found} follow")
    grid, sent = body[: checks * columns], body[checks * columns :]
    grid.check_range("a shift", -1, 2**31)
    sent.check_range("the mark of a sent or punctured block column", 0, 1)
    stated_field(2, reading.p)
    punctured = tuple(np.flatnonzero(sent.values == 0).tolist())
    return Shifts("qc", shift_entries(grid.values.reshape(checks, columns)), size, punctured=punctured)
