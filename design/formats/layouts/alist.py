"""MacKay's alist, and the q-ary form of Davey and MacKay with `index value` pairs."""

import numpy as np
from numpy.typing import NDArray

from design.codes.matrix import ParityCheckMatrix
from design.formats.contents import CodeFile, Entries, stated_field
from design.formats.parts.annotations import annotated
from design.formats.parts.labels import labelled
from design.formats.parts.tokens import Tokens, format_rows, tokenise
from design.formats.request import Reading
from search_spaces.arrays import Integers, Integers32
from search_spaces.field import PRIMES, field_name


def write_alist(matrix: ParityCheckMatrix) -> bytes:
    """Padded and without comments, which every reader accepts. Binary at q = 2."""
    degrees = (matrix.column_degrees, matrix.check_degrees)
    widths = [int(degree.max()) for degree in degrees]
    order = matrix.by_column[1]
    field = "" if matrix.q == 2 else f" {matrix.q}"
    parts = [
        f"{matrix.length} {matrix.checks}{field}\n{widths[0]} {widths[1]}\n",
        *(format_rows(degree[None]) for degree in degrees),
        _padded(degrees[0], matrix.rows[order], matrix.labels[order], matrix.q),
        _padded(degrees[1], matrix.columns, matrix.labels, matrix.q),
    ]
    return "".join(parts).encode()


def read_alist(text: str, reading: Reading) -> CodeFile:
    tokens = tokenise(text)
    (length, checks, *order), rest = tokens.split_header((2, 3), "columns rows [field]")
    tokens.check_size(checks, length)
    q = stated_field(order[0] if order else 2, reading.p, f"line {tokens.lines[0]}: ")
    if len(rest) < 2 + length + checks:
        raise tokens.error(-1, f"the file is truncated: it ends within the {length} + {checks} degrees")
    column_degrees, row_degrees = rest[2 : 2 + length], rest[2 + length : 2 + length + checks]
    lists = rest[2 + length + checks :]
    if rest.lines[0] != column_degrees.lines[-1] == row_degrees.lines[0]:
        raise column_degrees.error(0, f"the column degrees must be {length} numbers, as the header states")
    column_degrees.check_range("a column degree", 0, min(checks, rest.values[0]))
    row_degrees.check_range("a row degree", 0, min(length, rest.values[1]))
    edges = int(column_degrees.values.sum())
    column_degrees.check_size(checks, length, edges)
    if row_degrees.values.sum() != edges:
        raise row_degrees.error(
            0, f"the row degrees add up to {row_degrees.values.sum()}, but the column degrees to {edges}"
        )
    # Some binary files carry the field in their header, but no labels.
    has_labels = bool(order) and (q > 2 or int(np.count_nonzero(lists.values)) > 2 * edges)
    indices, labels = _entries(lists, has_labels, q, int(q in PRIMES or reading.exponents is False))
    _check_degrees(indices, np.concatenate((column_degrees.values, row_degrees.values)), length, tokens)
    indices[:edges].check_range("a row index", 1, checks)
    indices[edges:].check_range("a column index", 1, length)
    rows = np.concatenate((indices.values[:edges], np.repeat(np.arange(1, checks + 1), row_degrees.values)))
    columns = np.concatenate((np.repeat(np.arange(1, length + 1), column_degrees.values), indices.values[edges:]))
    _check_halves(indices, rows, columns, labels)
    entries = Entries((checks, length), rows[edges:] - 1, columns[edges:] - 1, labels[edges:])
    matrix, notes = labelled(entries, q, reading)
    return annotated("alist", matrix, {}, notes)


def _padded(degrees: NDArray[np.integer], indices: Integers32, labels: Integers32, q: int) -> str:
    used = np.arange(degrees.max()) < degrees[:, None]
    table = np.zeros((*used.shape, 1 if q == 2 else 2), np.int32)
    table[used] = np.column_stack((indices + 1,) if q == 2 else (indices + 1, labels))
    return format_rows(table.reshape(degrees.size, table[0].size))


def _entries(lists: Tokens, has_labels: bool, q: int, least_label: int) -> tuple[Tokens, Integers]:
    """The indices and labels of both halves, without padding."""
    if not has_labels:
        indices = lists[lists.values != 0]
        return indices, np.ones(len(indices), np.int64)
    starts, counts = lists.line_lengths()
    odd = starts[counts % 2 == 1]
    if odd.size:
        hint = "; the file may be truncated" if odd[0] == starts[-1] else ""
        raise lists.error(odd[0], f"the line must hold 'index label' pairs, not an odd count of numbers{hint}")
    used = (lists.values[::2] != 0) | (lists.values[1::2] != 0)
    labels = lists[1::2][used]
    labels.check_range(f"a label over {field_name(q)}", least_label, q - 1)
    return lists[::2][used], labels.values


def _check_degrees(indices: Tokens, degrees: Integers, length: int, tokens: Tokens) -> None:
    """Lists may wrap over lines, so lines only serve to find the fault once the total is wrong."""
    if len(indices) == degrees.sum():
        return
    owners = np.flatnonzero(degrees)
    starts, counts = indices.line_lengths()
    shared = min(owners.size, counts.size)
    wrong = np.flatnonzero(counts[:shared] != degrees[owners[:shared]])
    at = int(wrong[0]) if wrong.size else shared
    if at == owners.size:
        raise indices.error(starts[at], "the file must end after the list of the last row")
    owner = f"column {owners[at] + 1}" if owners[at] < length else f"row {owners[at] - length + 1}"
    if len(indices) < degrees.sum() and at >= counts.size - 1:
        raise tokens.error(-1, f"the file is truncated: the list of {owner} is incomplete")
    hint = " (indices count from 1, and 0 is padding)" if counts[at] < degrees[owners[at]] else ""
    raise indices.error(starts[at], f"{owner} has degree {degrees[owners[at]]}, but lists {counts[at]}{hint}")


def _check_halves(indices: Tokens, rows: Integers, columns: Integers, labels: Integers) -> None:
    edges = len(indices) // 2
    halves = (slice(0, edges), slice(edges, None))
    for half in halves:
        indices[half].check_distinct(rows[half], columns[half])
    keys = (rows << 32) | (columns << 8) | labels
    if np.array_equal(np.sort(keys[:edges]), np.sort(keys[edges:])):
        return
    at = int(np.flatnonzero(~np.isin(keys[:edges], keys[edges:]))[0])
    row_lines = indices.lines[edges:][rows[edges:] == rows[at]]
    label = f" with label {labels[at]}" if labels.max() > 1 else ""
    place = f" (line {row_lines[0]})" if row_lines.size else ""
    raise indices.error(
        at,
        f"the two halves disagree: column {columns[at]} lists row {rows[at]}{label}, "
        f"but row {rows[at]}{place} does not list column {columns[at]}{label}",
    )
