"""Flags that the verbs for the coded link and the Wyner uplink share."""

from typing import Annotated

from typer import Option

from design.cli.options import points
from design.text.points import parse_points

MaxFrames = Annotated[int, Option(help="Frames a point.")]
MaxErrors = Annotated[int, Option(help="Frame errors a point.")]
Timeout = Annotated[float | None, Option(metavar="SECONDS", help="Time a point.")]
Iterations = Annotated[int, Option(help="Most decoder iterations.")]
Schedule = Annotated[str, Option(metavar="layered|flooding", help="The order of updates.")]
Backhaul = Annotated[float, Option(metavar="BITS", help="Bits a symbol from each relay to the centre.")]


def gammas(text: str | None) -> list[float] | None:
    return None if text is None else parse_points(points(text) or "", "gamma", decibels=False)
