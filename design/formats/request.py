"""What a user and a verb say about a file before it is read."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from design.codes.sizes import MAX_LENGTH
from design.text.decoding import quoted
from search_spaces.errors import InputError
from search_spaces.field import check_prime

MEANINGS = {"base": "a base matrix", "matrix": "a parity-check matrix", "shifts": "a table of circulant shifts"}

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

    def __post_init__(self) -> None:
        if self.p is not None:
            object.__setattr__(self, "p", check_prime(self.p))
        if self.read_as not in (None, *MEANINGS):
            raise InputError(f"as must be base, matrix or shifts, not {quoted(self.read_as)}")
        if self.circulant is not None and self.circulant not in range(1, MAX_LENGTH + 1):
            raise InputError(f"circulant must be a size from 1 to {MAX_LENGTH:,}, not {self.circulant}")

    def refuse_for(self, subject: str) -> None:
        """Refuse what applies to files and tables alone."""
        flags = {"as": self.read_as, "circulant": self.circulant, "transpose": self.transpose}
        for flag in (flag for flag, value in flags.items() if value is not None):
            raise InputError(f"{flag} must be left out for {subject}: it says how to read a file")
