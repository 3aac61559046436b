"""The files of `scipy.sparse.save_npz`, `numpy.savez` and `numpy.save`."""

import io
import tokenize
import zipfile
import zlib
from typing import Any

import numpy as np
from numpy.lib import format as npy

from design.codes.matrix import ParityCheckMatrix
from design.codes.sizes import check_size
from design.formats.contents import MAX_UNPACKED_BYTES, Entries, Table, dump_provenance, whole_numbers
from design.formats.parts.annotations import annotations_of
from design.formats.parts.arrays import choose_matrix, compressed_entries, dense_entries, table_from_arrays
from design.text.decoding import quoted
from design.text.npy import parse_array
from search_spaces.errors import InputError

MAX_ARRAYS = 1000

_ARCHIVE_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, OverflowError)
_HEADER_FAULTS = (ValueError, TypeError, SyntaxError, LookupError, tokenize.TokenError)


def write_npz(matrix: ParityCheckMatrix, provenance: dict[str, Any]) -> bytes:
    arrays = {
        "format": b"csr",
        "_is_array": True,
        "shape": (matrix.checks, matrix.length),
        "indptr": matrix.row_starts,
        "indices": matrix.columns,
        "data": matrix.labels.astype(np.int64),
        "provenance": dump_provenance(provenance),
        **annotations_of(matrix),
    }
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, array in arrays.items():
            member, info = io.BytesIO(), zipfile.ZipInfo(f"{name}.npy")
            np.save(member, array, allow_pickle=False)
            info.create_system, info.external_attr = 3, 0o644 << 16
            archive.writestr(info, member.getvalue(), zipfile.ZIP_DEFLATED, 3)
    return buffer.getvalue()


def read_numpy(data: bytes) -> Table:
    format = "npy" if data.startswith(npy.MAGIC_PREFIX) else "npz"
    try:
        arrays = {"": parse_array(data, "in the file")} if format == "npy" else _load(data)
    except InputError:
        raise
    except _ARCHIVE_FAULTS + _HEADER_FAULTS as error:
        raise InputError(f"the archive is truncated or damaged: {quoted(str(error))}") from None
    texts = {name: _text(array) for name, array in arrays.items() if array.dtype.kind in "SU"}
    numeric = {name: array for name, array in arrays.items() if name not in texts}
    if "format" in texts:
        return table_from_arrays(format, "", _sparse_entries(texts["format"], numeric), {**numeric, **texts})
    tables = [name for name in numeric if numeric[name].ndim == 2]
    chosen = choose_matrix(tables or [name for name in numeric if numeric[name].ndim == 1])
    return table_from_arrays(format, chosen, dense_entries(np.atleast_2d(numeric[chosen])), {**numeric, **texts})


def _load(data: bytes) -> dict[str, np.ndarray]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = [info for info in archive.infolist() if info.filename.endswith(".npy")]
        if not members:
            raise InputError("the archive holds no NumPy arrays; unpack it, or save a workbook as xlsx or CSV")
        size = sum(info.file_size for info in members)
        if size > MAX_UNPACKED_BYTES or len(members) > MAX_ARRAYS:
            raise InputError(
                f"an archive must unpack to at most {MAX_UNPACKED_BYTES:,} bytes in {MAX_ARRAYS} arrays, "
                f"not {size:,} in {len(members)}"
            )
        return {info.filename.removesuffix(".npy"): _load_array(archive, info) for info in members}


def _load_array(archive: zipfile.ZipFile, info: zipfile.ZipInfo) -> np.ndarray:
    if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError(f"array {quoted(info.filename)} must be stored or deflated, as NumPy does it")
    with archive.open(info) as member:
        return parse_array(member.read(info.file_size), quoted(info.filename))


def _text(array: np.ndarray) -> str:
    wide = "utf-32-be" if array.dtype.str.startswith(">") else "utf-32-le"
    return array.tobytes().decode(wide if array.dtype.kind == "U" else "utf-8", "replace").rstrip("\0")


def _sparse_entries(layout: str, arrays: dict[str, np.ndarray]) -> Entries:
    if layout not in ("csr", "csc", "coo"):
        raise InputError(f"the sparse format must be csr, csc or coo, not {quoted(layout)}; save H.tocsr()")
    if layout == "coo" and arrays.get("coords", np.zeros(0)).shape[:1] == (2,):
        arrays = arrays | {"row": arrays["coords"][0], "col": arrays["coords"][1]}
    names = ("row", "col", "data") if layout == "coo" else ("indptr", "indices", "data")
    for name in ("shape", *names):
        if name not in arrays:
            raise InputError(f"the sparse matrix lacks its array {name!r}")
    if arrays["shape"].shape != (2,):
        raise InputError(f"the matrix must have two dimensions, not {arrays['shape'].size}")
    checks, length = whole_numbers(arrays["shape"], "the shape").tolist()
    if layout != "coo":
        return compressed_entries((checks, length), layout == "csr", *(arrays[name] for name in names))
    check_size(checks, length, arrays["data"].size)
    if len({arrays[name].size for name in names}) > 1:
        raise InputError("the sparse matrix is damaged: row, col and data differ in length")
    rows, columns, values = (whole_numbers(arrays[name], name).ravel() for name in names)
    return Entries((checks, length), rows, columns, values)
