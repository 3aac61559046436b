"""Designs' gap against their decoding cost, with the front that none of them beats in both."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from design.plots.svg import COLOURS, FAINT, GREY, INK, canvas, markup, shape

_WIDTH, _HEIGHT = 960, 300
_LEFT, _RIGHT, _TOP, _BOTTOM = 62, 880, 12, 254
_LEGEND_ROWS = 11


@dataclass(frozen=True)
class FrontPoint:
    cost: float
    gap_bits: float
    p: int
    on_front: bool
    certified: bool
    label: str
    link: str


def ticks(low: float, high: float) -> list[float]:
    """Evenly spaced round values that enclose a range.

    >>> ticks(130, 470)
    [100, 200, 300, 400, 500]
    """
    span = high - low or abs(high) or 1
    power = 10 ** math.floor(math.log10(span / 6))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= span / 6)
    return [k * step for k in range(math.ceil(low / step) - 1, math.floor(high / step) + 2)]


def front_svg(points: Sequence[FrontPoint]) -> str:
    root = canvas(_WIDTH, _HEIGHT, "Gap to capacity against decoding cost")
    costs = ticks(min(point.cost for point in points), max(point.cost for point in points))
    gaps = [gap for gap in ticks(0, max(0, *(point.gap_bits for point in points))) if gap >= 0]

    def x(cost: float) -> float:
        return _LEFT + (_RIGHT - _LEFT) * (cost - costs[0]) / (costs[-1] - costs[0])

    def y(gap: float) -> float:
        return _BOTTOM - (_BOTTOM - _TOP) * max(gap, 0) / gaps[-1]

    for gap in gaps:
        shape(root, "path", d=f"M{_LEFT} {y(gap):.1f}H{_RIGHT}", stroke=FAINT if gap else GREY)
        shape(root, "text", f"{gap:g}", x=_LEFT - 8, y=y(gap) + 4, text_anchor="end", fill=GREY)
    for cost in costs:
        shape(root, "path", d=f"M{x(cost):.1f} {_BOTTOM}v4", stroke=GREY)
        shape(root, "text", f"{cost:,g}", x=x(cost), y=_BOTTOM + 18, text_anchor="middle", fill=GREY)
    across = "decoding cost (edge updates per information symbol)"
    shape(root, "text", across, x=(_LEFT + _RIGHT) / 2, y=_HEIGHT - 6, text_anchor="middle", fill=INK)
    upright = f"translate(12 {(_TOP + _BOTTOM) / 2}) rotate(-90)"
    shape(root, "text", "gap to capacity (bits)", transform=upright, text_anchor="middle", fill=INK)

    if front := sorted((point.cost, point.gap_bits) for point in points if point.on_front):
        stairs = "".join(f"H{x(cost):.1f}V{y(gap):.1f}" for cost, gap in front)
        path = f"M{x(front[0][0]):.1f} {_TOP}{stairs}H{_RIGHT}"
        shape(root, "path", d=path, fill="none", stroke=INK, stroke_dasharray="4 3", stroke_opacity=0.7)
    colours = {p: COLOURS[k % len(COLOURS)] for k, p in enumerate(sorted({point.p for point in points}))}
    for point in sorted(points, key=lambda point: (point.on_front, point.certified)):
        link = shape(root, "a", href=point.link, tabindex="-1")
        figure = "gap" if point.certified else "estimated gap"
        shape(link, "title", f"{point.label}, {figure} {point.gap_bits:.4f} bit, cost {point.cost:.0f}")
        dot = shape(link, "circle", cx=x(point.cost), cy=y(point.gap_bits), fill=colours[point.p])
        dot.attrib |= {"r": "6", "stroke": INK} if point.on_front else {"r": "4.5", "fill-opacity": "0.65"}
        if not point.certified:
            dot.attrib |= {"r": "3.5", "fill-opacity": "0", "stroke": colours[point.p], "stroke-opacity": "0.6"}
    for row, (p, colour) in enumerate(list(colours.items())[:_LEGEND_ROWS]):
        shape(root, "circle", cx=_RIGHT + 22, cy=_TOP + 8 + 20 * row, r=4.5, fill=colour)
        shape(root, "text", f"p = {p}", x=_RIGHT + 32, y=_TOP + 12 + 20 * row, fill=INK)
    return markup(root)
