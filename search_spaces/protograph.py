"""A protograph: a base matrix and its punctured columns."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from numbers import Real
from typing import Any

from search_spaces.errors import InputError
from search_spaces.field import check_order

MAX_CHECKS = 64
MAX_COLUMNS = 128
MAX_ENTRY = 32
MAX_EDGES = 1024
MAX_DIGITS = 8

_MOST_SHOWN = 128
_ENTRIES = frozenset(range(MAX_ENTRY + 1))


@dataclass(frozen=True, init=False)
class Protograph:
    """`base[i][j]` edges join check i to column j. Columns count from 0; messages count them from 1.

    A column's symbols are each sent as so many `digits`, so that over an alphabet of p its field has p^digits elements.

    >>> ar4ja = Protograph([[0, 0, 1, 0, 2], [1, 1, 0, 1, 3], [1, 2, 0, 2, 1]], punctured=[4])
    >>> ar4ja.rate, ar4ja.edges, ar4ja.column_degrees
    (Fraction(1, 2), 15, (2, 3, 1, 3, 6))
    """

    base: tuple[tuple[int, ...], ...]
    punctured: tuple[int, ...]
    digits: int

    def __init__(self, base: Iterable[Iterable[Any]], punctured: Iterable[Any] = (), digits: int = 1) -> None:
        object.__setattr__(self, "base", _checked_rows(base))
        object.__setattr__(self, "punctured", _checked_columns(punctured, self.columns))
        if not _is_whole(digits, 1, MAX_DIGITS):
            raise InputError(f"digits must be a whole number from 1 to {MAX_DIGITS}, not {digits}")
        object.__setattr__(self, "digits", int(digits))
        if self.edges > MAX_EDGES:
            raise InputError(f"base matrix must have at most {MAX_EDGES} edges, not {self.edges}")
        if self.columns <= self.checks:
            raise InputError(f"base matrix must have more columns than rows, not {self.checks} x {self.columns}")
        for name, degrees in (("row", self.check_degrees), ("column", self.column_degrees)):
            if 0 in degrees:
                raise InputError(f"base matrix {name} {degrees.index(0) + 1} must not be all zero")
        if len(self.punctured) >= self.checks:
            raise InputError(
                f"punctured columns must be fewer than the {self.checks} checks for a rate below 1, "
                f"not {len(self.punctured)}"
            )

    def order(self, p: int) -> int:
        """q, for a channel with an alphabet of p."""
        return check_order(check_order(p) ** self.digits, "q")

    @property
    def sent_digits(self) -> int:
        return self.sent_columns * self.digits

    @property
    def checks(self) -> int:
        return len(self.base)

    @property
    def columns(self) -> int:
        return len(self.base[0])

    @property
    def sent_columns(self) -> int:
        return self.columns - len(self.punctured)

    @property
    def check_degrees(self) -> tuple[int, ...]:
        return tuple(map(sum, self.base))

    @property
    def column_degrees(self) -> tuple[int, ...]:
        return tuple(map(sum, zip(*self.base, strict=True)))

    @property
    def edges(self) -> int:
        return sum(self.check_degrees)

    @property
    def rate(self) -> Fraction:
        """The design rate: information symbols per sent symbol."""
        return Fraction(self.columns - self.checks, self.sent_columns)

    @property
    def edges_per_information_symbol(self) -> float:
        return self.edges / (self.columns - self.checks)

    def __repr__(self) -> str:
        base = repr(self.base) if self.checks * self.columns <= _MOST_SHOWN else f"<{self.checks} x {self.columns}>"
        digits = f", digits={self.digits}" * (self.digits > 1)
        return f"Protograph(base={base}, punctured={self.punctured}{digits})"

    def __str__(self) -> str:
        return "; ".join(" ".join(map(str, row)) for row in self.base)


def _is_whole(value: Any, low: int, high: int) -> bool:
    return isinstance(value, Real) and not value < low and value <= high and value % 1 == 0


def _checked_rows(base: Iterable[Iterable[Any]]) -> tuple[tuple[int, ...], ...]:
    try:
        rows = [list(row) for row in base]
    except TypeError:
        raise InputError("base matrix must be a list of rows, such as [[4, 2]]") from None
    if not rows or not rows[0]:
        raise InputError("base matrix must not be empty")
    if len(rows) > MAX_CHECKS or len(rows[0]) > MAX_COLUMNS:
        raise InputError(f"base matrix must be at most {MAX_CHECKS} x {MAX_COLUMNS}, not {len(rows)} x {len(rows[0])}")
    for i, row in enumerate(rows, 1):
        if len(row) != len(rows[0]):
            raise InputError(
                f"base matrix rows must be equally long: row 1 has {len(rows[0])} entries, row {i} has {len(row)}"
            )
        plain = set(map(type, row)) == {int} and _ENTRIES.issuperset(row)
        for j, entry in enumerate(() if plain else row, 1):
            if not _is_whole(entry, 0, MAX_ENTRY):
                raise InputError(
                    f"base matrix entries must be whole numbers from 0 to {MAX_ENTRY}, "
                    f"not {entry} (row {i}, column {j})"
                )
    return tuple(tuple(map(int, row)) for row in rows)


def _checked_columns(punctured: Iterable[Any], columns: int) -> tuple[int, ...]:
    listed = list(punctured)
    for column in listed:
        if not _is_whole(column, 0, columns - 1):
            shown = column + 1 if isinstance(column, Real) else repr(column)
            raise InputError(f"punctured column must be from 1 to {columns} (counting from 1), not {shown}")
    return tuple(sorted(set(map(int, listed))))
