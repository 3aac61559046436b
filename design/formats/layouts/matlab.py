"""MAT files of level 5.

SciPy writes them. Its compiled reader can crash on a damaged file and unpacks without a limit, so the
numeric, sparse and character arrays are read here, also those in a struct.
"""

import io
import math
import struct
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np

from design.codes.matrix import ParityCheckMatrix
from design.formats.contents import MAX_UNPACKED_BYTES, Entries, Table, dump_provenance
from design.formats.parts.annotations import annotations_of
from design.formats.parts.arrays import (
    choose_matrix,
    compressed_entries,
    dense_entries,
    is_statement,
    table_from_arrays,
)
from design.text.decoding import quoted
from search_spaces.errors import InputError

MAX_VARIABLES = 10_000
MAX_DEPTH = 8

_TYPES = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8"}
_TYPES |= {16: "u1", 17: "u2", 18: "u4"}  # UTF-8, UTF-16 and UTF-32
_MATRIX, _COMPRESSED = 14, 15
_STRUCT, _CHARACTERS, _SPARSE, _LAST_NUMERIC = 2, 4, 5, 15
_LOGICAL, _COMPLEX = 0x200, 0x800
_DAMAGED = "the MAT file is truncated or damaged"

Element = tuple[int, memoryview]


@dataclass(frozen=True)
class _Variable:
    flags: int
    shape: tuple[int, ...]
    parts: list[Element]
    order: str

    @property
    def kind(self) -> int:
        # Octave gives a logical sparse matrix the class of a dense one.
        return _SPARSE if self.flags & _LOGICAL and len(self.parts) == 3 else self.flags & 0xFF

    def dense(self) -> np.ndarray:
        values = _numbers(self.parts[0], self.order)
        if len(self.shape) != 2 or min(self.shape) < 0 or values.size != math.prod(self.shape):
            raise InputError(f"{_DAMAGED}: {values.size} values do not fill a matrix of {quoted(self.shape)}")
        return values.reshape(self.shape, order="F")

    def text(self) -> str:
        units = _numbers(self.parts[0], self.order)
        encoding = {1: "utf-8", 2: "utf-16-le"}.get(units.itemsize, "utf-32-le")
        return units.astype(units.dtype.newbyteorder("<")).tobytes().decode(encoding, "replace")

    def entries(self) -> Entries:
        if self.flags & _COMPLEX:
            raise InputError("the matrix must be real, not complex")
        if self.kind != _SPARSE:
            return dense_entries(self.dense())
        if len(self.parts) < 3:
            raise InputError(f"{_DAMAGED}: the sparse matrix lacks its values")
        rows, starts = (_numbers(part, self.order) for part in self.parts[:2])
        # MATLAB tags the bytes of a logical sparse matrix as doubles.
        is_bytes = self.flags & _LOGICAL and len(self.parts[2][1]) < 8 * rows.size
        values = _numbers((2, self.parts[2][1]) if is_bytes else self.parts[2], self.order)
        return compressed_entries((self.shape[0], self.shape[1]), False, starts, rows, values)


def write_matlab(matrix: ParityCheckMatrix, provenance: dict[str, Any]) -> bytes:
    from scipy.io import savemat

    variables = {key: np.array(value, float, ndmin=2) for key, value in annotations_of(matrix).items()}
    sparse = matrix.to_sparse().astype(float).tocsc()
    buffer = io.BytesIO()
    savemat(buffer, {"H": sparse, **variables, "provenance": dump_provenance(provenance)}, do_compression=True)
    return b"MATLAB 5.0 MAT-file, written by zpdesign".ljust(116) + buffer.getvalue()[116:]


def read_matlab(data: bytes) -> Table:
    if data.startswith(b"MATLAB 7.3"):
        raise InputError("a MAT file must be of version 7 or older, not 7.3 (HDF5); save it with -v7")
    if data[126:128] not in (b"IM", b"MI"):
        raise InputError(f"{_DAMAGED}: its header is incomplete")
    variables = dict(_variables(memoryview(data)[128:], "<" if data[126:128] == b"IM" else ">"))
    shapes = {name: each.shape for name, each in variables.items() if each.kind != _CHARACTERS and len(each.shape) == 2}
    # Everything is two-dimensional here, so a single row counts only where there is no taller table.
    tables = [name for name, shape in shapes.items() if name.rpartition(".")[2] == "H" or min(shape) > 1]
    tables = tables or [name for name, shape in shapes.items() if max(shape) > 1]
    if not tables:
        raise InputError(
            "the file must hold a numeric matrix; one in a cell or in an array of structs is not supported"
        )
    chosen = choose_matrix(tables)
    owner, _, own_name = chosen.rpartition(".")
    stated = {
        name: variable.text() if variable.kind == _CHARACTERS else variable.dense()
        for scope in ("", f"{owner}.")
        for path, variable in variables.items()
        if is_statement(name := path.removeprefix(scope)) and "." not in name and variable.kind != _SPARSE
        if name != "q" or len(variable.shape) == 2
    }
    table = table_from_arrays("mat", own_name, variables[chosen].entries(), stated)
    return replace(table, notes=(f"the table is {chosen}",) * bool(owner))


def _variables(data: memoryview, order: str) -> Iterator[tuple[str, _Variable]]:
    for count, (name, variable) in enumerate(_unpacked_arrays(data, order)):
        if count == MAX_VARIABLES:
            raise InputError(f"a MAT file must hold at most {MAX_VARIABLES:,} variables")
        if variable:
            yield name, variable


def _unpacked_arrays(data: memoryview, order: str) -> Iterator[tuple[str, _Variable | None]]:
    room = MAX_UNPACKED_BYTES
    for kind, body in _elements(data, order):
        if kind == _COMPRESSED:
            unpacked = _unpack(body, order, room)
            room -= len(unpacked)
            kind, body = next(_elements(unpacked, order))
        yield from _arrays((kind, body), order, ())


def _arrays(element: Element, order: str, path: tuple[str, ...]) -> Iterator[tuple[str, _Variable | None]]:
    """An array, or None if it is of a kind that is not read. The fields of a struct follow, named as in `code.H`."""
    elements = _elements(element[1], order)
    parts = list(islice(elements, 5)) if element[0] == _MATRIX else []
    flags = _numbers(parts[0], order) if len(parts) > 3 else np.zeros(0)
    if not flags.size or flags.dtype.kind not in "iu":
        yield "", None
        return
    kind, shape = int(flags[0]) & 0xFF, tuple(_numbers((5, parts[1][1][:128]), order).tolist())
    path = path or (_name(parts[2][1]),)
    if _CHARACTERS <= kind <= _LAST_NUMERIC:
        yield ".".join(path), _Variable(int(flags[0]), shape, [*parts[3:], *islice(elements, 1)], order)
        return
    yield "", None
    if kind == _STRUCT and shape == (1, 1) and len(parts) == 5 and len(path) < MAX_DEPTH:
        width, names = int(_numbers((5, parts[3][1][:4]), order).sum()), parts[4][1]
        for start, field in zip(range(0, len(names), max(width, 1)), elements, strict=False):
            yield from _arrays(field, order, (*path, _name(names[start : start + width])))


def _name(data: memoryview) -> str:
    return bytes(data[:64]).partition(b"\0")[0].decode("latin-1")


def _unpack(body: memoryview, order: str, room: int) -> memoryview:
    try:
        size = struct.unpack(f"{order}4xI", zlib.decompressobj().decompress(body[:4096], 8))[0] + 8
        if size > room:
            raise InputError(f"a MAT file must unpack to at most {MAX_UNPACKED_BYTES:,} bytes; save H alone")
        stream = zlib.decompressobj()
        unpacked = stream.decompress(body, size + 8)
    except (zlib.error, struct.error):
        raise InputError(f"{_DAMAGED}: a variable does not unpack") from None
    if not stream.eof:
        raise InputError(f"{_DAMAGED}: a packed variable is not of its stated size")
    return memoryview(unpacked)


def _elements(data: memoryview, order: str) -> Iterator[Element]:
    at = 0
    while at < len(data):
        if at + 8 > len(data):
            raise InputError(f"{_DAMAGED}: it ends within a tag")
        kind, size = struct.unpack_from(f"{order}II", data, at)
        if kind >> 16:  # up to four bytes share a word pair with their tag
            yield kind & 0xFFFF, data[at + 4 : at + 4 + min(kind >> 16, 4)]
            at += 8
            continue
        if at + 8 + size > len(data):
            raise InputError(f"{_DAMAGED}: an element states {size:,} bytes, but {len(data) - at - 8:,} follow")
        yield kind, data[at + 8 : at + 8 + size]
        at += 8 + size + (0 if kind == _COMPRESSED else -size % 8)


def _numbers(element: Element, order: str) -> np.ndarray:
    kind, body = element
    if kind not in _TYPES or len(body) % int(_TYPES[kind][1]):
        raise InputError(f"{_DAMAGED}: {len(body):,} bytes of type {kind} are not numbers")
    return np.frombuffer(body, order + _TYPES[kind])
