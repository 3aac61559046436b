"""The Tanner graph of a protograph."""

import math
from functools import lru_cache
from typing import Any

from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from design.plots.inline import inline_svg
from search_spaces.protograph import Protograph

_HEIGHT, _COLUMN_Y, _CHECK_Y, _MARGIN, _DOTS_AN_INCH = 250, 210, 40, 24, 96


def _edges(start: float, end: float, count: int) -> list[Path]:
    """Curves from a column to a check. Parallel ones fan out."""
    across, down = end - start, _CHECK_Y - _COLUMN_Y
    bends = [(k - (count - 1) / 2) * min(11, 90 / count) / math.hypot(across, down) for k in range(count)]
    middles = [(start + across / 2 + bend * down, _COLUMN_Y + down / 2 - bend * across) for bend in bends]
    return [
        Path([(start, _COLUMN_Y), middle, (end, _CHECK_Y)], [Path.MOVETO, Path.CURVE3, Path.CURVE3])
        for middle in middles
    ]


@lru_cache(maxsize=256)
def tanner_svg(protograph: Protograph) -> str:
    """Columns are circles, hollow if punctured, and checks are squares."""
    width = max(480, 26 * protograph.columns + 2 * _MARGIN)
    figure = Figure(figsize=(width / _DOTS_AN_INCH, _HEIGHT / _DOTS_AN_INCH), frameon=False)
    in_dots = Affine2D().scale(1 / _DOTS_AN_INCH) + figure.dpi_scale_trans
    columns, checks = (
        [_MARGIN + (width - 2 * _MARGIN) * (k + 0.5) / count for k in range(count)]
        for count in (protograph.columns, protograph.checks)
    )
    edges = [
        edge
        for row, end in zip(protograph.base, checks, strict=True)
        for entry, start in zip(row, columns, strict=True)
        for edge in _edges(start, end, entry)
    ]
    curves = Path.make_compound_path(*edges)
    figure.add_artist(PathPatch(curves, fill=False, color="0.55", linewidth=0.7, gid="edges", transform=in_dots))
    tooltips = {}

    def node(kind: str, index: int, x: float, y: float, facts: str, **style: Any) -> None:
        gid, label_y = f"{kind}-{index + 1}", y + math.copysign(21, y - _HEIGHT / 2)
        figure.add_artist(Line2D([x], [y], markersize=12, gid=gid, transform=in_dots, **style))
        figure.text(x, label_y, str(index + 1), ha="center", va="center", color="0.4", size=9, transform=in_dots)
        tooltips[gid] = f"{kind} {index + 1}, {facts}"

    for j, degree in enumerate(protograph.column_degrees):
        filling, note = ("white", ", punctured") if j in protograph.punctured else ("C0", "")
        node("column", j, columns[j], _COLUMN_Y, f"degree {degree}{note}", marker="o", color="C0", mfc=filling)
    for i, degree in enumerate(protograph.check_degrees):
        node("check", i, checks[i], _CHECK_Y, f"degree {degree}", marker="s", color="0.15")
    return inline_svg(figure, f"Tanner graph with {len(columns)} columns and {len(checks)} checks", tooltips)
