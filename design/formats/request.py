"""What a user and a verb say about a file before it is read."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, fields, replace
from numbers import Real
from typing import Any, Literal

from design.codes.sizes import MAX_LENGTH
from design.text.decoding import quoted
from design.text.numbers import ColumnList, parse_columns
from search_spaces.errors import InputError
from search_spaces.field import CHARACTERISTICS, check_order, digits_of, powers_of
from search_spaces.protograph import Protograph

MEANINGS = {"base": "a base matrix", "matrix": "a parity-check matrix", "shifts": "a table of circulant shifts"}
ADDRESSES = re.compile(r"addresses(?: ?[:= ] ?([0-9]{1,9}))?")
"""The further value of `read_as`, for accumulator addresses. Its number is the code's length."""

Purpose = Literal["threshold", "lifting", "simulation", "conversion", "decoding", "inspection"]
"""A threshold needs a protograph and decoding a matrix. A lifting was asked for by a length, so it expects a base."""


@dataclass(frozen=True)
class Reading:
    """None leaves a matter to the file. `puncture` counts from 0, and replaces the file's own puncturing."""

    p: int | None = None
    read_as: str | None = None
    circulant: int | None = None
    transpose: bool | None = None
    puncture: Sequence[int] | None = None
    purpose: Purpose = "inspection"
    scale_from: int | None = None
    _: KW_ONLY
    q: int | None = None
    exponents: bool | None = None
    polynomial: int | str | None = None

    def __post_init__(self) -> None:
        if self.p is not None:
            object.__setattr__(self, "p", check_order(self.p))
        if self.q is not None:
            object.__setattr__(self, "q", check_order(self.q, "q"))
            digits_of(self.p or self.q, self.q)
        if self.puncture is not None:
            object.__setattr__(self, "puncture", checked_columns(self.puncture))
        if self.read_as not in (None, *MEANINGS) and not ADDRESSES.fullmatch(str(self.read_as)):
            raise InputError(f"as must be base, matrix, shifts or addresses:LENGTH, not {quoted(self.read_as)}")
        for name in (name for name in ("transpose", "exponents") if getattr(self, name) not in (None, True, False)):
            raise InputError(f"{name} must be true or false, not {quoted(getattr(self, name))}")
        for name in ("circulant", "scale_from"):
            if (size := getattr(self, name)) is not None:
                if size not in range(1, MAX_LENGTH + 1):
                    raise InputError(f"{name} must be a size from 1 to {MAX_LENGTH:,}, not {quoted(size)}")
                object.__setattr__(self, name, int(size))

    @classmethod
    def of(cls, arguments: Mapping[str, Any], purpose: Purpose = "inspection") -> "Reading":
        """From the arguments of a public function, which has one for each field but the purpose."""
        return cls(purpose=purpose, **{x.name: arguments[x.name] for x in fields(cls) if x.name != "purpose"})

    def refuse_for(self, subject: str) -> None:
        """Refuse what applies to files and tables alone."""
        flags = {"as": self.read_as, "circulant": self.circulant, "transpose": self.transpose}
        flags |= {name: getattr(self, name) for name in ("scale_from", "exponents", "polynomial")}
        for flag in (flag for flag, value in flags.items() if value is not None):
            raise InputError(f"{flag} must be left out for {subject}: it says how to read a file")

    def check_field(self, p: int, q: int, subject: str) -> None:
        """Refuse another field for what has labels."""
        if self.p not in (None, p):
            raise InputError(f"p must be {p}, the {'field' if p == q else 'alphabet'} of {subject}, not {self.p}")
        if self.q not in (None, q):
            raise InputError(f"q must be {q}, the field of {subject}, not {self.q}")

    def in_field(self, protograph: Protograph, own_p: int | None) -> tuple[Protograph, int | None]:
        """The protograph in the field that is asked for, and its p. What is left out stays as it is, if it fits."""
        p, q = self.p or own_p, self.q
        if q and (p is None or q not in powers_of(p)):
            p = CHARACTERISTICS[q]
        if p is None or not (q or own_p):
            return protograph, p
        if not q and own_p and protograph.order(own_p) in powers_of(p):
            q = protograph.order(own_p)
        return replace(protograph, digits=digits_of(p, q)), p


def checked_columns(given: Any, flag: str = "puncture") -> list[int]:
    """Columns from 0. A list counts from 0 and text from 1, so text must show that it is meant as typed.

    >>> checked_columns(range(2)), checked_columns("blocks:1,2")
    ([0, 1], [0, 1])
    """
    if isinstance(given, ColumnList):
        return given
    if isinstance(given, str):
        if (typed := parse_columns(given, flag)).unit or not typed:
            return typed
    elif isinstance(given, Iterable) and not isinstance(given, bytes) and getattr(given, "ndim", 1) == 1:
        columns: list[Any] = list(given)
        if all(isinstance(each, Real) and not isinstance(each, bool) and each % 1 == 0 for each in columns):
            return list(map(int, columns))
    raise InputError(
        f'{flag} must be a list that counts from 0, such as [0, 1], or text that counts from 1, such as "blocks:1,2" '
        f'or "columns:1,2", not {quoted(given)}'
    )
