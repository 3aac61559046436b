"""Tables of real numbers, such as a channel's transition probabilities."""

import re

from design.text.decoding import quoted, read_text
from design.text.literals import literal_rows
from design.text.tables import content_lines, find_table, is_index, prepare, separator_of, split_lines
from design.text.vectors import cell_values, file_named
from search_spaces.errors import InputError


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
    rows = table.rows
    if not table.labels and len(rows) > 1 and rows[0][:1] == [""] and is_index(rows[0][1:]):
        rows = [row[1:] for row in rows[1:]]
    elif not table.labels and _has_index_column(rows, has_header=bool(table.header)):
        rows = [row[1:] for row in rows]
    if odd := next((row for row in rows if len(row) != len(rows[0])), None):
        raise InputError(
            f"{name} must have equally long rows, not {quoted(' '.join(rows[0]))} and {quoted(' '.join(odd))}"
        )
    values = [cell_values(row, f"{name}, row {number},") for number, row in enumerate(rows, 1)]
    return values[1:] if _has_index_row(rows) else values


def _has_fractions(rows: list[list[str]]) -> bool:
    return any(re.search(r"[.,][0-9]*[1-9]|/|%|e-", cell) for row in rows for cell in row)


def _has_index_column(rows: list[list[str]], *, has_header: bool) -> bool:
    """Under a header, a first column that counts the rows is their labels. A short one of 0 and 1 may be data."""
    return (
        has_header
        and len(rows[0]) > 2
        and is_index([row[0] for row in rows])
        and (len(rows) > 2 or _has_fractions(rows[1:]))
    )


def _has_index_row(rows: list[list[str]]) -> bool:
    """Above probabilities, a row that counts three or more columns is their header."""
    return len(rows[0]) > 2 and is_index(rows[0]) and _has_fractions(rows[1:])


def _plain_rows(text: str, name: str) -> list[list[str]]:
    lines = content_lines(text)
    if len(lines) == 1:
        lines = content_lines(lines[0].replace(";", "\n"))
    if not lines:
        raise InputError(f"{name} must hold at least one number")
    return split_lines([line.strip(" ") for line in lines], separator_of(lines), name)
