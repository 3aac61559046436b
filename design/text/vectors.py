"""Lists of real numbers: channel gains, probabilities and operating points."""

import math
import os.path
import re
from pathlib import Path

from design.text.decoding import quoted, read_text
from design.text.literals import literal_rows, split_words
from design.text.numbers import number_or_none
from design.text.tables import content_lines, find_table, is_index, prepare, separator_of, split_lines
from search_spaces.errors import InputError

_COMMA_DECIMAL = re.compile(r"[-+]?[0-9]+,[0-9]+(?:[eE][-+]?[0-9]+)?%?")


def file_named(text: str) -> bool:
    """Whether a value names a file. Plain numbers never do."""
    is_plain = re.fullmatch(r"[-+0-9.,;:/ ]*", text)
    is_file = os.path.exists(os.path.expanduser(text))  # noqa: PTH110, PTH111 (these accept any text)
    is_named = re.fullmatch(r"[^\n\[=,;]*\.[A-Za-z]{1,4}", text) and not text.endswith(".pi")
    return not is_plain and bool(is_file or is_named)


def read_vector(text_or_path: str | Path, name: str) -> list[float]:
    """The vector in a file, or in the text itself."""
    text = str(text_or_path)
    if isinstance(text_or_path, Path) or file_named(text):
        return parse_vector(read_text(text) + "\n", f"{name} in {text}")
    return parse_vector(text, name)


def parse_vector(text: str, name: str) -> list[float]:
    r"""One row or one column of numbers, with or without a header and an index.

    >>> parse_vector("1,0.75,-sqrt(4)", "h")
    [1.0, 0.75, -2.0]
    >>> parse_vector("symbol;probability\n0;0,9\n1;0,1", "pmf")
    [0.9, 0.1]
    """
    return cell_values(vector_cells(text, name), name)


def vector_cells(text: str, name: str) -> list[str]:
    cleaned = prepare(text, name)
    rows = literal_rows(cleaned, name) or _plain_rows(cleaned, name)
    table = find_table(rows, name)
    if table.labels and "\n" not in text:
        raise _not_a_number(table.labels[0], 1, name)
    return _value_cells(table.rows, name)


def cell_values(cells: list[str], name: str) -> list[float]:
    values = []
    for position, cell in enumerate(cells, 1):
        if re.fullmatch(r"\([0-9.,]+\)", cell):
            raise InputError(f"{name} is ambiguous: {cell} may be negative; write it with a sign instead")
        value = number_or_none(cell)
        if value is None:
            raise _not_a_number(cell, position, name)
        values.append(value)
    return values


def _not_a_number(cell: str, position: int, name: str) -> InputError:
    shown = quoted(cell) if cell else "an empty cell"
    return InputError(f"{name} must hold finite numbers such as 0.75, 3/4 or -sqrt(2), not {shown} (entry {position})")


def _plain_rows(text: str, name: str) -> list[list[str]]:
    lines = content_lines(re.sub(r"(?m)^ ?[^\W\d]\w* ?[=:](?=[-+ ]*(?:[0-9.\\]|sqrt)|$)", "", text))
    if not lines:
        raise InputError(f"{name} must hold at least one number")
    lines[-1] = lines[-1].rstrip(" ") if lines[0].count(";") > 1 else lines[-1].rstrip("; ")
    separator = separator_of(lines)
    numeric = [line.strip() for line in lines if re.match(r"\s*[-+]?[0-9.]", line)]
    header = next((line for line in reversed(lines) if line.strip() not in numeric), "")
    if separator in ", " and _has_decimal_commas(numeric, header, name):
        separator = " "
    rows = split_lines(lines, separator, name)
    if separator == ",":
        return [[word for cell in row for word in _words(cell)] for row in rows]
    return rows


def _words(cell: str) -> list[str]:
    words = split_words(cell)
    return words if words and all(number_or_none(word) is not None for word in words) else [cell]


def _has_decimal_commas(lines: list[str], header: str, name: str) -> bool:
    """Whether the commas in a text that has no other separator than spaces mark decimals."""
    words = [word for line in lines for word in line.split()]
    if not any(re.search("[0-9],[0-9]", word) for word in words) or any("." in word for word in words):
        return False
    ambiguous = InputError(
        f"{name} is ambiguous: the commas in {quoted(' '.join(lines))} may mark decimals or separate "
        "values; use decimal points, or semicolons between values"
    )
    if len(words) == 1:
        padded = re.search(r",0[0-9]", words[0])
        if padded and _COMMA_DECIMAL.fullmatch(words[0]):
            return True
        pairs = re.fullmatch(r"0,[0-9]+(?:,0,[0-9]+)+", words[0])
        total = sum(float(f"0.{digits}") for digits in words[0].split(",")[1::2]) if pairs else 0
        if padded or math.isclose(total, 1, abs_tol=0.01):
            raise ambiguous
        return False
    if not all("," not in word or _COMMA_DECIMAL.fullmatch(word) for word in words):
        if len(lines) == 1:
            raise ambiguous
        return False
    if len(lines) == len(words) and all("," in word for word in words):
        if re.search(r"[^\s,],[^\s,]", header) or any("/" in word for word in words):
            return False
        if is_index([word.partition(",")[0] for word in words]):
            raise ambiguous
    return True


def _value_cells(rows: list[list[str]], name: str) -> list[str]:
    widths = set(map(len, rows))
    if len(rows) == 1:
        return rows[0]
    if widths == {1}:
        return [row[0] for row in rows]
    if len(widths) > 1:
        odd = next(row for row in rows if len(row) != len(rows[0]))
        raise InputError(
            f"{name} must be one row or one column, but {quoted(' '.join(rows[0]))} and "
            f"{quoted(' '.join(odd))} are rows of different lengths"
        )
    columns = [list(column) for column in zip(*rows, strict=True)]
    for pair in (columns, rows):
        if len(pair) == 2:
            for index, cells in (pair, pair[::-1]):
                order = sorted(range(len(index)), key=lambda i: number_or_none(index[i]) or 0)
                if is_index([index[i] for i in order]):
                    return [cells[i] for i in order]
    raise InputError(
        f"{name} must be one row or one column, alone or beside an index that counts from 0 or 1 "
        f"without gaps, not a table of {len(rows)} x {len(columns)}"
    )
