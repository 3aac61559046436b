"""Pulse-amplitude modulation in white Gaussian noise."""

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Self

from design.channels.channel import Channel, option
from search_spaces.errors import InputError

if TYPE_CHECKING:
    from design.channels.law import Law


@dataclass(frozen=True)
class Awgn(Channel):
    """Gaussian noise is added to p equally spaced amplitudes, which is BPSK at p = 2. The range is -60 to 100 dB."""

    ebn0: bool | None = option(
        "Use Eb/N0",
        "Make the parameter Eb/N0, which is the SNR less 10 log10(2 bits a sent symbol).",
        default=None,
        usual="no",
    )
    bits: float | None = None

    kind = "awgn"
    title = "Amplitudes in Gaussian noise"
    parameter = "SNR (dB)"
    in_decibels = True
    is_bell_shaped = True

    def __post_init__(self) -> None:
        if not isinstance(self.ebn0, bool | None):
            raise InputError(f"ebn0 must be true or false, not {self.ebn0!r}")
        object.__setattr__(self, "ebn0", self.ebn0 or None)

    @property
    def axis(self) -> str:
        return "Eb/N0 (dB)" if self.ebn0 else self.parameter

    @property
    def counts_rate(self) -> bool:
        return bool(self.ebn0)

    def for_code(self, p: int, bits: float) -> Self:
        return replace(self, bits=bits) if self.ebn0 else self

    def needs_coset(self, p: int) -> bool:
        return p > 2

    def span(self, p: int) -> tuple[float, float]:
        return -60.0, 100.0

    def _snr(self, at: float) -> float:
        return at + (10 * math.log10(2 * self.bits) if self.bits else 0)

    def law(self, p: int, at: float) -> "Law":
        from design.channels.amplitudes import amplitudes_at

        return amplitudes_at(p, 10 ** (self._snr(at) / 10))

    def details(self, p: int, at: float) -> dict[str, float]:
        return {"snr": self._snr(at)} if self.ebn0 else {}
