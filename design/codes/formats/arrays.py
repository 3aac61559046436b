"""Matrices from the named arrays of MATLAB and NumPy files."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from design.codes.formats.annotations import POSITION_KEYS, annotated
from design.codes.formats.contents import (
    CodeFile,
    Integers,
    load_provenance,
    stated_field,
    unstated_field,
    whole_number,
    whole_numbers,
)
from design.codes.matrix import ParityCheckMatrix, check_size
from design.text.decoding import quoted
from search_spaces.errors import InputError

STATED_KEYS = ("p", "circulant", "provenance", *POSITION_KEYS)


@dataclass(frozen=True)
class Entries:
    """Coordinates counting from 0, and values whose field is still open."""

    shape: tuple[int, int]
    rows: Integers
    columns: Integers
    values: Integers


def choose_matrix(names: Collection[str]) -> str:
    """`H`, or else the only two-dimensional array."""
    if "H" in names:
        return "H"
    if len(names) != 1:
        raise InputError(f"the file must hold a numeric matrix named H, or only one; it has {quoted(list(names))}")
    return next(iter(names))


def dense_entries(array: np.ndarray) -> Entries:
    if array.ndim != 2:
        raise InputError(f"the matrix must have two dimensions, not {array.ndim}")
    check_size(array.shape[0], array.shape[1], int(np.count_nonzero(array)))
    rows, columns = np.nonzero(array)
    values = whole_numbers(array[rows, columns], "the entries")
    return Entries((array.shape[0], array.shape[1]), rows, columns, values)


def compressed_entries(shape: tuple[int, int], by_row: bool, *arrays: np.ndarray) -> Entries:
    """From the offsets, indices and values of compressed rows or columns."""
    starts, indices, values = (array.ravel() for array in arrays)
    check_size(*shape)
    if starts.size != shape[0 if by_row else 1] + 1:
        raise InputError("the sparse matrix is damaged: its offsets do not match its shape")
    starts = whole_numbers(starts, "the offsets")
    edges, degrees = int(starts[-1]), np.diff(starts)
    check_size(*shape, edges)
    if starts[0] != 0 or degrees.min() < 0 or edges > min(indices.size, values.size):
        raise InputError("the sparse matrix is damaged: its offsets do not match its entries")
    major, minor = np.repeat(np.arange(degrees.size), degrees), whole_numbers(indices[:edges], "the indices")
    rows, columns = (major, minor) if by_row else (minor, major)
    return Entries(shape, rows, columns, whole_numbers(values[:edges], "the entries"))


def code_from_arrays(format: str, entries: Entries, arrays: Mapping[str, Any], p: int | None) -> CodeFile:
    stated = {key: arrays[key] for key in STATED_KEYS if key in arrays}
    for key in POSITION_KEYS:
        if np.size(stated.get(key, ())) > entries.shape[1]:
            raise InputError(f"{key} must list at most {entries.shape[1]} columns, not {np.size(stated[key])}")
    notes: tuple[str, ...] = ()
    # Others also call a permutation or a probability p.
    if np.size(stated.get("p", ())) == 1 and np.asarray(stated["p"]).dtype.kind in "iuf" and stated["p"] >= 2:
        p = stated_field(whole_number(stated["p"], "p"), p)
    else:
        p, notes = unstated_field(entries.values, p)
    if isinstance(stated.get("provenance"), str):
        stated["provenance"] = load_provenance(stated["provenance"])
    matrix = ParityCheckMatrix.from_entries(p, entries.shape, entries.rows, entries.columns, entries.values)
    return annotated(format, matrix, stated, notes)
