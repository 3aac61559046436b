"""The two notations that state puncturing: ProtographLDPC's files and JSON objects."""

import re
from typing import Any

from design.text.decoding import quoted
from search_spaces.errors import InputError
from search_spaces.protograph import MAX_CHECKS, MAX_COLUMNS, Protograph

Line = tuple[int, list[str]]


def protograph_from_object(document: Any) -> Protograph:
    """From `base` and `punctured`, which counts from 1.

    >>> protograph_from_object({"base": [[1, 2, 1], [1, 1, 1]], "punctured": [2]}).punctured
    (1,)
    """
    if not isinstance(document, dict) or "base" not in document:
        raise InputError('a protograph in JSON must be an object with "base", such as {"base": [[4, 2]]}')
    base, punctured = document["base"], document.get("punctured") or []
    if not isinstance(base, list) or not all(is_numbers(row) for row in base):
        raise InputError(f"base must be a list of rows of numbers, such as [[4, 2]], not {quoted(base)}")
    if not is_numbers(punctured):
        raise InputError(f"punctured must be a list of columns counting from 1, not {quoted(punctured)}")
    return Protograph(base, [column - 1 for column in punctured])


def is_protograph_file(text: str) -> bool:
    return bool(re.search(r"(?im)^[ \t]*(?:(?:dense|sparse)[ \t,;]*$|transmitted_bits\b)", text))


def parse_protograph_file(text: str) -> Protograph:
    """Read `checks bits`, perhaps `transmitted_bits ...`, then `dense` or `sparse` and the entries."""
    split = (re.findall(r"[^\s,;]+", line.lower()) for line in text.split("\n"))
    head, *lines = [(number, words) for number, words in enumerate(split, 1) if words]
    checks, columns = _numbers(head, 2, "the numbers of checks and bits")
    if not (1 <= checks <= MAX_CHECKS and 1 <= columns <= MAX_COLUMNS):
        raise InputError(
            f"line {head[0]}: a base matrix must be from 1 x 1 to {MAX_CHECKS} x {MAX_COLUMNS}, "
            f"not {checks} x {columns}"
        )
    punctured: set[int] = set()
    if lines and lines[0][1][0] == "transmitted_bits":
        number, (_, *words) = lines.pop(0)
        sent = _numbers((number, words), len(words), "the transmitted bits")
        for column in sent:
            _check_index(number, "transmitted bit", column, columns)
        punctured = set(range(columns)) - {column - 1 for column in sent}
    if not lines or lines[0][1] not in (["dense"], ["sparse"]):
        raise InputError(f"line {(lines or [head])[0][0]}: the header must be followed by dense or sparse")
    if lines[0][1] == ["sparse"]:
        return Protograph(_sparse_rows(lines[1:], checks, columns), punctured)
    if len(lines) - 1 != checks:
        raise InputError(f"line {lines[-1][0]}: the header states {checks} rows, but {len(lines) - 1} follow")
    return Protograph([_numbers(line, columns, "a row") for line in lines[1:]], punctured)


def _sparse_rows(lines: list[Line], checks: int, columns: int) -> list[list[int]]:
    rows = [[0] * columns for _ in range(checks)]
    for line in lines:
        row, column, count = _numbers(line, 3, "row, column and multiplicity")
        _check_index(line[0], "row", row, checks)
        _check_index(line[0], "column", column, columns)
        if rows[row - 1][column - 1]:
            raise InputError(f"line {line[0]}: the entry in row {row}, column {column} is given twice")
        rows[row - 1][column - 1] = count
    return rows


def _numbers(line: Line, count: int, what: str) -> list[int]:
    number, words = line
    if len(words) != count or not all(re.fullmatch("[0-9]{1,18}", word) for word in words):
        raise InputError(
            f"line {number}: {what} must be {count} whole numbers from 0 up, not {quoted(' '.join(words))}"
        )
    return list(map(int, words))


def _check_index(number: int, what: str, index: int, size: int) -> None:
    if not 1 <= index <= size:
        raise InputError(f"line {number}: {what} must be from 1 to {size}, not {index}")


def is_numbers(values: Any) -> bool:
    return isinstance(values, list) and all(type(value) in (int, float) for value in values)
