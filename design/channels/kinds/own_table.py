"""A channel whose transition probabilities the user gives."""

import math
from dataclasses import dataclass
from numbers import Real
from typing import TYPE_CHECKING

from design.channels.channel import Channel, option
from design.channels.kinds.own_pmf import is_whole
from design.text.sheets import MAX_ENTRIES
from search_spaces.errors import InputError
from search_spaces.field import CHARACTERISTICS, MAX_ORDER

if TYPE_CHECKING:
    from design.channels.law import Law


@dataclass(frozen=True)
class OwnTable(Channel):
    """The channel is your own table at t = 1. A larger t, up to 1,000, sharpens it, and a smaller one blurs it."""

    table: tuple[tuple[float, ...], ...] = option(
        "Transition table",
        f"A row for each input, with a probability or a count for each output: up to {MAX_ENTRIES:,} entries.",
    )

    kind = "table"
    title = "My own transition table"
    parameter = "exponent t"
    usual_at = 1.0
    takes_any_field = True

    def __post_init__(self) -> None:
        rows = self.table
        if (
            not isinstance(rows, tuple)
            or not all(isinstance(row, tuple) for row in rows)
            or len({*map(len, rows)}) != 1
        ):
            raise InputError("table must be a list of equally long rows")
        entries = [entry for row in rows for entry in row]
        if len(entries) > MAX_ENTRIES:
            raise InputError(f"table must have at most {MAX_ENTRIES:,} entries, not {len(entries):,}")
        for entry in entries:
            if not isinstance(entry, Real) or not 0 <= entry < 1e15:
                raise InputError(f"table entries must be probabilities or counts, not {str(entry)[:60]}")
        self._check_rows(are_counts=not any(entry % 1 for entry in entries))
        scaled = (row if abs(math.fsum(row) - 1) < 1e-9 else [each / math.fsum(row) for each in row] for row in rows)
        object.__setattr__(self, "table", tuple(tuple(float(f"{each:.12g}") for each in row) for row in scaled))

    def _check_rows(self, *, are_counts: bool) -> None:
        rows = self.table
        is_turned = all(is_whole(sum(column)) for column in zip(*rows, strict=True)) and not are_counts
        hint = "; its columns sum to 1, so transpose it" if is_turned else ""
        if not are_counts and abs(sum(map(sum, rows)) - 1) < 0.02 and len(rows) > 1:
            hint = "; it sums to 1 as a whole, as joint probabilities do, so divide each row by its sum"
        if len(rows) not in CHARACTERISTICS:
            raise InputError(
                f"table must have a prime number of rows, or a prime's power, up to {MAX_ORDER}, not {len(rows)}{hint}"
            )
        for number, row in enumerate(rows, 1):
            if not any(row) or not (are_counts or is_whole(sum(row))):
                raise InputError(
                    f"table rows must sum to 1 or 100, or be whole counts, but row {number} sums to {sum(row):g}{hint}"
                )

    @property
    def usual_prime(self) -> int:
        return len(self.table)

    def needs_coset(self, p: int) -> bool:
        return True

    def span(self, p: int) -> tuple[float, float]:
        if p != len(self.table):
            raise InputError(f"p must be {len(self.table)}, the number of rows in the table, not {p}")
        return 0.0, 1000.0

    def law(self, p: int, at: float) -> "Law":
        import numpy as np

        from design.channels.transitions import sharpened

        return sharpened(np.array(self.table), at)
