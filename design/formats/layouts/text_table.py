"""A table of whole numbers as text, with or without its sizes above it."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from design.codes.matrix import ParityCheckMatrix
from design.formats.contents import Table
from design.formats.layouts.headed_tables import read_headed
from design.formats.layouts.row_lists import LISTS, listed_columns
from design.formats.parts.arrays import dense_entries
from design.formats.parts.names import variable_name
from design.formats.parts.rows import Rows, read_rows
from design.formats.parts.tokens import format_rows
from design.text.literals import without_comments
from design.text.tables import MAX_CHARACTERS
from search_spaces.errors import InputError

_BLANK_CELL = {"base": 0, "matrix": 0, "shifts": -1}


def write_csv(matrix: ParityCheckMatrix) -> bytes:
    """Every entry, with no header, as spreadsheets and MATLAB's `readmatrix` expect."""
    line = ",".join(["%d"] * matrix.length) + "\n"
    return format_rows(matrix.to_sparse().astype(np.uint8).toarray(), line).encode()


def read_table(text: str, meaning: str | None) -> Table:
    """`meaning` is what the user says that the table is. Rows of different lengths can only list columns."""
    try:
        rows = read_rows(text, _BLANK_CELL.get(meaning or ""))
    except InputError:
        with suppress(InputError):  # a spreadsheet fills short rows with empty cells
            rows = read_rows("\n".join(line.rstrip(',;\t" ') for line in text.replace('"', "").split("\n")))
            if not rows.is_even and (table := read_headed(rows, meaning) or _uneven_rows(rows, meaning)):
                return table
        raise
    table = read_headed(rows, meaning) or _uneven_rows(rows, meaning)
    if table is None and not rows.is_even:
        odd = int(np.flatnonzero(rows.widths != rows.widths[0])[0])
        raise InputError(
            f"the rows must be equally long: row 1 has {rows.widths[0]} entries, row {odd + 1} has {rows.widths[odd]}"
        )
    table = table or Table("table", dense_entries(rows.values.reshape(len(rows), -1)))
    name = table.name or variable_name(without_comments(text[:MAX_CHARACTERS]))
    return replace(table, format="latex" if "\\begin{" in text else "table", name=name)


def _uneven_rows(rows: Rows, meaning: str | None) -> Table | None:
    if rows.is_even or meaning not in (None, "matrix") or (padded := rows.padded()) is None:
        return None
    entries = listed_columns(padded, strict=meaning is None)
    return Table("table", entries, "H", notes=(LISTS,)) if entries else None
