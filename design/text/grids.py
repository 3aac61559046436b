"""Tables of real numbers, such as a channel's transition probabilities."""

import re

from design.text.decoding import quoted, read_text
from design.text.literals import literal_rows
from design.text.tables import content_lines, find_table, is_index, prepare, separator_of, split_lines
from design.text.vectors import cell_values, file_named
from search_spaces.errors import InputError

_LABEL_TITLE = re.compile(r"(?i)|x|in|input|sent|symbol|row|index")


def read_grid(text_or_path: str, name: str) -> list[list[float]]:
    """The table in a file, or in the text itself."""
    if file_named(text_or_path):
        return parse_grid(read_text(text_or_path) + "\n", f"{name} in {text_or_path}")
    return parse_grid(text_or_path, name)


def parse_grid(text: str, name: str) -> list[list[float]]:
    r"""Rows on lines of their own or between semicolons. A header and a column of labels are left out.

    >>> parse_grid("0.9 0.1 0; 0 1/10 0.9", "table")
    [[0.9, 0.1, 0.0], [0.0, 0.1, 0.9]]
    >>> parse_grid(",0,1\n0,0.9,0.1\n1,0.2,0.8\n", "table")
    [[0.9, 0.1], [0.2, 0.8]]
    """
    cleaned = prepare(text, name)
    table = find_table(literal_rows(cleaned, name) or _plain_rows(cleaned, name), name)
    rows = table.rows if table.labels else _without_labels(table.rows, table.header, name)
    if odd := next((row for row in rows if len(row) != len(rows[0])), None):
        raise InputError(
            f"{name} must have equally long rows, not {quoted(' '.join(rows[0]))} and {quoted(' '.join(odd))}"
        )
    return [cell_values(row, f"{name}, row {number},") for number, row in enumerate(rows, 1)]


def _has_fractions(rows: list[list[str]]) -> bool:
    return any(re.search(r"[.,][0-9]*[1-9]|/|%|e-", cell) for row in rows for cell in row)


def _without_labels(rows: list[list[str]], header: list[str], name: str) -> list[list[str]]:
    """Numbers that count the rows or the columns are labels where they cannot be entries. If they can, it asks."""
    first, column = rows[0], [row[0] for row in rows]
    if len(rows) > 1 and first[0] == "" and is_index(first[1:]):
        return [row[1:] for row in rows[1:]]
    if header and len(first) > 2 and is_index(column):
        if _has_fractions(rows[1:]) or _LABEL_TITLE.fullmatch(header[0]):
            return [row[1:] for row in rows]
        raise InputError(f"{name} is ambiguous: its first column may be labels; head it `input`, or drop the header")
    if not header and len(rows) > 2 and first == [str(number) for number in range(len(first))]:
        if len(first) > 2 and _has_fractions(rows[1:]):
            return rows[1:]
        raise InputError(f"{name} is ambiguous: its first row may be a header; remove it, or write its 0 as 0.0")
    return rows


def _plain_rows(text: str, name: str) -> list[list[str]]:
    lines = content_lines(text)
    if len(lines) == 1:
        lines = content_lines(lines[0].replace(";", "\n"))
    if not lines:
        raise InputError(f"{name} must hold at least one number")
    return split_lines([line.strip(" ") for line in lines], separator_of(lines), name)
