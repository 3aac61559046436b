"""The Tanner graph of a protograph."""

from design.plots.svg import COLOURS, GREY, INK, canvas, markup, shape
from search_spaces.protograph import Protograph

_HEIGHT, _COLUMN_Y, _CHECK_Y, _MARGIN = 250, 40, 210, 24


def tanner_svg(protograph: Protograph) -> str:
    """Columns are circles, hollow if punctured; checks are squares; parallel edges fan out."""
    width = max(480, 26 * protograph.columns + 2 * _MARGIN)
    root = canvas(width, _HEIGHT, f"Tanner graph with {protograph.columns} columns and {protograph.checks} checks")

    def places(count: int) -> list[float]:
        return [_MARGIN + (width - 2 * _MARGIN) * (k + 0.5) / count for k in range(count)]

    columns, checks = places(protograph.columns), places(protograph.checks)
    edges = shape(root, "g", fill="none", stroke=GREY, stroke_opacity=0.6)
    for row, end in zip(protograph.base, checks, strict=True):
        for entry, start in zip(row, columns, strict=True):
            across, down = end - start, _CHECK_Y - _COLUMN_Y
            for edge in range(entry):
                bend = (edge - (entry - 1) / 2) * min(11, 90 / entry) / (across**2 + down**2) ** 0.5
                x, y = start + across / 2 + bend * down, _COLUMN_Y + down / 2 - bend * across
                shape(edges, "path", d=f"M{start:.1f} {_COLUMN_Y}Q{x:.1f} {y:.1f} {end:.1f} {_CHECK_Y}")
    for j, (x, degree) in enumerate(zip(columns, protograph.column_degrees, strict=True)):
        hidden = j in protograph.punctured
        fill = "white" if hidden else COLOURS[0]
        node = shape(root, "circle", cx=x, cy=_COLUMN_Y, r=8, fill=fill, stroke=COLOURS[0], stroke_width=2)
        shape(node, "title", f"column {j + 1}, degree {degree}" + ", punctured" * hidden)
        shape(root, "text", str(j + 1), x=x, y=_COLUMN_Y - 16, text_anchor="middle", fill=GREY)
    for i, (x, degree) in enumerate(zip(checks, protograph.check_degrees, strict=True)):
        node = shape(root, "rect", x=x - 9, y=_CHECK_Y - 9, width=18, height=18, rx=2, fill=INK)
        shape(node, "title", f"check {i + 1}, degree {degree}")
        shape(root, "path", d=f"M{x - 5:.1f} {_CHECK_Y}h10m-5 -5v10", stroke="white", stroke_width=1.5)
        shape(root, "text", str(i + 1), x=x, y=_CHECK_Y + 26, text_anchor="middle", fill=GREY)
    return markup(root)
