"""Complex gains as Python, NumPy and MATLAB spell them: one for each user, or a row of them for each draw."""

import re
from dataclasses import dataclass
from pathlib import Path

from design.text.decoding import normalise, quoted, read_bytes, read_text
from design.text.expressions import UNSIGNED, evaluate_complex
from design.text.literals import without_comments
from design.text.tables import is_index, is_word
from design.text.vectors import file_named
from search_spaces.errors import InputError

MAX_DRAWS = 20_000

_UNIT = re.compile(r"(?i)(?<![a-z_])[ij](?![a-z_0-9])(?! ?[=:])|complex\(|\b(?:im|imag\w*)\b")
_WRAPPING = re.compile(
    r"(?i)^\s*\w+ ?=|(?:\w+\.)?(?:as)?array\(|, ?dtype=[\w.]+|(?<=\])\s*\)|\.?'|\"|\.\.\.\n|^sep=.$", re.M
)
_SPACED_PART = re.compile(rf"(?<![\w.])([0-9]+\.[0-9]*(?:[eE][-+]?[0-9]+)?) +(?=[-+]{UNSIGNED}j)")
_PART_TITLE = re.compile(r"(?i)(?<![a-z])(?:(re|real|i)|im|imag|imaginary|q)(?![a-z])")
_NUMBERED = re.compile(r"[A-Za-z_]+[0-9]+")
_POLAR_TITLE = re.compile(r"(?i)phase|angle|arg|mag|abs|amplitude|db\b")


@dataclass(frozen=True)
class Gains:
    """`how` says what was done to find the `rows`, if anything."""

    rows: list[list[complex]]
    how: str = ""


def seems_complex(text: str) -> bool:
    """
    >>> seems_complex("1+0.5i, 2"), seems_complex("gain_i = pi, sqrt(2)")
    (True, False)
    """
    last = without_comments(normalise(text)).strip().rpartition("\n")[2]
    return bool(_UNIT.search(last) or re.search(r"(?i)(?<![a-z])im(?:ag\w*)?(?![a-z])", text))


def source_text(text_or_path: str | Path, name: str) -> tuple[str, str]:
    """The text itself or that of its file, and what to call it. An array that NumPy saved is spelled out."""
    text = str(text_or_path)
    if not (isinstance(text_or_path, Path) or file_named(text)):
        return text, name
    name, data = f"{name} in {text}", read_bytes(text)
    if data.startswith(b"MATLAB"):
        raise InputError(f"{name} must be text or npy, not a MAT file: save it with writematrix")
    return (_spelled_array(data, name) if data.startswith(b"\x93NUMPY") else read_text(text) + "\n"), name


def _spelled_array(data: bytes, name: str) -> str:
    from design.text.npy import parse_array

    array = parse_array(data, name, kinds="biufc")
    if not 1 <= array.ndim <= 2 or len(array) > MAX_DRAWS:
        raise InputError(f"{name} must have up to {MAX_DRAWS:,} rows of gains, not the shape {array.shape}")
    return "\n".join(",".join(map(repr, row)) for row in array.astype(complex).reshape(len(array), -1).tolist()) + "\n"


def parse_gains(text: str, name: str) -> list[complex]:
    """One row or one column.

    >>> parse_gains("[1 + 0.5i  -0.3+0.9i]", "h"), parse_gains("np.array([1. +0.5j, -j])", "h")
    ([(1+0.5j), (-0.3+0.9j)], [(1+0.5j), -1j])
    """
    rows = parse_draws(text, name).rows
    if len(rows) > 1 and len(rows[0]) > 1:
        raise InputError(f"{name} must be one row or one column, not a table of {len(rows)} x {len(rows[0])}")
    return [gain for row in rows for gain in row]


def parse_draws(text: str, name: str) -> Gains:
    r"""Rows on lines of their own or between semicolons. A header may pair the columns as real and imaginary parts.

    >>> parse_draws("re1,im1,re2,im2\n1,0.5,0,-1\n", "fading").rows
    [[(1+0.5j), -1j]]
    """
    lines = _lines(text, name)
    has_semicolons, header = len(lines) > 1 and ";" in lines[-1], []
    rows: list[list[str]] = []
    for line in lines:
        cells = _cells(line, has_semicolons=has_semicolons)
        if rows or not all(is_word(cell) and evaluate_complex(cell) is None for cell in cells if cell):
            rows.append(cells)
        else:
            header = cells
    if not rows:
        raise InputError(f"{name} must hold at least one gain")
    if odd := next((number for number, row in enumerate(rows, 1) if len(row) != len(rows[0])), None):
        raise InputError(
            f"{name} must have equally long rows, but row 1 has {len(rows[0])} and row {odd} has {len(rows[odd - 1])}"
        )
    if len(header) > len(rows[0]) and any(map(_NUMBERED.fullmatch, header)):
        raise InputError(f"{name} must have a value under each of its {len(header)} headings, not {len(rows[0])}")
    return _by_header(header if len(header) == len(rows[0]) else [], rows, name)


def _lines(text: str, name: str) -> list[str]:
    text = _WRAPPING.sub(" ", without_comments(normalise(text)))
    text = re.sub(r"(?m)^[\s,;]+$", "", re.sub(r"[\[\]]", " ", re.sub(r"\]\s*,?\s*\[", "\n", text)))
    lines = [line.strip(" ").rstrip(",; \t") for line in text.split("\n") if line.strip()]
    lines = [each for each in lines[0].split(";") if each.strip()] if len(lines) == 1 else lines
    if len(lines) > MAX_DRAWS + 1:
        raise InputError(f"{name} must have at most {MAX_DRAWS:,} rows, not {len(lines):,}")
    return lines


def _cells(line: str, *, has_semicolons: bool) -> list[str]:
    """Between semicolons a comma marks decimals. Where only spaces separate, a sign that has one on each side joins."""
    line = re.sub(r"complex\(([^(),]*),([^(),]*)\)", r"((\1)+(\2)*j)", line)
    if has_semicolons:
        return [cell.strip().replace(",", ".") for cell in line.split(";")]
    if separator := next((mark for mark in ",\t" if mark in line), None):
        return [cell.strip() for cell in line.split(separator)]
    line = re.sub(r" +([-+*/]) +", r"\1", line)
    joined = _SPACED_PART.sub(r"\1", line).split()  # NumPy pads a real part, and prints both parts of every number
    return joined if len(joined) > 1 and all(cell.rstrip(")").endswith("j") for cell in joined) else line.split()


def _by_header(header: list[str], cells: list[list[str]], name: str) -> Gains:
    steps = []
    if len(header) > 1 and not _PART_TITLE.search(header[0]) and is_index([row[0] for row in cells]):
        header, cells, steps = header[1:], [row[1:] for row in cells], ["the first column is an index"]
    if any(map(_POLAR_TITLE.search, header)):
        raise InputError(
            f"{name} must hold complex numbers or their real and imaginary parts, not {quoted(' '.join(header))}"
        )
    rows = [[_gain(cell, number, name) for cell in row] for number, row in enumerate(cells, 1)]
    parts = [_PART_TITLE.search(title) for title in header]
    real, imaginary = ([k for k, part in enumerate(parts) if part and bool(part[1]) == side] for side in (True, False))
    if imaginary:
        if not len(real) == len(imaginary) == len(header) / 2:
            raise InputError(
                f"{name} must have a real and an imaginary part for each user, not {quoted(' '.join(header))}"
            )
        rows = [[row[a] + 1j * row[b] for a, b in zip(real, imaginary, strict=True)] for row in rows]
        steps.append("the columns are real and imaginary parts")
    return Gains(rows, "; ".join(steps))


def _gain(cell: str, row: int, name: str) -> complex:
    if (value := evaluate_complex(cell)) is None or re.fullmatch(rf"\({UNSIGNED}\)", cell):  # a spreadsheet's minus
        shown = quoted(cell) if cell else "an empty cell"
        raise InputError(f"{name} must hold finite gains such as 0.75 or 1-0.5j, not {shown} (row {row})")
    return value
