"""What every channel provides: a noise pmf for each value of one parameter."""

from abc import ABC, abstractmethod
from collections.abc import Hashable
from dataclasses import asdict, dataclass
from typing import Any, ClassVar

from design.channels.noise import Pmf, capacity
from search_spaces.errors import InputError


@dataclass(frozen=True)
class Channel(ABC):
    """Additive noise over Z_p. The dataclass fields of a subclass are its options."""

    kind: ClassVar[str]
    parameter: ClassVar[str]
    """The parameter's name and unit, as on the axis of a plot."""
    in_decibels: ClassVar[bool] = False
    scan_step: ClassVar[float | None] = None
    """For a channel with several regimes, the step at which to look for a change."""

    @abstractmethod
    def span(self, p: int) -> tuple[float, float]:
        """The parameter's worst and best values."""

    @abstractmethod
    def pmf(self, p: int, at: float) -> Pmf:
        """The noise distribution at a value within the span."""

    @property
    def usual_prime(self) -> int:
        """The field to use where none is given."""
        return 7

    def regime(self, p: int, at: float) -> Hashable:
        """The receiver's discrete choice. While it stays the same, the channel improves smoothly."""
        return None

    def details(self, p: int, at: float) -> dict[str, Any]:
        """What else a user wants to know at this point, for JSON."""
        return {}

    def capacity(self, p: int, at: float) -> float:
        return capacity(self.pmf(p, at))

    def check_parameter(self, p: int, at: float) -> float:
        low, high = sorted(self.span(p))
        if not low <= at <= high:
            raise InputError(f"at must be from {low:g} to {high:g} ({self.parameter}), not {at:g}")
        return float(at) + 0.0

    def spec(self) -> dict[str, Any]:
        """The channel as JSON. It goes into ids, so an option added later must be left out when None."""
        options = {name: value for name, value in asdict(self).items() if value is not None}
        return {"kind": self.kind} | {
            name: list(value) if isinstance(value, tuple) else value for name, value in options.items()
        }
