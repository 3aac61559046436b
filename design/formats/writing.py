"""The export formats by name."""

import re
from pathlib import Path
from typing import Any

from design.codes.matrix import ParityCheckMatrix
from design.formats.contents import Written
from design.formats.layouts.alist import write_alist
from design.formats.layouts.base_files import write_latex, write_protograph
from design.formats.layouts.json_file import write_json
from design.formats.layouts.matlab import write_matlab
from design.formats.layouts.matrix_market import write_matrix_market
from design.formats.layouts.npz import write_npz
from design.formats.layouts.pchk import write_pchk
from design.formats.layouts.qc import write_qc
from design.formats.layouts.text_table import write_csv
from design.formats.layouts.zqc import write_zqc
from design.formats.parts.circulants import punctured_blocks
from design.formats.parts.tokens import MAX_NUMBERS
from design.text.decoding import quoted
from design.text.numbers import some_ranges
from search_spaces.errors import InputError
from search_spaces.field import PRIMES
from search_spaces.protograph import Protograph

MATRIX_FORMATS = ("alist", "mtx", "mat", "npz", "json", "zqc", "qc", "pchk", "csv")
POSITION_FORMATS = ("mtx", "mat", "npz", "json", "zqc")
"""Those that hold information positions and shortened columns."""
BASE_FORMATS = ("protograph", "latex")
EXTENSIONS = {name: f".{name}" for name in MATRIX_FORMATS + BASE_FORMATS} | {"latex": ".tex"}

_ANY_TEXT = r"|\.(?:txt|text|dat|out|tmp|[0-9]+)"
_PLAIN = {"alist": write_alist, "mtx": write_matrix_market, "qc": write_qc, "pchk": write_pchk, "csv": write_csv}
_WITH_PROVENANCE = {"mat": write_matlab, "npz": write_npz, "json": write_json, "zqc": write_zqc}


def choose_format(format: str | None, output: str | Path | None) -> str:
    """The format that is named, else the one of the file's suffix. With no suffix, or one for any text, it is alist.

    >>> [choose_format(None, name) for name in ("code.MTX", "code.txt", None)]
    ['mtx', 'alist', 'alist']
    """
    suffix = Path(output or "").suffix.lower()
    if format is None and re.fullmatch(_ANY_TEXT, suffix):
        return "alist"
    format = format or next((name for name, extension in EXTENSIONS.items() if extension == suffix), None)
    if format is None:
        raise InputError(f"output must end in one of {', '.join(EXTENSIONS.values())}, not {suffix}; or give --format")
    if format not in EXTENSIONS:
        raise InputError(f"format must be one of {', '.join(EXTENSIONS)}, not {quoted(format)}")
    return format


def check_room(format: str, q: int, shape: tuple[int, int], degrees: tuple[int, int], circulant: int) -> None:
    """Refuse a matrix that the format cannot hold. `degrees` are the largest of a check and of a column."""
    if format in ("qc", "pchk") and q != 2:
        other = "zqc" if format == "qc" else "alist"
        raise InputError(
            f"format {format} is binary, so {'p' if q in PRIMES else 'q'} must be 2, not {q}; use format {other}"
        )
    checks, length = shape
    numbers = {
        "alist": (checks * degrees[0] + length * degrees[1]) * (1 if q == 2 else 2) + checks + length + 5,
        "qc": (checks // circulant + 1) * (length // circulant) + 3 if circulant > 1 else 0,
        "csv": checks * length,
    }.get(format, 0)
    if numbers > MAX_NUMBERS:
        other = "zqc" if format == "qc" else "mtx"
        raise InputError(f"format {format} holds at most {MAX_NUMBERS:,} numbers, not {numbers:,}; use format {other}")


def write_matrix(matrix: ParityCheckMatrix, format: str, provenance: dict[str, Any] | None = None) -> Written:
    """The same bytes for the same input, and a note wherever puncturing or shortening could get lost."""
    _check_format(format, MATRIX_FORMATS, "parity-check matrix")
    notes, matrix = _shortening_notes(matrix, format), as_written(matrix, format)
    degrees = (int(matrix.check_degrees.max()), int(matrix.column_degrees.max()))
    check_room(format, matrix.q, (matrix.checks, matrix.length), degrees, matrix.circulant)
    data = _PLAIN[format](matrix) if format in _PLAIN else _WITH_PROVENANCE[format](matrix, provenance or {})
    return Written(data, notes + _puncturing_notes(matrix, format))


def as_written(matrix: ParityCheckMatrix, format: str) -> ParityCheckMatrix:
    """A format that cannot mark shortened columns gets the same code without them, unless that breaks its blocks."""
    keeps_them = format in POSITION_FORMATS or (format == "qc" and matrix.reduced.circulant == 1)
    return matrix if keeps_them else matrix.reduced


def write_base(protograph: Protograph, format: str) -> Written:
    _check_format(format, BASE_FORMATS, "base matrix")
    return write_latex(protograph) if format == "latex" else write_protograph(protograph)


def _check_format(format: str, choices: tuple[str, ...], subject: str) -> None:
    if format not in choices:
        raise InputError(f"format must be one of {', '.join(choices)} for a {subject}, not {quoted(format)}")


def _shortening_notes(matrix: ParityCheckMatrix, format: str) -> tuple[str, ...]:
    if not matrix.shortened.size or format in ("json", "zqc"):
        return ()
    columns = f"columns {some_ranges((matrix.shortened + 1).tolist())} (counting from 1)"
    if not as_written(matrix, format).shortened.size:
        return (f"format {format} cannot hold shortening, so the {columns}, which are always 0, are left out",)
    fault = "cannot hold shortening" if format == "qc" else "marks shortening in a way that other readers skip"
    return (f"format {format} {fault}: {columns} are fixed at 0 and not sent",)


def _puncturing_notes(matrix: ParityCheckMatrix, format: str) -> tuple[str, ...]:
    if not matrix.punctured.size:
        return ()
    if format in ("alist", "pchk", "csv"):
        fault = "cannot hold puncturing"
    elif format == "qc" and punctured_blocks(matrix) is None:
        fault = "cannot hold puncturing of part of a block"
    elif format == "mtx":
        fault = "holds puncturing only in a comment, which other readers skip"
    else:
        return ()
    shown = some_ranges((matrix.punctured + 1).tolist())
    rest = "; format json lists them all" if shown.endswith("...") else ""
    return (f"format {format} {fault}: columns {shown} (counting from 1) are not sent{rest}",)
