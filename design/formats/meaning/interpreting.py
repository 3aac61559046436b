"""From what a reader found to the code that the user means: its meaning, orientation, circulants and puncturing."""

from dataclasses import replace

import numpy as np

from design.codes.analysis.folding import fold
from design.codes.matrix import ParityCheckMatrix
from design.formats.contents import (
    CodeFile,
    Entries,
    OtherFieldError,
    Shifts,
    Table,
    UnknownLayoutError,
    stated_field,
    unstated_field,
    whole_numbers,
)
from design.formats.layouts.row_lists import BLOCKS, COORDINATES, LISTS, listed_columns, listed_coordinates
from design.formats.meaning.deciding import Evidence, decide
from design.formats.meaning.expanding import expand, table_shifts
from design.formats.meaning.puncturing import counts_blocks, how_punctured, punctured_by_blocks
from design.formats.parts.annotations import annotated
from design.formats.parts.circulants import block_protograph, checked_protograph, to_blocks
from design.formats.parts.labels import labelled
from design.formats.parts.names import meaning_of_name
from design.formats.request import MEANINGS, Reading
from design.text.numbers import ColumnList
from search_spaces.errors import InputError
from search_spaces.field import CHARACTERISTICS, digits_of, field_name
from search_spaces.protograph import MAX_COLUMNS, MAX_ENTRY, Protograph

_NEXT_TO_NO_RATE = 0.05
_USEFUL_RATE = 1 / 3


def interpret(found: CodeFile | Table | Shifts, reading: Reading) -> CodeFile:
    """For a threshold, the result always has a protograph."""
    if reading.read_as not in (None, *MEANINGS):
        raise InputError(f"accumulator addresses must be lines of text, not a file of format {found.format}")
    if isinstance(found, Table):
        code = _from_table(found, reading)
        code = replace(code, notes=found.notes + code.notes)
        if reading.puncture is None and code.meaning != "matrix" and "punctured" in found.stated:
            columns = whole_numbers(found.stated["punctured"], "punctured").ravel() - 1
            reading = replace(reading, puncture=ColumnList(columns.tolist()))
    elif isinstance(found, Shifts):
        code = _from_shifts(found, reading)
    else:
        code = _as_asked(found, reading)
    if reading.scale_from and (isinstance(found, CodeFile) or code.meaning != "shifts"):
        raise InputError(f"scale_from must be left out for a file of format {code.format} that has no bare shifts")
    if code.matrix is None:
        assert code.protograph is not None
        hidden = code.protograph.punctured if reading.puncture is None else reading.puncture
        protograph, p = reading.in_field(replace(code.protograph, punctured=tuple(hidden)), code.p)
        return replace(code, protograph=protograph, p=p)
    if reading.q not in (None, (matrix := code.matrix).q):
        raise OtherFieldError(f"the file is over {field_name(matrix.q)}, so q must be {matrix.q} or left out")
    code = _punctured(_with_circulant(code, matrix, reading.circulant), reading)
    return replace(code, protograph=code.protograph and replace(code.protograph, digits=matrix.digits))


def _from_shifts(shifts: Shifts, reading: Reading) -> CodeFile:
    if shifts.size and reading.circulant not in (None, shifts.size) and reading.scale_from is None:
        raise InputError(
            f"circulant must be {shifts.size}, as the file states, or left out, not {reading.circulant}; "
            f"to scale its shifts as 802.16e does, add --scale-from {shifts.size}"
        )
    code = expand(shifts, reading)
    return _as_asked(code, reading) if code.matrix else code


def _from_table(table: Table, reading: Reading) -> CodeFile:
    stated = table.stated
    q = stated_field(stated["q"], reading.p) if "q" in stated else reading.q or reading.p
    p = reading.p or stated.get("p") or (q and CHARACTERISTICS[q])
    size = reading.circulant or stated.get("circulant")
    named = meaning_of_name(table.name)
    if blocks := _listed_blocks(table, reading, size):
        return expand(blocks, replace(reading, p=p, q=q))
    may_be_shifts = named == "shifts" or (
        size and (reading.transpose or table.entries.shape[0] <= table.entries.shape[1])
    )
    if (reading.read_as or not may_be_shifts) and (listed := _listed_matrix(table.entries, reading.read_as, q)):
        code = _matrix(replace(table, entries=listed[0]), reading)
        return replace(code, notes=(listed[1], *code.notes))
    entries = table.entries.transposed() if reading.transpose else table.entries
    evidence = Evidence(entries, named, q, size, reading.purpose)
    meaning = reading.read_as or _plain_from_options(evidence, reading, "q" in stated) or decide(evidence)
    if meaning in ("matrix", "both"):
        code = _matrix(table, reading)
        is_both = meaning == "both" and code.matrix is not None and entries.shape[0] < entries.shape[1]
        return replace(code, protograph=checked_protograph(entries.dense())) if is_both else code
    if entries.shape[0] > entries.shape[1] and reading.transpose is None:
        raise _too_tall(evidence, meaning, is_said=meaning in (reading.read_as, named))
    if meaning == "shifts":
        return expand(table_shifts(replace(table, entries=entries, notes=()), reading), replace(reading, p=p, q=q))
    format = "protograph" if table.format == "table" else table.format
    protograph = replace(checked_protograph(entries.dense()), digits=digits_of(p, q) if p else 1)
    return CodeFile(format, None, protograph, p, meaning="base")


def _too_tall(table: Evidence, meaning: str, *, is_said: bool) -> InputError:
    """Many lists of large numbers are tall, so only a zero block makes such a table pass for turned shifts."""
    cause = f"{MEANINGS[meaning]} must have more columns than rows, not {table.columns} x {table.checks}"
    if table.columns <= MAX_COLUMNS and (is_said or table.fits_base or table.lowest == -1):
        return InputError(f"{cause}; if its rows are columns, give --transpose")
    return UnknownLayoutError(f"the layout is unknown: its rows do not list the columns of a matrix, and {cause}")


def _plain_from_options(table: Evidence, reading: Reading, states_field: bool) -> str | None:
    """A circulant size on the command line means shifts, unless the table is itself made of such blocks."""
    if reading.exponents or (table.entries.sparse and table.named == "matrix"):
        return "matrix"
    if reading.scale_from is not None:
        return "shifts"
    if reading.circulant is not None:
        is_blocks = not (table.checks % reading.circulant or table.columns % reading.circulant)
        return "matrix" if is_blocks and table.share_of_zeros >= 0.5 else "shifts"
    return "matrix" if states_field and table.named == "matrix" else None


def _listed_blocks(table: Table, reading: Reading, size: int | None) -> Shifts | None:
    """Lines of a row, a column and a third number hold shifts, if anything speaks of circulants."""
    entries, meaning = table.entries, reading.read_as or meaning_of_name(table.name)
    if entries.sparse or entries.shape[1] != 3 or reading.transpose or not (meaning == "shifts" or size):
        return None
    blocks = listed_coordinates(entries.dense())
    if not blocks or meaning in ("base", "matrix") or (meaning is None and (blocks.values == 1).all()):
        return None
    return Shifts(table.format, blocks, size, (BLOCKS,)) if blocks.values.min() >= 0 else None


def _listed_matrix(entries: Entries, read_as: str | None, p: int | None) -> tuple[Entries, str] | None:
    """The matrix that a table lists by its indices, and a note that says so."""
    rows, columns = entries.shape
    if entries.sparse or read_as not in (None, "matrix") or entries.values.size < rows * columns / 16:
        return None
    table = entries.dense()
    if coordinates := listed_coordinates(table):
        if p is None and read_as is None and coordinates.values.max() > 1:
            raise InputError(
                f"{COORDINATES}, but its third number may be a label or a shift; "
                "give the field with --p, or the size of the circulants with --circulant"
            )
        return coordinates, COORDINATES
    is_beyond_field = p is None or table.max() >= p
    if lists := listed_columns(table, strict=not (read_as and is_beyond_field)):
        return lists, LISTS
    if read_as is None and is_beyond_field and table.max() > MAX_ENTRY and listed_columns(table, strict=False):
        raise InputError(
            f"the rows of this {rows} x {columns} table may list their columns, or hold shifts; "
            "say which with --as matrix or --as shifts"
        )
    return None


def _pattern_of(matrix: ParityCheckMatrix) -> Protograph:
    """The protograph with an edge for each entry, whatever its label."""
    rows, columns = matrix.rows.astype(np.int64), matrix.columns.astype(np.int64)
    pattern = checked_protograph(Entries(matrix.shape, rows, columns, np.ones_like(rows)).dense())
    return replace(pattern, digits=matrix.digits)


def _matrix(table: Table, reading: Reading) -> CodeFile:
    entries, stated = table.entries, table.stated
    q, notes = (stated["q"], ()) if "q" in stated else unstated_field(entries.values, reading.q or reading.p)
    matrix, assumed = labelled(entries, q, reading, stated)
    is_open = reading.transpose is None and "q" not in stated  # a file that names its field was written with care
    matrix, turned = _upright(matrix, None if is_open else bool(reading.transpose))
    return annotated(table.format, matrix, stated, (*turned, *notes, *assumed))


def _as_asked(code: CodeFile, reading: Reading) -> CodeFile:
    """Apply the user's word to a file whose format says what it holds."""
    if code.matrix is None:
        assert code.protograph is not None
        if reading.read_as in (None, "base") and not reading.transpose:
            return code
        raise InputError(
            "the file states that it holds a base matrix, and which way round; leave out --as and --transpose"
        )
    if reading.read_as == "shifts" and code.meaning != "shifts":
        raise InputError(f"as must be matrix or base for a file of format {code.format}, which holds no shifts")
    is_open = reading.transpose is None and code.format == "alist"  # some tools write an alist's rows first
    matrix, notes = _upright(code.matrix, None if is_open else bool(reading.transpose))
    if notes:
        kept = code.meaning == "shifts"
        matrix = replace(matrix, circulant=code.matrix.circulant)
        code = replace(
            code, matrix=matrix, protograph=block_protograph(matrix) if kept else None, notes=notes + code.notes
        )
    if reading.read_as == "base":
        return replace(code, matrix=None, protograph=code.protograph or _pattern_of(matrix), meaning="base")
    return code


def _upright(matrix: ParityCheckMatrix, transpose: bool | None) -> tuple[ParityCheckMatrix, tuple[str, ...]]:
    """With no word from the user, a tall matrix is turned if it would leave next to no codewords as it stands."""
    if transpose is False or (transpose is None and matrix.checks <= matrix.length):
        return matrix, ()
    shape = (matrix.length, matrix.checks)
    turned = matrix.alike(shape, matrix.columns, matrix.rows, matrix.labels)
    if transpose:
        return turned, ("it is transposed, as asked",)
    dimension = matrix.length - _rank(turned)
    if dimension <= _NEXT_TO_NO_RATE * matrix.length:
        return turned, (f"it is transposed, since {matrix.checks} checks on {matrix.length} symbols leave no code",)
    if dimension > 1 and dimension >= _USEFUL_RATE * matrix.length:
        return matrix, ()
    raise InputError(
        f"this {matrix.checks} x {matrix.length} matrix may be stored rows first, or have many redundant checks; "
        "say which with --transpose or --no-transpose"
    )


def _rank(wide: ParityCheckMatrix) -> int:
    """The rank, or the number of rows where the matrix is too large to tell."""
    from design.codes.construction.encoder import Encoder, GapTooLargeError  # they load numba

    try:
        return Encoder(wide).rank
    except GapTooLargeError:
        return wide.checks


def _with_circulant(code: CodeFile, matrix: ParityCheckMatrix, size: int | None) -> CodeFile:
    if size in (None, matrix.circulant):
        return code
    if code.meaning == "shifts":
        raise InputError(f"circulant must be {matrix.circulant}, as the file states, or left out, not {size}")
    matrix = replace(matrix, circulant=size)
    if size != 1 and to_blocks(matrix) is None:
        raise InputError(f"circulant must be the size of the matrix's circulant blocks, and {size} is not")
    return replace(code, matrix=matrix, protograph=code.protograph or block_protograph(matrix))


def _punctured(code: CodeFile, reading: Reading) -> CodeFile:
    """A threshold counts the blocks of the protograph, and anything else those of a table of shifts."""
    matrix, protograph, columns = code.matrix, code.protograph, reading.puncture
    assert matrix is not None
    is_threshold, notes = reading.purpose == "threshold", code.notes
    if columns is not None:
        says_blocks = isinstance(columns, ColumnList) and columns.unit == "blocks"
        size = matrix.circulant if code.meaning == "shifts" or says_blocks else 1
        if is_threshold:
            size = matrix.length // (protograph or fold(matrix)).columns
        elif says_blocks and size == 1 and code.meaning != "shifts":
            raise InputError("puncture counts blocks, but the file states none; give their size with --circulant Z")
        matrix = punctured_by_blocks(matrix, columns, size)
        notes += (how_punctured(matrix, max(size, matrix.circulant)),)
        if (
            is_threshold
            and protograph
            and (size == 1 or counts_blocks(columns, (protograph.checks, protograph.columns), size))
        ):
            return replace(code, matrix=None, protograph=replace(protograph, punctured=tuple(columns)), notes=notes)
        protograph = block_protograph(matrix) if matrix.circulant > 1 else None
    return replace(code, matrix=matrix, protograph=protograph or (fold(matrix) if is_threshold else None), notes=notes)
