"""Decide whether a table of numbers is a base matrix, a parity-check matrix or circulant shifts.

The decision rests on the numbers, the table's name and the verb's purpose, never on the kind of file.
"""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from design.formats.contents import AmbiguousError, Entries
from design.formats.request import MEANINGS, Purpose
from search_spaces.errors import InputError
from search_spaces.protograph import MAX_CHECKS, MAX_COLUMNS, MAX_ENTRY, Protograph

_SHORT = 24
"""Columns up to which nobody wants the threshold of a parity-check matrix, whatever its name."""
_LONG = 68
"""Columns of 5G's first base graph, the widest in common use."""
_MANY_CHECKS = 16
"""Checks beyond which a protograph seldom has parallel edges."""
_HEAVY_COLUMN = 7
_MANY_VALUES = 5


@dataclass(frozen=True)
class Evidence:
    """`named` is the meaning that the table's name suggests. `p` and `circulant` come from the user or the file."""

    entries: Entries
    named: str | None
    p: int | None
    circulant: int | None
    purpose: Purpose

    @property
    def checks(self) -> int:
        return min(self.entries.shape)

    @property
    def columns(self) -> int:
        return max(self.entries.shape)

    @cached_property
    def lowest(self) -> int:
        return int(self.entries.values.min(initial=0))

    @cached_property
    def highest(self) -> int:
        return int(self.entries.values.max(initial=0))

    @property
    def share_of_zeros(self) -> float:
        return 1 - self.entries.values.size / (self.checks * self.columns)

    @property
    def expects_base(self) -> bool:
        return self.purpose in ("threshold", "lifting")

    @cached_property
    def fits_base(self) -> bool:
        if self.checks <= MAX_CHECKS and self.columns <= MAX_COLUMNS:
            with suppress(InputError):
                table = self.entries.dense()
                return bool(Protograph((table if len(table) == self.checks else table.T).tolist()))
        return False

    @property
    def fits_field(self) -> bool:
        return self.p is None or self.highest < self.p

    @cached_property
    def is_heavy(self) -> bool:
        """Whether the entries are larger and more varied than the edge counts of a useful protograph."""
        values = self.entries.values
        variety = np.unique(values).size + (self.share_of_zeros > 0)
        is_spread = self.checks > 1 and variety >= _MANY_VALUES and values.sum() >= _HEAVY_COLUMN * self.columns
        return bool(is_spread or (self.checks > 1 and self.highest > MAX_ENTRY))

    @property
    def has_labels(self) -> bool:
        """Whether the non-zero entries could be drawn from the whole field, as labels are."""
        if self.highest <= 1:
            return self.p in (None, 2)
        field = self.p or (self.highest + 1 if self.checks > _MANY_CHECKS else None)
        is_spread = field is not None and self.entries.values.mean() >= field / 3
        return bool(is_spread and self.fits_field and self.share_of_zeros > 0)


def decide(table: Evidence) -> str:
    """`base`, `matrix` or `shifts`; or `both` for a table of 0 and 1 that can be described both ways at once."""
    first, *others = meanings = _plausible(table)
    if not others:
        return first
    if table.purpose == "inspection" and (table.lowest, table.highest) == (0, 1):
        return "both"
    rows, columns = table.entries.shape
    raise AmbiguousError(
        f"this {rows} x {columns} table may be {' or '.join(MEANINGS[meaning] for meaning in meanings)}; "
        f"say which with {' or '.join(f'--as {meaning}' for meaning in meanings)}"
    )


def _plausible(table: Evidence) -> list[str]:
    if table.named == "shifts":
        return ["shifts"]
    if table.entries.sparse and table.named != "base":
        return ["matrix"]
    if table.lowest < 0:
        return _with_negative_entries(table)
    is_named_matrix = table.named == "matrix" and table.p is not None and table.fits_field
    is_long_and_sparse = table.columns > _LONG and table.share_of_zeros >= 0.5
    spans_circulant = table.circulant is not None and max(2, table.circulant / 2) <= table.highest < table.circulant
    if (table.is_heavy or spans_circulant) and not is_named_matrix and not (is_long_and_sparse and table.fits_field):
        return _with_large_entries(table)
    return _base_or_matrix(table)


def _with_negative_entries(table: Evidence) -> list[str]:
    """In shifts, -1 is a zero block. In a matrix it is a label, and then zeros are the common entry."""
    if table.lowest < -1:
        return ["base"] if table.expects_base and table.columns <= _SHORT and table.named != "matrix" else ["matrix"]
    has_labels = table.highest <= 1 or (table.p is not None and table.fits_field and table.share_of_zeros >= 0.5)
    may_be_slip = np.count_nonzero(table.entries.values < 0) == 1 and not table.is_heavy and table.circulant is None
    if not has_labels or table.named == "base":
        return ["base", "shifts"] if may_be_slip else ["shifts"]
    return ["matrix"] if table.named == "matrix" or table.columns > _LONG else ["matrix", "shifts"]


def _with_large_entries(table: Evidence) -> list[str]:
    if table.is_heavy and table.circulant is not None and table.highest < table.circulant:
        return ["shifts"]
    may_be_matrix = table.named == "matrix" or (table.named is None and table.fits_field and table.share_of_zeros > 0.2)
    return ["base"] * table.fits_base + ["matrix"] * may_be_matrix + ["shifts"]


def _base_or_matrix(table: Evidence) -> list[str]:
    is_short = table.columns <= _SHORT
    if table.named == "base":
        return ["base"]
    if table.named == "matrix":
        return ["base"] if table.expects_base and is_short and table.fits_base and not table.is_heavy else ["matrix"]
    if not table.fits_field:
        return ["base"] if table.columns <= MAX_COLUMNS else ["matrix"]
    if not table.fits_base:
        return ["base"] if is_short and (table.expects_base or not table.has_labels) else ["matrix"]
    if table.expects_base:
        is_doubtful = table.has_labels and table.highest > 1 and table.checks > _MANY_CHECKS
        return ["base", "matrix"] if is_doubtful else ["base"]
    is_code = table.highest == 1 or (table.has_labels and table.checks > _MANY_CHECKS)
    if table.purpose == "decoding" or (table.columns > _LONG and is_code):
        return ["matrix"]
    if not table.has_labels:
        return ["base"]
    return ["matrix"] if table.purpose == "conversion" else ["base", "matrix"]
