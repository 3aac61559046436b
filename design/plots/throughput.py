"""Throughput against the channel parameter, with the errors that remain."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from design.plots.figure import Plot, literal, panels

_COLUMNS = (
    *("at", "throughput", "throughput_low", "throughput_high", "mean_length", "frames", "frame_errors"),
    *("undetected_errors", "fer", "fer_low", "fer_high"),
)


class Ideal(NamedTuple):
    """What ideal codes of a series' rates do under fading."""

    at: float
    throughput: float
    outage: float


@dataclass(frozen=True)
class ThroughputSeries:
    label: str
    points: list[dict[str, Any]]
    ideal: Sequence[Ideal] = ()


@dataclass(frozen=True)
class Ceiling:
    """What no code delivers more than, in bits a symbol at each parameter."""

    label: str
    at: Sequence[float]
    bits: Sequence[float]


def _with_intervals(axes: Axes, points: list[dict[str, Any]], key: str, **style: Any) -> Any:
    at, value, low, high = (np.array([x[each] for x in points]) for each in ("at", key, f"{key}_low", f"{key}_high"))
    return axes.errorbar(
        at, value, np.maximum([value - low, high - value], 0), marker="o", markersize=4, capsize=2, **style
    )


def _errors(axes: Axes, points: list[dict[str, Any]], colour: str) -> None:
    """The line breaks at a point with no errors."""
    _with_intervals(axes, [x | {"fer": x["fer"] or np.nan} for x in points], "fer", color=colour)
    clean, undetected = [x for x in points if not x["frame_errors"]], [x for x in points if x["undetected_errors"]]
    axes.plot([x["at"] for x in clean], [x["fer_high"] for x in clean], "v", color=colour, fillstyle="none")
    axes.plot(
        [x["at"] for x in undetected], [x["undetected_errors"] / x["frames"] for x in undetected], "x", color=colour
    )


def _ideal(rates: Axes, errors: Axes, ideal: Sequence[Ideal], colour: str) -> None:
    rates.plot([x.at for x in ideal], [x.throughput for x in ideal], ":", color=colour)
    errors.plot([x.at for x in ideal], [x.outage or np.nan for x in ideal], ":", color=colour)


def throughput_plot(
    series: Sequence[ThroughputSeries], ceilings: Sequence[Ceiling], parameter: str, descending: bool
) -> Plot:
    figure, (rates, errors) = panels(2, width=5.2, height=5)
    handles: list[Any] = []
    for index, each in enumerate(series):
        points = sorted(each.points, key=lambda point: point["at"])
        handles.append(_with_intervals(rates, points, "throughput", color=f"C{index % 10}", label=literal(each.label)))
        _errors(errors, points, f"C{index % 10}")
        _ideal(rates, errors, each.ideal, f"C{index % 10}")
    for index, ceiling in enumerate(ceilings):
        style = ("-", "--", ":", "-.")[index % 4]
        handles += rates.plot(ceiling.at, ceiling.bits, style, color="black", linewidth=1.2, label=ceiling.label)
    points = [point for each in series for point in each.points]
    marks = (
        (":", "ideal codes of the same rates: the outage", any(each.ideal for each in series)),
        ("v", "no error seen: upper end of the interval", any(not x["frame_errors"] for x in points)),
        ("x", "undetected errors", any(x["undetected_errors"] for x in points)),
    )
    handles += [
        errors.plot([], [], mark, color="0.35", fillstyle="none", label=text)[0] for mark, text, used in marks if used
    ]
    rates.set(xlabel=parameter, ylabel="throughput (bits a symbol), with 95% interval", ylim=(0, None))
    residual = "residual " * any(len(x["stops"]) > 1 for x in points)
    errors.set(xlabel=parameter, ylabel=f"{residual}frame error rate, with 95% interval", yscale="log")
    for axes in (rates, errors) * descending:
        axes.invert_xaxis()
    figure.legend(handles=handles, loc="outside lower center", ncols=2, frameon=False, fontsize=9)
    rows = [[each.label, *(point[key] for key in _COLUMNS)] for each in series for point in each.points]
    blank = [None] * (len(_COLUMNS) - 2)
    rows += [[each.label, at, bits, *blank] for each in ceilings for at, bits in zip(each.at, each.bits, strict=True)]
    ideal = [
        (each.label, {"at": x.at, "throughput": x.throughput, "fer": x.outage}) for each in series for x in each.ideal
    ]
    rows += [[f"ideal codes for {label}", *map(point.get, _COLUMNS)] for label, point in ideal]
    return Plot(figure, ["series", *_COLUMNS], rows)
