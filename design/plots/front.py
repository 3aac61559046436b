"""Designs' gap against their decoding cost, with the front that none of them beats in both."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from matplotlib.lines import Line2D

from design.plots.figure import panels
from design.plots.inline import inline_svg


@dataclass(frozen=True)
class FrontPoint:
    cost: float
    gap_bits: float
    p: int
    on_front: bool
    certified: bool
    label: str
    link: str


def _style(point: FrontPoint, colour: str) -> dict[str, Any]:
    if point.on_front:
        return {"ms": 9, "color": colour, "mec": "black"}
    if point.certified:
        return {"ms": 7, "color": colour, "alpha": 0.65}
    return {"ms": 5, "mec": colour, "mfc": (1, 1, 1, 0.01)}  # a trace of filling lets its inside take a click


@lru_cache(maxsize=64)
def front_svg(points: tuple[FrontPoint, ...]) -> str:
    figure, (axes,) = panels(1, width=12, height=3.7)
    figure.set_layout_engine(None)  # fixed margins take half the time
    figure.subplots_adjust(left=0.07, right=0.9, bottom=0.16, top=0.97)
    colours = {p: f"C{index}" for index, p in enumerate(sorted({point.p for point in points}))}
    tooltips = {}
    for index, point in enumerate(sorted(points, key=lambda point: (point.on_front, point.certified))):
        gid, figure_name = f"design-{index}", "gap" if point.certified else "estimated gap"
        axes.plot(point.cost, point.gap_bits, "o", gid=gid, url=point.link, **_style(point, colours[point.p]))
        tooltips[gid] = f"{point.label}, {figure_name} {point.gap_bits:.4f} bit, cost {point.cost:.0f}"
    if front := sorted((point.cost, point.gap_bits) for point in points if point.on_front):
        axes.step(*zip(*front, strict=True), "--", where="post", color="0.3", linewidth=0.8, zorder=1)
    axes.set(
        xlabel="decoding cost (edge updates per information symbol)", ylabel="gap to capacity (bits)", ylim=(0, None)
    )
    keys = [Line2D([], [], marker="o", linestyle="", color=colour, label=f"p = {p}") for p, colour in colours.items()]
    figure.legend(handles=keys, loc="upper right", frameon=False, fontsize=9)
    return inline_svg(figure, "Gap to capacity against decoding cost", tooltips)
