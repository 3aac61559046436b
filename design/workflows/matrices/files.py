"""Reading and inspecting matrix files."""

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from design.codes.analysis.report import report
from design.codes.matrix import ParityCheckMatrix
from design.formats.request import Reading
from design.runtime.parallel import Pool
from design.workflows.designs.sources import open_code
from design.workflows.json_form import to_json
from design.workflows.progress import SILENT, Progress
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
    progress: Progress = SILENT,
) -> ParityCheckMatrix:
    """The parity-check matrix in a file of any format. `p` is needed where the file does not state it.

    `read_as` (`matrix` or `shifts`), `circulant` and `transpose` settle how a bare table is read.
    """
    code = open_code(path, Reading(p, read_as, circulant, transpose, puncture, "decoding"), progress)
    if code.matrix is None:
        raise InputError(f"{path} must hold a parity-check matrix, not a base matrix: add it as a design to lift it")
    return code.matrix


def inspect(
    path: str | Path,
    *,
    p: int | None = None,
    puncture: Sequence[int] | None = None,
    read_as: str | None = None,
    circulant: int | None = None,
    transpose: bool | None = None,
    effort: float = 1.0,
    progress: Progress = SILENT,
) -> dict[str, Any]:
    """What a file holds, as JSON: `format`, `read_as`, `n`, `m`, `p`, `edges`, a matrix's report, and any `base`.

    The report's `lowest_weight` is that of the lightest codeword found, so the minimum distance may be lower.
    `light_words` counts the words found of the lowest weights. `effort` scales the search for them, and 0 skips it.
    """
    if not 0 <= effort <= _MOST_EFFORT:
        raise InputError(f"effort must be from 0 to {_MOST_EFFORT:,}, not {effort:g}")
    code = open_code(path, Reading(p, read_as, circulant, transpose, puncture, "inspection"), progress)
    facts: dict[str, Any] = {"format": code.format, "read_as": code.meaning}
    base = code.protograph
    if code.matrix is not None:
        progress.step("inspecting")
        facts |= asdict(Pool(1).map(report, [(code.matrix, effort)])[0])
    elif base is not None:
        facts |= {"n": base.columns, "m": base.checks, "p": code.p, "edges": base.edges}
        facts |= {"sent": base.sent_columns, "rate": str(base.rate)}
    return facts | (to_json(base) if base else {})
