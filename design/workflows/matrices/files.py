"""Reading and inspecting matrix files."""

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from design.codes.analysis.report import report
from design.codes.matrix import ParityCheckMatrix
from design.formats.request import Reading
from design.runtime.parallel import Pool
from design.runtime.progress import SILENT, Progress, watching
from design.text.showing import Result
from design.workflows.designs.sources import open_code
from design.workflows.json_form import to_json
from design.workflows.matrices.sizing import sized
from design.workflows.matrices.stored import as_matrix
from search_spaces.arguments import check_numbers
from search_spaces.errors import InputError

_MOST_EFFORT = 1000


def read_matrix(
    path: str | Path,
    *,
    p: int | None = None,
    puncture: Sequence[int] | None = None,
    read_as: str | None = None,
    circulant: int | None = None,
    transpose: bool | None = None,
    scale_from: int | None = None,
    q: int | None = None,
    exponents: bool | None = None,
    polynomial: int | str | None = None,
    k: int | None = None,
    length: int | None = None,
    shorten: Sequence[int] | None = None,
    progress: Progress = SILENT,
) -> ParityCheckMatrix:
    """The parity-check matrix in a file of any format that zpdesign reads.

    Args:
        path: The file.
        p: The channel's alphabet, for a file that does not state it.
        length: Puncture the last parity columns, until so many symbols are sent.

    Example:
        >>> import zpdesign
        >>> exported = zpdesign.export("best-binary-576", "code.json")
        >>> zpdesign.read_matrix("code.json").sent_length
        576
    """
    code = open_code(path, Reading.of(locals(), "decoding"), progress)
    if code.matrix is None:
        raise InputError(f"{path} must hold a parity-check matrix, not a base matrix: add it as a design to lift it")
    return sized(code, k, length, shorten, progress).matrix or code.matrix


def inspect(
    path: str | Path | ParityCheckMatrix | Result,
    *,
    p: int | None = None,
    puncture: Sequence[int] | None = None,
    read_as: str | None = None,
    circulant: int | None = None,
    transpose: bool | None = None,
    scale_from: int | None = None,
    q: int | None = None,
    exponents: bool | None = None,
    polynomial: int | str | None = None,
    k: int | None = None,
    length: int | None = None,
    shorten: Sequence[int] | None = None,
    effort: float = 1.0,
    progress: Progress = SILENT,
) -> dict[str, Any]:
    """Describe a matrix as a dict: its size, rank, degrees, short cycles and light codewords, and any base matrix.

    `lowest_weight` is that of the lightest codeword found, so the minimum distance may be lower. `light_words` counts
    the words found of each of the lowest weights.

    Args:
        path: A file, a `ParityCheckMatrix`, or a result that has a design.
        p: The channel's alphabet, for a file that does not state it.
        length: Puncture the last parity columns, until so many symbols are sent.
        effort: A factor on the work of the search for light words. With 0 there is no search.

    Example:
        >>> import zpdesign
        >>> hamming = [[1, 1, 1, 0, 1, 0, 0], [1, 1, 0, 1, 0, 1, 0], [1, 0, 1, 1, 0, 0, 1]]
        >>> zpdesign.inspect(zpdesign.ParityCheckMatrix.from_dense(hamming, p=2))["lowest_weight"]
        3
    """
    check_numbers(effort=effort)
    if not 0 <= effort <= _MOST_EFFORT:
        raise InputError(f"effort must be from 0 to {_MOST_EFFORT:,}, not {effort:g}")
    reading = Reading.of(locals(), "inspection")
    code = open_code(as_matrix(path) if isinstance(path, Result) else path, reading, progress)
    if code.matrix is None and (k, length) != (None, None):
        raise InputError("k and length must be left out for a base matrix: export it to get a matrix of that size")
    code = sized(code, k, length, shorten, progress)
    facts: dict[str, Any] = {"format": code.format, "read_as": code.meaning}
    base = code.protograph
    if code.matrix is not None:
        facts |= asdict(Pool(1).map(report, [(code.matrix, effort)], watch=watching(progress, "inspecting"))[0])
        facts["shortened"] = (code.matrix.shortened + 1).tolist()
    elif base is not None:
        facts |= {
            "n": base.columns,
            "m": base.checks,
            "p": code.p,
            "q": code.p and base.order(code.p),
            "edges": base.edges,
        }
        facts |= {"sent": base.sent_digits, "rate": str(base.rate)}
    return facts | (to_json(base) if base else {})
