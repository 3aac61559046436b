"""Tell a file's format by its content, and read it."""

import re
from collections.abc import Callable
from itertools import islice
from pathlib import Path

from design.codes.formats import pchk, zqc
from design.codes.formats.alist import read_alist
from design.codes.formats.contents import CodeFile
from design.codes.formats.json_file import read_json
from design.codes.formats.matlab import read_matlab
from design.codes.formats.matrix_market import read_matrix_market
from design.codes.formats.npz import read_npz
from design.codes.formats.qc import read_qc
from design.text.base_matrix import parse_protograph
from design.text.decoding import decode_text, read_bytes
from design.text.protograph_file import is_json_object, is_protograph_file
from search_spaces.errors import InputError
from search_spaces.field import check_prime
from search_spaces.protograph import MAX_ENTRY

MAX_FILE_BYTES = 256 << 20

_HEAD_CHARACTERS = 1 << 16
_TITLE = re.compile(r"\A *[^\W\d][^\n\[{]*(?=\n)")


def read_code(path: str | Path, p: int | None = None) -> CodeFile:
    """Read a matrix or protograph file. `p` gives the field where the file does not state it."""
    p = None if p is None else check_prime(p)
    data = read_bytes(path, MAX_FILE_BYTES)
    try:
        return parse_code(data, p)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def parse_code(data: bytes, p: int | None = None) -> CodeFile:
    r"""Read the content of a matrix or protograph file.

    >>> parse_code(b"2 1 7\n1 2\n1 1\n2\n1 3\n1 5\n1 3 2 5\n").matrix.to_dense().tolist()
    [[3, 5]]
    """
    p = None if p is None else check_prime(p)
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"the file must be at most {MAX_FILE_BYTES:,} bytes long, not {len(data):,}")
    if data.startswith(pchk.MAGIC):
        return pchk.read_pchk(data, p)
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return read_npz(data, p)
    if data.startswith((b"MATLAB 5.0", b"MATLAB 7.3")) or data[124:128] in (b"\0\1IM", b"\1\0MI"):
        return read_matlab(data, p)
    if data.startswith(b"\x93NUMPY"):
        raise InputError("a NumPy matrix must be in an .npz file; save it with numpy.savez(file, H=H)")
    return _parse_text(decode_text(data), p)


def _parse_text(text: str, p: int | None) -> CodeFile:
    head = text[:_HEAD_CHARACTERS]
    if not text.strip():
        raise InputError("the file is empty")
    if is_json_object(head):
        return read_json(text, p)
    if "%matrixmarket" in head.lower():
        return read_matrix_market(text, p)
    if zqc.SIGNATURE.search(head):
        return zqc.read_zqc(text, p)
    if re.search(r"# name: \w+\n# type: (?!matrix)", head):
        raise InputError("a matrix from Octave must be a MAT file, not Octave's own text; save it with -v7")
    untitled = _TITLE.sub("", text, count=1) if _TITLE.match(head) else text
    if not is_protograph_file(head) and (reader := _numeric_reader(untitled)):
        return reader(untitled, p)
    return CodeFile("latex" if "\\begin{" in head else "protograph", None, parse_protograph(text), p)


def _numeric_reader(text: str) -> Callable[[str, int | None], CodeFile] | None:
    """Tell alist and qc from a base matrix by the lengths of the first lines.

    A base matrix has rows of one length, and more columns than rows; neither of the others ever does.
    """
    found = islice(re.finditer(r"(?m)^[ \t]*([^\s#%][^\n#%]*)", text), 5)
    lines = [match[1].split(maxsplit=1_000_000) for match in found]
    if not lines or len(lines[0]) not in (2, 3):
        return None
    if not all(re.fullmatch("-?[0-9]{1,30}", word) for word in lines[0]):
        return None
    header, widths = list(map(int, lines[0])), list(map(len, lines))
    is_large = max(header) > MAX_ENTRY
    if len(lines) == 1:
        is_digit_form = len({len(word) for word in lines[0]}) == 1 and len(lines[0][0]) > 3
        return read_alist if is_large and not is_digit_form else None
    if len(header) == 3 and set(widths[1:]) == {header[0]} and (header[:2] != [2, 2] or len(lines) < 5):
        if header[0] != 3 or is_large or len(lines) - 1 == header[1] + 1 or "-1" in lines[1]:
            return read_qc
        return read_qc if len(lines) > 2 and len(lines) - 1 == header[1] else None
    if widths[1] == 2 and (is_large or widths[2:4] == header[:2] or max(widths) > 2 * len(header) - 2):
        return read_alist
    if len(header) == 3 and (widths[1] == header[0] > 3 or (is_large and widths[1] > 3)):
        return read_qc
    return None
