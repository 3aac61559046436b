"""A table of whole numbers from text: any notation while it is small, and the plain ones at any size."""

import re

import numpy as np

from design.codes.matrix import ParityCheckMatrix
from design.formats.contents import Entries, Table
from design.formats.layouts.row_lists import listed_columns
from design.formats.parts.arrays import dense_entries
from design.formats.parts.matrix_text import LONE_DASH, parse_rows
from design.formats.parts.names import variable_name
from design.formats.parts.tokens import format_rows, tokenise
from design.text.literals import without_comments
from design.text.tables import MAX_CHARACTERS, MAX_LINE_CHARACTERS, MAX_LINES, prepare
from search_spaces.arrays import Integers
from search_spaces.errors import InputError
from search_spaces.protograph import MAX_ENTRY

_MOST_HEADINGS = 20
_BLANK_CELL = {"base": 0, "matrix": 0, "shifts": -1}


def write_csv(matrix: ParityCheckMatrix) -> bytes:
    """Every entry, with no header, as spreadsheets and MATLAB's `readmatrix` expect."""
    line = ",".join(["%d"] * matrix.length) + "\n"
    return format_rows(matrix.to_sparse().astype(np.uint8).toarray(), line).encode()


def read_table(text: str, meaning: str | None) -> Table:
    """`meaning` is what the user says that the table is. Rows of different lengths can only list columns."""
    is_large = len(text) > MAX_CHARACTERS or text.count("\n") > MAX_LINES
    if is_large or max(map(len, text.split("\n"))) > MAX_LINE_CHARACTERS:
        text = re.sub(r"(?m)^```\w*$", "", without_comments(text) if re.search("[#%/]", text) else text)
        values, widths = _bulk_rows(text)
    else:
        text = prepare(text, "the table")
        rows = parse_rows(text, _BLANK_CELL.get(meaning or ""))
        values, widths = np.array([value for row in rows for value in row], np.int64), np.array(list(map(len, rows)))
    if not values.size:
        raise InputError("the table must not be empty")
    format = "latex" if "\\begin{" in text else "table"
    stated = {}
    if _begins_with_its_size(values, widths):
        stated = {"circulant": int(values[2])} if widths[0] == 3 else {}
        values, widths = values[widths[0] :], widths[1:]
    if (widths == widths[0]).all():
        entries = dense_entries(values.reshape(widths.size, -1))
        return Table(format, entries, variable_name(text[:MAX_CHARACTERS]), stated)
    return Table(format, _uneven_rows(values, widths, meaning), "H")


def _begins_with_its_size(values: Integers, widths: Integers) -> bool:
    """Whether the first line counts the rows and columns, in either order. Shifts may add their circulant size."""
    body, rows = values[widths[0] :], widths.size - 1
    if rows < 2 or widths[1:].max() <= widths[0] or widths[0] not in (2, 2 + (body.min() == -1)):
        return False
    lengths = (widths[1], body.max(), body.max() + 1)  # of a row, or of the code that lists of indices span
    return any(sorted(values[:2]) == sorted((rows, length)) for length in lengths)


def _uneven_rows(values: Integers, widths: Integers, meaning: str | None) -> Entries:
    if meaning in (None, "matrix") and widths.size * widths.max() < 64 * values.size:
        padded = np.full((widths.size, widths.max()), -1)
        padded[np.arange(widths.max()) < widths[:, None]] = values
        if entries := listed_columns(padded, strict=meaning is None):
            return entries
    odd = int(np.flatnonzero(widths != widths[0])[0])
    raise InputError(f"the rows must be equally long: row 1 has {widths[0]} entries, row {odd + 1} has {widths[odd]}")


def _bulk_rows(text: str) -> tuple[Integers, Integers]:
    """All numbers and each row's count, less a header and a first column that count the columns and rows."""
    text = _spaced_lines(text)
    if re.fullmatch(r"[0-9\n]+", text) and re.search("[0-9]{16}", text):  # one digit an entry
        text = " ".join(text)
    tokens = tokenise(LONE_DASH.sub("-1", text) if re.search(r"-\s|[\u2013\u2014]", text) else text)
    values, widths = tokens.values, tokens.line_lengths()[1]
    if widths.size > 2 and widths[0] > MAX_ENTRY and _counts_up(values[: widths[0]]) and len(set(widths[1:])) == 1:
        values, widths = values[widths[0] :], widths[1:]
    if widths.size > 2 and widths.min() == widths.max() > MAX_ENTRY and _counts_up(values[:: widths[0]]):
        values, widths = values.reshape(widths.size, -1)[:, 1:].ravel(), widths - 1
    return values, widths


def _spaced_lines(text: str) -> str:
    """One line a row, with spaces between the cells, from CSV or from a literal in brackets."""
    if opening := re.search(r"\[\s*[-0-9\[]", text):
        text = text[opening.start() : text.rfind("]")]
        if "]" in text:
            text = text.replace("\n", " ").replace("]", "\n")
        else:
            text = text.replace("...\n", " ").replace(";", "\n")
    else:
        text = _without_headings(text)
        if ";" in text.strip().partition("\n")[0].rstrip("; "):  # between semicolons, a comma marks decimals
            text = text.replace(",", ".")
    # Comments are gone, so their marks are faults, which must not hide the rest of a line.
    return text.translate(str.maketrans("[,;\"'#%", "     ??"))


def _without_headings(text: str) -> str:
    """Blank the first lines if they are mostly words. A row with a typing error stays, to be refused."""
    *lines, rest = text.split("\n", _MOST_HEADINGS)
    for index, line in enumerate(lines):
        cells = re.findall(r'[^\s,;"]+', line)
        words = sum(not re.fullmatch(r"[-+0-9.eE\u2013\u2014]+", cell) for cell in cells)
        if 2 * words < len(cells) and re.search("[0-9]", line):
            break
        lines[index] = ""
    return "\n".join([*lines, rest])


def _counts_up(values: Integers) -> bool:
    return bool(values[0] in (0, 1) and (np.diff(values) == 1).all())
