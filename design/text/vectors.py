"""Lists of real numbers: channel gains, probabilities and operating points."""

import math
import os.path
import re
from dataclasses import dataclass
from pathlib import Path

from design.text.decoding import quoted, read_text
from design.text.literals import literal_rows, split_words
from design.text.numbers import number_or_none
from design.text.tables import (
    TOTAL,
    VALUE_TITLE,
    Table,
    content_lines,
    find_table,
    is_index,
    label_order,
    prepare,
    separator_of,
    split_lines,
)
from search_spaces.errors import InputError

_IMAGINARY = re.compile(r"(?i)im|imag\w*(?: part)?|im\(\w+\)")
_COMMA_DECIMAL = re.compile(r"[-+]?[0-9]+,[0-9]+(?:[eE][-+]?[0-9]+)?%?")


def file_named(text: str) -> bool:
    """Whether a value names a file. Plain numbers never do."""
    is_plain = re.fullmatch(r"[-+0-9.,;:/ ]*", text)
    is_file = os.path.exists(os.path.expanduser(text))  # noqa: PTH110, PTH111 (these accept any text)
    is_named = re.fullmatch(r"[^\n\[=,;]*\.[A-Za-z]{1,4}", text) and not text.endswith(".pi")
    return not is_plain and bool(is_file or is_named)


@dataclass(frozen=True)
class Vector:
    """`how` says what was done to find the values. It is empty if they stood alone."""

    values: list[float]
    how: str = ""


def read_vector(text_or_path: str | Path, name: str) -> list[float]:
    """The vector in a file, or in the text itself."""
    return vector_in(text_or_path, name).values


def vector_in(text_or_path: str | Path, name: str) -> Vector:
    text = str(text_or_path)
    if isinstance(text_or_path, Path) or file_named(text):
        text, name = read_text(text) + "\n", f"{name} in {text}"
    cells, how = _cells_and_how(text, name)
    return Vector(cell_values(cells, name), how)


def parse_vector(text: str, name: str) -> list[float]:
    r"""One row or one column of numbers, with or without a header and an index.

    >>> parse_vector("1,0.75,-sqrt(4)", "h")
    [1.0, 0.75, -2.0]
    >>> parse_vector("symbol;probability\n0;0,9\n1;0,1", "pmf")
    [0.9, 0.1]
    """
    return cell_values(vector_cells(text, name), name)


def vector_cells(text: str, name: str) -> list[str]:
    return _cells_and_how(text, name)[0]


def _cells_and_how(text: str, name: str) -> tuple[list[str], str]:
    cleaned = prepare(text, name)
    rows, has_totals = _without_totals(literal_rows(cleaned, name) or _plain_rows(cleaned, name))
    if len(rows) > 2 and rows[0] == ["", "0"]:  # pandas heads a series that has no name so
        rows = rows[1:]
    table = find_table(rows, name)
    if table.labels and "\n" not in text:
        raise _not_a_number(table.labels[0], 1, name)
    cells, how = _value_cells(table, name)
    return cells, "; ".join(filter(None, (how, "its total is left out" * has_totals)))


def _without_totals(rows: list[list[str]]) -> tuple[list[list[str]], bool]:
    if len(rows) > 2 and len(rows[-1]) > 1 and TOTAL.fullmatch(rows[-1][0]):
        return rows[:-1], True
    if len(rows) == 2 and len(rows[0]) == len(rows[1]) > 2 and TOTAL.fullmatch(rows[0][-1]):
        return [row[:-1] for row in rows], True
    return rows, False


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
        if re.search(r"(?:^|[^\s,]),[^\s,]", header) or any("/" in word for word in words):
            return False
        wholes = [word.partition(",")[0] for word in words]
        if is_index(wholes) or (len(wholes) > 2 and label_order(wholes)):
            raise ambiguous
    return True


def _value_cells(table: Table, name: str) -> tuple[list[str], str]:
    rows = table.rows
    widths = set(map(len, rows))
    if len(rows) == 1 or widths == {1}:
        cells, labels = (rows[0], table.header) if len(rows) == 1 else ([row[0] for row in rows], table.labels)
        order = label_order(labels) if len(labels) == len(cells) else None
        return ([cells[at] for at in order], "they are in the order of their labels") if order else (cells, "")
    if len(widths) > 1:
        odd = next(row for row in rows if len(row) != len(rows[0]))
        raise InputError(
            f"{name} must be one row or one column, but {quoted(' '.join(rows[0]))} and "
            f"{quoted(' '.join(odd))} are rows of different lengths"
        )
    if any(map(_IMAGINARY.fullmatch, table.header)):
        raise InputError(f"{name} must be real numbers, not real and imaginary parts")
    columns = [list(column) for column in zip(*rows, strict=True)]
    if len(columns) == 3 and table.header[:1] == [""] and is_index(columns[0]):  # pandas numbers the lines
        columns = columns[1:]
    is_numbered = bool(label_order(table.header))
    first_is_value = is_numbered or (len(table.header) == 2 and VALUE_TITLE.fullmatch(table.header[0]))
    # Of two numbers, those in second place count from 0 or 1 too easily.
    choices = [("the first column", columns, not first_is_value), ("the first row", rows, not table.header)]
    choices += [("the second column", columns[::-1], not is_numbered and (len(rows) > 2 or bool(table.header)))]
    choices += [("the second row", rows[::-1], len(columns) > 2)]
    for place, lines, is_possible in choices:
        if is_possible and len(lines) == 2 and (order := label_order(lines[0])):
            return [lines[1][at] for at in order], f"{place} is an index, which gives their order"
    raise InputError(
        f"{name} must be one row or one column, alone or beside an index that counts from 0 or 1 "
        f"without gaps, not a table of {len(rows)} x {len(columns)}"
    )
