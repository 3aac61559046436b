"""Radford Neal's binary parity-check file: little-endian 32-bit words."""

import numpy as np

from design.codes.matrix import ParityCheckMatrix
from design.codes.sizes import check_size
from design.formats.contents import CodeFile, stated_field
from design.formats.parts.annotations import annotated
from search_spaces.errors import InputError

MAGIC = b"\x80P\0\0"


def write_pchk(matrix: ParityCheckMatrix) -> bytes:
    rows = np.flatnonzero(matrix.check_degrees)
    body = np.insert(matrix.columns + 1, matrix.row_starts[rows], -(rows + 1))
    return MAGIC + np.concatenate(([matrix.checks, matrix.length], body, [0])).astype("<i4").tobytes()


def read_pchk(data: bytes, p: int | None) -> CodeFile:
    words = np.frombuffer(data, "<i4", len(data) // 4)
    if words.size < 4 or len(data) % 4 or words[-1] != 0:
        raise InputError(f"byte {len(data)}: the file is truncated: it must end with a zero word")
    checks, length = map(int, words[1:3])
    is_column = words[3:-1] > 0
    check_size(checks, length, int(np.count_nonzero(is_column)))
    body = words[3:-1].astype(np.int64)
    wrong = np.flatnonzero((body == 0) | (body < -checks) | (body > length))
    if wrong.size:
        raise InputError(
            f"byte {12 + 4 * wrong[0]}: a word must be a row from -1 to -{checks} "
            f"or a column from 1 to {length}, not {body[wrong[0]]}"
        )
    if body.size and is_column[0]:
        raise InputError(f"byte 12: the first word must be a row, which is negative, not {body[0]}")
    rows = -body[~is_column][np.cumsum(~is_column)[is_column] - 1]
    matrix = ParityCheckMatrix.from_entries(
        stated_field(2, p), (checks, length), rows - 1, body[is_column] - 1, np.ones_like(rows)
    )
    return annotated("pchk", matrix, {})
