"""The export formats by name."""

from pathlib import Path
from typing import Any

from design.codes.formats.alist import write_alist
from design.codes.formats.base_files import write_latex, write_protograph
from design.codes.formats.circulants import punctured_blocks
from design.codes.formats.contents import Written
from design.codes.formats.json_file import write_json
from design.codes.formats.matlab import write_matlab
from design.codes.formats.matrix_market import write_matrix_market
from design.codes.formats.npz import write_npz
from design.codes.formats.pchk import write_pchk
from design.codes.formats.qc import write_qc
from design.codes.formats.zqc import write_zqc
from design.codes.matrix import ParityCheckMatrix
from design.text.decoding import quoted
from design.text.numbers import format_ranges
from search_spaces.errors import InputError
from search_spaces.protograph import Protograph

MATRIX_FORMATS = ("alist", "mtx", "mat", "npz", "json", "zqc", "qc", "pchk")
BASE_FORMATS = ("protograph", "latex")
EXTENSIONS = {name: f".{name}" for name in MATRIX_FORMATS + BASE_FORMATS} | {"latex": ".tex"}

_PLAIN = {"alist": write_alist, "mtx": write_matrix_market, "qc": write_qc, "pchk": write_pchk}
_WITH_PROVENANCE = {"mat": write_matlab, "npz": write_npz, "json": write_json, "zqc": write_zqc}


def format_of(path: str | Path) -> str | None:
    """The format that a file name suggests for an export.

    >>> format_of("code.MTX"), format_of("code.txt")
    ('mtx', None)
    """
    suffix = Path(path).suffix.lower()
    return next((name for name, extension in EXTENSIONS.items() if extension == suffix), None)


def write_matrix(matrix: ParityCheckMatrix, format: str, provenance: dict[str, Any] | None = None) -> Written:
    """The same bytes for the same input, and a note wherever puncturing could get lost."""
    _check_format(format, MATRIX_FORMATS, "parity-check matrix")
    if format in ("qc", "pchk") and matrix.p != 2:
        other = "zqc" if format == "qc" else "alist"
        raise InputError(f"format {format} is binary, so p must be 2, not {matrix.p}; use format {other}")
    data = _PLAIN[format](matrix) if format in _PLAIN else _WITH_PROVENANCE[format](matrix, provenance or {})
    return Written(data, _puncturing_notes(matrix, format))


def write_base(protograph: Protograph, format: str) -> Written:
    _check_format(format, BASE_FORMATS, "base matrix")
    return write_latex(protograph) if format == "latex" else write_protograph(protograph)


def _check_format(format: str, choices: tuple[str, ...], subject: str) -> None:
    if format not in choices:
        raise InputError(f"format must be one of {', '.join(choices)} for a {subject}, not {quoted(format)}")


def _puncturing_notes(matrix: ParityCheckMatrix, format: str) -> tuple[str, ...]:
    if not matrix.punctured.size:
        return ()
    if format in ("alist", "pchk"):
        fault = "cannot hold puncturing"
    elif format == "qc" and punctured_blocks(matrix) is None:
        fault = "cannot hold puncturing of part of a block"
    elif format == "mtx":
        fault = "holds puncturing only in a comment, which other readers skip"
    else:
        return ()
    ranges = format_ranges((matrix.punctured + 1).tolist()).split(", ")
    shown = ", ".join(ranges[:20])
    if len(ranges) > 20:
        shown += f", ... ({matrix.punctured.size} in all; format json lists them)"
    return (f"format {format} {fault}: columns {shown} (counting from 1) are not sent",)
