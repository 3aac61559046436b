"""Hong and Caire's Quantized Compute and Forward channel, as one relay sees it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

from design.channels.channel import option
from design.channels.converter import LEVELS, Converted, Levels
from search_spaces.errors import InputError

if TYPE_CHECKING:
    from design.channels.law import Law
    from design.channels.relays.equation import Equation

PAPER_GAINS = (1.0, 0.75, -math.sqrt(2))
MAX_USERS = 24
MAX_GAIN = 1000.0
SNR_SPAN = (-60.0, 100.0)


def check_gains(h: Sequence[float]) -> tuple[float, ...]:
    if not 1 <= len(h) <= MAX_USERS:
        raise InputError(f"h must have from 1 to {MAX_USERS} gains, not {len(h)}")
    for gain in h:
        if not abs(gain) <= MAX_GAIN:
            raise InputError(f"h must have gains of size at most {MAX_GAIN:g}, not {gain}")
    if not any(h):
        raise InputError("h must have a non-zero gain, not all zeros")
    return tuple(float(gain) + 0.0 for gain in h)


@dataclass(frozen=True)
class Qcof(Converted):
    """A relay decodes an integer combination of several users' codewords. The SNR runs from -60 to 100 dB."""

    h: tuple[float, ...] = option(
        "Gains h", f"One gain for each of up to {MAX_USERS} users.", default=PAPER_GAINS, usual="1, 0.75, -sqrt(2)"
    )
    noise: Literal["exact", "gaussian"] = option(
        "Noise", "The exact noise, or the paper's Gaussian approximation.", default="exact"
    )
    choose: Literal["variance", "entropy"] = option(
        "Choose the combination by", "What the relay minimises in its noise.", default="variance"
    )
    a: tuple[int, ...] | None = option(
        "Fixed combination a", "One whole number for each user.", default=None, usual="chosen at each SNR"
    )
    levels: Levels | None = option(*LEVELS, default=None, usual="p")

    kind = "qcof"
    title = "Quantized compute-and-forward"
    parameter = "SNR (dB)"
    in_decibels = True
    is_bell_shaped = True
    scan_step = 0.5

    def __post_init__(self) -> None:
        object.__setattr__(self, "h", check_gains(self.h))
        super().__post_init__()
        if self.a is not None:
            if len(self.a) != len(self.h) or any(not abs(entry) <= 10**6 or entry % 1 for entry in self.a):
                raise InputError(
                    f"a must be {len(self.h)} whole numbers up to a million, one a gain, not {list(self.a)}"
                )
            object.__setattr__(self, "a", tuple(map(int, self.a)))

    def span(self, p: int) -> tuple[float, float]:
        if self.a is not None and not any(entry % p for entry in self.a):
            raise InputError(f"a must be non-zero mod {p}, not {list(self.a)}")
        return SNR_SPAN

    def equation(self, p: int, at: float) -> "Equation":
        from design.channels.relays.equation import Equation, best_equations, least_entropy_equation

        if self.a is not None:
            return Equation(self.h, at, self.a)
        if self.choose == "variance":
            return best_equations(self.h, at)[0]  # a shortest vector is primitive, so non-zero mod any p
        return least_entropy_equation(self.h, at, p, self.noise, self.steps(p))

    def law(self, p: int, at: float) -> "Law":
        return self.equation(p, at).law(p, self.noise, self.steps(p))

    def regime(self, p: int, at: float) -> tuple[int, ...]:
        return self.equation(p, at).a

    def details(self, p: int, at: float) -> dict[str, Any]:
        equation = self.equation(p, at)
        return {"a": list(equation.a), "alpha": equation.alpha, "unquantised": equation.unquantised_rate}
