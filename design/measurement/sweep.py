"""Measuring a curve at given points, or along its course."""

import math
from collections.abc import Iterator

from design.channels.law import Law
from design.codes.decoding.clipping import clipping_verdict
from design.codes.decoding.simulation import StopRule
from design.measurement.fading_axis import FadingAxis
from design.measurement.methods import COUNTING, ESTIMATING, Method
from design.measurement.points import Point, is_trusted
from design.measurement.simulator import Simulator
from design.measurement.trust import NO_BATCH, clipping_note, distrusted, trust_notes

_PROBE_FRAMES = 32
_MOST_POINTS = 12
_MOST_RARE_POINTS = 8
_LOWEST_RATE = 1e-8
_CHECK_SHARE = 0.1  # of a timeout, which the check for clipping may add


def sweep(simulator: Simulator, parameters: list[float] | None, rule: StopRule, *, rare: bool) -> list[Point]:
    """Add to these points, or to points along the curve, and return all that the ledger has for them."""
    method, follow = (ESTIMATING, _tail) if rare else (COUNTING, _waterfall)
    for at in parameters or ():
        simulator.extend(at, rule, method)
    points = [_checked(simulator, at, rule, method) for at in parameters or list(follow(simulator, rule))]
    for note in trust_notes(points):
        simulator.progress.note(note)
    return points


def first_step(simulator: Simulator) -> int:
    """The least gap, in whole deviations, at which half the frames decode."""
    axis = simulator.axis

    def decodes(step: int) -> bool:
        at = axis.round_parameter(step * axis.deviation)
        simulator.progress.step("finding the waterfall", detail=f"at {at:g}")
        return simulator.probe(at, _PROBE_FRAMES).fer <= 0.5

    last = math.ceil((math.log2(axis.p) - axis.bits) / axis.deviation)
    failing, passing = 0, 4
    while passing < last and not decodes(passing):
        failing, passing = passing, min(2 * passing, last)
    while passing - failing > 1:
        middle = (failing + passing) // 2
        failing, passing = (failing, middle) if decodes(middle) else (middle, passing)
    return passing


def _steps(simulator: Simulator, offset: int, count: int) -> list[float]:
    """Parameters one deviation apart. They begin `offset` steps after the `first_step`."""
    axis, first = simulator.axis, first_step(simulator)
    return list(dict.fromkeys(axis.round_parameter((first + offset + k) * axis.deviation) for k in range(count)))


def _waterfall(simulator: Simulator, rule: StopRule) -> Iterator[float]:
    """Count from the top of the waterfall down, until the frames or the time allow too few errors."""
    axis = simulator.axis
    for at in axis.course(_MOST_POINTS) if isinstance(axis, FadingAxis) else _steps(simulator, -1, _MOST_POINTS):
        counts = simulator.extend(at, rule)
        yield at
        if counts.frame_errors < min(rule.max_errors, 10) and counts.fer < 0.3:
            return


def _tail(simulator: Simulator, rule: StopRule) -> Iterator[float]:
    """Estimate from the foot of the waterfall down, until an estimate is not trusted or is very low."""
    for at in _steps(simulator, 2, _MOST_RARE_POINTS):
        simulator.extend(at, rule, ESTIMATING)
        yield at
        measurement = simulator.measurement(at, ESTIMATING)
        point = measurement.point(simulator.ledger.total(measurement))
        if not is_trusted(point) or point.fer < _LOWEST_RATE:
            return


def _checked(simulator: Simulator, at: float, rule: StopRule, method: Method) -> Point:
    """The pooled point, distrusted if the frames that were just lost show that it is the clipping's."""
    measurement = simulator.measurement(at, method)
    point = measurement.point(simulator.ledger.pooled(measurement))
    if method is ESTIMATING and not point.frames:
        return distrusted(point, NO_BATCH)
    if not isinstance(measurement.law, Law):  # frames that fade are not lost to clipping
        return point
    seconds, lost = rule.seconds and max(rule.seconds * _CHECK_SHARE, 1), simulator.lost[measurement.key].outputs
    (verdict,) = simulator.pool.map(clipping_verdict, [(simulator.decoder, measurement.law, lost, seconds)])
    return distrusted(point, clipping_note(*verdict)) if verdict else point
