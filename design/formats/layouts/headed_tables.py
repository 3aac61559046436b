"""Tables that begin with their sizes. No order is assumed: the table itself shows which number is which."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from design.formats.contents import AmbiguousError, Entries, Table
from design.formats.layouts.row_lists import COORDINATES, LISTS, listed_columns, listed_coordinates
from design.formats.parts.arrays import dense_entries
from design.formats.parts.rows import Rows
from search_spaces.arrays import Integers
from search_spaces.protograph import MAX_ENTRY

_MOST_SIZES = 4
_SPARSE_SHARE = 0.4
"""The share of zeros from which a table without -1 may as well hold labels as shifts."""


def read_headed(rows: Rows, meaning: str | None) -> Table | None:
    """None unless the first lines hold sizes that all fit the rest."""
    for sizes, is_padded, body in _headers(rows):
        if (table := body.padded()) is None:
            continue
        is_plain = body.is_even and (not is_padded or table.min() < 0 or max(sizes) > MAX_ENTRY)
        size = (
            _circulant(sizes, table) if is_plain and meaning != "base" and (len(sizes) > 1 or not is_padded) else None
        )
        listed = _listed(sizes, is_padded, table) if meaning in (None, "matrix") else None
        if listed and size and meaning is None:
            raise _question(size, "the number of columns that its rows list")
        if listed:
            return listed
        if size:
            return _shifts(table, size, meaning)
        if body.is_even and not is_padded and sorted(sizes) == sorted(table.shape):
            return Table("table", dense_entries(table))
    return None


def _headers(rows: Rows) -> Iterator[tuple[list[int], bool, Rows]]:
    """The numbers on the first one, two or three lines, whether those are as long as the rest, and that rest."""
    sizes: list[int] = []
    for count in range(1, min(4, len(rows) - 1)):
        line = rows.after(count - 1).values[: rows.widths[count - 1]]
        used = np.count_nonzero(line > 0)
        if not 0 < used <= _MOST_SIZES - len(sizes) or line[:used].min() < 1:
            return
        sizes = sizes + line[:used].tolist()
        yield sizes, bool(rows.widths[:count].max() >= rows.widths[count:].max()), rows.after(count)


def _circulant(sizes: list[int], table: Integers) -> int | None:
    """The size that stands alone, or beside the numbers of rows and columns in blocks or in symbols."""
    checks, columns = table.shape
    if checks >= columns or table.min() < -1:
        return None
    for size in sizes:
        others = sorted((Counter(sizes) - Counter([size])).elements())
        shapes = ([checks, columns], [checks * size, columns * size], [(columns - checks) * size, columns * size])
        has_zero_blocks, fits = table.min() < 0, table.max() < size
        if (has_zero_blocks or fits) if others in shapes else (not others and has_zero_blocks and fits):
            return size
    return None


def _shifts(table: Integers, size: int, meaning: str | None) -> Table:
    if meaning != "shifts" and table.min() >= 0 and np.mean(table == 0) >= _SPARSE_SHARE:
        if meaning is None:
            raise _question(size, "the size of the field")
        return Table("table", dense_entries(table), "H", {"q": size})
    note = f"the {size} in its header is taken for the size of its circulants"
    return Table("table", dense_entries(table), "shifts", {"circulant": size}, (note,))


def _question(size: int, other: str) -> AmbiguousError:
    return AmbiguousError(
        f"the {size} in the header may be the size of the circulants, or {other}; "
        "say which with --as shifts or --as matrix"
    )


def _listed(sizes: list[int], is_padded: bool, table: Integers) -> Table | None:
    if len(sizes) < 2 or (is_padded and max(sizes) <= 2 * table.shape[1]):  # the first row of a small base matrix
        return None
    if (entries := listed_coordinates(table)) and _describe(sizes, entries, table.shape[1]):
        return Table("table", entries, "H", notes=(COORDINATES,))
    for from_zero in (False, True):
        entries = listed_columns(table, strict=False, from_zero=from_zero)
        if entries and _describe(sizes, entries, table.shape[1]):
            return Table("table", entries, "H", notes=(LISTS,))
    return None


def _describe(sizes: list[int], entries: Entries, width: int) -> bool:
    """Whether they are the matrix's shape, and perhaps its largest degrees, its number of entries or its field."""
    degrees = (np.bincount(indices).max() for indices in (entries.rows, entries.columns))
    others = Counter(sizes) - Counter(entries.shape)
    return others.total() == len(sizes) - 2 and others.keys() <= {*degrees, width, entries.values.size, 2}
