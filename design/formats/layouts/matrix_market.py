"""Matrix Market, with the field in a comment as QDistRnd writes it."""

import re
from typing import Any

import numpy as np

from design.codes.matrix import ParityCheckMatrix
from design.formats.contents import Entries, Table, stated_field
from design.formats.parts.labels import polynomial_text
from design.formats.parts.remarks import read_remarks, write_remarks
from design.formats.parts.tokens import Tokens, format_rows, tokenise
from design.text.decoding import quoted
from search_spaces.errors import InputError

_BANNER = re.compile(r"%MatrixMarket\s+matrix\s+(coordinate|array)\s+(integer|real|pattern)\s+general", re.I)
_FIELD = re.compile(r"%[ \t]*Field:[ \t]*(.*)", re.I)
_ORDER = re.compile(r"(?:GF|Z|F)?[_ ]?\(? ?([0-9]{1,9})(?:\^([0-9]{1,2}))? ?\)?(?!\S)", re.I)


def write_matrix_market(matrix: ParityCheckMatrix) -> bytes:
    labels = "" if matrix.field.is_prime else f" PrimitiveP(x): {polynomial_text(matrix.field)} Format: VectorInt"
    parts = [
        f"%%MatrixMarket matrix coordinate integer general\n% Field: GF({matrix.q}){labels}\n",
        write_remarks(matrix, "%"),
        f"% Circulant size: {matrix.circulant}\n" if matrix.circulant > 1 else "",
        f"{matrix.checks} {matrix.length} {matrix.edges}\n",
        format_rows(np.column_stack((matrix.rows + 1, matrix.columns + 1, matrix.labels))),
    ]
    return "".join(parts).encode()


def read_matrix_market(text: str, p: int | None) -> Table:
    banner = _BANNER.search(text)
    if not banner:
        shown = quoted(text.lstrip().partition("\n")[0].partition(" ")[2])
        raise InputError(f"line 1: the type must be a general integer, real or pattern matrix, not {shown}")
    field = _field(text, p)
    tokens = tokenise(text)
    width = 2 if banner[2].lower() == "pattern" else 3
    entries = _array(tokens) if banner[1].lower() == "array" else _coordinates(tokens, width)
    stated = read_remarks(text, entries.shape[1])
    if circulant := re.search("% Circulant size: ([0-9]{1,9})", text):
        stated["circulant"] = int(circulant[1])
    return Table("mtx", entries, "H", stated | field) if field else Table("mtx", entries, "", stated)


def _field(text: str, p: int | None) -> dict[str, Any]:
    comment = _FIELD.search(text)
    if not comment:
        return {}
    line = text.count("\n", 0, comment.start()) + 1
    order = _ORDER.match(comment[1])
    if not order:
        raise InputError(f"line {line}: the field must be written like GF(7), not {quoted(comment[1])}")
    stated: dict[str, Any] = {"q": stated_field(int(order[1]) ** int(order[2] or 1), p, f"line {line}: ")}
    if polynomial := re.search(r"PrimitiveP\(x\):\s*(\S+)", comment[1]):
        stated["polynomial"] = polynomial[1]
    if labels := re.search(r"Format:\s*(PowerInt|VectorInt)", comment[1]):
        stated["exponents"] = labels[1] == "PowerInt"
    return stated


def _coordinates(tokens: Tokens, width: int) -> Entries:
    (checks, length, edges), body = tokens.split_header((3,), "rows columns entries")
    tokens.check_size(checks, length, edges)
    body.check_width(width, "an entry")
    if len(body) != edges * width:
        hint = "the file is truncated: " if len(body) < edges * width else ""
        raise tokens.error(-1, f"{hint}the header states {edges} entries, but {len(body) // width} follow")
    rows, columns = body[::width], body[1::width]
    rows.check_range("a row index", 1, checks)
    columns.check_range("a column index", 1, length)
    rows.check_distinct(rows.values, columns.values)
    values = body.values[2::3] if width == 3 else np.ones(edges, np.int64)
    return Entries((checks, length), rows.values - 1, columns.values - 1, values)


def _array(tokens: Tokens) -> Entries:
    (checks, length), body = tokens.split_header((2,), "rows columns")
    used = body.values != 0
    tokens.check_size(checks, length, int(np.count_nonzero(used)))
    if len(body) != checks * length:
        raise tokens.error(-1, f"the header states {checks} x {length} values, but {len(body)} follow")
    columns, rows = np.divmod(np.flatnonzero(used), checks)
    return Entries((checks, length), rows, columns, body.values[used], sparse=False)
