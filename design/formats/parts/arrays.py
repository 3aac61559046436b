"""Tables from the named arrays of MATLAB, NumPy and JSON files."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from design.codes.sizes import MAX_LENGTH, check_size
from design.formats.contents import Entries, Table, load_provenance, whole_number, whole_numbers
from design.formats.parts.annotations import POSITION_KEYS
from design.formats.parts.names import CIRCULANT_NAME, meaning_of_name
from design.text.decoding import quoted
from search_spaces.errors import InputError
from search_spaces.field import check_order, digits_of

_STATED_KEYS = ("provenance", *POSITION_KEYS)
_FIELD_KEYS = ("p", "q", "polynomial")


def is_statement(name: str) -> bool:
    """Whether a variable of this name says something about the table beside it."""
    is_ours = name in (*_STATED_KEYS, *_FIELD_KEYS)
    return is_ours or name.lower().startswith("punct") or bool(CIRCULANT_NAME.fullmatch(name))


def choose_matrix(names: Collection[str]) -> str:
    """`H`, or else the only table, or else the only one whose name says what it is. A field counts as its last name."""
    own = {name: name.rpartition(".")[2] for name in names}
    own = {name: last for name, last in own.items() if last == "q" or not is_statement(last)}
    choices = (
        [name for name in own if name == "H"],
        [name for name in own if own[name] == "H"],
        [name for name in own if meaning_of_name(name) or meaning_of_name(own[name])],
        list(own),
    )
    for chosen in choices:
        if len(chosen) == 1:
            return chosen[0]
    raise InputError(f"the file must hold a numeric matrix named H, or only one; it has {quoted(list(own))}")


def dense_entries(array: np.ndarray) -> Entries:
    if array.ndim != 2:
        raise InputError(f"the matrix must have two dimensions, not {array.ndim}")
    check_size(array.shape[0], array.shape[1], int(np.count_nonzero(array)))
    rows, columns = np.nonzero(array)
    values = whole_numbers(array[rows, columns], "the entries")
    return Entries((array.shape[0], array.shape[1]), rows, columns, values, sparse=False)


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
    size = shape[1 if by_row else 0]
    for index in minor[(minor < 0) | (minor >= size)]:
        raise InputError(f"the sparse matrix is damaged: an index must be from 0 to {size - 1}, not {index}")
    rows, columns = (major, minor) if by_row else (minor, major)
    return Entries(shape, rows, columns, whole_numbers(values[:edges], "the entries"))


def table_from_arrays(format: str, name: str, entries: Entries, arrays: Mapping[str, Any]) -> Table:
    stated = {key: arrays[key] for key in _STATED_KEYS if arrays.get(key) is not None}
    for key in POSITION_KEYS:
        if isinstance(listed := stated.get(key), np.ndarray) and listed.size > MAX_LENGTH:
            raise InputError(f"{key} must list at most {MAX_LENGTH:,} columns, not {listed.size:,}")
    for key in arrays:
        if key.lower().startswith("punct") and "punctured" not in arrays:
            raise InputError(f'the name of the punctured columns must be "punctured", not {quoted(key)}')
        if CIRCULANT_NAME.fullmatch(key) and _is_size(arrays[key]):
            stated["circulant"] = whole_number(arrays[key], key)
    if isinstance(stated.get("provenance"), str):
        stated["provenance"] = load_provenance(stated["provenance"])
    return Table(format, entries, name, stated | field_statements(arrays))


def field_statements(arrays: Mapping[str, Any]) -> dict[str, Any]:
    """The order `q`, and what else `labelled` takes, if the arrays state a field.

    Others also call a permutation or a probability p, and much else q. So q counts only beside a polynomial or a base.
    """
    sizes = {key: whole_number(arrays[key], key) for key in _FIELD_KEYS if _is_size(arrays.get(key))}
    if {"p", "q"} <= sizes.keys() and ("polynomial" in sizes or "base" in arrays):
        digits_of(check_order(sizes["p"]), sizes["q"])
        return sizes | {"exponents": False}
    return {"q": sizes["p"]} if "p" in sizes else {}


def _is_size(value: Any) -> bool:
    if not isinstance(value, np.ndarray | int | float):
        return False
    return np.size(value) == 1 and np.asarray(value).dtype.kind in "iuf" and bool(value >= 2)
