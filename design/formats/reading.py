"""Tell a file's format by its content, read it, and say how it was read."""

import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from design.formats.contents import AmbiguousError, CodeFile, Shifts, Table, UnknownLayoutError
from design.formats.layouts import keyed_pairs, pchk, zqc
from design.formats.layouts.addresses import read_addresses
from design.formats.layouts.json_file import read_json
from design.formats.layouts.matlab import read_matlab
from design.formats.layouts.matrix_market import read_matrix_market
from design.formats.layouts.npz import read_numpy
from design.formats.layouts.workbook import is_workbook, sheet_text
from design.formats.meaning.interpreting import interpret
from design.formats.parts import names
from design.formats.parts.rows import plain_rows
from design.formats.plain_text import HEAD_CHARACTERS, Found, explained, read_plain_text
from design.formats.request import ADDRESSES, MEANINGS, Reading
from design.text.decoding import decode_text, normalise, read_bytes
from design.text.json_text import is_json_object
from search_spaces.errors import InputError
from search_spaces.field import field_text

MAX_FILE_BYTES = 256 << 20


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
    head = text[:HEAD_CHARACTERS]
    if not text.strip():
        raise InputError("there is no table: it is empty")
    if is_json_object(head):
        return interpret(read_json(text, reading), reading)
    if "%matrixmarket" in head.lower():
        return interpret(read_matrix_market(text, reading.p), reading)
    if zqc.SIGNATURE.search(head):
        return interpret(zqc.read_zqc(text, reading), reading)
    if re.search(r"# name: \w+\n# type: (?!matrix)", head):
        raise InputError("a matrix from Octave must be a MAT file, not Octave's own text; save it with -v7")
    if keyed_pairs.SIGNATURE.search(head):
        return interpret(keyed_pairs.read_keyed_pairs(text, reading.p), reading)
    return _from_numbers(text, reading, name)


def _from_numbers(text: str, reading: Reading, name: str) -> CodeFile:
    """Text with no signature of a format. Its remarks may state the circulant size and the puncturing."""
    head, rest = text[:HEAD_CHARACTERS], text[HEAD_CHARACTERS:]
    size, numbers = names.stated_circulant(head), names.without_statements(head) + rest
    found: Found
    if addresses := ADDRESSES.fullmatch(reading.read_as or ""):
        length = int(addresses[1]) if addresses[1] else None
        found = read_addresses(plain_rows(numbers), length, reading.circulant or size, reading.p)
        reading = replace(reading, read_as=None, circulant=None)
    else:
        try:
            found = read_plain_text(numbers, replace(reading, circulant=reading.circulant or size))
        except InputError as error:
            raise explained(error, numbers) from None
    if isinstance(found, Table):
        found = replace(found, name=found.name or name, stated=found.stated | ({"circulant": size} if size else {}))
    if isinstance(found, Shifts) and not (found.size or reading.circulant):
        found = replace(found, size=size)
    if reading.puncture is None and not _has_puncturing(found):
        with suppress(*[InputError] * (reading.purpose == "inspection")):
            reading = replace(reading, puncture=names.stated_puncturing(head + rest[-1000:]))
    try:
        return interpret(found, reading)
    except (AmbiguousError, UnknownLayoutError) as error:
        raise explained(error, numbers) from None


def how_read(code: CodeFile, purpose: str) -> str:
    """One line on what was found and assumed, to follow the file's name."""
    matrix, protograph = code.matrix, code.protograph
    parts = [f"is read as {MEANINGS[code.meaning]} (format {code.format})"]
    if matrix is not None:
        blocks = f" in circulants of {matrix.circulant}" if matrix.circulant > 1 else ""
        hidden = f", {matrix.punctured.size} punctured" if matrix.punctured.size else ""
        hidden += f", {matrix.shortened.size} shortened" if matrix.shortened.size else ""
        field = field_text(matrix.p, matrix.q)
        parts.append(f"{matrix.checks} checks on {matrix.length} symbols over {field}{blocks}{hidden}")
    if protograph is not None and (matrix is None or purpose == "threshold"):
        hidden = f", {len(protograph.punctured)} punctured" if protograph.punctured else ""
        parts.append(f"a protograph of {protograph.checks} x {protograph.columns}{hidden}, rate {protograph.rate}")
    notes = list(code.notes)
    if matrix is not None and (empty := np.count_nonzero(matrix.column_degrees == 0)):
        notes.append(f"{empty} of its columns are in no check")
    return "; ".join([f"{parts[0]}: {', which lift '.join(parts[1:])}", *notes])


def _has_puncturing(found: Found) -> bool:
    if not isinstance(found, CodeFile):
        return isinstance(found, Shifts) and bool(found.punctured)
    return bool(found.matrix.punctured.size if found.matrix else found.protograph and found.protograph.punctured)
