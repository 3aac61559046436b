"""A table of whole numbers from text: any notation while it is small, and the plain ones at any size."""

import re

import numpy as np

from design.codes.formats.arrays import dense_entries
from design.codes.formats.contents import Entries, Integers, Table
from design.codes.formats.names import variable_name
from design.codes.formats.row_lists import listed_columns
from design.codes.formats.tokens import format_rows, tokenise
from design.codes.matrix import ParityCheckMatrix
from design.text.matrix_text import LONE_DASH, parse_rows
from design.text.tables import MAX_CHARACTERS, MAX_LINE_CHARACTERS, MAX_LINES, prepare
from search_spaces.errors import InputError

_BLANK_CELL = {"base": 0, "matrix": 0, "shifts": -1}


def write_csv(matrix: ParityCheckMatrix) -> bytes:
    """Every entry, with no header, as spreadsheets and MATLAB's `readmatrix` expect."""
    line = ",".join(["%d"] * matrix.length) + "\n"
    return format_rows(matrix.to_sparse().astype(np.uint8).toarray(), line).encode()


def read_table(text: str, meaning: str | None) -> Table:
    """`meaning` is what the user says that the table is. Rows of different lengths can only list columns."""
    is_large = len(text) > MAX_CHARACTERS or text.count("\n") > MAX_LINES
    if is_large or max(map(len, text.split("\n"))) > MAX_LINE_CHARACTERS:
        text = re.sub("[#%].*", "", text)
        values, widths = _bulk_rows(text)
    else:
        text = prepare(text, "the table")
        rows = parse_rows(text, _BLANK_CELL.get(meaning or ""))
        values, widths = np.array([value for row in rows for value in row], np.int64), np.array(list(map(len, rows)))
    if not values.size:
        raise InputError("the table must not be empty")
    format = "latex" if "\\begin{" in text else "table"
    if (widths == widths[0]).all():
        return Table(format, dense_entries(values.reshape(widths.size, -1)), variable_name(text[:MAX_CHARACTERS]))
    return Table(format, _uneven_rows(values, widths, meaning), "H")


def _uneven_rows(values: Integers, widths: Integers, meaning: str | None) -> Entries:
    if meaning in (None, "matrix") and widths.size * widths.max() < 64 * values.size:
        padded = np.full((widths.size, widths.max()), -1)
        padded[np.arange(widths.max()) < widths[:, None]] = values
        if entries := listed_columns(padded, strict=meaning is None):
            return entries
    odd = int(np.flatnonzero(widths != widths[0])[0])
    raise InputError(f"the rows must be equally long: row 1 has {widths[0]} entries, row {odd + 1} has {widths[odd]}")


def _bulk_rows(text: str) -> tuple[Integers, Integers]:
    """All numbers and each row's count, less titles, a header and a column that numbers the rows."""
    if "[" in text:
        body = text[text.index("[") : text.rfind("]")]
        is_nested = "]" in body
        text = (
            body.replace("\n", " ").replace("]", "\n") if is_nested else body.replace("...\n", " ").replace(";", "\n")
        )
    else:
        text = re.sub(r"\A(?:\s*[^\n]*?[A-DF-Za-df-z][^\n]*\n){0,20}", lambda top: "\n" * top[0].count("\n"), text)
        text = text.replace(",", ".") if ";" in text.strip().partition("\n")[0].rstrip("; ") else text
    text = text.translate(str.maketrans("[,;\"'", "     "))
    if re.fullmatch(r"[0-9\n]+", text) and re.search("[0-9]{16}", text):
        text = " ".join(text)
    tokens = tokenise(LONE_DASH.sub("-1", text) if re.search(r"-\s|[\u2013\u2014]", text) else text)
    values, widths = tokens.values, tokens.line_lengths()[1]
    if widths.size > 2 and widths[0] > 32 and _counts_up(values[: widths[0]]) and len(set(widths[1:])) == 1:
        values, widths = values[widths[0] :], widths[1:]
    if widths.size > 2 and widths.min() == widths.max() > 32 and _counts_up(values[:: widths[0]]):
        values, widths = values.reshape(widths.size, -1)[:, 1:].ravel(), widths - 1
    return values, widths


def _counts_up(values: Integers) -> bool:
    return bool(values[0] in (0, 1) and (np.diff(values) == 1).all())
