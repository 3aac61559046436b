"""The receiver's converter, which may have more levels than the field has symbols."""

from dataclasses import replace
from numbers import Integral
from typing import Any, Literal, Self

from design.channels.channel import Channel
from search_spaces.errors import InputError

Levels = int | Literal["inf"]

MAX_LEVELS = 8192
LEVELS = (
    "Converter levels",
    f"The converter's levels: a multiple of p up to {MAX_LEVELS:,}, or inf for no quantising.",
)
"""The option's label and help."""

_UNQUANTISED_STEPS = (32, 256)


def check_levels(levels: Any) -> Levels | None:
    if levels is None:
        return None
    if str(levels).strip().lower() in ("inf", "infinity", "unquantised", "unquantized", "\N{INFINITY}"):
        return "inf"
    if not isinstance(levels, Integral) or not 2 <= int(levels) <= MAX_LEVELS:
        raise InputError(f"levels must be a whole number from 2 to {MAX_LEVELS:,}, or inf, not {str(levels)[:60]!r}")
    return int(levels)


def steps_of(levels: Levels | None, p: int) -> int:
    """The levels for each symbol. No quantising is a grid so fine that it costs no measurable capacity.

    >>> steps_of(None, 7), steps_of(14, 7), steps_of("inf", 7)
    (1, 2, 256)
    """
    if levels == "inf":
        return min(max(MAX_LEVELS // 2 // p, _UNQUANTISED_STEPS[0]), _UNQUANTISED_STEPS[1])
    if levels and levels % p:
        below = levels // p * p or p
        raise InputError(f"levels must be a multiple of p = {p}, such as {below} or {below + p}, not {levels}")
    return (levels or p) // p


def usable_levels(p: int, bits: float) -> list[Levels]:
    """The choices worth trying on a converter of so many bits, which must be enough for p levels.

    An even multiple of p has a level halfway between two symbols, and so can be worse than the odd one below it.

    >>> usable_levels(7, 3), usable_levels(7, 4), usable_levels(7, 16)
    ([7], [7, 14], ['inf'])
    """
    steps = int(2**bits + 1e-9) // p
    return ["inf"] if steps >= steps_of("inf", p) else [each * p for each in range(steps - 1 + steps % 2, steps + 1)]


class Converted(Channel):
    """A channel whose real output is folded into p lattice steps, and then quantised."""

    levels: Levels | None

    def __post_init__(self) -> None:
        object.__setattr__(self, "levels", check_levels(self.levels))
        super().__post_init__()

    def steps(self, p: int) -> int:
        return steps_of(self.levels, p)

    def with_levels(self, levels: Levels | None) -> Self:
        changes: dict[str, Any] = {"levels": levels}
        return replace(self, **changes)

    def for_code(self, p: int, bits: float) -> Self:
        """p levels are the default, which ids leave out."""
        return self if self.steps(p) > 1 else self.with_levels(None)
