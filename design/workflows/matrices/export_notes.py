"""What the usual reader of an exported matrix must be told, lest it take the file for another code."""

from collections.abc import Iterator

import numpy as np

from design.codes.construction.encoder import MAX_GAP, dimension
from design.codes.construction.positions import allows_message_first
from design.codes.matrix import ParityCheckMatrix
from design.formats.parts.circulants import punctured_blocks
from design.formats.parts.labels import polynomial_text
from design.formats.writing import POSITION_FORMATS, as_written
from search_spaces.field import PRIMES

_MOST_CHECKED = 100_000
"""The longest matrix whose last columns are tested. At 800,000 that would add most of a minute to an export."""

_ENCODERS = {
    "alist": "AFF3CT's LDPC_QC encoder and MATLAB's ldpcEncode",
    "qc": "AFF3CT's LDPC_QC encoder and MATLAB's ldpcEncode",
    "mat": "MATLAB's ldpcEncoderConfig and ldpcEncode",
    "csv": "MATLAB's ldpcEncoderConfig and ldpcEncode",
}
"""For binary matrices, the usual encoders that put the message first and invert the other columns."""


def reader_notes(matrix: ParityCheckMatrix, format: str) -> Iterator[str]:
    matrix = as_written(matrix, format)
    yield from _on_puncturing(matrix, format)
    yield from _on_the_field(matrix.q, format) if matrix.field.is_prime else _on_the_extension(matrix, format)
    if matrix.q == 2 and format in _ENCODERS:
        yield from _on_encoding(matrix.reduced, format)
    if format not in POSITION_FORMATS and not _is_first(matrix):
        yield (
            f"format {format} cannot hold the information positions, which are not the first k; format json lists them"
        )


def _on_puncturing(matrix: ParityCheckMatrix, format: str) -> Iterator[str]:
    if not matrix.punctured.size:
        return
    if format == "qc" and punctured_blocks(matrix) is not None:
        yield (
            f"AFF3CT ignores this file's puncturing, and sends all {matrix.length} bits, "
            f"unless it is run with -N {matrix.sent_length}"
        )
    elif format in ("mat", "npz"):
        yield (
            f"the matrix has all {matrix.length} columns: the {matrix.punctured.size} that are not sent are in the "
            "array `punctured`, counting from 1, which other programs do not apply"
        )


def _on_the_field(p: int, format: str) -> Iterator[str]:
    if p > 2 and format == "csv":
        yield f"format csv does not name the field: its entries are residues mod {p} (to read it back, give --p {p})"
    elif p > 2 and format == "alist":
        yield (
            f"the labels in this alist are residues mod {p}: AFF3CT and Sionna read binary alists only, "
            "and NB-LDPC-toolbox takes labels for exponents"
        )
    elif p > 2 and format == "mat":
        yield f"the entries of H are residues mod {p}, and MATLAB's LDPC functions are binary only"


def _on_the_extension(matrix: ParityCheckMatrix, format: str) -> Iterator[str]:
    field, flags = (
        matrix.field,
        [f"--p {matrix.p}"] * (matrix.p not in PRIMES) + [f"--q {matrix.q}"] * (format == "csv"),
    )
    flags += [f"--polynomial {field.polynomial}"] * bool(matrix.polynomial)
    back = f" (to read it back, give {' '.join(flags)})" if flags and format in ("alist", "csv") else ""
    yield (
        f"the labels are not exponents: each is the integer whose digits in base {field.characteristic} are the "
        f"coefficients of an element of GF({matrix.q}), modulo {polynomial_text(field)}{back}"
    )


def _on_encoding(matrix: ParityCheckMatrix, format: str) -> Iterator[str]:
    checks, encoders = matrix.checks, _ENCODERS[format]
    if matrix.length > _MOST_CHECKED:
        yield f"{encoders} need the last {checks} columns invertible, which is not checked at this length"
    elif redundant := (size := dimension(matrix)) - (matrix.length - checks):
        remedy = f"; give AFF3CT -K {size} and its encoder LDPC_H" if format in ("alist", "qc") else ""
        yield (
            f"the {checks} checks have rank {checks - redundant}, so k is {size} and not n - m, "
            f"and {encoders}, which need full rank, cannot use this matrix{remedy}"
        )
    elif not allows_message_first(matrix):
        state = "are not" if checks <= MAX_GAP else "could not be shown to be"
        remedy = "; AFF3CT's encoder LDPC_H does not" if format in ("alist", "qc") else ""
        yield f"the last {checks} columns {state} invertible, which {encoders} need{remedy}"


def _is_first(matrix: ParityCheckMatrix) -> bool:
    """Whether the message comes first, or has no stated place."""
    positions = matrix.information
    return positions is None or np.array_equal(positions, np.arange(positions.size))
