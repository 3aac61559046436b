"""Frame error rates against the channel parameter."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from design.plots.figure import Plot, literal, panels

_COLUMNS = ("at", "frames", "frame_errors", "undetected_errors", "fer", "fer_low", "fer_high", "ser", "mean_iterations")


@dataclass(frozen=True)
class WaterfallSeries:
    """One matrix's points, and pairs (parameter, error rate) of the normal approximation at its length."""

    label: str
    length: int
    threshold: float | None
    limit: float
    points: list[dict[str, Any]]
    best_possible: list[tuple[float, float]]


def waterfall_plot(series: Sequence[WaterfallSeries], parameter: str, descending: bool) -> Plot:
    figure, (axes,) = panels(1, width=7.5, height=5.4)
    handles = []
    for index, each in enumerate(series):
        colour = f"C{index % 10}"
        seen = [point for point in each.points if point["frame_errors"]]
        at, fer = ([point[key] for point in seen] for key in ("at", "fer"))
        bars = [
            [point["fer"] - point["fer_low"] for point in seen],
            [point["fer_high"] - point["fer"] for point in seen],
        ]
        handles.append(
            axes.errorbar(at, fer, bars, color=colour, marker="o", markersize=4, capsize=2, label=literal(each.label))
        )
        clean = [point for point in each.points if not point["frame_errors"]]
        axes.plot(
            [point["at"] for point in clean],
            [point["fer_high"] for point in clean],
            "v",
            color=colour,
            fillstyle="none",
        )
        if each.threshold is not None:
            axes.axvline(each.threshold, color=colour, linestyle="--", linewidth=1)
    bounds = {
        (each.limit, each.length): each
        for each in sorted(series, key=lambda each: abs(each.best_possible[-1][0] - each.best_possible[0][0]))
    }
    lowest = min(point["fer_low"] or point["fer_high"] for each in series for point in each.points) / 3
    for each in bounds.values():
        axes.axvline(each.limit, color="black", linewidth=1.2)
        axes.plot(*zip(*each.best_possible, strict=True), ":", color="0.35")
        foot = min(each.best_possible, key=lambda pair: abs(pair[1] / (3 * lowest) - 1) + (pair[1] < 3 * lowest))
        axes.annotate(f" n = {each.length:,}", foot, fontsize=8, color="0.35")
    keys = (
        ("-", "black", "capacity limit"),
        ("--", "0.35", "threshold"),
        (":", "0.35", "best possible (normal approximation)"),
    )
    handles += [axes.plot([], [], style, color=colour, label=label)[0] for style, colour, label in keys]  # type: ignore[misc]
    handles += axes.plot([], [], "v", color="0.35", fillstyle="none", label="no error seen: upper end of the interval")  # type: ignore[arg-type]
    axes.set(yscale="log", ylim=(lowest, 1.3), xlabel=parameter, ylabel="frame error rate, with 95% interval")
    if descending:
        axes.invert_xaxis()
    figure.legend(handles=handles, loc="outside lower center", ncols=2, frameon=False, fontsize=9)
    rows = [
        [each.label, each.threshold, each.limit, *(point[key] for key in _COLUMNS)]
        for each in series
        for point in each.points
    ]
    return Plot(figure, ["series", "threshold", "limit", *_COLUMNS], rows)
