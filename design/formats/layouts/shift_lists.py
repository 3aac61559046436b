"""A line for each non-zero block, as in 5G's TS 38.212: row, column, and a shift for each set of sizes."""

import re

import numpy as np

from design.formats.contents import Entries, Shifts
from design.formats.layouts.row_lists import BLOCKS, coordinate_entries
from design.formats.parts.matrix_text import whole_or_none
from design.formats.request import Reading
from design.text.literals import without_comments
from design.text.tables import MAX_CHARACTERS, content_lines, separator_of
from search_spaces.arrays import Integers
from search_spaces.errors import InputError

SET_FACTORS = (2, 3, 5, 7, 9, 11, 13, 15)
"""Set i holds the sizes Z = a 2^j whose a is the i-th of these."""

_FEWEST_UNTITLED = 8


def read_shift_list(text: str, reading: Reading) -> Shifts | None:
    """None if the text is no such list. A line may leave out its row if that is the row of the line before."""
    if len(text) > MAX_CHARACTERS or reading.transpose or reading.read_as == "base":
        return None
    heading, sets, lines = _lines(text)
    if (table := _with_rows(lines)) is None or (blocks := coordinate_entries(table[:, :3])) is None:
        if re.search(r"(?i)row(?: index)?\W+col(?:umn)?(?: index)?\W+set\b", text):
            raise InputError(
                "a table in 5G's layout must have one line for each block, with its column and a shift for each set, "
                "and with its row wherever a new row begins"
            )
        return None
    names_indices = re.search(r"(?is)row.*col", heading)
    is_tall = len(table) >= max(_FEWEST_UNTITLED, table.shape[1] + 1)
    if blocks.shape[0] >= blocks.shape[1] or not (names_indices or is_tall):
        return None
    if table.shape[1] > 3 or sets:
        return _of_set(blocks, table[:, 2:], sets, reading)
    is_said = reading.read_as == "shifts" or (reading.read_as is None and re.search("(?i)shift|exponent", heading))
    omits_rows = any(len(line) < 3 for line in lines)
    return Shifts("table", blocks, notes=(BLOCKS,)) if is_said or omits_rows else None


def _lines(text: str) -> tuple[str, list[int], list[list[int]]]:
    """The words above the table, the numbers that they give its sets, and its lines less their empty first cells."""
    lines = content_lines(re.sub(r"(?m)^```\w*$", "", without_comments(text)))
    mark = separator_of(lines) if lines else " "
    heading, sets, body = "", [], []
    for line in lines:
        cells = [cell.strip('" ') for cell in (line.split() if mark == " " else line.split(mark))]
        used = [at for at, cell in enumerate(cells) if cell]
        numbers = [whole_or_none(cell) for cell in cells[used[0] : used[-1] + 1]] if used else []
        values = [number for number in numbers if number is not None and number >= 0]
        if len(values) == len(numbers):
            body.append(values)
        elif body and line not in heading.split("\n"):
            return "", [], []
        else:
            heading += f"{line}\n"
    if len(body) > 1 and len(body[0]) == len(body[1]) - 2:
        sets = body.pop(0)
    return heading, sets, [line for line in body if line and line != sets]


def _with_rows(lines: list[list[int]]) -> Integers | None:
    width = len(lines[0]) if lines else 0
    if not 3 <= width <= 2 + len(SET_FACTORS) or any(len(line) not in (width - 1, width) for line in lines):
        return None
    table = [lines[0]]
    for line in lines[1:]:
        if len(line) < width and line[0] <= table[-1][1]:  # the columns of a row rise, so a number is missing
            return None
        table.append(line if len(line) == width else [table[-1][0], *line])
    return np.array(table)


def _of_set(blocks: Entries, shifts: Integers, sets: list[int], reading: Reading) -> Shifts:
    size = reading.circulant
    if reading.scale_from is not None:
        raise InputError("scale_from must be left out for a table in 5G's layout, whose shifts are taken mod Z")
    if size is None:
        return Shifts("5g", blocks)
    if not sets or len(sets) == len(SET_FACTORS) == max(sets):  # the last are numbered from 1
        sets = list(range(shifts.shape[1]))
    factors = dict(enumerate(SET_FACTORS))
    for place, index in enumerate(sets):
        if index in factors and size % factors[index] == 0 and (size // factors[index]).bit_count() == 1:
            entries = Entries(blocks.shape, blocks.rows, blocks.columns, shifts[:, place] % size)
            return Shifts("5g", entries, notes=(f"the shifts are those of set {index}, taken mod {size}",))
    listed = ", ".join(str(factors[index]) for index in sets if index in factors)
    raise InputError(f"circulant must be a power of 2 times one of {listed}, as this table's sets are, not {size}")
