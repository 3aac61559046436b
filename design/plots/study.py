"""A study's progress, and the trade between gap, decoding cost and floor risk."""

import itertools
from collections.abc import Sequence
from dataclasses import astuple, dataclass
from typing import Any

from design.plots.figure import Plot, literal, panels


@dataclass(frozen=True)
class StudyPoint:
    trial: int
    design: str
    gap_bits: float
    decoding_cost: float
    floor_risk: float
    on_front: bool
    simulated_gap_bits: float | None = None
    """Where its last rung of simulation says that it reaches the target."""
    rungs: int = 0


def _draw_gaps(axes: Any, points: Sequence[StudyPoint]) -> None:
    trials, gaps = [point.trial for point in points], [point.gap_bits for point in points]
    axes.plot(trials, gaps, ".", color="0.6", label="trial")
    axes.step(trials, list(itertools.accumulate(gaps, min)), where="post", label="best so far")
    axes.set(ylabel="gap to capacity by EXIT (bits)", ylim=(0, 1.08 * max(gaps)))
    axes.legend(frameon=False, loc="lower left")


def _draw_rungs(axes: Any, points: Sequence[StudyPoint]) -> None:
    for rungs in sorted({point.rungs for point in points}):
        climbed = [(point.trial, point.simulated_gap_bits) for point in points if point.rungs == rungs]
        axes.plot(*zip(*climbed, strict=True), "o", markersize=2 * rungs + 1, label=f"ended at rung {rungs}")
    axes.set(ylabel="simulated gap at the target error rate (bits)")
    axes.legend(frameon=False)


def study_plot(points: Sequence[StudyPoint], name: str) -> Plot:
    figure, (course, trade) = panels(2)
    gaps = [point.gap_bits for point in points]
    (_draw_rungs if points[0].rungs else _draw_gaps)(course, points)
    course.set(xlabel="trial", title="Progress")
    course.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    for on_front, style in (
        (False, {"s": 14, "alpha": 0.5}),
        (True, {"s": 55, "edgecolors": "black", "label": "on the front"}),
    ):
        shown = [point for point in points if point.on_front == on_front]
        columns = ([getattr(point, key) for point in shown] for key in ("decoding_cost", "gap_bits", "floor_risk"))
        dots = trade.scatter(next(columns), next(columns), c=next(columns), vmin=0, vmax=1, cmap="plasma", **style)
    trade.set(
        xlabel="decoding cost (edge updates per information symbol)",
        ylabel="gap by EXIT (bits)",
        title="Pareto front of the estimates",
        ylim=(0, 1.08 * max(gaps)),
    )
    trade.legend(frameon=False, loc="lower left")
    figure.colorbar(dots, label="floor risk, from 0 (safest) to 1")
    figure.suptitle(literal(f"Study {name}"))
    return Plot(figure, list(StudyPoint.__annotations__), [list(astuple(point)) for point in points])
