"""Exporting and inspecting matrix files."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from design.codes import formats
from design.codes.matrix import ParityCheckMatrix
from design.codes.report import report
from design.runtime.parallel import Pool
from design.text.numbers import format_ranges, parse_rate
from design.text.output import check_writable, write_file
from design.workflows.database import Database, holding
from design.workflows.json_form import to_json
from design.workflows.matrices import Lifting, member_matrix, stored_matrix
from design.workflows.progress import SILENT, Progress
from design.workflows.views import design_view
from search_spaces.errors import InputError
from search_spaces.merging import puncturing_pattern

FORMATS = (*formats.MATRIX_FORMATS, *formats.BASE_FORMATS)


@dataclass(frozen=True)
class Exported:
    """`matrix` is the stored matrix's id and `report` its `MatrixReport`; both are None for a base matrix."""

    design: str
    format: str
    data: bytes
    matrix: str | None = None
    report: dict[str, Any] | None = None


def export(
    reference: str,
    output: str | Path | None = None,
    *,
    format: str | None = None,
    length: int | None = None,
    construction: str | None = None,
    labels: str | None = None,
    seed: int | None = None,
    merged_rates: Sequence[Any] = (),
    force: bool = False,
    db: Database = None,
    progress: Progress = SILENT,
) -> Exported:
    """A design's matrix as a file, written to `output` if given. The format follows its suffix, else is alist.

    `merged_rates` adds the puncturing patterns that give those higher rates from the one matrix.
    """
    format = format or (output and formats.format_of(output)) or "alist"
    if format not in FORMATS:
        raise InputError(f"format must be one of {', '.join(FORMATS)}, not {format!r}")
    if output is not None:
        check_writable(output, force=force)
    with holding(reference, db) as (_, design):
        rates = [parse_rate(rate) for rate in merged_rates]
    for rate in rates:
        puncturing_pattern(design.protograph, rate)
    found: dict[str, Any] = {}
    if format in formats.BASE_FORMATS:
        written = formats.write_base(design.protograph, format)
    else:
        if format in ("qc", "pchk") and design.p != 2:
            raise InputError(f"format must hold a code over Z_{design.p}, not {format}, which is binary (zqc is not)")
        if format in ("qc", "zqc") and construction not in (None, "qc"):
            raise InputError(f"construction must be qc for the {format} format, not {construction}")
        construction = "qc" if format in ("qc", "zqc") else construction
        design, record, matrix = stored_matrix(design.id, Lifting(length, construction, labels, seed), db, progress)
        patterns = {str(rate): (member_matrix(design, matrix, rate).punctured + 1).tolist() for rate in rates}
        provenance = {
            "design": to_json(design_view(design)),
            "lifting": {
                "matrix": record.id,
                **record.settings,
                "version": record.version,
                "report": record.report,
            },
        }
        written = formats.write_matrix(
            matrix, format, provenance | ({"puncturing_patterns": patterns} if rates else {})
        )
        found = {"matrix": record.id, "report": record.report}
        for rate_name, columns in patterns.items():
            progress.note(f"for rate {rate_name}, puncture columns {format_ranges(columns)}")
    for note in written.notes:
        progress.note(note)
    if output is not None:
        write_file(output, written.data, force=force)
    return Exported(design.id, format, written.data, **found)


def read_matrix(path: str | Path, *, p: int | None = None, progress: Progress = SILENT) -> ParityCheckMatrix:
    """The parity-check matrix in a file of any format. `p` is needed where the file does not state it."""
    code = formats.read_code(path, p)
    if code.matrix is None:
        raise InputError(f"{path} must hold a parity-check matrix, not a base matrix: add it as a design to lift it")
    for note in code.notes:
        progress.note(note)
    return code.matrix


def inspect(path: str | Path, *, p: int | None = None, progress: Progress = SILENT) -> dict[str, Any]:
    """What a file holds, as JSON: `format`, `n`, `m`, `p`, `edges`, a matrix's report, and its `base` if known."""
    code = formats.read_code(path, p)
    for note in code.notes:
        progress.note(note)
    facts: dict[str, Any] = {"format": code.format}
    if code.matrix is not None:
        progress.step("inspecting")
        facts |= asdict(Pool(1).map(report, [(code.matrix,)])[0])
    if base := code.protograph:
        shape = {
            "n": base.columns,
            "m": base.checks,
            "p": code.p,
            "edges": base.edges,
            "sent": base.sent_columns,
        }
        facts = facts | shape | {"rate": str(base.rate)} | facts | to_json(base)
    return facts
