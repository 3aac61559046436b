"""JSON: the entries with everything that is known about them."""

import json
from typing import Any

import numpy as np

from design.codes.matrix import ParityCheckMatrix
from design.codes.sizes import MAX_MATRIX_EDGES, check_size
from design.formats.contents import (
    CodeFile,
    Entries,
    Shifts,
    Table,
    dump_provenance,
    stated_field,
    whole_number,
    whole_numbers,
)
from design.formats.layouts.compressed_columns import read_csc_json
from design.formats.parts.annotations import annotated, annotations_of
from design.formats.parts.arrays import choose_matrix, dense_entries, field_statements, table_from_arrays
from design.formats.parts.labels import labelled
from design.formats.parts.protograph_file import is_numbers
from design.formats.parts.tokens import format_rows
from design.formats.request import Reading
from design.text.decoding import quoted
from design.text.json_text import load_json
from search_spaces.errors import InputError

VERSION = 1


def write_json(matrix: ParityCheckMatrix, provenance: dict[str, Any]) -> bytes:
    head: dict[str, Any] = {"version": VERSION, "p": matrix.p, "n": matrix.length, "m": matrix.checks}
    head |= {"k": None if matrix.information is None else matrix.information.size * matrix.digits, "shortened": []}
    head |= {key: np.asarray(value).tolist() for key, value in annotations_of(matrix).items()}
    lines = [f'  "{key}": {json.dumps(value)},\n' for key, value in head.items()]
    if matrix.information is None:
        lines.append('  "information_positions": null,\n')
    table = np.column_stack((matrix.rows + 1, matrix.columns + 1, matrix.labels))
    entries = format_rows(table, "\n[%d,%d,%d],").removesuffix(",")
    tail = f'  "provenance": {dump_provenance(provenance)},\n  "entries": [{entries}\n  ]\n'
    return f"{{\n{''.join(lines)}{tail}}}\n".encode()


def read_json(text: str, reading: Reading) -> CodeFile | Table | Shifts:
    if text.count("[") + text.count("{") > MAX_MATRIX_EDGES + 100_000:
        raise InputError(f"a matrix must have at most {MAX_MATRIX_EDGES:,} non-zero entries")
    document = load_json(text)
    if "colptr" in document:
        return read_csc_json(document, reading.p)
    if document.get("p") is not None:
        stated_field(whole_number(document["p"], "p"), None)
    field = field_statements(document)
    q = stated_field(field["q"], reading.p) if field else reading.q or reading.p
    tables = [key for key, value in document.items() if isinstance(value, list) and list in map(type, value)]
    if "entries" not in document and (tables or "base" in document):
        name = "base" if "base" in document else choose_matrix(tables)
        return table_from_arrays("json", name, dense_entries(_rows(document[name], name)), document)
    missing = [key for key in ("n", "m", "entries") if key not in document]
    if missing or q is None:
        raise InputError(
            'the layout of this JSON is unknown: it must have a table such as "base" or "H", '
            f'or "p", "n", "m" and "entries", and "{[*missing, "p"][0]}" is missing'
        )
    if document.get("version", VERSION) != VERSION:
        raise InputError(f"version must be {VERSION}, not {quoted(document['version'])}; update zpdesign")
    checks, length = whole_number(document["m"], "m"), whole_number(document["n"], "n")
    check_size(checks, length)
    entries = _entries(document["entries"])
    for values, name, high in zip(entries.T, ("row", "column", "label"), (checks, length, q - 1), strict=True):
        wrong = np.flatnonzero((values < 1) | (values > high))
        if wrong.size:
            raise InputError(f"entry {wrong[0] + 1}: the {name} must be from 1 to {high}, not {values[wrong[0]]}")
    rows, columns, labels = entries.T
    matrix, notes = labelled(Entries((checks, length), rows - 1, columns - 1, labels), q, reading, field)
    return annotated("json", matrix, document, notes)


def _rows(listed: Any, name: str) -> np.ndarray:
    if not isinstance(listed, list) or not all(map(is_numbers, listed)):
        raise InputError(f"{name} must be a list of rows of numbers, such as [[4, 2]], not {quoted(listed)}")
    return whole_numbers(listed, name)


def _entries(listed: Any) -> np.ndarray:
    entries = whole_numbers(listed, "entries")
    if listed != [] and entries.shape[1:] != (3,):
        raise InputError(f"entries must be a list of [row, column, label], not {quoted(listed)}")
    return entries.reshape(-1, 3)
