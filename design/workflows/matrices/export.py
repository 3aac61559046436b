"""Exporting a design's matrix, and converting a matrix file."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from design.algebra.digits import places
from design.channels.registry import KINDS, as_channel
from design.codes.construction.encoder import GapTooLargeError
from design.codes.construction.image import image_of
from design.codes.construction.nesting import sent_in_order
from design.codes.construction.positions import message_positions
from design.codes.matrix import ParityCheckMatrix
from design.formats import writing
from design.formats.contents import Written
from design.formats.request import Purpose, Reading
from design.runtime.parallel import Pool
from design.runtime.progress import SILENT, Progress, watching
from design.text.numbers import format_ranges, parse_rate
from design.text.output import check_writable, write_file
from design.text.showing import Result
from design.workflows.designs.database import Database, holding
from design.workflows.designs.keeping import kept
from design.workflows.designs.references import DesignLike
from design.workflows.designs.sources import is_file, not_found, open_code
from design.workflows.designs.views import design_view
from design.workflows.json_form import to_json
from design.workflows.matrices.export_notes import reader_notes
from design.workflows.matrices.sizing import altered_lifting, sized
from design.workflows.matrices.stored import note_if_untried, note_rounding, punctured_to_rate, stored_matrix
from design.workflows.matrices.wanted import Lifting, member_lengths
from results_db.records import DesignRecord
from search_spaces.errors import InputError, NotFoundError
from search_spaces.field import CHARACTERISTICS, field_name
from search_spaces.merging import puncturing_pattern
from search_spaces.protograph import Protograph


@dataclass(frozen=True, repr=False)
class Exported(Result):
    """`matrix` is the matrix's id, and `report` the `MatrixReport` of a stored one. `design` is None for a file."""

    design: str | None
    format: str
    data: bytes
    matrix: str | None = None
    report: dict[str, Any] | None = None


def export(
    reference: DesignLike | Path | ParityCheckMatrix | Protograph,
    output: str | Path | None = None,
    *,
    format: str | None = None,
    length: int | None = None,
    construction: str | None = None,
    labels: str | None = None,
    seed: int | None = None,
    matrix: str | None = None,
    k: int | None = None,
    lengths: Sequence[int] | None = None,
    lifting_size: int | None = None,
    min_girth: int | None = None,
    shorten: Sequence[int] | None = None,
    merged_rates: Sequence[Any] = (),
    image: bool = False,
    p: int | None = None,
    puncture: Sequence[int] | None = None,
    read_as: str | None = None,
    circulant: int | None = None,
    transpose: bool | None = None,
    scale_from: int | None = None,
    q: int | None = None,
    exponents: bool | None = None,
    polynomial: int | str | None = None,
    force: bool = False,
    db: Database = None,
    progress: Progress = SILENT,
) -> Exported:
    """Write a parity-check matrix in a format that other tools read. The result has the file's bytes as its `data`.

    Args:
        reference: A design or a study's result, a `ParityCheckMatrix`, a `Protograph`, or a file to convert.
            A `Protograph` or a file with a base matrix is lifted, and nothing is stored.
        output: The file to write, if any.
        format: One of alist, mtx, mat, npz, json, zqc, qc, pchk and csv, or protograph or latex for the base
            matrix. Default: by the suffix of `output`, else alist.
        seed: The seed of the lifting. Default: as stored, else 0.
        merged_rates: Higher rates for which to add the columns to puncture.
        image: Whether to write a code over GF(p^m) as its matrix over Z_p, which has a column for each digit.

    Example:
        >>> import zpdesign
        >>> zpdesign.export("best-binary-576", "code.mat").format
        'mat'
    """
    named, format = format, writing.choose_format(format, output)
    if output is not None:
        check_writable(output, force=force)
    exact: dict[str, Any] = {"k": k, "lengths": lengths, "lifting_size": lifting_size, "min_girth": min_girth}
    lifting = Lifting(length, construction, labels, seed, matrix, **exact)
    request = _Request(
        format,
        lifting.meant_by(reference),
        shorten,
        Reading.of(locals()),
        [parse_rate(rate) for rate in merged_rates],
        progress,
        image,
    )
    if image and (merged_rates or format in (*writing.BASE_FORMATS, "qc", "zqc")):
        raise InputError(f"image must be left out with {'merged_rates' if merged_rates else f'format {format}'}")
    source = kept(reference, db, progress) if isinstance(reference, Result) else reference
    design = _design_named(source, db) if isinstance(source, str | Path) else None
    result = request.of_code(source) if design is None else request.of_design(str(source), design, db)
    if output is not None:
        write_file(output, result.data, force=force)
        if named is None and Path(output).suffix.lower() != writing.EXTENSIONS[format]:
            progress.note(f"the name {output} gives no format, so it holds an alist; --format chooses another")
    return result


def _design_named(reference: str | Path, db: Database) -> DesignRecord | None:
    """None for a file. A design goes before a file of its name."""
    try:
        with holding(str(reference), db) as (_, design):
            return design
    except NotFoundError as error:
        if is_file(reference):
            return None
        raise not_found(str(reference), error) from None


@dataclass(frozen=True)
class _Request:
    format: str
    lifting: Lifting
    shorten: Sequence[int] | None
    reading: Reading
    rates: list[Fraction]
    progress: Progress
    as_image: bool

    def of_design(self, reference: str, design: DesignRecord, db: Database) -> Exported:
        self.reading.refuse_for("a stored design")
        self.reading.check_field(design.p, design.protograph.order(design.p), "this design")
        columns = self.reading.puncture
        if self.format in writing.BASE_FORMATS:
            protograph = design.protograph if columns is None else replace(design.protograph, punctured=tuple(columns))
            return Exported(design.id, self.format, self._base_bytes(protograph))
        lifting = self._checked_lifting(design.protograph, design.p)
        design, record, matrix = stored_matrix(reference, lifting, db, self.progress)
        is_altered, lengths = (columns, self.shorten) != (None, None), lifting.lengths or member_lengths(record)
        matrix = altered_lifting(
            matrix, design.protograph, columns, self.shorten, self.progress, is_nested=bool(lengths)
        )
        note_if_untried(reference, record, db, self.progress)
        if design.channel["kind"] in KINDS and as_channel(design.channel).needs_coset(design.p):
            self.progress.note(
                "its figures hold for a coset code: add a known, uniformly random symbol to each one that you send"
            )
        made = {"matrix": record.id, **record.settings, "version": record.version, "report": record.report}
        provenance = {"design": to_json(design_view(design)), "lifting": made}
        if is_altered:  # another code, of which the stored figures are not true
            return Exported(design.id, self.format, self._matrix_bytes(matrix, {}), matrix.digest)
        data = self._matrix_bytes(matrix, provenance | self._members(design.protograph, matrix, lengths))
        return Exported(design.id, self.format, data, record.id, record.report)

    def of_code(self, source: str | Path | ParityCheckMatrix | Protograph) -> Exported:
        is_lifted = self.lifting != Lifting() or bool(self.rates)
        purpose: Purpose = "lifting" if is_lifted else "conversion"
        reading = replace(self.reading, purpose="threshold" if self.format in writing.BASE_FORMATS else purpose)
        code = sized(
            open_code(source, reading, self.progress), self.lifting.k, self.lifting.length, self.shorten, self.progress
        )
        if code.protograph is None and self.format in writing.BASE_FORMATS:
            raise InputError(f"format must be one for a parity-check matrix, not {self.format}")
        if code.protograph is not None and self.format in writing.BASE_FORMATS:
            return Exported(None, self.format, self._base_bytes(code.protograph))
        if code.matrix is not None:
            if self.rates or not self.lifting.is_a_cut:
                raise InputError(
                    "construction, labels, seed, lifting size, girth and merged rates apply to a design, "
                    "not to a matrix"
                )
            provenance = code.provenance if reading.puncture is None else {}
            provenance = provenance | self._order(code.matrix, self.lifting.lengths or ())
            return Exported(None, self.format, self._matrix_bytes(code.matrix, provenance), code.matrix.digest)
        assert code.protograph is not None
        lifting = self._checked_lifting(code.protograph, code.p or 7)
        watch = watching(self.progress, "lifting")
        builder = Pool(1).map(lifting.build, [(code.protograph, code.p or 7)], watch=watch)[0]
        matrix, protograph = Pool(1).map(builder.finished, [()], watch=watch)[0], builder.protograph
        note_rounding(lifting.length, matrix.sent_length, self.progress)
        self.progress.note(f"it is lifted to {matrix.sent_length} sent symbols over {field_name(matrix.q)}")
        provenance = {"design": to_json(protograph), "lifting": lifting.settings()}
        data = self._matrix_bytes(matrix, provenance | self._members(protograph, matrix, lifting.lengths))
        return Exported(None, self.format, data, matrix.digest)

    def _checked_lifting(self, protograph: Protograph, p: int) -> Lifting:
        """The lifting that the format needs. All that could be refused after lifting is refused here."""
        lifting = self.lifting
        if self.format in ("qc", "zqc"):
            if lifting.construction not in (None, "qc"):
                raise InputError(f"construction must be qc for the {self.format} format, not {lifting.construction}")
            lifting = replace(lifting, construction="qc")
        for rate in self.rates:
            puncturing_pattern(protograph, rate)
        shape, q = lifting.shape(protograph, p), protograph.order(p)
        size = (protograph.checks * shape.factor, protograph.columns * shape.factor)
        degrees = (max(protograph.check_degrees), max(protograph.column_degrees))
        writing.check_room(self.format, CHARACTERISTICS[q] if self.as_image else q, size, degrees, shape.circulant)
        return lifting

    def _members(
        self, protograph: Protograph, matrix: ParityCheckMatrix, lengths: Sequence[int] | None
    ) -> dict[str, Any]:
        """What the provenance says of the matrix's higher rates."""
        patterns = {}
        for rate in self.rates:
            columns = punctured_to_rate(protograph, matrix, rate, is_nested=bool(lengths)).punctured + 1
            patterns[str(rate)] = columns.tolist()
            self.progress.note(f"for rate {rate}, puncture columns {format_ranges(columns.tolist())}")
        return self._order(matrix, lengths or ()) | ({"puncturing_patterns": patterns} if patterns else {})

    def _order(self, matrix: ParityCheckMatrix, lengths: Sequence[int]) -> dict[str, Any]:
        if len(lengths) < 2:
            return {}
        order = places(sent_in_order(matrix), matrix.field.degree if self.as_image else 1) + 1
        self.progress.note(
            f"it is the mother of a nested code: its members send the first {', '.join(map(str, lengths))} symbols, "
            "the message first and then the parity in the order of the columns"
        )
        return {"lengths": list(lengths), "sending_order": order.tolist()}

    def _base_bytes(self, protograph: Protograph) -> bytes:
        return self._noted(writing.write_base(protograph, self.format))

    def _matrix_bytes(self, matrix: ParityCheckMatrix, provenance: dict[str, Any]) -> bytes:
        if self.format in writing.POSITION_FORMATS and matrix.information is None:
            matrix = self._with_positions(matrix)
        if self.as_image and not matrix.field.is_prime:
            provenance = {key: value for key, value in provenance.items() if key in ("lengths", "sending_order")}
            matrix, m = image_of(matrix), matrix.field.degree
            self.progress.note(
                f"this is the image over Z_{matrix.p}, with {m} columns for each symbol, the lowest digit first; it is "
                "the same code, but its many short cycles make it a poor matrix to decode with"
            )
        data = self._noted(writing.write_matrix(matrix, self.format, provenance))
        for note in reader_notes(matrix, self.format) if self.progress is not SILENT else ():  # they take elimination
            self.progress.note(note)
        return data

    def _with_positions(self, matrix: ParityCheckMatrix) -> ParityCheckMatrix:
        try:
            return matrix.with_information(message_positions(matrix))
        except GapTooLargeError as error:
            self.progress.note(f"the file has no information positions, since {error}")
            return matrix

    def _noted(self, written: Written) -> bytes:
        for note in written.notes:
            self.progress.note(note)
        return written.data
