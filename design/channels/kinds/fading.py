"""Quantized Compute and Forward with block fading."""

from dataclasses import dataclass
from functools import cached_property
from numbers import Integral
from typing import TYPE_CHECKING, Any, Literal

from design.channels.channel import option
from design.channels.converter import LEVELS, Converted, Levels
from design.channels.gains import checked_gains
from design.channels.kinds.qcof import SNR_SPAN
from design.channels.kinds.wyner import USERS
from design.text.gains import MAX_DRAWS
from search_spaces.errors import InputError

if TYPE_CHECKING:
    from design.channels.law import Law
    from design.channels.relays.draws import BlockFading

Draws = Literal["rayleigh"] | tuple[tuple[complex, ...], ...]

MAX_USERS, USUAL_USERS = 8, 2
USUAL_DRAWS, MOST_DRAWS = 10_000, 10_000_000
USUAL_OUTAGE = 1e-2
"""The share of frames at which a fading channel's limits and thresholds are taken, and the usual target on it."""

_DIGITS = 6


def _rounded(gain: complex) -> complex:
    return complex(*(float(f"{part:.{_DIGITS}g}") for part in (gain.real, gain.imag)))


@dataclass(frozen=True)
class Fading(Converted):
    """The relay of `qcof` meets new gains in each frame, and knows them. The SNR is a mean, from -60 to 100 dB."""

    fading: Draws = option(
        "Fading", f"Either rayleigh, or up to {MAX_DRAWS:,} rows of measured gains, from which each frame draws one."
    )
    users: int | None = option(*USERS, default=None, usual=f"10 in a ring, {USUAL_USERS} with fading")
    levels: Levels | None = option(*LEVELS, default=None, usual="p")

    kind = "fading"
    title = "Compute-and-forward with fading"
    parameter = "mean SNR (dB)"
    in_decibels = True
    is_bell_shaped = True
    fades = True

    def __post_init__(self) -> None:
        super().__post_init__()
        users = USUAL_USERS if self.users is None else self.users
        if self.fading != "rayleigh":
            users = self._check_rows()
        if not isinstance(users, Integral) or not 1 <= users <= MAX_USERS:
            raise InputError(f"users must be from 1 to {MAX_USERS} with fading, not {users}")
        object.__setattr__(self, "users", int(users))

    def _check_rows(self) -> int:
        rows: Any = self.fading
        if (
            not isinstance(rows, tuple)
            or not all(isinstance(row, tuple) for row in rows)
            or len({*map(len, rows)}) != 1
        ):
            raise InputError(f"fading must be rayleigh, or equally long rows of gains, not {str(rows)[:60]!r}")
        if len(rows) > MAX_DRAWS:
            raise InputError(f"fading must have at most {MAX_DRAWS:,} rows, not {len(rows):,}")
        if self.users not in (None, users := len(rows[0])):
            raise InputError(
                f"users must be {users}, the gains in a row, not {self.users}; if columns are real and imaginary "
                "parts, head them re1, im1 and so on"
            )
        rows = tuple(tuple(map(_rounded, checked_gains(row, "fading"))) for row in rows)
        if not any(map(any, rows)):
            raise InputError("fading must have a non-zero gain, not all zeros")
        object.__setattr__(self, "fading", rows)
        return users

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        """Caches ask for it often, and the rows may be many. Numbers hash alike in every process, unlike text."""
        return hash((() if isinstance(self.fading, str) else self.fading, self.users, self.levels == "inf"))

    def span(self, p: int) -> tuple[float, float]:
        return SNR_SPAN

    def frame_law(self, p: int, at: float) -> "BlockFading":
        from design.channels.relays.draws import BlockFading

        return BlockFading(self, p, at)

    def law(self, p: int, at: float) -> "Law":
        """The fixed noise that stands in for the draws in which codes just fail, as in `outage_law`."""
        from design.channels.relays.outage import outage_law

        return outage_law(self, p, at)
