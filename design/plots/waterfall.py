"""Frame error rates against the channel parameter."""

import math
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from design.plots.figure import Plot, literal, panels

_LINE = 100  # characters that fit across the legend
_MARKERS = "os^P*h"
_COLUMNS = ("at", "frames", "frame_errors", "undetected_errors", "fer", "fer_low", "fer_high", "ser", "mean_iterations")


@dataclass(frozen=True)
class WaterfallSeries:
    """One matrix's points, and pairs (parameter, error rate) of the best possible code of its length.

    `estimates` are its rare-event estimates, which are drawn apart from the plain `points`. A `style` has the numbers
    of its colour and its marker. Under fading there is no `limit`, and those pairs are the `outage_of` its rate.
    """

    label: str
    length: int
    threshold: float | None
    limit: float | None
    points: list[dict[str, Any]]
    best_possible: list[tuple[float, float]]
    estimates: list[dict[str, Any]]
    style: tuple[int, int] | None = None
    outage_of: str = ""


def _draw(axes: Any, points: list[dict[str, Any]], **style: Any) -> Any:
    at, fer, low, high = (np.array([point[key] for point in points]) for key in ("at", "fer", "fer_low", "fer_high"))
    return axes.errorbar(at, fer, np.maximum([fer - low, high - fer], 0), markersize=4, capsize=2, **style)


def _line_through_estimates(
    counts: list[dict[str, Any]], estimates: list[dict[str, Any]]
) -> tuple[list[float], list[float]]:
    """It begins at the lowest count, if all the estimates lie below that."""
    lowest = sorted(counts, key=lambda point: point["fer"])[:1]
    start = [point for point in lowest if all(each["fer"] < point["fer"] for each in estimates)]
    points = sorted(start + estimates, key=lambda point: point["at"])
    return [point["at"] for point in points], [point["fer"] for point in points]


def _share_a_bound(one: WaterfallSeries, other: WaterfallSeries) -> bool:
    """Limits and lengths that differ only by rounding count as equal."""
    if one.limit is None or other.limit is None:
        return one.outage_of == other.outage_of
    return math.isclose(one.limit, other.limit, rel_tol=1e-4) and math.isclose(one.length, other.length, rel_tol=0.02)


def _bounded(series: Sequence[WaterfallSeries]) -> list[WaterfallSeries]:
    """One series for each limit and length, the widest."""
    kept: list[WaterfallSeries] = []
    for each in sorted(series, key=lambda each: -abs(each.best_possible[-1][0] - each.best_possible[0][0])):
        if not any(_share_a_bound(each, other) for other in kept):
            kept.append(each)
    return kept


def waterfall_plot(series: Sequence[WaterfallSeries], parameter: str, descending: bool) -> Plot:
    figure, (axes,) = panels(1, width=7.5, height=5.4)
    handles = []
    for index, each in enumerate(series):
        shade, shape = each.style or (index, 0)
        colour, marker = f"C{shade % 10}", _MARKERS[shape % len(_MARKERS)]
        seen = [point for point in each.points if point["frame_errors"]]
        handles.append(_draw(axes, seen, color=colour, marker=marker, label=literal(textwrap.fill(each.label, _LINE))))
        trusted = [point for point in each.estimates if point["trusted"]]
        doubtful = [point for point in each.estimates if point["fer"] and not point["trusted"]]
        _draw(
            axes, trusted, color=colour, marker=marker if each.style else "D", markerfacecolor="white", linestyle="none"
        )
        axes.plot(*_line_through_estimates(seen, trusted), "-.", color=colour, linewidth=1, zorder=1)
        _draw(axes, doubtful, color=colour, marker="x", linestyle="none", alpha=0.6)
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
    lowest = min(point["fer_low"] or point["fer_high"] for each in series for point in each.points + each.estimates) / 3
    for each in _bounded(series):
        if each.limit is not None:
            axes.axvline(each.limit, color="black", linewidth=1.2)
        axes.plot(*zip(*each.best_possible, strict=True), ":", color="0.35")
        height = (1.5 if each.outage_of else 3) * lowest
        foot = min(each.best_possible, key=lambda pair: abs(pair[1] / height - 1) + (pair[1] < height))
        below: dict[str, Any] = {"horizontalalignment": "right", "verticalalignment": "top"} if each.outage_of else {}
        axes.annotate(each.outage_of or f" n = {each.length:,}", foot, fontsize=8, color="0.35", **below)
    fades = bool(series[0].outage_of)
    keys = (
        ("-", "black", "capacity limit", not fades),
        ("--", "0.35", "threshold", any(each.threshold is not None for each in series)),
        (":", "0.35", "outage" if fades else "best possible, approximately", True),
    )
    handles += [axes.plot([], [], style, color=colour, label=label)[0] for style, colour, label, used in keys if used]
    estimates = [point for each in series for point in each.estimates]
    marks = (
        ("v", "no error seen: upper end of the interval", any(not x["frame_errors"] for s in series for x in s.points)),
        (
            "o-." if series[0].style else "D-.",
            "rare-event estimate" + ", as a hollow marker" * bool(series[0].style),
            any(point["trusted"] for point in estimates),
        ),
        ("x", "rare-event estimate, not trusted", not all(point["trusted"] for point in estimates)),
    )
    for style, label, is_used in marks:
        if is_used:
            handles += axes.plot([], [], style, color="0.35", fillstyle="none", markersize=4, linewidth=1, label=label)
    axes.set(yscale="log", ylim=(lowest, 1.3), xlabel=parameter, ylabel="frame error rate, with 95% interval")
    if descending:
        axes.invert_xaxis()
    columns = 1 if max(len(each.label) for each in series) > _LINE // 2 else 2
    figure.legend(handles=handles, loc="outside lower center", ncols=columns, frameon=False, fontsize=9)
    rows = [
        [each.label, each.threshold, each.limit, *(point[key] for key in _COLUMNS), method]
        for each in series
        for method, points in (("plain", each.points), ("rare", each.estimates))
        for point in points
    ]
    blank = dict.fromkeys(_COLUMNS)
    rows += [
        [f"outage of {each.outage_of}", None, None, *(blank | {"at": at, "fer": outage}).values(), "outage"]
        for each in _bounded(series)
        for at, outage in each.best_possible
        if fades
    ]
    return Plot(figure, ["series", "threshold", "limit", *_COLUMNS, "method"], rows)
