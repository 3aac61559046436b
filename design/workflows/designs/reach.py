"""Where a design's simulated matrix reaches a frame error rate, read off its stored points."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any

from design.channels.channel import Channel
from design.channels.kinds.fading import USUAL_OUTAGE
from design.channels.registry import KINDS, as_channel
from design.codes.sizes import DEFAULT_TARGET
from design.measurement.points import Point
from design.text.showing import Result
from design.workflows.designs.views import Curve, by_decoder, curves
from results_db.designs.error_rates import lengths_near
from results_db.records import FIRST_DECODER, DesignRecord, MatrixRecord
from results_db.store import Store


@dataclass(frozen=True, repr=False)
class Reach(Result):
    """A `matrix` loses the share `fer` of its frames at the parameter `at`, which is `gap_bits` from capacity.

    Those figures are None if its points do not get so low. If they are `always_below`, `at` is the noisiest of them.
    Otherwise `interval` is a 95% one. Where no trusted points bound it, it is None and `at` is not `trusted`. The
    `decoder` had this `schedule`, and at most so many `iterations`. `efficiency` is as in a comparison's `Standing`.
    A member of a nested code has its own `rate`.
    """

    _HEADLINE = ("length", "fer", "at", "interval")

    matrix: str
    length: int
    fer: float
    schedule: str
    iterations: int
    at: float | None = None
    interval: list[float] | None = None
    gap_bits: float | None = None
    trusted: bool = True
    always_below: bool = False
    efficiency: float | None = None
    decoder: str = FIRST_DECODER
    rate: Fraction | None = None


def study_targets(store: Store) -> dict[str, float]:
    """The error rate for which a study chose each matrix."""
    validations = [study.outcome.get("validation") or {} for study in store.studies.all()]
    return {each["matrix"]: each["target_fer"] for each in validations if each.get("target_fer")}


def reach_of(
    store: Store, design: DesignRecord, targets: dict[str, float], length: int | None = None, fer: float | None = None
) -> Reach | None:
    """That of the best matrix near `length`, or without one, of the best that a study chose for its length.

    It is at `fer` if the points cross that, and else at the matrix's own target.
    """
    if design.channel["kind"] not in KINDS:
        return None
    reaches: list[Reach] = []
    usual = USUAL_OUTAGE if KINDS[design.channel["kind"]].fades else DEFAULT_TARGET
    for matrix in store.matrices.of_design(design.id):
        target = targets.get(matrix.id) or (usual if "repairs" in matrix.settings else None)
        if _is_near(matrix, length) if length else target and "mother" not in matrix.settings:
            own = [each for each in curves(store.counts.of_matrix(matrix.id)) if each.channel == design.channel]
            reaches += _readings(design, matrix, own, {fer or target or usual, target or usual})
    return min(reaches, key=lambda each: (each.at is None, each.fer != fer, each.fer, each.gap_bits or 0), default=None)


def _is_near(matrix: MatrixRecord, length: int) -> bool:
    least, most = lengths_near(length)
    return least <= matrix.length <= most


def _readings(design: DesignRecord, matrix: MatrixRecord, own: list[Curve], rates: set[float]) -> Iterator[Reach]:
    """One at each error rate, from the most simulated decoder whose points reach it."""
    rate = matrix.settings["k"] / matrix.length if "k" in matrix.settings else float(design.protograph.rate)
    bits = rate * math.log2(design.p)
    true_rate = Fraction(matrix.report.get("rate") or design.protograph.rate)  # which Eb/N0 counts
    channel = as_channel(design.channel).for_code(design.p, float(true_rate) * math.log2(design.p))
    for fer in rates if own else ():
        found = []
        for kin in by_decoder(own):
            points = tuple(point for curve in kin for point in curve.points)
            figures = _figures(channel, design.p, bits, matrix.length, points, fer)
            figures = figures | ({"rate": true_rate} if "mother" in matrix.settings else {})
            found.append(
                Reach(
                    matrix.id, matrix.length, fer, kin[0].schedule, kin[0].iterations, decoder=kin[0].decoder, **figures
                )
            )
        yield min(found, key=lambda each: each.at is None)


@lru_cache(maxsize=4096)
def _figures(
    channel: Channel, p: int, bits: float, length: int, points: tuple[Point, ...], fer: float
) -> dict[str, Any]:
    from design.measurement.crossing import find_crossing  # a plain list starts without NumPy and SciPy
    from design.measurement.fading_axis import measuring_axis

    axis = measuring_axis(channel, p, bits, length)
    return find_crossing(list(points), fer, axis).figures(axis, fer)
