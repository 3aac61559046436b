"""Tables of whole numbers in the notations that people type, paste and save."""

import re
from functools import lru_cache

from design.text.decoding import quoted
from design.text.expressions import UNSIGNED
from design.text.literals import literal_rows
from design.text.tables import INDEX_TITLE, Table, content_lines, find_table, is_index, separator_of, split_lines
from search_spaces.errors import InputError
from search_spaces.protograph import MAX_ENTRY

LONE_DASH = re.compile(r"(?<![^\s,;&|\[\"$])(?:--?|[\u2013\u2014])(?![^\s,;&|\]\\\"$])")
"""How tables of shifts mark a zero block, beside -1."""

_NAME = "the table"


def parse_rows(text: str, blank: int | None = None) -> list[list[int]]:
    """The rows of a text that `prepare` has cleaned. They may differ in length. An empty cell stands for `blank`.

    >>> parse_rows("B = [3 1 1; 2 1 0];"), parse_rows("311/210"), parse_rows("5 - 12")
    ([[3, 1, 1], [2, 1, 0]], [[3, 1, 1], [2, 1, 0]], [[5, -1, 12]])
    """
    text = "\n".join(map(_dashes_as_numbers, text.split("\n")))
    rows = literal_rows(text, _NAME)
    if rows is None:
        rows = _expand_digits(_plain_rows(text))
    elif rows:
        rows = _without_indices(find_table(rows, _NAME))
    return [[_entry(cell, blank, i, j) for j, cell in enumerate(row, 1)] for i, row in enumerate(rows, 1)]


def _dashes_as_numbers(line: str) -> str:
    is_row = re.search("[0-9]", line) and not re.search(r"(?<![\\A-Za-z{])[A-Za-z]{4}", line)
    return LONE_DASH.sub("-1", line) if is_row else line


def _plain_rows(text: str) -> list[list[str]]:
    lines = content_lines(re.sub(r"(?m)^ ?[^\W\d]\w* ?=(?= ?[0-9]|$)", "", text))
    if not lines:
        raise InputError(f"{_NAME} must not be empty")
    last = lines[-1].strip().strip("\"'") if len(lines) == 1 and lines[0].count('"') <= 2 else lines[-1]
    lines[-1] = last
    if "&" in last:
        lines = [row.replace("&", ",") for line in lines for row in line.split("\\\\") if row.strip()]
    elif re.fullmatch(r"[-0-9., \t;/]+", last) and _marks_rows(last, lines):
        lines = [row for line in lines for row in _split_rows(line)]
    lines = content_lines("\n".join(lines)) or [text.strip()]
    separator = separator_of(lines)
    cells = split_lines(lines, separator, _NAME)
    rows = _without_indices(find_table([_spread(row) for row in cells], _NAME))
    may_have_header = len(rows) == len(cells) > 1 and len(rows[0]) > 3 and is_index(rows[0])
    if (
        may_have_header
        and len(rows[0]) > MAX_ENTRY
        and len({cell for row in rows[1:] for cell in row}) < len(rows[0]) / 2
    ):
        return rows[1:]
    if may_have_header and separator == ",":
        raise InputError(
            f"{_NAME} is ambiguous: its first row {quoted(','.join(rows[0]))} may number the columns; "
            "delete it, or put the matrix in brackets"
        )
    return rows


def _marks_rows(last: str, lines: list[str]) -> bool:
    """Whether slashes or semicolons end rows, as in `3 1; 2 1`, rather than cells, as in `3;1`."""
    if "/" in last or (";" in last and re.search(r"[0-9][ \t]+[0-9]", last)):
        return True
    is_alone = sum(bool(re.match(r"\s*[0-9]", line)) for line in lines) == 1
    has_decimals = re.fullmatch(r"(?:[0-9]+,0+(?:;|$))+", last)
    return "," in last and not has_decimals and (is_alone or ";" not in last.rstrip("; "))


def _split_rows(line: str) -> list[str]:
    return re.split("[;/]", line) if re.fullmatch(r"[-0-9., \t;/]+", line) else [line]


def _spread(row: list[str]) -> list[str]:
    """Part numbers that share a cell, as in `1 0 | 2 1`."""
    return [word for cell in row for word in (cell.split() if re.fullmatch(r"[-0-9\s]+", cell) else [cell])]


def _without_indices(table: Table) -> list[list[str]]:
    rows, header = table.rows, table.header
    if table.labels:
        is_header = len(rows) > 1 and is_index(rows[0]) and INDEX_TITLE.fullmatch(table.labels[0])
        return rows[1:] if is_header else rows
    if not header or not rows or not all(rows):
        return rows
    numbered = [bool(re.search("[0-9]", cell)) for cell in header]
    if len(header) == len(rows[0]):
        is_titled = bool(INDEX_TITLE.fullmatch(header[0])) or (not numbered[0] and all(numbered[1:]))
        has_index = is_titled and (len(header) > 2 or not header[0])
    else:
        has_index = len(header) == len(rows[0]) - 1 > 1 and all(numbered)
    if has_index and (not header[0] or is_index([row[0] for row in rows])):
        return [row[1:] for row in rows]
    return rows


def _expand_digits(rows: list[list[str]]) -> list[list[str]]:
    """Read words of digits as rows wherever they cannot be entries."""
    words = [cell for row in rows for cell in row]
    if not all(re.fullmatch("[0-9]+", word) for word in words):
        return rows
    is_column = all(len(row) == 1 for row in rows)
    is_long_row = len(rows) == 1 and len(set(map(len, words))) == 1 and len(words[0]) > max(len(words), 2)
    return [list(word) for word in words] if is_column or is_long_row else rows


@lru_cache(maxsize=1024)
def whole_or_none(cell: str) -> int | None:
    number = re.sub(r"(?<=[0-9]),(?=0{1,2}$)", ".", cell)
    value = float(number) if re.fullmatch(f"[-+]?{UNSIGNED}", number) else None
    return int(value) if value is not None and abs(value) < 2**53 and value.is_integer() else None


def _entry(cell: str, blank: int | None, row: int, column: int) -> int:
    value = whole_or_none(cell) if cell else blank
    if value is None:
        shown = quoted(cell) if cell else "an empty cell"
        advice = "" if cell else "; if empty cells mean no edge, say what the table is with --as"
        raise InputError(f"{_NAME} must hold whole numbers, not {shown} (row {row}, column {column}){advice}")
    return value
