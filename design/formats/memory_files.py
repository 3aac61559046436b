"""A code and its frames as the text that Verilog's `$readmemh` and C's `fscanf("%x")` read."""

import io
import zipfile

import numpy as np
from numpy.typing import ArrayLike

from design.codes.construction.encoder import Encoder
from design.codes.matrix import ParityCheckMatrix
from design.formats.parts.circulants import to_blocks

MESSAGE, PUNCTURED, SHORTENED = 1, 2, 4
"""The bits of a column's role."""

_MOST_TABLE_ENTRIES = 1 << 20


def hex_rows(rows: ArrayLike, bits: int | None = None) -> str:
    r"""A line for each row. With `bits`, negative numbers are in two's complement.

    >>> hex_rows([[1, -1], [31, -31]], 6)
    '01 3f\n1f 21\n'
    """
    values = np.asarray(rows, np.int64)
    bits = bits or max(int(values.max(initial=0)).bit_length(), 1)
    text = io.StringIO()
    np.savetxt(text, values % (1 << bits), f"%0{-(-bits // 4)}x")
    return text.getvalue()


def matrix_files(matrix: ParityCheckMatrix, message: ArrayLike) -> tuple[dict[str, str], dict[str, int]]:
    """The files, and the numbers that give their sizes. A matrix without circulants has blocks of size 1."""
    blocks, columns = to_blocks(matrix), np.arange(matrix.length)
    entries = np.column_stack((matrix.rows, matrix.columns, 0 * matrix.rows, matrix.labels))
    if blocks:
        entries = np.column_stack((blocks.rows, blocks.columns, blocks.shifts, blocks.labels))
    marked = {MESSAGE: message, PUNCTURED: matrix.punctured, SHORTENED: matrix.shortened}
    roles = sum(role * np.isin(columns, each) for role, each in marked.items())
    files, size = {"circulants.hex": hex_rows(entries), "columns.hex": hex_rows(roles)}, blocks.size if blocks else 1
    sizes = {"P": matrix.p, "CHECKS": matrix.checks, "COLUMNS": matrix.length, "Z": size, "CIRCULANTS": len(entries)}
    sizes |= {} if matrix.field.is_prime else {"Q": matrix.q, "POLYNOMIAL": matrix.field.polynomial}
    if blocks and not blocks.has_sums and np.prod(blocks.shape) <= _MOST_TABLE_ENTRIES:
        tables = np.zeros((2, *blocks.shape), np.int64)
        tables[:, blocks.rows, blocks.columns] = blocks.shifts, blocks.labels
        files |= {"shifts.hex": hex_rows(tables[0]), "labels.hex": hex_rows(tables[1])}
    return files, sizes


def encoder_files(matrix: ParityCheckMatrix, encoder: Encoder) -> tuple[dict[str, str], dict[str, int]]:
    reduced, columns = encoder.matrix, matrix.unshortened
    steps = np.column_stack((reduced.rows[encoder.pivots], columns[reduced.columns[encoder.pivots]]))
    checks, solved, inverse = encoder.gap_system()
    files = {
        "encoder_steps.hex": hex_rows(steps),
        "gap_checks.hex": hex_rows(checks),
        "gap_columns.hex": hex_rows(columns[solved]),
        "gap_inverse.hex": hex_rows(inverse),
    }
    return files, {"K": encoder.dimension, "STEPS": len(steps), "GAP_CHECKS": checks.size, "GAP_COLUMNS": solved.size}


def headers(numbers: dict[str, int], remark: str) -> dict[str, str]:
    """The same constants for C and for Verilog."""
    return {
        name: "".join([f"// {remark}\n", *(f"{mark}define LDPC_{key} {value}\n" for key, value in numbers.items())])
        for name, mark in (("ldpc.h", "#"), ("ldpc.vh", "`"))
    }


def archive(files: dict[str, str]) -> bytes:
    """A ZIP file, which is the same whenever it is made."""
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as zipped:
        for name, text in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o644 << 16
            zipped.writestr(entry, text, zipfile.ZIP_DEFLATED)
    return data.getvalue()
