"""LDPC4QKD's files, which hold a binary matrix or its shifts in compressed columns: in JSON, or in the older cscmat."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from design.formats.contents import Entries, Shifts, Table, stated_field, whole_number, whole_numbers
from design.formats.parts.arrays import compressed_entries
from design.formats.parts.tokens import tokenise
from design.formats.request import Reading
from search_spaces.arrays import Integers
from search_spaces.errors import InputError

_SIZE = re.compile(r"(?im)^#.*expansion factor ([0-9]{1,7})")


def read_csc_json(document: dict[str, Any], p: int | None) -> Shifts | Table:
    for key in ("n_rows", "n_columns", "colptr", "rowval"):
        if key not in document:
            raise InputError(f'a matrix in compressed columns must have "{key}"')
    shape = (whole_number(document["n_rows"], "n_rows"), whole_number(document["n_columns"], "n_columns"))
    arrays = [whole_numbers(document[key], key) for key in ("colptr", "rowval", "nzval") if key in document]
    size = document.get("qc_expansion_factor")
    size = None if size is None else whole_number(size, "qc_expansion_factor")
    if size is not None and len(arrays) < 3:
        raise InputError('shifts in compressed columns must have "nzval"')
    return _contents(("bincsc", "qccsc"), _entries(shape, *arrays), size, p)


def read_cscmat(text: str, reading: Reading) -> Shifts | Table:
    """`rows columns entries`, then a line each of offsets, row indices and perhaps values."""
    if re.search("(?m)^#.*hexadecimal", text):
        raise InputError("a cscmat file with hexadecimal numbers is not supported; save it with decimal ones")
    (checks, length, _), body = tokenise(text).split_header((3,), "rows columns entries")
    arrays = np.split(body.values, body.line_lengths()[0][1:])
    if len(arrays) > 3:
        raise body.error(-1, "the file must end after its offsets, row indices and values")
    size = _SIZE.search(text)
    return _contents(
        ("cscmat", "cscmat"), _entries((checks, length), *arrays), int(size[1]) if size else None, reading.p
    )


def _entries(shape: tuple[int, int], starts: Integers, rows: Integers, values: Integers | None = None) -> Entries:
    values = np.ones_like(rows) if values is None else values
    entries = compressed_entries(shape, False, starts, rows, values)
    if not entries.rows.size == rows.size == values.size:
        raise InputError("the sparse matrix is damaged: its offsets do not match its entries")
    return entries


def _contents(formats: tuple[str, str], entries: Entries, size: int | None, p: int | None) -> Shifts | Table:
    """Every stored value is a circulant, which is why these files write the shift 0 as Z."""
    stated_field(2, p)
    if size is None and (entries.values == 1).all():
        return Table(formats[0], entries, "H", {"q": 2})
    if size is not None and size < 1:
        raise InputError(f"the expansion factor must be at least 1, not {size}")
    if entries.values.min(initial=0) < 0:
        raise InputError(f"a stored shift must be 0 or more, not {entries.values.min()}")
    is_whole_turn = entries.values == size
    notes = (f"a shift of {size} is the identity",) * bool(is_whole_turn.any())
    return Shifts(formats[1], replace(entries, values=np.where(is_whole_turn, 0, entries.values)), size, notes)
