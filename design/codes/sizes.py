"""The size that a user asks of a matrix, the usual size and target, and the largest size."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from search_spaces.arguments import whole_number
from search_spaces.errors import InputError

DEFAULT_LENGTH = 4800
DEFAULT_TARGET = 1e-4
"""The frame error rate at which a matrix is judged, unless another is asked for."""
MAX_LENGTH = 1_000_000
MAX_MATRIX_EDGES = 10_000_000
GIRTHS = (4, 6, 8, 10, 12)
MAX_MEMBERS = 16


@dataclass(frozen=True)
class Size:
    """Exactly `length` sent symbols and `k` information symbols.

    Where they are given, the circulants have the `lifting_size`, and no cycle is shorter than `min_girth`. A
    nested code has the `lengths` of all its members, of which its own is the last.
    """

    length: int
    k: int
    lifting_size: int | None = None
    min_girth: int | None = None
    lengths: tuple[int, ...] | None = None

    def __post_init__(self) -> None:
        for name in ("length", "k", "lifting_size", "min_girth"):
            object.__setattr__(
                self, name, value if (value := getattr(self, name)) is None else whole_number(name, value)
            )
        if self.lengths and self.lengths[0] <= self.k:
            raise InputError(f"lengths must all exceed k, which is {self.k:,}, and {self.lengths[0]:,} does not")
        if not 1 <= self.k < self.length:
            raise InputError(f"k must be from 1 to {self.length - 1:,} at length {self.length:,}, not {self.k:,}")
        if self.lifting_size is not None and not 2 <= self.lifting_size <= self.length:
            raise InputError(f"lifting_size must be from 2 to the length, {self.length:,}, not {self.lifting_size:,}")
        if self.min_girth not in (None, *GIRTHS):
            raise InputError(f"min_girth must be an even number from 4 to {GIRTHS[-1]}, not {self.min_girth}")

    @classmethod
    def at_rate(cls, length: int, rate: Fraction, lifting_size: int | None = None, girth: int | None = None) -> "Size":
        """With the nearest k."""
        return cls(length, min(max(round(length * rate), 1), length - 1), lifting_size, girth)

    @property
    def rate(self) -> Fraction:
        return Fraction(self.k, self.length)

    @property
    def member_lengths(self) -> tuple[int, ...]:
        """A code that is not nested is its own only member."""
        return self.lengths or (self.length,)

    def length_at(self, rate: Fraction, digits: int = 1) -> int:
        """That of the member which is nearest to this rate, if a column has so many digits."""
        return min(max(digits * round(self.k / rate / digits), self.k + digits), self.length)

    def in_columns(self, digits: int) -> "Size":
        """The same size in symbols of the field, which have so many digits."""
        lengths = self.lengths and tuple(columns_for("lengths", each, digits) for each in self.lengths)
        length, k = columns_for("length", self.length, digits), columns_for("k", self.k, digits)
        return replace(self, length=length, k=k, lengths=lengths)

    def factor(self, checks: int, columns: int, punctured: int) -> int:
        """The fewest copies of a base matrix of this shape from which the size can be cut.

        >>> Size(1000, 500).factor(8, 16, 0), Size(1024, 512, lifting_size=64).factor(10, 18, 2)
        (63, 64)
        """
        step = self.lifting_size or 1
        needs = ((self.k, columns - checks), (self.length - self.k, checks - punctured))
        return step * max(-(-symbols // (step * max(each, 1))) for symbols, each in needs)

    def waste(self, checks: int, columns: int, punctured: int) -> int:
        """The symbols that are then shortened or punctured."""
        return self.factor(checks, columns, punctured) * (columns - punctured) - self.length


def columns_for(name: str, count: int, digits: int) -> int:
    if count % digits:
        below = count // digits * digits or digits
        raise InputError(
            f"{name} must be a multiple of {digits}, the digits in a symbol of this field, such as {below:,} or "
            f"{below + digits:,}, not {count:,}"
        )
    return count // digits


def checked_lengths(lengths: Sequence[int]) -> tuple[int, ...]:
    """Those of a nested code's members, rising."""
    rising = tuple(sorted({whole_number("lengths", each) for each in lengths}))
    if len(rising) < len(lengths) or not 2 <= len(rising) <= MAX_MEMBERS:
        raise InputError(f"lengths must be 2 to {MAX_MEMBERS} different numbers, not {str(list(lengths))[:60]}")
    for each in (each for each in rising if not 2 <= each <= MAX_LENGTH):
        raise InputError(f"lengths must each be from 2 to {MAX_LENGTH:,}, not {each:,}")
    return rising


def check_size(checks: int, length: int, edges: int = 0) -> None:
    """Refuse a matrix past the limits, before anything is allocated for it."""
    for name, size in (("columns", length), ("rows", checks)):
        if not 1 <= size <= MAX_LENGTH:
            raise InputError(f"a matrix must have from 1 to {MAX_LENGTH:,} {name}, not {size:,}")
    if not 0 <= edges <= MAX_MATRIX_EDGES:
        raise InputError(f"a matrix must have at most {MAX_MATRIX_EDGES:,} non-zero entries, not {edges:,}")
