"""Tell a file's format by its content, read it, and say how it was read."""

import math
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np

from design.formats.contents import CodeFile, Table
from design.formats.layouts import pchk, zqc
from design.formats.layouts.alist import read_alist
from design.formats.layouts.json_file import read_json
from design.formats.layouts.matlab import read_matlab
from design.formats.layouts.matrix_market import read_matrix_market
from design.formats.layouts.npz import read_numpy
from design.formats.layouts.qc import read_qc
from design.formats.layouts.row_lists import listed_columns, read_peg, read_rows_only
from design.formats.layouts.text_table import read_table
from design.formats.layouts.workbook import is_workbook, sheet_text
from design.formats.meaning.interpreting import interpret
from design.formats.parts import names
from design.formats.parts.protograph_file import is_protograph_file, parse_protograph_file
from design.formats.request import MEANINGS, Reading
from design.text.decoding import decode_text, normalise, read_bytes
from design.text.json_text import is_json_object
from design.text.tables import prepare
from search_spaces.errors import InputError
from search_spaces.protograph import MAX_ENTRY, Protograph

MAX_FILE_BYTES = 256 << 20

_HEAD_CHARACTERS = 1 << 16
_TITLE = re.compile(r"\A *[^\W\d][^\n\[{]*(?=\n)")
_REGULAR = re.compile(r"(?i)\s*(?:regular ?)?\( ?([0-9]{1,3}) ?, ?([0-9]{1,3}) ?\)(?:[- ]?regular)?\s*")

_Reader = Callable[[str, int | None], CodeFile]


def read_code(path: str | Path, reading: Reading | None = None) -> CodeFile:
    """Read a file that holds a matrix, a protograph or shifts."""
    data = read_bytes(path, MAX_FILE_BYTES)
    try:
        return parse_code(data, reading)
    except InputError as error:
        raise type(error)(f"{path}: {error}") from None


def parse_code(data: bytes, reading: Reading | None = None) -> CodeFile:
    r"""Read the content of such a file.

    >>> parse_code(b"2 1 7\n1 2\n1 1\n2\n1 3\n1 5\n1 3 2 5\n").matrix.to_dense().tolist()
    [[3, 5]]
    """
    reading = reading or Reading()
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"the file must be at most {MAX_FILE_BYTES:,} bytes long, not {len(data):,}")
    if data.startswith(pchk.MAGIC):
        return interpret(pchk.read_pchk(data, reading.p), reading)
    if is_workbook(data):
        sheet, text = sheet_text(data)
        return replace(parse_text(text, reading, sheet), format="xlsx")
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06", b"\x93NUMPY")):
        return interpret(read_numpy(data), reading)
    if data.startswith((b"MATLAB 5.0", b"MATLAB 7.3")) or data[124:128] in (b"\0\1IM", b"\1\0MI"):
        return interpret(read_matlab(data), reading)
    return parse_text(decode_text(data), reading)


def parse_text(text: str, reading: Reading, name: str = "") -> CodeFile:
    """Read text that was typed or saved. `name` is that of its sheet.

    >>> str(parse_text("(3,6)", Reading()).protograph), str(parse_text("311/210", Reading()).protograph)
    ('3 3', '3 1 1; 2 1 0')
    """
    text = normalise(text)
    head = text[:_HEAD_CHARACTERS]
    if not text.strip():
        raise InputError("there is no table: it is empty")
    if is_json_object(head):
        return interpret(read_json(text, reading.p), reading)
    if "%matrixmarket" in head.lower():
        return interpret(read_matrix_market(text, reading.p), reading)
    if zqc.SIGNATURE.search(head):
        return interpret(zqc.read_zqc(text, reading.p), reading)
    if re.search(r"# name: \w+\n# type: (?!matrix)", head):
        raise InputError("a matrix from Octave must be a MAT file, not Octave's own text; save it with -v7")
    found = _plain_text(names.without_statements(head) + text[_HEAD_CHARACTERS:], reading)
    if isinstance(found, Table):
        size = names.stated_circulant(head)
        found = replace(found, name=found.name or name, stated={"circulant": size} if size else found.stated)
    states_its_own = isinstance(found, CodeFile) and _has_puncturing(found)
    if reading.puncture is None and not states_its_own:
        with suppress(*[InputError] * (reading.purpose == "inspection")):
            reading = replace(reading, puncture=names.stated_puncturing(head + text[_HEAD_CHARACTERS:][-1000:]))
    return interpret(found, reading)


def how_read(code: CodeFile, purpose: str) -> str:
    """One line on what was found and assumed, to follow the file's name."""
    matrix, protograph = code.matrix, code.protograph
    parts = [f"is read as {MEANINGS[code.meaning]} (format {code.format})"]
    if matrix is not None:
        blocks = f" in circulants of {matrix.circulant}" if matrix.circulant > 1 else ""
        hidden = f", {matrix.punctured.size} punctured" if matrix.punctured.size else ""
        parts.append(f"{matrix.checks} checks on {matrix.length} symbols over Z_{matrix.p}{blocks}{hidden}")
    if protograph is not None and (matrix is None or purpose == "threshold"):
        hidden = f", {len(protograph.punctured)} punctured" if protograph.punctured else ""
        parts.append(f"a protograph of {protograph.checks} x {protograph.columns}{hidden}, rate {protograph.rate}")
    notes = list(code.notes)
    if matrix is not None and (empty := np.count_nonzero(matrix.column_degrees == 0)):
        notes.append(f"{empty} of its columns are in no check")
    return "; ".join([f"{parts[0]}: {', which lift '.join(parts[1:])}", *notes])


def _has_puncturing(code: CodeFile) -> bool:
    return bool(code.matrix.punctured.size if code.matrix else code.protograph and code.protograph.punctured)


def _plain_text(text: str, reading: Reading) -> CodeFile | Table:
    head = text[:_HEAD_CHARACTERS]
    if is_protograph_file(head):
        protograph = parse_protograph_file(prepare(text, "the protograph"))
        return CodeFile("protograph", None, protograph, reading.p, meaning="base")
    if (degrees := _REGULAR.fullmatch(head)) and 1 < int(degrees[1]) < int(degrees[2]):
        return _regular(int(degrees[1]), int(degrees[2]), reading.p)
    untitled = _TITLE.sub("", text, count=1) if _TITLE.match(head) else text
    spaced = untitled.replace(",", " ") if _is_csv_with_short_header(untitled) else untitled
    if not (reader := _headed_layout(spaced)):
        return read_table(text, reading.read_as)
    try:
        return reader(spaced, reading.p)
    except InputError:
        with suppress(InputError):  # a bare table can begin as these headers do
            table = read_table(text, None)
            if table.entries.sparse or table.stated or listed_columns(table.entries.dense(), strict=True):
                return table
        raise


def _regular(column_degree: int, check_degree: int, p: int | None) -> CodeFile:
    edges = math.gcd(column_degree, check_degree)
    protograph = Protograph([[edges] * (check_degree // edges)] * (column_degree // edges))
    note = f"it is the regular ensemble with columns of degree {column_degree} and checks of degree {check_degree}"
    return CodeFile("protograph", None, protograph, p, (note,), meaning="base")


def _is_csv_with_short_header(text: str) -> bool:
    """Whether a spreadsheet may hold an alist or a qc file: its first line is two or three numbers, unlike the next."""
    lines = [line.rstrip(", ") for line in text[:_HEAD_CHARACTERS].split("\n") if line.strip(", ")][:4]
    has_header = bool(lines) and re.fullmatch("[0-9]+(?:,[0-9]+){1,2}", lines[0])
    return bool(has_header) and max(line.count(",") for line in lines) > 3


def _headed_layout(text: str) -> _Reader | None:
    """Tell the layouts that begin with their sizes from a bare table, by the lengths of the first lines.

    A table has rows of one length, and more columns than rows; none of the others ever does.
    """
    found = islice(re.finditer(r"(?m)^[ \t]*([^\s#%][^\n#%]*)", text), 5)
    lines = [match[1].split(maxsplit=1_000_000) for match in found]
    if not lines or len(lines[0]) > 3 or not all(re.fullmatch("-?[0-9]{1,30}", word) for word in lines[0]):
        return None
    if len(lines[0]) == 1:
        is_sizes = len(lines) > 3 and all(len(line) == 1 and line[0].isdecimal() for line in lines[:3])
        return read_peg if is_sizes and lines[2] == [str(len(lines[3]))] and len(lines[3]) > 1 else None
    header, widths = list(map(int, lines[0])), list(map(len, lines))
    is_large = max(header) > MAX_ENTRY
    if len(lines) == 1:
        is_digit_form = len({len(word) for word in lines[0]}) == 1 and len(lines[0][0]) > 3
        return read_alist if is_large and not is_digit_form else None
    if len(header) == 3 and widths[1:3] == header[:2] and header[0] > header[1] > 0 and header[0] > 2:
        return read_rows_only
    if len(header) == 3 and set(widths[1:]) == {header[2]} and 3 < header[2] < header[0] > header[1]:
        return read_peg
    if len(header) == 3 and set(widths[1:]) == {header[0]} and (header[:2] != [2, 2] or len(lines) < 5):
        if header[0] != 3 or is_large or len(lines) - 1 == header[1] + 1 or "-1" in lines[1]:
            return read_qc
        return read_qc if len(lines) > 2 and len(lines) - 1 == header[1] else None
    if widths[1] == 2 and (is_large or widths[2:4] == header[:2] or max(widths) > 2 * len(header) - 2):
        return read_alist
    if len(header) == 3 and (widths[1] == header[0] > 3 or (is_large and widths[1] > 3)):
        return read_qc
    return None
