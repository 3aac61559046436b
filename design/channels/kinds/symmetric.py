"""The p-ary symmetric channel."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from design.channels.channel import Channel
from search_spaces.errors import InputError

if TYPE_CHECKING:
    from design.channels.law import Law


@dataclass(frozen=True)
class Symmetric(Channel):
    """Every wrong symbol is equally likely. The name `bsc` means this channel with p = 2."""

    kind = "qsc"
    title = "Symmetric"
    parameter = "symbol error probability"
    is_noisier_upwards = True
    takes_any_field = True

    def span(self, p: int) -> tuple[float, float]:
        return (p - 1) / p, 0.0

    def law(self, p: int, at: float) -> "Law":
        from design.channels.additive import AdditiveNoise

        return AdditiveNoise([1 - at] + [at / (p - 1)] * (p - 1))


@dataclass(frozen=True)
class BinarySymmetric(Symmetric):
    only_prime = 2

    def span(self, p: int) -> tuple[float, float]:
        if p != 2:
            raise InputError(f"p must be 2 on the bsc channel, not {p}; qsc is the symmetric channel for any p")
        return super().span(p)
