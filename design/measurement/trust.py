"""Simulated points that must not be taken at their face, with the reason."""

from dataclasses import dataclass
from typing import Any

from design.measurement.points import Point, RarePoint, is_trusted

FEW_FRAMES = "a few frames carry it, so it and its interval may be far too low; run it again, or with more frames"
NO_ERROR = "not even a biased frame was lost, so it says nothing of the error rate"
NO_BATCH = (
    "the limits on frames and time left no room for one whole batch, which takes a few thousand frames; raise them"
)


@dataclass(frozen=True)
class UntrustedPoint(Point):
    """Counts that are not `trusted`, for the reason in `note`."""

    trusted: bool
    note: str


@dataclass(frozen=True)
class UntrustedEstimate(RarePoint):
    """An estimate that is not `trusted`, for the reason in `note`."""

    note: str


def distrusted(point: Point, note: str) -> Point:
    kind = UntrustedEstimate if isinstance(point, RarePoint) else UntrustedPoint
    fields: dict[str, Any] = vars(point) | {"trusted": False, "note": note}
    return kind(**fields)


def clipping_note(saved: int, lost: int) -> str:
    return (
        "the decoder's clipping of its messages sets this figure, and the code's own error rate is lower: "
        f"sum-product without clipping decodes {saved} of {lost} lost frames that were tried again"
    )


def trust_notes(points: list[Point]) -> list[str]:
    """One sentence for each reason, with the parameters to which it applies."""
    places: dict[tuple[str, str], list[str]] = {}
    for point in points:
        if not is_trusted(point):
            reason = getattr(point, "note", FEW_FRAMES if point.frame_errors else NO_ERROR)
            kind = "estimate" if isinstance(point, RarePoint) else "count"
            places.setdefault((kind, reason), []).append(f"{point.at:g}")
    return [f"the {kind} at {', '.join(at)} is not to be trusted: {reason}" for (kind, reason), at in places.items()]
