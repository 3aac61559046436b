"""Hong and Caire's Quantized Compute and Forward channel, as one relay sees it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

from design.channels.channel import option
from design.channels.converter import LEVELS, Converted, Levels
from design.channels.gains import checked_gains, numbers, spelled
from search_spaces.errors import InputError

if TYPE_CHECKING:
    from design.channels.law import Law
    from design.channels.relays.equation import Equation

PAPER_GAINS = (1.0, 0.75, -math.sqrt(2))
MAX_USERS = 24
SNR_SPAN = (-60.0, 100.0)


def check_gains(h: Sequence[Any]) -> tuple[complex, ...]:
    gains = checked_gains(h, "h")
    most, kind = (MAX_USERS // 2, "complex ") if any(gain.imag for gain in gains) else (MAX_USERS, "")
    if not 1 <= len(h) <= most:
        raise InputError(f"h must have from 1 to {most} {kind}gains, not {len(h)}")
    if not any(gains):
        raise InputError("h must have a non-zero gain, not all zeros")
    return gains


@dataclass(frozen=True)
class Qcof(Converted):
    """A relay decodes an integer combination of several users' codewords. The SNR runs from -60 to 100 dB."""

    h: tuple[complex, ...] = option(
        "Gains h",
        f"One gain for each of up to {MAX_USERS} users, or {MAX_USERS // 2} if some are complex, as 1+0.5j is.",
        default=PAPER_GAINS,
        usual="1, 0.75, -sqrt(2)",
    )
    noise: Literal["exact", "gaussian"] = option(
        "Noise", "The exact noise, or the paper's Gaussian approximation.", default="exact"
    )
    choose: Literal["variance", "entropy"] = option(
        "Choose the combination by", "What the relay minimises in its noise.", default="variance"
    )
    a: tuple[complex, ...] | None = option(
        "Fixed combination a",
        "One whole number for each user, or a Gaussian integer with complex gains.",
        default=None,
        usual="chosen at each SNR",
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
            self._check_coefficients(numbers(self.a, "a"))

    def _check_coefficients(self, a: tuple[complex, ...]) -> None:
        if len(a) != len(self.h) or any(not abs(entry) <= 10**6 or entry.real % 1 or entry.imag % 1 for entry in a):
            raise InputError(
                f"a must be {len(self.h)} whole numbers up to a million, one a gain, not {list(self.a or ())}"
            )
        if any(entry.imag for entry in a) and not self.is_complex:
            raise InputError("a must be real, since the gains are")
        object.__setattr__(self, "a", tuple(entry if entry.imag else int(entry.real) for entry in a))

    @property
    def is_complex(self) -> bool:
        return isinstance(self.h[0], complex)

    def span(self, p: int) -> tuple[float, float]:
        if self.a is not None and not any(entry.real % p or entry.imag % p for entry in self.a):
            raise InputError(f"a must be non-zero mod {p}, not {list(self.a)}")
        return SNR_SPAN

    def equation(self, p: int, at: float) -> "Equation":
        from design.channels.relays.equation import ComplexEquation, Equation, best_equations, least_entropy_equation

        if self.a is not None:
            return (ComplexEquation if self.is_complex else Equation)(self.h, at, self.a)
        if self.choose == "variance":
            return best_equations(self.h, at)[0]  # a shortest vector is primitive, so non-zero mod any p
        return least_entropy_equation(self.h, at, p, self.noise, self.steps(p))

    def law(self, p: int, at: float) -> "Law":
        return self.equation(p, at).law(p, self.noise, self.steps(p))

    def regime(self, p: int, at: float) -> tuple[complex, ...]:
        return self.equation(p, at).a

    def details(self, p: int, at: float) -> dict[str, Any]:
        equation = self.equation(p, at)
        a = [spelled(entry) if entry.imag else int(entry.real) for entry in equation.a]
        return {"a": a, "alpha": spelled(equation.alpha), "unquantised": equation.unquantised_rate}
