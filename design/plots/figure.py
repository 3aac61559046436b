"""A figure with the numbers behind it."""

import io
import threading
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from design.text.output import to_csv, write_file
from search_spaces.errors import InputError

PLOT_FORMATS = ("png", "svg", "pdf", "csv")
_NO_DATE: dict[str, dict[str, Any]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
_SCREEN_DPI = 85
_drawing = threading.Lock()


@dataclass(frozen=True)
class Plot:
    """`figure` is a matplotlib figure; `header` and `rows` are what it shows, as a table."""

    figure: Figure
    header: list[str]
    rows: list[list[Any]]

    def render(self, format: str) -> bytes:
        if check_format(format) == "csv":
            return to_csv(self.header, self.rows).encode()
        buffer = io.BytesIO()
        with _drawing, matplotlib.rc_context({"svg.hashsalt": "zpdesign"}):
            self.figure.savefig(buffer, format=format, dpi=150, metadata=_NO_DATE[format])
        return buffer.getvalue()

    def save(self, path: str | Path, format: str | None = None, *, force: bool = False) -> None:
        write_file(path, self.render(format or Path(path).suffix[1:].lower()), force=force)

    def __repr__(self) -> str:
        return f"Plot({len(self.figure.axes)} panels, {len(self.rows):,} rows)"

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        return self.render("png"), {"width": round(_SCREEN_DPI * self.figure.get_figwidth())}


def check_format(format: str) -> str:
    if format not in PLOT_FORMATS:
        raise InputError(f"a plot's format must be one of {', '.join(PLOT_FORMATS)}, not {format!r}")
    return format


def panels(count: int, width: float = 5.6, height: float = 4.6) -> tuple[Figure, list[Axes]]:
    """A figure with panels side by side, in the common style."""
    figure = Figure(figsize=(width * count, height), layout="constrained")
    axes = list(figure.subplots(1, count, squeeze=False)[0])
    for panel in axes:
        panel.grid(alpha=0.25)
        panel.spines[["top", "right"]].set_visible(False)
    return figure, axes


def literal(text: str) -> str:
    """Users' text, safe from matplotlib's markup: `$` starts mathematics and a leading `_` hides a label."""
    return (" " if text.startswith("_") else "") + text.replace("$", r"\$")
