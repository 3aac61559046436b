"""From what a reader found to the code that the user means: its meaning, orientation, circulants and puncturing."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from design.codes.analysis.folding import fold
from design.codes.matrix import ParityCheckMatrix
from design.formats.contents import CodeFile, Entries, Table, stated_field, unstated_field, whole_numbers
from design.formats.layouts.row_lists import listed_columns, listed_coordinates
from design.formats.meaning.deciding import Evidence, decide
from design.formats.parts.annotations import annotated
from design.formats.parts.circulants import block_protograph, expand_shifts, to_blocks
from design.formats.parts.names import meaning_of_name
from design.formats.request import MEANINGS, Reading
from search_spaces.errors import InputError
from search_spaces.protograph import MAX_CHECKS, MAX_COLUMNS, Protograph

_NEXT_TO_NO_RATE = 0.05
_USEFUL_RATE = 1 / 3


def interpret(found: CodeFile | Table, reading: Reading) -> CodeFile:
    """For a threshold, the result always has a protograph."""
    if isinstance(found, Table):
        code = _from_table(found, reading)
        if reading.puncture is None and code.meaning != "matrix" and "punctured" in found.stated:
            columns = whole_numbers(found.stated["punctured"], "punctured").ravel() - 1
            reading = replace(reading, puncture=columns.tolist())
    else:
        code = _as_asked(found, reading)
    if code.matrix is None:
        assert code.protograph is not None
        hidden = code.protograph.punctured if reading.puncture is None else reading.puncture
        return replace(code, protograph=Protograph(code.protograph.base, hidden))
    return _punctured(_with_circulant(code, code.matrix, reading.circulant), reading)


def punctured_by_blocks(matrix: ParityCheckMatrix, columns: Sequence[int], size: int) -> ParityCheckMatrix:
    """Puncture a matrix made of blocks of `size` columns. See `counts_blocks` for what the numbers count."""
    listed = np.array(columns, np.int64)
    if counts_blocks(columns, matrix.length // size, size):
        listed = (listed[:, None] * size + np.arange(size)).ravel()
    return matrix.with_punctured(listed)


def counts_blocks(columns: Sequence[int], blocks: int, size: int) -> bool:
    """Punctured columns count blocks, unless there are not that many, or they are enough to fill whole blocks.

    >>> counts_blocks([0, 1], 52, 16), counts_blocks(range(32), 52, 16)
    (True, False)
    """
    return all(0 <= column < blocks for column in columns) and len(set(columns)) % size != 0


def _from_table(table: Table, reading: Reading) -> CodeFile:
    stated = table.stated
    p = stated_field(stated["p"], reading.p) if "p" in stated else reading.p
    size = reading.circulant or stated.get("circulant")
    if not size and (listed := _listed_matrix(table.entries, reading.read_as, p)):
        code = _matrix(replace(table, entries=listed[0]), p, reading.transpose)
        return replace(code, notes=(listed[1], *code.notes))
    entries = table.entries.transposed() if reading.transpose else table.entries
    evidence = Evidence(entries, meaning_of_name(table.name), p, size, reading.purpose)
    meaning = reading.read_as or _plain_from_options(evidence, reading, "p" in stated) or decide(evidence)
    if meaning in ("matrix", "both"):
        code = _matrix(table, p, reading.transpose)
        is_both = meaning == "both" and code.matrix is not None and entries.shape[0] < entries.shape[1]
        return replace(code, protograph=_protograph(entries.dense())) if is_both else code
    if entries.shape[0] > entries.shape[1] and reading.transpose is None:
        raise InputError(
            f"{MEANINGS[meaning]} must have more columns than rows, not {entries.shape[0]} x {entries.shape[1]}; "
            "if its rows are columns, give --transpose"
        )
    if meaning == "shifts":
        return _shifts(table, entries, p, reading)
    format = "protograph" if table.format == "table" else table.format
    return CodeFile(format, None, _protograph(entries.dense()), p, meaning="base")


def _plain_from_options(table: Evidence, reading: Reading, states_field: bool) -> str | None:
    """A circulant size on the command line means shifts, unless the table is itself made of such blocks."""
    if reading.circulant is not None:
        is_blocks = not (table.checks % reading.circulant or table.columns % reading.circulant)
        return "matrix" if is_blocks and table.share_of_zeros >= 0.5 else "shifts"
    return "matrix" if states_field and table.named == "matrix" else None


def _listed_matrix(entries: Entries, read_as: str | None, p: int | None) -> tuple[Entries, str] | None:
    """The matrix that a table lists by its indices, and a note that says so."""
    rows, columns = entries.shape
    if entries.sparse or read_as not in (None, "matrix") or entries.values.size < rows * columns / 16:
        return None
    table = entries.dense()
    if coordinates := listed_coordinates(table):
        return coordinates, "each line gives the row and column of one entry"
    is_beyond_field = p is None or table.max() >= p
    if lists := listed_columns(table, strict=not (read_as and is_beyond_field)):
        return lists, "each row lists its columns"
    return None


def _protograph(table: np.ndarray) -> Protograph:
    if len(table) > MAX_CHECKS or table.shape[1] > MAX_COLUMNS:
        raise InputError(
            f"base matrix must be at most {MAX_CHECKS} x {MAX_COLUMNS}, not {len(table)} x {table.shape[1]}"
        )
    return Protograph(table.tolist())


def _pattern_of(matrix: ParityCheckMatrix) -> Protograph:
    """The protograph with an edge for each entry, whatever its label."""
    rows, columns = matrix.rows.astype(np.int64), matrix.columns.astype(np.int64)
    return _protograph(Entries((matrix.checks, matrix.length), rows, columns, np.ones_like(rows)).dense())


def _matrix(table: Table, p: int | None, transpose: bool | None) -> CodeFile:
    entries = table.entries
    p, notes = (table.stated["p"], ()) if "p" in table.stated else unstated_field(entries.values, p)
    matrix = ParityCheckMatrix.from_entries(p, entries.shape, entries.rows, entries.columns, entries.values)
    is_open = transpose is None and "p" not in table.stated  # a file that names its field was written with care
    matrix, turned = _upright(matrix, None if is_open else bool(transpose))
    return annotated(table.format, matrix, table.stated, (*turned, *notes))


def _shifts(table: Table, entries: Entries, p: int | None, reading: Reading) -> CodeFile:
    grid, size = entries.dense(), table.stated.get("circulant")
    if grid.min() < -1:
        raise InputError(f"a shift must be -1, for a zero block, or more, not {grid.min()}")
    size = reading.circulant or size
    if size is not None:
        matrix, notes = expand_shifts(grid, size, p or 2)
        notes += ("every label is 1",) * (matrix.p > 2 and reading.purpose != "threshold")
        return CodeFile(table.format, matrix, block_protograph(matrix), matrix.p, notes, meaning="shifts")
    if reading.purpose not in ("threshold", "inspection"):
        raise InputError(
            f"this {len(grid)} x {grid.shape[1]} table of shifts needs the size of its circulants: give --circulant Z"
        )
    note = "only its pattern of blocks is used, since no --circulant is given"
    return CodeFile(table.format, None, _protograph((grid >= 0).astype(int)), p or 2, (note,), meaning="shifts")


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
    turned = ParityCheckMatrix.from_entries(matrix.p, shape, matrix.columns, matrix.rows, matrix.labels)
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
    is_threshold = reading.purpose == "threshold"
    if columns is not None:
        size = matrix.circulant if code.meaning == "shifts" else 1
        if is_threshold:
            blocks = (protograph or fold(matrix)).columns
            size = matrix.length // blocks
            if protograph and counts_blocks(columns, blocks, size):
                return replace(code, matrix=None, protograph=Protograph(protograph.base, columns))
        matrix = punctured_by_blocks(matrix, columns, size)
        protograph = block_protograph(matrix) if matrix.circulant > 1 else None
    return replace(code, matrix=matrix, protograph=protograph or (fold(matrix) if is_threshold else None))
