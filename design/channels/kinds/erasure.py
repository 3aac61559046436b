"""The erasure channel."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from design.channels.channel import Channel

if TYPE_CHECKING:
    from design.channels.law import Law


@dataclass(frozen=True)
class Erasure(Channel):
    """Each symbol arrives as it was sent, or not at all. Thresholds are exact, and the same for every p."""

    kind = "erasure"
    title = "Erasures"
    parameter = "erasure probability"
    is_noisier_upwards = True
    takes_any_field = True

    def span(self, p: int) -> tuple[float, float]:
        return 1.0, 0.0

    def law(self, p: int, at: float) -> "Law":
        from design.channels.transitions import Erasures

        return Erasures(p, at)
