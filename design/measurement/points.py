"""The points of a curve. Their fields are the keys of the JSON output."""

from dataclasses import dataclass

from design.codes.decoding.counts import Counts
from design.codes.rare.tally import Tally

NEAR = 5
"""A point is near an error rate if it is within this factor."""

Total = Counts | Tally
"""The sums behind a point, which add up."""


@dataclass(frozen=True)
class Point:
    """Error rates at one channel parameter, with two-sided 95% intervals."""

    at: float
    frames: int
    frame_errors: int
    undetected_errors: int
    symbol_errors: int
    fer: float
    fer_low: float
    fer_high: float
    ser: float
    ser_low: float
    ser_high: float
    mean_iterations: float


@dataclass(frozen=True)
class RarePoint(Point):
    """A rare-event estimate. Its frames, errors and iterations are those on biased noise, and give no rate.

    It is as precise as plain simulation with `effective_errors`. With too few it is not `trusted`, and is likely
    to be too low. `undetected_share` is the part of `fer` in which the decoder reaches another codeword.
    """

    effective_errors: float
    undetected_share: float
    trusted: bool


def point_of(at: float, total: Total, symbols_per_frame: int) -> Point:
    return (RarePoint if isinstance(total, Tally) else Point)(at, **total.rates(symbols_per_frame))


def is_trusted(point: Point) -> bool:
    return getattr(point, "trusted", True)
