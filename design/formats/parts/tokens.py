"""Long runs of whole numbers in text, read and written at array speed."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from design.codes.sizes import check_size
from design.text.decoding import quoted
from design.text.expressions import UNSIGNED
from search_spaces.arrays import Flags, Integers
from search_spaces.errors import InputError

MAX_NUMBERS = 50_000_000

_NOT_A_NUMBER = re.compile(rf"(?<!\S)(?![-+]?{UNSIGNED}(?!\S))\S+", re.ASCII)


@dataclass(frozen=True)
class Tokens:
    """Whole numbers, and the line that each stands on."""

    values: Integers
    lines: Integers

    def __len__(self) -> int:
        return self.values.size

    def __getitem__(self, index: slice | Flags) -> "Tokens":
        return Tokens(self.values[index], self.lines[index])

    def error(self, index: int, cause: str) -> InputError:
        return InputError(f"line {self.lines[index]}: {cause}")

    def line_lengths(self) -> tuple[Integers, Integers]:
        """For each line that has numbers, the index of its first one and their count."""
        starts = np.flatnonzero(np.diff(self.lines, prepend=0))
        return starts, np.diff(starts, append=len(self))

    def split_header(self, sizes: tuple[int, ...], layout: str) -> tuple[list[int], "Tokens"]:
        """The numbers on the first line, and all that follows."""
        if not len(self):
            raise InputError(f"the file ends before its header '{layout}'")
        count = int(np.searchsorted(self.lines, self.lines[0], "right"))
        if count not in sizes:
            raise self.error(0, f"the header must be '{layout}', not {count} numbers")
        return self.values[:count].tolist(), self[count:]

    def check_size(self, checks: int, length: int, edges: int = 0) -> None:
        try:
            check_size(checks, length, edges)
        except InputError as error:
            raise self.error(0, str(error)) from None

    def check_range(self, name: str, low: int, high: int) -> None:
        outside = np.flatnonzero((self.values < low) | (self.values > high))
        if outside.size:
            at = int(outside[0])
            raise self.error(at, f"{name} must be from {low} to {high}, not {self.values[at]}")

    def check_width(self, width: int, name: str) -> None:
        starts, counts = self.line_lengths()
        wrong = np.flatnonzero(counts != width)
        if wrong.size:
            at = wrong[0]
            hint = "; the file may be truncated" if at == counts.size - 1 and counts[at] < width else ""
            raise self.error(starts[at], f"{name} must have {width} numbers, not {counts[at]}{hint}")

    def check_distinct(self, rows: Integers, columns: Integers) -> None:
        """Refuse a position given twice. There is one token a position, which counts from 1."""
        order = np.lexsort((columns, rows))
        repeated = order[1:][(np.diff(rows[order]) == 0) & (np.diff(columns[order]) == 0)]
        if repeated.size:
            at = int(repeated.min())
            raise self.error(at, f"the entry in row {rows[at]}, column {columns[at]} is given twice")


def tokenise(text: str) -> Tokens:
    r"""All numbers of a text, less its `#` and `%` comments.

    >>> tokens = tokenise("# size\n6 3\n-1.0")
    >>> tokens.values.tolist(), tokens.lines.tolist()
    ([6, 3, -1], [2, 2, 3])
    """
    if "#" in text or "%" in text:
        text = re.sub("[#%].*", "", text)
    data = text.encode()
    is_simple = not data.translate(None, b"0123456789 \t\n")
    if not is_simple and (wrong := _NOT_A_NUMBER.search(text)):
        line = text.count("\n", 0, wrong.start()) + 1
        raise InputError(f"line {line}: expected a whole number, not {quoted(wrong[0])}")
    characters = np.frombuffer(b" " + data, np.uint8)
    is_start = (characters[1:] > 32) & (characters[:-1] <= 32)
    count = int(np.count_nonzero(is_start))
    if max(count, data.count(b"\n")) > MAX_NUMBERS:
        raise InputError(f"a file must hold at most {MAX_NUMBERS:,} numbers or lines")
    lines = np.searchsorted(np.flatnonzero(characters == 10), np.flatnonzero(is_start), "right") + 1
    values = np.fromstring(data, np.int64 if is_simple else np.float64, count, sep=" ")
    wrong_at = np.flatnonzero(~(np.abs(values) < 2**53) | (values != np.floor(values)))
    if wrong_at.size:
        at = wrong_at[0]
        raise InputError(f"line {lines[at]}: expected a whole number below 2^53, not {values[at]:g}")
    return Tokens(values.astype(np.int64, copy=False), lines)


def format_rows(table: NDArray[np.integer], template: str | None = None) -> str:
    """One line a row, its numbers parted by spaces or set into a `%d` template."""
    line = template or " ".join(["%d"] * table.shape[1]) + "\n"
    step = max(1, 100_000 // max(1, table.shape[1]))
    parts = (table[start : start + step] for start in range(0, len(table), step))
    return "".join(line * len(part) % tuple(part.ravel().tolist()) for part in parts)
